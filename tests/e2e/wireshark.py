"""Runs tshark with the plugin installed the way a user installs it."""

import atexit
import functools
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from harness import BUILD, SANITIZED

# Wireshark ignores root's personal plugins.
AS_USER = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"] * (os.geteuid() == 0)

needs_plugin = unittest.skipUnless(
    shutil.which("tshark") and (BUILD / "jbus.so").exists(), "tshark or the plugin is absent"
)


@functools.cache
def home(with_plugin=True):
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    if with_plugin:
        environment = {"HOME": str(folder), "PATH": os.environ["PATH"]}
        installer = ["sh", BUILD / "install-for-user.sh"]
        subprocess.run(installer, env=environment, check=True, capture_output=True)
    subprocess.run(["chmod", "-R", "a+rwX", folder], check=True)
    return folder


@functools.cache
def sanitizer_settings():
    """A sanitized plugin needs the runtime loaded before tshark, whose own leaks are not ours."""
    if not SANITIZED:
        return {}
    runtime = subprocess.check_output(["cc", "-print-file-name=libasan.so"], text=True).strip()
    return {"LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0"}


def start(*arguments, with_plugin=True, **options):
    environment = {"HOME": str(home(with_plugin)), "PATH": os.environ["PATH"], "LANG": "C.UTF-8"}
    settings = [f"{key}={value}" for key, value in sanitizer_settings().items()]
    command = [*AS_USER, "env", *settings, "tshark", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=environment, cwd="/", text=True, **pipes, **options)


def readable(path):
    """A copy that the unprivileged user can open."""
    copy = Path(tempfile.mkstemp(dir=home(), suffix=Path(path).suffix)[1])
    copy.write_bytes(Path(path).read_bytes())
    copy.chmod(0o644)
    return copy


def tshark(capture, *arguments, with_plugin=True):
    process = start("-r", readable(capture), *arguments, with_plugin=with_plugin)
    output, errors = process.communicate(timeout=120)
    assert process.returncode == 0 and "Dissector bug" not in output + errors, errors
    return output


def fields(capture, names, *arguments, **options):
    """For each packet, each named field's list of values."""
    asked = [word for name in names for word in ("-e", name)]
    packets = json.loads(tshark(capture, "-T", "json", *asked, *arguments, **options))
    return [{n: packet["_source"]["layers"].get(n, []) for n in names} for packet in packets]


def column(capture, name, *arguments, **options):
    return [",".join(packet[name]) for packet in fields(capture, [name], *arguments, **options)]
