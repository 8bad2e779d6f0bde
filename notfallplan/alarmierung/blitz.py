"""The Blitzmeldung is not stored: it is the latest word of every running Einsatz."""

from typing import Any

import redis
from django.conf import settings
from django.utils import timezone

from notfallplan.alarmierung.models import Alarm

CHANNEL = "notfallplan.blitz"


def current() -> list[dict[str, Any]]:
    alarms = Alarm.objects.filter(einsatz__beendet_um=None).select_related("einsatz").order_by("pk")
    latest = {alarm.einsatz_id: alarm for alarm in alarms}
    ordered = sorted(latest.values(), key=lambda alarm: (alarm.einsatz.uebung, -alarm.pk))
    return [
        {
            "id": alarm.pk,
            "text": alarm.text,
            "zeit": f"{timezone.localtime(alarm.zeit):%H:%M}",
            "uebung": alarm.einsatz.uebung,
        }
        for alarm in ordered
    ]


def publish() -> None:
    """Tells the web processes to look now instead of at their next poll."""
    with redis.Redis.from_url(settings.REDIS_URL, socket_timeout=1, socket_connect_timeout=1) as client:
        client.publish(CHANNEL, "")
