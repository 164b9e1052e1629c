"""Seeded random traffic that is hard to frame, and a score for what a sniffer makes of it."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from . import frames
from .line import Line

DAMAGED = "damaged"
STRAY = "stray"


def standard_exchange(dice: random.Random, station: int) -> list[bytes]:
    start = dice.randrange(0x10000 - 200)
    # Plant data is full of zeros and small numbers, which look more like headers than noise does.
    values = [
        dice.choice([0, dice.randrange(20), dice.randrange(0x10000)])
        for _ in range(dice.choice([1, 1, 2, 2, 4, 10, 32, 125]))
    ]
    bits = [dice.randrange(2) for _ in range(dice.choice([1, 8, 20, 24, 100]))]
    write_one = bytes([station, 6]) + frames.words(start, values[0])
    write_coil = bytes([station, 5]) + frames.words(start, 0xFF00 * bits[0])
    request, reply = dice.choice(
        [frames.read_words(station, start, values)] * 5
        + [
            frames.read_words(station, start, values, function=4),
            frames.read_bits(station, start, bits, function=dice.choice([1, 2])),
            frames.write_words(station, start, values[:123]),
            frames.write_bits(station, start, bits),
            [write_one, write_one],
            [write_coil, write_coil],
            [bytes([station, 7]), bytes([station, 7, dice.randrange(256)])],
        ]
    )
    if dice.random() < 0.03:
        reply = bytes([station, request[1] | 0x80, dice.randint(1, 4)])
    return [request, reply]


def vendor_exchange(dice: random.Random, station: int) -> list[bytes]:
    head = bytes([station, dice.randint(0x41, 0x46)])
    return [head + dice.randbytes(dice.randint(0, 12)), head + dice.randbytes(dice.randint(1, 40))]


def flip_one_bit(dice: random.Random, frame: bytes) -> bytes:
    flipped = int.from_bytes(frame, "big") ^ 1 << dice.randrange(8 * len(frame))
    return flipped.to_bytes(len(frame), "big")


@dataclass
class Mix:
    """The share of exchanges with each difficulty."""

    damaged: float = 0.05
    vendor: float = 0.10
    stray: float = 0.20
    unanswered: float = 0.0


def gap(line: Line, dice: random.Random) -> float:
    return 3.5 * line.character + dice.choice([0, 0.002, 0.02]) * dice.random()


def jbus_traffic(
    line: Line,
    seed: int,
    exchanges: int,
    mix: Mix,
    envelope: Callable[[bytes], bytes] = frames.rtu,
) -> Line:
    """A master polling stations 1 to 255, with gaps from 3.5 characters up."""
    dice = random.Random(seed)
    for _ in range(exchanges):
        make = vendor_exchange if dice.random() < mix.vendor else standard_exchange
        request, reply = map(envelope, make(dice, dice.randint(1, 255)))
        if dice.random() < mix.unanswered:
            line.send(request, "request", then=0.2)
            continue
        line.send(request, "request", then=gap(line, dice))
        if dice.random() < mix.damaged:
            line.send(flip_one_bit(dice, reply), DAMAGED, then=0)
        else:
            line.send(reply, "response", then=0)
        if dice.random() < mix.stray:
            line.send(b"\0", STRAY, then=0)
        line.wait(gap(line, dice))
    return line


def two_wire_traffic(
    line: Line, seed: int, exchanges: int, master_wire: int = 0, damaged: float = 0.0
) -> Line:
    """A master polling three stations, which answer on the other wire."""
    dice = random.Random(seed)
    for _ in range(exchanges):
        request, reply = map(frames.rtu, standard_exchange(dice, dice.randint(1, 3)))
        if dice.random() < damaged:
            line.send(flip_one_bit(dice, request), DAMAGED, 0.1, master_wire)
            continue
        line.send(request, "request", gap(line, dice), master_wire)
        if dice.random() < damaged:
            line.send(flip_one_bit(dice, reply), DAMAGED, gap(line, dice), 1 - master_wire)
        else:
            line.send(reply, "response", gap(line, dice), 1 - master_wire)
    return line


def unitelway_traffic(line: Line, seed: int, cycles: int, damaged: float = 0.0) -> Line:
    """A master polling five stations, one absent, with one character of turnaround."""
    dice = random.Random(seed)
    turnaround = line.character
    owed: dict[int, bytes] = {}

    def send_data(station: int, message: bytes, role: str) -> None:
        frame = frames.unitelway(station, message)
        if dice.random() < damaged:
            line.send(flip_one_bit(dice, frame), DAMAGED, turnaround)
            line.send(frames.NAK, "nak", turnaround)
            if role == "response":
                line.send(frames.poll(station), "poll", turnaround)
        line.send(frame, role, turnaround).send(frames.ACK, "ack", turnaround)

    for station in [1, 2, 5, 16, 21] * cycles:
        line.send(frames.poll(station), "poll", turnaround)
        if station == 5:
            line.wait(0.03)
        elif station in owed:
            send_data(station, owed.pop(station), "response")
        else:
            line.send(frames.EOT, "eot", turnaround)
            if dice.random() < 0.4:
                count = dice.randint(1, 12)
                asked = frames.words(dice.randrange(4096), count, little_endian=True)
                send_data(station, bytes([0x36, 7, 0x68, 7]) + asked, "request")
                data = dice.choices([0x10, 0x02, 0x04, 0x05, 0x06, 0x15, 0x00, 0x77], k=2 * count)
                owed[station] = bytes([0x66, 7, *data])
    return line


@dataclass
class Score:
    intact: int = 0
    intact_right: int = 0
    damaged: int = 0
    damaged_whole: int = 0
    invented: int = 0
    worst_time_error: float = 0.0

    @property
    def intact_share(self) -> float:
        return self.intact_right / self.intact

    @property
    def damaged_share(self) -> float:
        return self.damaged_whole / self.damaged


def score(line: Line, records: list[dict[str, Any]]) -> Score:
    """Compares by place in the byte stream, which the records must reproduce exactly."""
    found: dict[tuple[int, int], dict[str, Any]] = {}
    data = bytearray()
    for record in records:
        piece = bytes.fromhex(record.get("hex", ""))
        if record["type"] == "frame":
            found[len(data), len(piece)] = record
        data += piece
    if data != line.data:
        raise ValueError("the records do not hold exactly the bytes that were sent")

    result = Score()
    offset = 0
    for sent in line.sent:
        record = found.pop((offset, len(sent.data)), {"check": "missing"})
        offset += len(sent.data)
        if sent.role == DAMAGED:
            result.damaged += 1
            result.damaged_whole += record["check"] == "bad"
        elif sent.role != STRAY:
            result.intact += 1
            result.intact_right += record["check"] in ("ok", "none") and record["role"] == sent.role
        if record.get("time") is not None:
            result.worst_time_error = max(result.worst_time_error, abs(record["time"] - sent.start))
    result.invented = sum(record["check"] == "ok" for record in found.values())
    return result
