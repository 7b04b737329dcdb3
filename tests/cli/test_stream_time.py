"""The times that inspect, check and report show: across losses, wraps and jumps of the clock."""

import pytest

import multiplexes as mx
import relay
from outages import LOST, flashing_clip, with_loss
from reports import report
from rule_messages import vivid
from rule_streams import Maker
from tools import ffmpeg, ffprobe, hevc_clip

TICKS = 3600  # Of a picture.


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    return Maker(tmp_path_factory.mktemp("time"))


@pytest.fixture(scope="module", params=[0, 1], ids=["closed", "open"])
def reordered(make, request):
    """96 pictures, with B pictures, in groups of 12."""
    return hevc_clip(make.path("ts"), 96, x265=f"open-gop={request.param}:scenecut=0:b-adapt=0")


def shifted(packets, ticks, flagged=False):
    marked = [relay.Packet(p, relay.pid_of(p) == mx.NEWS_VIDEO and p[3] & 0x10) for p in packets]
    return [packet.data for packet in relay.shifted(marked, ticks, flagged)]


def start_of(packets, picture):
    return [at for at, packet in enumerate(packets)
            if relay.pid_of(packet) == mx.NEWS_VIDEO and relay.starts_unit(packet)][picture]


def times_of(path):
    """By FFmpeg, from the first picture."""
    stamps = sorted(packet["pts"] for packet in ffprobe(path, "-show_packets")["packets"])
    return [(stamp - stamps[0]) / 90000 for stamp in stamps]


def test_an_outage_has_its_time_and_its_length(hdrcast, make):
    path = with_loss(make, with_loss(make, flashing_clip(make), range(76, 79)), LOST)
    found = hdrcast.json("inspect", path)
    assert found["duration"] == pytest.approx(96 / 25)
    assert found["damage"]["outages"] == [pytest.approx(outage) for outage in (
        {"start": 30 / 25, "duration": 30 / 25, "missing": 27 / 25, "first_frame": 30,
         "damaged_pictures": 3},
        {"start": 76 / 25, "duration": 8 / 25, "missing": 3 / 25, "first_frame": 49,
         "damaged_pictures": 5})]
    verdict = hdrcast.json("check", path, code=1)
    assert verdict["damage"] == found["damage"]
    assert verdict["findings"][0]["first_time"] == pytest.approx(57 / 25)
    for text in (hdrcast("check", path, code=1).stdout, hdrcast("inspect", path).stdout):
        assert "Outage at 0:00:03.040 for 0.320 s: 0.120 s without pictures" in text
    assert hdrcast.json("inspect", path, "--frame", 49)["time"] == pytest.approx(79 / 25)


@pytest.mark.parametrize("first, last", [(30, 33), (27, 55), (38, 39), (14, 67)])
def test_a_loss_of_packets_among_b_pictures(hdrcast, make, reordered, tmp_path, first, last):
    packets = mx.packets_of(reordered)
    cut = slice(start_of(packets, first), start_of(packets, last))
    if sum(relay.pid_of(packet) == mx.NEWS_VIDEO for packet in packets[cut]) % 16 < 2:
        cut = slice(cut.start - 2, cut.stop)  # The counter would not show it.
    path = mx.saved(make, packets[:cut.start] + packets[cut.stop:])
    missing = sorted({round(25 * time) for time in times_of(path)} ^ set(range(96)))
    found = hdrcast.json("inspect", path)
    outage, = found["damage"]["outages"]
    assert found["duration"] == pytest.approx(96 / 25)
    assert missing[0] - 5 <= round(25 * outage["start"]) <= missing[0]
    assert round(25 * (outage["start"] + outage["duration"])) == (missing[-1] // 12 + 1) * 12
    assert outage["missing"] == pytest.approx((96 - found["pictures"]) / 25)
    # What a decoder makes of the damaged pictures does not count.
    peaks = [report(hdrcast, each, tmp_path)[0]["peak"]["nits"] for each in (path, reordered)]
    assert peaks[0] <= peaks[1]


def test_a_lossy_capture_keeps_its_length(hdrcast, streams):
    found = hdrcast.json("inspect", streams / "slhdr/atsc3_slhdr1_159_lossy.mp4")
    outage, = found["damage"]["outages"]
    assert found["duration"] == pytest.approx(120 * 1.001 / 60, abs=1e-3)
    assert outage["missing"] == pytest.approx(33 * 1.001 / 60, abs=1e-3)


def test_time_runs_on_through_the_wrap(hdrcast, make):
    packets = mx.packets_of(with_loss(make, flashing_clip(make), LOST))
    for before_wrap in (2, 3, 4):  # FFmpeg starts at 1.4 s, so the second wraps in the outage.
        found = hdrcast.json("inspect", mx.saved(make, shifted(packets, -before_wrap * 90000)))
        assert found["duration"] == pytest.approx(96 / 25)
        assert [outage["start"] for outage in found["damage"]["outages"]] == [pytest.approx(1.2)]


@pytest.mark.parametrize("jump, flagged, gap", [
    (-96 * TICKS, False, 0), (-10 * TICKS, False, 0), (3600 * 90000, False, 0),
    (10 * 90000, True, 0), (10 * 90000, False, 10)])
def test_a_jump_of_the_clock_is_closed_and_a_pause_is_not(hdrcast, make, reordered, jump, flagged,
                                                          gap):
    packets = mx.packets_of(reordered)
    path = mx.saved(make, mx.recounted(packets + shifted(packets, 96 * TICKS + jump, flagged)))
    found = hdrcast.json("inspect", path)
    assert found["duration"] == pytest.approx(2 * 96 / 25 + gap)
    assert [(outage["start"], outage["duration"], outage["damaged_pictures"])
            for outage in found["damage"]["outages"]] == [pytest.approx((3.84, 10, 0))] * (gap > 0)
    assert ("Outage at 0:00:03.840 for 10.000 s" in hdrcast("check", path).stdout) == (gap > 0)


@pytest.mark.parametrize("error", [60 * 90000, -60 * 90000])
def test_one_wrong_timestamp_moves_nothing(hdrcast, make, reordered, error):
    packets = mx.packets_of(reordered)
    at = start_of(packets, 41)
    packets[at:at + 1] = shifted(packets[at:at + 1], error)
    assert hdrcast.json("inspect", mx.saved(make, packets))["duration"] == pytest.approx(96 / 25)


@pytest.mark.parametrize("extension", ["ts", "mp4", "mkv"])
def test_an_uneven_rate_is_no_outage(hdrcast, make, extension):
    paths = [make.path(each) for each in ("ts", extension)]
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:duration=3", "-c:v", "libx264", "-vf",
           "select='not(between(n,30,43)+eq(n,50))'", "-fps_mode", "vfr", paths[0])
    ffmpeg("-i", paths[0], "-c", "copy", paths[1])
    assert hdrcast.json("inspect", paths[1])["damage"]["outages"] == []
    assert hdrcast.json("inspect", paths[1], "--frame", 40)["time"] == pytest.approx(
        times_of(paths[0])[40])


def test_findings_and_scenes_after_a_loss(hdrcast, make):
    stream = make.stream(lambda f: [] if f == 70 else [vivid((0, 1000 if f < 80 else 2000, 3000))],
                         greys=(100,) * 96)
    path = with_loss(make, make.muxed(stream, "ts"), range(26, 48))
    found = {each["rule"]: each for each in hdrcast.json("check", path, code=1)["findings"]}
    assert (found["vivid-every-picture"]["first_frame"],
            found["vivid-every-picture"]["first_time"]) == (48, pytest.approx(70 / 25))
    assert hdrcast.json("inspect", path)["scenes"][-1]["start"] == pytest.approx(80 / 25)
