"""Builds frames. It shares no code with the decoder, so that each checks the other."""

from __future__ import annotations

DLE = b"\x10"
EOT = b"\x04"
ACK = b"\x06"
NAK = b"\x15"
STANDARD_HEADER = bytes.fromhex("20 00 fe 00 00 00")


def as_bytes(message: bytes | str) -> bytes:
    return bytes.fromhex(message) if isinstance(message, str) else message


def words(*values: int, little_endian: bool = False) -> bytes:
    return b"".join((v & 0xFFFF).to_bytes(2, "little" if little_endian else "big") for v in values)


def crc16(data: bytes) -> int:
    register = 0xFFFF
    for bit in (byte >> place & 1 for byte in data for place in range(8)):
        register = register >> 1 ^ (0xA001 if (register ^ bit) & 1 else 0)
    return register


def rtu(message: bytes | str) -> bytes:
    """A JBUS frame around address, function and data."""
    return as_bytes(message) + words(crc16(as_bytes(message)), little_endian=True)


def open_frame(message: bytes | str) -> bytes:
    return as_bytes(message) + b"\r\n"


def ascii_frame(message: bytes | str, start: str = ":") -> bytes:
    body = as_bytes(message)
    return f"{start}{body.hex().upper()}{-sum(body) & 0xFF:02X}\r\n".encode()


def read_words(station: int, start: int, values: list[int], function: int = 3) -> list[bytes]:
    """The request and the reply, as messages without an envelope."""
    head = bytes([station, function])
    return [head + words(start, len(values)), head + bytes([2 * len(values)]) + words(*values)]


def read_bits(station: int, start: int, bits: list[int], function: int = 1) -> list[bytes]:
    head = bytes([station, function])
    packed = pack_bits(bits)
    return [head + words(start, len(bits)), head + bytes([len(packed)]) + packed]


def write_words(station: int, start: int, values: list[int]) -> list[bytes]:
    reply = bytes([station, 16]) + words(start, len(values))
    return [reply + bytes([2 * len(values)]) + words(*values), reply]


def write_bits(station: int, start: int, bits: list[int]) -> list[bytes]:
    reply = bytes([station, 15]) + words(start, len(bits))
    return [reply + bytes([len(pack_bits(bits))]) + pack_bits(bits), reply]


def pack_bits(bits: list[int]) -> bytes:
    number = sum(bit << place for place, bit in enumerate(bits))
    return number.to_bytes((len(bits) + 7) // 8, "little")


def poll(station: int) -> bytes:
    return DLE + bytes([0x05, station])


def unitelway(station: int, message: bytes | str, header: bytes = STANDARD_HEADER) -> bytes:
    """A Uni-Telway data frame around a UNI-TE message."""
    data = header + as_bytes(message)
    counted = bytes([len(data)]) + data
    frame = DLE + bytes([0x02, station]) + counted.replace(DLE, DLE + DLE)
    return frame + bytes([sum(frame) % 256])
