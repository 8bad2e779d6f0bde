"""Who a level alerts, and in which order."""

from dataclasses import dataclass, field

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.plan import Plan
from notfallplan.personallisten.models import Eintrag, Funktionstraeger, Person, Personalliste

# Lower numbers leave first. Within a class, the plan's own order counts.
COMMAND, OTHER_FUNKTION, BUENDEL = 0, 10_000, 20_000


@dataclass
class Recipient:
    person: Person
    priority: int
    only_informed: bool = False
    funktionen: list[str] = field(default_factory=list)
    buendel: str = ""


def recipients(plan: Plan, stufe: Item) -> list[Recipient]:
    """Each person once, however many Funktionen and lists name them."""
    found: dict[int, Recipient] = {}

    def add(person: Person, priority: int, only_informed: bool = False) -> Recipient:
        entry = found.setdefault(person.pk, Recipient(person, priority, only_informed))
        entry.priority = min(entry.priority, priority)
        entry.only_informed &= only_informed
        return entry

    holders = list(Funktionstraeger.objects.filter(rang=1).select_related("person"))
    for position, funktion in enumerate(plan["funktionen"]):
        code = funktion["code"]
        if code in stufe["alarmiert"] + stufe["informiert"]:
            priority = (COMMAND if funktion["stab"] else OTHER_FUNKTION) + position
            for holder in holders:
                if holder.funktion == code and holder.serves(stufe["gefahrenlage"]):
                    add(holder.person, priority, code not in stufe["alarmiert"]).funktionen.append(code)

    for position, code in enumerate(plan.buendel_called_at(stufe)):
        lists = [liste for liste in Personalliste.objects.all() if code in liste.buendel]
        for eintrag in Eintrag.objects.filter(liste__in=lists).select_related("person"):
            entry = add(eintrag.person, BUENDEL + position)
            entry.buendel = entry.buendel or code
    return sorted(found.values(), key=lambda entry: entry.priority)
