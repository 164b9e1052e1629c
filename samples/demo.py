"""Plays a simulated plant onto a pty and captures it. Usage: demo.py PROGRAM FOLDER"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import time
import tty
from pathlib import Path

from simulator import line, plant

CYCLES = 9


def wait_until_listening(sniffer: subprocess.Popen[bytes], capture: Path) -> None:
    while not capture.exists():
        if sniffer.poll() is not None:
            sys.exit(sniffer.returncode)
        time.sleep(0.02)


def demo(program: str, folder: Path) -> int:
    capture, report = folder / "trace.pcapng", folder / "report.html"
    capture.unlink(missing_ok=True)
    bus, port = os.openpty()
    tty.setraw(port)
    options = ["-i", os.ttyname(port), "-w", str(capture), *plant.demo_bindings()]
    options += ["--stats", "--report", str(report)]
    print("A simulated plant: four devices, with two faults planted.")
    print(f"$ jbussniff {' '.join(options)}\n", flush=True)
    sniffer = subprocess.Popen([program, *options])
    try:
        wait_until_listening(sniffer, capture)
        line.play(plant.demo_line(CYCLES).reads("1 ms batches"), bus)
    finally:
        time.sleep(0.1)
        sniffer.send_signal(signal.SIGINT)
        sniffer.wait()
    print(f"\nRead it again:         {program} -r {capture} -v")
    print(f"Open it in Wireshark:  ./dev install-plugin && wireshark -C JBUS {capture}")
    print(f"Open the report:       xdg-open {report}")
    return sniffer.returncode


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(demo(sys.argv[1], Path(sys.argv[2])))
