"""Reading a plan document. Pages, print and alerting all ask a `Plan`, never the Entwurf's tables."""

import json
from functools import cached_property, lru_cache

from django.http import Http404

from notfallplan.ausgaben.document import SECTIONS, Document, Item, snapshot
from notfallplan.ausgaben.models import Ausgabe
from notfallplan.common.refusal import Refusal


class NoAusgabe(Refusal):
    def __init__(self) -> None:
        super().__init__("Es ist noch kein Plan freigegeben.")


class Plan:
    def __init__(self, document: Document, ausgabe: Ausgabe | None = None) -> None:
        self.document = document
        self.ausgabe = ausgabe
        self.index: dict[str, dict[str, Item]] = {
            section: {item[model.KEY]: item for item in document[section]} for section, model in SECTIONS.items()
        }

    @staticmethod
    def of(ausgabe: Ausgabe) -> "Plan":
        return _load(ausgabe, ausgabe.sha256, ausgabe.freigegeben_um)

    @staticmethod
    def current() -> "Plan":
        if ausgabe := Ausgabe.objects.first():
            return Plan.of(ausgabe)
        raise NoAusgabe

    @staticmethod
    def draft() -> "Plan":
        return Plan(snapshot())

    def __getitem__(self, section: str) -> list[Item]:
        return self.document[section]

    def get_or_404(self, section: str, key: str) -> Item:
        if key not in self.index[section]:
            raise Http404
        return self.index[section][key]

    @cached_property
    def hospital(self) -> Item:
        return self["krankenhaus"][0] if self["krankenhaus"] else {}

    def funktion_name(self, code: str) -> str:
        return self.index["funktionen"].get(code, {"name": code})["name"]

    def lage_of(self, stufe: Item) -> Item:
        return self.index["gefahrenlagen"][stufe["gefahrenlage"]]

    def stufen_of(self, lage: str) -> list[Item]:
        return [stufe for stufe in self["alarmstufen"] if stufe["gefahrenlage"] == lage]

    def find_stufe(self, lage: str, stufe: str) -> Item:
        """The level that someone named; "III" also finds the combined level "II-III"."""
        lage, stufe = lage.strip().upper(), stufe.strip().upper()
        if lage not in self.index["gefahrenlagen"]:
            known = ", ".join(self.index["gefahrenlagen"])
            raise Refusal(f"Die Gefahrenlage „{lage}“ gibt es nicht. Der Plan kennt: {known}.")
        stufen = self.stufen_of(lage)
        exact = [item for item in stufen if item["stufe"].upper() == stufe]
        if found := exact or [item for item in stufen if stufe in _span(item["stufe"].upper())]:
            return found[0]
        known = ", ".join(item["stufe"] for item in stufen)
        raise Refusal(f"Die Stufe „{stufe}“ gibt es bei {lage} nicht. Der Plan kennt: {known}.")

    def propose_stufe(self, lage: str, patients: int) -> Item | None:
        for stufe in self.stufen_of(lage):
            if has_threshold(stufe) and (stufe["von"] or 0) <= patients <= _upper(stufe):
                return stufe
        return None

    def anweisungen_at(self, stufe: str) -> list[Item]:
        return [aa for aa in self["alarmanweisungen"] if not aa["alarmstufen"] or stufe in aa["alarmstufen"]]

    def anweisungen_for(self, stufe: str, funktionen: list[str]) -> list[Item]:
        """The holder's own instructions, those written for this very hazard before the general ones."""
        own = [aa for aa in self.anweisungen_at(stufe) if aa["funktion"] in funktionen]
        return sorted(own, key=lambda aa: len(aa["alarmstufen"]) or float("inf"))


def has_threshold(stufe: Item) -> bool:
    return stufe["von"] is not None or stufe["bis"] is not None


def _upper(stufe: Item) -> float:
    return float("inf") if stufe["bis"] is None else stufe["bis"]


def _span(name: str) -> list[str]:
    numerals = ["I", "II", "III", "IV", "V"]
    first, _, last = name.partition("-")
    if first in numerals and last in numerals:
        return numerals[numerals.index(first) : numerals.index(last) + 1]
    return []


@lru_cache(maxsize=8)
def _load(ausgabe: Ausgabe, *identity: object) -> Plan:
    """`identity` keeps the cache right when a restored database reuses a primary key."""
    return Plan(json.loads(ausgabe.dokument), ausgabe)
