"""What every part of the Entwurf shares: a key that is the same in each Ausgabe, an order and a history."""

from typing import Any, ClassVar

from django.core.validators import RegexValidator
from django.db import models
from simple_history.models import HistoricalRecords

CODE = RegexValidator(
    r"^[A-Z0-9]+(-[A-Z0-9]+)*\Z", "Erlaubt sind Großbuchstaben ohne Umlaute, Ziffern und Bindestriche."
)


def code_field() -> models.CharField:
    """A code that people type. Lists and Einsätze refer to it, so it is fixed once saved."""
    return models.CharField(
        "Kürzel",
        max_length=40,
        unique=True,
        validators=[CODE],
        help_text="Großbuchstaben, Ziffern und Bindestriche. Lässt sich später nicht ändern.",
    )


def generated_code_field() -> models.SlugField:
    return models.SlugField("Kürzel", max_length=80, unique=True, editable=False)


class PlanManager(models.Manager[Any]):
    def get_by_natural_key(self, key: str) -> Any:
        return self.get(**{self.model.KEY: key})


class PlanObject(models.Model):
    KEY: ClassVar[str] = "code"
    LABEL: ClassVar[str] = "{titel}"

    position = models.PositiveIntegerField(default=0, editable=False)

    objects = PlanManager()
    # Moving a row is not a change of the row.
    history = HistoricalRecords(inherit=True, excluded_fields=["position"], m2m_fields_model_field_name="M2M")

    class Meta:
        abstract = True
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return self.LABEL.format_map(self.__dict__)

    @property
    def key(self) -> str:
        return getattr(self, self.KEY)

    def natural_key(self) -> tuple[str]:
        return (self.key,)
