"""How time and the coordinator's memory grow with a study, and what gives out first when workers cost nothing."""

import time
from collections.abc import Iterator
from pathlib import Path

from . import panels
from .processes import KERNELS, background, cluster, peak_megabytes, processor_seconds


def tenfold(folder: Path) -> Iterator[list[str]]:
    yield ["periods", "values of ε", "time", "coordinator's peak memory"]
    for periods, epsilons in [(160, 32), (1600, 32), (160, 320)]:
        study = panels.decades(folder / f"{periods}-{epsilons}", periods, epsilons)
        with cluster(folder, "SQLite", [None, None]) as running:
            seconds = running.submit(study)
            yield [f"{periods:,}", str(epsilons), f"{seconds:.1f} s", f"{peak_megabytes(running.coordinator):.0f} MB"]


def saturation(folder: Path) -> Iterator[list[str]]:
    yield ["database", "banks", "tasks a second", "coordinator, a task", "database server, a task", "simulated workers, a task"]
    for banks, tasks in [(8, 48_000), (1024, 3_200)]:
        study = panels.uniform(folder / str(banks), banks, tasks, seed=1)
        for database in ("SQLite", "PostgreSQL"):
            with cluster(folder, database, []) as running, background([KERNELS, "simulate", running.url, "25", "8"]) as workers:
                time.sleep(3)
                parts = [running.coordinator, running.database, workers]
                before = [processor_seconds(part) for part in parts]
                seconds = running.submit(study)
                costs = [(processor_seconds(part) - start) / tasks * 1e6 for part, start in zip(parts, before)]
                yield [database, f"{banks:,}", f"{tasks / seconds:,.0f}", *(f"{cost:.0f} µs" if cost else "" for cost in costs)]


SECTIONS = {"growth": tenfold, "saturation": saturation}
