"""People and lists. They are live data, so they name parts of the plan by code, never by foreign key:
deleting something in the Entwurf must not change whom the valid Ausgabe alerts."""

import uuid
from typing import Any

from django.conf import settings
from django.db import models
from simple_history.models import HistoricalRecords


class NamedManager(models.Manager):
    def get_by_natural_key(self, name: str) -> Any:
        return self.get(name=name)


class Bereich(models.Model):
    name = models.CharField("Name", max_length=120, unique=True)

    objects = NamedManager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def natural_key(self) -> tuple[str]:
        return (self.name,)


class PersonManager(models.Manager):
    def get_by_natural_key(self, kennung: str) -> Any:
        return self.get(kennung=kennung)


class Person(models.Model):
    """Someone who can be alerted. A duty phone that is handed from shift to shift is one too."""

    # The natural key, as a Personalnummer is optional and names repeat.
    kennung = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    personalnummer = models.CharField("Personalnummer", max_length=40, blank=True)
    nachname = models.CharField("Nachname", max_length=120)
    vorname = models.CharField("Vorname", max_length=120, blank=True)
    diensttelefon = models.BooleanField("Diensttelefon statt Person", default=False)
    bereich = models.ForeignKey(Bereich, models.PROTECT, verbose_name="Bereich")
    qualifikationen = models.CharField("Qualifikationen", max_length=300, blank=True)
    mobil_dienstlich = models.CharField("Mobil dienstlich", max_length=20, blank=True)
    mobil_privat = models.CharField("Mobil privat", max_length=20, blank=True)
    festnetz = models.CharField("Festnetz", max_length=20, blank=True)
    benutzer = models.OneToOneField(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, verbose_name="Konto"
    )

    objects = PersonManager()
    history = HistoricalRecords()

    class Meta:
        ordering = ["nachname", "vorname", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["personalnummer"], condition=~models.Q(personalnummer=""), name="personalnummer_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.nachname}, {self.vorname}" if self.vorname else self.nachname

    def natural_key(self) -> tuple[str]:
        return (str(self.kennung),)

    @property
    def mobil(self) -> str:
        return self.mobil_dienstlich or self.mobil_privat


class Personalliste(models.Model):
    name = models.CharField("Name", max_length=120, unique=True)
    bereich = models.ForeignKey(Bereich, models.PROTECT, verbose_name="Bereich")
    buendel = models.JSONField("Alarmgruppenbündel", default=list, blank=True)

    objects = NamedManager()
    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def natural_key(self) -> tuple[str]:
        return (self.name,)


class EintragManager(models.Manager):
    def get_by_natural_key(self, liste: str, person: str) -> Any:
        return self.get(liste__name=liste, person__kennung=person)


class Eintrag(models.Model):
    """A person's place in the call order of a list."""

    liste = models.ForeignKey(Personalliste, models.CASCADE, related_name="eintraege")
    person = models.ForeignKey(Person, models.CASCADE, related_name="eintraege")
    position = models.PositiveIntegerField()

    objects = EintragManager()
    history = HistoricalRecords(excluded_fields=["position"])

    class Meta:
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["liste", "person"], name="person_once_per_liste")]

    def natural_key(self) -> tuple[str, str]:
        return (self.liste.name, str(self.person.kennung))


class FunktionstraegerManager(models.Manager):
    def get_by_natural_key(self, funktion: str, person: str) -> Any:
        return self.get(funktion=funktion, person__kennung=person)


class Funktionstraeger(models.Model):
    """Everyone of rank 1 holds the Funktion; higher ranks are the deputies, in order."""

    funktion = models.CharField("Funktion", max_length=40)
    person = models.ForeignKey(Person, models.CASCADE, related_name="funktionen", verbose_name="Person")
    rang = models.PositiveSmallIntegerField("Rang", default=1)
    gefahrenlagen = models.JSONField("Nur bei diesen Gefahrenlagen", default=list, blank=True)

    objects = FunktionstraegerManager()
    history = HistoricalRecords()

    class Meta:
        ordering = ["rang", "pk"]
        constraints = [models.UniqueConstraint(fields=["funktion", "person"], name="person_once_per_funktion")]

    def natural_key(self) -> tuple[str, str]:
        return (self.funktion, str(self.person.kennung))

    def serves(self, gefahrenlage: str) -> bool:
        return not self.gefahrenlagen or gefahrenlage in self.gefahrenlagen
