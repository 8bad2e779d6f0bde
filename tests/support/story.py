"""Steps that many tests share."""

from notfallplan.alarmierung.trigger import Order, trigger
from notfallplan.ausgaben.freigabe import release
from notfallplan.ausgaben.plan import Plan
from notfallplan.personallisten.models import Person
from notfallplan.zugang.models import Benutzer


def alarm(lage="MANV", stufe="III", **details):
    plan = Plan.current()
    order = Order(plan, plan.find_stufe(lage, stufe), **details)
    return trigger(Benutzer.objects.get(username="oavd"), order)[0].einsatz


def holder(funktion, rang=1):
    return Person.objects.filter(funktionen__funktion=funktion, funktionen__rang=rang).order_by("pk")[0]


def change_and_release(model, key, **values):
    obj = model.objects.get_by_natural_key(key)
    for name, value in values.items():
        setattr(obj, name, value)
    obj.save()
    return Plan.of(release(Benutzer.objects.get(username="katastrophenschutz"), "Änderung"))
