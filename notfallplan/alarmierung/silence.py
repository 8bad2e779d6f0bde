"""A silent hazard that runs beside another Einsatz."""

from notfallplan.alarmierung.models import Alarm
from notfallplan.einsatz.models import Einsatz, running


def is_danger(einsatz: Einsatz) -> bool:
    return bool(einsatz.lage["still"]) and not einsatz.uebung


def danger_beside(einsatz: Einsatz | None) -> Alarm | None:
    """The alarm of a real silent hazard, of which those called in for another Einsatz know nothing."""
    for other in running():
        if other != einsatz and is_danger(other):
            return other.alarme.filter(art__in=Alarm.OF_A_LEVEL).last()
    return None


def calling_in() -> list[Einsatz]:
    return [einsatz for einsatz in running().filter(form=Einsatz.Form.VOLL) if not einsatz.lage["still"]]
