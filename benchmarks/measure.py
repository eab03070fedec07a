"""Running a command as a whole process, and reading its cost from the operating system."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, NamedTuple

RERANK = [sys.executable, "-m", "rerank"]
DATA = Path(os.environ.get("RERANK_SHARED", Path(__file__).parents[2] / "shared")) / "data"

# A child's peak starts at its parent's size, so a small process starts the command and reports.
_LAUNCHER = """
import os, sys, time
start = time.time()
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[2], sys.argv[2:]), 0)
with open(sys.argv[1], "w") as report:
    report.write(f"{usage.ru_utime + usage.ru_stime} {usage.ru_maxrss} {time.time() - start}")
sys.exit(status != 0)
"""


class Cost(NamedTuple):
    cpu_seconds: float
    peak_mb: float
    seconds: float = 0.0
    """By the clock."""

    def __str__(self) -> str:
        return f"{self.cpu_seconds:9.2f}{self.peak_mb:7.0f}"


@dataclass
class Row:
    HEADING: ClassVar = (
        f"{'':24}{'CPU s':>9}{'MB':>7}   {'peer':10}{'CPU s':>9}{'MB':>7}{'ratio':>8}"
    )

    job: str
    ours: Cost
    peer: str = ""
    theirs: Cost | None = None
    earlier: bool = False

    def __str__(self) -> str:
        line = f"{self.job:24}{self.ours}"
        if self.theirs:
            ratio = self.theirs.cpu_seconds / self.ours.cpu_seconds
            line += f"   {self.peer:10}{self.theirs}{ratio:8.1f}"
        return line + "   (the peer's figures are from an earlier run)" * self.earlier


def measure(
    command: Sequence[str | Path],
    runs: int = 5,
    *,
    stdin: str | Path = os.devnull,
    quiet: bool = False,
) -> Cost:
    """The median CPU time and the peak memory. `quiet` hides messages unless it fails."""
    costs = []
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # An installed package is compiled.
    for _ in range(runs):
        with Path(stdin).open("rb") as source, tempfile.NamedTemporaryFile("r") as report:
            done = subprocess.run(
                [sys.executable, "-S", "-c", _LAUNCHER, report.name, *command],
                stdin=source,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE if quiet else None,
                env=environment,
                check=False,
            )
            if done.returncode:
                sys.exit(
                    f"{(done.stderr or b'')[-2000:].decode(errors='replace')}failed: {command}"
                )
            cpu, peak, clock = map(float, report.read().split())
        costs.append(Cost(cpu, peak / (2**20 if sys.platform == "darwin" else 2**10), clock))
    return typical(costs)


def typical(costs: Sequence[Cost]) -> Cost:
    times, peaks, clocks = zip(*costs, strict=True)
    return Cost(statistics.median(times), max(peaks), statistics.median(clocks))


def working(command: Sequence[str | Path], stdin: Path, runs: int = 3) -> tuple[Cost, Cost]:
    """The cost less the time that it takes with no input, and the whole cost."""
    pairs = [
        [measure(command, 1, stdin=source, quiet=True) for source in (stdin, os.devnull)]
        for _ in range(runs)
    ]
    net = statistics.median(whole.cpu_seconds - idle.cpu_seconds for whole, idle in pairs)
    whole = statistics.median_low(whole for whole, _ in pairs)
    return whole._replace(cpu_seconds=net), whole
