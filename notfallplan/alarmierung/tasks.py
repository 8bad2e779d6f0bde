"""Celery carries the work out. The task takes no arguments and holds no state, so a lost or doubled one is harmless."""

import logging

from celery import shared_task
from celery.signals import worker_shutting_down
from django.db import DatabaseError, InterfaceError, connection

from notfallplan.alarmierung import dispatch
from notfallplan.common import heartbeat

log = logging.getLogger(__name__)


@worker_shutting_down.connect
def stop_claiming(**details: object) -> None:
    """Celery waits for the running task, which would otherwise last as long as the whole alarm."""
    dispatch.stopping.set()


@shared_task(name="notfallplan.send")
def send() -> None:
    try:
        heartbeat.beat(heartbeat.WORKER)
        dispatch.send_due()
    except (DatabaseError, InterfaceError) as error:
        log.warning("The database is away (%s); the next task will try again.", type(error).__name__)
        connection.close()
