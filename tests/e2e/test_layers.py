"""What each file and folder may include. The compiler refuses calls that C11 lacks."""

import graphlib
import json
import re
from pathlib import Path

import harness

CAPTURE = harness.ROOT / "capture"
# Without signal.h and threads.h, whose work belongs to the platform.
C11 = """assert ctype errno float inttypes limits locale math stdalign stdarg stdatomic stdbool
    stddef stdint stdio stdlib stdnoreturn string time uchar wchar wctype"""
LIBRARIES = "mosquitto pcap/pcap zip"


def is_for_one_system(path):
    return CAPTURE / "platform" in path.parent.parents


def includes(folder):
    """Each include in a folder, as the file and the header's name in its brackets or quotes."""
    return [
        (path, name)
        for path in sorted(folder.rglob("*.[ch]"))
        for name in re.findall(r"(?m)^# *include +(\S+)", path.read_text())
    ]


def circle(folders, part_of):
    """Parts that include each other, directly or through others; or [] if none do."""
    graph = {}
    for folder in folders:
        for path, name in includes(harness.ROOT / folder):
            header = harness.ROOT / name.strip('"')
            if header.exists() and part_of(header) != part_of(path):
                graph.setdefault(part_of(path), set()).add(part_of(header))
    assert len(graph) > 10
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return [str(part.relative_to(harness.ROOT)) for part in error.args[1]]
    return []


class Layers(harness.TestCase):
    def test_no_files_include_each_other_counting_a_source_with_its_header(self):
        folders = ["capture", "dissectors", "wireshark-plugin"]
        self.assertEqual(circle(folders, lambda path: path.with_suffix("")), [])

    def test_no_folders_of_capture_include_each_other(self):
        self.assertEqual(circle(["capture"], lambda path: path.parent), [])

    def test_only_the_platform_includes_the_systems_headers(self):
        allowed = {f"<{name}.h>" for name in (C11 + " " + LIBRARIES).split()}
        portable = [pair for pair in includes(CAPTURE) if not is_for_one_system(pair[0])]
        self.assertGreater(len(portable), 100)
        for path, name in portable:
            self.assertTrue(name in allowed or name[0] == '"', f"{path} includes {name}")
            self.assertNotRegex(name, "capture/platform/.*/", path)

    def test_only_the_platform_is_compiled_with_extensions(self):
        entries = json.loads((harness.BUILD / "compile_commands.json").read_text())
        commands = {Path(entry["file"]).resolve(): entry["command"] for entry in entries}
        for path in CAPTURE.rglob("*.c"):
            if not is_for_one_system(path):
                text = commands[path] + path.read_text()
                self.assertIsNone(re.search("_(GNU|DEFAULT|XOPEN|POSIX_C)_SOURCE", text), path)

    def test_only_the_protocols_and_the_reader_of_modbus_in_networks_name_a_protocol(self):
        registry = (harness.ROOT / "dissectors/protocols/ids.h").read_text()
        ids = "|".join(re.findall(r"X\((\w+), ", registry))
        self.assertIn("UNITELWAY", ids)
        naming = {
            str(path.parent.relative_to(harness.ROOT))
            for folder in ("capture", "dissectors", "wireshark-plugin")
            for path in (harness.ROOT / folder).rglob("*.[ch]")
            if re.search(rf"\bjb_protocol_({ids})\b", path.read_text(), re.IGNORECASE)
        }
        outside = {folder for folder in naming if not folder.startswith("dissectors/protocols")}
        self.assertEqual(outside, {"capture/sources/file/network"})

    def test_the_live_source_knows_no_later_stage(self):
        for path, name in includes(CAPTURE / "sources" / "live") + includes(CAPTURE / "platform"):
            self.assertNotRegex(name, "capture/(cli|lua|pipeline|storage|views)/|/output.h", path)


if __name__ == "__main__":
    harness.main()
