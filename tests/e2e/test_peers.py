"""Live runs against traffic that is not our simulator's."""

import os
import re
import select
import shutil
import subprocess
import threading
import tty
import unittest

import harness
import wireshark
from harness import BUILD, decode
from tap import Tap, Wire
from test_corpus import recording


class Bus:
    """Joins a master's pty to a slave's, and lets the tap hear both."""

    def __init__(self, tap):
        self.master, self.slave = Wire(), Wire()
        tty.setraw(self.master.port)
        tty.setraw(self.slave.port)
        self.tap = tap
        self.is_open = True
        self.thread = threading.Thread(target=self.carry)
        self.thread.start()

    def carry(self):
        other = {self.master.bus: self.slave, self.slave.bus: self.master}
        while self.is_open:
            for end in select.select(list(other), [], [], 0.05)[0]:
                data = os.read(end, 4096)
                self.tap.write(data)
                other[end].write(data)

    def close(self):
        self.is_open = False
        self.thread.join()
        self.master.unplug()
        self.slave.unplug()


@unittest.skipUnless(shutil.which("mbpoll"), "mbpoll is absent")
class Mbpoll(harness.TestCase):
    def poll(self, bus, *arguments):
        """What mbpoll printed, as (address, value)."""
        options = "-m rtu -a 9 -b 19200 -P none -0 -1 -o 10".split()
        command = ["mbpoll", *options, *arguments[0].split(), bus.master.name, *arguments[1:]]
        printed = subprocess.run(command, capture_output=True, text=True).stdout
        return [(int(a), int(v)) for a, v in re.findall(r"^\[(\d+)\]:\s+(\d+)", printed, re.M)]

    def test_the_decoded_values_equal_what_mbpoll_printed(self):
        with Tap() as tap:
            bus = Bus(tap)
            self.addCleanup(bus.close)
            slave = subprocess.Popen(
                [BUILD / "tests" / "modbus_slave", bus.slave.name], stdout=subprocess.PIPE
            )
            with slave:
                try:
                    slave.stdout.readline()
                    reads = [
                        "-t 4 -r 100 -c 125",
                        "-t 3 -r 7 -c 9",
                        "-t 0 -r 3 -c 21",
                        "-t 1 -r 800 -c 24",
                    ]
                    printed = [self.poll(bus, read) for read in reads]
                    self.poll(bus, "-t 4 -r 50", "17", "65535", "4371")
                    printed.append(self.poll(bus, "-t 4 -r 50 -c 3"))
                    self.poll(bus, "-t 4 -r 5000")
                finally:
                    slave.kill()
            tap.wait_for_frames(14)
        values = [[(v["address"], v["value"]) for v in r["values"]] for r in tap.frames]
        self.assertEqual([len(shown) for shown in printed], [125, 9, 21, 24, 3])
        self.assertEqual([values[i] for i in (1, 3, 5, 7, 11)], printed)
        self.assertEqual(values[8], [(50, 17), (51, 65535), (52, 4371)])
        self.assertEqual((tap.frames[13]["exception"], tap.transmitted), (2, b""))


@harness.needs_corpus
@wireshark.needs_plugin
class Recording(harness.TestCase):
    def test_turnaround_noise_played_live_in_16_ms_batches(self):
        line, truth = recording("turnaround-noise")
        capture = self.folder / "trace.pcapng"
        with Tap("-w", capture) as tap:
            tap.play(line.reads("16 ms batches"))
            tap.wait_for_frames(88)
        self.assertEqual([[r["role"], r["hex"]] for r in tap.frames], [t[1:] for t in truth])
        self.assertEqual(decode(capture), tap.records)
        roles = wireshark.column(capture, "jbus.role", "-Y", 'jbus.check == "ok"')
        self.assertEqual(roles, [role for _, role, _ in truth])


if __name__ == "__main__":
    harness.main()
