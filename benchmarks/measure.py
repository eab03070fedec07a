"""Running a command as a whole process, and reading its cost from the operating system."""

import os
import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

RERANK = [sys.executable, "-m", "rerank"]
DATA = Path(os.environ.get("RERANK_SHARED", Path(__file__).parents[2] / "shared")) / "data"


class Cost(NamedTuple):
    cpu_seconds: float
    peak_mb: float


def measure(command: Sequence[str | Path], runs: int = 5) -> Cost:
    """The median CPU time and the highest peak of memory."""
    costs = []
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # An installed package is compiled.
    for _ in range(runs):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        unit = 2**20 if sys.platform == "darwin" else 2**10
        costs.append(Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit))
    times, peaks = zip(*costs, strict=True)
    return Cost(statistics.median(times), max(peaks))
