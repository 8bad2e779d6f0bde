from django.db import models
from django.utils import timezone

from notfallplan.einsatz.models import Einsatz


class Kategorie(models.TextChoices):
    """A doctor decides it. The software records it and never works one out."""

    SK1 = "I", "SK I"
    SK2 = "II", "SK II"
    SK3 = "III", "SK III"
    SK4 = "IV", "SK IV"
    UNVERLETZT = "U", "unverletzt"


class Verbleib(models.TextChoices):
    IM_HAUS = "im_haus", "im Haus"
    UNTERWEGS = "unterwegs", "unterwegs, noch nicht angekommen"
    WARTET_OP = "wartet_op", "wartet auf OP"
    IM_OP = "im_op", "im OP"
    VERLEGT = "verlegt", "verlegt"
    ENTLASSEN = "entlassen", "entlassen"
    VERSTORBEN = "verstorben", "verstorben"
    IRRTUM = "irrtum", "irrtümlich erfasst, zählt nicht"


GONE = [Verbleib.VERLEGT, Verbleib.ENTLASSEN, Verbleib.VERSTORBEN, Verbleib.IRRTUM]


class Patient(models.Model):
    PERSONAL = ("nachname", "vorname", "geburt", "beschreibung")

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, related_name="patienten")
    nummer = models.PositiveIntegerField()
    kategorie = models.CharField(max_length=3, choices=Kategorie, blank=True)
    nachname = models.CharField("Nachname", max_length=120, blank=True)
    vorname = models.CharField("Vorname", max_length=120, blank=True)
    geburt = models.CharField("Geburtsdatum oder geschätztes Alter", max_length=40, blank=True)
    beschreibung = models.CharField(
        "Beschreibung", max_length=600, blank=True, help_text="Geschlecht, Haare, Kleidung, Besonderheiten."
    )
    verbleib = models.CharField("Verbleib", max_length=12, choices=Verbleib, default=Verbleib.IM_HAUS)
    ort = models.CharField("Ort", max_length=120, blank=True)
    team = models.CharField("Behandlungsteam", max_length=120, blank=True)
    ziel = models.CharField("Ziel", max_length=200, blank=True, help_text="OP-Saal, Zielklinik oder Ziel der Räumung.")
    aufgenommen_um = models.DateTimeField(default=timezone.now)
    # Set on a duplicate. Its number keeps working, as the wristband still bears it.
    doppel_von = models.ForeignKey("self", models.CASCADE, null=True, related_name="doppel")

    class Meta:
        ordering = ["nummer"]
        constraints = [models.UniqueConstraint(fields=["einsatz", "nummer"], name="set_once_per_einsatz")]

    def __str__(self) -> str:
        return f"Nr. {self.nummer:03}"

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.nachname, self.vorname]))


class Ereignis(models.Model):
    patient = models.ForeignKey(Patient, models.CASCADE, related_name="ereignisse")
    zeit = models.DateTimeField(default=timezone.now)
    wer = models.CharField(max_length=400)
    # Set if this was a triage.
    kategorie = models.CharField(max_length=3, choices=Kategorie, blank=True)
    text = models.TextField()

    class Meta:
        ordering = ["zeit", "pk"]


class Anfrage(models.Model):
    """An enquiry at the Personenauskunft."""

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, related_name="anfragen")
    zeit = models.DateTimeField(default=timezone.now)
    wer = models.CharField(max_length=400)
    anfragender = models.CharField("Wer fragt? Mit Rückrufnummer", max_length=300)
    suche = models.CharField("Name oder Beschreibung", max_length=300)
    treffer = models.JSONField(default=list)

    class Meta:
        ordering = ["-zeit", "-pk"]


class Kapazitaet(models.Model):
    """What a ward or theatre last said; earlier reports stay."""

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, related_name="kapazitaeten")
    ort = models.CharField(max_length=80)
    frei = models.PositiveSmallIntegerField()
    freimachbar = models.PositiveSmallIntegerField()
    wer = models.CharField(max_length=400)
    zeit = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["zeit", "pk"]
