"""Runs the launch lines and hdrcast commands of each page, in order, in a folder of small inputs.

They are taken from the Markdown, so a new one is run without a word here. If it reads a file of a
new name, add that to manual_inputs.py. Output that a page shows must match, but for its numbers.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

import manual
from manual import PAGES, TUTORIAL, name_of
from manual_inputs import make_inputs
from manual_launch import datagrams
from tools import free_port, run

PROGRAMS = r"(gst-launch-1\.0|gst-play-1\.0|hdrcast|jq|ffmpeg) "
# What a line that starts with "..." gets: the first of these whose pattern it holds.
CODED = "filesrc location={} ! tsdemux"
RAW = CODED.format("in.ts") + " ! h265parse ! sei-parse ! avdec_h265"
FEEDS = {
    "^sei-parse.*hdr-anc-insert": "filesrc location=hd.hevc ! h265parse",
    "^sei-parse.*slhdr-post": CODED.format("sl-hdr1.ts") + " ! h265parse",
    "^(sei-parse|mpegtsmux|mp4mux)": CODED.format("in.ts") + " ! h265parse",
    "^sei-insert": CODED.format("in.ts") + " ! h265parse ! sei-parse",
    "^avdec_h265": CODED.format("in.ts") + " ! h265parse",
    "^h265parse": CODED.format("in.ts"),
    "^video/x-raw,colorimetry=bt2100-hlg": (
        RAW + " ! hdr-convert ! video/x-raw,colorimetry=bt2100-hlg ! hdr-analyze"),
    "": RAW,
}
MEDIA = {".ts", ".mp4", ".mkv", ".webm", ".hevc"}


def is_example(text):
    return bool(re.match(PROGRAMS, text)) or bool(re.search(r"(^| )! |gst-launch", text))


def needs_vvc(text):
    return "h266parse" in text


def examples(page):
    return [line.text for line in manual.shell_lines(page) if is_example(line.text)]


def completed(text):
    """A whole command for a part of a launch line."""
    if re.match(PROGRAMS, text):
        return text
    text = re.sub(r"! \.\.\.$", "! fakesink", text).removesuffix(" ...")
    if text.startswith("... ! "):
        text = text.removeprefix("... ! ")
        text = next(feed for head, feed in FEEDS.items() if re.search(head, text)) + " ! " + text
    return f"gst-launch-1.0 {text}"


def on_loopback(command, port, outlet):
    """manual_launch.py sees to the addresses in the properties of elements."""
    command = re.sub(r"udp://\S+", f"udp://127.0.0.1:{port}", command)
    command = re.sub(r"-o udp://\S+", f"-o udp://127.0.0.1:{outlet.getsockname()[1]}", command)
    command = re.sub(r"(--metrics|--port)[ =]\S+", r"\1 0", command)
    command = re.sub(r'(--(source|adapted)-sink) "[^"]*"', r'\1 "fakesink sync=true"', command)
    if command.startswith("gst-play"):
        command = command.replace("autovideosink", "fakesink") + " --audiosink=fakesink"
    assert set(re.findall(r"(\w+)://", command)) <= {"udp", "file"}, "no rule keeps it on loopback"
    return re.sub(r"edid=/sys/\S+", "edid=tv.edid", command)


def wait_until(condition, process):
    deadline = time.monotonic() + 60
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.02)


def serve(command, process, folder, port, outlet):
    """Gives a command that does not end by itself what it waits for. Returns any output
    that it has read."""
    if re.match("hdrcast .*udp://", command):
        wait_until(lambda: f"0100007F:{port:04X}" in Path("/proc/net/udp").read_text(), process)
        relays = command.startswith("hdrcast relay")
        for datagram in datagrams(folder / ("channel.ts" if relays else "sl-hdr1.ts")):
            outlet.sendto(datagram, ("127.0.0.1", port))
        if relays:
            outlet.settimeout(60)
            assert outlet.recv(2048)
            os.killpg(process.pid, signal.SIGINT)
    elif command.startswith("hdrcast grade") and "--export" not in command:
        address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())
        assert address, process.communicate()
        assert b"<html" in build_opener(ProxyHandler({})).open(address[0], timeout=60).read()
        os.killpg(process.pid, signal.SIGINT)
        return address[0]
    elif "--follow" in command:
        wait_until((folder / re.search(r"-o (\S+)", command)[1]).exists, process)
        os.killpg(process.pid, signal.SIGINT)


def execute(command, settings, folder, environment):
    """Gives the exit code and both outputs."""
    port, outlet = free_port(), socket.socket(type=socket.SOCK_DGRAM)
    outlet.bind(("127.0.0.1", 0))
    command = on_loopback(command, port, outlet)
    if re.match("hdrcast (?!relay).*udp://", command):
        command = re.sub(r" --duration \S+", "", command) + " --duration 3"
    with outlet, subprocess.Popen(
            ["bash", "-euo", "pipefail", "-c", "\n".join([*settings, command])], cwd=folder,
            env=os.environ | environment, text=True, start_new_session=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            read = serve(command, process, folder, port, outlet)
            output, errors = process.communicate(timeout=120)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    return process.returncode, (read or "") + output, errors


def matches(shown, output):
    def shape(text):
        text = re.sub(r"\d+(\.\d+)?( [kM]b/s)?", "0", text)
        return " ".join(text.split())

    parts = re.split(r"^\s*\.\.\.$", "\n".join(shown), flags=re.M)
    return re.fullmatch(".*".join(re.escape(shape(part)) for part in parts), shape(output))


def times_of(folder):
    return {path: path.stat().st_mtime_ns for path in folder.iterdir()}


@pytest.fixture(scope="module")
def inputs(hdrcast, tmp_path_factory):
    return make_inputs(hdrcast, tmp_path_factory.mktemp("manual"))


@pytest.fixture(scope="module")
def environment(hdrcast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bin")
    (folder / "hdrcast").symlink_to(os.path.abspath(hdrcast.path))
    launcher = folder / "gst-launch-1.0"
    launcher.write_text(f'#!/bin/sh\nG_DEBUG=fatal-warnings exec "{sys.executable}" -B '
                        f'"{manual.PROJECT / "tests/support/manual_launch.py"}" "$@"\n')
    launcher.chmod(0o755)
    return {"PATH": f"{folder}:{os.environ['PATH']}"}


# The tutorial's commands run side by side, so test_tutorial.py has them.
@pytest.mark.parametrize("page", [page for page in PAGES if examples(page) and page != TUTORIAL],
                         ids=name_of)
def test_the_examples_run(hdrcast, page, inputs, environment, tmp_path):
    folder, settings = shutil.copytree(inputs, tmp_path / "inputs"), []
    for text, shown in manual.shell_lines(page):
        if re.fullmatch(r"""(export )?\w+=("[^"`(]*"|[^\s`(]*)""", text):
            settings.append(text)
        elif is_example(text) and not needs_vvc(text):
            before = times_of(folder)
            code, output, errors = execute(completed(text), settings, folder, environment)
            account = f"{text}\n{output}{errors}"
            assert code == any(row.startswith("error ") for row in shown), account
            assert not shown or matches(shown, output), account

            written = [path for path, at in times_of(folder).items() if at != before.get(path)]
            if re.match("hdrcast|jq", text):
                assert written or output.replace("null", "").strip(), account
            for path in written:
                assert path.stat().st_size > 0, account
                if path.suffix in MEDIA and "init" not in path.name:
                    assert hdrcast.json("inspect", path)["pictures"] > 0, account


@pytest.mark.parametrize("text", [text for page in PAGES for text in examples(page)
                                  if needs_vvc(text)])
def test_the_examples_for_h266_run_on_a_newer_gstreamer(hdrcast, ffmpeg8, streams, inputs, text,
                                                        tmp_path):
    prefix, clip = Path(ffmpeg8).parents[1], tmp_path / "in.vvc"
    if not (prefix / "bin/gst-launch-1.0").exists():
        pytest.skip("needs GStreamer 1.28 in the prefix of HDRCAST_FFMPEG8")
    hdrcast("inject", streams / "static/annexb.vvc", inputs / "sdr.jsonl", "-o", clip)
    assert text.startswith("... ! ") and text.endswith(" ! ...")
    line = f"filesrc location={clip} {text.strip('.')} fakesink num-buffers=2"
    assert "process=(string)sl-hdr1" in run(
        "env", f"LD_LIBRARY_PATH={prefix}/lib", f"GST_REGISTRY={tmp_path}/registry.bin",
        prefix / "bin/gst-launch-1.0", "-m", *line.split())


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_no_launch_line_hides_in_prose_or_another_language(page):
    assert [span for span in manual.code_spans(page) if re.search("gst-launch.* ! ", span)] == []
    in_blocks = sum(line.text.count(" ! ") for line in manual.shell_lines(page))
    in_spans = sum(span.count(" ! ") for span in manual.code_spans(page))
    assert re.sub(r"\\\n\s*", "", page.read_text()).count(" ! ") == in_blocks + in_spans
