from typing import Any

from notfallplan.betrieb import example
from notfallplan.common.commands import PlainCommand


class Command(PlainCommand):
    help = "Lädt den Beispielplan mit fiktivem Personal und gibt ihn frei."

    def handle(self, **options: Any) -> None:
        if example.load():
            self.stdout.write("Der Beispielplan ist geladen und freigegeben. Die Konten haben kein Passwort;")
            self.stdout.write("setzen Sie eines mit „notfallplan account NAME“.")
        else:
            self.stdout.write("Der Beispielplan war bereits geladen.")
