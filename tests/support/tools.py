"""Outside programs that make test input and judge our output."""

import json
import os
import socket
import subprocess
import sys
from pathlib import Path

# The elements that the GStreamer under test is known to lack. None on Debian.
LACKING = os.environ.get("HDRCAST_LACKING", "").split()
# For a line that is expected to fail.
PLAIN_LAUNCH = [sys.executable, "-B", Path(__file__).resolve().with_name("plain_launch.py")]


def run(*arguments):
    result = subprocess.run([*map(str, arguments)], capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def launch(line):
    """Runs a GStreamer launch line. Its paths have no spaces."""
    return run("gst-launch-1.0", "-q", *line.split())


def ffmpeg(*arguments):
    return run("ffmpeg", "-v", "error", "-nostdin", "-y", *arguments)


def ffprobe(path, *arguments):
    return json.loads(run("ffprobe", "-v", "error", "-of", "json", *arguments, path))


def newer_ffprobe(ffmpeg8, path, *arguments):
    """The one beside the fixture `ffmpeg8`."""
    return json.loads(run(Path(ffmpeg8).with_name("ffprobe"), "-v", "error", "-of", "json",
                          *arguments, path))


def picture_hashes(path, *input_options, stream=0):
    """Of every picture that FFmpeg decodes, in display order."""
    text = ffmpeg(*input_options, "-i", path, "-map", f"0:v:{stream}", "-fps_mode", "passthrough",
                  "-f", "framecrc", "-")
    return [line.split(",")[5].strip() for line in text.splitlines() if not line.startswith("#")]


def free_port():
    """For UDP on loopback."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def read_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def hevc_clip(path, frames=24, size="128x72", transfer="smpte2084", x265=""):
    """A small HDR10 clip with B pictures. The extension picks the container."""
    mastering = "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(10000000,50)"
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={size}:rate=25", "-frames:v", frames,
           "-pix_fmt", "yuv420p10le", "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
           "-color_trc", transfer, "-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
           f"log-level=none:keyint=12:bframes=3:repeat-headers=1:master-display={mastering}"
           f":max-cll=1000,400:{x265}", path)
    return path
