"""hdr-json-dump and hdr-json-load."""

import subprocess

import pytest

import t35
from coded import Gst
from json_lines import (FRAMES, extract, messages_of, nal_units, numbered, oddities, own_frames,
                        payloads_of, scenes, write_list)
from tools import PLAIN_LAUNCH, ffmpeg, ffprobe, hevc_clip, launch, read_lines

BYTE_STREAM = "video/x-h265,stream-format=byte-stream"
NUMBERED = [[t35.hdr10plus(frame)] for frame in range(FRAMES)]


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return hevc_clip(tmp_path_factory.mktemp("clips") / "clip.hevc")


@pytest.fixture(scope="module")
def tagged(hdrcast, clip):
    path = clip.with_name("tagged.hevc")
    hdrcast("inject", clip, numbered(clip.with_name("a.jsonl")), "-o", path)
    return path


def load_into(source, listed, output, before=""):
    launch(f"filesrc location={source} ! h265parse ! {before} hdr-json-load location={listed} "
           f"! sei-insert ! {BYTE_STREAM} ! filesink location={output}")
    return output


def dump(source, output, before="sei-parse !"):
    launch(f"filesrc location={source} ! h265parse ! {before} hdr-json-dump location={output} "
           "! fakesink")
    return read_lines(output)


def told(line):
    result = subprocess.run([*PLAIN_LAUNCH, *line.split()], capture_output=True, text=True,
                            timeout=300)
    return result.returncode, result.stdout + result.stderr


@pytest.mark.parametrize("before", ["sei-parse !", "", "sei-parse ! avdec_h265 !"])
def test_dump_is_in_display_order(tagged, tmp_path, before):
    lines = dump(tagged, tmp_path / "a.jsonl", before)
    assert [line["frame"] for line in lines] == [*range(FRAMES)]
    assert payloads_of(lines) == NUMBERED


def test_load_on_coded_video_is_in_display_order(clip, tmp_path):
    output = load_into(clip, numbered(tmp_path / "a.jsonl"), tmp_path / "b.hevc")
    assert [data["average_maxrgb"] for frame in ffprobe(output, "-show_frames")["frames"]
            for data in frame["side_data_list"] if "average_maxrgb" in data
            ] == [f"{1000 + n}/100000" for n in range(FRAMES)]


@pytest.mark.parametrize("chain", ["hdr-json-load location={} ! x264enc bframes=3 b-adapt=false",
                                   "x264enc bframes=3 b-adapt=false ! hdr-json-load location={}"])
def test_load_before_and_after_an_encoder(hdrcast, tmp_path, chain):
    listed = write_list(tmp_path / "a.jsonl", scenes(t35.hdr10plus, [0, 5, 18]))
    launch(f"videotestsrc num-buffers={FRAMES} ! video/x-raw,width=64,height=64,format=I420 "
           f"! {chain.format(listed)} ! h264parse ! sei-insert "
           f"! video/x-h264,stream-format=byte-stream ! filesink location={tmp_path}/b.h264")
    assert payloads_of(extract(hdrcast, tmp_path / "b.h264")) == payloads_of(listed)


def test_load_on_av1(hdrcast, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", FRAMES, "-c:v", "libaom-av1",
           "-cpu-used", 8, tmp_path / "a.mkv")
    launch(f"filesrc location={tmp_path}/a.mkv ! matroskademux ! av1parse "
           f"! hdr-json-load location={numbered(tmp_path / 'a.jsonl')} ! sei-insert ! matroskamux "
           f"! filesink location={tmp_path}/b.mkv")
    assert payloads_of(extract(hdrcast, tmp_path / "b.mkv")) == NUMBERED


@pytest.mark.parametrize("name", ["hdr10plus/dhdr10-opt.hevc", "hdr10plus/ToS-s01.h265"])
def test_dump_then_load_gives_real_streams_their_messages_back(hdrcast, streams, tmp_path, name):
    lines = dump(streams / name, tmp_path / "a.jsonl")
    hdrcast("strip", streams / name, "-o", tmp_path / "p.hevc")
    output = load_into(tmp_path / "p.hevc", tmp_path / "a.jsonl", tmp_path / "b.hevc")
    assert messages_of(dump(output, tmp_path / "b.jsonl")) == messages_of(lines)
    assert messages_of(lines) == messages_of(extract(hdrcast, streams / name))


def test_dump_then_load_gives_the_same_bytes(clip, tmp_path):
    first = load_into(clip, write_list(tmp_path / "a.jsonl", oddities()), tmp_path / "a.hevc")
    assert payloads_of(dump(first, tmp_path / "b.jsonl")) == oddities()
    assert nal_units(load_into(clip, tmp_path / "b.jsonl", tmp_path / "b.hevc")) == nal_units(first)


@pytest.mark.parametrize("before", ["", "sei-parse !"])
def test_load_replaces_its_formats_and_keeps_the_others(hdrcast, tagged, tmp_path, before):
    listed = write_list(tmp_path / "a.jsonl", scenes(t35.hdr10plus, [0, 9]))
    output = load_into(tagged, listed, tmp_path / "b.hevc", before)
    assert payloads_of(extract(hdrcast, output)) == payloads_of(listed)

    some = [[t35.slhdr1(frame)] if frame % 3 else [] for frame in range(FRAMES)]
    both = load_into(tagged, write_list(listed, some), tmp_path / "both.hevc", before)
    assert payloads_of(extract(hdrcast, both)) == [a + b for a, b in zip(NUMBERED, some)]
    output = load_into(both, write_list(listed, some[::-1]), output, before)
    assert payloads_of(extract(hdrcast, output, "--formats", "sl-hdr1")) == some[::-1]


@pytest.mark.parametrize("source", [
    f"videotestsrc num-buffers={FRAMES} ! hdr-json-load location={{listed}}",
    "filesrc location={clip} ! h265parse ! hdr-json-load location={listed} ! avdec_h265"])
def test_persistence_reaches_raw_video_and_ends_with_its_entries(clip, tmp_path, source):
    listed = write_list(tmp_path / "a.jsonl", scenes(t35.hdr10plus, [0, 6], 20) + [[]] * 4)
    launch(source.format(clip=clip, listed=listed)
           + f" ! hdr-json-dump location={tmp_path}/b.jsonl ! fakesink")
    assert payloads_of(tmp_path / "b.jsonl") == payloads_of(listed)
    assert own_frames(tmp_path / "b.jsonl") == [0, 6]


@pytest.mark.parametrize("count", [22, 30])
def test_a_list_of_the_wrong_length(clip, tmp_path, count):
    code, text = told(f"filesrc location={clip} ! h265parse ! hdr-json-load "
                      f"location={numbered(tmp_path / 'a.jsonl', count)} "
                      f"! hdr-json-dump location={tmp_path}/b.jsonl ! fakesink")
    assert code == 0 and f"{count} entries" in text and "24 pictures" in text
    assert payloads_of(tmp_path / "b.jsonl") == [
        [t35.hdr10plus(min(frame, count - 1))] for frame in range(FRAMES)]


def test_a_bad_set_up_is_an_error_and_leaves_an_older_dump(tmp_path):
    (tmp_path / "bad.jsonl").write_text('{"messages": []}\n{"messages": [{"payload": "2"}]}\n')
    (tmp_path / "old.jsonl").write_text("old")
    for element, complaint in (("hdr-json-load", "Set location"),
                               (f"hdr-json-load location={tmp_path}/bad.jsonl", "line 2, frame 1"),
                               (f"hdr-json-dump location={tmp_path}/no/a.jsonl", "Cannot write"),
                               ("hdr-json-dump location=/dev/full", "No space")):
        code, text = told(f"videotestsrc num-buffers=2 ! {element} ! fakesink")
        assert code != 0 and complaint in text
    told(f"videotestsrc ! hdr-json-load ! hdr-json-dump location={tmp_path}/old.jsonl ! fakesink")
    assert (tmp_path / "old.jsonl").read_text() == "old"


def test_load_follows_a_seek_and_dump_survives_a_stop_without_eos(tmp_path):
    pipeline = Gst.parse_launch(
        "videotestsrc ! video/x-raw,framerate=25/1 "
        f"! hdr-json-load name=load location={numbered(tmp_path / 'a.jsonl')} "
        f"! hdr-json-dump location={tmp_path}/b.jsonl ! fakesink")
    pipeline.set_state(Gst.State.PAUSED)
    for frame in (17, 4):
        assert pipeline.get_state(60 * Gst.SECOND).state == Gst.State.PAUSED
        assert pipeline.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, frame * Gst.SECOND // 25)
    pipeline.get_state(60 * Gst.SECOND)
    assert pipeline.get_by_name("load").props.stats.get_value("pictures") == 3
    pipeline.set_state(Gst.State.NULL)
    assert payloads_of(tmp_path / "b.jsonl") == [NUMBERED[0], NUMBERED[17], NUMBERED[4]]
