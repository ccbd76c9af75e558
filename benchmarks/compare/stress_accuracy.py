"""How near a stress test on totals comes to the same test on the true network. The capital is assumed: twice each entity's lending."""

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from .processes import ROOT, SIGNEDOT, measure

PANELS = ROOT.parent / "shared/data"
DATES = 10


def read(path: Path) -> pd.DataFrame:
    labels = dict.fromkeys(["period", "from", "to", "entity", "shock", "failed"], str)
    return pd.read_csv(path, dtype=labels, keep_default_na=False, na_values=[""])


def run(folder: Path, flows: Path) -> None:
    """A shock that wipes one entity out is its failure, and unlike `each` it has a row for every lender."""
    table = read(flows)
    lending = table.groupby(["period", "from"]).value.sum().rename_axis(["period", "entity"])
    (2 * lending).rename("capital").to_csv(folder / "capital.csv")
    shocks: list[object] = ["each"]
    for index, entity in enumerate(table["from"].unique()):
        pd.DataFrame({"entity": [entity], "value": [4 * lending.max()]}).to_csv(folder / f"shock-{index}.csv", index=False)
        shocks.append({"name": entity, "file": f"shock-{index}.csv"})
    dates = sorted(table.period.unique())
    spread = [dates[round(k * (len(dates) - 1) / (DATES - 1))] for k in range(DATES)]
    study = {
        "data": {"flows": str(flows), "values": "levels", "entities": "capital.csv"},
        "model": {"self_flows": "forbid"},
        "sweep": {"generators": ["local"], "references": ["learned"]},
        "stress": {"models": ["linear-debtrank"], "shocks": shocks, "periods": spread, "draws": 100},
    }
    (folder / "study.yaml").write_text(json.dumps(study))
    measure([SIGNEDOT, "run", folder / "study.yaml", "--out", folder / "out", "--store", folder / "store", "--no-analysis", "--no-report"])


def scores(table: pd.DataFrame, keys: list[str], column: str, weight: str | None = None) -> list[str]:
    sources = {source: rows.set_index(keys) for source, rows in table.groupby("source")}
    truth, estimate = sources["observed"][column], sources["estimate"]
    weights = sources["observed"][weight] if weight else 1
    errors = [
        ((abs(sources[source][column] - truth) * weights).groupby("period").sum() / (truth * weights).groupby("period").sum()).mean()
        for source in ("max-entropy", "estimate")
    ]
    covered = truth.between(estimate[f"{column}_low"] * (1 - 1e-9), estimate[f"{column}_high"] * (1 + 1e-9))
    return [*(f"{error:.2f}" for error in errors), f"{covered.mean():.0%}"]


def on_real_panels(folder: Path) -> Iterator[list[str]]:
    yield ["panel", "loss", "error, maximum entropy", "error, learned", "80% band covers"]
    for panel in ("banking", "trade"):
        if not (flows := PANELS / panel / "flows.csv").exists():
            raise SystemExit(f"The real panel {flows} is not there.")
        (work := folder / panel).mkdir()
        run(work, flows)
        entities, scenarios = read(work / "out/stress-entities.csv"), read(work / "out/stress.csv")
        lenders = entities[(entities.shock != "each") & (entities.shock != entities.entity)]
        yield [panel, "each lender's, in each failure", *scores(lenders, ["period", "shock", "entity"], "vulnerability", "capital")]
        yield [panel, "the system's, in each failure", *scores(scenarios[scenarios.shock == "each"], ["period", "failed"], "loss")]


SECTIONS = {"stress-accuracy": on_real_panels}
