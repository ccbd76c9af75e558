"""Synthetic studies, written as the files that a user would have."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd


def generators(kinds: list[str], exponents: list[float]) -> list[dict[str, object]]:
    return [{"name": f"{kind}-{exponent:g}", "kind": kind, "exponent": exponent} for kind in kinds for exponent in exponents]


def write(folder: Path, banks: int, changes: int, sweep: Mapping[str, object], *, cost: bool = False, seed: int = 1) -> Path:
    """Banks of log-normal size, largest first, whose totals wander by 5% a period. A reference implies no self-flows."""
    folder.mkdir(parents=True)
    random = np.random.default_rng(seed)
    labels = [f"bank{k:05}" for k in range(banks)]
    walks = random.normal(0, 0.05, (2, changes + 1, banks))
    for period in range(1, changes + 1):
        walks[:, period] += 0.99 * walks[:, period - 1]
    assets, liabilities = -np.sort(-random.lognormal(0, 1.5, banks)) * np.exp(walks)
    liabilities *= assets.sum(axis=1, keepdims=True) / liabilities.sum(axis=1, keepdims=True)
    index = pd.MultiIndex.from_product([range(1, changes + 2), labels], names=["period", "entity"])
    pd.DataFrame({"out": assets.ravel(), "in": liabilities.ravel()}, index).to_csv(folder / "totals.csv")

    data = {"totals": "totals.csv", "values": "levels"}
    if cost:
        pd.DataFrame(random.random((banks, banks)), labels, labels).to_csv(folder / "cost.csv", float_format="%.4f")
        data["cost"] = "cost.csv"
    model = {"self_flows": "forbid" if "references" in sweep else "allow"}
    study = folder / "study.yaml"
    study.write_text(json.dumps({"data": data, "model": model, "sweep": sweep}))
    return study


def decades(folder: Path, changes: int = 159, epsilons: int = 32) -> Path:
    grid = np.geomspace(0.1, 1000, epsilons).tolist()
    return write(folder, 1024, changes, {"generators": generators(["laplacian", "path"], [1, 0.5]), "epsilon": grid}, cost=True)


def national(folder: Path, changes: int = 16, seed: int = 1) -> Path:
    return write(folder, 1137, changes, {"generators": generators(["path"], [1, 0.5]), "references": ["size"]}, seed=seed)


def uniform(folder: Path, banks: int, tasks: int, seed: int) -> Path:
    """Closed forms with no cost: the cheapest tasks there are, eight to a period."""
    return write(folder, banks, tasks // 8, {"generators": generators(["laplacian", "path"], [0.5, 1, 1.5, 2])}, seed=seed)
