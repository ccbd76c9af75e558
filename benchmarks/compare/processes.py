"""Starts and measures the program's processes, and a private PostgreSQL."""

import glob
import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
SIGNEDOT = ROOT / "artifacts/benchmarks/signedot/signedot"
KERNELS = ROOT / "artifacts/benchmarks/kernels/SignedOT.Benchmarks"
Command = Sequence[str | Path]


@dataclass
class Usage:
    seconds: float
    peak_megabytes: float


@dataclass
class Cluster:
    url: str
    coordinator: psutil.Process
    database: psutil.Process | None

    def submit(self, study: Path) -> float:
        """Seconds for the whole client process: it reads and uploads the study, and returns once every result is stored."""
        return measure([SIGNEDOT, "submit", study, "--server", self.url, "--wait", "--no-analysis"]).seconds

    def compute_seconds(self) -> float:
        workers = json.loads(subprocess.check_output([SIGNEDOT, "workers", "--server", self.url, "--json"]))
        return float(sum(worker["compute_seconds"] for worker in workers))


def measure(command: Command) -> Usage:
    with tempfile.TemporaryFile("w+") as log, tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        # A child of this process would inherit its peak memory, so a small program stands between them.
        code = subprocess.call(["/usr/bin/time", "--format=%M", "--output", peak.name, *command], stdout=log, stderr=log)
        seconds = time.perf_counter() - start
        if code != 0:
            log.seek(0)
            raise SystemExit(f"{command} failed:\n{log.read()}")
        return Usage(seconds, int(peak.read()) / 1024)


def processor_seconds(process: psutil.Process | None) -> float:
    family = [] if process is None else [member.cpu_times() for member in [process, *process.children()]]
    return float(sum(times.user + times.system + times.children_user + times.children_system for times in family))


def peak_megabytes(process: psutil.Process) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s+(\d+)", status)[0]) / 1024


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def background(command: Command, ready: str | None = None, user: str | None = None) -> Iterator[psutil.Process]:
    with tempfile.NamedTemporaryFile("w") as log, subprocess.Popen(command, stdout=log, stderr=log, user=user, cwd="/") as process:
        try:
            deadline = time.monotonic() + 60
            while ready and ready not in Path(log.name).read_text():
                if process.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit(f"{command} did not start:\n{Path(log.name).read_text()}")
                time.sleep(0.05)
            yield psutil.Process(process.pid)
        finally:
            process.terminate()


@contextmanager
def postgres() -> Iterator[tuple[str, psutil.Process]]:
    search = os.pathsep.join([os.environ["PATH"], *glob.glob("/usr/lib/postgresql/*/bin")])
    if not (initdb := shutil.which("initdb", path=search)):
        raise SystemExit("PostgreSQL is not installed: initdb was not found.")
    user, port = "postgres" if os.geteuid() == 0 else None, free_port()
    with tempfile.TemporaryDirectory(prefix="signedot-postgres-") as data:
        if user:
            shutil.chown(data, user)
        subprocess.run([initdb, "-D", data, "-U", "signedot", "-A", "trust"], check=True, capture_output=True, user=user, cwd="/")
        server: Command = [Path(initdb).resolve().with_name("postgres"), "-D", data, "-h", "127.0.0.1", "-p", str(port), "-k", data]
        with background(server, "ready to accept", user) as process:
            yield f"Host=127.0.0.1;Port={port};Username=signedot;Database=postgres", process


@contextmanager
def cluster(folder: Path, database: str, cores: list[int | None]) -> Iterator[Cluster]:
    """A coordinator on a new store, and a one-slot worker for each entry of cores, pinned where that is a number."""
    with ExitStack() as stack:
        url, server = f"http://127.0.0.1:{free_port()}", None
        store: Command = ["--store", tempfile.mkdtemp(dir=folder)]
        if database == "PostgreSQL":
            connection, server = stack.enter_context(postgres())
            store = ["--database", connection]
        coordinator = stack.enter_context(background([SIGNEDOT, "coordinator", "--listen", url, *store], "Listening on"))
        for core in cores:
            pin: Command = [] if core is None else ["taskset", "--cpu-list", str(core)]
            stack.enter_context(background([*pin, SIGNEDOT, "worker", "--server", url, "--slots", "1"], "Connected"))
        yield Cluster(url, coordinator, server)
