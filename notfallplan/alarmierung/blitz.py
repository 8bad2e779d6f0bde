"""The Blitzmeldung is not stored: it is the latest word of every running Einsatz."""

from typing import Any

from django.utils import timezone

from notfallplan.alarmierung.models import Alarm
from notfallplan.ausgaben import wording
from notfallplan.ausgaben.rendering import Texts
from notfallplan.einsatz.models import Einsatz, running

CHANNEL = "notfallplan.blitz"


def current() -> list[dict[str, Any]]:
    if not (einsaetze := running().in_bulk()):
        return []
    latest = {alarm.einsatz_id: alarm for alarm in Alarm.objects.filter(einsatz__in=list(einsaetze), blitz=True)}
    shown = [(einsaetze[pk], alarm) for pk, alarm in latest.items()]
    return [
        {
            "id": alarm.pk,
            "text": alarm.text,
            "zeit": f"{timezone.localtime(alarm.zeit):%H:%M}",
            "uebung": einsatz.uebung,
            "still": einsatz.lage["still"],
            "durchsage": announcement(einsatz),
        }
        for einsatz, alarm in sorted(shown, key=lambda pair: (pair[0].uebung, -pair[1].pk))
    ]


def announcement(einsatz: Einsatz) -> str:
    """What the gate reads out; nothing, if the plan wants no announcement."""
    text = einsatz.stufe["durchsage"]
    return text and wording.headline(Texts(einsatz.plan).plain(text) if "[[" in text else text, einsatz.uebung)
