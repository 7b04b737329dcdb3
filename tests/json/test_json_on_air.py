"""hdr-json-dump beside a live picture, and hdr-json-load in every way to play."""

import json
import os
import resource
import signal
import subprocess
import time

import pytest

import t35
from json_lines import FRAMES, numbered, payloads_of, write_lines
from playback import PATIENCE, Gst, Playback
from tools import PLAIN_LAUNCH, ffmpeg, hevc_clip, launch, read_lines

FLAGS, PERIOD = Gst.SeekFlags, 40 * Gst.MSECOND
# Its lines fill a pipe several times.
COUNT = 400


def source(folder, live, count=COUNT):
    return (f"videotestsrc is-live={live} num-buffers={count} "
            "! video/x-raw,width=16,height=16,framerate=1000/1 "
            f"! hdr-json-load location={numbered(folder / 'in.jsonl', COUNT)}")


def start(line, **options):
    return subprocess.Popen(["gst-launch-1.0", "-q", *line.split()], **options)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE / Gst.SECOND
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def frames_in(text):
    return [json.loads(line)["frame"] for line in text.splitlines()]


@pytest.mark.parametrize("reader", ["stalls", "leaves"])
def test_no_reader_stops_a_live_picture(tmp_path, reader):
    with start(f"{source(tmp_path, True)} ! hdr-json-dump location=- ! videoconvert ! "
               f"video/x-raw,format=GRAY8 ! filesink location={tmp_path}/a.raw",
               stdout=subprocess.PIPE) as process:
        if reader == "leaves":
            process.stdout.close()
        try:
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert (tmp_path / "a.raw").stat().st_size == COUNT * 16 * 16


def test_readers_of_a_named_pipe_may_come_and_go(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    line = f"{source(tmp_path, True, -1)} ! hdr-json-dump name=ours location={tmp_path}/pipe"
    with Playback(line + " ! fakesink videotestsrc num-buffers=0") as playback:
        playback.pipeline.set_state(Gst.State.PLAYING)
        wait_until(lambda: playback.count("pictures") > 10)
        with open(tmp_path / "pipe") as first:
            assert frames_in(first.readline()) == [0]
        wait_until(lambda: playback.count("faults") > 0)
        with open(tmp_path / "pipe") as second:
            [frame] = frames_in(second.readline())
            assert frame > 0 and frames_in(second.readline()) == [frame + 1]


def test_a_late_reader_loses_no_line_of_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with start(f"{source(tmp_path, False)} ! hdr-json-dump location={tmp_path}/pipe ! videoconvert "
               f"! video/x-raw,format=GRAY8 ! filesink location={tmp_path}/a.raw") as process:
        wait_until(lambda: (tmp_path / "a.raw").exists() and (tmp_path / "a.raw").stat().st_size)
        assert frames_in((tmp_path / "pipe").read_text()) == [*range(COUNT)]
    assert process.returncode == 0


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_live_log_outlasts_a_kill(tmp_path, how):
    log = tmp_path / "log.jsonl"
    with start(f"{source(tmp_path, True, -1)} ! hdr-json-dump location={log} ! fakesink") as live:
        try:
            wait_until(lambda: log.exists() and log.read_text().count("\n") >= 20)
        finally:
            live.send_signal(how)
    assert payloads_of(log)[:20] == [[t35.hdr10plus(frame)] for frame in range(20)]


def test_a_full_disk_leaves_a_live_log_its_whole_lines(tmp_path):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (10000, 10000))

    line = f"{source(tmp_path, True, 100)} ! hdr-json-dump location={tmp_path}/a.jsonl ! fakesink"
    result = subprocess.run([*PLAIN_LAUNCH, *line.split()], preexec_fn=limit, text=True,
                            capture_output=True, timeout=60, restore_signals=False)
    assert result.returncode != 0 and "File too large" in result.stderr
    assert 0 < len(read_lines(tmp_path / "a.jsonl")) < 100


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return hevc_clip(tmp_path_factory.mktemp("on-air") / "clip.mp4", x265="open-gop=0:scenecut=0")


@pytest.mark.parametrize("line", [
    "filesrc location={video} ! qtdemux ! h265parse ! hdr-json-dump location={link} ! fakesink",
    "uridecodebin uri=file://{video} ! hdr-json-dump location={video} ! fakesink",
    "fdsrc ! qtdemux ! h265parse ! hdr-json-dump location={video} ! fakesink",
    "videotestsrc num-buffers=1 ! hdr-json-dump location={video} "
    "! filesink append=true location={link}"])
def test_the_json_never_replaces_a_file_of_the_pipeline(clip, tmp_path, line):
    video, link = tmp_path / "a.mp4", tmp_path / "link"
    ffmpeg("-i", clip, "-c", "copy", "-movflags", "faststart", video)
    link.symlink_to(video)
    before = video.read_bytes()
    with open(video) as given:
        result = subprocess.run([*PLAIN_LAUNCH, *line.format(video=video, link=link).split()],
                                stdin=given, capture_output=True, text=True, timeout=60)
    assert result.returncode != 0 and "The JSON would replace" in result.stderr
    assert video.read_bytes() == before


DECODE = "avdec_h265 max-threads=1"
PLACES = {"raw": DECODE + " ! hdr-json-load name=ours location={}",
          "coded": "hdr-json-load name=ours location={} ! " + DECODE}


def play(clip, chain, flags=None, start=0, rate=1.0):
    """A segment seek is played twice."""
    with Playback(f"filesrc location={clip} ! qtdemux ! h265parse ! {chain}") as playback:
        pipeline = playback.pipeline
        assert flags is None or playback.seek(flags, start, 10 * Gst.SECOND, rate)
        if flags is not None and flags & FLAGS.SEGMENT:
            pipeline.set_state(Gst.State.PLAYING)
            assert pipeline.get_bus().timed_pop_filtered(PATIENCE, Gst.MessageType.SEGMENT_DONE)
            assert pipeline.seek_simple(Gst.Format.TIME, FLAGS.NONE, 0)
        return playback.play()


def assert_right(pictures, clip, at_least):
    """The pixels tell which frame a picture is."""
    frames = [picture.data for picture in play(clip, DECODE)]
    assert len(set(frames)) == FRAMES and len(pictures) >= at_least
    assert [picture.messages for picture in pictures] == [
        {"hdr10plus": t35.hdr10plus(frames.index(picture.data))} for picture in pictures]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("flags, start, rate, at_least", [
    (FLAGS.SEGMENT, 0, 1.0, 2 * FRAMES), (FLAGS.ACCURATE, 7.1, 1.0, 17),
    (FLAGS.ACCURATE, 7.9, 1.0, 17), (FLAGS.TRICKMODE | FLAGS.TRICKMODE_KEY_UNITS, 0, 8.0, 2),
    (FLAGS.ACCURATE, 0, -1.0, FRAMES)], ids=["loop", "early", "late", "key frames", "reverse"])
def test_each_picture_gets_its_own_line(clip, tmp_path, place, flags, start, rate, at_least):
    chain = PLACES[place].format(numbered(tmp_path / "a.jsonl"))
    assert_right(play(clip, chain, flags, round(start * PERIOD), rate), clip, at_least)


@pytest.mark.parametrize("place", PLACES)
def test_a_seek_where_the_frame_rate_varies(tmp_path, place):
    clip, listed = tmp_path / "a.mp4", tmp_path / "a.jsonl"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", FRAMES, "-vf",
           "setpts='if(lt(N,12),N,3*N-24)'", "-fps_mode", "passthrough", "-c:v", "libx265",
           "-preset", "ultrafast", "-x265-params", "log-level=none:bframes=0:keyint=6", clip)
    launch(f"filesrc location={clip} ! qtdemux ! h265parse ! hdr-json-dump location={listed} "
           "! fakesink")
    write_lines(listed, [line | {"messages": [{"payload": t35.hdr10plus(line["frame"]).hex()}]}
                         for line in read_lines(listed)])
    assert_right(play(clip, PLACES[place].format(listed), FLAGS.ACCURATE, 35 * PERIOD), clip, 4)


def test_pictures_that_a_late_decoder_drops_are_counted(clip, tmp_path):
    chain = PLACES["raw"].format(numbered(tmp_path / "a.jsonl"))
    with Playback(f"filesrc location={clip} ! qtdemux ! h265parse ! {chain}") as playback:
        assert playback.pipeline.get_state(PATIENCE)[0] == Gst.StateChangeReturn.SUCCESS
        playback.pipeline.get_by_name("ours").srcpads[0].send_event(
            Gst.Event.new_qos(Gst.QOSType.UNDERFLOW, 2.0, 3 * PERIOD, 0))
        pictures = playback.play()
    assert len(pictures) < FRAMES
    assert_right(pictures, clip, 12)
