"""Files as recorders, phones and editors leave them."""

import json
import os
import struct

import numpy as np
import pytest
from pytest import approx

import t35
from json_lines import extract, numbered, payloads_of
from programmes import SAMPLE_RATE, Played, ingredients, programme, sound_in, tones_in
from stream_clips import encode, pid_of, times, ts_packets
from tools import ffmpeg, ffprobe, hevc_clip, picture_hashes, run

PQ = ["-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc", "smpte2084"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, hdrcast):
    folder = ingredients(tmp_path_factory.mktemp("ordinary"))
    hdrcast("inject", folder / "video.mp4", numbered(folder / "a.jsonl", 50), "--in-place")
    return folder


def joined(folder, path, second_sound, *options):
    """Two programmes in a row."""
    first = programme(folder, path.with_name("first.ts"))
    second = programme(folder, path.with_name("second.ts"), [second_sound],
                       options=["-tables_version", 1, *options])
    path.write_bytes(first.read_bytes() + second.read_bytes())
    return path


@pytest.mark.parametrize("command, target, sound, options, warning", [
    ("strip", "mp4", "aac", ["-output_ts_offset", 2, "-streamid", "1:300"], ""),
    ("strip", "mkv", "ac3", ["-output_ts_offset", 2], "encoded anew"),
    ("convert", "mp4", "aac", ["-output_ts_offset", 2, "-ac", 6], "encoded anew"),
    ("strip", "mp4", "aac", [], "laid end to end"),
    ("convert", "mkv", "aac", ["-output_ts_offset", 30000], "laid end to end"),
    ("convert", "ts", "mp2", ["-c:v", "libx264", "-bf", 3], "laid end to end")],
    ids=["pid", "codec", "channels", "clock-back", "clock-forward", "video-codec"])
def test_sound_and_pictures_go_on_across_a_splice(hdrcast, folder, tmp_path, command, target,
                                                  sound, options, warning):
    source, output = joined(folder, tmp_path / "in.ts", sound, *options), tmp_path / f"a.{target}"
    assert warning in hdrcast(command, source, "-o", output).stderr
    played = Played(output)
    assert played.pictures == approx([(n - 99) / 25 for n in range(100)], abs=0.002)
    [track] = played.sounds
    # Encoders delay the tone by up to 10 ms. A copy has the second programme's priming too.
    tones = [track.start + time - played.pictures[0] for time in tones_in(sound_in(output))]
    assert tones == approx([1.2, 3.2], abs=0.012 if "anew" in warning else 0.05)


@pytest.mark.parametrize("target", ["mp4", "mkv"])
def test_an_excerpt_has_its_sound_subtitles_and_chapter(hdrcast, folder, tmp_path, target):
    source = programme(folder, tmp_path / "in.mkv", subtitles="srt")
    output = tmp_path / f"a.{target}"
    assert hdrcast("convert", source, "--first", 27, "--last", 44, "-o", output).stderr == ""
    played = Played(output)
    [sound] = played.sounds
    assert len(played.pictures) == 18 and list(played.chapters) == ["Two"]
    assert (sound.start, sound.end) == approx((-17 / 25, 1 / 25), abs=1024 / SAMPLE_RATE)
    assert (sound.tone, played.subtitles[0][1]) == approx((1.2 - 44 / 25,) * 2, abs=0.025)
    assert sound.tone == approx(Played(source).sounds[0].tone + 5 / 25, abs=0.002)


def test_one_damaged_timestamp_does_not_stop_the_sound(hdrcast, folder, tmp_path):
    plain = programme(folder, tmp_path / "plain.ts", ["ac3"])
    data = bytearray(plain.read_bytes())
    data[data.index(b"\0\0\1\xbd", len(data) // 3) + 10] ^= 0x40  # By 50 minutes.
    (tmp_path / "in.ts").write_bytes(data)
    hdrcast("strip", tmp_path / "in.ts", "-o", tmp_path / "a.mkv")
    sent = times(plain, "a")
    assert times(tmp_path / "a.mkv", "a") == approx(
        [time - sent[0] for time in sent], abs=0.001)


def test_a_stream_with_no_decoding_times(hdrcast, folder, tmp_path):
    def without_dts(packet):
        at = packet.find(b"\0\0\1\xe0")
        if at < 0 or packet[at + 7] != 0xC0:
            return packet
        return (packet[:at + 7] + bytes([0x80, packet[at + 8], packet[at + 9] & 0x2F])
                + packet[at + 10:at + 14] + b"\xff" * 5 + packet[at + 19:])

    plain = programme(folder, tmp_path / "plain.ts")
    (tmp_path / "in.ts").write_bytes(b"".join(map(without_dts, ts_packets(plain))))
    assert "warning" not in hdrcast("strip", tmp_path / "in.ts", "-o", tmp_path / "a.mp4").stderr
    assert Played(tmp_path / "a.mp4").pictures == approx(Played(plain).pictures, abs=1e-4)


def test_times_in_decoding_order_are_rendered_evenly(hdrcast, tmp_path):
    ffmpeg("-i", hevc_clip(tmp_path / "a.hevc"), "-c", "copy", "-use_editlist", 0,
           tmp_path / "a.mp4")
    hdrcast("convert", tmp_path / "a.mp4", "-o", tmp_path / "b.mp4")
    assert np.diff(Played(tmp_path / "b.mp4").pictures) == approx([0.04] * 23, abs=1e-3)


def test_fonts_covers_and_titles(hdrcast, folder, tmp_path):
    def attached(path):
        return [(file["file_name"], file["size"])
                for file in json.loads(run("mkvmerge", "-J", path))["attachments"]]

    ffmpeg("-f", "lavfi", "-i", "color=red:s=64x64", "-frames:v", 1, tmp_path / "cover.jpg")
    (tmp_path / "a.ttf").write_text("font")
    run("mkvmerge", "-q", "-o", tmp_path / "in.mkv", "--attach-file", tmp_path / "a.ttf",
        "--attach-file", tmp_path / "cover.jpg", "--track-name", "1:Größe",
        programme(folder, tmp_path / "plain.mkv", ["aac"], "ass"))
    assert hdrcast("convert", tmp_path / "in.mkv", "-o", tmp_path / "a.mkv").stderr == ""
    assert attached(tmp_path / "a.mkv") == attached(tmp_path / "in.mkv")
    told = hdrcast("strip", tmp_path / "in.mkv", "-o", tmp_path / "a.mp4").stderr
    assert "into MP4: the attachment a.ttf\n" in told
    assert "warning" not in hdrcast("strip", tmp_path / "a.mp4", "-o", tmp_path / "b.mkv").stderr
    assert attached(tmp_path / "b.mkv") == attached(tmp_path / "in.mkv")[1:]
    assert ffprobe(tmp_path / "b.mkv", "-show_streams")["streams"][1]["tags"]["title"] == "Größe"


def test_a_camera_file_keeps_its_time_code_tags_and_pcm(hdrcast, folder, tmp_path):
    place = "com.apple.quicktime.location.ISO6709"
    source = programme(folder, tmp_path / "in.mov", ["pcm_s16le"], options=[
        "-timecode", "01:00:00:00", "-movflags", "use_metadata_tags",
        "-metadata", f"{place}=+1-2/"])
    for command, name in ("convert", "a.mov"), ("generate", "a.mkv"):
        assert hdrcast(command, source, "-o", tmp_path / name).stderr == ""
        found = ffprobe(tmp_path / name, "-show_streams", "-show_format")
        assert found["streams"][1]["codec_name"] == "pcm_s16le"
        assert "01:00:00:00" in found["streams"][0]["tags"].values()
        assert "+1-2/" in found["format"]["tags"].values()


def test_a_phones_data_track_is_named(hdrcast, folder, tmp_path):
    source = programme(folder, tmp_path / "in.mov", options=["-timecode", "01:00:00:00"])
    source.write_bytes(source.read_bytes().replace(b"tmcd", b"mebx"))
    told = hdrcast("strip", source, "-o", tmp_path / "a.mkv").stderr
    assert "the data track 3 (mebx)" in told and len(Played(tmp_path / "a.mkv").sounds) == 1


@pytest.mark.parametrize("matrix", [(0, 1, -1, 0), (-1, 0, 0, 1), (1, 0, 0, -1), (0, 1, 1, 0),
                                    (0, -1, -1, 0)])
def test_a_turn_or_a_mirror_goes_through_matroska(hdrcast, folder, tmp_path, matrix):
    def matrix_at(data):
        return data.rindex(b"tkhd") + 44

    data = bytearray((folder / "video.mp4").read_bytes())
    a, b, c, d = (value << 16 for value in matrix)
    struct.pack_into(">5i", data, matrix_at(data), a, b, 0, c, d)
    (tmp_path / "a.mp4").write_bytes(data)
    hdrcast("strip", tmp_path / "a.mp4", "-o", tmp_path / "b.mkv")
    hdrcast("strip", tmp_path / "b.mkv", "-o", tmp_path / "c.mp4")
    back = (tmp_path / "c.mp4").read_bytes()
    assert struct.unpack_from(">5i", back, matrix_at(back)) == (a, b, 0, c, d)
    if newer := os.environ.get("HDRCAST_FFMPEG8"):
        def as_shown(path):
            return run(newer, "-v", "error", "-i", path, "-frames:v", 1, "-f", "md5", "-")

        assert as_shown(tmp_path / "b.mkv") == as_shown(tmp_path / "a.mp4")
    # RFC 9559: a yaw of 180 degrees mirrors from left to right, and then the roll turns.
    [track] = json.loads(run("mkvmerge", "-J", tmp_path / "b.mkv"))["tracks"]
    assert (track["properties"].get("projection_pose_yaw", 0) == 180) == (a * d - b * c < 0)


@pytest.mark.parametrize("target", ["mp4", "mkv"])
def test_dolby_visions_record_changes_container(hdrcast, streams, tmp_path, target):
    def record(path):
        [video] = ffprobe(path, "-show_streams")["streams"]
        return [data for data in video["side_data_list"] if "dv_profile" in data]

    source = tmp_path / "in.mkv"
    run("mkvmerge", "-q", "-o", source, streams / "dovi/regular.hevc")
    told = hdrcast("signal", source, "--video-only", "-o", tmp_path / f"a.{target}").stderr
    assert "Dolby" not in told and record(tmp_path / f"a.{target}") == record(source) != []


def test_the_containers_pixel_shape_is_rendered(hdrcast, folder, tmp_path):
    ffmpeg("-i", folder / "video.mp4", "-c", "copy", "-aspect", 2, tmp_path / "in.mp4")
    for name, key, value in ("a.mp4", "display_aspect_ratio", "2:1"), ("a.png", "width", 128):
        hdrcast("convert", tmp_path / "in.mp4", "-o", tmp_path / name)
        assert ffprobe(tmp_path / name, "-show_streams")["streams"][0][key] == value


@pytest.mark.parametrize("name, options", [
    ("a.mkv", []), ("live.mkv", ["-live", 1]), ("a.mp4", ["-movflags", "faststart"]),
    ("live.mp4", ["-movflags", "frag_keyframe+empty_moov"])])
def test_a_recording_that_stops_early(hdrcast, folder, tmp_path, name, options):
    source = programme(folder, tmp_path / name, options=options)
    whole, hashes = source.read_bytes(), picture_hashes(source)
    source.write_bytes(whole[:len(whole) * 3 // 4])
    listed = extract(hdrcast, source)
    assert 25 < len(listed) < 50
    assert payloads_of(listed)[:25] == payloads_of(folder / "a.jsonl")[:25]
    assert "is cut" in hdrcast("check", source, code=1).stdout
    output = tmp_path / f"out{source.suffix}"
    assert "stops early" in hdrcast("strip", source, "-o", output).stderr
    kept = picture_hashes(output)
    assert len(kept) == len(listed) and kept[:25] == hashes[:25] and set(kept) < set(hashes)
    assert len(sound_in(output)) >= SAMPLE_RATE * 0.9


def test_packets_of_204_bytes(hdrcast, folder, tmp_path):
    plain = programme(folder, tmp_path / "plain.ts")
    (tmp_path / "in.ts").write_bytes(b"".join(packet + bytes(16) for packet in ts_packets(plain)))
    assert extract(hdrcast, tmp_path / "in.ts") == extract(hdrcast, plain)
    hdrcast("strip", plain, "-o", tmp_path / "a.ts")
    told = hdrcast("strip", tmp_path / "in.ts", "-o", tmp_path / "b.ts").stderr
    assert "204 bytes" in told and "left out" not in told
    assert (tmp_path / "a.ts").read_bytes() == (tmp_path / "b.ts").read_bytes()
    hdrcast("strip", tmp_path / "in.ts", "-o", tmp_path / "c.mp4")
    assert Played(tmp_path / "c.mp4").sounds[0].tone == approx(Played(plain).sounds[0].tone)


@pytest.mark.parametrize("options", [[], ["-movflags", "frag_keyframe+empty_moov"]])
def test_a_makers_trailer_stays(hdrcast, folder, tmp_path, options):
    source, trailer = programme(folder, tmp_path / "in.mp4", options=options), b"gyro data" * 9
    hdrcast("strip", source, "-o", tmp_path / "a.mp4")
    source.write_bytes(source.read_bytes() + trailer)
    assert "warning" not in hdrcast("strip", source, "-o", tmp_path / "b.mp4").stderr
    assert (tmp_path / "b.mp4").read_bytes() == (tmp_path / "a.mp4").read_bytes() + trailer


@pytest.mark.parametrize("name", ["in.mkv", "in.mp4", "in.ts"])
def test_the_first_track_that_can_be_read_is_taken(hdrcast, folder, tmp_path, name):
    source, video = tmp_path / name, folder / "video.mp4"
    if name == "in.ts":
        ffmpeg("-i", video, "-map", 0, "-map", 0, "-c", "copy", "-program", "program_num=1:st=0",
               "-program", "program_num=2:st=1", source)
        source.write_bytes(b"".join(p for p in ts_packets(source) if pid_of(p) != 0x100))
    else:
        ffmpeg("-f", "lavfi", "-i", "color=red:s=64x64:d=0.04", "-i", video, "-map", 0, "-map", 1,
               "-c:v:0", "mjpeg", "-c:v:1", "copy", source)
    assert payloads_of(extract(hdrcast, source)) == payloads_of(folder / "a.jsonl")
    assert "on every picture" in hdrcast("inspect", source).stdout
    assert "HDR10+" in hdrcast("check", source, "--pixels", code=1).stdout
    for command, output in ("strip", "a.mkv"), ("strip", "a.mp4"), ("convert", "b.mp4"):
        hdrcast(command, source, "-o", tmp_path / output)
        found = ffprobe(tmp_path / output, "-show_streams", "-count_packets")["streams"]
        assert [int(s["nb_read_packets"]) for s in found] == ([50] if name == "in.ts" else [1, 50])
        assert payloads_of(extract(hdrcast, tmp_path / output)) == [[]] * 50


def test_one_service_of_a_multiplex_takes_its_own_sound(hdrcast, folder, tmp_path):
    ffmpeg("-i", programme(folder, tmp_path / "a.ts", ["aac", "ac3"]), "-map", "0:v", "-map", "0:a",
           "-map", "0:v", "-c", "copy", "-program", "program_num=1:st=0:st=1", "-program",
           "program_num=2:st=3:st=2", tmp_path / "in.ts")
    told = hdrcast("strip", tmp_path / "in.ts", "-o", tmp_path / "a.mp4", code=2).stderr
    assert "--program" in told
    for command in "strip", "convert":
        hdrcast(command, tmp_path / "in.ts", "--program", 2, "-o", tmp_path / "a.mp4")
        found = ffprobe(tmp_path / "a.mp4", "-show_streams")["streams"]
        assert [stream["codec_name"] for stream in found] == ["hevc", "ac3"]


def picture_counts(path):
    found = ffprobe(path, "-select_streams", "v", "-show_streams", "-count_packets")["streams"]
    return [int(stream["nb_read_packets"]) for stream in found]


@pytest.mark.parametrize("name, options, choice, hint", [
    ("in.mp4", [], [], "--track"), ("in.mkv", [], [], "--track"), ("in.ts", [], [], "--track"),
    ("in.ts", [], ["--program", 1], "--track"),
    ("in.ts", ["-program", "st=0", "-program", "st=1"], [], "--program")],
    ids=["mp4", "mkv", "ts", "one-service", "two-services"])
def test_convert_leaves_out_a_video_only_when_asked(hdrcast, folder, tmp_path, name, options,
                                                    choice, hint):
    source, output = tmp_path / name, tmp_path / "a.mkv"
    ffmpeg("-i", folder / "video.mp4", "-i", hevc_clip(tmp_path / "b.mp4", frames=10, size="96x64"),
           "-map", 0, "-map", 1, "-c", "copy", *options, source)
    [told] = hdrcast("convert", source, *choice, "-o", output, code=2).stderr.splitlines()
    assert f"Choose it with {hint}" in told and not output.exists()
    for flags, pictures in (["--track", 1], 10), (["--video-only"], 50):
        hdrcast("convert", source, *choice, *flags, "-o", output)
        assert picture_counts(output) == [pictures]


def test_convert_leaves_out_a_radio_service_only_when_asked(hdrcast, folder, tmp_path):
    source = programme(folder, tmp_path / "in.ts",
                       options=["-program", "st=0", "-program", "st=1"])
    output = tmp_path / "a.mp4"
    assert "--program" in hdrcast("convert", source, "-o", output, code=2).stderr
    assert "the other services" in hdrcast("convert", source, "--program", 1, "-o", output).stderr


@pytest.mark.parametrize("second_start", [2, 30000], ids=["one-clock", "splice"])
def test_a_video_track_that_joins_late_is_kept(hdrcast, folder, tmp_path, second_start):
    source, video = tmp_path / "in.ts", folder / "video.mp4"
    ffmpeg("-i", video, "-c", "copy", "-output_ts_offset", 1, tmp_path / "a.ts")
    ffmpeg("-i", video, "-map", 0, "-map", 0, "-c", "copy", "-tables_version", 1,
           "-output_ts_offset", 1 + second_start, tmp_path / "b.ts")
    source.write_bytes((tmp_path / "a.ts").read_bytes() + (tmp_path / "b.ts").read_bytes())
    for job, name in (["strip"], "a.mkv"), (["strip", "--track", 0], "a.mp4"):
        hdrcast(*job, source, "-o", tmp_path / name)
        assert picture_counts(tmp_path / name) == [100, 50]
        first = ffprobe(tmp_path / name, "-select_streams", "v:1", "-show_packets")["packets"][0]
        assert float(first["pts_time"]) == approx(2, abs=0.002)
    assert "--track" in hdrcast("convert", source, "-o", tmp_path / "b.mkv", code=2).stderr


@pytest.mark.parametrize("command, target, cues", [
    ("convert", "mkv", [0.1]), ("convert", "mp4", [0.1]),
    ("strip", "mkv", [0, 0.58])])
def test_a_hidden_subtitle_does_not_delay_the_start(hdrcast, folder, tmp_path, command, target,
                                                    cues):
    """The trim hides the first cue, and in a copy the pictures from 1 s on come back."""
    words, source, output = tmp_path / "a.srt", tmp_path / "in.mp4", tmp_path / f"a.{target}"
    words.write_text("1\n00:00:00,000 --> 00:00:01,500\nOne\n\n"
                     "2\n00:00:01,600 --> 00:00:01,800\nTwo\n")
    ffmpeg("-i", folder / "video.mp4", "-i", words, "-c:v", "copy", "-c:s", "mov_text",
           tmp_path / "whole.mp4")
    ffmpeg("-ss", 1.48, "-i", tmp_path / "whole.mp4", "-map", 0, "-c", "copy", source)
    hdrcast(command, source, "-o", output)
    assert float(ffprobe(output, "-show_streams")["streams"][0]["start_time"]) == 0
    packets = ffprobe(output, "-select_streams", "s", "-show_packets")["packets"]
    shown = [float(packet["pts_time"]) for packet in packets if int(packet["size"]) > 2]
    assert shown == approx(cues, abs=0.002)


def grey_levels(path, *shape):
    ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", "gray", path.with_suffix(".raw"))
    return np.fromfile(path.with_suffix(".raw"), np.uint8).reshape(-1, *shape).astype(int)


def test_monochrome_is_as_the_same_luma_without_colour(hdrcast, tmp_path):
    luma = np.tile(np.linspace(64, 700, 96), 64).astype("<u2").tobytes()
    chroma = np.full(96 * 32, 512, "<u2").tobytes()
    results = []
    for layout, raw in ("gray10le", luma), ("yuv420p10le", luma + chroma):
        (tmp_path / "raw").write_bytes(raw)
        ffmpeg("-f", "rawvideo", "-pix_fmt", layout, "-s", "96x64", "-color_range", "tv", "-i",
               tmp_path / "raw", *PQ, "-c:v", "libx265", "-x265-params",
               "log-level=none:lossless=1", tmp_path / "in.mp4")
        hdrcast("convert", tmp_path / "in.mp4", "-o", tmp_path / "a.png")
        assert hdrcast.json("report", tmp_path / "in.mp4", "-o", tmp_path / "a.html")["measured"]
        results.append([hdrcast("generate", tmp_path / "in.mp4", "-o", "-").stdout,
                        (tmp_path / "a.png").read_bytes()])
    assert results[0] == results[1]


@pytest.mark.parametrize("order", ["tff", "bff"])
def test_fields_that_are_coded_apart_are_woven(hdrcast, tmp_path, order):
    """Each frame's first field is dark, and its second bright."""
    ffmpeg("-f", "lavfi", "-i", "color=s=96x64:r=50:d=0.24,geq='if(mod(N,2),200,50)':128:128",
           "-color_trc", "bt709", "-c:v", "libx265", "-x265-params",
           f"log-level=none:interlace={order}", tmp_path / "in.hevc")
    assert hdrcast.json("inspect", tmp_path / "in.hevc")["scan"] == "fields"
    hdrcast("convert", tmp_path / "in.hevc", "--crf", 0, "-o", tmp_path / "a.mp4")
    [video] = ffprobe(tmp_path / "a.mp4", "-show_streams")["streams"]
    assert [video[key] for key in ("height", "sample_aspect_ratio", "avg_frame_rate")] == [
        128, "1:1", "25/1"]
    frames = grey_levels(tmp_path / "a.mp4", 128, 96)
    top, bottom = frames[:, 0::2], frames[:, 1::2]
    dark, bright = (top, bottom) if order == "tff" else (bottom, top)
    assert len(frames) == 6 and dark.max() < 60 and bright.min() > 190
    assert hdrcast.json("inspect", tmp_path / "a.mp4")["scan"] == (
        "top-field-first" if order == "tff" else "bottom-field-first")
    hdrcast("convert", tmp_path / "in.hevc", "--frame", 3, "-o", tmp_path / "a.png")
    assert grey_levels(tmp_path / "a.png", 128, 96).min() > 190


@pytest.mark.parametrize("top", [1, 0])
def test_interlaced_h264_stays_interlaced(hdrcast, tmp_path, top):
    source = encode(tmp_path / "in.ts", "h264", "-flags", "+ildct+ilme", "-top", top,
                    "-color_trc", "bt709", "-color_primaries", "bt709", "-colorspace", "bt709")
    assert f"with the {'top' if top else 'bottom'} field first" in hdrcast("inspect", source).stdout
    assert hdrcast("convert", source, "-o", tmp_path / "a.mkv").stderr == ""
    found = ffprobe(tmp_path / "a.mkv", "-show_streams")["streams"][0]["field_order"]
    assert found in (("tt", "tb") if top else ("bb", "bt"))
    assert hdrcast.json("inspect", tmp_path / "a.mkv")["scan"] == hdrcast.json(
        "inspect", source)["scan"]


def test_a_damaged_av1_frame_is_left_out(hdrcast, tmp_path):
    data = bytearray(encode(tmp_path / "in.ivf", "av1", "-lag-in-frames", 0, *PQ).read_bytes())
    at = 32
    for _ in range(5):
        at += 12 + int.from_bytes(data[at:at + 4], "little")
    data[at + 16:at + 40] = b"\xff" * 24
    (tmp_path / "in.ivf").write_bytes(data)
    result = hdrcast("convert", tmp_path / "in.ivf", "-o", tmp_path / "a.mp4")
    assert 17 <= len(picture_hashes(tmp_path / "a.mp4")) < 24, result.stderr


def test_av1_with_dolby_vision_is_decoded(hdrcast, streams, tmp_path):
    hdrcast("convert", streams / "dovi/video_dovi_3840x2160_30fps_dav1_10.mp4", "--width", 64,
            "-o", tmp_path / "a.png")
    assert grey_levels(tmp_path / "a.png", 36, 64).size == 36 * 64


def test_x265s_older_json(hdrcast, tmp_path):
    clip = hevc_clip(tmp_path / "in.hevc", frames=2)
    hdrcast("extract", numbered(tmp_path / "a.jsonl", 2, t35.hdr10plus), "--as", "hdr10plus-tool",
            "-o", tmp_path / "new.json")
    items = json.loads((tmp_path / "new.json").read_text())["SceneInfo"]

    def spelt(stem, values):
        return {f"{stem}{index}": value for index, value in enumerate(values)}

    for item in items:
        light, lists = item["LuminanceParameters"], item["LuminanceParameters"].pop(
            "LuminanceDistributions")
        light.update(spelt("MaxScl", light.pop("MaxScl")), PercentileLuminance={
            "NumberOfPercentiles": len(lists["DistributionIndex"]),
            **spelt("PercentilePercentage", lists["DistributionIndex"]),
            **spelt("PercentileLuminance", lists["DistributionValues"])})
        if curve := item.get("BezierCurveData"):
            anchors = curve.pop("Anchors")
            curve.update(spelt("Anchor", anchors), NumberOfAnchors=len(anchors))
    (tmp_path / "old.json").write_text(json.dumps(items))
    for form in "new", "old":
        hdrcast("inject", clip, tmp_path / f"{form}.json", "-o", tmp_path / f"{form}.hevc")
    assert (tmp_path / "old.hevc").read_bytes() == (tmp_path / "new.hevc").read_bytes()


def test_a_curve_without_anchors_fits_no_profile(hdrcast, streams):
    told = hdrcast("extract", streams / "hdr10plus/ToS-s15.h265", "--as", "hdr10plus-tool",
                   "-o", "-")
    assert json.loads(told.stdout)["JSONInfo"]["HDR10plusProfile"] == "N/A"
