"""What sei-insert sends out is whole and legal, as FFmpeg reads it."""

import re
import subprocess

import gi
import numpy as np
import pytest
import t35
from bits import Bits
from coded import BYTE_STREAM, STATICS, insert, metas_with
from playback import Gst, Playback, attach
from tools import ffmpeg, ffprobe, hevc_clip, launch, picture_hashes

gi.require_version("GstVideo", "1.0")
from gi.repository import GstVideo  # noqa: E402

FRAMES = 20
X265 = "x265enc speed-preset=ultrafast log-level=none key-int-max=10 option-string=pools=1"
ENCODERS = {"hevc": X265 + ":open-gop=0 ! h265parse",
            "h264": "x264enc speed-preset=veryfast threads=1 key-int-max=10 ! h264parse"}
RAW = "video/x-raw,format=I420_10LE,width=128,height=72,framerate=25/1,colorimetry=bt2100-pq"
each_codec = pytest.mark.parametrize("codec", ENCODERS)


def encode(path, line, caps=RAW, mark=lambda buffer, number: None, frames=FRAMES):
    """Of moving noise. `mark` gives each raw picture its metas."""
    noise = np.random.default_rng(1).integers(200, 700, 128 * 108 + frames, np.uint16)
    with Playback(f'appsrc name=in format=time caps="{caps}" ! {line}') as playback:
        source = playback.pipeline.get_by_name("in")
        for number in range(frames):
            buffer = Gst.Buffer.new_wrapped(noise[number:][:128 * 108].tobytes())
            buffer.pts, buffer.duration = number * 40 * Gst.MSECOND, 40 * Gst.MSECOND
            mark(buffer, number)
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")
        path.write_bytes(b"".join(piece.data for piece in playback.play()))
        assert not playback.error() and not playback.warnings()
    return path


def traced(path, field):
    """Each value of a syntax element, in the packets."""
    text = subprocess.run(["ffmpeg", "-i", path, "-c", "copy", "-bsf:v", "trace_headers", "-f",
                           "null", "-"], capture_output=True, text=True, timeout=60).stderr
    return [int(value) for value in
            re.findall(rf" {re.escape(field)} +[01]+ = (\d+)", text[text.index("Packet:"):])]


def side_data(path):
    """For each picture in display order, a list of its side data."""
    return [frame.get("side_data_list", []) for frame in ffprobe(path, "-show_frames")["frames"]]


def of_type(entries, words):
    return [entry for entry in entries if words in entry["side_data_type"]]


def add_ancillary(buffer, number):
    GstVideo.buffer_add_video_caption_meta(buffer, GstVideo.VideoCaptionType.CEA708_RAW,
                                           bytes([0xFC, 0x41, 0x41 + number]))
    GstVideo.buffer_add_video_afd_meta(buffer, 0, GstVideo.VideoAFDSpec.ATSC_A53, 8 + number % 3)
    GstVideo.buffer_add_video_bar_meta(buffer, 0, True, 7, 60 + number)
    time = GstVideo.VideoTimeCode()
    time.init(25, 1, None, 0, 10, 20, 30, number, 0)
    GstVideo.buffer_add_video_time_code_meta(buffer, time)


def assert_ancillary(path):
    for number, entries in enumerate(pictures := side_data(path)):
        assert len(of_type(entries, "Closed Captions")) == 1
        assert [each["timecodes"] for each in of_type(entries, "12-1")] == [
            [{"value": f"10:20:30:{number:02}"}]]
    assert len(pictures) == FRAMES
    ffmpeg("-i", path, "-c", "copy", "-f", "rawvideo", path.with_suffix(".es"))
    stream = path.with_suffix(".es").read_bytes()
    assert sorted(re.findall(rb"GA94\x03.\xff\xfcA(.)", stream, re.S)) == [
        bytes([0x41 + number]) for number in range(FRAMES)]
    assert sorted(re.findall(rb"DTG1\x41(.)", stream, re.S)) == sorted(
        bytes([0xF8 + number % 3]) for number in range(FRAMES))
    assert sorted(re.findall(rb"GA94\x06\xcf\xc0\x07\xc0(.)", stream, re.S)) == [
        bytes([60 + number]) for number in range(FRAMES)]


@each_codec
@pytest.mark.parametrize("process", ["slhdr-pre mastering-peak=1000", "hdr-analyze"])
def test_captions_afd_bars_and_time_codes_go_out_once_each(tmp_path, process, codec):
    """x264enc writes the captions itself."""
    assert_ancillary(encode(tmp_path / "air.ts",
                            f"{process} ! {ENCODERS[codec]} ! sei-insert ! mpegtsmux",
                            mark=add_ancillary))


def test_they_outlast_a_relay_and_a_transcode(tmp_path):
    feed = encode(tmp_path / "feed.ts", f"{ENCODERS['hevc']} ! sei-insert ! mpegtsmux",
                  mark=add_ancillary)
    for name, between in {"relay": "identity", "new": f"avdec_h265 ! {ENCODERS['hevc']}"}.items():
        launch(f"filesrc location={feed} ! hdr-ts-video ! h265parse ! sei-parse ! {between}"
               f" ! sei-insert ! mpegtsmux ! filesink location={tmp_path / name}.ts")
        assert_ancillary(tmp_path / f"{name}.ts")


@each_codec
def test_each_encoded_unit_starts_with_one_delimiter(hdrcast, tmp_path, codec):
    air = encode(tmp_path / "air.ts", f"hdr-analyze ! {ENCODERS[codec]} ! sei-insert ! mpegtsmux")
    types = traced(air, "nal_unit_type")
    delimiter = {"hevc": 35, "h264": 9}[codec]
    assert (types[0], types.count(delimiter)) == (delimiter, FRAMES)
    assert "delimiter-missing" not in hdrcast("check", air).stdout


def test_a_file_gets_delimiters_only_on_its_way_into_a_transport_stream(tmp_path):
    clip = hevc_clip(tmp_path / "in.mp4")
    stock = f"filesrc location={clip} ! qtdemux ! h265parse"
    relay = f"{stock} ! sei-parse ! sei-insert"
    # A newer h265parse adds one of its own.
    launch(f"{stock} ! video/x-h265,stream-format=byte-stream"
           f" ! filesink location={tmp_path}/stock.hevc")
    launch(f"{relay} ! filesink location={tmp_path}/out.hevc")
    launch(f"{relay} ! queue ! mpegtsmux ! filesink location={tmp_path}/out.ts")
    assert picture_hashes(tmp_path / "out.hevc") == picture_hashes(clip)
    own, in_file, in_multiplex = (traced(tmp_path / name, "nal_unit_type").count(35)
                                  for name in ("stock.hevc", "out.hevc", "out.ts"))
    assert in_file == own <= 1 and in_multiplex == 24


@pytest.mark.parametrize("muxer, name", [("mpegtsmux", "air.ts"),
                                         (f"video/x-h265,{BYTE_STREAM}", "air.hevc"),
                                         ("matroskamux streamable=true", "air.mkv")])
def test_no_uninitialised_sei_of_x265enc_goes_out(hdrcast, tmp_path, muxer, name):
    air = encode(tmp_path / name, f"{ENCODERS['hevc']} ! sei-insert ! {muxer}", f"{RAW},{STATICS}")
    assert "sei-length" not in hdrcast("check", air).stdout
    assert traced(air, "max_content_light_level") == [900] * 2
    assert len(picture_hashes(air)) == FRAMES


@each_codec
@pytest.mark.parametrize("site, location", [("mpeg2", "left"), ("cosited", "topleft"),
                                            ("jpeg", "center")])
def test_chroma_siting_is_signalled(tmp_path, codec, site, location):
    caps = f"{RAW},chroma-site={site}"
    air = encode(tmp_path / "air.ts", f"hdr-analyze ! {ENCODERS[codec]} ! sei-insert ! mpegtsmux",
                 caps)
    plain = encode(tmp_path / "plain.ts", f"{ENCODERS[codec]} ! mpegtsmux", caps)
    assert {frame["chroma_location"] for frame in ffprobe(air, "-show_frames")["frames"]} == {
        location}
    assert picture_hashes(air) == picture_hashes(plain)


@each_codec
def test_the_siting_that_was_assumed_is_signalled(tmp_path, codec):
    air = encode(tmp_path / "air.ts",
                 f"slhdr-pre mastering-peak=1000 ! {ENCODERS[codec]} ! sei-insert ! mpegtsmux")
    assert {frame["chroma_location"] for frame in ffprobe(air, "-show_frames")["frames"]} == {
        "left"}


@each_codec
@pytest.mark.parametrize("order", ["top", "bottom"])
def test_woven_fields_are_signalled(tmp_path, codec, order):
    air = encode(tmp_path / "air.ts", f"hdr-analyze ! {ENCODERS[codec]} ! sei-insert ! mpegtsmux",
                 f"{RAW},interlace-mode=interleaved,field-order={order}-field-first")
    assert traced(air, "pic_struct") == [3 if order == "top" else 4] * FRAMES
    assert len(picture_hashes(air)) == FRAMES


def test_1080i_keeps_its_fields_its_10_bits_and_its_metadata(tmp_path):
    """Each field is flat, at a code that 8 bits lack, with a colour of its own."""
    luma = np.tile(np.array([[401], [562]], "<u2"), (540, 1920))
    chroma = np.tile(np.array([[501], [531]], "<u2"), (540, 960))
    frame = luma.tobytes() + chroma.tobytes()
    caps = (RAW.replace("128", "1920").replace("72", "1080")
            + ",interlace-mode=interleaved,field-order=top-field-first")
    with Playback(f"appsrc name=in format=time caps={caps} ! hdr-analyze ! {X265}:lossless=1"
                  " tune=zerolatency ! h265parse ! sei-insert ! mpegtsmux ! hdr-tsmux-desc"
                  " ! hdr-ts-video ! h265parse ! sei-parse ! avdec_h265") as chain:
        chain.feed([frame] * 2)
        shown = chain.play()
    assert [(picture.data[:len(frame)] == frame, picture.own) for picture in shown] == [
        (True, ["hdr-vivid"])] * 2
    for words in ("I420_10LE", "interleaved", "top-field-first"):
        assert words in shown[0].caps


@pytest.mark.parametrize("encoder", [*ENCODERS.values(), X265 + ":open-gop=1 ! h265parse"],
                         ids=[*ENCODERS, "open GOPs"])
def test_a_format_that_stops_ends_for_every_receiver(tmp_path, encoder):
    """HDR10+ cannot be cancelled, so a coded sequence must start, well before the next GOP."""
    encoder = encoder.replace("key-int-max=10", "key-int-max=250")

    def mark(buffer, number):
        if number < 20:
            attach(buffer, t35.hdr10plus(number))

    air = encode(tmp_path / "air.ts", f"{encoder} ! sei-insert ! mpegtsmux", mark=mark, frames=80)
    starts = {5} if "x264" in encoder else set(range(16, 21))
    assert sum(kind in starts for kind in traced(air, "nal_unit_type")) == 2
    assert len(set(picture_hashes(air))) == 80


def field_pairs(frames):
    """H.264 whose fields are pictures of their own, as headers with no slice data."""
    def nal(header, bits):
        return b"\0\0\0\1" + bytes([header]) + bits.ended()

    sps = Bits().u(8, 77, 0, 30).ue(0, 0, 2, 2).put("0").ue(7, 1).put("0 0 1 0 0")
    pps = Bits().ue(0, 0).put("00").ue(0, 0, 0).put("0 00").ue(0, 0, 0).put("000")
    for frame in range(frames):
        for bottom in (0, 1):
            idr = frame == bottom == 0
            header = Bits().ue(0, 7, 0).u(4, frame).u(1, 1, bottom).put("1 00" if idr else "0")
            sets = nal(0x67, sps) + nal(0x68, pps) if idr else b""
            yield sets + nal(0x65 if idr else 0x21, header.ue(0).put("1" * 40))


@pytest.mark.parametrize("together", [False, True], ids=["apart", "in one buffer"])
def test_each_field_gets_its_sl_hdr_message(together):
    fields = list(field_pairs(3))
    metas = metas_with([[t35.slhdr1(frame)] for frame in range(3)])
    if together:
        units = [first + second for first, second in zip(fields[::2], fields[1::2])]
    else:
        units, metas = fields, [each for meta in metas for each in (meta, None)]
    stream = b"".join(insert(f"video/x-h264,{BYTE_STREAM}", units, metas).units)
    pictures = re.findall(rb"\x01\x06\x04.(\xb5\0\x3a.*?)\0\0\0?\x01[\x65\x21]", stream, re.S)
    assert len(pictures) == 6 and pictures[::2] == pictures[1::2] and len(set(pictures)) == 3


def test_a_recovery_point_of_h264_is_a_way_in(tmp_path):
    """hdr-tsmux-desc holds a live stream until its first random access point."""
    clip = tmp_path / "open.ts"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:rate=25:duration=4", "-c:v", "libx264",
           "-x264-params", "keyint=12:open-gop=1:scenecut=0:repeat-headers=1", clip)
    data = clip.read_bytes()
    joined = data[len(data) // 188 // 8 * 188:]
    with Playback("appsrc name=in is-live=true caps=video/mpegts,systemstream=true,packetsize=188"
                  " ! hdr-tsmux-desc probe-time=60000000000") as playback:
        playback.pipeline.set_state(Gst.State.PLAYING)
        playback.pipeline.get_by_name("in").emit("push-buffer", Gst.Buffer.new_wrapped(joined))
        assert playback.pipeline.get_by_name("out").emit("try-pull-sample", 30 * Gst.SECOND)
