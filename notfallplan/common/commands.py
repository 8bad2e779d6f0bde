"""What all commands share: a refusal is one line and a non-zero exit, never a traceback."""

import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from notfallplan.common.refusal import Refusal


def require_schema() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise Refusal("Die Datenbank ist nicht eingerichtet oder veraltet. Führen Sie „notfallplan migrate“ aus.")


def require_folder(target: Path) -> None:
    """Says before the work, not after it, that its result could not be written."""
    if target.is_dir():
        raise Refusal(f"{target} ist ein Ordner. Nennen Sie eine Datei.")
    if not target.parent.is_dir():
        raise Refusal(f"Den Ordner {target.parent} gibt es nicht.")


class PlainCommand(BaseCommand):
    requires_system_checks: list[str] = []
    shown_percent = 0

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from None
        except DatabaseError as error:
            raise CommandError(_database_problem(error)) from None
        except OSError as error:
            raise CommandError(f"{error.filename or 'Systemfehler'}: {error.strerror or error}") from None

    def progress(self, percent: int) -> None:
        if percent // 10 > self.shown_percent // 10:
            self.shown_percent = percent
            self.stderr.write(f"{percent} %", str)

    def write_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, ensure_ascii=False, indent=1))


def _database_problem(error: DatabaseError) -> str:
    try:
        require_schema()
    except Refusal as refusal:
        return str(refusal)
    except DatabaseError:
        pass
    return f"Die Datenbank meldet einen Fehler: {str(error).splitlines()[0]}"
