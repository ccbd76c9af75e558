"""The kernels on one thread, beside FFTW and beside loops that only move the same bytes or do the same arithmetic."""

import json
import timeit
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pyfftw

from .processes import KERNELS, measure


def fftw_round_trip(size: int) -> float:
    matrix, result = (pyfftw.empty_aligned((size, size)) for _ in range(2))
    spectrum = pyfftw.empty_aligned((size, size // 2 + 1), "complex128")
    forward = pyfftw.FFTW(matrix, spectrum, axes=(0, 1), flags=["FFTW_MEASURE"])
    inverse = pyfftw.FFTW(spectrum, result, axes=(0, 1), flags=["FFTW_MEASURE"], direction="FFTW_BACKWARD")
    random = np.random.default_rng(size)
    matrix[:] = random.random(matrix.shape)

    # Real numbers times real gains: multiplying as complex numbers would cost FFTW's side a conversion.
    parts = spectrum.view(np.float64)
    gains = random.random(parts.shape)

    def once() -> None:
        forward.execute()
        np.multiply(parts, gains, out=parts)
        inverse.execute()

    return median(timeit.repeat(once, number=1, repeat=11)) * 1e3


def beside_fftw_and_limits(folder: Path) -> Iterator[list[str]]:
    yield ["kernel", "signedot", "FFTW", "ratio", "the machine's limit", "share of it reached"]
    measure([KERNELS, "--filter", "*", "--exporters", "json", "--artifacts", folder])
    milliseconds = {
        f"{case['Method']} {case['Parameters']}".strip(): case["Statistics"]["Median"] / 1e6
        for report in folder.glob("results/*.json")
        for case in json.loads(report.read_text())["Benchmarks"]
    }
    for size in (1024, 2048, 4548):
        own, limit, peer = milliseconds[f"RoundTrip Size={size}"], milliseconds[f"ThreePasses Size={size}"], fftw_round_trip(size)
        beside_peer = [f"{own:.1f} ms", f"{peer:.1f} ms", f"{peer / own:.1f}×"]
        yield [f"round trip, {size:,}²", *beside_peer, f"memory: {limit:.1f} ms", f"{limit / own:.0%}"]
    for name, kernel, bound in [
        ("32 ε at 1,024²", "EpsilonGrid", "GridMultiplyAdds"),
        ("a step at 4,548²", "LowRankStep", "StepMultiplyAdds"),
    ]:
        own, limit = milliseconds[kernel], milliseconds[bound]
        yield [name, f"{own:.1f} ms", "", "", f"arithmetic: {limit:.1f} ms", f"{limit / own:.0%}"]
