"""What the benchmarks share. Each builds an installation of its own in a temporary folder, on loopback."""

import contextlib
import os
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import django
import psutil

from tests.support.processes import Installation


@contextlib.contextmanager
def installation(postgres: bool = False) -> Iterator[Installation]:
    """The example hospital, with this process set up as a part of it. Use it once per process."""
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder)) as site:
        if postgres:
            site.use_postgres()
        site.load_example()
        os.environ.clear()
        os.environ.update(site.env, DJANGO_SETTINGS_MODULE="notfallplan.settings")
        django.setup()
        yield site


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values: Sequence[float], percent: int) -> float:
    return statistics.quantiles(values, n=100, method="inclusive")[percent - 1]


@contextlib.contextmanager
def peak_memory(pid: int) -> Iterator[list[float]]:
    """Samples of the resident megabytes of a process and its children, added up."""
    samples: list[float] = []
    stop = threading.Event()

    def watch() -> None:
        while True:
            with contextlib.suppress(psutil.Error):
                family = [parent := psutil.Process(pid), *parent.children(recursive=True)]
                samples.append(sum(process.memory_info().rss for process in family) / 2**20)
            if stop.wait(0.2):
                return

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        stop.set()
        watcher.join()


def show(name: str, value: float, unit: str, at_most: float | None = None, at_least: float | None = None) -> None:
    verdict = ""
    if at_most is not None:
        verdict = f"target at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    elif at_least is not None:
        verdict = f"target at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{name:<58}{value:>10.2f} {unit:<4}{verdict}", flush=True)
