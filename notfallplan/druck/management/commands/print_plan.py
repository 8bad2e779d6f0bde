from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from notfallplan.ausgaben.plan import Plan
from notfallplan.common.commands import PlainCommand
from notfallplan.common.refusal import Refusal
from notfallplan.druck.documents import anweisung_pdf


class Command(PlainCommand):
    help = "Druckt eine Alarmanweisung der gültigen Ausgabe als PDF."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--out", type=Path, required=True, metavar="FILE")
        parser.add_argument("--aa", required=True, metavar="NUMMER")

    def handle(self, out: Path, aa: str, **options: Any) -> None:
        plan = Plan.current()
        if aa not in plan.index["alarmanweisungen"]:
            raise Refusal(f"Die Alarmanweisung „{aa}“ gibt es nicht.")
        out.write_bytes(anweisung_pdf(plan, plan.index["alarmanweisungen"][aa]))
        self.stdout.write(f"{out} geschrieben.")
