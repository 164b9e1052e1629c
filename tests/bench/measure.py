"""Runs a command and says what it cost."""

from __future__ import annotations

import ctypes
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("JBUSSNIFF_BUILD", ROOT / "build"))
PROGRAM = str(BUILD / "jbussniff")
START = 1_790_000_000  # real captures have dates, which cost more to print than seconds


def row(work: str, result: str, target: str = "", is_met: bool = True) -> None:
    verdict = f"{target}: {'met' if is_met else 'MISSED'}" if target else ""
    print(f"{work:<46} {result:<44} {verdict}", flush=True)


@dataclass
class Cost:
    seconds: float  # of processor time, which other load on the machine disturbs least
    megabytes: float


def cost(command: list[str], runs: int = 5) -> Cost:
    """The best of several runs, with the output thrown away."""
    costs = []
    for _ in range(runs):
        with tempfile.NamedTemporaryFile("r") as report:
            # A child of ours would start out with this interpreter's memory as its peak.
            timed = ["/usr/bin/time", "-f", "%M", "-o", report.name, *command]
            child = subprocess.Popen(timed, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = status
            if status != 0:
                raise RuntimeError(f"failed: {' '.join(command)}")
            costs.append(Cost(usage.ru_utime + usage.ru_stime, int(report.read()) / 1000))
    return min(costs, key=lambda each: each.seconds)


@dataclass
class Ratio:
    """Of the first command's processor time to the second's."""

    median: float
    least: float
    most: float
    seconds: float  # the first command's median

    def __str__(self) -> str:
        return f"{self.median:.2f} ({self.least:.2f} to {self.most:.2f})"


def paired(first: list[str], second: list[str], runs: int = 5) -> Ratio:
    """Runs the two in turn, so that a change in the machine's speed touches both."""
    pairs = [(cost(first, 1).seconds, cost(second, 1).seconds) for _ in range(runs)]
    ratios = [one / max(other, 1e-6) for one, other in pairs]
    seconds = statistics.median(one for one, _ in pairs)
    return Ratio(statistics.median(ratios), min(ratios), max(ratios), seconds)


def processor_seconds(process: int) -> float:
    """Of all its threads so far, also those that have ended."""
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(process, ctypes.byref(clock)) != 0:
        raise ProcessLookupError(process)
    return time.clock_gettime(clock.value)


def wake_ups(process: int) -> int:
    threads = Path(f"/proc/{process}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[2]) for thread in threads)
