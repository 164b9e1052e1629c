"""Writes one conversation as each program would log it, for the tests of the log reader."""

import datetime

from harness import frames, line

TALK = [
    frames.rtu(message)
    for message in frames.read_words(17, 0x6B, [0x022B, 0, 100])
    + frames.write_words(17, 1, [10, 0x0102])
    + frames.read_words(2, 0x100, [0x3132, 0x2033, 0x3420, *range(0x4142, 0x414F)])
]
EXPECTED = [(frame.hex(), ("request", "response")[n % 2], "ok") for n, frame in enumerate(TALK)]
START = datetime.datetime(2025, 3, 14, 9, 26, 53)


def found(records):
    """What a test compares: every frame and every run of noise."""
    return [(r["hex"], r.get("role"), r.get("check")) for r in records if "hex" in r]


def wire(baud=9600, character="8N1", talk=TALK):
    return line.Line(baud, character).send_all(talk, then=0.025)


def reads(talk=TALK):
    """The time of each frame's last byte, whether it is a request, and its bytes."""
    bus = wire(talk=talk)
    for n, sent in enumerate(bus.sent):
        end = sent.start + len(sent.data) * bus.character
        yield START + datetime.timedelta(seconds=end), n % 2 == 0, sent.data


def joined(data, form="{:02X}", between=" "):
    return between.join(map(form.format, data))


def shown(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def rows(data, size=16):
    return [(at, data[at : at + size]) for at in range(0, len(data), size)]


def each_read(write):
    def form(talk=TALK):
        return "".join(write(n, *read) + "\n" for n, read in enumerate(reads(talk)))

    return form


def socat_header(when, out, data, fraction):
    return (
        f"{'>' if out else '<'} {when:%Y/%m/%d %H:%M:%S}.{fraction}"
        f"  length={len(data)} from=0 to={len(data) - 1}\n"
    )


@each_read
def socat(n, when, out, data):
    return socat_header(when, out, data, f"{when.microsecond:09}") + " " + data.hex(" ")


@each_read
def socat_nanoseconds(n, when, out, data):
    return socat_header(when, out, data, f"{when.microsecond:06}123") + " " + data.hex(" ")


@each_read
def socat_with_text(n, when, out, data):
    body = "".join(f" {row.hex(' '):47}  {shown(row)}\n" for _, row in rows(data))
    return socat_header(when, out, data, f"{when.microsecond:06}") + body + "--"


@each_read
def libmodbus(n, when, out, data):
    if out:
        return joined(data, "[{:02X}]", "") + "\nWaiting for a confirmation..."
    return joined(data, "<{:02X}>", "") + "\n[10]: \t55\n[11]: \t0"


@each_read
def pymodbus(n, when, out, data):
    head = f"{when:%Y-%m-%d %H:%M:%S},{when.microsecond // 1000:03} DEBUG pymodbus.logging "
    numbers = joined(data, "{:#x}")
    if out:
        return f"{head}SEND: {numbers}"
    return f"{head}recv: {numbers} old_data:  addr=None\n{head}Processing: {numbers}"


@each_read
def modbus_poll(n, when, out, data):
    return f"{'Tx' if out else 'Rx'}:{n + 10:06}-{joined(data)}"


@each_read
def modbus_poll_old(n, when, out, data):
    return f"{n:03}-{'Tx' if out else 'Rx'}:{joined(data)}"


@each_read
def modbus_poll_timed(n, when, out, data):
    stamp = f"{when:%H:%M:%S}.{when.microsecond // 1000:03}"
    return f"{'Tx' if out else 'Rx'}:{n:03}-{stamp}-{joined(data)}"


@each_read
def esphome(n, when, out, data):
    head = f"[{when:%H:%M:%S}][D]"
    return (
        f"{head}[uart_debug:114]: {'>>>' if out else '<<<'} {joined(data, between=':')}\n"
        f"{head}[sensor:094]: 'Mains': Sending state 23.00000 V with 1 decimals of accuracy"
    )


@each_read
def modbus_tk(n, when, out, data):
    return ("-->" if out else "<--") + joined(data, "{}", "-")


@each_read
def nmodbus(n, when, out, data):
    return ("TX: " if out else "RX: ") + joined(data, "{}", ", ")


def plain(form, between, before="", after=""):
    return each_read(lambda n, when, out, data: before + joined(data, form, between) + after)


def hexdump_c(talk=TALK):
    data = b"".join(talk)
    body = "".join(
        f"{at:08x}  {row[:8].hex(' '):23}  {row[8:].hex(' '):23}  |{shown(row)}|\n"
        for at, row in rows(data)
    )
    return f"{body}{len(data):08x}\n"


def xxd(talk=TALK):
    return "".join(
        f"{at:08x}: {row.hex(' ', -2):39}  {shown(row)}\n" for at, row in rows(b"".join(talk))
    )


def xxd_plain(talk=TALK):
    return "".join(row.hex() + "\n" for _, row in rows(b"".join(talk), 30))


def start_bits(bus):
    return [(heard.time - bus.character, heard) for heard in bus.bytes_heard]


def logic_1(talk=TALK, bus=None, value="0x{0:02X}", shift=0.0):
    return "Time [s],Value,Parity Error,Framing Error\n" + "".join(
        f"{start + shift:.15f},{value.format(heard.data[0])},,{'Error' if heard.marked else ''}\n"
        for start, heard in start_bits(bus or wire(talk=talk))
    )


def logic_2(talk=TALK, bus=None):
    bus = bus or wire(talk=talk)
    duration = bus.character - 0.5 / bus.baud
    return 'name,type,start_time,duration,"data","error"\n' + "".join(
        f'"Serial {heard.wire}","data",{start:.9f},{duration:.6g},0x{heard.data[0]:02X},'
        f"{'parity' if heard.marked else ''}\n"
        for start, heard in start_bits(bus)
    )


def timed_bytes(talk=TALK):
    return wire(talk=talk).timed_bytes("8-byte FIFO").decode()


TIMED = {
    "socat": socat,
    "socat, nanoseconds": socat_nanoseconds,
    "socat -v": socat_with_text,
    "pymodbus": pymodbus,
    "Modbus Poll, timed": modbus_poll_timed,
    "Logic 1": logic_1,
    "Logic 1, both radixes": lambda talk=TALK: logic_1(talk, value="'{0}' (0x{0:02X})"),
    "Logic 1, decimal": lambda talk=TALK: logic_1(talk, value="{0}"),
    "Logic 2": logic_2,
    "timed bytes": timed_bytes,
    "timed bytes, no header": lambda talk=TALK: timed_bytes(talk).split("\n", 1)[1],
}
UNTIMED = {
    "libmodbus": libmodbus,
    "Modbus Poll": modbus_poll,
    "Modbus Poll, old": modbus_poll_old,
    "ESPHome": esphome,
    "modbus-tk": modbus_tk,
    "NModbus": nmodbus,
    "spaces": plain("{:02X}", " "),
    "commas": plain("{:02X}", ","),
    "dashes": plain("{:02X}", "-"),
    "colons": plain("{:02X}", ":"),
    "points": plain("{:02X}", ".", ">>> "),
    "nothing between": plain("{:02X}", ""),
    "C array": plain("0x{:02X}", ", ", "{", "},"),
    "escapes": plain("\\x{:02x}", "", "b'", "'"),
    "h suffix": plain("{:02X}h", " "),
    "Python list": plain("{}", ", ", "[", "]"),
    "hexdump -C": hexdump_c,
    "xxd": xxd,
    "xxd -p": xxd_plain,
}
FORMS = {**TIMED, **UNTIMED}
