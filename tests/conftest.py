"""The fixtures that the Python tests share."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import playback  # noqa: F401 (GStreamer loads before any C++ library: see docs/meta.md)
import multiplexer
from displays import DISPLAYS
from shared_files import STREAMS
from tools import LACKING
from watcher import Watcher

# Mesa's software renderer, with no window.
os.environ |= {"GST_GL_WINDOW": "egl-device", "GST_GL_PLATFORM": "egl"}


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item, call):
    """A test that fails for want of an element that HDRCAST_LACKING names is skipped."""
    report = (yield).get_result()
    for name in LACKING:
        if report.failed and call.excinfo and f'no element "{name}"' in str(call.excinfo.value):
            report.outcome = "skipped"
            report.longrepr = (str(item.path), item.location[1], f"Skipped: needs {name}")


class Hdrcast:
    path = os.environ["HDRCAST"]

    def __call__(self, *arguments, code=0, **options):
        """Runs the command, and checks its exit code."""
        result = subprocess.run([self.path, *map(str, arguments)], capture_output=True, text=True,
                                timeout=300, **options)
        assert result.returncode == code, result.stdout + result.stderr
        return result

    def json(self, *arguments, code=0):
        return json.loads(self(*arguments, "--json", code=code).stdout)


@pytest.fixture(scope="session")
def hdrcast():
    return Hdrcast()


@pytest.fixture(scope="session")
def streams():
    """The folder of real streams. A test is skipped when it takes a file that is missing."""
    return STREAMS


@pytest.fixture(scope="session")
def sets(tmp_path_factory):
    """A folder with the EDID or DCCD block of each of displays.DISPLAYS."""
    folder = tmp_path_factory.mktemp("displays")
    for name, data in DISPLAYS.items():
        (folder / name).write_bytes(data)
    return folder


@pytest.fixture(scope="session")
def real_vivid(hdrcast, streams, tmp_path_factory):
    """For each real HDR Vivid stream: its colorimetry, and its different messages in order."""
    found = []
    for name, colorimetry in (("pq_vivid.h265", "bt2100-pq"),
                              ("audiovivid_hdrvivid_1s_fmp4.mp4", "bt2100-hlg"),
                              ("hdr_vivid_h265_sample.hevc", "bt2100-hlg")):
        path = tmp_path_factory.mktemp("vivid") / "list.jsonl"
        hdrcast("extract", streams / "vivid" / name, "-o", path)
        payloads = (message["payload"] for line in path.read_text().splitlines()
                    for message in json.loads(line)["messages"])
        found.append((colorimetry, [*map(bytes.fromhex, dict.fromkeys(payloads))]))
    assert [len(payloads) for _, payloads in found] == [6, 26, 1]
    return found


@pytest.fixture(scope="session")
def ffmpeg8():
    """The program. Debian 12's FFmpeg 5.1 decodes no H.266, and knows no HDR10+ in AV1."""
    return os.environ.get("HDRCAST_FFMPEG8") or pytest.skip(
        "needs FFmpeg 8: set HDRCAST_FFMPEG8 to its ffmpeg program")


@pytest.fixture
def watch(hdrcast):
    started = []

    def start(*arguments, **options):
        started.append(Watcher(hdrcast, *arguments, **options))
        return started[-1]

    yield start
    for watcher in started:
        watcher.process.kill()
        watcher.process.wait()


@pytest.fixture(scope="session")
def promtool(hdrcast):
    unpacked = Path(hdrcast.path).parents[2] / "tools"
    found = shutil.which("promtool") or shutil.which("promtool", path=unpacked)
    assert found, "tests/run.sh unpacks promtool"

    def check(text):
        result = subprocess.run([found, "check", "metrics"], input=text, text=True,
                                capture_output=True, timeout=300)
        return result.returncode, result.stdout + result.stderr

    assert check("# TYPE bad counter\nbad 1\n")[0] != 0
    return check


@pytest.fixture(scope="session")
def services(tmp_path_factory):
    """The PES packets of each PID of multiplexer.py's two services."""
    return multiplexer.streams(tmp_path_factory.mktemp("services"))
