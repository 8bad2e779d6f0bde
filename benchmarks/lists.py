"""Importing a staff list, with history."""

import io
from collections.abc import Iterator
from functools import partial

from benchmarks.support import installation, seconds, show


def rows(count: int, first: int, suffix: str) -> Iterator[list[str]]:
    yield ["Personalnummer", "Nachname", "Vorname", "Qualifikation", "Mobil privat", "Festnetz"]
    for n in range(first, first + count):
        yield [f"B{n}", f"Müller{n}", f"Jo{suffix}", "Pflege", f"0171 39200{n % 100:02}", f"030 23125{n % 1000:03}"]


def main() -> None:
    with installation() as site:
        from django.core.management import call_command

        from notfallplan.common.tables.writing import to_csv, to_xlsx

        def run(name: str, content: bytes) -> float:
            (path := site.folder / "liste").write_bytes(content)
            quiet = {"stdout": io.StringIO(), "stderr": io.StringIO()}
            return seconds(partial(call_command, "import_personalliste", path, liste=name, **quiet))

        small = run("Klein", to_csv(rows(5_000, 0, "")))
        show("5,000 new rows, CSV", small, "s", at_most=5)
        show("5,000 changed rows, XLSX", run("Klein", to_xlsx({"Liste": rows(5_000, 0, "hanna")})), "s", at_most=5)
        large = run("Groß", to_csv(rows(50_000, 10_000, "")))
        show(f"50,000 new rows, CSV ({large:.1f} s)", large / small, "x", at_most=12)


if __name__ == "__main__":
    main()
