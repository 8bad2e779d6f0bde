"""Tells whoever sends that there is work. It is only a hint: rows that are due are found without it."""

import logging
import threading
from collections.abc import Callable

from celery import current_app
from django.conf import settings

log = logging.getLogger(__name__)

work_waiting = threading.Event()
# Others in this process who want to know at once, such as the event stream.
LISTENERS: list[Callable[[], object]] = []
_publishing = threading.Lock()


def senders() -> None:
    for listener in LISTENERS:
        listener()
    work_waiting.set()
    # One attempt at a time, so that a hanging broker costs one short wait and one thread.
    if settings.REDIS_URL and _publishing.acquire(blocking=False):
        publisher = threading.Thread(target=_publish_once, daemon=True)
        publisher.start()
        # Long enough for a healthy broker; a hanging one must not keep the doctor waiting.
        publisher.join(0.5)


def _publish_once() -> None:
    try:
        publish()
    finally:
        _publishing.release()


def publish() -> None:
    try:
        current_app.send_task("notfallplan.send", retry=False)
    except Exception as error:
        log.warning("Could not reach the broker (%s); the web process will send.", type(error).__name__)
