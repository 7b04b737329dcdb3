"""Random schedules through a box, and through each kind of headend to a box.

The expected pictures are those that each programme gives alone, by the same way.
"""

import os

import numpy as np
import pytest

from playback import Gst, Playback
from schedules import GOP, PICTURES, Programme, captions_in, feed, random_schedule

SEEDS = range(int(os.environ.get("HDRCAST_SCHEDULES", 2)))
DECODER = "h265parse ! sei-parse ! avdec_h265 max-threads=1"
BOX = f"{DECODER} ! hdr-auto display-peak=600 n-threads=1 ! video/x-raw,colorimetry=bt2100-pq"
# Lossless, so that pictures can be compared exactly.
ENCODER = (f"x265enc speed-preset=ultrafast log-level=none key-int-max={GOP} "
           "option-string=open-gop=0:lossless=1:pools=none:frame-threads=1:scenecut=0")
HEADENDS = {
    "sl-hdr1": "slhdr-pre n-threads=1 ! video/x-raw,format=I420_10LE,colorimetry=bt2020-10",
    "hdr-vivid": "hdr-analyze n-threads=1 ! video/x-raw,colorimetry=bt2100-pq",
    "hdr10plus": "hdr-analyze n-threads=1 formats=hdr10plus+st2094-10",
    "its own": "hdr-analyze n-threads=1 formats=0 ! video/x-raw,colorimetry=bt2100-pq",
}


def play(line):
    with Playback(line) as playback:
        pictures = playback.play()
        assert not playback.error()
    return pictures


def direct(path):
    return play(f"filesrc location={path} ! hdr-es-parse ! {BOX}")


def on_air(path, process):
    """What the box shows. No caption may be lost or doubled on the way."""
    air = path.with_suffix(".ts")
    air.write_bytes(b"".join(packets.data for packets in play(
        f"filesrc location={path} ! hdr-es-parse ! {DECODER} ! {process} ! {ENCODER} "
        "! h265parse ! sei-insert ! mpegtsmux alignment=7 ! hdr-tsmux-desc")))
    received = b"".join(unit.data for unit in play(f"filesrc location={air} ! hdr-ts-video"))
    sent = captions_in(path.read_bytes())
    assert len(sent) >= PICTURES and sorted(captions_in(received)) == sorted(sent)
    return play(f"filesrc location={air} ! hdr-ts-video ! {BOX}")


def codes(picture):
    return np.frombuffer(picture.data, "<u2").astype(int)


def rate_of(picture):
    caps = Gst.Caps.from_string(picture.caps)
    return caps.get_structure(0).get_fraction("framerate")[1:]


def check(schedule, folder, way):
    shown = way(feed(folder / "schedule.hevc", schedule))
    assert len(shown) == PICTURES * len(schedule), schedule
    times = [picture.running_time for picture in shown]
    assert times == sorted(set(times))
    for index, programme in enumerate(schedule):
        alone = way(feed(folder / "alone.hevc", [programme]))
        assert len(alone) == PICTURES
        for number in range(GOP, PICTURES):
            got = shown[index * PICTURES + number]
            where = f"picture {number} of {programme}, after {schedule[index - 1:index]}"
            # A stock decoder gives the next programme's rate to the two pictures that it holds.
            assert rate_of(got) == (programme.rate, 1) or number >= PICTURES - 4, where
            assert np.abs(codes(got) - codes(alone[number])).max() == 0, where


@pytest.mark.parametrize("seed", SEEDS)
def test_a_box_shows_each_programme_as_if_alone(seed, tmp_path):
    check(random_schedule(np.random.default_rng(seed), 10), tmp_path, direct)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("headend", HEADENDS)
def test_a_headend_sends_each_programme_as_if_alone(headend, seed, tmp_path):
    check(random_schedule(np.random.default_rng([seed, [*HEADENDS].index(headend)]), 6), tmp_path,
          lambda path: on_air(path, HEADENDS[headend]))


@pytest.mark.parametrize("idr", [True, False], ids=["at an IDR", "at a CRA"])
@pytest.mark.parametrize("dark", [
    Programme("pq", mastering_peak=1000, max_cll=200, brightest=400),
    Programme("pq", "hdr-analyze", mastering_peak=1000, brightest=400),
    Programme("pq", "hdr-analyze formats=hdr10plus", mastering_peak=1000, brightest=400),
    Programme("pq", "hdr-analyze formats=st2094-10", mastering_peak=1000, brightest=400),
], ids=["MaxCLL", "hdr-vivid", "hdr10plus", "st2094-10"])
def test_a_dark_programme_does_not_let_the_next_one_past_the_display(dark, idr, tmp_path):
    bright = Programme("pq", mastering_peak=1000, brightest=900, idr=idr, name=1)
    shown = direct(feed(tmp_path / "both.hevc", [dark, bright]))[PICTURES:]
    alone = direct(feed(tmp_path / "alone.hevc", [bright]))
    assert [picture.data for picture in shown] == [picture.data for picture in alone]
    # 600 cd/m² is code 674.
    assert max(codes(picture)[:128 * 72].max() for picture in shown) <= 675
