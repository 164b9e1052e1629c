"""The general reader: what is not data, what is repeated, what is left out and what is proven."""

import json
import random

import harness
import log_programs as programs
from harness import decode, frames, only, run
from log_forms import EXPECTED, TALK, found, joined
from log_programs import PROGRAMS, in_turn, log, plain

READ, REPLY = TALK[:2]
WRITE = frames.rtu("11 06 00 01 00 03")


def roles(records):
    return "".join({"request": "q", "response": "r"}[f["role"]] for f in only("frame", records))


def symptoms(records):
    return {finding for record in records for finding in record.get("findings", ())}


def alarms(content):
    summary = decode(content, "-q", "--stats")[-1]
    return [finding["id"] for finding in summary["findings"] if finding["severity"] != "note"]


class Programs(harness.TestCase):
    def test_each_gives_the_frames_and_nothing_else(self):
        for program in PROGRAMS:
            with self.subTest(program.__name__):
                self.assertEqual(found(decode(log(program, in_turn(TALK)))), EXPECTED)

    def test_a_retry_is_kept_and_a_damaged_response_stays_damaged(self):
        damaged = REPLY[:4] + b"\x99" + REPLY[5:]
        reads = in_turn(TALK) + [(True, READ), (False, damaged)] + [(True, WRITE)] * 2
        expected = [EXPECTED[0], (damaged.hex(), "response", "bad")]
        expected += [(WRITE.hex(), "request", "ok")] * 2 + [(WRITE.hex(), "response", "ok")]
        for program in PROGRAMS:
            with self.subTest(program.__name__):
                records = decode(log(program, reads + [(False, WRITE)]))
                self.assertEqual(found(records), EXPECTED + expected)

    def test_a_stray_byte_before_every_response_is_not_taken_for_a_column(self):
        reads = [(sent, data if sent else b"\0" + data) for sent, data in in_turn(TALK)]
        for program in plain, programs.count_before, programs.byte_a_line:
            with self.subTest(program.__name__):
                noise = only("noise", decode(log(program, reads)))
                self.assertEqual([record["hex"] for record in noise], ["00"] * 3)

    def test_responses_that_are_all_garbage_are_kept(self):
        garbage = bytes.fromhex("e5f3d9e9fef3d9")
        for program in plain, programs.headed_dumps, programs.two_handlers, programs.byte_a_line:
            with self.subTest(program.__name__):
                records = decode(log(program, in_turn([READ, garbage] * 2)))
                self.assertEqual(harness.wire_bytes(records), (READ + garbage) * 2)

    def test_random_bytes_on_lines_of_their_own_make_no_frames_and_no_fault(self):
        garbage = random.Random(1).randbytes(200_000)
        records = decode(garbage.hex("\n").encode(), "--stats")
        self.assertEqual(harness.wire_bytes(records), garbage)
        self.assertLessEqual(len(only("frame", records)), 1)  # a CRC can hold by chance
        self.assertHas(records[-1], state="undecided", findings=[])

    def test_a_request_quoted_in_an_error_is_no_retry(self):
        attempt = f"Sent: {joined(READ)}\nError: no reply\nLast request: {joined(READ)}\n"
        self.assertEqual(roles(decode((attempt * 3).encode())), "qqq")

    def test_a_value_with_its_unit_is_no_byte(self):
        content = log(lambda *read: plain(*read) + "\nTx: 89 ℃\nRx: 12 bytes", in_turn(TALK))
        self.assertEqual(found(decode(content)), EXPECTED)

    def test_many_frames_may_stand_on_one_line(self):
        reads = in_turn(TALK) + [(True, READ)] * 2
        entries = (
            f" >>> {'send' if sent else 'recv'}: {joined(data)} extra:" for sent, data in reads
        )
        self.assertEqual(roles(decode(f"Gave up{''.join(entries)}\n".encode())), "qrqrqrqq")

    def test_modbus_ascii_may_be_quoted(self):
        sent = [frames.ascii_frame(frame[:-2]) for frame in TALK]
        text = "".join(f"port 1: {json.dumps(frame.decode())}\n" for frame in sent)
        self.assertEqual(harness.wire_bytes(decode(text.encode())), b"".join(sent))

    def test_a_long_log_reads_as_its_parts_do(self):
        chance = random.Random(1)
        talk = []
        for _ in range(500):
            words = [
                chance.choice([0, chance.randrange(65536)]) for _ in range(chance.randint(1, 30))
            ]
            talk += [frames.rtu(m) for m in frames.read_words(chance.randint(1, 9), 0, words)]
        for program in set(PROGRAMS) - {programs.copied_lines}:
            with self.subTest(program.__name__):
                records = decode(self.file("long", log(program, in_turn(talk))))
                self.assertTrue(
                    [r["hex"] for r in records if "hex" in r] == [f.hex() for f in talk]
                )


class Omissions(harness.TestCase):
    def assertConverts(self, content):
        """A capture or a raw log that was made from it gives the same frames and verdict."""
        capture, raw_log = self.folder / "converted.pcapng", self.folder / "converted.bytes"
        records = decode(content, "--stats", "-w", capture, "--raw-log", raw_log)
        self.assertEqual(decode(capture, "--stats"), records)
        for again in decode(capture, "--stats", "--reframe"), decode(raw_log, "--stats"):
            self.assertEqual(found(again), found(records))
            self.assertEqual(symptoms(again[:-1]), symptoms(records[:-1]))
        return records[:-1]

    def test_frames_without_their_crc_have_no_check_and_still_give_values(self):
        for program in plain, programs.headed_dumps, programs.system_calls:
            with self.subTest(program.__name__):
                content = log(program, in_turn([frame[:-2] for frame in TALK]))
                records = self.assertConverts(content)
                self.assertEqual(
                    found(records), [(h[:-4], role, "none") for h, role, _ in EXPECTED]
                )
                values = only("frame", records)[1]["values"]
                self.assertEqual([value["value"] for value in values], [0x022B, 0, 100])
                self.assertEqual(alarms(content), [])

    def test_one_side_may_have_its_crc_and_the_other_not(self):
        reads = [(sent, data[:-2] if sent else data) for sent, data in in_turn(TALK)]
        checks = [check for _, _, check in found(self.assertConverts(log(plain, reads)))]
        self.assertEqual(checks, ["none", "ok"] * 3)

    def test_one_response_that_has_lost_its_crc_is_damaged(self):
        records = decode(log(plain, in_turn([READ, REPLY[:-2]])))
        self.assertNotIn("none", [check for _, _, check in found(records)])

    def test_responses_alone_are_no_fault(self):
        content = log(plain, [(False, response) for response in TALK[1::2] * 2])
        self.assertEqual(symptoms(self.assertConverts(content)), set())

    def test_requests_alone_are_a_fault_unless_the_other_lines_tell_of_responses(self):
        def with_remark(remark):
            return log(
                lambda *read: f"{plain(*read)}\n{remark}", [(True, r) for r in TALK[::2] * 2]
            )

        self.assertEqual(symptoms(self.assertConverts(with_remark("response queued"))), set())
        for remark in "", "no response", "waiting for the response":
            self.assertIn("no-response", symptoms(decode(with_remark(remark))))

    def test_a_request_that_is_read_back_is_an_echo_even_without_times(self):
        talk = [READ, READ + REPLY, WRITE, WRITE + WRITE]
        records = self.assertConverts(log(plain, in_turn(talk)))
        self.assertEqual((roles(records), symptoms(records)), ("qqrqqr", {"echo"}))

    def test_a_request_that_was_received_but_not_sent_is_another_masters(self):
        # With 03 as its third byte, this request has the length of a response too.
        foreign = b"".join(map(frames.rtu, frames.read_words(40, 0x0300, [1, 2])))
        talk = [READ, REPLY + foreign] * 2
        records = self.assertConverts(log(plain, in_turn(talk)))
        self.assertEqual((roles(records), symptoms(records)), ("qr" * 4, {"two-masters"}))

    def test_a_slaves_log_shows_no_other_master(self):
        records = decode(
            log(plain, [(not sent, data) for sent, data in in_turn(TALK + [WRITE] * 2)])
        )
        self.assertEqual((roles(records), symptoms(records)), ("qr" * 4, set()))


class Account(harness.TestCase):
    def test_one_line_says_how_the_log_was_read(self):
        content = b"Boiler room\n" + log(programs.two_handlers, in_turn(TALK))
        self.assertEqual(
            run("-r", "-", stdin=content).stderr,
            "jbussniff: standard input: read 6 lines as hex, with directions; left out 9 repeats; "
            "skipped 1 line that is not data (line 1)\n",
        )

    def test_explain_gives_each_lines_fate_and_keeps_text_as_text(self):
        content = b"a\x07b\n" + log(programs.two_handlers, in_turn(TALK[:2]))
        rows = run("-r", "-", "--explain", stdin=content).stderr.splitlines()
        self.assertEqual(
            [" ".join(row.split("|")[0].split()) for row in rows[:6]],
            ["1 not data", "2 8 bytes from the master", "3 repeats line 2"]
            + ["4 11 bytes to the master", "5 repeats line 4", "6 repeats line 4"],
        )
        self.assertTrue(all(row.isprintable() for row in rows))

    def test_numbers_that_are_no_bytes_are_refused(self):
        for text in [
            "[W][modbus:126]: CRC check failed! C071!=8900\n" * 4,
            "".join(f"{12100 + n} | {0xB8 * n:04X} | Flow\n" for n in range(9)),
            "MAC: DC:DA:0C:C5:6E:98\nIP: 192.168.1.21\nRequest: 8 bytes\nBytes received: 12\n",
        ]:
            with self.subTest(text):
                self.assertIn("no reading", run("-r", "-", stdin=text.encode(), status=1).stderr)

    def test_bytes_in_which_nothing_checks_are_shown_without_advice_on_wiring(self):
        noise = random.Random(2).randbytes(600)
        content = log(plain, [(False, noise[at : at + 20]) for at in range(0, 600, 20)])
        done = run("-r", "-", "--stats", stdin=content)
        self.assertIn("no frame checks in any reading", done.stderr)
        self.assertNotRegex(done.stdout + done.stderr, "swapped|wires|wiring")
        self.assertEqual(harness.wire_bytes(decode(content)), noise)
        self.assertIn("swapped", run("-r", "-", "--input-format", "hex", stdin=content).stderr)


if __name__ == "__main__":
    harness.main()
