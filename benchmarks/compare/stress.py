"""The speed of stress tests: beside NumPy on 1,000 banks, and on one date of the national sample."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

import numpy as np

from .kernels import benchmark
from .processes import SIGNEDOT, measure

BANKS = 1000


def write_network(folder: Path, density: float, leverage: float) -> None:
    """Banks of log-normal size. The largest eigenvalue of claims over capital is `leverage`, and 1 is the critical point."""
    random = np.random.default_rng(1)
    sizes = random.lognormal(0, 1, BANKS)
    claims = np.outer(sizes, sizes) * random.exponential(size=(BANKS, BANKS)) * (random.random((BANKS, BANKS)) < density)
    np.fill_diagonal(claims, 0)
    capital = (claims.sum(axis=1) + 1e-3) * random.uniform(0.5, 1.5, BANKS)
    direction = np.ones(BANKS)
    for _ in range(200):
        direction = claims @ (direction / np.linalg.norm(direction)) / capital
    claims.tofile(folder / "claims")
    (capital * np.linalg.norm(direction) / leverage).tofile(folder / "capital")


def beside_numpy(folder: Path) -> Iterator[list[str]]:
    yield ["links", "leverage", "signedot", "NumPy", "ratio", "SciPy's sparse products", "ratio", "largest difference"]
    for density in (0.01, 1):
        for leverage in (0.5, 0.9, 2.5):
            write_network(folder, density, leverage)
            with patch.dict(os.environ, SIGNEDOT_BENCHMARK_NETWORK=str(folder), OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1"):
                own = benchmark("*StressBenchmarks*", folder)["EveryFailure"] / 1e3
                peers = subprocess.check_output([sys.executable, "-B", "-m", "compare.stress_peer", folder], text=True).split()
            times = [text for peer in map(float, peers) for text in (f"{peer:.2f} s", f"{peer / own:.1f}×")]
            difference = abs(np.fromfile(folder / "losses") - np.fromfile(folder / "peer")).max()
            yield [f"{density:.0%}", f"{leverage}", f"{own:.3f} s", *(times + ["", ""])[:4], f"{difference:.0e}"]


def national(folder: Path) -> Iterator[list[str]]:
    """The whole process, with the one period's solves, all three models and the tables."""
    yield ["density of the draws", "two slots", "peak memory"]
    measure([SIGNEDOT, "sample", folder, "--national", "--periods", "2"])
    study = (folder / "study.yaml").read_text()
    for name, density in [("default", ""), ("0.1", ", density: 0.1")]:
        (folder / "stress.yaml").write_text(f"{study}\nstress: {{periods: 2004Q1, draws: 20{density}}}\n")
        places: list[str | Path] = ["--out", folder / "out", "--store", folder / f"store-{name}"]
        usage = measure([SIGNEDOT, "run", folder / "stress.yaml", *places, "--slots", "2", "--no-analysis", "--no-report"])
        yield [name, f"{usage.seconds:.0f} s", f"{usage.peak_megabytes:,.0f} MB"]


SECTIONS = {"stress": beside_numpy, "stress-national": national}
