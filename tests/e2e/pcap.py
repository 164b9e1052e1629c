"""Reads and writes classic pcap, independently of the program."""

import struct

RTAC = 250


def build(link_type, packets):
    """`packets` are (time, bytes)."""
    content = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262144, link_type)
    for time, data in packets:
        content += struct.pack("<IIII", *divmod(round(time * 1e6), 10**6), len(data), len(data))
        content += data
    return content


def rtac(time, event, data):
    return struct.pack(">IIBBH", *divmod(round(time * 1e6), 10**6), event, 0, 0) + data


def packets(content):
    offset = 24
    while offset < len(content):
        seconds, microseconds, length, _ = struct.unpack_from("<IIII", content, offset)
        yield seconds + microseconds / 1e6, content[offset + 16 : offset + 16 + length]
        offset += 16 + length
