"""The same algebra in NumPy and SciPy, on every core. It finds only each solve's gross flow, and stores nothing."""

import json
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import fft

Array = NDArray[np.float64]
CORES = len(os.sched_getaffinity(0))
CACHED_ROWS = 64


def gross_flows(study: Path) -> Array:
    """In the order of solves.csv: by period, then generator, then epsilon."""
    spec = json.loads(study.read_text())
    table = pd.read_csv(study.parent / "totals.csv", index_col=["period", "entity"]).unstack()
    levels = np.stack([table["out"].to_numpy(), table["in"].to_numpy()], axis=1)
    cost = pd.read_csv(study.parent / "cost.csv", index_col=0).to_numpy() if "cost" in spec["data"] else None
    sweep, count = spec["sweep"], levels.shape[2]
    scales = [joint_scales(g["kind"], g["exponent"], count) for g in sweep["generators"]]

    solve: Callable[[Array, Array], list[list[float]]]
    if cost is None:
        solve = partial(with_size_reference, scales)
    else:
        slopes = [cost_response(cost, g["kind"], joint) for g, joint in zip(sweep["generators"], scales)]
        solve = partial(closed_forms, slopes, sweep["epsilon"])
    with ThreadPoolExecutor(CORES) as pool:
        return np.ravel(list(pool.map(solve, levels[:-1], levels[1:])))


def joint_scales(kind: str, exponent: float, count: int) -> Array:
    side = (2 * np.sin(np.arange(count) * np.pi / (2 * count if kind == "path" else count))) ** (2 * exponent)
    joint: Array = np.add.outer(side, side)
    joint[0, 0] = side[1]
    return joint


def cost_response(cost: Array, kind: str, joint: Array) -> Array:
    forward, inverse = (fft.dctn, fft.idctn) if kind == "path" else (fft.rfft2, fft.irfft2)
    spectrum = forward(cost, workers=CORES)
    spectrum[0] = spectrum[:, 0] = 0
    return np.asarray(inverse(spectrum / -joint[:, : spectrum.shape[1]], workers=CORES))


def closed_forms(slopes: list[Array], epsilons: list[float], start: Array, end: Array) -> list[list[float]]:
    rows, columns = (end - start) / start.shape[1]
    gross, work = np.zeros((len(slopes), len(epsilons))), np.empty((CACHED_ROWS, len(columns)))
    for top in range(0, len(rows), CACHED_ROWS):
        band = slice(top, top + CACHED_ROWS)
        axes = np.add.outer(rows[band], columns - columns.mean())
        for g, slope in enumerate(slopes):
            for k, epsilon in enumerate(epsilons):
                np.add(np.multiply(slope[band], 1 / epsilon, out=work), axes, out=work)
                gross[g, k] += np.absolute(work, out=work).sum()
    return [list(row) for row in gross]


def with_size_reference(scales: list[Array], start: Array, end: Array) -> list[list[float]]:
    assets, liabilities = start + end
    left, right = assets, liabilities
    for _ in range(2000):
        right, before = liabilities / (left.sum() - left), left
        left = assets / (right.sum() - right)
        if np.allclose(left, before, rtol=1e-13, atol=0):
            break
    weights = np.outer(left**0.75, right**0.75)
    np.fill_diagonal(weights, 0)
    return [[float(np.abs(iterate(weights, joint, end - start)).sum())] for joint in scales]


def iterate(weights: Array, joint: Array, totals: Array) -> Array:
    """Preconditioned conjugate gradients on a path. Vectors are 2 by n: lenders above, borrowers below."""

    def margins(matrix: Array) -> Array:
        return np.stack([matrix.sum(axis=1), matrix.sum(axis=0)])

    def flows(potentials: Array) -> Array:
        spectrum = fft.dctn(np.add.outer(*potentials) * weights, overwrite_x=True)
        spectrum /= joint
        return np.asarray(fft.idctn(spectrum, overwrite_x=True) * weights)

    sums = margins(weights)
    gains = fft.dct(sums[::-1], norm="ortho") ** 2 @ (1 / joint)

    def precondition(values: Array) -> Array:
        return np.asarray(fft.idct(fft.dct(values / sums) / gains) / sums)

    gauge = precondition(sums)
    gauge /= np.vdot(gauge, sums)
    potentials, direction, shortfall, level, size = 0 * totals, 0 * totals, totals, 0.0, np.inf
    while True:
        shift = float(np.vdot(gauge, shortfall))
        level, shortfall = level + shift, shortfall - shift * sums
        if np.abs(shortfall).max() <= 1e-10 * np.abs(totals).max():
            return flows(potentials) + level * weights
        step = precondition(shortfall)
        size, earlier = float(np.vdot(step, shortfall)), size
        direction = step + size / earlier * direction
        response = margins(flows(direction))
        stride = size / np.vdot(direction, response)
        potentials, shortfall = potentials + stride * direction, shortfall - stride * response
