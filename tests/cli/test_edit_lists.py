"""Frames are those that a player shows."""

import json
import struct

import pytest

import t35
from grading import Grading, payloads, three_scenes
from json_lines import extract, numbered, payloads_of, write_lines
from programmes import ingredients
from tools import ffmpeg, picture_hashes


def with_edits(source, path, *spans):
    """Spans of frames, at 25 Hz. The moov box comes last, so no offset moves."""
    data = source.read_bytes()
    at = data.rindex(b"elst") - 4
    size, start = struct.unpack_from(">I", data, at)[0], struct.unpack_from(">I", data, at + 20)[0]
    ticks = struct.unpack_from(">I", data, data.rindex(b"mdhd") + 16)[0] // 25
    body = struct.pack(">II", 0, len(spans)) + b"".join(
        struct.pack(">III", 40 * (end - first), start + first * ticks, 1 << 16)
        for first, end in spans)
    box = struct.pack(">I", len(body) + 8) + b"elst" + body
    data = bytearray(data[:at] + box + data[at + size:])
    for parent in b"moov", b"trak", b"edts":
        place = data.rindex(parent) - 4
        [before] = struct.unpack_from(">I", data, place)
        struct.pack_into(">I", data, place, before + len(box) - size)
    path.write_bytes(data)
    return path


def numbers(lines):
    known = [[t35.hdr10plus(frame)] for frame in range(100)]
    return [known.index(messages) for messages in payloads_of(lines)]


@pytest.fixture(scope="module")
def whole(tmp_path_factory, hdrcast):
    folder = ingredients(tmp_path_factory.mktemp("edits"))
    hdrcast("inject", folder / "video.mp4", numbered(folder / "a.jsonl", 50), "--in-place")
    return folder / "video.mp4"


@pytest.mark.parametrize("spans", [[(12, 50)], [(0, 38)], [(30, 41)], [(3, 10), (31, 46)]])
def test_every_command_counts_what_ffmpeg_shows(hdrcast, whole, tmp_path, spans):
    source = with_edits(whole, tmp_path / "in.mp4", *spans)
    frames = [frame for span in spans for frame in range(*span)]
    assert picture_hashes(source) == [picture_hashes(whole)[frame] for frame in frames]
    lines = extract(hdrcast, source)
    assert numbers(lines) == frames
    assert [(line["frame"], line["pts"]) for line in lines] == [
        (frame, frame * 40_000_000) for frame in range(len(frames))]
    summary = hdrcast.json("inspect", source)
    assert (summary["pictures"], summary["hidden_at_start"], summary["skipped_at_start"]) == (
        len(frames), frames[0], 0)
    report = hdrcast.json("report", source, "-o", tmp_path / "a.html")
    assert report["pictures"] == report["measured"] == len(frames)
    hdrcast("convert", source, "-o", tmp_path / "a.mp4")
    assert len(picture_hashes(tmp_path / "a.mp4")) == len(frames)
    hdrcast("convert", source, "--frame", 8, "-o", tmp_path / "a.png")
    hdrcast("convert", whole, "--frame", frames[8], "-o", tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()

    if len(spans) > 1:
        assert "edit list" in hdrcast("strip", source, "-o", tmp_path / "b.mkv", code=2).stderr
    else:
        hdrcast("strip", source, "--video-only", "-o", tmp_path / "b.mp4")
        assert picture_hashes(tmp_path / "b.mp4") == picture_hashes(source)


def test_a_copy_leaves_out_hidden_pictures_that_none_needs(hdrcast, whole, tmp_path):
    source = with_edits(whole, tmp_path / "in.mp4", (28, 50))
    assert "3 hidden pictures" in hdrcast("strip", source, "-o", tmp_path / "a.mkv").stderr
    assert picture_hashes(tmp_path / "a.mkv") == picture_hashes(whole)[25:]


def test_extract_encode_and_inject(hdrcast, whole, tmp_path):
    cut, again = tmp_path / "cut.mp4", tmp_path / "again.mp4"
    ffmpeg("-ss", 1.48, "-i", whole, "-c", "copy", cut)
    ffmpeg("-i", cut, "-c:v", "libx265", "-preset", "ultrafast", "-x265-params", "log-level=0",
           again)
    hdrcast("extract", cut, "-o", tmp_path / "a.jsonl")
    assert "warning" not in hdrcast("inject", again, tmp_path / "a.jsonl", "--in-place").stderr
    assert numbers(extract(hdrcast, again)) == list(range(37, 50))
    hdrcast("inject", cut, tmp_path / "a.jsonl", "-o", tmp_path / "same.mp4")
    assert (tmp_path / "same.mp4").read_bytes() == cut.read_bytes()


@pytest.mark.parametrize("frames, first_time, first_shown, warning", [
    (range(38), None, 0, ""), (range(50), -480_000_000, 12, ""), (range(50), 0, 12, ""),
    (range(20), 0, 0, "last entry is held"), (range(20), -480_000_000, 12, "--offset 12"),
    (range(20), None, 12, "--offset 12")],
    ids=["shown", "of-0.1.0", "of-the-bare-stream", "short", "short-of-0.1.0", "short-by-hand"])
def test_a_stored_list_keeps_its_meaning(hdrcast, whole, tmp_path, frames, first_time, first_shown,
                                         warning):
    source = with_edits(whole, tmp_path / "in.mp4", (12, 50))
    listed = write_lines(tmp_path / "a.jsonl", [
        {"frame": n, "pts": None if first_time is None else first_time + n * 40_000_000,
         "messages": [{"payload": t35.hdr10plus(50 + n).hex()}]} for n in frames])
    told = hdrcast("inject", source, listed, "--in-place").stderr
    assert warning in told and ("warning" in told) == bool(warning)
    assert numbers(extract(hdrcast, source))[:8] == [50 + first_shown + n for n in range(8)]


def test_a_stored_grade_file_keeps_its_meaning(hdrcast, tmp_path):
    """That of the whole clip is what 0.1.0 wrote for a trimmed one."""
    clip, grades = three_scenes(tmp_path / "whole.mp4"), tmp_path / "grades.json"
    with Grading(hdrcast.path, clip, "--grades", grades) as server:
        for scope, frame, value in ("scene", 0, 0.1), ("scene", 6, 0.2), ("frame", 14, -0.2):
            server.ask("edit", scope=scope, frame=frame, grade={"sdr": {"mid_brightness": value}})
    hdrcast("grade", clip, "--grades", grades, "--export", tmp_path / "whole.jsonl")
    source = with_edits(clip, tmp_path / "in.mp4", (8, 17))
    for _ in range(2):
        hdrcast("grade", source, "--grades", grades, "--export", tmp_path / "a.mp4")
        hdrcast("extract", tmp_path / "a.mp4", "-o", tmp_path / "a.jsonl")
        assert payloads(tmp_path / "a.jsonl") == payloads(tmp_path / "whole.jsonl")[8:17]
        with Grading(hdrcast.path, source, "--grades", grades) as server:
            scenes = server.ask("job")["scenes"]
            assert [(scene["first"], scene["count"]) for scene in scenes] == [(0, 4), (4, 5)]
            server.ask("save")
        assert json.loads(grades.read_text())["clip"]["frames"] == 9
