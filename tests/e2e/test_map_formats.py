"""Workbooks and other tools' files as maps; maps in captures and over built-in devices."""

import sys

import harness
import wireshark
from map_testing import HEADER, MapTest, readings
from simulator import frames

MAPS = harness.ROOT / "tests/maps"
FROZEN = harness.ROOT / "tests/formats"
sys.path.insert(0, str(MAPS))

from workbook import xlsx  # noqa: E402

TOP = ["Address", "Name", "Type", "Scale", "Unit"]
IOBROKER = "_address\tname\tunit\ttype\tlen\tfactor\toffset\tformula\trole\troom\tpoll\n"
ESPHOME = (
    "sensor:\n- {platform: modbus_controller, name: a, register_type: holding, address: 0, %s}\n"
)
SOLARMAN = "parameters:\n- group: g\n  scale: 0.1\n  items:\n  - {name: a, %s}\n"
ASSISTANT = "modbus:\n- type: serial\n  sensors:\n  - {name: a, address: 0, %s}\n"


class Workbooks(MapTest):
    def test_the_sheet_with_a_map_is_found_and_merged_cells_fill_down(self):
        rows = [["Pump DP-4"], TOP, [0, "a", "u16", 0.1, "V"], [1, "b", "s16", None, "A"]]
        book = xlsx({"Cover": [["Issue", "Date"], [1, "March"]], "List": rows}, merged="D3:D4")
        self.assertEqual(self.values(book, 0, [15, -15]), {"a": 1.5, "b": -1.5})

    def test_a_number_shown_as_a_date_or_as_hex_is_not_taken_as_it_is_held(self):
        rows = [TOP, [(10, '"0x"0000'), "a", "u16", (0.5, '0.0" days"')]]
        rows += [[(11, '"0x"0000'), "b", "u16", (45566, "d-mmm")]]
        self.assertEqual(self.values(xlsx({"List": rows}), 16, [3, 3]), {"a": 1.5, "b": None})

    def test_a_cell_reads_as_it_is_shown_or_gives_no_number(self):
        scales = {(0.001, 10): 75, (0.001, "0.0%"): 75, (10, '"1/"0'): 75, (0.1, 11): 75}
        scales |= {(0.1, "#,##0.00_)"): 75, (1000, "0,"): None, (0.5, "[h]"): None}
        scales |= {(45301, built_in): None for built_in in (31, 45, 46, 47, 56, 58)}
        rows = [[i, f"r{i}", "u16", scale, "%"] for i, scale in enumerate(scales)]
        found = self.values(xlsx({"List": [TOP, *rows]}), 0, [750] * len(rows))
        self.assertEqual(list(found.values()), list(scales.values()))

    def test_a_hex_address_that_became_a_power_of_ten_is_left_out(self):
        book = xlsx({"List": [TOP, [0, "a", "u16"], [(1, 11), "b", "u16"]]})
        self.assertEqual(self.values(book, 0, [5, 5]), {"a": 5, "holding register 1": 5})

    def test_an_xls_by_xlwt_gives_its_formats_and_its_long_table_of_texts(self):
        found = readings(MAPS / "formats.xls", frames.read_words(7, 0, [750] * 4))
        self.assertEqual([value[0] for value in found.values()], [75, None, -187.5, 750])
        self.assertEqual(list(found)[3], "напряжение")

    def test_sheets_that_clash_need_a_choice_and_others_are_joined(self):
        one, other = [TOP, [0, "a", "u16"]], [TOP, [0, "b", "u16"]]
        book = xlsx({"Model A": one, "Model B": other})
        self.assertRefused(book, '"Model A", "Model B"', "--sheet")
        self.assertEqual(self.values(book, 0, [1], "--sheet", "model b"), {"b": 1})
        self.assertRefused(book, '"C" is not among', arguments=("--sheet", "C"))
        book = xlsx({"Input registers": one, "Holding registers": other})
        self.assertEqual(
            [self.values(book, 0, [1], function=f) for f in (4, 3)], [{"a": 1}, {"b": 1}]
        )

    def test_an_xls_gives_the_results_of_its_formulas_and_its_merged_cells(self):
        found = readings(MAPS / "formulas.xls", frames.read_words(7, 0, [1234, -53, 5]))
        self.assertEqual(
            found,
            {"rate": (12.34, "l/h", ""), "température": (-5.3, "°C", ""), "head": (2.5, "°C", "")},
        )

    def test_what_expands_without_bound_is_refused_at_its_limit(self):
        aliases = "a0: &a0 [x, x]\n" + "".join(
            f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)
        )
        for content, limit in [
            (xlsx({"s": "<a>" + " " * (65 << 20) + "</a>"}), "64 MiB"),
            (xlsx({"s": "<a>" * 99 + "</a>" * 99}), "32 deep"),
            (xlsx({"s": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "DOCTYPE"),
            (xlsx({"s": [["x" * 100_000]] * 1000}), "48 MiB"),
            (xlsx({"s": [TOP]})[:-40], "damaged"),
            ((MAPS / "formulas.xls").read_bytes()[:2000], "damaged"),
            (aliases, "500000"),
            ("a: " + "[" * 100_000, "32 deep"),
            ("a: &a [*a]\n", "alias"),
        ]:
            with self.subTest(limit):
                self.assertRefused(content, limit)


class OtherTools(MapTest):
    def test_each_format_follows_its_own_rules(self):
        assistant, esphome, solarman = (
            (MAPS / f"{name}.yaml").read_text()
            for name in ("home-assistant", "esphome", "solarman")
        )
        early_esphome = (
            "modbus_controller:\n  sensors:\n  - {name: a, address: 4, offset: 2,\n"
            "     modbus_functioncode: read_input_registers, filters: [multiply: 0.1]}\n"
        )
        modpoll = "device,d,7\npoll,holding_register,40000,9,BE_LE\nref,a,40001,int32,r,W,0.1\n"
        nibe = "Title\tRegister type\tRegister\tDivision factor\tUnit\tSize of variable\n"
        for content, function, address, words, expected in [
            (assistant, 4, 7, [-53], [-5.3]),
            (assistant, 3, 20, [0xE240, 1, 101], [1234.56, 30.5]),
            (ASSISTANT % "data_type: custom, structure: '>f'", 3, 0, [0x4144, 0], [12.25]),
            (ASSISTANT % "<<: {swap: byte, nan_value: 0x1}", 3, 0, [0x0100], [None]),
            (esphome, 4, 16, [-1250], [-12.5]),
            (esphome, 3, 40, [0xE240, 1, 615], [12345.6, 21.5]),
            (ESPHOME % "value_type: U_WORD, offset: 2, bitmask: 0xFF00", 3, 1, [0x0500], [5]),
            (ESPHOME.replace("sensor", "number") % "multiply: 10", 3, 0, [215], [21.5]),
            (solarman, 4, 32, [0xE240, 1, 1, 0x11EB, 447], [12345.6, 7012.3, -5.3]),
            (ASSISTANT.replace("s: 0", "s: 017") % "scale: 0.1", 3, 15, [5], [0.5]),
            (SOLARMAN % "rule: 1, registers: [0]", 3, 0, [5], [0.5]),
            (SOLARMAN % "rule: 2, registers: [0], magnitude: true", 3, 0, [5], [0.5]),
            (SOLARMAN % "rule: 2, registers: [0], magnitude: true", 3, 0, [0x8005], [None]),
            (SOLARMAN % "rule: 1, registers: [0], scale: [1, 10]", 3, 0, [5], [None]),
            (SOLARMAN % "rule: 1, registers: [0], scale: 1, divide: 100", 3, 0, [1230], [None]),
            (SOLARMAN % "rule: 3, registers: [0, 2]", 3, 0, [5, 9, 1], [None, 9, None]),
            (
                "Manager\nTitle;Info;ID;Unit;Size;Factor\na;;40004;°C;s16;10\n",
                3,
                40004,
                [-53],
                [-5.3],
            ),
            (ASSISTANT.replace("modbus", "modbus meter") % "scale: 0.1", 3, 0, [5], [0.5]),
            (early_esphome, 4, 5, [15], [1.5]),
            (modpoll, 3, 40001, [-15, -1], [-1.5]),
            (IOBROKER + "5\ta\tV\tint32sw\t2\t0,1\t-1\n", 3, 5, [25, 0], [1.5]),
            (IOBROKER + "5\ta\tV\tuint32le\t2\t0\t0\n", 3, 5, [0x0700, 0], [7]),
            (IOBROKER + "5\ta\tV\tuint16be\t1\t7\t1\tx / 1000\n", 3, 5, [1500], [1.5]),
            (IOBROKER + "5\ta\tV\tuint16be\t1\t1\t0\t(x-100)*10\n", 3, 5, [103], [30]),
            (IOBROKER + "5\ta\tV\tuint16be\t1\t1\t0\t100/x\n", 3, 5, [4], [None]),
            (IOBROKER + "5\ta\tV\tuint16be\t1\t1\t0\t100-x\n", 3, 5, [4], [None]),
            (IOBROKER + "5\ta\tV\tuint16be\t1\t1\t0\tx*10^2\n", 3, 5, [4], [None]),
            (
                "device,d,7\npoll,holding_register,0,1,BE_BE\nref,a,0,float16,r\n",
                3,
                0,
                [0x3E00],
                [1.5],
            ),
            (IOBROKER + "72081\ta\tV\tuint16be\t1\t1\t0\n", 3, 32080, [7], [7]),
            (nibe + "a\tMODBUS_INPUT_REGISTER\t1\t10\t°C\t2\n", 4, 1, [-53], [-5.3]),
        ]:
            with self.subTest(content[:60], address=address):
                found = self.values(content, address, words, function=function)
                self.assertEqual(list(found.values()), expected)

    def test_the_finer_points_of_each_tool(self):
        switch, binary = (ESPHOME.replace("sensor", kind) for kind in ("switch", "binary_sensor"))
        merges = "a: &a {scale: 2}\nb: &b {<<: *a, offset: 1}\nc: &c {scale: 3, offset: 9}\n"
        nibe = "Title\tRegister type\tRegister\tDivision factor\tUnit\tSize of variable\n"
        for content, word, expected in [
            (ESPHOME % "value_type: U_WORD_S", 0xAA05, 1450),
            ("substitutions: {t: S_WORD, u: $t}\n" + ESPHOME % "value_type: '${u}'", -2, -2),
            (ESPHOME % "id: x" + "- {id: !extend x, icon: mdi:fan}\n", 5, 5),
            (ESPHOME % "lambda: 'return x / 10;', filters: [offset: 1]", 215, 22.5),
            (ESPHOME % "filters: [lambda: !lambda 'return (x - 1000) * 0.1f;']", 1215, 21.5),
            (ESPHOME % "filters: [filter_out: 0xFFFF, multiply: 0.1]", 0xFFFF, None),
            (ESPHOME % "filters: [multiply: 0.1, filter_out: [85, 3276.7]]", 32767, None),
            (ESPHOME % "filters: [multiply: 0.1, filter_out: [85, 3276.7]]", 85, 8.5),
            (ESPHOME % "reuse_previous_range: false, filters: [filter_out: 0]", 0, 0),
            (ASSISTANT.replace("sensors", "numbers") % "scale: 0.5, step: 0.5", 5, 2.5),
            (IOBROKER[:-1] + "\tsanitize\n0\ta\tV\tint16be" + "\t" * 8 + "true\n", -2, -2),
            (switch % "bitmask: 4, inverted: true", 4, 0),
            (binary % "bitmask: 0x30", 0x20, 1),
            (binary % "filters: [invert]", 4, 0),
            (ESPHOME.replace("sensor", "output") % "multiply: 10", 215, 21.5),
            (ASSISTANT % "scale: 1, scale: 0.1", 5, 0.5),
            (merges + ASSISTANT % "<<: [*b, *c]", 5, 11),
            (ASSISTANT % "data_type: float16", 0x4D00, 20),
            (ASSISTANT % "nan_value: 9999", -9999, None),
            (ASSISTANT % "data_type: uint16, nan_value: FFFF", 0xFFFF, None),
            (SOLARMAN % "rule: 1, registers: [0], scale: 1, value: {bit: 4}", 0x0A21, 0),
            (SOLARMAN % "rule: 1, registers: [0], range: {min: 1, max: 1000}", 1000, 100),
            (SOLARMAN % "rule: 1, registers: [0], range: {min: 1, max: 1000}", 1001, None),
            (IOBROKER + "0\ta\tV\tsignExtendedInt8le\t1\t1\t0\n", 0xFE00, -2),
            (nibe + "a\tMODBUS_HOLDING_REGISTER\t0\t1\t\t4\n", 255, None),
            (nibe + "a\tMODBUS_HOLDING_REGISTER\t0\t1\t\t1\n", -127, -127),
        ]:
            with self.subTest(content):
                self.assertEqual(self.values(content, 0, [word])["a"], expected)

    def test_a_type_that_is_spelt_as_in_lists_has_the_tools_meaning(self):
        forms = {
            ESPHOME % "value_type: %s": "U_DWORD U_DWORD_R S_DWORD S_DWORD_R",
            ASSISTANT % "data_type: custom, structure: '%s'": ">I - >l - <I",
            IOBROKER + "0\ta\tV\t%s\n": "uint32be uint32sw int32be int32sw uint32le uint32sb",
        }
        numbers = [0x8001FF02, 0xFF028001, 0x8001FF02 - 2**32, 0xFF028001 - 2**32]
        numbers += [0x02FF0180, 0x018002FF]
        for form, types in forms.items():
            for name, number in zip(types.split(), numbers):
                if name != "-":
                    with self.subTest(name):
                        found = self.values(form % name, 0, [0x8001, 0xFF02])
                        self.assertEqual(found, {"a": number})

    def test_what_a_tools_table_lacks_is_raw_with_the_reason(self):
        for content, cause in [
            (ESPHOME % "gain: 3", 'key "gain"'),
            (ESPHOME % "value_type: U_NIBBLE", 'type "U_NIBBLE"'),
            (ESPHOME % "value_type: $elsewhere", "type"),
            (ESPHOME % "filters: [or: [multiply: 2]]", 'filter "or"'),
            (ESPHOME % "filters: !include {file: f.yaml}", "filter"),
            (ESPHOME % "<<: !include f.yaml", "another file"),
            (ESPHOME % "id: x" + "- {id: !extend x, filters: [multiply: 2]}\n", "!extend"),
            (ASSISTANT % "bit_number: 3", 'key "bit_number"'),
            (ASSISTANT % "data_type: int12", 'type "int12"'),
            (ASSISTANT % "scale: !!binary MQ==", "not a plain number"),
            (SOLARMAN % "rule: 2, registers: [0], inverse: true", 'key "inverse"'),
            (SOLARMAN % "rule: 1, registers: [0], shift: 2", 'key "shift"'),
            (IOBROKER + "0\ta\tV\tuint12be\t1\t1\t0\n", 'type "uint12be"'),
            (IOBROKER[:-1] + "\tmask\n0\ta\tV\tuint16be" + "\t" * 8 + "15\n", 'column "mask"'),
            ("poll,holding_register,0,1,BE_BE\nref,a,0,bcd16,r\n", 'type "bcd16"'),
        ]:
            with self.subTest(content):
                value, _, text = self.read(content, frames.read_words(7, 0, [215]))["a"]
                self.assertIsNone(value)
                self.assertRegex(text, f"^raw 215: .*{cause}")

    def test_a_station_has_only_the_values_of_its_own_controller_and_bus(self):
        content = "modbus_controller: [{id: x, address: 2}, {id: y, address: 7}]\n"
        content += ESPHOME % "modbus_controller_id: x"
        content += "- {platform: modbus_controller, modbus_controller_id: y, name: b, address: 1}\n"
        self.assertEqual(self.values(content, 0, [1, 2]), {"holding register 0": 1, "b": 2})
        hub = "- {name: %s, type: tcp, sensors: [{name: %s, slave: 7, address: 0}]}\n"
        content = "modbus:\n" + hub % ("plant", "a") + hub % ("garage", "b")
        done = harness.run("-r", "-", "-d", f"7={self.file('two.yaml', content)}", status=1)
        self.assertRegex(done.stderr, '"plant:7", "garage:7".*--sheet')
        self.assertEqual(self.values(content, 0, [1], "--sheet", "garage"), {"b": 1})

    def test_the_entries_of_an_unknown_tool_are_a_list_with_no_defaults(self):
        entries = (
            "input_registers:\n- {name: a, address: 0, type: s16, scale: 1/10}\n"
            "- {name: b, address: 1, type: u32}\n- {name: c, address: 3, type: u16, scale: 10}\n"
        )
        found = self.values(entries, 0, [-15, 1, 0, 5], function=4)
        self.assertEqual(found, {"a": -1.5, "b": None, "c": None})
        json = '{"word_order": "CDAB", "points": {"b": {"register": 0, "type": "u32"}}}'
        self.assertEqual(self.values(json, 0, [1, 0]), {"b": 1})
        self.assertRefused("address_base: 1\n" + entries, "line 1", '"address_base" may change')

    def test_nothing_is_run_or_included(self):
        for content, cause in [
            (ESPHOME % "lambda: 'return x / id(ratio).state;'", "lambda"),
            (ESPHOME % "filters: [{lambda: 'return x / 10; // or 100'}]", "lambda"),
            (ESPHOME % "filters: [{lambda: 'return 10 / x;'}]", "lambda"),
            (ESPHOME.replace("sensor", "binary_sensor") % "lambda: 'return x * 2;'", "lambda"),
            (ASSISTANT % "scale: !secret scale", "not a plain number"),
            (IOBROKER + "0\ta\tV\tuint16be\t1\t1\t0\tx*sf[1]\n", "formula"),
        ]:
            value, _, text = self.read(content, frames.read_words(7, 0, [215]))["a"]
            self.assertIsNone(value)
            self.assertRegex(text, f"^raw 215: .*{cause}")
        self.assertRefused(
            f"modbus: !include {MAPS / 'home-assistant.yaml'}\n", "No file is included"
        )

    def test_where_stations_clash_the_bound_one_is_taken(self):
        content = ASSISTANT % "slave: 2" + "  - {name: b, address: 0, slave: 7}\n"
        self.assertEqual(self.values(content, 0, [1]), {"b": 1})
        self.assertEqual(self.values(content, 0, [1], "--sheet", "2"), {"a": 1})


class Stored(MapTest):
    WORDS = [1250, 5400, 0, 2, 0xFE01, 0xFFFF, 9]

    def check_version_2(self, records):
        values = {v["name"]: v["value"] for v in harness.only("frame", records)[1]["values"]}
        expected = {"coolant": 85, "=run time": 1.5, "state": 2, "door": 1, "tilt": -2}
        self.assertEqual(values, {**expected, "probe": None, "level": None})
        self.assertEqual(len(records[-1]["alarms"]), 3)

    def capture(self, messages, binding):
        line = harness.line.Line().send_all([frames.rtu(m) for m in messages], 0.02)
        path = self.folder / "out.pcapng"
        harness.run("-r", "-", "-d", binding, "-w", path, stdin=line.timed_bytes())
        return path

    def test_the_frozen_map_and_capture_of_version_2_read(self):
        frozen = FROZEN / "map-v2.csv"
        self.assertEqual(harness.run("--describe", frozen, "-T", "csv").stdout, frozen.read_text())
        fresh = self.capture(frames.read_words(7, 0, self.WORDS), f"7={frozen}")
        for capture in (fresh, FROZEN / "capture-map-v2.pcapng"):
            self.check_version_2(harness.decode(capture, "--stats"))

    def test_a_capture_keeps_what_was_assumed_and_the_newer_cells(self):
        frozen = FROZEN / "map-v2-assumed.csv"
        self.assertEqual(harness.run("--describe", frozen, "-T", "csv").stdout, frozen.read_text())
        capture = self.capture(frames.read_words(7, 0, [215, 4, 1001]), f"7={frozen}")
        values = harness.only("frame", harness.decode(capture))[1]["values"]
        self.assertEqual(
            [(value["value"], value.get("assumed")) for value in values],
            [(21.5, "its scale divides"), (1, None), (None, None)],
        )

    def test_a_wrong_alarm_costs_only_the_alarm(self):
        for cell, cause in [
            ("hot", "not set"),
            ("yes", "must be a bound"),
            ("70000", "out of range"),
        ]:
            done = self.describe(f"address,name,type,unit,alarm\n0,heat,u16,°C,{cell}\n")
            self.assertRegex(done.stderr, f"read in part, as the alarm .*{cause}")
            self.assertIn("heat", done.stdout)

    def test_a_site_names_bits_of_a_sepam_which_keeps_the_rest_and_its_limits(self):
        site = self.file("site.csv", "address,name,type,bit,alarm\n5,earth fault trip,bit,4,set\n")
        messages = frames.read_words(1, 5, [0x0030]) + frames.read_bits(1, 5 * 16 + 4, [1])
        messages += frames.read_words(1, 0, [0] * 96)
        capture = self.capture(messages, f"1=sepam15+{site}")
        site.unlink()
        records = harness.decode(capture, "--stats")
        word, bit, request = (harness.only("frame", records)[i] for i in (1, 3, 4))
        set_bits = [value["name"] for value in word["values"] if value["value"] == 1]
        self.assertEqual(
            (word["device"], set_bits), ("sepam15+site", ["earth fault trip", "K54 internal bit"])
        )
        self.assertEqual(bit["values"][0]["name"], "earth fault trip")
        self.assertIn("device-limit", request["findings"])
        self.assertIn("earth fault trip", [alarm["name"] for alarm in records[-1]["alarms"]])

    @wireshark.needs_plugin
    def test_the_plugin_takes_a_site_map_with_its_settings(self):
        site = wireshark.readable(
            self.file("site.csv", "address,name,type,factor\n5,heat,u16,10\n")
        )
        capture = self.capture(frames.read_words(1, 4, [215]), "1=galaxy6000")
        row = f'uat:jbus_devices:"1","sepam15+{site},scale=divides","1"'
        self.assertIn("heat = 21.5", wireshark.tshark(capture, "-V", "-o", row).replace(":", " ="))
        unsettled = row.replace(",scale=divides", "")
        self.assertIn("2150 (assumed)", wireshark.tshark(capture, "-V", "-o", unsettled))

    def test_a_renamed_alarm_stays_an_alarm(self):
        site = self.file("site.csv", HEADER + "0,relay health,u16\n")
        records = harness.decode(
            self.capture(frames.read_words(1, 0, [4]), f"1=sepam15+{site}"), "--stats"
        )
        self.assertIn("relay health", records[-1]["alarms"][0]["name"])


if __name__ == "__main__":
    harness.main()
