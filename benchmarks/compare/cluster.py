"""A coordinator and worker processes: the cost of a task beside Dask's, and the gain from a second worker."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
from distributed import Client, LocalCluster

from . import panels
from .processes import cluster

TASKS = 20_000
BANKS = 8


def tiny_solve(totals: list[list[float]]) -> float:
    rows, columns = np.array(totals) / BANKS
    return float(np.abs(np.add.outer(rows, columns - columns.mean())).sum())


def dask_seconds() -> float:
    totals = np.random.default_rng(1).normal(size=(TASKS, 2, BANKS)).tolist()
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as peers, Client(peers) as client:
        client.gather(client.map(tiny_solve, totals[:100], pure=False))
        start = time.perf_counter()
        client.gather(client.map(tiny_solve, totals, pure=False))
        return time.perf_counter() - start


def beside_dask(folder: Path) -> Iterator[list[str]]:
    yield ["database", "tasks a second", "Dask", "ratio"]
    studies = [panels.uniform(folder / str(seed), BANKS, TASKS, seed) for seed in range(3)]
    peer = dask_seconds()
    for database in ("SQLite", "PostgreSQL"):
        with cluster(folder, database, [None, None]) as running:
            own = median(running.submit(study) for study in studies)
        yield [database, f"{TASKS / own:,.0f}", f"{TASKS / peer:,.0f}", f"{peer / own:.1f}×"]


def scaling(folder: Path) -> Iterator[list[str]]:
    yield ["one worker", "two workers", "ratio"]
    studies = [panels.national(folder / str(seed), changes=300, seed=seed) for seed in range(3)]
    cores = sorted(os.sched_getaffinity(0))
    times = []
    for count in (1, 2):
        with cluster(folder, "SQLite", [*cores[:count]]) as running:
            times.append(median(running.submit(study) for study in studies))
    yield [f"{times[0]:.1f} s", f"{times[1]:.1f} s", f"{times[0] / times[1]:.2f}×"]
