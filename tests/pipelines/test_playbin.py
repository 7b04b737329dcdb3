"""playbin and playbin3 with video-filter=hdr-auto, and nothing else set.

Every picture has a message of its own. What it should become is worked out from FFmpeg's decoding
and the C library, so a picture with another's message, or with none, is not recognised."""

import os
import re
import subprocess

import c_library as api
import gi
import numpy as np
import pytest
import t35
from json_lines import FRAMES, extract, numbered, payloads_of
from playback import Playback
from tools import LACKING, ffmpeg, hevc_clip, launch

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

PATIENCE = 120 * 10**9
PLAYERS = ["playbin", "playbin3"]
# By this picture the source has given all it has. With `instant-uri`, playbin3 1.22 races with a
# source that still pushes: it may show broken pictures or hang, also with no element of ours.
SOURCE_DRAINED = FRAMES - 3


def vivid(frame):
    return api.VIVID[:6] + (1300 + 40 * frame).to_bytes(3, "big") + api.VIVID[9:]


class Channel:
    def __init__(self, hdrcast, source, signal, make, stated=api.Static(),
                 containers=("ts", "mp4")):
        self.plain = source
        listing = numbered(source.with_suffix(".jsonl"), make=make)
        self.files = {kind: source.with_suffix(f".out.{kind}") for kind in containers}
        for path in self.files.values():
            hdrcast("inject", source, listing, "-o", path)
        ffmpeg("-i", source, "-f", "rawvideo", source.with_suffix(".yuv"))
        frames = np.fromfile(source.with_suffix(".yuv"), np.uint16).reshape(FRAMES, -1)
        receiver = api.Receiver(api.PQ, 600)

        def luma(frame, payload):
            planes = [p.reshape(-1, width) for p, width in
                      zip(np.split(frames[frame], [9216, 11520]), (128, 64, 64))]
            return api.render(receiver.next(signal, payload, stated=stated), planes)[0].tobytes()

        self.pictures = [luma(frame, make(frame)) for frame in range(FRAMES)]
        assert all(luma(n, make(n + 1)) != self.pictures[n] for n in range(FRAMES))

    def recognise(self, pictures):
        return [self.pictures.index(p) if p in self.pictures else None for p in pictures]


def other_clip(path, *encoder):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:rate=25", "-frames:v", FRAMES, "-pix_fmt",
           "yuv420p10le", "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc",
           "smpte2084", "-g", 12, *encoder, path)
    return path


@pytest.fixture(scope="module")
def channels(hdrcast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("channels")
    mastered = api.mastered(1000)
    return {
        "sl-hdr1": Channel(hdrcast, hevc_clip(folder / "a.mp4", transfer="bt2020-10"), api.SDR,
                           t35.slhdr1),
        "hlg": Channel(hdrcast, hevc_clip(folder / "b.mp4", transfer="bt2020-10",
                                          x265="atc-sei=18"), api.HLG, vivid, mastered),
        "h264": Channel(hdrcast, other_clip(folder / "c.mp4", "-c:v", "libx264"), api.PQ, vivid),
        "av1": Channel(hdrcast, other_clip(folder / "d.mp4", "-c:v", "libaom-av1", "-cpu-used", 8),
                       api.PQ, vivid, containers=["mp4"])}


class Player:
    def __init__(self, name, flags="", after="", caps="format=I420_10LE,colorimetry=bt2100-pq"):
        self.filter = Gst.parse_bin_from_description(
            f"hdr-auto name=adapt display-peak=600 {after}", True)
        self.sink = Gst.parse_launch(f"appsink sync=false max-buffers=1 caps=video/x-raw,{caps}")
        self.bin = Gst.parse_launch(f"{name} {flags}")
        self.bin.set_property("video-filter", self.filter)
        self.bin.set_property("video-sink", self.sink)

    def tune(self, path):
        # On a busy machine, playbin3 1.22 never starts about one file in a hundred, also with no
        # element of ours.
        for patience in (PATIENCE // 12, PATIENCE):
            self.bin.set_state(Gst.State.READY)
            self.bin.set_property("uri", path.as_uri())
            self.bin.set_state(Gst.State.PLAYING)
            result = self.bin.get_state(patience)
            if result[0] != Gst.StateChangeReturn.ASYNC:
                break
        assert result.state == Gst.State.PLAYING, self.error()

    def seek(self, frame):
        flags = Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE
        assert self.bin.seek_simple(Gst.Format.TIME, flags, frame * Gst.SECOND // 25)

    def pull(self, limit=1000):
        """The luma of each picture, up to the end of the stream."""
        pictures = []
        while len(pictures) < limit and (sample := self.sink.emit("try-pull-sample", PATIENCE)):
            pictures.append(sample.get_buffer().extract_dup(0, 2 * 128 * 72))
        assert self.error() is None
        return pictures

    def error(self):
        message = self.bin.get_bus().pop_filtered(Gst.MessageType.ERROR)
        return message and message.parse_error()

    def count(self, name):
        return self.filter.get_by_name("adapt").get_property("stats").get_value(name)


@pytest.fixture
def play():
    Gst.init([])
    players = []
    yield lambda *arguments: players.append(Player(*arguments)) or players[-1]
    for player in players:
        player.bin.set_state(Gst.State.NULL)


@pytest.mark.parametrize("name", PLAYERS)
@pytest.mark.parametrize("container", ["ts", "mp4"])
def test_channel_changes_give_every_picture_its_own_message(play, channels, name, container):
    player = play(name)
    for key, channel in channels.items():
        if container not in channel.files or (key == "av1" and "av1dec" in LACKING):
            continue
        player.tune(channel.files[container])
        assert channel.recognise(player.pull(3)) == [0, 1, 2], key  # Left in mid-stream.
        player.tune(channel.files[container])
        assert channel.recognise(player.pull()) == list(range(FRAMES)), key


@pytest.mark.parametrize("name", PLAYERS)
@pytest.mark.parametrize("container", ["ts", "mp4"])
def test_seeks_land_where_the_stock_parsers_do(play, channels, name, container):
    channel = channels["sl-hdr1"]

    def pictures_after_seeks():
        player = play(name)
        player.tune(channel.files[container])
        player.pull(2)
        return [player.seek(frame) or player.pull() for frame in (15, 4)]

    ours = pictures_after_seeks()
    parser = Gst.ElementFactory.find("hdr-h265-parse")
    rank = parser.get_rank()
    parser.set_rank(Gst.Rank.NONE)
    try:
        stocks = pictures_after_seeks()
    finally:
        parser.set_rank(rank)
    for pictures, stock in zip(ours, stocks):
        assert len(stock) >= FRAMES - 15 and set(channel.recognise(stock)) == {None}
        assert channel.recognise(pictures) == list(range(FRAMES - len(stock), FRAMES))


@pytest.mark.parametrize("name", [*PLAYERS, "playbin3 instant-uri=true"])
def test_no_message_reaches_the_next_channel(play, channels, name):
    channel, player = channels["hlg"], play(name)
    player.tune(channel.files["mp4"])
    if "instant-uri" in name:
        player.pull(SOURCE_DRAINED)
        player.bin.set_property("uri", channel.plain.as_uri())
    else:
        player.pull(3)
        player.tune(channel.plain)
    assert channel.recognise(player.pull()[-FRAMES:]) == [None] * FRAMES
    assert player.count("static") == FRAMES


def test_playbin3_changes_channel_while_playing(play, channels):
    first, second = channels["sl-hdr1"], channels["hlg"]
    player = play("playbin3 instant-uri=true")
    player.tune(first.files["ts"])
    assert first.recognise(player.pull(SOURCE_DRAINED)) == list(range(SOURCE_DRAINED))
    player.bin.set_property("uri", second.files["ts"].as_uri())
    pictures = player.pull()
    assert None not in first.recognise(pictures[:-FRAMES])
    assert second.recognise(pictures[-FRAMES:]) == list(range(FRAMES))


@pytest.mark.parametrize("name", PLAYERS)
def test_a_splice_in_one_transport_stream(play, channels, tmp_path, name):
    first, second = channels["sl-hdr1"], channels["hlg"]
    (tmp_path / "list").write_text("".join(f"file {c.files['ts']}\n" for c in (first, second)))
    ffmpeg("-f", "concat", "-safe", 0, "-i", tmp_path / "list", "-c", "copy", tmp_path / "both.ts")
    player = play(name)
    player.tune(tmp_path / "both.ts")
    pictures = player.pull()
    assert first.recognise(pictures[:FRAMES]) == list(range(FRAMES))
    assert second.recognise(pictures[FRAMES:]) == list(range(FRAMES))


@pytest.mark.parametrize("name", PLAYERS)
@pytest.mark.parametrize("encoder", [
    "-c:v libx264 -flags +ildct -pix_fmt yuv420p",
    "-c:v libx265 -x265-params log-level=none:interlace=tff"], ids=["frames", "fields"])
def test_interlaced_video_keeps_its_metadata_wherever_it_is_deinterlaced(
        play, hdrcast, tmp_path, name, encoder):
    source = other_clip(tmp_path / "in.mp4", *encoder.split())
    hdrcast("inject", source, numbered(tmp_path / "list", make=vivid), "-o", tmp_path / "out.ts")
    for flags, after in [("flags=video", "! deinterlace"), ("", "")]:
        player = play(name, flags, after,
                      "format=I420,colorimetry=bt709,interlace-mode=progressive")
        player.tune(tmp_path / "out.ts")
        assert len(player.pull()) > FRAMES / 2
        assert player.count("dynamic") == player.count("pictures") > FRAMES / 2


def test_each_field_gets_the_message_of_its_own_frame(hdrcast, tmp_path):
    source = other_clip(tmp_path / "in.mp4", *"-c:v libx264 -flags +ildct -pix_fmt yuv420p".split())
    hdrcast("inject", source, numbered(tmp_path / "list", make=vivid), "-o", tmp_path / "out.ts")
    for method in ("linear", "greedyh"):
        with Playback(f"filesrc location={tmp_path}/out.ts ! tsdemux ! hdr-h264-parse ! avdec_h264"
                      f" ! deinterlace method={method} ! hdr-convert"
                      " ! video/x-raw,colorimetry=bt2100-pq") as playback:
            fields = playback.play()
        assert len(fields) >= 2 * FRAMES - 2
        first = min(field.pts for field in fields)
        for field in fields:
            assert field.messages["hdr-vivid"] == vivid((field.pts - first) // (40 * Gst.MSECOND))


@pytest.mark.parametrize("between", ["", "! hdr-scope"])
def test_messages_pass_a_deinterlacer_on_their_way_to_an_encoder(hdrcast, tmp_path, between):
    source = other_clip(tmp_path / "in.mp4", *"-c:v libx264 -flags +ildct -pix_fmt yuv420p".split())
    hdrcast("inject", source, numbered(tmp_path / "list", make=vivid), "-o", tmp_path / "in.ts")
    launch(f"filesrc location={tmp_path}/in.ts ! tsdemux ! hdr-h264-parse ! avdec_h264"
           f" ! deinterlace method=linear fields=top {between} ! x264enc ! h264parse ! sei-insert"
           f" ! mpegtsmux ! filesink location={tmp_path}/out.ts")
    assert payloads_of(extract(hdrcast, tmp_path / "out.ts")) == [
        [vivid(frame)] for frame in range(FRAMES)]


def test_the_parser_has_the_statistics_and_messages_of_sei_parse(play, channels):
    line = Gst.parse_launch(f"filesrc location={channels['hlg'].files['ts']} ! tsdemux"
                            " ! hdr-h265-parse name=parser post-messages=true ! fakesink")
    line.set_state(Gst.State.PLAYING)
    kinds, names = Gst.MessageType.ELEMENT | Gst.MessageType.EOS | Gst.MessageType.ERROR, []
    while (message := line.get_bus().timed_pop_filtered(PATIENCE, kinds)).get_structure():
        names.append(message.get_structure().get_name())
    stats = line.get_by_name("parser").get_property("stats")
    line.set_state(Gst.State.NULL)
    assert names.count("hdrcast-picture") == stats.get_value("hdr-vivid") == FRAMES


def first_line(name, path, rank="", video_filter="video-filter=hdr-auto"):
    """What a new process prints for it, into a sink like an ordinary window's."""
    return subprocess.run(
        ["gst-launch-1.0", "-mv", name, f"uri={path.as_uri()}", *video_filter.split(),
         "audio-sink=fakesink", "video-sink=capsfilter caps=video/x-raw,format=BGRx ! fakesink"],
        capture_output=True, text=True, env=os.environ | {"GST_PLUGIN_FEATURE_RANK": rank},
        check=True, timeout=300).stdout


@pytest.mark.parametrize("name", PLAYERS)
@pytest.mark.parametrize("rank, process", [("", "hdr-vivid"), ("hdr-h265-parse:0", "(sdr|hlg)")])
def test_the_filter_ranks_the_parsers_unless_the_user_has(channels, name, rank, process):
    output = first_line(name, channels["hlg"].files["ts"], rank)
    assert re.search(rf"process=\(string\){process},", output)
    assert ("GstHdrH265Parse" in output) == (not rank)
    assert re.search(r"GstHdrAuto:.*src: caps = .*BGRx.*colorimetry=\(string\)1:1:5:1", output)


@pytest.mark.parametrize("name", PLAYERS)
@pytest.mark.parametrize("taken, given", [
    ("format={NV12,P010_10LE,BGRx}", "P010_10LE bt2100-pq"),
    ("format=NV12;video/x-raw,format=P010_10LE", "P010_10LE bt2100-pq"),
    ("colorimetry=bt2100-pq", "I420_10LE bt2100-pq"),
    ("width=128", "I420_10LE bt2100-pq"),
    ("format={NV12,BGRx}", "NV12 bt709"),
    ("format=YUY2", "I420 bt709")])
def test_the_sink_decides_the_depth_and_not_the_colour_balance(play, channels, name, taken, given):
    player = play(name, "", "", taken)
    player.tune(channels["h264"].files["mp4"])
    pads = player.filter.srcpads[0], player.sink.sinkpads[0]
    ours, sinks = ("{format} {colorimetry}".format_map(
        {key: pad.get_current_caps().get_structure(0).get_value(key)
         for key in ("format", "colorimetry")}) for pad in pads)
    assert ours == given and (sinks == given or "YUY2" in taken)
    if given.startswith("I420_10LE"):
        assert channels["h264"].recognise(player.pull(2)) == [0, 1]


def test_a_converter_in_the_filter_hides_the_sink(play, channels):
    player = play("playbin", "", "! videoconvert ! capsfilter caps=video/x-raw,format=NV12",
                  "width=128")
    player.tune(channels["h264"].files["mp4"])
    caps = player.filter.get_by_name("adapt").srcpads[0].get_current_caps()
    assert caps.get_structure(0).get_value("colorimetry") == "bt709"


@pytest.mark.parametrize("name", PLAYERS)
def test_a_player_without_the_filter_is_as_before(channels, name):
    output = first_line(name, channels["hlg"].files["ts"], video_filter="")
    assert "GstH265Parse" in output and "GstHdr" not in output


def test_gst_play_applies_the_metadata(channels):
    log = subprocess.run(
        ["gst-play-1.0", "--no-interactive", "--videosink=hdr-auto ! videoconvert ! fakesink",
         channels["hlg"].files["ts"]], capture_output=True, text=True, check=True, timeout=60,
        env=os.environ | {"GST_DEBUG": "hdrcast-hdr-auto:5"}).stderr
    assert "the process is hdr-vivid" in log


@pytest.mark.parametrize("name", PLAYERS)
def test_hdr10plus_in_vp9(streams, name):
    output = first_line(name, streams / "hdr10plus/hdr10_plus_vp9_sample.webm")
    assert re.findall(r"process=\(string\)(\w+)", output) == ["hdr10plus"]


# With subtitles, playbin3 1.22 sometimes fails to start, and never ends, also with no filter.
@pytest.mark.parametrize("name", PLAYERS if Gst.version() >= (1, 26) else PLAYERS[:1])
@pytest.mark.parametrize("channel", ["h264", "hlg", "sl-hdr1", None])
def test_subtitles_have_reference_white(play, channels, tmp_path, name, channel):
    (tmp_path / "a.srt").write_text("".join(
        f"{n + 1}\n00:00:0{n},000 --> 00:00:0{n + 1},000\nHHHHH\n\n" for n in range(9)))
    path = channels[channel].files["mp4"] if channel else channels["h264"].plain
    ffmpeg("-i", path, "-i", tmp_path / "a.srt", "-c", "copy", tmp_path / "a.mkv")
    pictures = []
    for subtitles in ('subtitle-font-desc="Sans 60"', "flags=video"):
        player = play(name, subtitles)
        player.tune(tmp_path / "a.mkv")
        pictures.append(np.frombuffer(player.pull(FRAMES - 4)[-1], np.uint16))
    changed = pictures[0][pictures[0] != pictures[1]]
    assert np.bincount(changed).argmax() == 573  # 203 cd/m²


def test_a_missing_stock_parser_is_named(channels):
    result = subprocess.run(["gst-launch-1.0", "hdr-h265-parse"], capture_output=True, text=True,
                            env=os.environ | {"GST_PLUGIN_SYSTEM_PATH": "", "GST_REGISTRY": str(
                                channels["av1"].files["mp4"].with_name("registry"))}, timeout=300)
    assert "hdr-h265-parse needs h265parse. Install gst-plugins-bad" in result.stderr
