"""The database holds the work: who is to be told what, how far each message got, and what came back."""

from django.db import models
from django.utils import timezone

from notfallplan.common.tokens import TOKEN_LENGTH, new_token
from notfallplan.einsatz.models import Einsatz
from notfallplan.personallisten.models import Person


class Antwort(models.TextChoices):
    JA = "ja", "kommt"
    NEIN = "nein", "kommt nicht"


class Alarm(models.Model):
    """One text sent out during an Einsatz."""

    class Art(models.TextChoices):
        ALARM = "alarm", "Alarm"
        ENTWARNUNG = "entwarnung", "Entwarnung"

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, related_name="alarme")
    art = models.CharField(max_length=20, choices=Art, default=Art.ALARM)
    # The same key twice is one alarm: a double click, a reload or a repeated API call.
    schluessel = models.CharField(max_length=200, unique=True, default=new_token)
    text = models.TextField()
    ausgeloest_von = models.CharField(max_length=400)
    zeit = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]


class Empfaenger(models.Model):
    """A person within one Einsatz, with their latest answer."""

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, related_name="empfaenger")
    person = models.ForeignKey(Person, models.SET_NULL, null=True, related_name="alarmierungen")
    name = models.CharField(max_length=250)
    funktionen = models.JSONField(default=list)
    buendel = models.CharField(max_length=40, blank=True)
    nur_info = models.BooleanField(default=False)
    prioritaet = models.PositiveIntegerField()
    token = models.CharField(max_length=TOKEN_LENGTH, unique=True, default=new_token)
    antwort = models.CharField(max_length=4, choices=Antwort, blank=True)
    antwort_um = models.DateTimeField(null=True)
    ankunft_um = models.DateTimeField(null=True)

    class Meta:
        ordering = ["prioritaet", "pk"]
        constraints = [models.UniqueConstraint(fields=["einsatz", "person"], name="person_once_per_einsatz")]


class Nachricht(models.Model):
    """One message to one number. `faellig_um` is its only timer: the next attempt, or the end of a lease."""

    class Status(models.TextChoices):
        WARTET = "wartet", "wartet"
        SENDET = "sendet", "wird gesendet"
        GESENDET = "gesendet", "gesendet"
        ZUGESTELLT = "zugestellt", "zugestellt"
        FEHLER = "fehler", "fehlgeschlagen"
        ABGEBROCHEN = "abgebrochen", "nicht mehr gesendet"

    alarm = models.ForeignKey(Alarm, models.PROTECT, related_name="nachrichten")
    empfaenger = models.ForeignKey(Empfaenger, models.CASCADE, related_name="nachrichten")
    ziel = models.CharField(max_length=254, db_index=True)
    prioritaet = models.PositiveIntegerField()
    status = models.CharField(max_length=12, choices=Status, default=Status.WARTET)
    faellig_um = models.DateTimeField(null=True, default=timezone.now)
    versuche = models.PositiveSmallIntegerField(default=0)
    gesendet_um = models.DateTimeField(null=True)
    sid = models.CharField(max_length=40, blank=True)
    fehler = models.CharField(max_length=300, blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["prioritaet", "id"],
                condition=models.Q(faellig_um__isnull=False),
                name="nachricht_open",
            )
        ]


class Rueckmeldung(models.Model):
    """Every answer as it came in."""

    class Weg(models.TextChoices):
        LINK = "link", "Link"
        SMS = "sms", "SMS"

    empfaenger = models.ForeignKey(Empfaenger, models.CASCADE, null=True, related_name="rueckmeldungen")
    weg = models.CharField(max_length=12, choices=Weg)
    zeit = models.DateTimeField(default=timezone.now)
    absender = models.CharField(max_length=40, blank=True)
    text = models.TextField(blank=True)
    antwort = models.CharField(max_length=4, choices=Antwort, blank=True)
    minuten = models.PositiveSmallIntegerField(null=True)
    sid = models.CharField(max_length=40, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sid"], condition=~models.Q(sid=""), name="inbound_sms_once")]
