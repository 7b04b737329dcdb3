"""No output destroys an input, under any name or link."""

import fcntl
import os
import signal
import subprocess

import pytest

from grading import Grading
from json_lines import numbered
from tools import ffmpeg, ffprobe, hevc_clip


@pytest.fixture
def folder(tmp_path, clip):
    (tmp_path / "in.mp4").write_bytes(clip)
    numbered(tmp_path / "in.jsonl", 4)
    return tmp_path


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return hevc_clip(tmp_path_factory.mktemp("clip") / "a.mp4", frames=4, size="64x64").read_bytes()


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("line, victim, alias", [
    ("extract in.mp4 -o out.jsonl", "in.mp4", "out.jsonl"),
    ("inject in.mp4 in.jsonl -o out.mp4", "in.jsonl", "out.mp4"),
    ("inject in.mp4 - -o out.mp4 < in.jsonl", "in.jsonl", "out.mp4"),
    ("strip in.mp4 -o - >> out.mp4", "in.mp4", "out.mp4"),
    ("extract in.mp4 -o /dev/stdout >> out.mp4", "in.mp4", "out.mp4"),
    ("signal in.mp4 -o out.mkv", "in.mp4", "out.mkv"),
    ("generate in.mp4 -o out.jsonl", "in.mp4", "out.jsonl"),
    ("report in.mp4 -o out.html", "in.mp4", "out.html"),
    ("relay in.mp4 -o out.ts", "in.mp4", "out.ts"),
    ("convert in.mp4 --every 1 -o %d.png", "in.mp4", "2.png"),
    ("convert in.mp4 --last 1 -o out.png", "in.mp4", "out-000000.png"),
    ("manifest in.m3u8 -o out.m3u8", "in.mp4", "out.m3u8")])
def test_an_output_that_is_an_input_is_refused(hdrcast, folder, link, line, victim, alias):
    (folder / "in.m3u8").write_text("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nin.mp4\n")
    link(folder / victim, folder / alias)
    before = (folder / victim).read_bytes()
    result = subprocess.run(f"{hdrcast.path} {line}", shell=True, cwd=folder, text=True,
                            capture_output=True, timeout=120)
    assert result.returncode == 2 and "is also an input" in result.stderr
    assert (folder / victim).read_bytes() == (folder / alias).read_bytes() == before


@pytest.mark.parametrize("options", [[], ["--video-only"]])
def test_in_place_keeps_the_container_whatever_the_name(hdrcast, folder, options):
    ffmpeg("-i", folder / "in.mp4", "-c", "copy", "-metadata", "title=Final", "-f", "matroska",
           folder / "a.mp4")
    hdrcast("strip", folder / "a.mp4", "--in-place", *options)
    found = ffprobe(folder / "a.mp4", "-show_format")["format"]
    assert (found["format_name"], found["tags"]["title"]) == ("matroska,webm", "Final")


def stop_at_first_write():
    folder = os.open(".", os.O_RDONLY)
    os.set_inheritable(folder, True)
    fcntl.fcntl(folder, fcntl.F_SETSIG, signal.SIGSTOP)
    fcntl.fcntl(folder, fcntl.F_NOTIFY, fcntl.DN_MODIFY)


@pytest.mark.parametrize("change", ["grows", "is replaced"])
def test_in_place_refuses_a_file_that_changes_meanwhile(hdrcast, folder, clip, change):
    process = subprocess.Popen([hdrcast.path, "signal", "in.mp4", "--in-place"], cwd=folder,
                               preexec_fn=stop_at_first_write, close_fds=False, text=True,
                               stderr=subprocess.PIPE)
    os.waitpid(process.pid, os.WUNTRACED)
    if change == "is replaced":
        (folder / "in.mp4").unlink()
    (folder / "in.mp4").write_bytes(clip + b"more")
    process.send_signal(signal.SIGCONT)
    assert "since it was read" in process.communicate(timeout=120)[1] and process.returncode == 3
    assert (folder / "in.mp4").read_bytes() == clip + b"more"
    assert sorted(path.name for path in folder.iterdir()) == ["in.jsonl", "in.mp4"]


def test_in_place_refuses_a_recording_between_two_writes(hdrcast, folder, clip):
    with open(folder / "in.mp4", "ab"):
        told = hdrcast("signal", folder / "in.mp4", "--in-place", code=3).stderr
    assert "open for writing" in told
    assert (folder / "in.mp4").read_bytes() == clip
    hdrcast("signal", folder / "in.mp4", "--in-place")


def test_grades_are_not_exported_onto_a_replaced_clip(hdrcast, folder):
    with Grading(hdrcast.path, folder / "in.mp4") as server:
        hevc_clip(folder / "new.mp4", frames=2, size="64x64").replace(folder / "in.mp4")
        assert "has been replaced" in server.ask("export", status=500, form="stream")


def test_warnings_do_not_go_into_the_output(hdrcast, folder):
    line = ["inject", "in.mp4", "in.jsonl", "--offset", 1, "-o"]
    assert "warning" in hdrcast(*line, "a.hevc", cwd=folder).stderr
    hdrcast(*line, "b.hevc", cwd=folder, preexec_fn=lambda: [os.close(n) for n in (0, 1, 2)])
    assert (folder / "a.hevc").read_bytes() == (folder / "b.hevc").read_bytes()
