"""Finding the speed on a pseudo-terminal, whose writer garbles as the program's setting would."""

import itertools
import random
import time

import harness
from harness import only, wire_bytes
from simulator import frames
from tap import GIVEN, Tap, exchanges, hexes

PROMISED_FRAMES = 40


def received(frame, sent_at, heard_at, inverted=False):
    """What a receiver at 8N1 makes of a frame: it samples mid-bit after each falling edge."""
    bits = [bit for byte in frame for bit in [0, *(byte >> place & 1 for place in range(8)), 1]]
    levels = [level ^ inverted for level in [1, *bits, 1]]
    step = sent_at / heard_at
    heard = bytearray()
    ready = 0
    for edge in range(1, len(levels)):
        if edge >= ready and levels[edge - 1] > levels[edge]:
            places = [min(int(edge + step * (n + 0.5)), len(levels) - 1) for n in range(9)]
            if levels[places[0]] == 0:
                heard.append(sum(levels[place] << n for n, place in enumerate(places[1:])))
                ready = edge + step * 9.5
    return bytes(heard)


class Search(harness.TestCase):
    def poll(self, tap, baud, until, traffic=None, most=PROMISED_FRAMES, inverted=False):
        """Returns the bytes that the port was given."""
        given = b""
        for place, frame in zip(range(most), itertools.cycle(traffic or exchanges(20))):
            wire = place % len(tap.wires)
            heard_at = tap.wires[wire].baud
            heard = received(frame, baud, heard_at, inverted)
            # They arrive at once, so the time that they would have taken has to pass first.
            time.sleep(min(len(heard) * 10 / heard_at, 0.02))
            tap.send(heard, wire=wire)
            given += heard
            time.sleep(0.03)
            if until in tap.stderr:
                return given
        self.fail(f"no {until!r} after {most} frames: {tap.stderr}")

    def test_each_speed_is_found_said_and_recorded_and_no_byte_is_lost(self):
        for baud in 1200, 4800, 9600, 19200, 57600, 115200:
            with self.subTest(baud):
                with Tap() as tap:
                    given = self.poll(tap, baud, f"found {baud} baud")
                    self.assertEqual(tap.wire.baud, baud)
                    tap.send(*exchanges(2))
                self.assertIn(f"trying {baud} 8N1", tap.stderr)
                self.assertHas(tap.events[0], baud=None, line=None, basis="searching")
                self.assertHas(tap.events[-1], baud=baud, basis="found")
                self.assertEqual(wire_bytes(tap.records), given + b"".join(exchanges(2)))
                self.assertEqual(hexes(tap.frames[-4:]), exchanges(2))
                self.assertEqual({frame["check"] for frame in tap.frames}, {"ok"})
                self.assertEqual(tap.transmitted, b"")

    def test_parity_is_called_unknown_where_the_port_cannot_reveal_it(self):
        with Tap("-b", 10417) as tap:
            self.poll(tap, 10417, "The parity is unknown")
        self.assertHas(tap.events[-1], baud=10417, line="8?1", basis="found")

    def test_ascii_shows_its_parity_in_bit_7(self):
        text = [frames.ascii_frame(message) for message in frames.read_words(1, 0, [7])]
        even = [bytes(byte | bin(byte).count("1") % 2 << 7 for byte in frame) for frame in text]
        with Tap() as tap:
            self.poll(tap, 19200, "found 19200 7E1", even)

    def test_unitelway_is_found_from_its_polls(self):
        with Tap() as tap:
            self.poll(tap, 19200, "found 19200", [frames.poll(1) + frames.EOT, frames.poll(2)])
        self.assertHas(tap.events[-1], baud=19200, protocol="unitelway")

    def test_both_ports_of_a_four_wire_link_are_set_together(self):
        with Tap(wires=2) as tap:
            self.poll(tap, 38400, "found 38400")
            self.assertEqual([wire.baud for wire in tap.wires], [38400, 38400])

    def test_noise_does_not_unlock_it(self):
        with Tap() as tap:
            self.poll(tap, 19200, "found 19200")
            tap.send(random.Random(1).randbytes(8000))
            tap.send(*exchanges(3))
            self.assertEqual(tap.wire.baud, 19200)
        self.assertEqual(hexes(tap.frames[-4:]), exchanges(3)[-4:])

    def test_a_quiet_line_is_waited_for(self):
        with Tap("--duration", 0.5) as tap:
            tap.wait()
        self.assertEqual([event["basis"] for event in tap.records], ["searching"])
        self.assertEqual(tap.stderr.count("trying"), 1)

    def test_swapped_wires_get_advice_and_no_frame(self):
        with Tap() as tap:
            traffic = exchanges(20, words=20)
            self.poll(tap, 9600, "A and B may be swapped", traffic, most=400, inverted=True)
        self.assertEqual(tap.frames, [])
        self.assertNotIn("found", tap.stderr)

    def test_a_wrong_given_speed_gets_advice_and_is_kept(self):
        with Tap(*GIVEN) as tap:
            self.poll(tap, 4800, "leave out -b and --line", exchanges(20, words=20))
            self.assertEqual(tap.wire.baud, 9600)

    def test_the_files_of_a_search_read_back_the_same(self):
        capture, log = self.folder / "t.pcapng", self.folder / "t.log"
        with Tap("-w", capture, "--raw-log", log) as tap:
            self.poll(tap, 38400, "found 38400")
            tap.send(*exchanges(2))
        self.assertEqual(harness.decode(capture), tap.records)
        replayed = harness.decode(log)
        self.assertEqual(hexes(only("frame", replayed)), hexes(tap.frames))
        self.assertEqual(wire_bytes(replayed), wire_bytes(tap.records))


if __name__ == "__main__":
    harness.main()
