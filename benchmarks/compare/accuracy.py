"""How close the estimates come to the true flows, on real panels and on an invented market. The program itself does the scoring."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean, mean, median
from typing import Any

import numpy as np
import pandas as pd

from .processes import ROOT, SIGNEDOT, measure

SHARED = Path(os.environ.get("SIGNEDOT_SHARED", ROOT.parent / "shared"))
CLASSES = ["coverage_large", "coverage_middling", "coverage_small"]


@dataclass
class Panel:
    name: str
    two_sided: bool

    @property
    def folder(self) -> Path:
        if not (folder := SHARED / "data" / self.name).is_dir():
            raise SystemExit(f"{folder} is missing. Set SIGNEDOT_SHARED to the folder that has the real panels in data/.")
        return folder

    def flows(self) -> pd.DataFrame:
        return pd.read_csv(self.folder / "flows.csv", dtype={"period": str, "from": str, "to": str}, keep_default_na=False)

    def study(self, references: list[Any]) -> dict[str, Any]:
        return flows_study(self.folder / "flows.csv", self.two_sided, references)


PANELS = [Panel("banking", False), Panel("trade", False), Panel("bank-loans", True), Panel("official-loans", True),
          Panel("bank-assets", True), Panel("input-output", True)]


def flows_study(flows: Path, two_sided: bool, references: list[Any]) -> dict[str, Any]:
    return {
        "data": {"flows": str(flows), "values": "levels", "two_sided": two_sided},
        "model": {"self_flows": "allow" if two_sided else "forbid"},
        "sweep": {"generators": ["local"], "references": references},
        "analysis": {"permutations": 19, "reorderings": 0},
    }


def scores(folder: Path, study: dict[str, Any], window: str = "all") -> pd.DataFrame:
    """By method and reference. One store serves a section, so a pattern is learned once."""
    (folder / "study.yaml").write_text(json.dumps(study))
    ran = subprocess.run([SIGNEDOT, "run", folder / "study.yaml", "--out", folder / "out", "--store", folder / "store", "--no-report"],
                         capture_output=True, text=True)

    # A benchmark's empty cells make some periods infeasible, which is a result and not a failure.
    if ran.returncode not in (0, 1) or "Results are in" not in ran.stdout:
        raise SystemExit(ran.stderr)
    table = pd.read_csv(folder / "out/scores.csv")
    return table[table.window == window].set_index(["method", "reference"])


def from_totals(folder: Path) -> Iterator[list[str]]:
    yield ["panel", "maximum entropy: changes, levels", "size: changes", "learned: changes", "learned: levels",
           "80% intervals hold: large, middling, small", "the same on later periods, calibrated", "WAPE: expected, true"]
    ratios, calibrated = [], []
    for panel in PANELS:
        study = panel.study(["size", "learned"]) | {"uncertainty": {"level": 0.8}}
        table, dates = scores(folder, study), sorted(set(panel.flows().period))
        usual, size, learned = table.loc["max-entropy", "size"], table.loc["signed-ot", "size"], table.loc["signed-ot", "learned"]
        later = scores(folder, study | {"validation": {"until": dates[len(dates) // 2]}}, "later").loc["signed-ot", "learned"]
        ratios.append((learned.wape / usual.wape, learned.levels_wape / usual.levels_wape))
        calibrated.append(later[CLASSES].mean())
        yield [panel.name, f"{usual.wape:.3f}, {usual.levels_wape:.3f}", f"{size.wape / usual.wape:.3f}", *(f"{r:.3f}" for r in ratios[-1]),
               *(", ".join(f"{row[name]:.0%}" for name in CLASSES) for row in (learned, later)),
               f"{learned.expected_wape:.2f}, {learned.wape:.2f}"]
    yield ["mean of the first five", "", "", *(f"{geometric_mean(side):.3f}" for side in zip(*ratios[:5])), "",
           f"{mean(calibrated[:5]):.0%}", ""]


def from_starts(folder: Path) -> Iterator[list[str]]:
    yield ["panel", "start", "its WAPE: changes, levels", "learned over that: changes", "levels"]
    for panel in PANELS:
        flows = panel.flows()
        dates = sorted(set(flows.period))
        flows[flows.period == dates[0]].drop(columns="period").to_csv(folder / "first.csv", index=False)
        starts: dict[str, dict[str, str]] = {"the first date's matrix": {"kind": "benchmark", "file": "first.csv"}}
        if (distances := panel.folder / "distance.csv").exists():
            starts["distances"] = {"kind": "gravity", "distance": str(distances)}
        for name, start in starts.items():
            learned = {"name": "learned", "kind": "learned", "start": start}
            study = panel.study([start | {"name": "start"}, learned | {"name": "filled", "strength": 1e-9}, learned])
            study["data"]["periods"] = {"from": dates[1]}
            table = scores(folder, study).loc["signed-ot"]

            # Where the start's empty cells leave some totals unmet, it is compared with the trace in them that learning gives it.
            whole = table.loc["start"].unconverged == 0 and table.loc["start"].dates == table.loc["learned"].dates
            before, after = table.loc["start" if whole else "filled"], table.loc["learned"]
            yield [panel.name, name + ("" if whole else ", filled"), f"{before.wape:.3f}, {before.levels_wape:.3f}",
                   f"{after.wape / before.wape:.3f}", f"{after.levels_wape / before.levels_wape:.3f}"]


def tiered_market(periods: int, banks: int = 30, core: int = 6) -> pd.DataFrame:
    """The core deals with all of itself, and each other bank with two core banks. Every loan wanders about a level of its own."""
    random = np.random.default_rng(1)
    linked = np.zeros((banks, banks), bool)
    linked[:core, :core] = ~np.eye(core, dtype=bool)
    for bank in range(core, banks):
        linked[bank, random.choice(core, 2, replace=False)] = linked[random.choice(core, 2, replace=False), bank] = True
    sizes = np.where(np.arange(banks) < core, 5, 1) * random.lognormal(0, 0.3, banks)
    lenders, borrowers = np.nonzero(linked)
    usual, wander, dates = sizes[lenders] * sizes[borrowers] * random.lognormal(0, 0.7, len(lenders)), np.zeros(len(lenders)), []
    for date in range(periods + 1):
        wander = 0.9 * wander + random.normal(0, 0.15, len(wander))
        dates.append(pd.DataFrame({"period": f"{1850 + date // 12}-{date % 12 + 1:02}", "from": [f"B{bank:02}" for bank in lenders],
                                   "to": [f"B{bank:02}" for bank in borrowers], "value": usual * np.exp(wander)}))
    return pd.concat(dates)


def by_periods(folder: Path) -> Iterator[list[str]]:
    yield ["periods", "learned over maximum entropy: changes", "levels", "whole run without analysis"]
    for periods in (20, 200, 2000):
        tiered_market(periods).to_csv(folder / "flows.csv", index=False)
        study = flows_study(folder / "flows.csv", False, ["learned"])
        (folder / "study.yaml").write_text(json.dumps(study))
        run = measure([SIGNEDOT, "run", folder / "study.yaml", "--out", folder / "out", "--store", folder / "store", "--no-analysis"])
        table = scores(folder, study)
        usual, learned = table.loc["max-entropy", "learned"], table.loc["signed-ot", "learned"]
        yield [f"{periods:,}", f"{learned.wape / usual.wape:.2f}", f"{learned.levels_wape / usual.levels_wape:.2f}", f"{run.seconds:.1f} s"]


def learning_speed(folder: Path) -> Iterator[list[str]]:
    yield ["work", "signedot", "peer", "ratio"]
    trade = PANELS[1]
    (folder / "trade.yaml").write_text(json.dumps(trade.study(["learned"]) | {"analysis": {}}))
    turns = []
    for turn in range(5):
        run = measure([SIGNEDOT, "run", folder / "trade.yaml", "--out", folder / "trade", "--store", folder / f"trade-store-{turn}"])
        said = subprocess.check_output([sys.executable, "-B", SHARED / "acceptance/learned.py", trade.folder], text=True)
        turns.append((run.seconds, float(said.split(", ")[-1].split()[0])))
    ours, theirs = (median(times) for times in zip(*turns))
    yield ["a whole learned run on trade, against PyTorch's learning alone", f"{ours:.1f} s", f"{theirs:.1f} s", f"{theirs / ours:.1f}"]

    measure([SIGNEDOT, "sample", folder / "national", "--national"])
    usage = {}
    for reference in ("size", "learned"):
        study = {"data": {"totals": "totals.csv", "values": "levels", "balance": "outside"},
                 "model": {"self_flows": "forbid", "order": "size"},
                 "sweep": {"generators": ["local"], "references": [reference]}, "analysis": {"basis": "path"}}
        (file := folder / "national" / f"{reference}.yaml").write_text(json.dumps(study))
        usage[reference] = measure([SIGNEDOT, "run", file, "--out", folder / reference, "--store", folder / f"{reference}-store"])
    learned, size = usage["learned"], usage["size"]
    stored = sum(file.stat().st_size for file in (folder / "learned-store").rglob("*") if file.is_file()) / 1e6
    yield [f"the national sample with learned ({learned.peak_megabytes:,.0f} MB at peak, a store of {stored:.0f} MB), against size",
           f"{learned.seconds:.1f} s", f"{size.seconds:.1f} s", f"{size.seconds / learned.seconds:.2f}"]


SECTIONS = {"accuracy": from_totals, "starts": from_starts, "periods": by_periods, "learning": learning_speed}
