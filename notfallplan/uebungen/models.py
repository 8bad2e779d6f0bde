from django.db import models

from notfallplan.ausgaben.models import Ausgabe
from notfallplan.einsatz.models import Einsatz


class Uebung(models.Model):
    """An exercise as planned. Once started it is an Einsatz like any other, marked ÜBUNG."""

    titel = models.CharField("Titel", max_length=200)
    geplant_am = models.DateField("Geplant am")
    alarmstufe = models.CharField("Gefahrenlage und Stufe", max_length=80)
    form = models.CharField("Art", max_length=10, choices=Einsatz.Form, default=Einsatz.Form.TROCKEN)
    ziele = models.TextField("Szenario und Ziele", blank=True)
    einsatz = models.OneToOneField(Einsatz, models.PROTECT, null=True, related_name="planung")

    class Meta:
        ordering = ["geplant_am", "pk"]

    def __str__(self) -> str:
        return self.titel


class Massnahme(models.Model):
    """What was learnt, and what follows for the plan."""

    einsatz = models.ForeignKey(Einsatz, models.PROTECT, null=True, related_name="massnahmen")
    feststellung = models.TextField("Was ist aufgefallen?")
    massnahme = models.CharField("Was ist zu tun?", max_length=400)
    verantwortlich = models.CharField("Verantwortlich", max_length=200)
    frist = models.DateField("Bis wann?")
    # "section:key", as the Entwurf may drop what it names.
    stelle = models.CharField("Stelle im Plan", max_length=250, blank=True)
    # The number of the Ausgabe that will hold the change, or holds it.
    ausgabe = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["frist", "pk"]

    def __str__(self) -> str:
        return self.massnahme

    @property
    def erledigt(self) -> bool:
        return self.ausgabe is not None and Ausgabe.objects.filter(nummer__gte=self.ausgabe).exists()
