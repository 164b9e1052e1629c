"""Runs a command and says what it cost."""

from __future__ import annotations

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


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


def processor_seconds(process: int) -> float:
    """Of all its threads so far."""
    threads = Path(f"/proc/{process}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9


def wake_ups(process: int) -> int:
    threads = Path(f"/proc/{process}/task").iterdir()
    return sum(int((thread / "schedstat").read_text().split()[2]) for thread in threads)
