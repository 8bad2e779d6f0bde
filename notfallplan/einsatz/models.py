from typing import Any

from django.db import models
from django.utils import timezone

from notfallplan.ausgaben.document import Item
from notfallplan.ausgaben.models import Ausgabe
from notfallplan.ausgaben.plan import Plan


class Einsatz(models.Model):
    """One emergency or exercise. It keeps the Ausgabe that it began with."""

    ausgabe = models.ForeignKey(Ausgabe, models.PROTECT)
    gefahrenlage = models.CharField(max_length=40)
    alarmstufe = models.CharField(max_length=80)
    uebung = models.BooleanField(default=False)
    erwartete_patienten = models.PositiveIntegerField(null=True, blank=True)
    begonnen_um = models.DateTimeField(default=timezone.now)
    beendet_um = models.DateTimeField(null=True, blank=True, db_index=True)

    class Meta:
        ordering = ["-begonnen_um"]

    def __str__(self) -> str:
        return f"{'ÜBUNG ' if self.uebung else ''}{self.gefahrenlage} {self.stufe['stufe']}"

    @property
    def plan(self) -> Plan:
        return Plan.of(self.ausgabe)

    @property
    def stufe(self) -> Item:
        return self.plan.index["alarmstufen"][self.alarmstufe]

    @property
    def lage(self) -> Item:
        return self.plan.index["gefahrenlagen"][self.gefahrenlage]

    @property
    def laeuft(self) -> bool:
        return self.beendet_um is None


def running() -> models.QuerySet[Einsatz]:
    return Einsatz.objects.filter(beendet_um=None).select_related("ausgabe").defer("ausgabe__dokument")


class Tagebucheintrag(models.Model):
    """A line of the Einsatztagebuch. It never holds contact data, and never changes."""

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, related_name="tagebuch")
    nummer = models.PositiveIntegerField()
    zeit = models.DateTimeField(default=timezone.now)
    verfasser = models.CharField(max_length=400)
    text = models.TextField()

    class Meta:
        ordering = ["nummer"]
        constraints = [models.UniqueConstraint(fields=["einsatz", "nummer"], name="eintrag_numbered_once")]

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("The Einsatztagebuch is append-only.")
        super().save(*args, **kwargs)
