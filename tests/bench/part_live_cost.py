"""The processor time of a live capture, as a ratio to a peer that hears the same at the same time.

The peer is the program that JBUSSNIFF_PEER names, such as an earlier release, or else cat.
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import time
import tty
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from measure import PROGRAM, ROOT, Ratio, processor_seconds, row

sys.path.insert(0, str(ROOT / "samples"))

from simulator import frames, line  # noqa: E402

PEER = os.environ.get("JBUSSNIFF_PEER")
SECONDS = 4
PLAYS = 5


def polled(baud: int, pause: float, delivery: str) -> list[line.Read]:
    bus = line.Line(baud)
    while bus.now < 1 + SECONDS:
        turn = len(bus.sent) // 2
        request, response = frames.read_words(1 + turn % 8, 100, [turn] * 6)
        bus.send(frames.rtu(request), then=4 * bus.character)
        bus.send(frames.rtu(response), then=pause + 4 * bus.character)
    return bus.reads(delivery)


def listen(stack: ExitStack, program: str | None, options: list[str]) -> tuple[int, int]:
    """The bus's end of a pseudo-terminal, and the process at the other."""
    bus, port = os.openpty()
    stack.callback(os.close, bus)
    tty.setraw(port)
    command = [program, "-i", os.ttyname(port), *options] if program else ["cat"]
    quiet = subprocess.DEVNULL
    process = stack.enter_context(subprocess.Popen(command, stdin=port, stdout=quiet, stderr=quiet))
    stack.callback(process.terminate)
    os.close(port)
    return bus, process.pid


def compare(folder: Path, reads: list[line.Read], options: list[str], ours: str = PROGRAM) -> Ratio:
    costs = []
    with ExitStack() as stack:
        taps = [
            listen(stack, program, [*options, "-w", str(folder / f"live-{side}.pcapng")])
            for side, program in enumerate([ours, PEER])
        ]
        time.sleep(1)
        # Each is woken first as often as the other.
        both = [
            replace(read, wire=(number + turn) % 2)
            for number, read in enumerate(reads)
            for turn in range(2)
        ]
        for _ in range(PLAYS):
            before = [processor_seconds(process) for _, process in taps]
            line.play(both, *(bus for bus, _ in taps))
            costs.append([processor_seconds(tap[1]) - spent for tap, spent in zip(taps, before)])
    ratios = [own / theirs for own, theirs in costs]
    seconds = statistics.median(own for own, _ in costs)
    return Ratio(statistics.median(ratios), min(ratios), max(ratios), seconds)


def run(folder: Path) -> None:
    rows: tuple[tuple[int, float, str, list[str]], ...] = (
        (115200, 0.0, "1 ms batches", []),
        (115200, 0.0, "16 ms batches", []),
        (9600, 0.02, "1 ms batches", ["-q"]),
        (9600, 0.5, "1 ms batches", ["-q"]),
    )
    for baud, pause, delivery, printing in rows:
        options = ["-b", str(baud), "--line", "8N1", *printing]
        ratio = compare(folder, polled(baud, pause, delivery), options)
        work = f"Live, {baud}, {delivery}, {1000 * pause:.0f} ms idle {' '.join(printing)}"
        result = f"{ratio.seconds / SECONDS:.2%} of a core; {ratio} of {'peer' if PEER else 'cat'}"
        row(work, result, "1.00" if PEER else "", ratio.median <= 1)
