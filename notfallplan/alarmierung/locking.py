"""Senders, answers and the KEL's orders all touch overlapping sets of rows, and row locks would deadlock.

These transactions are short and never wait for the network. SQLite has one writer anyway.
"""

import contextlib
from collections.abc import Iterator

from django.db import connection, transaction

KEY = 112


def exclusive() -> contextlib.AbstractContextManager[None]:
    """A transaction during which nobody else changes messages or recipients."""
    return _holding("pg_advisory_xact_lock")


def for_one_recipient() -> contextlib.AbstractContextManager[None]:
    """Runs beside others of its kind. Change the recipient first and then their messages; nest no `exclusive`."""
    return _holding("pg_advisory_xact_lock_shared")


@contextlib.contextmanager
def _holding(lock: str) -> Iterator[None]:
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                # The timeout frees the lock from a process that froze while holding it.
                cursor.execute(f"SELECT set_config('idle_in_transaction_session_timeout', '15s', true), {lock}({KEY})")
        yield
