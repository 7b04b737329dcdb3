"""extract, strip and inject on real streams."""

import json
import re

import pytest

import t35
from json_lines import extract, messages_of, nal_units, numbered, own_frames, payloads_of
from tools import ffmpeg, ffprobe, picture_hashes, read_lines

# With the pictures and the messages that ffprobe and MediaInfo count.
DYNAMIC = {
    "slhdr/atsc3_slhdr1_160.mp4": (120, 120),
    "slhdr/atsc3_slhdr1_161-165.mp4": (600, 600),
    "vivid/pq_vivid.h265": (1500, 1500),
    "vivid/audiovivid_hdrvivid_1s_fmp4.mp4": (26, 26),
    "vivid/hdr_vivid_h265_sample.hevc": (1, 1),
    "hdr10plus/dhdr10-opt.hevc": (30, 12),
    "hdr10plus/regular.hevc": (259, 259),
    "hdr10plus/regular.mkv": (259, 259),
    "hdr10plus/multimsg-sei.hevc": (1, 1),
    "hdr10plus/single-frame.hevc": (1, 1),
    "hdr10plus/invalid-null-byte-seq.hevc": (1, 1),
    "hdr10plus/ToS-s01.h265": (6, 1),
    "hdr10plus/ToS-s15.h265": (1, 1),
    "hdr10plus/ToS-s55.h265": (2, 1),
    "hdr10plus/hdr10_plus_vp9_sample.webm": (1, 1),
}
SEI_TYPES = "filter_units=remove_types=39|40"


def all_but_sei(path):
    """FFmpeg's checksum and times of each packet without its SEI."""
    filters = [] if path.suffix == ".webm" else ["-bsf:v:0", SEI_TYPES]
    text = ffmpeg("-probesize", 32, "-i", path, "-map", "0:v", "-c", "copy", *filters,
                  "-f", "framecrc", "-")
    return [line.split(",")[:6] for line in text.splitlines() if not line.startswith("#")]


def first_picture(path):
    return ffmpeg("-i", path, "-map", "0:v", "-frames:v", 1, "-f", "crc", "-")


@pytest.mark.parametrize("name", DYNAMIC)
def test_extract_strip_inject_gives_every_payload_back(hdrcast, streams, tmp_path, name):
    source = streams / name
    saved = tmp_path / "a.jsonl"
    plain, again = (tmp_path / (stem + source.suffix) for stem in "pb")
    pictures, count = DYNAMIC[name]
    result = hdrcast.json("extract", source, "-o", saved)
    assert (result["pictures"], sum(result["messages"].values())) == (pictures, count)

    assert hdrcast.json("strip", source, "-o", plain)["removed"] == result["messages"]
    assert messages_of(extract(hdrcast, plain)) == [[]] * pictures
    assert hdrcast.json("inject", plain, saved, "-o", again)["written"] == result["messages"]
    assert extract(hdrcast, again) == read_lines(saved)
    assert all_but_sei(again) == all_but_sei(source) != []
    if source.suffix not in (".hevc", ".h265"):  # The container has a configuration too.
        assert first_picture(again) == first_picture(source)


def test_the_lossy_capture_gets_an_account_of_its_damage(hdrcast, streams, tmp_path):
    source = streams / "slhdr/atsc3_slhdr1_159_lossy.mp4"
    told = hdrcast("extract", source, "-o", tmp_path / "a.jsonl").stderr
    assert re.search(r"offset \d+", told) and len(told.splitlines()) < 10
    whole = source.read_bytes().count(bytes.fromhex("b5003a00"))
    assert f"{120 - whole} of its 120 coded pictures cannot be shown" in told
    hdrcast("strip", source, "-o", tmp_path / "plain.mp4")
    hdrcast("inject", tmp_path / "plain.mp4", tmp_path / "a.jsonl", "-o", tmp_path / "b.mp4")
    assert extract(hdrcast, tmp_path / "b.mp4") == read_lines(tmp_path / "a.jsonl")
    assert len(own_frames(tmp_path / "a.jsonl")) == whole


@pytest.mark.parametrize("stream, expected", [
    ("regular.hevc", "regular_metadata.json"), ("regular.mkv", "regular_metadata.json"),
    ("dhdr10-opt.hevc", "metadata-dhdr10-opt.json"),
    ("single-frame.hevc", "single-frame-metadata.json")])
def test_the_json_of_hdr10plus_tool(hdrcast, streams, tmp_path, stream, expected):
    stream, expected = streams / "hdr10plus" / stream, streams / "hdr10plus" / expected
    theirs = json.loads(expected.read_text()) | {"ToolInfo": None}
    hdrcast("extract", stream, "-o", tmp_path / "a.jsonl")
    for source in (stream, tmp_path / "a.jsonl"):
        result = hdrcast("extract", source, "--as", "hdr10plus-tool", "-o", "-")
        assert json.loads(result.stdout) | {"ToolInfo": None} == theirs
        assert result.stderr == ""

    plain, again = tmp_path / ("p" + stream.suffix), tmp_path / ("b" + stream.suffix)
    hdrcast("strip", stream, "-o", plain)
    (tmp_path / "ours.json").write_text(result.stdout)
    for source in (expected, tmp_path / "ours.json"):
        hdrcast("inject", plain, source, "-o", again)
        assert payloads_of(extract(hdrcast, again)) == payloads_of(tmp_path / "a.jsonl")


def test_what_that_json_cannot_hold_is_named(hdrcast, streams):
    options = ("--as", "hdr10plus-tool", "-o", "-")
    assert "fraction_bright_pixels" in hdrcast(
        "extract", streams / "hdr10plus/hdr10_plus_vp9_sample.webm", *options).stderr
    assert "has no HDR10+" in hdrcast(
        "extract", streams / "vivid/hdr_vivid_h265_sample.hevc", *options, code=2).stderr


def test_strip_keeps_the_neighbours_in_a_nal_unit(hdrcast, streams, tmp_path):
    hdrcast("strip", streams / "hdr10plus/multimsg-sei.hevc", "-o", tmp_path / "p.hevc")
    [frame] = ffprobe(tmp_path / "p.hevc", "-show_frames")["frames"]
    kinds = " ".join(data["side_data_type"] for data in frame["side_data_list"])
    assert "Mastering display" in kinds and "Content light" in kinds and "2094" not in kinds


@pytest.mark.parametrize("name, frames", [("regular.hevc", 259), ("sei-suffix-muxed-rpu.hevc", 3)])
def test_dolby_vision_is_untouched(hdrcast, streams, tmp_path, name, frames):
    source, both = streams / "dovi" / name, tmp_path / "both.hevc"
    hdrcast("inject", source, numbered(tmp_path / "a.jsonl", frames), "-o", both)
    assert len(nal_units(both)) == len(nal_units(source)) + frames
    hdrcast("strip", both, "--in-place")
    assert both.read_bytes() == source.read_bytes()


def test_decoded_pictures_do_not_change(hdrcast, streams, tmp_path):
    source = streams / "hdr10plus/regular.mkv"
    listed = numbered(tmp_path / "a.jsonl", 259, t35.st2094_10)
    hdrcast("inject", source, listed, "--strip", "hdr10plus", "-o", tmp_path / "b.mkv")
    assert picture_hashes(tmp_path / "b.mkv") == picture_hashes(source)
