"""A coordinator and worker processes: the cost of a task beside Dask's, and the gain from a second worker."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np

from . import panels
from .processes import cluster

TASKS = 20_000
DASK_TASKS = 4_000
BANKS = 8


def tiny_solve(totals: list[list[float]]) -> float:
    rows, columns = np.array(totals) / BANKS
    return float(np.abs(np.add.outer(rows, columns - columns.mean())).sum())


def dask_tasks_a_second() -> float:
    from distributed import Client, LocalCluster

    totals = np.random.default_rng(1).normal(size=(DASK_TASKS, 2, BANKS)).tolist()
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as peers, Client(peers) as client:
        client.gather(client.map(tiny_solve, totals[:100], pure=False))
        start = time.perf_counter()
        client.gather(client.map(tiny_solve, totals, pure=False))
        return DASK_TASKS / (time.perf_counter() - start)


def beside_dask(folder: Path) -> Iterator[list[str]]:
    yield ["database", "tasks a second", "Dask", "ratio"]
    studies = [panels.uniform(folder / str(seed), BANKS, TASKS, seed) for seed in range(3)]
    peer = dask_tasks_a_second()
    for database in ("SQLite", "PostgreSQL"):
        with cluster(folder, database, [None, None]) as running:
            own = median(running.submit(study) for study in studies)
        yield [database, f"{TASKS / own:,.0f}", f"{peer:,.0f}", f"{TASKS / own / peer:.1f}×"]


def scaling(folder: Path) -> Iterator[list[str]]:
    """The two clusters take turns, because a shared machine's speed drifts. The busy share does not depend on that speed."""
    yield ["workers", "time", "speed-up", "its range", "share of the time that slots were computing"]
    sweep = {"generators": panels.generators(["laplacian", "path"], [1, 0.5]), "references": ["size"]}
    studies = [panels.write(folder / str(seed), 2274, 24, sweep, seed=seed) for seed in range(3)]
    cores = sorted(os.sched_getaffinity(0))
    with cluster(folder, "SQLite", [cores[0]]) as one, cluster(folder, "SQLite", [cores[0], cores[1]]) as two:
        turns = [(one.submit(study), two.submit(study)) for study in studies]
        for count, running in [(1, one), (2, two)]:
            times = [turn[count - 1] for turn in turns]
            gains = [turn[0] / turn[count - 1] for turn in turns]
            busy = running.compute_seconds() / count / sum(times)
            yield [str(count), f"{median(times):.1f} s", f"{median(gains):.2f}×", f"{min(gains):.2f} to {max(gains):.2f}", f"{busy:.0%}"]


SECTIONS = {"dask": beside_dask, "scaling": scaling}
