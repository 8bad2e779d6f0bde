import contextlib
import logging
import threading
import time
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from notfallplan.betrieb import periodic
from notfallplan.celery import app
from notfallplan.common import heartbeat
from notfallplan.common.commands import PlainCommand, require_schema
from notfallplan.common.refusal import Refusal
from notfallplan.druck import jobs

log = logging.getLogger(__name__)


class Command(PlainCommand):
    help = "Startet den Celery-Worker, der Alarme sendet und die regelmäßigen Aufgaben erledigt."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--druck", action="store_true", help="erledigt nur Druckaufträge und sendet nichts")

    def handle(self, druck: bool, **options: Any) -> None:
        if druck:
            require_schema()
            self.stdout.write("Der Druck-Worker läuft.")
            self.stdout.flush()
            with contextlib.suppress(KeyboardInterrupt):
                jobs.run(threading.Event(), is_print_worker=True)
            return
        if not settings.REDIS_URL:
            raise Refusal("Ohne REDIS_URL gibt es keinen Worker; „notfallplan serve“ sendet dann selbst.")
        require_schema()
        threading.Thread(target=_schedule, daemon=True).start()
        threading.Thread(target=periodic.run, args=[threading.Event()], daemon=True).start()
        self.stdout.write("Der Worker läuft.")
        self.stdout.flush()
        options = {"without_gossip": True, "without_mingle": True, "without_heartbeat": True, "quiet": True}
        app.Worker(pool_cls="threads", concurrency=4, loglevel="WARNING", **options).start()


def _schedule() -> None:
    """In place of Celery beat, which needs a process and a state file of its own. The task goes through
    the broker, so its heartbeat proves the whole way."""
    while True:
        try:
            app.send_task("notfallplan.send", retry=False)
        except Exception as error:
            log.warning("Could not reach the broker (%s).", type(error).__name__)
        time.sleep(heartbeat.INTERVAL)
