"""The files under docs/examples/headend."""

import os
import socket
import subprocess
import sys
from pathlib import Path

from tools import run

EXAMPLES = Path(__file__).resolve().parents[2] / "docs/examples/headend"


def test_one_of_four_channels_is_killed_and_comes_back():
    assert "no error in their streams" in run(sys.executable, EXAMPLES / "four_channels.py")


def test_a_channel_with_no_feed_ends_for_its_supervisor():
    with socket.socket(type=socket.SOCK_DGRAM) as outlet:
        outlet.bind(("127.0.0.1", 0))
        port = outlet.getsockname()[1]
        result = subprocess.run(
            ["bash", "-ac", '. ./news.env; eval "$0" ./channel.sh',
             f"STALL_MS=200 DESTINATION=127.0.0.1:{port} MONITOR_PORT={port} INPUT="
             "'udpsrc address=127.0.0.1 port=0 ! tsdemux ! h265parse ! avdec_h265'"],
            cwd=EXAMPLES, capture_output=True, text=True, timeout=60)
    assert result.returncode != 0 and "Watchdog triggered" in result.stderr


def test_systemd_has_nothing_to_say_about_the_units(hdrcast, tmp_path):
    for unit in EXAMPLES.glob("*.service"):
        (tmp_path / unit.name).write_text(
            unit.read_text().replace("/usr/local/bin/hdrcast-channel", str(EXAMPLES / "channel.sh"))
            .replace("/usr/bin/hdrcast", os.path.abspath(hdrcast.path)))
    result = subprocess.run(
        ["systemd-analyze", "verify", *(f"{tmp_path}/hdrcast-{name}@news.service"
                                        for name in ("channel", "monitor"))],
        capture_output=True, text=True, timeout=60)
    assert result.returncode == 0 and "hdrcast" not in result.stderr, result.stderr
