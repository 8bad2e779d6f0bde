"""The `notfallplan` command, which `manage.py` also calls."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "notfallplan.settings")
    for stream in (sys.stdout, sys.stderr):
        # Under cron or in a bare container the locale is ASCII, and every message is German.
        if isinstance(stream, io.TextIOWrapper) and stream.encoding == "ascii":
            stream.reconfigure(encoding="utf-8")
    try:
        # Loaded here because Django hides a faulty setting behind "Unknown command".
        from notfallplan import settings  # noqa: F401

        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(f"Fehler in den Einstellungen: {error}")
