"""Short scripted conversations, one for each protocol. They are the samples' traffic."""

from __future__ import annotations

from collections.abc import Callable

from . import frames
from .frames import ACK, EOT, NAK, poll, rtu, unitelway
from .line import Line

# A request and its reply for each function.
JBUS_MESSAGES = [
    *frames.read_bits(1, 19, [1, 0, 1, 1, 0, 0, 1, 1, 1, 0]),
    *frames.read_bits(1, 196, [0, 1, 1], function=2),
    *frames.read_words(1, 1000, [21094, 3338]),
    *frames.read_words(1, 8, [10], function=4),
    *[bytes.fromhex("01 05 00ac ff00")] * 2,
    *[bytes.fromhex("01 06 0d0a 0d0a")] * 2,
    *map(bytes.fromhex, ["01 07", "01 07 6d"]),
    *map(bytes.fromhex, ["01 08 000c 0000", "01 08 000c 0003"]),
    *map(bytes.fromhex, ["01 0b", "01 0b 0000 0108"]),
    *map(bytes.fromhex, ["01 0c", "01 0c 08 0000 0108 0121 80 40"]),
    *frames.write_bits(1, 19, [1, 0, 1, 1, 0, 0, 1, 1, 1, 0]),
    *frames.write_words(1, 1, [10, 258]),
    *[bytes.fromhex("01 11"), bytes.fromhex("01 11 08 2a ff") + b"PUMP 3"],
    *map(bytes.fromhex, ["01 14 07 06 0004 0001 0002", "01 14 06 05 06 0dfe 0020"]),
    *[bytes.fromhex("01 15 0b 06 0004 0007 0002 06af 04be")] * 2,
    *[bytes.fromhex("01 16 0004 00f2 0025")] * 2,
    *map(bytes.fromhex, ["01 17 0003 0002 000e 0001 02 00ff", "01 17 04 00fe 0acd"]),
    *map(bytes.fromhex, ["01 18 04de", "01 18 0006 0002 01b8 1284"]),
    bytes.fromhex("01 2b 0e 01 00"),
    bytes.fromhex("01 2b 0e 01 01 00 00 02 00 04") + b"ACME" + b"\x01\x02P3",
    *map(bytes.fromhex, ["02 03 0500 0001", "02 83 02"]),
    *map(bytes.fromhex, ["00 06 0010 0001"]),
]


def jbus() -> Line:
    line = Line(19200, "8E1").send_all(map(rtu, JBUS_MESSAGES), then=0.008)
    line.send_all([rtu("03 41 01 02"), rtu("03 41 0a 0b 0c")])
    line.send(rtu("03 03 0000 0001"), then=0).send(b"\0", marked=True)
    return line.send(rtu("03 03 02 1234")[:-1] + b"\x55").send(b"\x5a\xa5\x33\xcc")


def open_protocol() -> Line:
    return Line().send_all(map(frames.open_frame, JBUS_MESSAGES[4:8] + JBUS_MESSAGES[10:18]))


def modbus_ascii() -> Line:
    return Line(9600, "7E1").send_all(map(frames.ascii_frame, JBUS_MESSAGES[:12]))


def exchange(line: Line, station: int, request: str, answer: str) -> None:
    """The master asks; the station answers when it is next polled."""
    units = [unitelway(station, request), ACK, poll(1), EOT, poll(2), EOT]
    line.send_all([*units, poll(station), unitelway(station, answer), ACK], then=line.character)


def uni_telway() -> Line:
    line = Line(9600, "8O1")
    line.send_all([poll(1), EOT, poll(2), EOT, poll(3), EOT] * 3, then=line.character)
    exchange(line, 3, "0f 00", "3f 24 01 15 09" + b"XGSK-V1.5".hex())
    exchange(line, 3, "31 00 00", "61 06 07")
    exchange(line, 3, "37 00 01 00 1000 0200 1010 3412", "fe")
    exchange(line, 3, "36 00 01 06 1000 0200", "66 06 1010 3412")
    exchange(line, 3, "04 00 6400", "fd")
    exchange(line, 3, "a2 00", "d2 0100 0000 0200 0000")
    asking = unitelway(2, "04 07 0a00")
    units = [poll(2), asking, NAK, poll(2), asking, ACK, poll(3), EOT]
    return line.send_all([*units, unitelway(2, "34 e803"), ACK], then=line.character)


def reflexe() -> Line:
    """Uni-Telway framing is a guess for REFLEXE, and the two raw frames are made up."""
    line = Line(57600, "8O1")
    table = "f3 00 5000 0c00 0200 0100 df00 0200 0200"
    exchange(line, 2, table, "f3 fe")
    exchange(line, 2, "36 00 68 00 0b00 0200", "66 00 0700 0a00")
    line.wait(0.01)
    return line.send(bytes.fromhex("a1 b2 c3 d4 e5")).send(bytes.fromhex(f"7e 02 {table} 99"))


SCENES: dict[str, Callable[[], Line]] = {
    "jbus": jbus,
    "open": open_protocol,
    "ascii": modbus_ascii,
    "unitelway": uni_telway,
    "reflexe": reflexe,
}
