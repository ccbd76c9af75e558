"""Whole runs of `signedot run`, from the process's start to its exit."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from . import builds, numpy_peer, panels
from .processes import ROOT, SIGNEDOT, Command, Usage, measure

REPEATS = 3


def run(study: Path, folder: Path, *options: str, program: Command = (SIGNEDOT,)) -> tuple[Usage, Path]:
    place = Path(tempfile.mkdtemp(dir=folder))
    return measure([*program, "run", study, "--out", place / "out", "--store", place / "store", *options]), place


def beside_numpy(folder: Path) -> Iterator[list[str]]:
    yield ["study", "solves", "signedot", "NumPy", "ratio", "largest difference"]
    for name, study in [("decades", panels.decades(folder / "decades")), ("national", panels.national(folder / "national"))]:
        # The program runs before and after its peer, because a shared machine's speed drifts.
        runs = [run(study, folder, "--no-report", "--no-analysis")]
        start = time.perf_counter()
        expected = numpy_peer.gross_flows(study)
        peer = time.perf_counter() - start
        runs += [run(study, folder, "--no-report", "--no-analysis") for _ in range(REPEATS - 1)]
        own, place = median(usage.seconds for usage, _ in runs), runs[0][1]
        difference = np.abs(pd.read_csv(place / "out/solves.csv")["gross"].to_numpy() / expected - 1).max()
        if not difference < 1e-7:
            raise SystemExit(f"{name}: the answers differ by {difference:.0e}")
        yield [name, f"{len(expected):,}", f"{own:.2f} s", f"{peer:.1f} s", f"{peer / own:.1f}×", f"{difference:.0e}"]


def alone(folder: Path) -> Iterator[list[str]]:
    yield ["run", "time", "peak memory", "store", "most steps"]
    runs = [run(ROOT / "examples/crisis/study.yaml", folder) for _ in range(REPEATS)]
    yield describe("the README's example", *sorted(runs, key=lambda pair: pair[0].seconds)[REPEATS // 2])

    # Each of these finds the work of those before it in the store, and so times only what it adds.
    measure([SIGNEDOT, "sample", folder, "--national", "--periods", str(builds.choices.dates)])
    for name, options in [("solves", "--no-analysis --no-report"), ("analysis", "--no-report"), ("report", "")]:
        usage = measure([SIGNEDOT, "run", folder / "study.yaml", "--out", folder / "out", "--store", folder / "store", *options.split()])
        yield describe(f"4,548 banks, {builds.choices.dates} dates: {name}", usage, folder)


def describe(name: str, usage: Usage, place: Path) -> list[str]:
    stored = sum(file.stat().st_size for file in (place / "store").iterdir()) / 2**20
    steps = pd.read_csv(place / "out/solves.csv")["iterations"].max()
    return [name, f"{usage.seconds:.1f} s", f"{usage.peak_megabytes:,.0f} MB", f"{stored:.0f} MB", str(steps)]


SECTIONS = {"numpy": beside_numpy, "whole": alone}
