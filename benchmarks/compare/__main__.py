"""Runs the chosen sections, and prints each as a Markdown table."""

import argparse
import os
import platform
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from . import cluster, growth, kernels, whole_process

SECTIONS: dict[str, Callable[[Path], Iterator[list[str]]]] = {
    "numpy": whole_process.beside_numpy,
    "whole": whole_process.alone,
    "kernels": kernels.beside_fftw_and_limits,
    "dask": cluster.beside_dask,
    "scaling": cluster.scaling,
    "growth": growth.tenfold,
    "saturation": growth.saturation,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)}; default: all")
    chosen = parser.parse_args().sections or list(SECTIONS)
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"no section is called {', '.join(sorted(unknown))}")

    print(f"{len(os.sched_getaffinity(0))} cores, {platform.machine()}")
    for name in chosen:
        print(f"\n## {name}\n")
        with tempfile.TemporaryDirectory(prefix="signedot-benchmark-") as folder:
            for index, row in enumerate(SECTIONS[name](Path(folder))):
                print(f"| {' | '.join(row)} |" + ("\n|" + "---|" * len(row) if index == 0 else ""), flush=True)


main()
