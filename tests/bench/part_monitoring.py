"""A saturated live line with all outputs for monitoring on: its cost beside cat, and its memory."""

from __future__ import annotations

import socket
import subprocess
from pathlib import Path

from measure import BUILD, PROGRAM, ROOT, cost, row
from part_live_cost import compare, polled

MAP = str(ROOT / "samples" / "maps" / "meter.csv")


def write_saturated(path: Path, minutes: int) -> None:
    """At 115200 baud. Every 4 minutes the master stops for 20 s, which is an alert."""
    reads = polled(115200, 0.0, "16 ms batches")
    length = reads[-1].time - reads[0].time + 0.016
    with path.open("w") as file:
        file.write("# bytes 115200 8N1\n")
        for turn in range(int(60 * minutes / length)):
            shift = 1.79e9 + turn * length + 20 * (turn // 60)
            file.writelines(f"{read.time + shift:.6f} {read.data.hex(' ')}\n" for read in reads)


def run(folder: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    options = ["--alerts", "--on-alert", "true", "--keep", "5m", "--fail-on", "error"]
    options += ["--metrics", str(folder / "bus.prom"), "--report", str(folder / "bus.html")]
    options += ["--mqtt", f"mqtt://127.0.0.1:{port}", "-b", "115200", "--line", "8N1"]
    with subprocess.Popen(["/usr/sbin/mosquitto", "-p", port], stderr=subprocess.DEVNULL) as broker:
        try:
            for delivery in ("1 ms batches", "16 ms batches"):
                reads = polled(115200, 0.0, delivery)
                floor = compare(folder, reads, [], str(BUILD / "tests" / "bare_listen"))
                row(f"Only stamped and stored, {delivery}", f"{floor} of cat")
                ratio = compare(folder, reads, options)
                row(f"All on, saturated, {delivery}", f"{ratio} of cat", "2", ratio.median <= 2)
            for minutes in (10, 70):
                write_saturated(folder / "saturated", minutes)
                files = ["-r", str(folder / "saturated"), "-w", str(folder / "all.pcapng")]
                options = [word for word in options if word not in ("--fail-on", "error")]
                used = cost([PROGRAM, *files, *options, "-d", f"1-8={MAP}"], 1).megabytes
                row(f"All on, a file of {minutes} such minutes", f"{used:.1f} MB", "20", used < 20)
        finally:
            broker.terminate()
