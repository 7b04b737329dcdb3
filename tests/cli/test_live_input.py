"""udp://, rtp:// and srt:// input, on loopback."""

import contextlib
import socket
import struct
import subprocess
import time
from pathlib import Path

import pytest

import t35
from json_lines import numbered
from tools import LACKING, free_port, hevc_clip

DATAGRAM = 7 * 188


@pytest.fixture(scope="module")
def datagrams(hdrcast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    clip = hevc_clip(folder / "a.ts")
    hdrcast("inject", clip, numbered(folder / "a.jsonl"), "-o", folder / "b.ts")
    data = (folder / "b.ts").read_bytes()
    return [data[at:at + DATAGRAM] for at in range(0, len(data), DATAGRAM)]


@pytest.fixture
def port():
    return free_port()


@contextlib.contextmanager
def running(*arguments, **options):
    with subprocess.Popen(arguments, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def expecting_frame_15(hdrcast, address, port):
    """The body runs once the command listens."""
    with running(hdrcast.path, "inspect", address, "--frame", "15", "--json", "--duration", "30",
                 stdout=subprocess.PIPE, text=True) as listener:
        while f"0100007F:{port:04X}" not in Path("/proc/net/udp").read_text():
            assert listener.poll() is None
            time.sleep(0.02)
        yield
        assert t35.hdr10plus(15).hex() in listener.communicate(timeout=45)[0]


def send(datagrams, port):
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for datagram in datagrams:
            sender.sendto(datagram, ("127.0.0.1", port))


@pytest.mark.parametrize("host", ["127.0.0.1", "@127.0.0.1"])
def test_udp(hdrcast, datagrams, port, host):
    with expecting_frame_15(hdrcast, f"udp://{host}:{port}", port):
        send(datagrams, port)


def test_rtp_across_a_wrap_of_its_counter(hdrcast, datagrams, port):
    with expecting_frame_15(hdrcast, f"rtp://127.0.0.1:{port}", port):
        send([struct.pack(">BBHII", 0x80, 33, (65530 + i) % 65536, 90 * i, 1) + datagram
              for i, datagram in enumerate(datagrams)], port)


@pytest.mark.skipif("srtsrc" in LACKING, reason="needs srtsrc")
def test_srt_from_a_sender_that_stays_connected(hdrcast, datagrams, port):
    address = f"srt://127.0.0.1:{port}"
    with contextlib.ExitStack() as senders:
        with expecting_frame_15(hdrcast, address + "?mode=listener", port):
            sender = senders.enter_context(running(
                "gst-launch-1.0", "-q", "fdsrc", f"blocksize={DATAGRAM}", "!", "srtsink",
                "sync=false", f"uri={address}?mode=caller", stdin=subprocess.PIPE, bufsize=0))
            sender.stdin.write(b"".join(datagrams))


def test_silence_is_told_without_the_passphrase(hdrcast, port):
    address = f"srt://127.0.0.1:{port}?mode=listener&passphrase=not-for-logs"
    told = hdrcast("inspect", address, "--duration", 0.2, code=3).stderr
    assert "nothing has arrived" in told and "not-for-logs" not in told


def test_an_address_needs_a_port(hdrcast):
    assert "needs a port" in hdrcast("inspect", "udp://127.0.0.1", code=2).stderr


@pytest.mark.parametrize("command", ["extract", "inject", "signal", "strip"])
def test_a_job_for_a_whole_file_refuses_an_address_at_once(hdrcast, port, tmp_path, command):
    inputs = [f"srt://127.0.0.1:{port}?mode=listener&passphrase=not-for-logs"]
    inputs += [numbered(tmp_path / "a.jsonl")] if command == "inject" else []
    told = hdrcast(command, *inputs, "-o", tmp_path / "out.ts", code=2).stderr
    assert "is live" in told and "not-for-logs" not in told
    assert not (tmp_path / "out.ts").exists()
