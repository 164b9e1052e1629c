"""The real ftdi_sio driver and libserialport, on the adapter that QEMU emulates."""

import contextlib
import json
import os
import tempfile
import termios
import unittest
from pathlib import Path

import guest
import harness
from harness import only, wire_bytes
from simulator import frames
from tap import exchanges, hexes, tshark, wait_until

PORT = "/dev/ttyUSB0"
LINK = "/dev/serial/by-id/usb-QEMU_USB_SERIAL-if00-port0"
EVERY_BYTE = [
    frames.rtu(message)
    for first in (0, 128)
    for message in frames.read_words(1, 0, [0x0101 * n + 1 for n in range(first, first + 128, 2)])
]


class Ftdi(harness.TestCase):
    @classmethod
    def setUpClass(cls):
        if harness.SANITIZED:
            raise unittest.SkipTest("the sanitizers need more memory than the guest has")
        try:
            guest.prepare()
        except guest.Unavailable as reason:
            if os.environ.get("CI") == "true":
                raise
            raise unittest.SkipTest(str(reason))
        cleanup = contextlib.ExitStack()
        cls.addClassCleanup(cleanup.close)
        cls.guest = guest.Guest(Path(cleanup.enter_context(tempfile.TemporaryDirectory())), cleanup)

    def setUp(self):
        super().setUp()
        self.guest.plug("tap", PORT)
        self.addCleanup(self.guest.unplug_all)
        # As udev would.
        self.guest.run(f"mkdir -p {os.path.dirname(LINK)}; ln -sfn ../../ttyUSB0 {LINK}")
        self.guest.take_transmitted()

    def start(self, arguments):
        self.guest.run(f"rm -f out err; jbussniff {arguments} >out 2>err & sniffer=$!")
        self.addCleanup(self.guest.attempt, "kill -9 $sniffer")
        self.wait_for_message("listening on")

    def wait_for_message(self, text):
        self.guest.wait_for(f"grep -qs '{text}' err", then_show="cat err")

    def stop(self):
        self.guest.run("kill -INT $sniffer; wait $sniffer")
        self.assertEqual(self.guest.take_transmitted(), b"")
        return self.guest.run("cat err")

    def send(self, wire_frames):
        """One at a time, each once it has been printed."""
        for frame in wire_frames:
            count = int(self.guest.attempt("grep -c master out")[1])
            self.guest.bus.sendall(frame)
            self.guest.wait_for(f"test $(grep -c master out) -gt {count}", "cat out")
        return wire_frames

    def port_state(self, process="$sniffer"):
        find = f"ls -l /proc/{process}/fd | awk '/ttyUSB/ {{print $9}}'"
        return json.loads(self.guest.run(f"port_state {process} $({find})"))

    def assertListensSilently(self, **expected):
        state = self.port_state()
        self.assertHas(state, rts=0, dtr=0, exclusive=1, lflag=0, **expected)
        self.assertEqual(state["iflag"], termios.INPCK | termios.PARMRK)
        self.assertFalse(state["cflag"] & termios.CRTSCTS)
        return state

    def test_the_main_job_is_silent_and_survives_a_replug_under_another_number(self):
        self.start(f"-i {PORT} -w trace.pcapng")
        self.assertListensSilently()
        sent = []
        while "found" not in self.guest.run("cat err") and len(sent) < 40:
            sent += self.send(exchanges(1))
        # The emulation ignores speed and parity, and reports no errors.
        self.assertIn(
            "found 9600 baud, 8 data bits. The parity is unknown", self.guest.run("cat err")
        )
        self.assertListensSilently(baud=9600)
        sent += self.send(EVERY_BYTE)

        self.guest.run(f"rm {LINK}")
        self.guest.unplug_all()
        self.wait_for_message("has gone; waiting")
        self.guest.plug("other", PORT)
        self.guest.plug("tap", "/dev/ttyUSB1")
        self.guest.run(f"ln -s ../../ttyUSB1 {LINK}")
        self.wait_for_message("is back")
        self.assertListensSilently(baud=9600)
        self.assertEqual(self.latency_timer("ttyUSB1"), 1)
        sent += self.send(exchanges(2))
        self.stop()

        trace = self.file("trace.pcapng", self.guest.read_file("trace.pcapng"))
        records = harness.decode(trace)
        self.assertEqual(hexes(only("frame", records)), sent)
        self.assertEqual(set(wire_bytes(records)), set(range(256)), "11 and 13 too")
        self.assertEqual(wire_bytes(records), b"".join(sent))
        story = [record.get("event", record["type"]) for record in records[-7:]]
        self.assertEqual(story, ["frame", "disconnect", "reconnect", *["frame"] * 4])
        self.assertEqual(len(tshark(trace, "frame.number")), len(records))

    def latency_timer(self, name):
        return int(self.guest.run(f"cat /sys/bus/usb-serial/devices/{name}/latency_timer"))

    def test_a_link_an_unusual_line_and_low_latency_work_and_a_second_reader_is_refused(self):
        self.guest.run("echo 16 >/sys/bus/usb-serial/devices/ttyUSB0/latency_timer")
        self.guest.run(f"stty -F {PORT} ixon ixoff crtscts echo")
        self.start(f"-i {LINK} -b 187500 --line 8O1")
        status, message = self.guest.attempt(f"jbussniff -i {PORT} 2>&1")
        self.assertEqual(status, 1)
        self.assertIn("is busy: it is locked by jbussniff", message)
        state = self.assertListensSilently(baud=187500)
        odd = termios.PARENB | termios.PARODD
        self.assertEqual(state["cflag"] & odd, odd)
        self.assertEqual(self.latency_timer("ttyUSB0"), 1)
        self.send(EVERY_BYTE)
        self.assertEqual(len(self.stop().splitlines()), 2, "only the opening line and the summary")

    def test_an_ordinary_reader_would_fail_these_checks_and_is_named(self):
        self.guest.run(f"sleep 600 <{PORT} & ordinary=$!")
        self.addCleanup(self.guest.run, "kill $ordinary")
        self.guest.wait_for("ls -l /proc/$ordinary/fd | grep -q ttyUSB")
        self.assertHas(self.port_state("$ordinary"), rts=1, dtr=1)
        self.guest.bus.sendall(b"x")
        self.assertEqual(wait_until(self.guest.take_transmitted), b"x")

        self.start(f"-i {PORT}")
        self.assertListensSilently()
        self.assertRegex(self.stop(), rf"\(process \d+\) has {PORT} open too")

    def test_the_list_gives_description_and_stable_name(self):
        self.assertRegex(self.guest.run("jbussniff -D"), rf"(?m)^{PORT} +QEMU USB SERIAL.* {LINK}$")


if __name__ == "__main__":
    harness.main()
