"""The `notfallplan` command, which `manage.py` also calls."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "notfallplan.settings")
    try:
        # Loaded here because Django hides a faulty setting behind "Unknown command".
        from notfallplan import settings  # noqa: F401

        execute_from_command_line(sys.argv)
    except ImproperlyConfigured as error:
        sys.exit(f"Fehler in den Einstellungen: {error}")
