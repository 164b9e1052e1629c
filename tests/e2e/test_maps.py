"""Users' register maps, -d, --numbering, --list-devices and --describe."""

import os
import pty
import re
import struct

import harness
from map_testing import FULL, HEADER, MapTest, readings, words_of
from simulator import frames

CLEAN = HEADER + "1000,Tension réseau,u16,0.1,V\n1001,Température,s16,0.25,°C\n"
FRENCH = CLEAN.replace(",", ";").replace(".", ",")
BUILT_IN = ["sepam15", "vigilohm", "wk6000", "galaxy6000", "xgsk"]


class Values(MapTest):
    def test_the_frozen_map_with_every_column_still_reads(self):
        holding = [1234, 0x0002, 0x0001]
        holding += words_of(struct.pack(">iQ", -70000, 5_000_000_001) + struct.pack("<q", -2))
        holding += [0x48C1, 0x0000] + words_of(struct.pack(">d", 0.998))
        holding += [0x0012, 0x3456, 0x8050] + words_of(b"P-7\0")
        messages = frames.read_words(7, 0, holding) + frames.read_words(7, 0, [-32768], 4)
        messages += frames.read_bits(7, 17, [1]) + frames.read_bits(7, 17, [0], 2)
        self.assertEqual(
            readings(harness.ROOT / "tests/formats/map-v1.csv", messages),
            {
                "level": (123.4, "m", ""),
                "volume": (655380, "L", ""),
                "balance": (-70000, "L", ""),
                "total": (5000000.001, "m³", ""),
                "drift": (-2, "µs", ""),
                "pressure": (-12.5, "bar", ""),
                "density": (0.998, "kg/L", ""),
                "batch": (123456, "", ""),
                "mode": (5, "", "rinse"),
                "alarm": (1, "", "raised"),
                "tag": (None, "", "P-7"),
                "flow, inlet": (-8192, "m³/h", "no sensor"),
                "pump": (1, "", ""),
                "float switch": (0, "", ""),
            },
        )

    def test_the_sample_map_reads(self):
        found = readings(harness.ROOT / "samples/maps/meter.csv", frames.read_words(7, 0, [2301]))
        self.assertEqual(found, {"voltage": (230.1, "V", "")})

    def test_without_a_table_words_and_bits_each_answer_for_both_of_theirs(self):
        content = HEADER + "5,speed,u16,,\n80,run,bit,,\n"
        for function in (3, 4):
            found = self.read(content, frames.read_words(7, 5, [9], function))
            self.assertEqual(found, {"speed": (9, "", "")})
        for function in (1, 2):
            found = self.read(content, frames.read_bits(7, 80, [1], function))
            self.assertEqual(found, {"run": (1, "", "")})

    def test_types_have_their_usual_synonyms(self):
        synonyms = {"UINT16": "u16", "INT": "s16", "DWord": "u32", "int32_t": "s32"}
        synonyms |= {"REAL": "f32", "Réel": "f32", "double": "f64", "BOOL": "bit"}
        rows = [f"{4 * i},as {name},{name},,\n" for i, name in enumerate(synonyms)]
        table = self.describe(HEADER + "".join(rows)).stdout.split("\n\n")[2]
        self.assertEqual({n: t for t, n in re.findall(r"(\w+) +as (\w+)", table)}, synonyms)

    def test_enumerations_read_however_their_entries_are_parted(self):
        for cell in ("0=off|1=on", "0 = off; 1 = on;", "0: off, 1: on", "0=off\r\n0x1=on"):
            with self.subTest(cell):
                found = self.read(FULL + f'0,a,u16,,,,,,,"{cell}"\n', frames.read_words(7, 0, [1]))
                self.assertEqual(found["a"], (1, "", "on"))


class Numbering(MapTest):
    def test_each_numbering_reaches_the_same_register(self):
        for numbering, address in [("wire", 9), ("1", 10), ("4xxxx", 40010), ("4xxxx", 400010)]:
            content = f"{HEADER}{address},speed,u16,,\n"
            found = self.read(content, frames.read_words(7, 9, [5]), "--numbering", numbering)
            self.assertEqual(list(found), ["speed"])

    def test_the_first_digit_of_4xxxx_names_the_table(self):
        content = HEADER + "1,c,bit,,\n10001,d,bit,,\n30001,i,u16,,\n40001,h,u16,,\n"
        exchanges = [frames.read_bits(7, 0, [1], function) for function in (1, 2)]
        exchanges += [frames.read_words(7, 0, [1], function) for function in (3, 4)]
        names = [list(self.read(content, e, "--numbering", "4xxxx")) for e in exchanges]
        self.assertEqual(names, [["c"], ["d"], ["h"], ["i"]])

    def test_4xxxx_is_suggested_but_never_assumed(self):
        content = HEADER + "40001,speed,u16,,\n"
        self.assertEqual(list(self.read(content, frames.read_words(7, 40001, [5]))), ["speed"])
        self.assertIn("--numbering 4xxxx", self.describe(content).stderr)

    def test_six_digits_can_only_be_4xxxx_unless_they_count_from_0(self):
        found = self.read(HEADER + "400010,speed,u16,,\n", frames.read_words(7, 9, [5]))
        self.assertEqual(list(found), ["speed"])
        self.assertRefused(HEADER + "400000,a,u16\n400001,b,u16\n", "row 2-3", "--numbering 4xxxx")

    def test_an_address_outside_the_numbering_is_refused(self):
        for numbering, address in [("1", 0), ("4xxxx", 40000), ("4xxxx", 20001), ("4xxxx", 50001)]:
            content = f"{HEADER}{address},speed,u16,,\n"
            self.assertRefused(content, "row 2", "address", arguments=("--numbering", numbering))

    def test_an_unknown_numbering_is_wrong_usage(self):
        self.assertIn("4xxxx", self.describe(CLEAN, "--numbering", "2", status=2).stderr)


class Spreadsheets(MapTest):
    FORMS = {
        "clean": CLEAN,
        "French Excel": FRENCH.replace("\n", "\r\n").encode("cp1252"),
        "BOM": CLEAN.encode("utf-8-sig"),
        "Unicode text": FRENCH.replace(";", "\t").encode("utf-16"),
        "UTF-16 with no BOM": CLEAN.encode("utf-16-be"),
        "old Mac line ends": CLEAN.replace("\n", "\r"),
        "no last line end": CLEAN.rstrip(),
        "DOS end of file": CLEAN + "\x1a",
        "sep line": "sep=;\n" + FRENCH,
        "title and empty rows": "Compteur, type 3;;\n;;\n\n" + FRENCH.replace("\n", "\n;;;;\n"),
        "sections": FRENCH.replace("1001", "Sondes;;;;\n# note\nADDRESS;NAME;TYPE\n1001"),
        "total": CLEAN + "Total,,,0.35,\n",
        "padding": FRENCH.replace(";", "\u00a0 ; \u200b").replace("n r", "n\u00a0r"),
        "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
        "numbers": FRENCH.replace("1000", "1\u202f000,0").replace("0,25", "2,50E-01"),
        "thousands": CLEAN.replace("1000", '"1,000"').replace("1001", "0x03e9"),
        "French header": "Unité;Note;ÉCHELLE;Type;Libellé;Adresse (hex)\n"
        'V;3" gaine;1/10;U16;Tension réseau;03E8\n°C;"a;\nb";0,25;S16;Température;3E9\n',
    }

    def test_each_form_reads_like_the_clean_file(self):
        expected = {"Tension réseau": (230.1, "V", ""), "Température": (-2.5, "°C", "")}
        for form, content in self.FORMS.items():
            with self.subTest(form):
                found = self.read(content, frames.read_words(7, 1000, [2301, -10]))
                self.assertEqual(found, expected)

    def test_a_code_page_is_told_by_the_header_or_named_after_the_path(self):
        self.assertEqual(self.values("地址,名称\n0,电压\n".encode("gbk"), 0, [5]), {"电压": 5})
        path = self.file("meter.csv", (HEADER + "0,napięcie,u16\n").encode("cp1250"))
        found = readings(f"{path},encoding=CP1250", frames.read_words(7, 0, [5]))
        self.assertEqual(list(found), ["napięcie"])

    def test_a_clean_file_gets_no_notice(self):
        self.assertEqual(self.describe(CLEAN).stderr, "")

    def test_the_user_is_told_what_was_assumed_or_passed_over(self):
        for content, notice in [
            (CLEAN.encode("cp1252"), "Windows-1252"),
            (CLEAN.replace("scale", "scael"), '--column scale="scael"'),
            (CLEAN.encode() + b"0,caf\xe9,u16\n", "from line 4 on, what is not valid UTF-8"),
            (HEADER + "0,a,u16,0,\n", "scale of 0 is read as 1.*: row 2"),
            (HEADER + "0,a,u16\n0,b,s16\n", "same address as an earlier one.*: row 3"),
            (FULL + "0,a,u16,,,3\n", "--column function="),
            (CLEAN + ",spare,,,\n", "with no address: row 4"),
            (HEADER + "0,a,u32,,\n1,b,u16,,\n", "within the words of another.*: row 3"),
            (HEADER + "0,a,text,,\n", "no length.*: row 2"),
        ]:
            self.assertRegex(self.describe(content).stderr, notice)

    def test_three_decimals_follow_the_mark_of_the_other_scales(self):
        for cell, value in [("1,000", 3), ("1.000", 3000)]:
            found = self.read(FRENCH + f"0;a;u16;{cell};\n", frames.read_words(7, 0, [3]))
            self.assertEqual(found["a"][0], value)
        found = self.read("address;name;type;scale\n0;a;u16;1.000\n", frames.read_words(7, 0, [3]))
        self.assertIsNone(found["a"][0])
        self.assertRegex(found["a"][2], "^raw 3: .*thousands")


class Mistakes(MapTest):
    WRONG_ROWS = [
        ("x,a,u16", 'left out.*not a number: "x"'),
        ("03E8A,a,u16", "left out.*write 0x"),
        ("-1,a,u16", "left out.*negative"),
        ("1.5,a,u16", "left out.*not a whole number"),
        ("65536,a,u16", "left out.*65535"),
        ("65535,a,u32", "left out.*no room"),
        ("#REF!,a,u16", "left out.*#REF!"),
        (",a,u16", "left out.*address is missing"),
        ("1,,u16", "left out.*name is missing"),
        ("1,a,DATETIME", 'left out.*type is not.*"DATETIME"'),
        ("1,a,u16,,,file", 'left out.*table is not.*"file"'),
        ("1,a,f32,,,coil", "left out.*must be bit"),
        ("1,a,bit,,,,,16", "left out.*0 to 15"),
        ("1,a,bcd,,,,,,5", "left out.*1 to 4 words"),
        ("1,a,text,,,,,,129", "left out.*1 to 128 words"),
        ("1,a,u16,,,,,,,0=a,1=b", "left out.*more cells"),
        ("1,a\x1b[2J,u16", r'left out.*control character: "a.x1b'),
        ('1,"a,u16', "left out.*quote"),
        ('1,"a,u16\n2,"b",u16', "left out.*quote"),
        ("1,a,u16,abc", 'shown raw.*scale.*"abc"'),
        ("1,a,u32,,,,CBAD", 'shown raw.*word order.*"CBAD"'),
        ("1,a,u16,,,,,,,on", 'in part.*enumeration.*"on"'),
        ("1,a,u16,,,,,,,1=a|1=b", "in part.*twice"),
        ("1,a,bit,,,,,,,2=a", "in part.*out of range"),
    ]

    def test_a_wrong_row_is_named_with_its_cause_and_costs_no_other(self):
        for row, cause in self.WRONG_ROWS:
            with self.subTest(row):
                content = f"{FULL}\n0,first,u16,,,input\n{row}\n9,last,u16,,,input\n"
                done = self.describe(content.replace("\n", "\r\n"))
                self.assertRegex(done.stderr, f"meter.csv: 1 row .*{cause}.* row 4\n")
                self.assertRegex(done.stdout, "(?s) first\\b.* last\\b")

    def test_all_mistakes_are_listed_in_one_run_by_kind(self):
        rows = "0,a,u16\n1,b,DATE\n2,c,DATE\n-3,d,u16\n4,e,DATE\n5,f,TIME\n6,g,u16\n7,h,u16\n"
        lines = self.describe(HEADER + rows).stderr.splitlines()
        self.assertEqual(len(lines), 2)
        self.assertRegex(lines[0], '4 rows left out.*"DATE" in row 3-4, 6; "TIME" in row 7$')
        self.assertRegex(lines[1], '1 row left out.*"-3" in row 5$')

    def test_an_unquoted_decimal_comma_does_not_become_the_unit(self):
        self.assertRefused(HEADER + "0,a,u16,2,5,\n", "row 2", "quotes")

    def test_a_file_that_is_no_map_is_called_what_it_is(self):
        for content, cause in [
            (b"", "empty"),
            (b"PK\3\4\x14\0", ".xlsx"),
            (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls"),
            (bytes(range(256)), "binary"),
            ("Dear customer,\nthank you.\n", "no header"),
            (HEADER + "1,a\0,u16\n", "row 2: a NUL"),
            (HEADER, "no register"),
        ]:
            with self.subTest(cause):
                self.assertRefused(content, cause)

    def test_limits_hold_to_the_last_and_are_stated_past_it(self):
        rows = HEADER + "".join(f"{i},r{i},u16\n" for i in range(20000))
        self.assertIn("r19999", self.describe(rows).stdout)
        self.assertRefused(rows + "20000,more,u16\n", "row 20002", "at most 20000")
        self.assertIn("n" * 255, self.describe(f"{HEADER}0,{'n' * 255},u16\n").stdout)
        self.assertIn("cut to 255 bytes", self.describe(f"{HEADER}0,{'n' * 256},u16\n").stderr)
        self.assertRefused(CLEAN + "\n" * 2**24, "16 MiB")


class CommandLine(MapTest):
    def test_a_wrong_binding_is_wrong_usage_and_lists_the_devices(self):
        for binding in ("sepam15", "=sepam15", "1=", "256=sepam15", "8-1=sepam15", "1=sepam16"):
            done = harness.run("-r", "-", "-d", binding, status=2)
            self.assertIn(", ".join(BUILT_IN), done.stderr)
        self.assertIn("sepam15", harness.run("--describe", "sepam16", status=2).stderr)

    def test_a_map_that_cannot_be_read_stops_the_run(self):
        for path, cause in [(self.folder / "no.csv", "No such file"), (self.folder, "folder")]:
            self.assertIn(cause, harness.run("-r", "-", "-d", f"1={path}", status=1).stderr)

    def test_a_port_is_not_taken_for_a_map(self):
        ends = pty.openpty()
        for end in ends:
            self.addCleanup(os.close, end)
        self.assertIn("a device", harness.run("--describe", os.ttyname(ends[1]), status=1).stderr)

    def test_a_range_is_bound_and_a_later_binding_wins(self):
        first, second = self.file("a.csv", CLEAN), self.file("b=2.csv", CLEAN)
        messages = [m for station in (1, 2, 3, 4) for m in frames.read_words(station, 0, [0])]
        records = harness.decode_messages(messages, "-d", f"1-3={first}", "-d", f"2={second}")
        self.assertEqual([r.get("device") for r in records[1::2]], ["a", "b=2", "a", None])

    def test_each_listed_device_can_be_described(self):
        listed = [row.split()[0] for row in harness.run("--list-devices").stdout.splitlines()]
        self.assertEqual(listed, BUILT_IN)
        for name in listed:
            self.assertTrue(harness.run("--describe", name.upper()).stdout.startswith(f"{name}: "))

    def test_a_built_in_device_is_described_with_each_instance_its_zones_and_limits(self):
        text = harness.run("--describe", "sepam15").stdout
        for part in (r"\b5 +0x0005 +4 +bit +K53\b", "\nZones:\n", "at most 95 words"):
            self.assertRegex(text, part)
        self.assertNotIn("#", text)

    def test_a_description_is_an_aligned_table(self):
        content = FULL + "300,heat,s16,0.5,°C,input\n10,door,bit,,,holding,,3,,0=shut|1=open\n"
        self.assertEqual(
            self.describe(content).stdout.splitlines()[-3:],
            [
                "table    address  hex     bit  type  scale  unit  name  meaning",
                "holding       10  0x000A  3    bit                door  0=shut; 1=open",
                "input        300  0x012C       s16   0.5    °C    heat",
            ],
        )


if __name__ == "__main__":
    harness.main()
