"""Messages and answers hold numbers and free text. They go; who was alerted and what they answered stays."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from notfallplan.alarmierung.models import Empfaenger, Nachricht, Rueckmeldung
from notfallplan.personallisten.models import Person


def erase(person: Person, numbers: set[str]) -> None:
    Nachricht.objects.filter(
        Q(empfaenger__person=person) | Q(empfaenger=None, ziel__in=[*numbers, person.email or "@"])
    ).delete()
    Empfaenger.objects.filter(person=person).update(qualifikation="", fehler="", nachfassen_um=None)
    Rueckmeldung.objects.filter(Q(empfaenger__person=person) | Q(empfaenger=None, absender__in=numbers)).delete()


def apply() -> None:
    limit = timezone.now() - timedelta(days=settings.KEEP_DAYS["MESSAGES"])
    Nachricht.objects.filter(Q(alarm__einsatz__beendet_um__lt=limit) | Q(alarm=None, verfaellt_um__lt=limit)).delete()
    Rueckmeldung.objects.filter(
        Q(empfaenger__einsatz__beendet_um__lt=limit) | Q(empfaenger=None, zeit__lt=limit)
    ).delete()
