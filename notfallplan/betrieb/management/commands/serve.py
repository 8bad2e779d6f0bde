from typing import Any

from django.core.management.base import CommandParser

from notfallplan.betrieb import server
from notfallplan.common.commands import PlainCommand, require_schema


class Command(PlainCommand):
    help = "Startet den Webserver. Ohne REDIS_URL sendet er auch die Alarme."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1")

    def handle(self, host: str, port: int, **options: Any) -> None:
        require_schema()
        listener = server.listen(host, port)
        self.stdout.write(f"Notfallplan läuft auf http://{host}:{listener.getsockname()[1]}/")
        self.stdout.flush()
        server.run(listener)
