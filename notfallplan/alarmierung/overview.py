"""The answers of an Einsatz, by Funktion and by Bündel."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import OuterRef, Subquery

from notfallplan.alarmierung.models import Alarm, Empfaenger, Nachricht
from notfallplan.einsatz.models import Einsatz


@dataclass
class Group:
    name: str
    people: list[Empfaenger] = field(default_factory=list)

    @property
    def count(self) -> Counter[str]:
        return Counter(state_of(person) for person in self.people)


def state_of(person: Any) -> str:
    if person.antwort:
        return person.antwort
    if person.status == Nachricht.Status.FEHLER:
        return "fehler"
    return "info" if person.nur_info else "offen"


def answers(einsatz: Einsatz) -> dict[str, Any]:
    latest = Nachricht.objects.filter(empfaenger=OuterRef("pk"), alarm__art=Alarm.Art.ALARM).order_by("-pk")[:1]
    people: list[Empfaenger] = list(
        einsatz.empfaenger.annotate(status=Subquery(latest.values("status")), fehler=Subquery(latest.values("fehler")))
    )
    plan, stufe = einsatz.plan, einsatz.stufe
    by_funktion, by_buendel = defaultdict(list), defaultdict(list)
    for person in people:
        for code in person.funktionen:
            by_funktion[code].append(person)
        by_buendel[person.buendel].append(person)
    funktionen = [
        (item, by_funktion[item["code"]], plan.anweisungen_for(stufe["code"], [item["code"]]))
        for item in plan["funktionen"]
        if item["code"] in stufe["alarmiert"] + stufe["informiert"]
    ]
    buendel = [Group(item["name"], by_buendel[item["code"]]) for item in plan["buendel"] if item["code"] in by_buendel]
    return {"everyone": Group("", people), "funktionen": funktionen, "buendel": buendel}
