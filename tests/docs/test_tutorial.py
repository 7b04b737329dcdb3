"""Follows the tutorial as a reader would, in real time, but on ports that are free."""

import os
import re
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

from manual import PROJECT, TUTORIAL
from relaying import VIVID
from tools import LACKING, ffprobe

BYTES_PER_SECOND = 1_000_000 // 8
PORTS = {"5000": socket.SOCK_DGRAM, "5002": socket.SOCK_DGRAM, "5004": socket.SOCK_DGRAM,
         "9464": socket.SOCK_STREAM}


def on_free_ports(text):
    with ExitStack() as probes:
        free = {}
        for port, kind in PORTS.items():
            probe = probes.enter_context(socket.socket(type=kind))
            probe.bind(("127.0.0.1", 0))
            free[port] = str(probe.getsockname()[1])
    return re.sub(rf"\b({'|'.join(PORTS)})\b", lambda port: free[port[0]], text)


def follow(hdrcast, text, folder):
    (folder / "page.md").write_text(text)
    return subprocess.run(
        [PROJECT / "tests/clean-root/tutorial.sh", "page.md"], cwd=folder, text=True, timeout=300,
        env=os.environ | {"PATH": f"{Path(hdrcast.path).resolve().parent}:{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


@pytest.mark.skipif("x265enc" in LACKING, reason="needs x265enc")
def test_the_tutorial_ends_with_a_fault_that_was_caught(hdrcast, tmp_path):
    result = follow(hdrcast, on_free_ports(TUTORIAL.read_text()), tmp_path)
    assert result.returncode == 0, result.stdout

    [picture] = ffprobe(tmp_path / "viewer.png", "-show_streams")["streams"]
    assert (picture["width"], picture["height"]) == (640, 360)
    frames = ffprobe(tmp_path / "air.ts", "-show_frames")["frames"]
    assert sum("Vivid" in str(frame.get("side_data_list")) for frame in frames) > 100
    # FFmpeg repeats the last message for ever, so the bytes must show that the metadata stops.
    recording = (tmp_path / "air.ts").read_bytes()
    assert 0 < recording.rfind(VIVID) < len(recording) - 2 * BYTES_PER_SECOND
    assert "HDR Vivid" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize("command, shown, passes", [
    ("printf 'a 1 z\\nb\\nc'", "a ... z\n...\nc", True),
    ("echo b; echo a", "a\nb", False),
    ("echo not OK", "OK", False),
    ("echo OK; false", "OK", False),
])
def test_a_page_that_shows_other_output_fails(hdrcast, tmp_path, command, shown, passes):
    page = ("```sh\necho made | tee viewer.png report.html\n```\n"
            f"```sh\n{command}\n```\n```text\n{shown}\n```\n")
    result = follow(hdrcast, page, tmp_path)
    assert (result.returncode == 0) == passes, result.stdout
