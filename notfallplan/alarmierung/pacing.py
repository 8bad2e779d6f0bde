"""Hands messages over no faster than the carrier sends them.

Twilio accepts far faster than it sends, and what it has accepted can be neither recalled nor overtaken.
So the queue stays here, where a real alarm can pass an exercise and an all-clear can cancel.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from notfallplan.alarmierung.channels import CHANNELS
from notfallplan.alarmierung.channels.base import Channel, Message
from notfallplan.alarmierung.models import Nachricht, Takt

# How far ahead a process may book a sender: long enough to bridge a slow tick, short enough to be overtaken.
HORIZON = timedelta(seconds=0.5)


class Slot(NamedTuple):
    message: Message
    lane: str
    at: datetime


def lookahead(channel: Channel) -> int:
    """At most this many messages fit into the horizon."""
    each = channel.seconds("")
    return len(channel.lanes()) * (int(HORIZON.total_seconds() / each) + 1) if each else 2 * channel.parallel()


def reserve(name: str, channel: Channel, messages: list[Message]) -> list[Slot]:
    """Books the first of the messages, each on the sender that is free soonest. Call it under `exclusive`."""
    now, lanes = timezone.now(), channel.lanes()
    if not messages or not channel.seconds(""):
        return [Slot(message, lanes[message.id % len(lanes)], now) for message in messages]
    booked = dict(Takt.objects.values_list())
    # A booking far ahead means that the clock was set back.
    free = {lane: max(now, min(booked.get(f"{name}:{lane}", now), now + timedelta(seconds=30))) for lane in lanes}
    slots = []
    for message in messages:
        lane = min(lanes, key=free.__getitem__)
        if free[lane] > now + HORIZON:
            break
        slots.append(Slot(message, lane, free[lane]))
        free[lane] += timedelta(seconds=channel.seconds(message.text))
    rows = [Takt(f"{name}:{lane}", until) for lane, until in free.items() if until != booked.get(f"{name}:{lane}")]
    Takt.objects.bulk_create(rows, update_conflicts=True, unique_fields=["name"], update_fields=["frei_um"])
    return slots


def expected_seconds(kanal: str, texts: Iterable[tuple[str, int]], behind: int) -> int:
    """Until the last of these texts (each with its count) has left, after what waits with a priority below `behind`."""
    channel = CHANNELS[kanal]
    waiting = Nachricht.objects.filter(kanal=kanal, faellig_um__lte=timezone.now(), prioritaet__lt=behind).count()
    total = waiting * channel.seconds("") + sum(channel.seconds(text) * count for text, count in texts)
    return round(total / len(channel.lanes()))
