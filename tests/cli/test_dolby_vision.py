"""Dolby Vision through the command, the relay and pipelines."""

import json
import re
from functools import partial

import numpy as np
import pytest

import dolby
import t35
from json_lines import (FRAMES, extract, nal_units, numbered, payloads_by_format, scenes,
                        write_list)
from playback import Playback
from shared_files import VECTORS
from tools import ffmpeg, ffprobe, hevc_clip, launch, newer_ffprobe, picture_hashes, run

NAME = "dolby-vision"
ENCODER = "x265enc speed-preset=ultrafast log-level=none key-int-max=10 ! h265parse"
BYTES = "video/x-h265,stream-format=byte-stream"
CORES = [dolby.numbered(frame) for frame in range(FRAMES)]


def rpus_of(hdrcast, path):
    return [found.get(NAME) for found in payloads_by_format(extract(hdrcast, path))]


def source_peaks(ffmpeg8, path):
    """Of each RPU that FFmpeg reads. It checks the CRC, and prints no blocks."""
    frames = newer_ffprobe(ffmpeg8, path, "-err_detect", "crccheck", "-show_frames")["frames"]
    return [data["source_max_pq"] for frame in frames for data in frame.get("side_data_list", [])
            if "source_max_pq" in data]


@pytest.fixture(scope="module")
def vectors():
    return VECTORS / "dolby-vision"


@pytest.fixture(scope="module")
def clips(hdrcast, tmp_path_factory):
    """With B pictures and open GOPs."""
    folder = tmp_path_factory.mktemp("dolby")
    plain = hevc_clip(folder / "plain.hevc")
    hdrcast("inject", plain, dolby.write_bin(folder / "8.bin", CORES), "-o", folder / "8.hevc")
    ffmpeg("-i", plain, "-c", "copy", "-bsf:v", "hevc_metadata=video_full_range_flag=1:"
           "colour_primaries=2:transfer_characteristics=2:matrix_coefficients=2",
           folder / "full.hevc")
    listed = dolby.write_bin(folder / "5.bin",
                             [dolby.numbered(f, profile=5) for f in range(FRAMES)])
    hdrcast("inject", folder / "full.hevc", listed, "-o", folder / "5.hevc")
    listed = dolby.write_bin(folder / "7.bin",
                             [dolby.numbered(f, profile=7) for f in range(FRAMES)])
    hdrcast("inject", plain, listed, "-o", folder / "7.hevc")
    # An enhancement layer lies in units of type 63, before the RPU.
    (folder / "7.hevc").write_bytes((folder / "7.hevc").read_bytes().replace(
        b"\0\0\0\1\x7c\x01", b"\0\0\1\x7e\x01\x02\x01Dolby\0\0\0\1\x7c\x01"))
    return folder


def types_of(path):
    return [unit[0] >> 1 for unit in nal_units(path)]


# ---- Files


def test_every_file_of_dovi_tool_comes_back_through_json(hdrcast, vectors, tmp_path):
    files = [path for path in sorted(vectors.glob("rpu/*.bin")) if path.read_bytes()[1] == 0]
    assert len(files) == 20
    whole = tmp_path / "all.bin"
    whole.write_bytes(b"".join(path.read_bytes() for path in files))
    hdrcast("extract", whole, "-o", tmp_path / "a.jsonl")
    hdrcast("extract", tmp_path / "a.jsonl", "-o", tmp_path / "b.bin")
    assert (tmp_path / "b.bin").read_bytes() == whole.read_bytes()

    # The fields alone give the same, but for the zeros that trail one.
    lines = [{"messages": [{"format": NAME, "fields": line["messages"][0]["fields"]}]}
             for line in extract(hdrcast, whole)]
    (tmp_path / "c.jsonl").write_text("\n".join(map(json.dumps, lines)))
    hdrcast("extract", tmp_path / "c.jsonl", "-o", tmp_path / "c.bin")
    trimmed = b"".join(path.read_bytes().rstrip(b"\0") for path in files)
    assert (tmp_path / "c.bin").read_bytes() == trimmed


def test_a_damaged_file_names_its_frame(hdrcast, clips, tmp_path):
    listed = dolby.write_bin(tmp_path / "a.bin", [CORES[0], CORES[1][:30] + CORES[1][31:]])
    result = hdrcast("inject", clips / "plain.hevc", listed, "-o", tmp_path / "a.hevc", code=3)
    assert "frame 1: dolby-vision: rpu_data_crc32 is wrong" in result.stderr


def test_each_rpu_ends_its_own_access_unit(hdrcast, clips):
    assert rpus_of(hdrcast, clips / "8.hevc") == [*map(dolby.t35, CORES)]
    kinds = types_of(clips / "8.hevc")
    assert [kinds[i + 1] for i, kind in enumerate(kinds) if kind < 32] == [62] * FRAMES
    assert picture_hashes(clips / "8.hevc") == picture_hashes(clips / "plain.hevc")
    frames = ffprobe(clips / "8.hevc", "-show_frames")["frames"]
    assert all("Dolby Vision Metadata" in str(frame) for frame in frames)


def test_an_rpu_goes_before_an_end_of_sequence(hdrcast, clips, tmp_path):
    (tmp_path / "a.hevc").write_bytes((clips / "plain.hevc").read_bytes() + b"\0\0\1\x48\x01")
    hdrcast("inject", tmp_path / "a.hevc", clips / "8.bin", "--in-place")
    assert types_of(tmp_path / "a.hevc")[-2:] == [62, 36]


def test_a_real_stream_gets_its_own_rpus_back(hdrcast, streams, tmp_path):
    source = streams / "dovi/regular.hevc"
    hdrcast("extract", source, "-o", tmp_path / "a.bin")
    hdrcast("strip", source, "--formats", NAME, "-o", tmp_path / "a.hevc")
    assert 62 not in types_of(tmp_path / "a.hevc")
    hdrcast("inject", tmp_path / "a.hevc", tmp_path / "a.bin", "--in-place")
    # Its encoder put one RPU behind an end of sequence.
    ours, theirs = ([unit for unit in nal_units(path) if unit[0] >> 1 != 36]
                    for path in (tmp_path / "a.hevc", source))
    assert ours == theirs


def test_strip_takes_the_enhancement_layer_only_with_its_rpu(hdrcast, clips, tmp_path):
    hdrcast("strip", clips / "7.hevc", "-o", tmp_path / "kept.hevc")
    assert (tmp_path / "kept.hevc").read_bytes() == (clips / "7.hevc").read_bytes()
    hdrcast("inject", clips / "7.hevc", clips / "7.bin", "-o", tmp_path / "same.hevc")
    assert (tmp_path / "same.hevc").read_bytes() == (clips / "7.hevc").read_bytes()
    hdrcast("strip", clips / "7.hevc", "--formats", NAME, "-o", tmp_path / "gone.hevc")
    assert nal_units(tmp_path / "gone.hevc") == nal_units(clips / "plain.hevc")


def test_strip_tells_of_what_it_keeps_unasked(hdrcast, clips, tmp_path):
    def told(name, *options):
        return hdrcast("strip", clips / name, *options, "-o", tmp_path / "a.hevc").stderr

    assert "dolby-vision stays, since --formats does not name it" in told("8.hevc")
    assert "stays" not in told("plain.hevc")
    assert "stays" not in told("8.hevc", "--formats", "hdr10plus")


def test_a_single_rpu_is_held_to_the_end(hdrcast, clips, tmp_path):
    listed = dolby.write_bin(tmp_path / "a.bin", CORES[:1])
    told = hdrcast("inject", clips / "plain.hevc", listed, "-o", tmp_path / "a.hevc").stderr
    assert f"has 1 entry, but the video has {FRAMES} pictures" in told
    assert rpus_of(hdrcast, tmp_path / "a.hevc") == [dolby.t35(CORES[0])] * FRAMES


@pytest.mark.parametrize("arguments, says", [
    (("strip", "5.hevc", "--formats", NAME), "wrong colours"),
    (("inject", "5.hevc", "8.bin"), "narrow range"),
    (("inject", "plain.hevc", "5.bin"), "full range"),
    (("generate", "5.hevc"), "wrong colours"),
    (("generate", "5.hevc", "--from", NAME), "the reshaped picture"),
    (("generate", "plain.hevc", "--from", NAME), "has no dolby-vision to translate"),
    (("generate", "8.hevc", "--from", "sl-hdr1"), "A translation is from one of")])
def test_what_would_be_wrong_is_refused(hdrcast, clips, tmp_path, arguments, says):
    result = hdrcast(*arguments, "-o", tmp_path / "a.hevc", cwd=clips, code=2)
    assert says in result.stderr and not (tmp_path / "a.hevc").exists()


@pytest.mark.parametrize("name, suits_pq", [
    ("profile84", False), ("av1-p84-01-ref", False), ("profile8", True), ("fel_to_81", True)])
def test_an_rpu_for_hlg_is_refused_on_pq(hdrcast, vectors, clips, tmp_path, name, suits_pq):
    listed, output = vectors / f"rpu/{name}.bin", tmp_path / "a.hevc"
    told = hdrcast("inject", clips / "plain.hevc", listed, "-o", output, code=0 if suits_pq else 2)
    assert ("is for HLG" in told.stderr) != suits_pq


def test_hlg_that_was_relabelled_as_pq_fails_the_check(hdrcast, vectors, tmp_path):
    ffmpeg("-i", vectors / "patches/profile84.hevc", "-c", "copy", "-bsf:v",
           "hevc_metadata=transfer_characteristics=16", tmp_path / "a.hevc")
    assert "the RPU is for HLG" in hdrcast("check", tmp_path / "a.hevc", code=1).stdout


def test_a_list_with_rpus_still_serves_a_codec_without_them(hdrcast, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=size=64x64", "-frames:v", 1, tmp_path / "a.h264")
    listed = write_list(tmp_path / "a.jsonl", [[t35.hdr10plus(0), dolby.t35(CORES[0])]])
    result = hdrcast("inject", tmp_path / "a.h264", listed, "--in-place")
    assert "H.264 cannot carry dolby-vision" in result.stderr
    assert payloads_by_format(extract(hdrcast, tmp_path / "a.h264")) == [
        {"hdr10plus": t35.hdr10plus(0)}]


def test_ffmpeg_reads_the_rpus_that_are_made_in_h265_and_av1(hdrcast, ffmpeg8, clips, tmp_path):
    ffmpeg("-i", clips / "plain.hevc", "-c:v", "libaom-av1", "-usage", "realtime", "-cpu-used", 8,
           tmp_path / "plain.ivf")
    hdrcast("generate", clips / "plain.hevc", "--formats", NAME, "-o", tmp_path / "a.hevc")
    hdrcast("extract", tmp_path / "a.hevc", "-o", tmp_path / "a.bin")
    hdrcast("inject", tmp_path / "plain.ivf", tmp_path / "a.bin", "-o", tmp_path / "a.ivf")
    for name in ("a.hevc", "a.ivf"):
        assert source_peaks(ffmpeg8, tmp_path / name) == [3079] * FRAMES
        assert "dolby" not in str(hdrcast.json("check", tmp_path / name)["findings"])


# ---- Signalling


def record_in(path, probe=ffprobe):
    """The profile, level, compatibility and whether there is a second layer."""
    [video] = probe(path, "-show_streams")["streams"]
    keys = "dv_profile", "dv_level", "dv_bl_signal_compatibility_id", "el_present_flag"
    found = [tuple(data[key] for key in keys) for data in video.get("side_data_list", [])
             if "dv_profile" in data]
    assert len(found) <= 1
    return found[0] if found else None


def mediainfo_of(path):
    return json.loads(run("mediainfo", "--Output=JSON", path))["media"]["track"][1]


@pytest.mark.parametrize("container", ["mp4", "mkv", "ts"])
@pytest.mark.parametrize("profile, record", [(5, (5, 1, 0, 0)), (7, (7, 1, 6, 1)),
                                             (8, (8, 1, 1, 0))])
def test_the_record_comes_and_goes_with_the_rpus(hdrcast, clips, tmp_path, container, profile,
                                                 record):
    made, again = tmp_path / f"a.{container}", tmp_path / f"b.{container}"
    hdrcast("signal", clips / f"{profile}.hevc", "-o", made)
    assert record_in(made) == record
    assert f"dvhe.0{profile}" in mediainfo_of(made)["HDR_Format_Profile"]
    assert "signall" not in str(hdrcast.json("check", made)["findings"])
    assert (b"dvh1" in made.read_bytes()) == (profile == 5 and container == "mp4")
    hdrcast("signal", made, "-o", again)
    assert again.read_bytes() == made.read_bytes()
    for command in ("strip",), ("signal", "--formats", "hdr-vivid"):
        hdrcast(*command, again, "--in-place")
        assert record_in(again) == record
    if profile != 5:
        hdrcast("strip", made, "--formats", NAME, "--in-place")
        assert record_in(made) is None
        assert picture_hashes(made) == picture_hashes(clips / "plain.hevc")


@pytest.mark.parametrize("container", ["mp4", "mkv", "ts"])
def test_ffprobe_8_reads_the_record_and_every_rpu(hdrcast, ffmpeg8, clips, tmp_path, container):
    made = tmp_path / f"a.{container}"
    hdrcast("generate", clips / "plain.hevc", "--formats", NAME, "-o", made)
    assert record_in(made, partial(newer_ffprobe, ffmpeg8)) == (8, 1, 1, 0)
    assert source_peaks(ffmpeg8, made) == [3079] * FRAMES


def test_the_record_follows_size_rate_transfer_and_codec(hdrcast, clips, vectors, tmp_path):
    hevc_clip(tmp_path / "hlg.hevc", size="1920x1080", frames=2, transfer="arib-std-b67")
    hdrcast("inject", tmp_path / "hlg.hevc", vectors / "rpu/profile84.bin", "--frame-rate", 50,
            "-o", tmp_path / "hlg.mp4")
    assert record_in(tmp_path / "hlg.mp4") == (8, 5, 4, 0)
    ffmpeg("-i", clips / "plain.hevc", "-c:v", "libaom-av1", "-usage", "realtime", "-cpu-used", 8,
           tmp_path / "av1.mp4")
    for name, record in {"a.mp4": (10, 1, 1, 0), "a.mkv": (10, 1, 1, 0), "a.webm": None}.items():
        hdrcast("inject", tmp_path / "av1.mp4", clips / "8.bin", "-o", tmp_path / name)
        assert record_in(tmp_path / name) == record


def test_another_muxers_record_is_changed_only_when_it_is_wrong(hdrcast, clips, streams, tmp_path):
    source = streams / "dovi/video_dovi_3840x2160_30fps_dav1_10.mp4"
    hdrcast("signal", source, "--video-only", "-o", tmp_path / "a.mkv")
    assert "Dolby" not in hdrcast("signal", tmp_path / "a.mkv", "-o", tmp_path / "a.mp4").stderr
    theirs, ours = (re.search(rb"dav1.*?(dvvC.{24})", path.read_bytes(), re.S)[1]
                    for path in (source, tmp_path / "a.mp4"))
    assert ours == theirs

    run("mkvmerge", "-q", "-o", tmp_path / "8.mkv", streams / "dovi/regular.hevc")
    told = hdrcast("strip", tmp_path / "8.mkv", "--formats", NAME, "-o", tmp_path / "b.mp4").stderr
    assert "configuration" not in told and record_in(tmp_path / "b.mp4") is None

    for name in "7.mp4", "7.mkv":
        hdrcast("signal", clips / "7.hevc", "-o", tmp_path / name)
        hdrcast("generate", tmp_path / name, "--from", NAME, "--formats", NAME, "--in-place")
        assert record_in(tmp_path / name) == (8, 1, 1, 0)
        assert b"dvcC" not in (tmp_path / name).read_bytes()


def test_a_record_stays_while_unreadable_rpus_do(hdrcast, clips, tmp_path):
    hdrcast("signal", clips / "8.hevc", "-o", tmp_path / "a.mp4")
    data = (tmp_path / "a.mp4").read_bytes()
    assert data.count(b"\x7c\x01\x19\x08\x09") == FRAMES
    (tmp_path / "a.mp4").write_bytes(data.replace(b"\x7c\x01\x19\x08\x09", b"\x7c\x01\x19\x08\x0b"))
    for command in "signal", "strip":
        hdrcast(command, tmp_path / "a.mp4", "--in-place")
        assert record_in(tmp_path / "a.mp4") == (8, 1, 1, 0)
    result = hdrcast("signal", clips / "plain.hevc", "--formats", NAME, "-o", tmp_path / "b.mp4",
                     code=2)
    assert "without an RPU" in result.stderr


@pytest.mark.parametrize("muxer, name", [
    ("mp4mux ! hdr-mp4-desc", "a.mp4"), ("mp4mux fragment-duration=200 ! hdr-mp4-desc", "a.mp4"),
    ("mpegtsmux ! hdr-tsmux-desc", "a.ts")])
def test_the_elements_signal_it(hdrcast, tmp_path, muxer, name):
    """With pictures so large that their RPUs come many packets after their start."""
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=1280x720:rate=30,noise=alls=60:allf=t", "-frames:v",
           8, "-pix_fmt", "yuv420p10le", "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
           "-color_trc", "smpte2084", "-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
           "log-level=none:qp=20", tmp_path / "in.mp4")
    hdrcast("inject", tmp_path / "in.mp4", dolby.write_bin(tmp_path / "a.bin", CORES[:8]),
            "--in-place")
    launch(f"filesrc location={tmp_path}/in.mp4 ! qtdemux ! h265parse ! {muxer} ! "
           f"filesink location={tmp_path / name}")
    assert record_in(tmp_path / name) == (8, 2, 1, 0)


@pytest.mark.parametrize("segments", ["fmp4", "mpegts"])
def test_hls_names_it_and_forgets_it(hdrcast, clips, tmp_path, segments):
    def package(name):
        hdrcast("signal", clips / name, "-o", tmp_path / "a.mp4")
        ffmpeg("-i", tmp_path / "a.mp4", "-c", "copy", "-tag:v", "hvc1", "-f", "hls", "-hls_time",
               0.4, "-hls_playlist_type", "vod", "-hls_segment_type", segments, media)

    media, master = tmp_path / "media.m3u8", tmp_path / "master.m3u8"
    package("8.hevc")
    hdrcast("manifest", media, "-o", master)
    ours = 'SUPPLEMENTAL-CODECS="dvh1.08.01/db1p"'
    assert re.search(f'CODECS="hvc1[^"]*",{ours},VIDEO-RANGE=PQ', master.read_text())
    assert not hdrcast.json("manifest", master, "--in-place")["changed"]
    master.write_text(master.read_text().replace("dvh1.08.01/db1p", "dvh1.08.09/db4h,abcd/efgh"))
    hdrcast("manifest", master, "--in-place")
    assert '-CODECS="abcd/efgh,dvh1.08.01/db1p"' in master.read_text()

    package("plain.hevc")
    master.write_text(f"#EXTM3U\n#EXT-X-STREAM-INF:{ours},BANDWIDTH=1\nmedia.m3u8\n"
                      f"#EXT-X-STREAM-INF:BANDWIDTH=1,{ours}\nmedia.m3u8\n")
    hdrcast("manifest", master, "--in-place")
    assert master.read_text().count('INF:BANDWIDTH=1,CODECS="hvc1') == 2

    package("5.hevc")
    hdrcast("manifest", master, "--in-place")
    assert master.read_text().count('BANDWIDTH=1,CODECS="dvh1.05.01",VIDEO-RANGE=PQ\n') == 2


# ---- Pipelines


def decoded(path):
    return f"filesrc location={path} ! h265parse ! sei-parse ! avdec_h265"


def test_each_rpu_stays_on_its_picture_through_an_encoder(hdrcast, clips, tmp_path):
    for name in ("8.hevc", "5.hevc"):
        launch(f"{decoded(clips / name)} ! {ENCODER} ! sei-insert ! filesink location={tmp_path}/a")
        assert rpus_of(hdrcast, tmp_path / "a") == rpus_of(hdrcast, clips / name)


def test_an_encoder_leaves_profile_7_with_one_layer(hdrcast, clips, tmp_path):
    launch(f"{decoded(clips / '7.hevc')} ! {ENCODER} ! sei-insert ! filesink location={tmp_path}/a")
    assert rpus_of(hdrcast, tmp_path / "a") == [*map(dolby.t35, CORES)]


def test_a_relayed_stream_keeps_its_bytes(clips, vectors, tmp_path):
    # That file has no parameter sets, so its compressed RPUs go onto our pictures.
    rpus = iter([u for u in nal_units(vectors / "compressed.hevc") if u[0] >> 1 == 62] * FRAMES)
    (tmp_path / "compressed.hevc").write_bytes(b"".join(
        b"\0\0\0\1" + (next(rpus) if unit[0] >> 1 == 62 else unit)
        for unit in nal_units(clips / "8.hevc")))
    for source in (tmp_path / "compressed.hevc", clips / "7.hevc", clips / "5.hevc"):
        launch(f"filesrc location={source} ! h265parse ! sei-parse ! sei-insert strip=hdr10plus "
               f"! filesink location={tmp_path}/a")
        assert [unit for unit in nal_units(tmp_path / "a") if unit[0] >> 1 > 40] == [
            unit for unit in nal_units(source) if unit[0] >> 1 > 40]


@pytest.mark.parametrize("name, conversion", [
    ("8.hevc", "hdr-convert ! video/x-raw,colorimetry=bt2100-hlg"),
    ("8.hevc", "hdr-convert ! video/x-raw,colorimetry=1:6:14:7"),
    ("8.hevc", "videoconvert ! video/x-raw,format=I420"),
    ("8.hevc", "hdr-auto"),
    ("5.hevc", "hdr-convert"),
    ("5.hevc", "videoconvert ! video/x-raw,colorimetry=bt2100-pq"),
    ("5.hevc", "videoconvert ! video/x-raw,colorimetry=1:3:5:1")])
def test_no_rpu_outlives_a_change_of_the_colours(clips, name, conversion):
    with Playback(f"{decoded(clips / name)} ! {conversion} ! {ENCODER} ! {BYTES} "
                  "! sei-insert") as playback:
        units = playback.play()
    assert len(units) == FRAMES and not any(b"\0\0\1\x7c\x01" in unit.data for unit in units)


def test_sei_insert_strips_all_but_profile_5(clips):
    for name, kept in (("8.hevc", 0), ("5.hevc", FRAMES)):
        for parser in ("", "! sei-parse"):
            with Playback(f"filesrc location={clips / name} ! h265parse {parser} "
                          f"! sei-insert strip={NAME} ! {BYTES}") as playback:
                assert sum(b"\0\0\1\x7c\x01" in unit.data for unit in playback.play()) == kept
                assert any("wrong colours" in text for text in playback.warnings()) == bool(kept)


@pytest.mark.parametrize("profile", ["5", "81"])
def test_the_patches_come_out_as_the_vectors_say(vectors, tmp_path, profile):
    name = f"patches/profile{profile}.hevc"
    launch(f"{decoded(vectors / name)} ! hdr-convert ! video/x-raw,format=RGBA64_LE,"
           f"colorimetry=1:1:14:7 ! filesink location={tmp_path}/a")
    found = np.fromfile(tmp_path / "a", "<u2").reshape(128, 128, 4)[16::32, 16::32, :3]
    patches = json.loads((vectors / "pixels.json").read_text())[name]["patches"]
    assert np.abs(found.reshape(16, 3) / 65535 * 1023 - [p["pq_1023"] for p in patches]).max() <= 2


def test_the_av1_sample_has_golden_grass_under_a_blue_sky(hdrcast, streams, tmp_path):
    """Unreshaped, they are magenta and green."""
    hdrcast("convert", streams / "dovi/video_dovi_3840x2160_30fps_dav1_10.mp4", "--width", 64,
            "-o", tmp_path / "a.png")
    ffmpeg("-i", tmp_path / "a.png", "-f", "rawvideo", "-pix_fmt", "rgb24", tmp_path / "a.raw")
    picture = np.fromfile(tmp_path / "a.raw", np.uint8).reshape(36, 64, 3)
    sky, grass = picture[:8].mean(axis=(0, 1)), picture[-8:].mean(axis=(0, 1))
    assert sky[2] > 1.3 * sky[1] and grass[0] > grass[1] > 2 * grass[2]


# ---- Translation


def test_generate_sei_insert_and_the_relay_translate_alike(hdrcast, clips, tmp_path):
    graded = [dolby.rpu(dolby.level1(1000 + f), dolby.level2(), dolby.level5())
              for f in range(FRAMES)]
    source, targets = tmp_path / "in.ts", "st2094-10+hdr-vivid+hdr10plus"
    hdrcast("inject", clips / "plain.hevc", dolby.write_bin(tmp_path / "a.bin", graded), "-o",
            source)
    result = hdrcast("generate", source, "--from", NAME, "--formats", targets,
                     "-o", tmp_path / "a.ts")
    assert "to HDR10+, this is lost: the bars" in result.stderr
    lines = extract(hdrcast, tmp_path / "a.ts")
    for frame, line in enumerate(lines):
        [fields] = [m["fields"] for m in line["messages"] if m["format"] == "st2094-10"]
        assert (fields["avg_PQ"][0], fields["trim_slope"][1]) == (1000 + frame, 2200)
        assert fields["active_area_top_offset"][2] == 8
    assert rpus_of(hdrcast, tmp_path / "a.ts") == [*map(dolby.t35, graded)]

    hdrcast("relay", source, "--from", NAME, "--formats", targets, "-o", tmp_path / "b.ts")
    launch(f"filesrc location={source} ! tsdemux ! h265parse ! sei-parse ! sei-insert from={NAME} "
           f"formats={targets} ! filesink location={tmp_path}/c.hevc")
    for name in ("b.ts", "c.hevc"):
        assert payloads_by_format(extract(hdrcast, tmp_path / name)) == payloads_by_format(lines)
    assert picture_hashes(tmp_path / "b.ts") == picture_hashes(source)


def test_profile_7_becomes_8_1_in_each_of_the_three(hdrcast, clips, tmp_path):
    itself = ("--from", NAME, "--formats", NAME)
    result = hdrcast("generate", clips / "7.hevc", *itself, "-o", tmp_path / "a.hevc")
    assert "this is lost: the enhancement layer" in result.stderr
    assert nal_units(tmp_path / "a.hevc") == nal_units(clips / "8.hevc")
    launch(f"filesrc location={clips}/7.hevc ! h265parse ! sei-parse ! sei-insert from={NAME} "
           f"formats={NAME} ! filesink location={tmp_path}/b.hevc")
    hdrcast("strip", clips / "7.hevc", "-o", tmp_path / "7.ts")
    hdrcast("relay", tmp_path / "7.ts", *itself, "-o", tmp_path / "c.ts")
    for name in ("b.hevc", "c.ts"):
        assert rpus_of(hdrcast, tmp_path / name) == [*map(dolby.t35, CORES)]
        assert b"Dolby" not in (tmp_path / name).read_bytes()


def test_the_relay_replaces_one_format_with_another(hdrcast, clips, tmp_path):
    listed = numbered(tmp_path / "a.jsonl", make=t35.st2094_10)
    hdrcast("inject", clips / "plain.hevc", listed, "-o", tmp_path / "a.ts")
    hdrcast("relay", tmp_path / "a.ts", "--from", "st2094-10", "--formats", NAME,
            "--strip", "st2094-10", "-o", tmp_path / "b.ts")
    assert [(m["format"], m["fields"]["avg_PQ"]) for line in extract(hdrcast, tmp_path / "b.ts")
            for m in line["messages"]] == [(NAME, [[1000 + frame]]) for frame in range(FRAMES)]
    assert hdrcast.json("check", tmp_path / "b.ts")["errors"] == 0


def test_the_relay_translates_a_sparse_source_picture_for_picture(hdrcast, clips, tmp_path):
    starts = [0, 2, 5, 9, 12, 15, 18, 21]
    listed = write_list(tmp_path / "a.jsonl", scenes(t35.st2094_10, starts))
    hdrcast("inject", clips / "plain.hevc", listed, "-o", tmp_path / "a.ts")
    hdrcast("relay", tmp_path / "a.ts", "--from", "st2094-10", "--formats", NAME,
            "--strip", "st2094-10", "-o", tmp_path / "b.ts")
    assert [m["fields"]["avg_PQ"] for line in extract(hdrcast, tmp_path / "b.ts")
            for m in line["messages"]] == [
        [[1000 + max(start for start in starts if start <= frame)]] for frame in range(FRAMES)]


def test_the_relay_makes_it_and_strips_all_but_profile_5(hdrcast, clips, tmp_path):
    hdrcast("strip", clips / "plain.hevc", "-o", tmp_path / "a.ts")
    hdrcast("relay", tmp_path / "a.ts", "--formats", NAME, "-o", tmp_path / "b.ts")
    assert all(rpus_of(hdrcast, tmp_path / "b.ts"))
    hdrcast("relay", tmp_path / "b.ts", "--strip", NAME, "-o", tmp_path / "c.ts")
    assert not any(rpus_of(hdrcast, tmp_path / "c.ts"))
    assert hdrcast.json("check", tmp_path / "c.ts")["errors"] == 0
    hdrcast("strip", clips / "5.hevc", "-o", tmp_path / "5.ts")
    result = hdrcast("relay", tmp_path / "5.ts", "--strip", NAME, "-o", tmp_path / "d.ts")
    assert re.search("not stripped.*wrong colours", result.stderr)
    assert all(rpus_of(hdrcast, tmp_path / "d.ts"))


def test_sei_insert_refuses_half_a_translation(clips):
    with Playback(f"filesrc location={clips}/8.hevc ! h265parse ! sei-insert from={NAME}") as run:
        run.play()
        assert "A translation is from one of" in run.error()
