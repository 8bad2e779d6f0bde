import contextlib
from collections.abc import Iterator

from django.db import connection, transaction

KEY = 112


@contextlib.contextmanager
def exclusive() -> Iterator[None]:
    """A transaction during which nobody else changes messages or recipients.

    Senders, answers and the KEL's orders all touch overlapping sets of rows, and row locks would deadlock.
    These transactions are short and never wait for the network. SQLite has one writer anyway.
    """
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                # The timeout frees the lock from a process that froze while holding it.
                cursor.execute(
                    "SELECT set_config('idle_in_transaction_session_timeout', '15s', true), pg_advisory_xact_lock(%s)",
                    [KEY],
                )
        yield
