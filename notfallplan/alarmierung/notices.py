"""Texts that expect no answer: who has heard of the alarm, and by which routes they hear more."""

from collections import defaultdict

from django.db.models import Exists, OuterRef, Q, QuerySet

from notfallplan.alarmierung import outbox
from notfallplan.alarmierung.models import Alarm, Empfaenger, Nachricht, Rueckmeldung
from notfallplan.alarmierung.recipients import CALL, SMS, Contact, Route
from notfallplan.einsatz.models import Einsatz


def told(einsatz: Einsatz) -> QuerySet[Empfaenger]:
    """Everyone who may have heard of the alarm, by message or from their area's call."""
    tried = Nachricht.objects.filter(empfaenger=OuterRef("pk"), versuche__gt=0)
    return einsatz.empfaenger.filter(Exists(tried) | ~Q(antwort="")).select_related("person")


def notify(alarm: Alarm, people: list[Empfaenger]) -> None:
    """By every mobile number that the alarm went to, and by a call to those who answered a call."""
    if not people:
        return
    used: dict[int, dict[Route, str]] = defaultdict(dict)
    tried = Nachricht.objects.filter(alarm__einsatz=alarm.einsatz, versuche__gt=0).order_by("pk")
    for pk, kanal, ziel, status in tried.values_list("empfaenger", "kanal", "ziel", "status"):
        used[pk][kanal, ziel] = status
    by_key = Rueckmeldung.objects.filter(empfaenger__einsatz=alarm.einsatz, weg=Rueckmeldung.Weg.TASTE)
    answered_at = dict(by_key.values_list("empfaenger", "absender"))
    rows = []
    for row in people:
        if row.person:
            contact, history = Contact.of(row.person), used[row.pk]
            routes = [route for route in contact.routes if history.get(route) != Nachricht.Status.FEHLER]
            texts = [route for route in routes if route[0] == SMS and route in history]
            call = [(CALL, answered_at[row.pk])] if row.pk in answered_at else []
            rows += outbox.notices(
                alarm, row, (texts + call or routes[:1] or contact.routes[-1:]) + outbox.by_mail(contact)
            )
    outbox.write(alarm, rows)
