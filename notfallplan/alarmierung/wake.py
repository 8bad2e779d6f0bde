"""Tells whoever sends that there is work. It is only a hint: rows that are due are found without it."""

import logging
import threading

from celery import current_app
from django.conf import settings

log = logging.getLogger(__name__)

work_waiting = threading.Event()


def senders() -> None:
    work_waiting.set()
    if settings.REDIS_URL:
        publisher = threading.Thread(target=_publish, daemon=True)
        publisher.start()
        # Long enough for a healthy broker; a hanging one must not keep the doctor waiting.
        publisher.join(0.5)


def _publish() -> None:
    try:
        for task in ("notfallplan.send", "notfallplan.blitz"):
            current_app.send_task(task, retry=False)
    except Exception as error:
        log.warning("Could not reach the broker (%s); the web process will send.", type(error).__name__)
