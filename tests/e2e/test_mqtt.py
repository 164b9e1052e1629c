"""--mqtt, with the real broker on loopback and its own subscriber."""

import json
import os
import signal
import socket
import subprocess

import harness
from simulator.frames import read_words, rtu
from tap import GIVEN, Tap, wait_until

MAP = "address,name,type,scale,unit,alarm\n0,Volt #+/L1,u16,0.1,V,>253\n"


class Mqtt(harness.TestCase):
    def setUp(self):
        super().setUp()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}/plant"

    def start(self, command, **options):
        process = subprocess.Popen(command, **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def broker(self, settings="allow_anonymous true"):
        log = self.file("log", "")
        head = f"user root\nlog_type all\nlistener {self.port} 127.0.0.1\n"
        with log.open("w") as file:
            command = ["/usr/sbin/mosquitto", "-c", self.file("conf", f"{head}{settings}\n")]
            process = self.start(command, stderr=file)
        wait_until(lambda: " running" in log.read_text(), log.read_text)
        return process

    def subscribe(self):
        """Gives a function that returns the latest payload of each topic."""
        path = self.file("heard", "")
        with path.open("w") as file:
            command = f"mosquitto_sub -h 127.0.0.1 -p {self.port} -t # -v".split()
            self.start(command, stdout=file)
        wait_until(lambda: "SUBACK" in (self.folder / "log").read_text())
        return lambda: dict(row.split(" ", 1) for row in path.read_text().split("\n")[:-1])

    def test_values_discovery_alerts_and_the_will(self):
        self.broker()
        heard = self.subscribe()
        meter = f"1={self.file('map.csv', MAP)}"
        with Tap(*GIVEN, "--mqtt", self.url, "-d", meter, status=-9) as tap:
            tap.send(*map(rtu, read_words(1, 0, [2600]) + read_words(2, 100, [7])))
            tap.send(rtu(bytes([1, 6, 0, 0, 0, 9])), rtu(bytes([1, 0x86, 2])))
            tap.wait_until(lambda: heard().get("plant/2/status") == "online")
            self.assertEqual(heard()["plant/2/values/holding_register_100"], "7")
            self.assertEqual(json.loads(heard()["plant/alert"])["name"], "Volt #+/L1")
            for n in range(4):
                tap.send(rtu(read_words(1, n, [0])[0]), *map(rtu, read_words(2, 100, [7])))
            tap.wait_until(lambda: heard()["plant/1/status"] == "offline")
            tap.stop(signal.SIGKILL)
        wait_until(lambda: heard()["plant/state"] == "offline")
        (topic,) = (topic for topic in heard() if topic.startswith("homeassistant"))
        self.assertEqual(topic, "homeassistant/sensor/plant_1/volt_l1/config")
        config = json.loads(heard()[topic])
        self.assertHas(config, device_class="voltage", unit_of_measurement="V")
        self.assertEqual(heard()[config["state_topic"]], "260")
        self.assertNotIn("SUBSCRIBE from plant", (self.folder / "log").read_text())

    def test_an_energy_is_a_counter_and_has_a_class_only_if_its_unit_is_allowed_in_it(self):
        self.broker()
        heard = self.subscribe()
        rows = "address,name,type,unit\n0,a,u16,kWh\n1,b,u16,varh\n2,c,u16,var\n"
        with Tap(*GIVEN, "--mqtt", self.url, "-d", f"1={self.file('map.csv', rows)}") as tap:
            tap.send(*map(rtu, read_words(1, 0, [1, 2, 3])))
            tap.wait_until(lambda: "plant/1/values/c" in heard())
        configs = [json.loads(heard()[f"homeassistant/sensor/plant_1/{n}/config"]) for n in "abc"]
        self.assertEqual(
            [(config.get("device_class"), config["state_class"]) for config in configs],
            [
                ("energy", "total_increasing"),
                (None, "total_increasing"),
                ("reactive_power", "measurement"),
            ],
        )

    def test_a_broker_that_hangs_and_restarts_costs_nothing_and_is_told_all_again(self):
        first = self.broker()
        with Tap(*GIVEN, "--mqtt", self.url) as tap:
            tap.wait_for_message("MQTT: connected")
            first.send_signal(signal.SIGSTOP)
            for value in range(20):
                tap.send(*map(rtu, read_words(2, 100, [value] * 100)))
            tap.wait_for_frames(40)
            first.kill()
            tap.wait_for_message("MQTT: no connection")
            self.broker()
            heard = self.subscribe()
            tap.wait_until(lambda: heard().get("plant/2/values/holding_register_199") == "19")
        wait_until(lambda: heard().get("plant/state") == "offline")

    def publish(self, url, status=0, **variables):
        variables = {f"JBUSSNIFF_MQTT_{name}": str(value) for name, value in variables.items()}
        data = b"".join(map(rtu, read_words(2, 100, [7])))
        options = {"stdin": data, "status": status, "env": {**os.environ, **variables}}
        done = harness.run("-r", "-", "--mqtt", url, **options)
        self.assertNotIn("sesame", done.stdout + done.stderr)
        return done.stderr

    def test_passwords(self):
        users = self.folder / "users"
        subprocess.run(["mosquitto_passwd", "-b", "-c", users, "ali", "sesame"], check=True)
        self.broker(f"password_file {users}")
        self.assertIn("not authorised", self.publish(self.url, 1, USER="ali", PASSWORD="sesame2"))
        self.publish(self.url.replace("//", "//ali@"), PASSWORD_FILE=self.file("key", "sesame\n"))
        self.publish(self.url.replace("//", "//ali:sesame@"), 2)

    def certificate(self, name, host):
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split()
        command += ["-subj", f"/CN={name}", "-addext", f"subjectAltName=IP:{host}"]
        command += ["-keyout", f"{name}.key", "-out", name]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
        return self.folder / name

    def test_the_certificate_and_its_name_are_verified(self):
        url = self.url.replace("mqtt:", "mqtts:")
        right, other = self.certificate("a", "127.0.0.1"), self.certificate("b", "127.0.0.2")
        broker = self.broker(f"allow_anonymous true\ncertfile {right}\nkeyfile {right}.key")
        self.publish(url, CA_FILE=right)
        self.assertIn("verif", self.publish(url, 1, CA_FILE=other))
        self.assertIn("verif", self.publish(url, 1))
        broker.kill()
        broker.wait()
        self.broker(f"allow_anonymous true\ncertfile {other}\nkeyfile {other}.key")
        self.assertIn("verif", self.publish(url, 1, CA_FILE=other))


if __name__ == "__main__":
    harness.main()
