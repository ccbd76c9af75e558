"""Builds the program, the kernels' benchmarks, and the earlier commit that the program is compared with."""

import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .processes import KERNELS, ROOT, SIGNEDOT

EARLIER_COMMIT = "97f0dda"


@dataclass
class Choices:
    """What the command line may change."""

    earlier: Path | None = None
    dates: int = 12


choices = Choices()


def publish(project: Path, program: Path) -> None:
    print(f"Building {program.parent.relative_to(ROOT)}", file=sys.stderr, flush=True)
    command = ["dotnet", "publish", str(project), "--output", str(program.parent), "--verbosity", "quiet", "-p:RunAnalyzers=false"]
    if subprocess.call(command, stdout=sys.stderr) != 0:
        raise SystemExit(f"{project} could not be built.")


def build_current() -> None:
    publish(ROOT / "src/SignedOT.Cli", SIGNEDOT)
    publish(ROOT / "benchmarks/SignedOT.Benchmarks", KERNELS)


def check_out_earlier(folder: Path, *paths: str) -> None:
    archive = subprocess.run(["git", "-C", str(ROOT), "archive", EARLIER_COMMIT, *paths], capture_output=True)
    if archive.returncode != 0:
        raise SystemExit(f"this copy's history has no commit {EARLIER_COMMIT}. Fetch it.")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def earlier() -> Path:
    """Built once, from the repository's history."""
    program = choices.earlier or ROOT / f"artifacts/benchmarks/{EARLIER_COMMIT}/signedot"
    if not program.exists():
        with tempfile.TemporaryDirectory(prefix="signedot-earlier-") as source:
            check_out_earlier(Path(source))
            publish(Path(source, "src/SignedOT.Cli"), program)
    return program
