"""Runs the chosen sections, and prints each as a Markdown table.

To add a section, add a module to this folder with a line `SECTIONS = {"name": function}`. The function is given an empty folder,
and yields the table's heading and then its rows. Modules whose names end in "accuracy" need the real panels and take long, so their
sections run only when they are named.
"""

import argparse
import importlib
import os
import platform
import re
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

from . import builds

Section = Callable[[Path], Iterator[list[str]]]


def discover() -> dict[str, Section]:
    # Only modules that declare sections are imported, so a peer may be a script that runs when it is loaded.
    sections: dict[str, Section] = {}
    for file in sorted(Path(__file__).parent.glob("*.py")):
        if re.search(r"^SECTIONS\b", file.read_text(), re.MULTILINE):
            sections |= importlib.import_module(f"{__package__}.{file.stem}").SECTIONS
    return sections


def report(name: str, section: Section) -> bool:
    """One section that cannot run, for want of a peer or anything else, does not cost the others their results."""
    print(f"\n## {name}\n", flush=True)
    start = time.monotonic()
    try:
        with tempfile.TemporaryDirectory(prefix="signedot-benchmark-") as folder:
            for index, row in enumerate(section(Path(folder))):
                print(f"| {' | '.join(row)} |" + ("\n|" + "---|" * len(row) if index == 0 else ""), flush=True)
    except ModuleNotFoundError as missing:
        print(f"Not run: Python has no module {missing.name}. See docs/performance.md for what to install.")
    except SystemExit as failure:
        print(f"Failed: {failure}")
    except Exception:
        traceback.print_exc()
    else:
        print(f"\n(took {time.monotonic() - start:.0f} s)", flush=True)
        return True
    return False


def processor() -> str:
    info = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", info)
    vectors = "AVX-512" if "avx512f" in info else "AVX2" if "avx2" in info else platform.machine()
    return f"{len(os.sched_getaffinity(0))} cores, {model[1] if model else platform.machine()}, {vectors}"


def main() -> None:
    sections = discover()
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(sections)}; default: all of speed")
    parser.add_argument("--no-build", action="store_true", help="measure what the last call built")
    parser.add_argument("--earlier", metavar="PROGRAM", help=f"a build of commit {builds.EARLIER_COMMIT}; default: build it from git")
    parser.add_argument("--dates", type=int, default=builds.choices.dates, metavar="N",
                        help="quarters of the national sample, which has 32 in full; default: %(default)s")
    arguments = parser.parse_args()
    chosen = arguments.sections or [name for name, section in sections.items() if not section.__module__.endswith("accuracy")]
    if unknown := set(chosen) - set(sections):
        parser.error(f"no section is called {', '.join(sorted(unknown))}")

    builds.choices.dates = arguments.dates
    if arguments.earlier:
        builds.choices.earlier = Path(os.environ.get("SIGNEDOT_BENCHMARK_CALLER", ""), arguments.earlier).absolute()
        if not builds.choices.earlier.is_file():
            parser.error(f"{arguments.earlier} is not a file")
    if not arguments.no_build:
        builds.build_current()

    print(processor())
    if failed := [name for name in chosen if not report(name, sections[name])]:
        sys.exit(f"\nNo results from: {', '.join(failed)}")


if __name__ == "__main__":
    main()
