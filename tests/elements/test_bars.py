"""hdr-bars. The codes of HLG are BT.2111's, as public generators have them."""

import numpy as np
import pytest

from playback import Gst, Playback

WIDTH, HEIGHT = 960, 96
STAIR = [446 + 103 * step + 50 for step in range(12)]
PLUGE = [410, 480, 550, 690]
CORNERS = [40, 120, 200, 1720, 1800, 1880]


def play(properties, caps):
    with Playback(f"hdr-bars {properties} ! video/x-raw,{caps}") as playback:
        pictures = playback.play()
        assert not playback.error()
        return pictures


def rgb_codes(colorimetry):
    """A function of a twelfth of the height and of columns in 1920."""
    picture, = play("num-buffers=1",
                    f"format=GBR_10LE,width={WIDTH},height={HEIGHT},colorimetry={colorimetry}")
    codes = np.frombuffer(picture.data, "<u2").reshape(3, HEIGHT, WIDTH)[[2, 0, 1]]
    return lambda twelfth, columns: codes[:, 8 * twelfth + 4, np.array(columns) // 2].T.astype(int)


def test_hlg():
    at = rgb_codes("2:1:15:7")
    assert at(0, [100, 340, 550]).tolist() == [[414] * 3, [940] * 3, [940, 940, 64]]
    assert ((at(3, range(340, 1600, 206)) - 64) / 657).tolist() == [
        [1, 1, 1], [1, 1, 0], [0, 1, 1], [0, 1, 0], [1, 0, 1], [1, 0, 0], [0, 0, 1]]
    assert at(7, [340, *STAIR])[:, 0].tolist() == [4, 64, 152, 239, 327, 414, 502, 590, 677, 765,
                                                   852, 940, 1019]
    ramp = at(8, range(240, 1920, 2))[:, 1]
    assert (ramp[0], ramp[-1]) == (4, 1019) and set(np.diff(ramp)) <= {0, 1, 2, 3}
    assert at(9, [*PLUGE, 1200])[:, 2].tolist() == [48, 64, 80, 99, 721]
    assert np.abs(at(9, CORNERS) - [[713, 719, 316], [538, 709, 718], [512, 706, 296],
                                    [651, 286, 705], [639, 269, 164], [227, 147, 702]]).max() <= 1


def test_pq_has_white_at_203_and_nothing_above_1000():
    at = rgb_codes("2:1:14:7")
    assert at(3, [340]).tolist() == at(9, [1200]).tolist() == [[573] * 3]
    assert max(at(row, range(1920)).max() for row in range(12)) == 723
    assert at(9, PLUGE)[:, 0].tolist() == [48, 64, 80, 99]
    assert np.abs(at(9, CORNERS) - [[568, 571, 381], [484, 566, 571], [474, 564, 368],
                                    [536, 361, 564], [530, 350, 256], [317, 236, 562]]).max() <= 1


def test_the_default_is_hd_pq_that_states_its_peak():
    picture, = play("num-buffers=1", "interlace-mode=progressive")
    for field in ("I420_10LE", "(int)1920", "(int)1080", "25/1", "bt2100-pq", ":10000000:0"):
        assert field in picture.caps


def test_sdr_has_the_codes_of_75_percent_bars():
    picture, = play("num-buffers=1", f"format=I420,width={WIDTH},height={HEIGHT},colorimetry=bt709")
    luma = np.frombuffer(picture.data, np.uint8)[:WIDTH * HEIGHT].reshape(HEIGHT, WIDTH)
    assert luma[30, 170:800:103].tolist() == [180, 168, 145, 133, 63, 51, 28]


def test_only_the_block_moves():
    caps = f"format=I420_10LE,width={WIDTH},height={HEIGHT},framerate=1/1,colorimetry=bt2100-hlg"
    lumas = [np.frombuffer(picture.data, "<u2")[:WIDTH * HEIGHT].reshape(HEIGHT, WIDTH)
             for picture in play(f"duration={5 * Gst.SECOND}", caps)]
    assert [np.flatnonzero(luma[92] == 721)[0] for luma in lumas] == [0, 460, 920, 460, 0]
    assert all((luma[:88] == lumas[0][:88]).all() for luma in lumas)
    assert len({picture.data for picture in play("num-buffers=3 motion=false", caps)}) == 1


@pytest.mark.parametrize("size", ["width=1,height=1", "width=35,height=19",
                                  "width=50,height=54,interlace-mode=interleaved"])
def test_any_format_and_size(size):
    for name in "I420", "P010_10LE", "v210", "Y444_16LE", "RGB", "BGRA":
        assert len(play("num-buffers=2", f"format={name},{size}")) == 2


def test_a_live_source_keeps_the_clock_and_states_its_latency():
    line = "hdr-bars name=ours is-live=true num-buffers=3 ! video/x-raw,width=32,height=32"
    with Playback(line) as playback:
        assert playback.pipeline.set_state(Gst.State.PAUSED) == Gst.StateChangeReturn.NO_PREROLL
        assert [picture.pts // Gst.MSECOND for picture in playback.play()] == [0, 40, 80]
        pipeline, query = playback.pipeline, Gst.Query.new_latency()
        assert pipeline.get_clock().get_time() - pipeline.get_base_time() >= 80 * Gst.MSECOND
        assert pipeline.get_by_name("ours").query(query)
        assert query.parse_latency()[:2] == (True, 40 * Gst.MSECOND)
