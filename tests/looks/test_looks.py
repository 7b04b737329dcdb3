"""The quick part of the score card: our own scenes, and the photographs through slhdr-pre."""

import numpy as np
import pytest

import measures
import scenes
import ways
from targets import misses, score


@pytest.mark.parametrize("way", ways.LIVE, ids=lambda way: way.name)
def test_our_own_scenes(way):
    assert misses(way, score(way, scenes.own_stills())) == []


def test_generate_holds_still_through_flashes_and_fades(tmp_path):
    way = ways.Generated("generate st2094-10", "st2094-10", tmp_path)
    assert measures.pumping(way) <= 4
    assert measures.fade_sinking(way) <= 1


def test_check_accepts_our_metadata_for_a_lamp_that_stays_on(hdrcast, tmp_path):
    light = scenes.flashes()[0][0].light
    clip = scenes.Clip("lamp", np.array(25 * [light[0]] + 100 * [light[1]]))
    (tmp_path / "a.hevc").write_bytes(ways.play_raw(
        clip, "hdr-analyze formats=hdr-vivid+st2094-10 ! x265enc speed-preset=ultrafast"
        " ! h265parse ! sei-insert ! video/x-h265,stream-format=byte-stream"))
    assert hdrcast.json("check", tmp_path / "a.hevc", "--pixels")["findings"] == []


def test_photographs_keep_their_hues_in_sl_hdr1(streams):
    for clip in scenes.real_stills(streams, exposures=((1000, 1000),), footage=False):
        hue_error, chroma = measures.colour(ways.SL_HDR1, clip)
        assert hue_error <= 3 and chroma >= 75, clip.name
        assert measures.out_of_range(ways.SL_HDR1, clip) <= 1, clip.name


@pytest.mark.parametrize("colour", [(1, 0, 0), (0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 0)])
def test_no_pure_colour_has_stripes(colour):
    for way in (ways.STATIC, ways.HDR10PLUS):
        assert measures.stripes(way, colour) <= 4
