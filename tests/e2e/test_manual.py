"""The manual's examples run as printed, and its links lead somewhere."""

import os
import re
import subprocess

import harness
from harness import BUILD, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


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

    def test_every_finding_is_in_the_troubleshooting_page(self):
        source = (ROOT / "dissectors" / "model" / "finding.c").read_text()
        ids = re.findall(r'FINDING_\w+\] = \{"([a-z-]+)"', source)
        page = (ROOT / "docs" / "troubleshooting.md").read_text()
        self.assertGreaterEqual(len(ids), 18)
        self.assertEqual([name for name in ids if f"`{name}`" not in page], [])


if __name__ == "__main__":
    harness.main()
