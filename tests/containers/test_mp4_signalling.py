"""hdr-mp4-desc and hdrcast signal."""

import json
import subprocess

import mp4_boxes as mp4
import pytest
import t35
from coded import Gst
from json_lines import write_list
from mp4_boxes import bodies, brands
from mp4_clips import (CUVV, FRAMES, assert_no_formats, assert_signalled, packets,
                       qtdemux_pictures, stream_with_metadata)
from tools import ffmpeg, ffprobe, hevc_clip, launch, picture_hashes, run

MODES = {"plain": "", "faststart": "faststart=true", "fragments": "fragment-duration=300",
         "streamable": "fragment-duration=300 streamable=true",
         "finalised": "fragment-duration=300 fragment-mode=first-moov-then-finalise"}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Video with metadata, and sound, in a file that announces nothing."""
    folder = tmp_path_factory.mktemp("signalling")
    ffmpeg("-i", stream_with_metadata(folder / "in.hevc"), "-f", "lavfi", "-i", "sine=d=1:r=8000",
           "-c:v", "copy", folder / "in.mp4")
    return folder / "in.mp4"


def muxing(source, options, rest):
    return (f"filesrc location={source} ! qtdemux name=d d.video_0 ! queue ! h265parse ! m. "
            f"d.audio_0 ! queue ! m. mp4mux name=m {options} ! {rest}")


def play(line):
    """Gives the texts of the warnings and errors, the element's stats, and its last caps."""
    pipeline = Gst.parse_launch(line)
    pipeline.set_state(Gst.State.PLAYING)
    kinds = Gst.MessageType
    texts = []
    while True:
        message = pipeline.get_bus().timed_pop_filtered(
            120 * Gst.SECOND, kinds.EOS | kinds.ERROR | kinds.WARNING)
        if message.type != kinds.EOS and message.src.name == "ours":
            texts.append(message.get_structure().get_value("gerror").message)
        if message.type != kinds.WARNING:
            break
    ours = pipeline.get_by_name("ours")
    result = texts, ours.props.stats, ours.get_static_pad("src").get_current_caps()
    pipeline.set_state(Gst.State.NULL)
    return result


def through_pipe(line, path):
    result = subprocess.run(["gst-launch-1.0", "-q", *f"{line} ! fdsink".split()], check=True,
                            capture_output=True, timeout=300)
    path.write_bytes(result.stdout)
    return path


@pytest.mark.parametrize("mode", MODES)
def test_after_mp4mux(source, tmp_path, mode):
    before, after, again = (tmp_path / f"{name}.mp4" for name in ("before", "after", "again"))
    launch(muxing(source, MODES[mode], f"filesink location={before}"))
    texts, stats, _ = play(muxing(source, MODES[mode],
                                  f"hdr-mp4-desc name=ours ! filesink location={after}"))
    assert texts == [] and stats.get_value("samples-probed") > 0
    assert_signalled(after)
    mp4.check_indexes(after.read_bytes())
    assert packets(after) == packets(before)
    assert picture_hashes(after) == picture_hashes(source)
    assert qtdemux_pictures(after) == qtdemux_pictures(before)

    launch(f"filesrc location={after} ! hdr-mp4-desc ! filesink location={again}")
    assert again.read_bytes() == after.read_bytes()


@pytest.mark.parametrize("flags", ["faststart", "frag_keyframe+empty_moov"])
def test_after_filesrc_in_any_pieces_it_writes_what_the_command_does(hdrcast, source, tmp_path,
                                                                     flags):
    muxed, expected = tmp_path / "muxed.mp4", tmp_path / "expected.mp4"
    ffmpeg("-i", source, "-c", "copy", "-movflags", flags, muxed)
    hdrcast("signal", muxed, "-o", expected)
    assert_signalled(expected)
    for size in (7, 1 << 20):
        output = through_pipe(f"filesrc location={muxed} blocksize={size} ! hdr-mp4-desc",
                              tmp_path / "out.mp4")
        assert output.read_bytes() == expected.read_bytes()


def test_a_last_moov_box_and_no_seeking_needs_formats_for_the_brands(source, tmp_path):
    texts, _, _ = play(f"filesrc location={source} ! hdr-mp4-desc name=ours ! fakesink")
    assert len(texts) == 1 and "Set formats" in texts[0]
    output = through_pipe(f"filesrc location={source} ! hdr-mp4-desc formats=sl-hdr1+hdr-vivid",
                          tmp_path / "out.mp4")
    assert_signalled(output)
    assert packets(output) == packets(source)


@pytest.fixture(scope="module")
def schedule(hdrcast, tmp_path_factory):
    """Nothing, then SL-HDR1, then nothing, then HDR Vivid on one picture."""
    folder = tmp_path_factory.mktemp("schedule")
    pictures = [[]] * 24 + [[t35.slhdr1(0)]] * 12 + [[]] * 10 + [[t35.vivid_payload(0)], []]
    ffmpeg("-i", hevc_clip(folder / "plain.hevc", 48, x265="bframes=0"), "-f", "lavfi",
           "-i", "sine=d=2:r=8000", "-c:v", "copy", folder / "plain.mp4")
    hdrcast("inject", folder / "plain.mp4", write_list(folder / "a.jsonl", pictures),
            "-o", folder / "in.mp4")
    return folder / "in.mp4"


@pytest.mark.parametrize("mode", MODES)
def test_formats_that_start_after_the_probe(schedule, tmp_path, mode):
    before, after, again = (tmp_path / f"{name}.mp4" for name in ("before", "after", "again"))
    ours = "hdr-mp4-desc name=ours probe-size=12000 ! filesink location="
    launch(muxing(schedule, MODES[mode], f"filesink location={before}"))
    texts, stats, _ = play(muxing(schedule, MODES[mode], f"{ours}{after}"))
    assert texts == [] and stats.get_value("samples-probed") < 24
    assert_signalled(after)
    mp4.check_indexes(after.read_bytes())
    assert packets(after) == packets(before)
    assert qtdemux_pictures(after) == qtdemux_pictures(before)
    launch(f"filesrc location={after} ! {ours}{again}")
    assert again.read_bytes() == after.read_bytes()

    launch(f"filesrc location={before} blocksize=7 ! {ours}{again}")
    assert_signalled(again)


def test_room_for_a_format_announces_none(schedule, tmp_path):
    """A message in the sound, or in a picture's data, is none."""
    plain, output = tmp_path / "plain.mp4", tmp_path / "out.mp4"
    ffmpeg("-i", schedule.with_name("plain.mp4"), "-c", "copy", "-movflags",
           "frag_keyframe+empty_moov", plain)
    data, decoy = bytearray(plain.read_bytes()), b"\4\x0d" + t35.vivid_payload(0)
    for stream in "va":
        last = packets(plain, stream, "pos,size")[-2]
        end = int(last["pos"]) + int(last["size"])
        data[end - len(decoy) - 1:end - 1] = decoy
    plain.write_bytes(data)
    launch(f"filesrc location={plain} ! hdr-mp4-desc ! filesink location={output}")
    assert_no_formats(output)
    assert packets(output) == packets(plain)
    assert picture_hashes(output)[:40] == picture_hashes(schedule)[:40]


def test_a_late_format_is_named_if_the_sink_cannot_seek(schedule):
    line = muxing(schedule, MODES["streamable"], "hdr-mp4-desc name=ours {} ! fakesink")
    texts, _, _ = play(line.format(""))
    assert len(texts) == 2 and "[sl-hdr1, hdr-vivid]" in texts[1] and "Set formats" in texts[1]
    assert play(line.format("formats=sl-hdr1+hdr-vivid"))[0] == []


def test_formats_overrule_the_samples(source, tmp_path):
    output = tmp_path / "out.mp4"
    launch(muxing(source, "faststart=true",
                  f"hdr-mp4-desc formats=sl-hdr2+sl-hdr3 ! filesink location={output}"))
    assert brands(output)[-2:] == ["slh2", "slh3"] and "slh1" not in brands(output)
    assert bodies(output, "cuvv") == []


def test_a_live_service_waits_only_for_its_first_fragment(source):
    _, stats, _ = play(muxing(source, MODES["streamable"], "hdr-mp4-desc name=ours ! fakesink"))
    assert 0 < stats.get_value("samples-probed") < FRAMES


def test_the_streamheader_is_the_new_moov_box(source):
    _, _, caps = play(muxing(source, "faststart=true", "hdr-mp4-desc name=ours ! fakesink"))
    assert (b"cuvv" + CUVV).hex() in caps.to_string()


def test_qtdemux_can_follow_directly(source):
    lines = launch(muxing(source, MODES["streamable"],
                          "hdr-mp4-desc ! qtdemux ! h265parse ! avdec_h265 ! checksumsink"))
    assert len(lines.splitlines()) == FRAMES


def test_the_element_says_why_it_cannot_work(source, tmp_path):
    def complaint(line):
        texts, _, _ = play(f"{line} name=ours ! filesink location={tmp_path}/out.mp4")
        return " ".join(texts)

    cut = tmp_path / "cut.mp4"
    cut.write_bytes(source.read_bytes()[:-20])
    moov = mp4.find(source.read_bytes(), "moov")[0]
    assert f"moov box at offset {moov.offset} is cut" in complaint(
        f"filesrc location={cut} ! hdr-mp4-desc")
    assert "not MP4" in complaint(f"filesrc location={source.with_suffix('.hevc')} ! hdr-mp4-desc")
    assert "raise probe-size" in complaint(f"filesrc location={source} ! hdr-mp4-desc probe-size=9")
    assert "reserved-max-duration" in complaint(
        muxing(source, "reserved-max-duration=9000000000", "hdr-mp4-desc"))


def test_signal_is_read_back_and_a_second_run_changes_nothing(hdrcast, source, tmp_path):
    output = tmp_path / "out.mp4"
    both = ["sl-hdr1", "hdr-vivid"]
    assert hdrcast.json("signal", source, "-o", output) == {
        "pictures": FRAMES, "found": both, "announced_before": [], "formats": both}
    assert_signalled(output)
    assert packets(output) == packets(source)

    side_data = ffprobe(output, "-show_streams")["streams"][0]["side_data_list"]
    fields = {key: value for entry in side_data for key, value in entry.items()}
    assert (fields["red_x"], fields["max_luminance"], fields["max_average"]) == (
        "35400/50000", "10000000/10000", 400)
    general, video = json.loads(run("mediainfo", "--Output=JSON", output))["media"]["track"][:2]
    assert "slh1" in general["CodecID_Compatible"] and "HDR Vivid" in video["HDR_Format"]

    first = output.read_bytes()
    assert hdrcast.json("signal", output, "--in-place")["announced_before"] == both
    assert output.read_bytes() == first


def test_signal_corrects_and_removes_what_is_wrong(hdrcast, source, tmp_path):
    right, wrong = tmp_path / "right.mp4", tmp_path / "wrong.mp4"
    hdrcast("signal", source, "-o", right)
    data = right.read_bytes()
    for old, new in [(b"slh1", b"slh3"), (b"cuvv\0\1", b"cuvv\0\x09"), (b"clli\3", b"clli\1"),
                     (b"nclx\0\x09\0\x10", b"nclx\0\1\0\1")]:
        assert data.count(old) == 1
        data = data.replace(old, new)
    wrong.write_bytes(data)
    hdrcast("signal", wrong, "--in-place")
    assert wrong.read_bytes() == right.read_bytes()

    result = hdrcast("signal", right, "--formats", "hdr10plus", "--in-place")
    assert "though the pictures have sl-hdr1, hdr-vivid" in result.stderr
    assert_no_formats(right)


def test_signal_on_an_initialisation_segment(hdrcast, source, tmp_path):
    ffmpeg("-i", source, "-an", "-c", "copy", "-f", "hls", "-hls_segment_type", "fmp4",
           tmp_path / "v.m3u8")
    header, media, joined = tmp_path / "init.mp4", tmp_path / "v0.m4s", tmp_path / "joined.mp4"
    assert "--segment or --formats" in hdrcast("signal", header, "--in-place", code=2).stderr
    hdrcast("signal", header, "--formats", "hdr-vivid", "-o", joined)
    assert bodies(joined, "cuvv") == [CUVV]

    hdrcast("signal", header, "--segment", media, "--in-place")
    assert_signalled(header)
    joined.write_bytes(header.read_bytes() + media.read_bytes())
    assert picture_hashes(joined) == picture_hashes(source)


@pytest.mark.parametrize("name, cuvv, brand", [
    ("slhdr/atsc3_slhdr1_160.mp4", [], ["slh1"]),
    ("vivid/audiovivid_hdrvivid_1s_fmp4.mp4", [CUVV], []),
    ("dovi/video_dovi_3840x2160_30fps_dav1_10.mp4", [], [])])
def test_real_files(hdrcast, streams, tmp_path, name, cuvv, brand):
    source, signalled, piped = streams / name, tmp_path / "signalled.mp4", tmp_path / "piped.mp4"
    hdrcast("signal", source, "-o", signalled)
    launch(f"filesrc location={source} ! hdr-mp4-desc ! filesink location={piped}")
    for output in (signalled, piped):
        assert (bodies(output, "cuvv"), brands(output)) == (cuvv, brands(source) + brand)
        assert packets(output) == packets(source)


@pytest.mark.parametrize("extension", ["ts", "mkv"])
def test_signal_serves_other_containers(hdrcast, source, tmp_path, extension):
    muxed, output = tmp_path / f"in.{extension}", tmp_path / f"out.{extension}"
    ffmpeg("-i", source, "-c", "copy", muxed)
    hdrcast("signal", muxed, "-o", output)
    assert packets(output, "v", "pts,size") == packets(muxed, "v", "pts,size")
    # The registration descriptor, and the element MaxCLL.
    mark = {"ts": b"\5\4cuvv", "mkv": b"\x55\xbc\x82\3\xe8"}[extension]
    assert mark in output.read_bytes() and mark not in muxed.read_bytes()


def test_the_static_boxes_of_vp9_are_read(hdrcast, tmp_path):
    clip = tmp_path / "vp9.mp4"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", 1, "-c:v", "libvpx-vp9", clip)
    # Red, green, blue and white in 0.16 bits, then 1000 cd/m² in 24.8 and 0.5 in 18.14.
    points = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
    mastering = b"".join(round(value * 65536).to_bytes(2, "big") for value in points)
    entry = mp4.box("vp09", bodies(clip, "vp09")[0], mp4.full("CoLL", mp4.u32(900 << 16 | 300)),
                    mp4.full("SmDm", mastering, mp4.u32(1000 << 8, 1 << 13)))
    clip.write_bytes(mp4.plain([entry], bodies(clip, "mdat") * 2))
    text = hdrcast("inspect", clip).stdout
    assert "0.5 to 1000 cd/m², primaries BT.2020, white D65" in text
    assert "MaxCLL 900 cd/m², MaxFALL 300 cd/m²" in text
