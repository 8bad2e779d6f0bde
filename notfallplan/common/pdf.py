"""The one call to WeasyPrint. It runs in child processes, as a native crash must not stop an alarm."""

import multiprocessing
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from notfallplan.common.refusal import Refusal

MISSING_LIBRARIES = (
    "Für PDF-Dateien fehlen Systembibliotheken. Debian und Ubuntu: „sudo apt-get install libpango-1.0-0 "
    "libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation“. macOS: „brew install pango“."
)


def is_available() -> bool:
    return subprocess.run([sys.executable, "-c", "import weasyprint"], capture_output=True).returncode == 0


def render(pages: Sequence[str]) -> Iterator[bytes]:
    """One PDF for each HTML page, in order."""
    processes = max(1, min(len(pages), os.cpu_count() or 1, 2))
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        try:
            yield from pool.map(_render, pages)
        except BrokenProcessPool:
            raise Refusal("Der Druckprozess wurde unerwartet beendet. Bitte versuchen Sie es erneut.") from None


def _render(page: str) -> bytes:
    try:
        import weasyprint
        from weasyprint.urls import URLFetcher
    except OSError:
        raise Refusal(MISSING_LIBRARIES) from None
    fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    return weasyprint.HTML(string=page, url_fetcher=fetcher).write_pdf()
