"""Times stay true, or are marked as unknown, when the program is held up or the clock is set."""

import contextlib
import glob
import signal
import time
import unittest
from pathlib import Path

import harness
from harness import decode, only
from simulator import frames
from tap import GIVEN, Tap, exchanges, hexes, preloading, tshark, wait_until

FAKETIME = glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")
DAY = 86400
WRITE = frames.rtu("01 06 0010 1234")


@contextlib.contextmanager
def stopped(tap, seconds):
    tap.process.send_signal(signal.SIGSTOP)
    wait_until(lambda: ") T " in Path(f"/proc/{tap.process.pid}/stat").read_text())
    yield
    time.sleep(seconds)
    tap.process.send_signal(signal.SIGCONT)


def events(name, records):
    return [record for record in records if record.get("event") == name]


class Recorded(harness.TestCase):
    maxDiff = 1500

    def setUp(self):
        super().setUp()
        self.capture, self.log = self.folder / "t.pcapng", self.folder / "t.bytes"
        self.outputs = ("-w", self.capture, "--raw-log", self.log)

    def assertReadsBack(self, tap):
        """The first frame must come later than it takes: a raw log does not hold the start."""

        def story(records):
            keys = "time event count hex role request latency findings".split()
            return [[r.get(key) for key in keys] for r in records if r.get("event") != "settings"]

        self.assertEqual(decode(self.capture), tap.records)
        self.assertEqual(story(decode(self.log)), story(tap.records))
        times = [record["time"] for record in tap.records]
        self.assertEqual(times, sorted(times))


class Frozen(harness.TestCase):
    def test_a_raw_log_and_a_capture_with_every_live_event(self):
        # Each response is read 30 ms after its request, and its 9 bytes take 9.375 ms of that.
        latencies = [0.020625, None, None, None, 0.020625, 0.020625]
        order = "connect forced stall clock-step line-errors clock-ahead warning stop".split()
        for name in "raw-log-v1-events.bytes", "capture-v1-events.pcapng":
            with self.subTest(name):
                records = decode(harness.ROOT / "tests" / "formats" / name)
                found = only("frame", records)
                self.assertEqual([response.get("latency") for response in found[1::2]], latencies)
                self.assertEqual([r["request"] for r in found[1::2]], [r["n"] for r in found[::2]])
                self.assertEqual([int(f["time"]) for f in found[9:11]], [63, 1797840063])
                names = [event["event"] for event in only("event", records)]
                self.assertEqual([name for name in names if name != "settings"], order)

    def test_a_pause_that_a_stall_made_up_changes_no_sender_on_uni_telway(self):
        polls = [frames.poll(station).hex(" ") for station in (1, 2, 1, 2, 1)]
        # Station 2 leaves idle polls unanswered, so only time tells whose frame follows one.
        rows = [f"{1 + n / 25:.6f} {poll} {'' if n % 2 else '04'}" for n, poll in enumerate(polls)]
        message = frames.unitelway(2, "fb").hex(" ")
        rows += [f"1.2 {polls[1]}", "# event stall 1.2 1000 held up", f"2.2 {message} 06"]
        for keeps_event, sender in (True, "slave"), (False, "master"):
            log = [
                row for row in ["# bytes 9600 8O1", *rows, ""] if keeps_event or "stall" not in row
            ]
            self.assertHas(only("frame", decode("\n".join(log).encode()))[-2], sender=sender)


class Gathered(Recorded):
    def test_reads_that_nobody_follows_keep_their_own_times_and_reach_the_file_unpushed(self):
        sent, times = exchanges(4), []
        with Tap(*GIVEN, "-q", *self.outputs) as tap:
            for frame in sent:
                time.sleep(0.03)
                times.append(time.time())
                tap.send(frame)
            tap.wait_until(lambda: sent[-1] in self.capture.read_bytes())
            tap.send(WRITE)  # still in the queue at the stop
        self.assertEqual(hexes(only("frame", decode(self.capture))), [*sent, WRITE])
        rows = [row.split() for row in self.log.read_text().splitlines() if row[0].isdigit()]
        stamps = [float(row[0]) for row in rows]
        self.assertEqual(len(set(stamps)), len(sent) + 1)
        for written, stamp in zip(times, stamps):
            self.assertGreater(stamp, written - 0.001)


class Stalls(Recorded):
    def test_frames_that_waited_are_whole_and_paired_but_have_no_timing(self):
        before, split, after = exchanges(3)[:2], exchanges(3)[2:4], exchanges(6)[6:]
        retried = exchanges(8)[-2:]
        waited = [retried[0], *retried, WRITE, WRITE]
        with Tap(*GIVEN, *self.outputs) as tap:
            time.sleep(0.02)
            tap.send(*before, split[0], split[1][:4])
            with stopped(tap, 0.5):
                tap.write(split[1][4:] + b"".join(waited))
            tap.wait_for_frames(9)
            for frame in after:
                time.sleep(0.02)
                tap.send(frame)
        self.assertEqual(hexes(tap.frames), before + split + waited + after)
        self.assertEqual(only("noise", tap.records), [])
        late = tap.frames[3:9]
        stall = [event for event in events("stall", tap.records) if event["count"] >= 500]
        self.assertLess(stall[0]["n"], late[0]["n"])
        self.assertEqual([frame.get("latency") for frame in late], [None] * 6)
        self.assertEqual(late[0]["request"], tap.frames[2]["n"])
        self.assertEqual(late[3]["request"], late[2]["n"])
        self.assertHas(late[5], role="response", request=late[4]["n"])
        findings = {finding for frame in tap.frames for finding in frame["findings"]}
        self.assertEqual(findings, {"retry", "no-response"}, "and no echo")
        self.assertTrue(any("latency" in frame for frame in tap.frames[9:]))
        self.assertIn("was held up", tap.stderr)
        self.assertReadsBack(tap)
        again = only("frame", decode(self.capture, "--reframe"))
        self.assertEqual([frame.get("latency") for frame in again[3:9]], [None] * 6)

    def test_a_copy_of_a_write_is_its_response_however_late_it_is_read(self):
        with Tap(*GIVEN) as tap:
            tap.send(*exchanges(1), WRITE)
            with stopped(tap, 0.6):
                tap.write(WRITE)
            tap.wait_for_frames(4)
        self.assertHas(tap.frames[3], role="response", latency=None, findings=[])

    def test_more_than_one_read_can_have_waited(self):
        sent = exchanges(60, words=60)
        with Tap(*GIVEN) as tap:
            with stopped(tap, 0.1):
                tap.write(b"".join(sent))
            tap.wait_for_frames(len(sent))
        self.assertEqual(hexes(tap.frames), sent)
        self.assertEqual([frame for frame in tap.frames if "latency" in frame], [])
        self.assertNotIn("fine times", tap.stdout)

    def test_two_wires_lose_their_order_so_nothing_is_paired_or_blamed(self):
        sent = exchanges(6)
        with Tap(*GIVEN, *self.outputs, wires=2) as tap:
            time.sleep(0.02)
            tap.send(sent[0])
            time.sleep(0.02)
            tap.send(sent[1], wire=1)
            tap.wait_for_frames(2)
            with stopped(tap, 0.1):
                tap.write(b"".join(sent[2::2]))
                tap.write(b"".join(sent[3::2]), wire=1)
            tap.wait_for_frames(len(sent))
        self.assertCountEqual(hexes(tap.frames), sent)
        for frame in tap.frames[2:]:
            self.assertHas(frame, findings=[], request=None, latency=None)
        self.assertReadsBack(tap)

    def test_a_stop_during_which_nothing_came_is_no_event(self):
        with Tap(*GIVEN) as tap:
            with stopped(tap, 0.3):
                pass
        self.assertEqual(events("stall", tap.records), [])

    def test_a_disk_that_takes_nothing_holds_up_neither_port_nor_screen(self):
        flag = self.folder / "busy"
        environment = preloading("slow_disk.c", self.folder, DISK_IS_BUSY=flag)
        sent = exchanges(30)
        with Tap(*GIVEN, *self.outputs, "--ring-size", 1, env=environment) as tap:
            flag.touch()
            tap.send(*sent)
            tap.wait_for_frames(len(sent))
            self.assertLess(self.log.stat().st_size, 100)
            flag.unlink()
        files = sorted(self.folder.glob("t_*.pcapng"))
        self.assertGreater(len(files), 3)
        self.assertEqual([f for path in files for f in hexes(only("frame", decode(path)))], sent)
        self.assertEqual(hexes(only("frame", decode(self.log))), sent)


@unittest.skipIf(harness.STATIC, "a static program takes no libfaketime")
@unittest.skipUnless(FAKETIME and not harness.SANITIZED, "needs libfaketime, and no sanitizer")
class ClockSteps(Recorded):
    def tap(self, offset, *arguments):
        self.set_clock(offset)
        environment = {
            "LD_PRELOAD": FAKETIME[0],
            "FAKETIME_TIMESTAMP_FILE": str(self.folder / "offset"),
            "FAKETIME_NO_CACHE": "1",
            "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        }
        return Tap(*GIVEN, *self.outputs, *arguments, env=environment)

    def set_clock(self, offset):
        self.file("next", f"{offset:+}").replace(self.folder / "offset")

    def step_inside_a_reply(self, before, after):
        sent = exchanges(2)
        started = time.time()
        with self.tap(before) as tap:
            time.sleep(0.02)
            tap.send(sent[0], sent[1][:4])
            self.set_clock(after)
            tap.send(sent[1][4:], *sent[2:])
        self.slack = time.time() - started + 0.1
        self.assertEqual(hexes(tap.frames), sent)
        self.assertAlmostEqual(tap.frames[1]["time"], started + before, delta=self.slack)
        for request, response in tap.frames[:2], tap.frames[2:]:
            self.assertEqual(response["request"], request["n"])
            self.assertLess(response.get("latency", 0), self.slack)
        self.assertReadsBack(tap)
        return tap

    def test_after_1970_later_dates_are_true_and_the_exchange_in_progress_is_not_spoilt(self):
        in_1970 = 60 - int(time.time())
        tap = self.step_inside_a_reply(in_1970, 0)
        (step,) = events("clock-step", tap.records)
        self.assertAlmostEqual(step["count"] / 1000, -in_1970, delta=0.1)
        self.assertEqual(step["n"], tap.frames[1]["n"] + 1)
        self.assertAlmostEqual(tap.frames[2]["time"], time.time(), delta=self.slack + 30)
        self.assertAlmostEqual(
            float(tshark(self.capture, "frame.time_epoch")[-1][0]), tap.records[-1]["time"], 5
        )
        again = only("frame", decode(self.capture, "--reframe"))
        self.assertAlmostEqual(again[2]["time"], tap.frames[2]["time"], delta=1)

    def test_a_clock_that_is_set_back_keeps_the_order_and_the_settings_say_so(self):
        tap = self.step_inside_a_reply(DAY, 0)
        (step,) = events("clock-ahead", tap.records)
        self.assertAlmostEqual(step["count"] / 1000, DAY, delta=0.1)
        self.assertRegex(events("settings", tap.records)[-1]["info"], "up to 8640[01] s ahead")

    def test_a_step_does_not_end_a_limited_run(self):
        with self.tap(0, "--duration", "1h") as tap:
            self.set_clock(DAY)
            tap.send(*exchanges(2))
            tap.wait_for_frames(4)
            self.assertIsNone(tap.process.poll())


if __name__ == "__main__":
    harness.main()
