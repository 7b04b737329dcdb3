"""A full disk or a kill leaves the older file of an output's name, and no other file."""

import fcntl
import os
import resource
import signal
import subprocess

import pytest

import shapes
from grading import Grading
from tools import ffmpeg, hevc_clip

KILLS = [signal.SIGKILL, signal.SIGTERM, signal.SIGINT]
DUMP = "filesrc location={0}/in.hevc ! hdr-es-parse ! hdr-json-dump location=out.jsonl ! fakesink"

# Each has its own way to the disk. {0} is the folder of the inputs.
WRITERS = [
    "extract {0}/in.mp4 -o out.jsonl",
    "inject {0}/in.hevc {0}/in.jsonl -o out.hevc",
    "inject {0}/in.ts {0}/in.jsonl -o out.ts",
    "strip {0}/in.mp4 -o out.mp4",
    "strip {0}/in.mkv -o out.mkv",
    "strip {0}/in.ivf -o out.ivf",
    "strip {0}/in.hevc -o out.mp4",
    "strip {0}/in.mp4 -o out.ts",
    "signal {0}/in.ts -o out.mkv",
    "signal out.mp4 --in-place",
    "generate {0}/in.mp4 -o out.jsonl",
    "generate {0}/in.mp4 -o out.mp4",
    "convert {0}/in.mp4 -o out.png",
    "convert {0}/in.mp4 -o out.mp4",
    "report {0}/in.mp4 --no-decode -o out.html",
    "grade {0}/in.mp4 --export out.jsonl",
    "grade {0}/in.mp4 --export out.mp4",
    "manifest {0}/in.m3u8 -o out.m3u8",
    DUMP,
]


@pytest.fixture(scope="module")
def inputs(hdrcast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    clip = hevc_clip(folder / "in.mp4", frames=4, size="64x64")
    ffmpeg("-i", clip, *(word for extension in ("hevc", "ts", "mkv")
                         for word in ("-c", "copy", folder / f"in.{extension}")))
    (folder / "in.ivf").write_bytes(shapes.ivf(b"VP90", [shapes.vp9_frame()] * 4))
    (folder / "in.jsonl").write_text(shapes.json_line() * 4)
    (folder / "in.m3u8").write_text(shapes.segments(1, "in.ts"))
    with Grading(hdrcast.path, clip):
        return folder


def disk_of(size):
    """Writes fail from that size on, as on a full disk."""
    def prepare():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    return prepare


def killed_on_writing(how):
    """The kernel sends the signal at the first write to any file of the working folder."""
    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        folder = os.open(".", os.O_RDONLY)
        os.set_inheritable(folder, True)
        fcntl.fcntl(folder, fcntl.F_SETSIG, how)
        fcntl.fcntl(folder, fcntl.F_NOTIFY, fcntl.DN_MODIFY)
    return prepare


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("line", WRITERS)
def test_a_full_disk_or_a_kill_leaves_the_older_file(hdrcast, inputs, tmp_path, line):
    def run(prepare=None):
        output.write_bytes(older)
        return subprocess.run([program, *line.format(inputs).split()], cwd=tmp_path, timeout=300,
                              capture_output=True, text=True, preexec_fn=prepare, close_fds=False)

    program = "gst-launch-1.0" if line == DUMP else hdrcast.path
    output = tmp_path / ("out." + line.split("out.")[1].split()[0])
    older = (inputs / "in.mp4").read_bytes()
    assert run().returncode == 0
    whole = output.read_bytes()
    assert whole != older

    for size in len(whole) // 2, len(whole) - 1:
        result = run(disk_of(size))
        assert result.returncode == (1 if line == DUMP else 4), result.stderr
        assert "File too large" in result.stderr
        assert contents(tmp_path) == {output.name: older}
    # gst-launch-1.0 takes SIGINT as a request to stop, and then the lines so far are kept.
    for how in KILLS[:2] if line == DUMP else KILLS:
        assert run(killed_on_writing(how)).returncode == -how
        assert contents(tmp_path) == {output.name: older}


@pytest.mark.parametrize("how", [None, signal.SIGKILL])
def test_a_failed_save_leaves_the_older_grades(hdrcast, inputs, tmp_path, how):
    path = tmp_path / "grades.json"
    older = (inputs / "in.mp4.grade.json").read_bytes()
    path.write_bytes(older)
    prepare = killed_on_writing(how) if how else disk_of(len(older))
    edit = {"scope": "scene", "frame": 0, "grade": {"sdr": {"mid_brightness": 0.1}}}
    with Grading(hdrcast.path, inputs / "in.mp4", "--grades", path, cwd=tmp_path,
                 preexec_fn=prepare, close_fds=False) as server:
        if how:
            with pytest.raises(ConnectionError):
                server.ask("edit", **edit)
        else:
            assert "File too large" in server.ask("edit", **edit)["save_error"]
    assert contents(tmp_path) == {path.name: older}
