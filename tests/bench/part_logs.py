"""How fast text logs are read, against mawk splitting the same file into words."""

from __future__ import annotations

import datetime
import random
import sys
from pathlib import Path
from typing import Callable, Iterator

import measure

sys.path.insert(0, str(measure.ROOT / "samples"))

from simulator import frames  # noqa: E402

TARGET = 20  # MB/s
SIZE = 20_000_000
MOST_TIMES_SLOWER = 20  # a log of garbage, than a good one
Form = Callable[[str, bool, bytes], str]


def plain(stamp: str, is_sent: bool, data: bytes) -> str:
    return f"{stamp} {'Tx' if is_sent else 'Rx'}: {data.hex(' ').upper()}\n"


def layered(stamp: str, is_sent: bool, data: bytes) -> str:
    head = f"2025-03-14 {stamp} DEBUG (MainThread) [pymodbus.logging]"
    numbers = " ".join(map(hex, data))
    if is_sent:
        return f"{head} Adding transaction {data[3]}\n{head} send: {numbers}\n"
    return f"{head} recv: {numbers} old_data:  addr=None\n{head} Processing: {numbers}\n"


def byte_a_line(stamp: str, is_sent: bool, data: bytes) -> str:
    head = f"[{stamp[:8]}][V][modbus:042]: Modbus"
    if is_sent:
        return f"{head} write: {data.hex('.').upper()} ({len(data)})\n"
    return "".join(f"{head} received Byte  {byte} (0X{byte:x})\n" for byte in data)


def strings(stamp: str, is_sent: bool, data: bytes) -> str:
    return f"{stamp} {'sent' if is_sent else 'received'} {data!r}\n"


def dumps(stamp: str, is_sent: bool, data: bytes) -> str:
    rows = [data[at : at + 16] for at in range(0, len(data), 16)]
    text = ["".join(chr(byte) if 32 <= byte < 127 else "." for byte in row) for row in rows]
    return f"[{stamp}] {'Written' if is_sent else 'Read'} data (COM4)\n" + "".join(
        f"    {row.hex(' '):50}{shown}\n" for row, shown in zip(rows, text)
    )


FORMS: dict[str, Form] = {
    "a frame a line": plain,
    "each reply twice, amid other lines": layered,
    "a byte a line": byte_a_line,
    "quoted strings": strings,
    "dumps under headings": dumps,
}


def traffic() -> Iterator[tuple[str, bool, bytes]]:
    chance = random.Random(1)
    polls = []
    for _ in range(200):
        words = [chance.randrange(65536) for _ in range(chance.choice([1, 2, 4, 10, 30]))]
        polls.append([frames.rtu(m) for m in frames.read_words(chance.randint(1, 8), 100, words)])
    now = datetime.datetime(2025, 3, 14)
    while True:
        for index, data in enumerate(chance.choice(polls)):
            now += datetime.timedelta(milliseconds=90)
            yield now.time().isoformat("milliseconds"), index == 0, data


def write(path: Path, form: Form, size: int) -> None:
    with path.open("w") as log:
        for read in traffic():
            size -= log.write(form(*read))
            if size <= 0 and not read[1]:
                return


def garbled(form: Form) -> Form:
    """As at a wrong speed: each frame becomes random bytes."""
    chance = random.Random(1)
    return lambda stamp, is_sent, data: form(stamp, is_sent, chance.randbytes(len(data)))


GARBAGE: dict[str, Form] = {
    "bare rows": lambda stamp, is_sent, data: data.hex(" ") + "\n",
    "stamped rows": lambda stamp, is_sent, data: f"{stamp} {data.hex(' ')}\n",
    "with directions": plain,
    "quoted strings": strings,
    "a byte a line": lambda stamp, is_sent, data: data.hex("\n") + "\n",
}


def run_garbage(folder: Path) -> None:
    paths = folder / "garbage.log", folder / "good.log"
    for name, form in GARBAGE.items():
        write(paths[0], garbled(form), SIZE // 5)
        write(paths[1], form, SIZE // 5)
        bad, good = ([measure.PROGRAM, "-r", str(path), "-q", "--stats"] for path in paths)
        ratio = measure.paired(bad, good)
        result = f"{SIZE / 5e6 / ratio.seconds:.1f} MB/s; {ratio} x a good log's time"
        is_met = ratio.median <= MOST_TIMES_SLOWER
        measure.row(f"Garbage: {name}", result, f"{MOST_TIMES_SLOWER} x", is_met)


def run(folder: Path) -> None:
    path = folder / "program.log"
    for name, form in FORMS.items():
        write(path, form, SIZE)
        ours = [measure.PROGRAM, "-r", str(path), "-q", "--stats"]
        ratio = measure.paired(ours, ["mawk", "{ words += NF } END { print words }", str(path)])
        speed = SIZE / 1e6 / ratio.seconds
        result = f"{speed:.0f} MB/s; {ratio} x mawk's time"
        measure.row(f"Log: {name}", result, f"{TARGET} MB/s", speed >= TARGET)
    memory = measure.cost(ours, 1).megabytes
    write(path, form, SIZE // 10)
    measure.row("Log: memory at 2 and 20 MB", f"{measure.cost(ours, 1).megabytes} and {memory} MB")
    run_garbage(folder)
