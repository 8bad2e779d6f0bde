"""The threads that a web process or a worker runs beside its main work."""

import logging
import threading
from collections.abc import Callable

from django.db import DatabaseError, InterfaceError, close_old_connections, connection

log = logging.getLogger(__name__)


def every(seconds: float, work: Callable[[], object], stop: threading.Event) -> None:
    threading.Thread(target=repeat, args=[seconds, work, stop], daemon=True).start()


def repeat(seconds: float, work: Callable[[], object], stop: threading.Event) -> None:
    """Outlives any error of `work`, above all a database that restarts."""
    while not stop.wait(seconds):
        try:
            close_old_connections()
            work()
        except (DatabaseError, InterfaceError) as error:
            log.warning("The database is away (%s); trying again.", type(error).__name__)
            connection.close()
        except Exception:
            log.exception("Background work failed; trying again.")
