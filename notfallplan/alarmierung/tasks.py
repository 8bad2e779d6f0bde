"""Celery carries the work out. No task takes arguments or holds state, so a lost or doubled one is harmless."""

from celery import shared_task

from notfallplan.alarmierung import blitz, dispatch
from notfallplan.common import heartbeat


@shared_task(name="notfallplan.send")
def send() -> None:
    heartbeat.beat(heartbeat.WORKER)
    dispatch.send_due()


@shared_task(name="notfallplan.blitz")
def publish_blitz() -> None:
    blitz.publish()
