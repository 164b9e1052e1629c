"""-T csv: one row per value."""

import csv
import io
import struct

import harness
from simulator import frames, line

COLUMNS = ["time", "station", "address", "name", "value", "unit", "text"]


def timed(wire_frames):
    return line.Line().send_all(wire_frames).timed_bytes()


def output(wire_frames, *arguments):
    return harness.run("-r", "-", "-T", "csv", *arguments, stdin=timed(wire_frames)).stdout


def parse(text, delimiter=","):
    return list(csv.reader(io.StringIO(text), delimiter=delimiter, strict=True))


def rtu(messages):
    return [frames.rtu(message) for message in messages]


class CsvOutput(harness.TestCase):
    def with_map(self, rows, messages):
        content = io.StringIO()
        csv.writer(content).writerows(
            [["address", "name", "type", "scale", "unit", "length"], *rows]
        )
        return output(rtu(messages), "-d", f"7={self.file('map.csv', content.getvalue())}")

    def test_no_traffic_gives_the_header_alone(self):
        self.assertEqual(parse(output([])), [COLUMNS])

    def test_reads_and_writes_give_one_row_per_value_at_their_frames_time(self):
        wire = rtu(frames.read_words(7, 100, [5, 6]) + frames.write_words(8, 3, [9]))
        times = [f"{r['time']:.6f}" for r in harness.only("frame", harness.decode(timed(wire)))]
        self.assertEqual(
            parse(output(wire))[1:],
            [
                [times[1], "7", "100", "holding register 100", "5", "", ""],
                [times[1], "7", "101", "holding register 101", "6", "", ""],
                [times[2], "8", "3", "holding register 3", "9", "", ""],
            ],
        )

    def test_a_reply_without_its_request_has_no_address(self):
        rows = parse(output(rtu(frames.read_words(7, 100, [5])[1:])))
        self.assertEqual([row[1:5] for row in rows[1:]], [["7", "", "holding register", "5"]])

    def test_a_damaged_frame_gives_no_row(self):
        request, reply = rtu(frames.read_words(7, 100, [5]))
        damaged = reply[:4] + b"\x55" + reply[5:]
        rows = parse(output([request, damaged, request, reply]))
        self.assertEqual([row[4] for row in rows[1:]], ["5"])

    def test_values_are_scaled_and_a_negative_one_stays_a_number(self):
        name = 'heat, "outer"'
        text = self.with_map([[0, name, "s16", 0.1, "°C"]], frames.read_words(7, 0, [-125]))
        self.assertEqual(parse(text)[1][3:], [name, "-12.5", "°C", ""])

    def test_part_of_a_value_gives_no_number(self):
        row = parse(self.with_map([[0, "energy", "u32"]], frames.read_words(7, 0, [1])))[1]
        self.assertEqual(row[4], "")
        self.assertIn("incomplete", row[6])

    def test_no_text_can_be_taken_for_a_formula(self):
        for text in ("=1+1", "+1+1", "-1+1", "@A1", " =1+1", "a;=1+1;", 'a;"=1+1";'):
            with self.subTest(text):
                words = list(struct.unpack(">5H", text.encode().ljust(10)))
                result = self.with_map(
                    [[0, text, "text", "", text, 5]], frames.read_words(7, 0, words)
                )
                row = parse(result)[1]
                self.assertEqual(row[6].replace("'", ""), text)
                for cell in row + result.split(";"):
                    self.assertNotRegex(cell, r'^[ "]*[-=+@]')


if __name__ == "__main__":
    harness.main()
