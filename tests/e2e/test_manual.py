"""The manual's examples run as printed, its links lead somewhere, and its lists are complete."""

import os
import re
import subprocess

import harness
from harness import BUILD, PROGRAM, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

CHOOSING = """--rts --input-format --framing -p --numbering --scale --word-order -T -t
    --colour""".split()
NOT_IN_THE_HELP_TABLE = {"-D", "--list-ports", "-h", "--help", "-V", "--version", "--color"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def sources(folder, pattern="*.c"):
    return "".join(path.read_text() for path in sorted((ROOT / folder).rglob(pattern)))


def missing(names, *pages):
    text = "".join((ROOT / "docs" / page).read_text() for page in pages)
    return sorted(name for name in names if f"`{name}`" not in text)


def options(text):
    return set(re.findall(r"(?<![\w-])(?:--[a-z][a-z-]+|-[a-zA-Z]\b)", text))


def man_entries():
    """Each entry's heading, and its text."""
    roff = (ROOT / "packaging" / "jbussniff.1").read_text()
    plain = re.sub(r"\\f[BIR]", " ", roff).replace("\\-", "-")
    return dict(re.findall(r"^\.TP\n(.*)\n((?:(?!\.(?:TP|SH|PP)).*\n)*)", plain, re.M))


def help_entries():
    return dict(re.findall(r"^  (-.{20}) (.*\n(?: {24}.*\n)*)", run("--help").stdout, re.M))


def complete(*words):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _jbussniff "$1"; echo "${COMPREPLY[@]}" """
    command = ["bash", "-c", script, ROOT / "packaging" / "jbussniff.bash", PROGRAM, *words]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


class Options(harness.TestCase):
    def test_the_parser_the_man_page_the_help_and_the_completion_have_the_same_options(self):
        rules = re.findall(r"""\{(?:0|'(\w)'), (?:NULL|"([a-z-]+)"), \.""", sources("capture/cli"))
        names = [options(f"-{letter} --{word}") for letter, word in rules]
        in_help = options(" ".join(help_entries()))
        self.assertGreaterEqual(len(names), 45)
        self.assertEqual(options(" ".join(man_entries())), set().union(*names))
        self.assertEqual(complete("-"), set().union(*names))
        self.assertLessEqual(in_help, set().union(*names))
        unlisted = [spellings for spellings in names if not spellings & in_help]
        self.assertEqual(set().union(*unlisted), NOT_IN_THE_HELP_TABLE)

    def test_each_word_that_is_completed_is_accepted_and_explained(self):
        for option in CHOOSING:
            choices = complete(option, "")
            self.assertGreaterEqual(len(choices), 2, option)
            for entries in man_entries(), help_entries():
                (entry,) = (
                    f"{head} {entries[head]}" for head in entries if option in options(head)
                )
                # The help names only the rule that is not the default.
                named = {*re.findall(r"\w+", entry), *(["auto"] if option == "--framing" else [])}
                self.assertEqual(choices - named, set(), option)
            absent = ["-i" if option == "--rts" else "-r", self.folder / "absent"]
            for choice in choices:
                self.assertIn("absent", run(*absent, option, choice, status=1).stderr)
            run(*absent, option, "other", status=2)


class Manual(harness.TestCase):
    def test_each_console_example_prints_what_it_shows(self):
        environment = {**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"}
        blocks = [
            (p, b) for p in PAGES for b in re.findall(r"```console\n(.*?)```", p.read_text(), re.S)
        ]
        self.assertIn(PAGES[0], dict(blocks))
        for page, block in blocks:
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.M):
                with self.subTest(page=page.name, command=command):
                    done = subprocess.run(
                        command, shell=True, cwd=ROOT, env=environment, capture_output=True
                    )
                    self.assertEqual(done.stdout.decode(), shown)

    def test_every_link_has_a_target(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), (page.name, path))
                self.assertTrue(not anchor or anchor in anchors(target), (page.name, anchor))

    def test_every_page_opens_with_a_command(self):
        for page in PAGES:
            self.assertRegex(page.read_text().split("\n## ")[0], r"\n\n {4}\S", page.name)

    def test_the_readme_leads_to_every_page(self):
        def linked(page):
            paths = re.findall(r"\]\(([^)#]+\.md)", page.read_text())
            return {(page.parent / path).resolve() for path in paths}

        reached = linked(PAGES[0]) | linked(ROOT / "docs" / "devices.md")
        self.assertEqual(set(PAGES[1:]) - reached, set())

    def test_every_option_of_the_help_is_in_the_manual(self):
        manual = "".join(page.read_text() for page in PAGES)
        self.assertEqual(options(" ".join(help_entries())) - options(manual), set())

    def test_every_finding_and_cause_is_in_the_troubleshooting_page(self):
        findings = re.findall(r'FINDING_\w+\] = \{"([a-z-]+)"', sources("dissectors/model"))
        causes = set(re.findall(r'\.id = "([a-z-]+)"', sources("dissectors/diagnosis/causes")))
        self.assertGreaterEqual(len(findings), 18)
        self.assertGreaterEqual(len(causes), 20)
        self.assertEqual(missing({*findings, *causes}, "troubleshooting.md"), [])

    def test_every_event_and_json_key_is_in_the_manual(self):
        names = re.search(r"event_names\[\w+\] = \{(.*?)\}", sources("dissectors"), re.S)[1]
        events = re.findall(r'"([a-z-]+)"', names)
        keys = set(re.findall(r'json_\w+\(\w+, "(\w+)"', sources("capture/views")))
        self.assertGreaterEqual(len(events), 14)
        self.assertGreaterEqual(len(keys), 100)
        self.assertEqual(missing(events, "formats.md"), [])
        self.assertEqual(missing(keys, "formats.md"), [])

    def test_every_source_file_and_folder_in_the_architecture_page_exists(self):
        page = (ROOT / "docs" / "architecture.md").read_text()
        folders = ["capture", "dissectors", "samples", "tests"]
        paths = [str(path) for folder in folders for path in (ROOT / folder).rglob("*")]
        named = re.findall(r"`([a-z0-9_/]+\.(?:c|h|py)|(?:capture|dissectors)/[a-z/]*[a-z])`", page)
        self.assertGreaterEqual(len(named), 40)
        self.assertEqual([n for n in named if not any(p.endswith(f"/{n}") for p in paths)], [])


if __name__ == "__main__":
    harness.main()
