"""Whole runs of `signedot run`, from the process's start to its exit, each on a new store."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from . import numpy_peer, panels
from .processes import ROOT, SIGNEDOT, Usage, measure

REPEATS = 3


def run(study: Path, folder: Path, *options: str) -> tuple[Usage, Path]:
    place = Path(tempfile.mkdtemp(dir=folder))
    return measure([SIGNEDOT, "run", study, "--out", place / "out", "--store", place / "store", *options]), place


def beside_numpy(folder: Path) -> Iterator[list[str]]:
    yield ["study", "solves", "signedot", "NumPy", "ratio", "largest difference"]
    for name, study in [("decades", panels.decades(folder / "decades")), ("national", panels.national(folder / "national"))]:
        ours, theirs = [], []
        for _ in range(REPEATS):
            start = time.perf_counter()
            expected = numpy_peer.gross_flows(study)
            theirs.append(time.perf_counter() - start)
            usage, place = run(study, folder, "--no-report", "--no-analysis")
            ours.append(usage.seconds)
        difference = np.abs(pd.read_csv(place / "out/solves.csv")["gross"].to_numpy() / expected - 1).max()
        if not difference < 1e-7:
            raise SystemExit(f"{name}: the answers differ by {difference:.0e}")
        own, peer = median(ours), median(theirs)
        yield [name, f"{len(expected):,}", f"{own:.2f} s", f"{peer:.1f} s", f"{peer / own:.1f}×", f"{difference:.0e}"]


def alone(folder: Path) -> Iterator[list[str]]:
    yield ["run", "time", "peak memory", "store", "most steps"]
    measure([SIGNEDOT, "sample", folder / "national", "--national"])
    national = folder / "national/study.yaml"
    cases: list[tuple[str, Path, list[str]]] = [
        ("the README's example", ROOT / "examples/crisis/study.yaml", []),
        ("4,548 banks, solves only", national, ["--no-analysis", "--no-report"]),
        ("4,548 banks, with the analysis", national, ["--no-report"]),
        ("4,548 banks, with the report too", national, []),
    ]
    for name, study, options in cases:
        usage, place = sorted((run(study, folder, *options) for _ in range(REPEATS)), key=lambda pair: pair[0].seconds)[REPEATS // 2]
        stored = sum(file.stat().st_size for file in (place / "store").iterdir()) / 2**20
        steps = pd.read_csv(place / "out/solves.csv")["iterations"].max()
        yield [name, f"{usage.seconds:.1f} s", f"{usage.peak_megabytes:,.0f} MB", f"{stored:.0f} MB", str(steps)]
