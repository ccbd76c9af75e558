"""Whole runs beside an earlier commit's, on the same files, and on two slots beside one."""

import re
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from . import builds
from .processes import SIGNEDOT, Command, Usage, measure
from .whole_process import run

HALF = "{name: half, kind: path, exponent: 0.5}"
HEADING = ["run", "time", builds.EARLIER_COMMIT, "ratio", "peak memory", builds.EARLIER_COMMIT, "largest difference"]
COMPARED = {"solves": ["gross", "energy"], "bands": ["power", "modal_energy"], "modes": ["power"], "periods": ["spectral_entropy"]}


def national_sample(program: Path, folder: Path, dates: int, generators: str) -> Path:
    measure([program, "sample", folder, "--national", "--periods", str(dates)])
    study = folder / "study.yaml"
    text, count = re.subn(r"generators: \[.*\]", f"generators: [{generators}]", study.read_text())
    if count != 1:
        raise SystemExit("the sample's study no longer lists its generators on one line")
    study.write_text(text)
    return study


def difference(ours: Path, theirs: Path) -> float:
    """The largest in any compared column, as a share of that column's largest value."""
    shares = []
    for table, columns in COMPARED.items():
        first, second = (pd.read_csv(place / f"out/{table}.csv")[columns].to_numpy() for place in (ours, theirs))
        shares.append((np.abs(first - second).max(axis=0) / np.abs(second).max(axis=0)).max())
    return float(np.max(shares))


def middle(runs: list[tuple[Usage, Path]]) -> Usage:
    return Usage(median(usage.seconds for usage, _ in runs), median(usage.peak_megabytes for usage, _ in runs))


def compare(name: str, study: Path, folder: Path, turns: int, program: Command = (SIGNEDOT,)) -> list[str]:
    """The two builds take turns, and ours also goes last, because a shared machine's speed drifts."""
    ours, theirs = [run(study, folder, program=program)], []
    for _ in range(turns):
        theirs.append(run(study, folder, program=[builds.earlier()]))
        ours.append(run(study, folder, program=program))
    if not (gap := difference(ours[0][1], theirs[0][1])) < 1e-8:
        raise SystemExit(f"{name}: the answers differ by {gap:.0e}")
    own, peer = middle(ours), middle(theirs)
    times = [f"{own.seconds:.2f} s", f"{peer.seconds:.2f} s", f"{peer.seconds / own.seconds:.2f}×"]
    return [name, *times, f"{own.peak_megabytes:,.0f} MB", f"{peer.peak_megabytes:,.0f} MB", f"{gap:.0e}"]


def national(folder: Path) -> Iterator[list[str]]:
    # The earlier build writes each sample, so that the study asks for nothing that it lacks.
    study = national_sample(builds.earlier(), folder / "sample", builds.choices.dates, f"local, complete, {HALF}")
    yield HEADING
    yield compare(f"4,548 banks, {builds.choices.dates} dates, 3 generators", study, folder, turns=1)


def example(folder: Path) -> Iterator[list[str]]:
    builds.check_out_earlier(folder, "examples/crisis")
    study = folder / "examples/crisis/study.yaml"
    yield HEADING
    yield compare("the README's example", study, folder, turns=5)
    yield compare("the same, without the native program", study, folder, turns=5, program=["env", "SIGNEDOT_NATIVE=0", SIGNEDOT])


def cores(folder: Path) -> Iterator[list[str]]:
    yield ["generator", "one slot", "two slots", "ratio", "single turns"]
    for name, generator in [("half", HALF), ("local", "local")]:
        study = national_sample(builds.earlier(), folder / name, 2, generator)
        # Each goes first in half of the turns: on a virtual machine, what fresh memory costs depends on the run before.
        turns = [[run(study, folder, "--slots", slots) for slots in "12"[::way]][::way] for way in [1, -1] * 5]
        (_, first), (_, second) = turns[0]
        for table in (first / "out").glob("*.csv"):
            if table.read_bytes() != (second / "out" / table.name).read_bytes():
                raise SystemExit(f"{table.name} differs between one slot and two")
        one, two = (middle(list(runs)).seconds for runs in zip(*turns))
        ratios = [alone.seconds / helped.seconds for (alone, _), (helped, _) in turns]
        yield [name, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}×", f"{min(ratios):.2f} to {max(ratios):.2f}"]


SECTIONS = {"national": national, "example": example, "cores": cores}
