from django import template

from notfallplan.einsatz.access import Actor
from notfallplan.einsatz.models import Einsatz
from notfallplan.zugang.models import Benutzer

register = template.Library()


@register.filter
def tabs_for(einsatz: Einsatz, user: Benutzer) -> list[tuple[str, str]]:
    return Actor.of(user, einsatz).tabs()
