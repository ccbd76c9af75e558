"""The kernels on one thread, beside FFTW and beside loops that only move the same bytes or do the same arithmetic."""

import json
import math
import tempfile
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import numpy as np

from .processes import KERNELS, measure

# Enough to finish planning at the powers of two.
PLANNING_SECONDS = 10


def fftw_round_trip(size: int) -> Callable[[], None]:
    import pyfftw

    matrix, result = (pyfftw.empty_aligned((size, size)) for _ in range(2))
    spectrum = pyfftw.empty_aligned((size, size // 2 + 1), "complex128")
    forward = pyfftw.FFTW(matrix, spectrum, axes=(0, 1), flags=["FFTW_MEASURE"], planning_timelimit=PLANNING_SECONDS)
    inverse = pyfftw.FFTW(spectrum, result, (0, 1), "FFTW_BACKWARD", flags=["FFTW_MEASURE"], planning_timelimit=PLANNING_SECONDS)
    random = np.random.default_rng(size)
    matrix[:] = random.random(matrix.shape)

    # Real numbers times real gains: multiplying as complex numbers would cost FFTW's side a conversion.
    parts = spectrum.view(np.float64)
    gains = random.random(parts.shape)

    def once() -> None:
        forward.execute()
        np.multiply(parts, gains, out=parts)
        inverse.execute()

    return once


def benchmark(pattern: str, folder: Path) -> dict[str, float]:
    """Median milliseconds, by method."""
    results = Path(tempfile.mkdtemp(dir=folder))
    measure([KERNELS, "--filter", pattern, "--exporters", "json", "--artifacts", results])
    cases = [case for report in results.glob("results/*.json") for case in json.loads(report.read_text())["Benchmarks"]]
    return {case["Method"]: case["Statistics"]["Median"] / 1e6 for case in cases}


def beside_fftw_and_limits(folder: Path) -> Iterator[list[str]]:
    yield ["kernel", "signedot", "FFTW", "ratio", "memory limit", "arithmetic limit", "share of the nearer limit"]
    solver = benchmark("*SolverBenchmarks*", folder)
    for size in (1024, 2048, 4548):
        # FFTW runs just before and just after, because a shared machine's speed drifts.
        fftw, repeats = fftw_round_trip(size), 15 if size < 4096 else 3
        before = timeit.repeat(fftw, number=1, repeat=repeats)
        times = benchmark(f"*TransformBenchmarks*{size}*", folder)
        peer = median(before + timeit.repeat(fftw, number=1, repeat=repeats)) * 1e3

        # The customary count for a real transform is 2.5 N log2 N operations, and a multiply-add is two.
        arithmetic = 2.5 * size**2 * math.log2(size**2) * solver["GridMultiplyAdds"] / (32 * 1024**2)
        own, memory = times["RoundTrip"], times["ThreePasses"]
        limits = [f"{memory:.1f} ms", f"{arithmetic:.1f} ms", f"{max(memory, arithmetic) / own:.0%}"]
        yield [f"round trip, {size:,}²", f"{own:.1f} ms", f"{peer:.1f} ms", f"{peer / own:.2f}×", *limits]
    for name, own, limit in [
        ("32 values of ε, 1,024²", solver["EpsilonGrid"], solver["GridMultiplyAdds"]),
        ("one low-rank step, 4,548²", solver["LowRankStep"], solver["StepMultiplyAdds"]),
    ]:
        yield [name, f"{own:.1f} ms", "", "", "", f"{limit:.1f} ms", f"{limit / own:.0%}"]


SECTIONS = {"kernels": beside_fftw_and_limits}
