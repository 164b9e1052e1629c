"""A small plant on one JBUS line, into which each kind of fault can be planted."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass

from . import frames
from .line import Line
from .traffic import flip_one_bit

TIME_OUT = 0.5
PAUSE = 0.02


@dataclass
class Station:
    address: int
    device: str
    latency: float
    # The request and the reply of one cycle, as messages.
    exchange: Callable[[int, int], list[bytes]]


def meter(address: int, cycle: int) -> list[bytes]:
    return frames.read_words(address, 100, [2300 + cycle % 7, 50 + cycle])


PLAIN_STATIONS = [Station(address, "", 0.012, meter) for address in (1, 2, 7)]


class Plant:
    """Each fault is a method named after its finding. It replaces one exchange on the line."""

    def __init__(self, line: Line, stations: list[Station], seed: int = 1) -> None:
        self.line = line
        self.stations = stations
        self.dice = random.Random(seed)

    def run(self, cycles: int, faults: dict[int, str], every: int = 2, rest: float = 0.2) -> Line:
        """`faults` gives a fault for each station that has one; it strikes `every` few cycles."""
        for cycle in range(cycles):
            for station in self.stations:
                fault = faults.get(station.address) if cycle % every == every - 1 else None
                act = getattr(self, (fault or "healthy").replace("-", "_"))
                act(station, *station.exchange(station.address, cycle))
            self.line.wait(rest)
        return self.line

    def ask(self, request: bytes, then: float) -> None:
        self.line.send(frames.rtu(request), "request", then)

    def healthy(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, station.latency * self.dice.uniform(0.9, 1.1))
        self.line.send(frames.rtu(reply), "response", PAUSE)

    def no_response(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, TIME_OUT)

    def retry(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, TIME_OUT)
        self.healthy(station, request, reply)

    def late_response(self, station: Station, request: bytes, reply: bytes) -> None:
        """The master has gone on to the first station, which answers after the slow one."""
        other_request, other_reply = self.stations[0].exchange(self.stations[0].address, 0)
        self.ask(request, TIME_OUT)
        self.ask(other_request, 0.02 - (len(other_request) + 2) * self.line.character)
        self.line.send(frames.rtu(reply), "response", 0.005)
        self.line.send(frames.rtu(other_reply), "response", PAUSE)

    def exception(self, station: Station, request: bytes, reply: bytes) -> None:
        self.healthy(station, request, bytes([request[0], request[1] | 0x80, 2]))

    def bad_check(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, station.latency)
        self.line.send(flip_one_bit(self.dice, frames.rtu(reply)), "damaged", PAUSE)

    def crc_swapped(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, station.latency)
        self.line.send(reply + frames.words(frames.crc16(reply)), "response", PAUSE)

    def stray_bytes(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, 0)
        self.line.send(b"\x00", "stray", station.latency)
        self.line.send(b"\xff\xfe", "stray", 0).send(frames.rtu(reply), "response", PAUSE)

    def line_errors(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, station.latency)
        self.line.send(frames.rtu(reply), "response", PAUSE, marked=True)

    def no_valid_frames(self, station: Station, request: bytes, reply: bytes) -> None:
        for message in (request, reply):
            garbage = bytes(self.dice.randrange(0x60, 0x100) for _ in message)
            self.line.send(garbage, "noise", PAUSE)

    def echo(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, 0)
        self.healthy(station, request, reply)

    def short_gap(self, station: Station, request: bytes, reply: bytes) -> None:
        self.ask(request, 1.2 * self.line.character)
        self.line.send(frames.rtu(reply), "response", PAUSE)

    def wrong_responder(self, station: Station, request: bytes, reply: bytes) -> None:
        self.healthy(station, request, bytes([reply[0] + 100]) + reply[1:])

    def unsolicited_response(self, station: Station, request: bytes, reply: bytes) -> None:
        self.line.wait(0.2)
        self.line.send(frames.rtu(reply), "response", PAUSE)

    def length_mismatch(self, station: Station, request: bytes, reply: bytes) -> None:
        self.healthy(station, request, reply[:2] + bytes([reply[2] - 2]) + reply[3:-2])

    def duplicate_address(self, station: Station, request: bytes, reply: bytes) -> None:
        self.healthy(station, request, reply)
        self.line.send(frames.rtu(reply[:-1] + bytes([reply[-1] ^ 0x55])), "response", PAUSE)

    def two_masters(self, station: Station, request: bytes, reply: bytes) -> None:
        other_request, other_reply = frames.read_words(self.stations[0].address, 900, [1, 2, 3])
        self.ask(request, self.dice.uniform(0.004, 0.012))
        self.ask(other_request, 0.005)
        self.line.send(frames.rtu(reply), "response", 0.005)
        self.line.send(frames.rtu(other_reply), "response", PAUSE)

    def device_limit(self, station: Station, request: bytes, reply: bytes) -> None:
        """More words than an XGS-K reads at once."""
        self.healthy(station, *frames.read_words(station.address, 0, [0] * 40))
