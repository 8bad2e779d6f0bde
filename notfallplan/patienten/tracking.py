"""Registering, triage, whereabouts and merging. Every change leaves an Ereignis."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from notfallplan.common.refusal import Refusal
from notfallplan.einsatz import tagebuch
from notfallplan.einsatz.models import Einsatz
from notfallplan.patienten.models import GONE, Anfrage, Ereignis, Kategorie, Patient, Verbleib

WHEREABOUTS = ("verbleib", "ort", "team", "ziel")


def patients(einsatz: Einsatz) -> QuerySet[Patient]:
    return einsatz.patienten.filter(doppel_von=None)


def find(einsatz: Einsatz, number: int) -> Patient | None:
    patient = einsatz.patienten.filter(nummer=number).first()
    return patient and (patient.doppel_von or patient)


@transaction.atomic
def register(einsatz: Einsatz, who: object, number: int, category: str = "", **values: Any) -> tuple[Patient, bool]:
    """A known number is a repeated triage or a move. Returns the patient and whether they are new."""
    tagebuch.lock_running(einsatz)
    known = find(einsatz, number)
    patient = known or einsatz.patienten.create(nummer=number)
    if known and known.nachname and values.get("nachname") not in (None, "", known.nachname):
        raise Refusal(f"{known} ist schon für {known.name} vergeben. Prüfen Sie die Nummer.")
    if category:
        patient.kategorie = category
        patient.ereignisse.create(wer=str(who), kategorie=category, text=f"Gesichtet: {Kategorie(category).label}")
    _apply(patient, who, {name: value for name, value in values.items() if value})
    return patient, not known


@transaction.atomic
def change(patient: Patient, who: object, **values: Any) -> None:
    tagebuch.lock_running(patient.einsatz)
    _apply(Patient.objects.get(pk=patient.pk), who, values)


def _apply(patient: Patient, who: object, values: dict[str, Any]) -> None:
    changed = [name for name, value in values.items() if getattr(patient, name) != value]
    for name in changed:
        setattr(patient, name, values[name])
    patient.save()
    notes = []
    if set(changed) & set(WHEREABOUTS):
        parts = [patient.get_verbleib_display(), patient.ort, patient.team, patient.ziel and f"Ziel {patient.ziel}"]
        notes.append(", ".join(filter(None, parts)))
    if set(changed) - set(WHEREABOUTS):
        notes.append(f"Personalien: {' · '.join(filter(None, [patient.name, patient.geburt, patient.beschreibung]))}")
    if notes:
        patient.ereignisse.create(wer=str(who), text="; ".join(notes))


def arrived(patient: Patient, who: object) -> None:
    if patient.verbleib == Verbleib.UNTERWEGS:
        change(patient, who, verbleib=Verbleib.IM_HAUS, ort=patient.ziel[:120], ziel="")


@transaction.atomic
def merge(patient: Patient, duplicate_number: int, who: object) -> None:
    """The later triage counts. For the rest the kept record wins, and the duplicate fills its gaps."""
    einsatz = patient.einsatz
    tagebuch.lock_running(einsatz)
    kept, duplicate = find(einsatz, patient.nummer), find(einsatz, duplicate_number)
    if not kept or not duplicate or kept == duplicate:
        raise Refusal(f"Unter der Nummer {duplicate_number} ist kein anderer Patient erfasst.")
    Ereignis.objects.filter(patient=duplicate).update(patient=kept)
    einsatz.patienten.filter(pk__in=[duplicate.pk, *duplicate.doppel.values_list("pk", flat=True)]).update(
        doppel_von=kept
    )
    if triage := kept.ereignisse.exclude(kategorie="").last():
        kept.kategorie = triage.kategorie
    kept.ereignisse.create(wer=str(who), text=f"Mit {duplicate} zusammengeführt")
    gaps = {name: getattr(duplicate, name) for name in (*Patient.PERSONAL, *WHEREABOUTS) if not getattr(kept, name)}
    _apply(kept, who, gaps)


def figures(einsatz: Einsatz) -> dict[str, Any]:
    """Counts only, so that they can go on a wall."""
    rows = list(patients(einsatz).values_list("kategorie", "verbleib", "ort"))
    categories, states = Counter(row[0] for row in rows), Counter(row[1] for row in rows)
    places = Counter(place or "ohne Ort" for _, state, place in rows if state not in [*GONE, Verbleib.UNTERWEGS])
    return {
        "total": len(rows),
        "categories": [(value, label, categories[value]) for value, label in Kategorie.choices],
        "untriaged": categories[""],
        "states": [(label, states[value]) for value, label in Verbleib.choices[1:] if states[value]],
        "by_state": {value: states[value] for value in Verbleib.values},
        "places": places.most_common(),
    }


def apply_retention() -> None:
    """Everything that could name a patient goes; the counts of the report stay."""
    limit = timezone.now() - timedelta(days=settings.KEEP_DAYS["PATIENTS"])
    old = Patient.objects.filter(einsatz__beendet_um__lt=limit)
    Ereignis.objects.filter(patient__in=old).delete()
    blank = dict.fromkeys([*Patient.PERSONAL, "ziel"], "")
    old.exclude(**blank).update(**blank)
    Anfrage.objects.filter(einsatz__beendet_um__lt=limit).delete()
