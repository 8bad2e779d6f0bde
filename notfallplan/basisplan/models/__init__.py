from notfallplan.basisplan.models.alarm import (
    Alarmstufe,
    Buendel,
    Funktion,
    Gefahrenlage,
    Risiko,
    Textvorlage,
)
from notfallplan.basisplan.models.anhang import Anlage, Begriff, Datei, Materialliste
from notfallplan.basisplan.models.einsatz import Ort, Unterstuetzung
from notfallplan.basisplan.models.texte import Kapitel, Krankenhaus, Mitarbeiterinfo

__all__ = [
    "Alarmstufe",
    "Anlage",
    "Begriff",
    "Buendel",
    "Datei",
    "Funktion",
    "Gefahrenlage",
    "Kapitel",
    "Krankenhaus",
    "Materialliste",
    "Mitarbeiterinfo",
    "Ort",
    "Risiko",
    "Textvorlage",
    "Unterstuetzung",
]
