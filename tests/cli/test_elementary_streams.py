"""Reading and rewriting elementary streams."""

import re

import pytest

import t35
from json_lines import FRAMES, extract, numbered, payloads_of
from stream_clips import avs_file, encode
from tools import ffmpeg, picture_hashes


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elementary")
    ffmpeg("-i", encode(folder / "in.ivf", "av1"), "-c", "copy", folder / "in.obu")
    encode(folder / "in.h264", "h264")
    encode(folder / "in.hevc", "hevc")
    for generation in 2, 3:
        avs_file(folder, generation, frames=FRAMES)
    numbered(folder / "a.jsonl", make=t35.vivid_payload)
    return folder


@pytest.mark.parametrize("kind", ["h264", "hevc", "obu", "ivf", "avs2", "avs3"])
def test_known_by_content_and_restored_byte_for_byte(hdrcast, clips, tmp_path, kind):
    source, nameless, output = clips / f"in.{kind}", tmp_path / "in.bin", tmp_path / "out.bin"
    nameless.write_bytes(source.read_bytes())
    hdrcast("inject", nameless, clips / "a.jsonl", "-o", output)
    assert payloads_of(extract(hdrcast, output)) == [[t35.vivid_payload(i)] for i in range(FRAMES)]
    if "avs" not in kind:
        named = tmp_path / source.name
        named.symlink_to(output)
        assert picture_hashes(named) == picture_hashes(source)
    hdrcast("strip", output, "--in-place")
    assert output.read_bytes() == source.read_bytes()


def assert_refused(hdrcast, clips, damaged, data, offset):
    damaged.write_bytes(data)
    for command in (["strip", damaged], ["inject", damaged, clips / "a.jsonl"]):
        output = damaged.with_stem("out")
        told = hdrcast(*command, "-o", output, code=3).stderr.splitlines()[-1]
        assert re.search(rf"offset {offset}\b", told), told
        assert list(damaged.parent.iterdir()) == [damaged]


def test_a_cut_obu_stream_is_refused(hdrcast, clips, tmp_path):
    whole = (clips / "in.obu").read_bytes()
    assert_refused(hdrcast, clips, tmp_path / "cut.obu", whole + whole[:40], len(whole))


def test_a_cut_obu_in_a_whole_frame_is_refused(hdrcast, clips, tmp_path):
    whole = (clips / "in.ivf").read_bytes()
    frame = (40).to_bytes(4, "little") + FRAMES.to_bytes(8, "little") + whole[44:84]
    assert_refused(hdrcast, clips, tmp_path / "cut.ivf", whole + frame, len(whole) + 12)


def test_a_cut_ivf_frame_is_left_out(hdrcast, clips, tmp_path):
    whole = (clips / "in.ivf").read_bytes()
    (tmp_path / "cut.ivf").write_bytes(whole + whole[32:84])
    told = hdrcast("strip", tmp_path / "cut.ivf", "-o", tmp_path / "a.ivf").stderr
    assert f"offset {len(whole)} is cut" in told and (tmp_path / "a.ivf").read_bytes() == whole


@pytest.mark.parametrize("kind", ["avs2", "avs3"])
def test_a_cut_avs_header_is_refused(hdrcast, clips, tmp_path, kind):
    whole = (clips / f"in.{kind}").read_bytes()
    assert_refused(hdrcast, clips, tmp_path / f"cut.{kind}", whole + whole[:9], len(whole))


def test_a_stream_may_start_anywhere(hdrcast, clips, tmp_path):
    whole = (clips / "in.h264").read_bytes()
    (tmp_path / "late.h264").write_bytes(whole[-50:] + whole)
    assert len(extract(hdrcast, tmp_path / "late.h264")) >= FRAMES


def test_a_unit_past_the_limit_is_refused(hdrcast, clips, tmp_path):
    (tmp_path / "a.hevc").write_bytes((clips / "in.hevc").read_bytes() + b"\xff" * (33 << 20))
    assert "32 MiB" in hdrcast("extract", tmp_path / "a.hevc", "-o", "-", code=3).stderr


def test_other_codecs_are_not_taken_for_ours(hdrcast, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", 3, tmp_path / "a.m2v")
    assert "is not an elementary stream" in hdrcast("inspect", tmp_path / "a.m2v", code=3).stderr
