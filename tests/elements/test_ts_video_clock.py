"""When hdr-ts-video's pictures are due. The test sets the times of arrival, so load has no say."""

import pytest

import relay
from playback import Gst, Playback
from tools import ffmpeg

MS, PERIOD, FRAMES = Gst.MSECOND, 40 * Gst.MSECOND, 1000
LEAD = 500 * MS  # By which the muxer is told to send a picture before it is decoded.
START = 7 * Gst.SECOND


@pytest.fixture(scope="module")
def pictures(tmp_path_factory):
    """The packets of each picture, in decoding order. Every twelfth is an IDR."""
    path = tmp_path_factory.mktemp("clock") / "a.ts"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=32x32", "-frames:v", FRAMES, "-c:v", "libx264",
           "-preset", "ultrafast", "-bf", 3, "-g", 12, "-muxdelay", LEAD / Gst.SECOND,
           "-pcr_period", 20, "-streamid", f"0:{relay.VIDEO_PID}", path)
    found = [[]]
    for packet in relay.labelled(path.read_bytes(), "a"):
        if packet.picture and relay.starts_unit(packet.data) and any(p.picture for p in found[-1]):
            found.append([])
        found[-1].append(packet)
    return found


def on_time(pictures, start=START, speed=1):
    return [(start + round(at * PERIOD / speed), packets) for at, packets in enumerate(pictures)]


def moved(pictures, seconds):
    return [relay.shifted(packets, round(seconds * 90000)) for packets in pictures]


def receive(arrivals, rest="", live=True):
    """What comes out, and the latency that is reported."""
    with Playback(f"appsrc name=in format=time is-live={live} min-latency=0 "
                  f"! hdr-ts-video name=ours {rest}") as box:
        source = box.pipeline.get_by_name("in")
        for time, packets in arrivals:
            buffer = Gst.Buffer.new_wrapped(b"".join(packet.data for packet in packets))
            buffer.pts = time
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")
        shown = box.play()
        query = Gst.Query.new_latency()
        assert box.pipeline.get_by_name("ours").srcpads[0].query(query) and not box.error()
    assert len(shown) == len(arrivals)
    return [picture.running_time for picture in shown], query.parse_latency()[1]


def steps(times):
    return [later - time for time, later in zip(times, times[1:])]


def waits(arrivals):
    """For each IDR, how long after its arrival it is shown. Two pictures of that are reordering."""
    times, _ = receive(arrivals)
    return [time - arrival - 2 * PERIOD for time, (arrival, _) in zip(times, arrivals)][::12]


DECODE = "! h264parse ! avdec_h264 max-threads=1"


@pytest.mark.parametrize("live", [True, False])
@pytest.mark.parametrize("at", [24, 29, 30])
@pytest.mark.parametrize("seconds", [-3600, -0.3, 3600])
def test_a_jump_of_the_clock_does_not_show(pictures, live, at, seconds):
    times, _ = receive(on_time(pictures[:at] + moved(pictures[at:48], seconds)), DECODE, live)
    assert steps(times) == [PERIOD] * 47


def test_live_pictures_are_due_as_the_pcr_says_and_the_latency_is_told(pictures):
    assert waits(on_time(pictures[:48])) == [LEAD] * 4
    assert receive(on_time(pictures[:12]))[1] == 200 * MS
    assert receive(on_time(pictures[:12]), live=False)[1] == 0


@pytest.mark.parametrize("outage", [1, 30])
@pytest.mark.parametrize("clock", ["goes on", "stands", "restarts", "leaps"])
def test_after_an_outage_pictures_wait_as_long_as_before(pictures, outage, clock):
    seconds = {"goes on": outage, "stands": 0, "restarts": -0.96, "leaps": outage + 5}[clock]
    resumes = START + 24 * PERIOD + outage * Gst.SECOND
    arrivals = on_time(pictures[:24]) + on_time(moved(pictures[24:48], seconds), resumes)
    assert waits(arrivals) == pytest.approx([LEAD] * 4, abs=MS)
    assert min(steps(receive(arrivals, DECODE)[0])) >= PERIOD


@pytest.mark.parametrize("speed", [0.995, 1.005])
def test_drift_does_not_add_up(pictures, speed):
    """Left alone, it would come to 200 ms."""
    arrivals = on_time(pictures, speed=speed)
    assert waits(arrivals) == pytest.approx([LEAD] * 84, abs=50 * MS)
    # Neighbours on show lie up to six apart in decoding order, and each may move by 1% of 40 ms.
    shown = sorted(receive(arrivals)[0])
    assert steps(shown) == pytest.approx([PERIOD] * (FRAMES - 1), abs=2.5 * MS)


def test_jitter_moves_no_picture(pictures):
    """For half a second in every second, the network holds all back."""
    arrivals = [(time + max(0, 12 - (at + 12) % 25) * PERIOD, packets)
                for at, (time, packets) in enumerate(on_time(pictures[:240]))]
    assert steps(sorted(receive(arrivals)[0])) == [PERIOD] * 239
