"""The web process's own sender: the default without Redis, and the fallback when Redis or the worker is down."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import close_old_connections, connection
from django.utils import timezone

from notfallplan.alarmierung import dispatch, wake
from notfallplan.alarmierung.models import Nachricht
from notfallplan.common import heartbeat

log = logging.getLogger(__name__)

WORKERS_HEAD_START = timedelta(seconds=6)


def run(stop: threading.Event) -> None:
    last_beat = 0.0
    while not stop.is_set():
        try:
            close_old_connections()
            if time.monotonic() - last_beat > heartbeat.INTERVAL:
                heartbeat.beat(heartbeat.WEB)
                last_beat = time.monotonic()
            patience = WORKERS_HEAD_START if settings.REDIS_URL else timedelta()
            if Nachricht.objects.filter(faellig_um__lte=timezone.now() - patience).exists():
                dispatch.send_due()
        except Exception:
            log.exception("Sending failed; trying again.")
            connection.close()
        wake.work_waiting.wait(0.5)
        wake.work_waiting.clear()
    connection.close()
