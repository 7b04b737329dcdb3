"""The command, sei-parse and hdr-matroska-src take one stream for the same pictures."""

import pytest

import t35
from json_lines import numbered
from playback import Playback
from stream_clips import encode
from tools import ffmpeg

LINES = {
    "sei-parse": "filesrc location={} ! matroskademux ! h265parse ! sei-parse",
    "hdr-matroska-src": "hdr-matroska-src location={}",
}


def with_messages(hdrcast, folder, make, *options):
    """A Matroska file of 10-bit HEVC that states no colour, unless the options do."""
    bare = encode(folder / "bare.hevc", "hevc", "-pix_fmt", "yuv420p10le", *options)
    hdrcast("inject", bare, numbered(folder / "a.jsonl", make=make), "-o", folder / "a.mkv")
    return folder / "a.mkv"


def colorimetries(line):
    with Playback(line) as playback:
        return {picture.caps.partition("colorimetry=(string)")[2].split(",")[0]
                for picture in playback.play()}, playback.warnings()


@pytest.mark.parametrize("make", [t35.st2094_10, t35.hdr10plus])
def test_untagged_video_with_metadata_for_pq_is_pq(hdrcast, tmp_path, make):
    path = with_messages(hdrcast, tmp_path, make)
    for line in LINES.values():
        found, warnings = colorimetries(line.format(path))
        assert found == {"bt2100-pq"}
        assert ["PQ is assumed" in text for text in warnings] == [True]

    def results(source):
        hdrcast("convert", source, "--frame", 5, "-o", tmp_path / "a.png")
        hdrcast("report", source, "--no-decode", "-o", tmp_path / "a.html")
        curves = [part.partition("</svg>")[0]
                  for part in (tmp_path / "a.html").read_text().split("<svg")[1:]]
        assert curves
        return (tmp_path / "a.png").read_bytes(), curves

    untagged = results(path)
    assert untagged == results(with_messages(
        hdrcast, tmp_path, make, "-color_primaries", "bt2020", "-color_trc", "smpte2084",
        "-colorspace", "bt2020nc"))


@pytest.mark.parametrize("line", LINES.values(), ids=LINES)
def test_assuming_pq_keeps_a_stated_full_range(hdrcast, tmp_path, line):
    path = with_messages(hdrcast, tmp_path, t35.st2094_10, "-color_range", "pc")
    assert colorimetries(line.format(path))[0] == {"1:6:14:7"}


@pytest.mark.parametrize("line", LINES.values(), ids=LINES)
def test_pq_is_assumed_only_for_the_sequences_with_such_metadata(hdrcast, tmp_path, line):
    hdrcast("strip", with_messages(hdrcast, tmp_path, t35.hdr10plus), "--formats", "hdr-vivid",
            "-o", tmp_path / "first.hevc")
    both = tmp_path / "both.hevc"
    both.write_bytes((tmp_path / "first.hevc").read_bytes() + (tmp_path / "bare.hevc").read_bytes())
    hdrcast("signal", both, "-o", tmp_path / "both.mkv")
    with Playback(line.format(tmp_path / "both.mkv")) as playback:
        assert ["bt2100-pq" in p.caps for p in playback.play()] == [True] * 24 + [False] * 24


def test_every_container_rounds_a_frame_rate_alike(hdrcast, tmp_path):
    """A timescale of 1000 holds 15 Hz as steps of 66 and 67."""
    source = encode(tmp_path / "a.ivf", "vp9", "-r", 15, "-frames:v", 90)
    ffmpeg("-i", source, "-c", "copy", tmp_path / "a.mkv")
    ffmpeg("-i", tmp_path / "a.mkv", "-c", "copy", "-video_track_timescale", 1000,
           tmp_path / "a.mp4")
    for name in ("a.ivf", "a.mkv", "a.mp4"):
        assert hdrcast.json("inspect", tmp_path / name)["frame_rate"] == [15, 1], name
