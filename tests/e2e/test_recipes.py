"""The manual's recipes for mail and a webhook, and node_exporter, with real peers on loopback."""

import email
import email.policy
import http.server
import json
import re
import socket
import subprocess
import threading

import harness
from harness import decode, run
from tap import wait_until
from test_alerts import MAP, OUTAGE, off, polled

MANUAL = (harness.ROOT / "docs" / "alerts.md").read_text()
MAIL, WEBHOOK = re.findall(r"```sh\n(.*?)```", MANUAL, re.S)
NAME = ("--name", "2=Chaudière")


class Recipes(harness.TestCase):
    def serve(self, *command):
        """Returns the server's address, which stands for {} in its command."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            host, port = free.getsockname()
        words = [str(word).format(f"{host}:{port}") for word in command]
        server = subprocess.Popen(words, stderr=subprocess.DEVNULL)
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)

        def listens():
            self.assertIsNone(server.poll(), command)
            with socket.socket() as probe:
                return probe.connect_ex((host, port)) == 0

        wait_until(listens)
        return f"{host}:{port}"

    def tell(self, recipe, example, address):
        self.assertIn(example, recipe)
        program = self.file("tell", recipe.replace(example, address))
        program.chmod(0o755)
        done = run("-r", "-", "-q", *NAME, "--on-alert", program, stdin=OUTAGE)
        self.assertEqual(done.stderr, "")
        alerts = decode(OUTAGE, "--alerts", *NAME)
        self.assertEqual(len(alerts), 2)
        return alerts

    def test_mail(self):
        box = self.folder / "box"
        sink = ("-m", "aiosmtpd", "-n", "-l", "{}", "-c", "aiosmtpd.handlers.Mailbox", box)
        alerts = self.tell(MAIL, "mail.example.org", self.serve("/usr/bin/python3", *sink))
        mails = [
            email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
            for path in (box / "new").iterdir()
        ]
        texts = [mail.get_content().strip() for mail in mails]
        self.assertCountEqual(texts, [alert["text"] for alert in alerts])
        self.assertHas(dict(mails[0]), From="bus@example.org", To="me@example.org")
        self.assertIsNotNone(mails[0]["Date"].datetime)

    def test_webhook(self):
        posted = []

        class Hook(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers["Content-Length"]))
                posted.append((self.headers["Content-Type"], json.loads(body)))
                self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\nthanks")

        with http.server.HTTPServer(("127.0.0.1", 0), Hook) as server:
            threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
            address = f"http://127.0.0.1:{server.server_port}"
            alerts = self.tell(WEBHOOK, "https://example.org", address)
            server.shutdown()
        self.assertEqual(posted, [("application/json", alert) for alert in alerts])

    def test_node_exporter_serves_all_samples_of_two_buses(self):
        meter = f"1-2={self.file('map.csv', MAP)}"
        samples = 0
        for name in "bus1", "bus2":
            path = self.folder / name / f"{name}.prom"
            path.parent.mkdir()
            bus = polled(100, off(2, (60, 100)), lambda time: 2600)
            decode(bus, "-q", "--metrics", path, "-d", meter)
            samples += path.read_text().count("\njbussniff_")
        address = self.serve(
            "prometheus-node-exporter",
            "--web.listen-address={}",
            "--collector.disable-defaults",
            "--collector.textfile",
            f"--collector.textfile.directory={self.folder}/bus*",
        )
        page = subprocess.check_output(["curl", "-fsS", f"http://{address}/metrics"], text=True)
        self.assertIn("\nnode_textfile_scrape_error 0\n", page)
        self.assertIn('jbussniff_station_up{bus="bus2",station="2"} 0\n', page)
        self.assertEqual(page.count("\njbussniff_"), samples)


if __name__ == "__main__":
    harness.main()
