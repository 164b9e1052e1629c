"""Puts frames on a line, and hands the bytes over as each kind of adapter would."""

from __future__ import annotations

import itertools
import math
import os
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field


@dataclass
class Read:
    """Bytes that the computer gets at once, and when."""

    time: float
    data: bytes
    wire: int = 0
    marked: bool = False


@dataclass
class Sent:
    """What was really sent, for a test to compare with."""

    start: float
    data: bytes
    role: str


@dataclass
class Line:
    baud: int = 9600
    format: str = "8N1"
    now: float = 1.0
    sent: list[Sent] = field(default_factory=list)
    bytes_heard: list[Read] = field(default_factory=list)

    @property
    def character(self) -> float:
        bits = 1 + int(self.format[0]) + (self.format[1] != "N") + int(self.format[2])
        return bits / self.baud

    def wait(self, seconds: float) -> None:
        self.now += seconds

    def send(
        self, data: bytes, role: str = "", then: float = 0.02, wire: int = 0, marked: bool = False
    ) -> Line:
        """Sends the bytes back to back, then stays silent for `then` seconds."""
        self.sent.append(Sent(self.now, data, role))
        for byte in data:
            self.now += self.character
            self.bytes_heard.append(Read(self.now, bytes([byte]), wire, marked))
        self.now += then
        return self

    def send_all(self, frames: Iterable[bytes], then: float = 0.02) -> Line:
        for frame in frames:
            self.send(frame, then=then)
        return self

    @property
    def data(self) -> bytes:
        return b"".join(sent.data for sent in self.sent)

    def timed_bytes(self, delivery: str = "wire timing") -> bytes:
        """A file that `jbussniff -r` reads."""
        if delivery == "no timing":
            return self.data
        reads = self.reads(delivery)
        two_wires = any(read.wire for read in reads)
        rows = [f"# bytes {self.baud} {self.format}"]
        for read in reads:
            place = [f"@{read.wire}"] if two_wires else []
            data = [f"{byte:02x}{'!' if read.marked else ''}" for byte in read.data]
            rows.append(" ".join([f"{read.time:.6f}", *place, *data]))
        return "\n".join([*rows, ""]).encode()

    def reads(self, delivery: str = "wire timing") -> list[Read]:
        """Each wire has an adapter of its own."""
        reads: list[Read] = []
        for wire in sorted({read.wire for read in self.bytes_heard}):
            heard = [read for read in self.bytes_heard if read.wire == wire]
            reads += ADAPTERS[delivery](heard, self.character)
        return sorted(reads, key=lambda read: read.time)


def joined(when: float, parts: list[Read]) -> Read:
    data = b"".join(part.data for part in parts)
    return Read(when, data, parts[0].wire, any(part.marked for part in parts))


def on_a_timer(heard: list[Read], period: float) -> list[Read]:
    ticks = itertools.groupby(heard, key=lambda read: math.floor(read.time / period) + 1)
    return [joined(tick * period, list(parts)) for tick, parts in ticks]


def in_blocks(heard: list[Read], size: int, idle: float) -> list[Read]:
    reads: list[Read] = []
    held: list[Read] = []
    for byte in heard:
        if held and byte.time - held[-1].time > idle:
            reads.append(joined(held[-1].time + idle, held))
            held = []
        held.append(byte)
        if len(held) == size:
            reads.append(joined(byte.time, held))
            held = []
    return reads + ([joined(held[-1].time + idle, held)] if held else [])


ADAPTERS: dict[str, Callable[[list[Read], float], list[Read]]] = {
    "wire timing": lambda heard, character: heard,
    "1 ms batches": lambda heard, character: on_a_timer(heard, 0.001),
    "16 ms batches": lambda heard, character: on_a_timer(heard, 0.016),
    "8-byte FIFO": lambda heard, character: in_blocks(heard, 8, 4 * character),
    "32-byte blocks": lambda heard, character: in_blocks(heard, 32, max(0.005, 2 * character)),
}
DELIVERIES = [*ADAPTERS, "no timing"]


def play(reads: list[Read], *descriptors: int) -> None:
    """Writes the reads in real time, each wire to its descriptor."""
    offset = time.monotonic() - reads[0].time
    for read in reads:
        time.sleep(max(0.0, read.time + offset - time.monotonic()))
        os.write(descriptors[read.wire], read.data)
