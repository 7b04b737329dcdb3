"""Every line of the manual that shows a box plays on when the channel's sound tracks change."""

import re
import shlex
import socket
import threading
from collections import Counter

import pytest

import manual
from formulae import section_crc
from on_air import SECONDS, WINDOW, watch
from playback import Gst
from stream_clips import AUDIO_PID, pid_of, ts_packets
from tools import ffmpeg, ffprobe, hevc_clip

FRAMES, PMT_PID = 48, 0x1000
LINES = [line.text for page in manual.PAGES for line in manual.shell_lines(page)
         if re.search(r"(udpsrc|filesrc location=\S+\.ts) .*! hdr-(auto|scope)", line.text)]


@pytest.fixture(scope="module")
def channel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("box")
    ffmpeg("-i", hevc_clip(folder / "a.mp4", FRAMES, "256x144", x265="crf=45"), "-f", "lavfi", "-i",
           f"sine=duration={FRAMES / 25}", "-map", 0, "-map", 1, "-map", 1, "-c:v", "copy",
           "-c:a", "aac", "-b:a", "32k", folder / "a.ts")
    return folder / "a.ts"


def with_tracks(path, before, after):
    """Half way, a new version of the PMT has another number of sound tracks."""
    packets = ts_packets(path)
    for at, packet in enumerate(packets):
        version = at > len(packets) // 2
        tracks = after if version else before
        if pid_of(packet) == PMT_PID:
            section = bytearray(packet[5:])
            end = 12 + section[11]
            for _ in range(1 + tracks):
                end += 5 + section[end + 4]
            section[2], section[5] = end + 1, 0xC1 | version << 1
            yield (packet[:5] + section[:end] + section_crc(section[:end])).ljust(188, b"\xff")
        elif not AUDIO_PID + tracks <= pid_of(packet) < PMT_PID:
            yield packet


def play(line, stream, folder, sinks):
    """How many buffers of video and of audio reach the sinks, until so many have ended."""
    datagrams = [stream[at:at + 1316] for at in range(0, len(stream), 1316)]
    (folder / "in.ts").write_bytes(stream)
    line = re.sub(r"filesrc location=\S+", f"filesrc location={folder}/in.ts", line)
    line = re.sub(r"udpsrc( \w+=\S+)*", "udpsrc name=in address=127.0.0.1 port=0 reuse=false "
                  f"num-buffers={len(datagrams)}", line)
    line = re.sub(r"\b\w+sink\b( location=\S+)?", "fakesink sync=false", line)
    line = line.replace("pngenc snapshot=true", "identity")  # It would end after one picture.
    pipeline = Gst.parse_launchv([word for word in shlex.split(line)[1:] if word[0] != "-"])
    arrived, room, ends = Counter(), threading.Semaphore(WINDOW), threading.Semaphore(0)

    def count(pad, _):
        arrived[pad.get_current_caps().to_string().split("/")[0]] += 1
        return Gst.PadProbeReturn.OK

    def note_end(_, info):
        if info.get_event().type == Gst.EventType.EOS:
            ends.release()
        return Gst.PadProbeReturn.OK

    for element in pipeline.children:
        if element.get_factory().get_name() == "fakesink":
            element.sinkpads[0].add_probe(Gst.PadProbeType.BUFFER, count)
            element.sinkpads[0].add_probe(Gst.PadProbeType.EVENT_DOWNSTREAM, note_end)
    try:
        pipeline.set_state(Gst.State.PLAYING)
        if source := pipeline.get_by_name("in"):
            times = iter(range(0, Gst.SECOND * 99, FRAMES * 40 * Gst.MSECOND // len(datagrams)))

            def arrive(buffer):
                buffer.pts = buffer.dts = next(times)
                room.release()

            watch(pipeline, "in", "src", arrive)
            with socket.socket(type=socket.SOCK_DGRAM) as outlet:
                for datagram in datagrams:
                    assert room.acquire(timeout=SECONDS), "the box has stopped"
                    outlet.sendto(datagram, ("127.0.0.1", source.props.port))
        for _ in range(sinks):
            assert ends.acquire(timeout=SECONDS)
        assert not pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR)
    finally:
        pipeline.set_state(Gst.State.NULL)
    return arrived


def test_the_lines_are_found():
    assert len(LINES) >= 3 and any("audioconvert" in line for line in LINES)


@pytest.mark.parametrize("before, after", [(0, 1), (1, 2), (2, 1)])
@pytest.mark.parametrize("line", LINES, ids=range(len(LINES)))
def test_picture_and_sound_go_on(channel, tmp_path, line, before, after):
    if "decodebin3" in line and Gst.version() >= (1, 28):
        pytest.skip("as the page says, this decodebin3 ends here, also with no element of ours")
    has_sound = "audioconvert" in line and before > 0
    arrived = play(line, b"".join(with_tracks(channel, before, after)), tmp_path, 1 + has_sound)
    assert arrived["video"] == FRAMES
    if has_sound:
        frames = ffprobe(channel, "-select_streams", "a:0", "-show_packets")["packets"]
        assert arrived["audio"] == len(frames)
