"""Steps that many tests share."""

from notfallplan.alarmierung.trigger import Order, trigger
from notfallplan.ausgaben.plan import Plan
from notfallplan.personallisten.models import Person
from notfallplan.zugang.models import Benutzer


def alarm(lage="MANV", stufe="III", **details):
    plan = Plan.current()
    order = Order(plan, plan.find_stufe(lage, stufe), **details)
    return trigger(Benutzer.objects.get(username="oavd"), order)[0].einsatz


def holder(funktion, rang=1):
    return Person.objects.filter(funktionen__funktion=funktion, funktionen__rang=rang).order_by("pk")[0]
