"""The output's extension picks the container."""

import subprocess

import pytest

import t35
from json_lines import FRAMES, extract, messages_of, numbered, payloads_of
from stream_clips import (avs_file, encode, first_pmt_entry, hashes_by_ffmpeg8, packets, times,
                          with_sound)
from tools import ffmpeg, ffprobe, hevc_clip, picture_hashes

FORMAT_NAMES = {"mp4": "mov", "mkv": "matroska", "webm": "matroska", "ts": "mpegts",
                "m2ts": "mpegts"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("containers")
    hevc_clip(folder / "silent.mp4")
    ffmpeg("-i", with_sound(folder / "silent.mp4", folder / "in.ts"), "-c", "copy",
           folder / "in.mp4", "-c", "copy", folder / "in.mkv", "-c", "copy", folder / "in.hevc")
    encode(folder / "in.h264", "h264", "-vf", "setsar=4/3")
    ffmpeg("-i", encode(folder / "in.ivf", "av1"), "-c", "copy", folder / "in.obu")
    numbered(folder / "a.jsonl")
    return folder


def convey(hdrcast, folder, source, output, *options):
    """Injects on the way, and checks the container, the pictures and the messages."""
    result = hdrcast("inject", source, folder / "a.jsonl", "-o", output, *options)
    assert "warning" not in result.stderr
    extension = output.suffix[1:]
    name = ffprobe(output, "-show_format")["format"]["format_name"]
    assert name.split(",")[0] == FORMAT_NAMES.get(extension, extension)
    assert picture_hashes(output) == picture_hashes(source)
    assert payloads_of(extract(hdrcast, output)) == [[t35.hdr10plus(i)] for i in range(FRAMES)]


def sound_of(path):
    """Each AAC frame's checksum, without its ADTS header."""
    text = ffmpeg("-i", path, "-map", "0:a", "-c", "copy", "-bsf:a", "aac_adtstoasc", "-f",
                  "framecrc", "-")
    return [line.split(",")[5] for line in text.splitlines() if not line.startswith("#")]


@pytest.mark.parametrize("first, second", [
    (a, b) for a in ("ts", "mp4", "mkv") for b in ("ts", "mp4", "mkv") if a != b]
    + [("mp4", "m2ts")])
def test_sound_stays_whole_and_in_step(hdrcast, folder, tmp_path, first, second):
    def relative_times(path):
        video = times(path, "v")
        return [time - video[0] for time in video + times(path, "a")]

    source, output = folder / f"in.{first}", tmp_path / f"out.{second}"
    convey(hdrcast, folder, source, output)
    assert sound_of(output) == sound_of(source)
    assert relative_times(output) == pytest.approx(relative_times(source), abs=0.002)
    video, audio = ffprobe(output, "-show_streams")["streams"]
    assert audio["tags"]["language"] in ("ger", "deu")
    assert video.get("tags", {}).get("language", "und") == "und"


@pytest.mark.parametrize("first, second", [
    ("hevc", "mp4"), ("hevc", "ts"), ("h264", "mkv"), ("h264", "mp4"), ("obu", "mp4"),
    ("ivf", "webm"), ("obu", "ivf")])
def test_an_elementary_stream_is_timed_by_order_and_rate(hdrcast, folder, tmp_path, first, second):
    output = tmp_path / f"out.{second}"
    convey(hdrcast, folder, folder / f"in.{first}", output, "--frame-rate", 59.94)
    frames = ffprobe(output, "-show_entries", "frame=pts_time:stream=sample_aspect_ratio")
    shown = [float(frame["pts_time"]) for frame in frames["frames"]]
    assert [time - shown[0] for time in shown] == pytest.approx(
        [i * 1001 / 60000 for i in range(FRAMES)], abs=0.001 if second in ("mkv", "webm") else 2e-5)
    if first == "h264":
        width, height = map(int, frames["streams"][0]["sample_aspect_ratio"].split(":"))
        assert 128 * width / height == pytest.approx(128 * 4 / 3, abs=1)
    if second in ("mp4", "ts"):
        stamps = packets(output, "v")
        assert all(a["dts"] < b["dts"] <= b["pts"] for a, b in zip(stamps, stamps[1:]))


def test_anamorphic_hevc_keeps_its_shape(hdrcast, tmp_path):
    source = encode(tmp_path / "a.hevc", "hevc", "-vf", "setsar=4/3")
    hdrcast("strip", source, "-o", tmp_path / "b.mp4")
    [video] = ffprobe(tmp_path / "b.mp4", "-show_streams")["streams"]
    assert video["sample_aspect_ratio"] == "4:3"


@pytest.mark.parametrize("first", ["ts", "mp4", "mkv"])
def test_other_tracks_are_never_dropped_unasked(hdrcast, folder, tmp_path, first):
    source, output = folder / f"in.{first}", tmp_path / "out.hevc"
    told = hdrcast("strip", source, "-o", output, code=2).stderr
    assert "audio" in told and "--video-only" in told and not list(tmp_path.iterdir())
    convey(hdrcast, folder, source, output, "--video-only")
    hdrcast("strip", source, "--video-only", "-o", tmp_path / source.name)
    assert len(ffprobe(tmp_path / source.name, "-show_streams")["streams"]) == 1


@pytest.mark.parametrize("first, second, codec", [
    ("ts", "mp4", "ac3"), ("ts", "mkv", "mp2"), ("ts", "mkv", "eac3"), ("mkv", "mp4", "libopus")])
def test_other_sound_codecs(hdrcast, folder, tmp_path, first, second, codec):
    source = with_sound(folder / "silent.mp4", tmp_path / f"a.{first}", "-c:a", codec)
    hdrcast("strip", source, "-o", tmp_path / f"b.{second}")
    assert ([packet["data_hash"] for packet in packets(tmp_path / f"b.{second}", "a")]
            == [packet["data_hash"] for packet in packets(source, "a")])


def test_a_second_video_track_comes_along(hdrcast, folder, tmp_path):
    ffmpeg("-i", folder / "silent.mp4", "-map", 0, "-map", 0, "-c", "copy", tmp_path / "a.mkv")
    output = tmp_path / "b.mp4"
    hdrcast("inject", tmp_path / "a.mkv", folder / "a.jsonl", "--track", 1, "-o", output)
    assert messages_of(extract(hdrcast, output)) == [[]] * FRAMES
    assert payloads_of(extract(hdrcast, output, "--track", 1))[5] == [t35.hdr10plus(5)]


def test_vp9_takes_metadata_into_webm_and_none_into_mp4(hdrcast, folder, tmp_path):
    source = encode(tmp_path / "a.ivf", "vp9")
    convey(hdrcast, folder, source, tmp_path / "b.webm")
    hdrcast("strip", tmp_path / "b.webm", "-o", tmp_path / "c.mp4")
    assert picture_hashes(tmp_path / "c.mp4") == picture_hashes(source)


def test_a_codec_that_does_not_fit_names_what_would(hdrcast, folder, tmp_path):
    assert ".mp4, .mkv, .webm" in hdrcast(
        "strip", folder / "in.obu", "-o", tmp_path / "a.ts", code=2).stderr
    assert ".ts" in hdrcast("strip", avs_file(tmp_path, 3), "-o", tmp_path / "a.mp4", code=2).stderr


def test_what_only_the_old_container_has_is_named(hdrcast, folder, tmp_path):
    ffmpeg("-i", folder / "silent.mp4", "-c", "copy", "-metadata:s:v", "rotate=90", "-aspect", 3,
           tmp_path / "a.mp4")
    assert "the rotation; the pixel shape" in hdrcast(
        "strip", tmp_path / "a.mp4", "-o", tmp_path / "a.ts").stderr
    (tmp_path / "c.txt").write_text(";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=5\n")
    ffmpeg("-i", folder / "silent.mp4", "-i", tmp_path / "c.txt", "-c", "copy", tmp_path / "b.mkv")
    assert "chapters" in hdrcast("strip", tmp_path / "b.mkv", "-o", tmp_path / "b.ts").stderr


@pytest.mark.parametrize("generation, stream_type", [(2, 0xD2), (3, 0xD4)])
def test_avs_goes_through_a_transport_stream(hdrcast, tmp_path, generation, stream_type):
    source = avs_file(tmp_path, generation)
    listed = numbered(tmp_path / "a.jsonl", 17, t35.vivid_payload)
    hdrcast("inject", source, listed, "-o", tmp_path / "a.ts")
    assert first_pmt_entry(tmp_path / "a.ts")[0] == stream_type
    assert payloads_of(extract(hdrcast, tmp_path / "a.ts")) == payloads_of(listed)
    hdrcast("strip", tmp_path / "a.ts", "-o", source.with_stem("back"))
    assert source.with_stem("back").read_bytes() == source.read_bytes()


@pytest.mark.parametrize("name, extension", [
    ("annexb.vvc", "mp4"), ("annexb.vvc", "mkv"), ("annexb.vvc", "ts"), ("sample_vvc.mp4", "vvc")])
def test_vvc_decodes_to_the_same_pictures(hdrcast, streams, tmp_path, name, extension):
    source, output = streams / "static" / name, tmp_path / f"a.{extension}"
    hdrcast("strip", source, "-o", output)
    assert hashes_by_ffmpeg8(output) == hashes_by_ffmpeg8(source) != []


def test_leading_pictures_stay_in_an_mp4s_edit_list(hdrcast, streams, tmp_path):
    hdrcast("strip", streams / "static/annexb.vvc", "--frame-rate", 25, "-o", tmp_path / "a.mp4")
    assert [line["pts"] for line in extract(hdrcast, tmp_path / "a.mp4")] == pytest.approx(
        [i * 40_000_000 for i in range(6)], abs=3000)


@pytest.mark.parametrize("extension", ["ts", "mkv", "hevc"])
def test_the_lossy_capture_keeps_what_is_left(hdrcast, streams, tmp_path, extension):
    source, output = streams / "slhdr/atsc3_slhdr1_159_lossy.mp4", tmp_path / f"a.{extension}"
    told = hdrcast("strip", source, "--formats", "hdr10plus", "-o", output).stderr
    assert "33 of its 120 coded pictures cannot be shown" in told
    assert messages_of(extract(hdrcast, output)) == messages_of(extract(hdrcast, source))


def test_the_last_picture_of_a_cut_capture_is_shown_in_mp4(hdrcast, streams, tmp_path):
    hdrcast("strip", streams / "ts/loewe.ts", "--video-only", "-o", tmp_path / "a.mp4")
    assert picture_hashes(tmp_path / "a.mp4") == picture_hashes(streams / "ts/loewe.ts")[-6:]


def test_latm_under_the_wrong_stream_type_is_refused_by_name(hdrcast, streams, tmp_path):
    told = hdrcast("strip", streams / "ts/loewe.ts", "-o", tmp_path / "a.mkv", code=2).stderr
    assert "AAC audio in LATM on PID 1362" in told


def test_memory_does_not_grow_with_the_media(hdrcast, folder, tmp_path):
    def peaks_kb(repeats):
        (tmp_path / "a.hevc").write_bytes(padded * repeats)
        for source, output in ("a.hevc", "b.ts"), ("b.ts", "c.mkv"):
            subprocess.run(["/usr/bin/time", "-f", "%M", "-o", tmp_path / "kb", hdrcast.path,
                            "strip", tmp_path / source, "-o", tmp_path / output],
                           check=True, capture_output=True, timeout=300)
            yield int((tmp_path / "kb").read_text())

    filler = b"\0\0\1\x4c\1" + b"\xff" * 500_000 + b"\x80"
    padded = (folder / "in.hevc").read_bytes() + filler
    for short, long in zip(list(peaks_kb(16)), list(peaks_kb(80))):
        assert long < short + 12_000 and long < 100_000
