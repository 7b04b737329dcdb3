"""slhdr-pre with the `method` or `lut` of hdr-convert."""

import numpy as np
import pytest

import house_looks
import scenes
import ways
from patches import BT709, BT2020, HLG, cube_text, greys, through
from playback import Playback

GREY_CAPS = ("videotestsrc num-buffers=2 pattern=black"
             f" ! video/x-raw,format=I420_10LE,width=64,height=36,colorimetry={HLG}")


@pytest.mark.parametrize("look", [*house_looks.METHODS, "lut"])
def test_sdr_follows_the_look_and_hdr_comes_back(look, tmp_path):
    if look == "lut":
        look = house_looks.write_table(tmp_path / "house.cube")
    assert house_looks.grey_error(look) <= 1
    assert house_looks.rebuilding_errors(look, house_looks.GREYS).max() <= 6
    for clip in scenes.own_stills()[:2]:
        assert house_looks.colour_error(look, clip) <= 8
        assert house_looks.rebuilding_errors(look, clip).mean() <= 1


def test_greys_by_method_c_are_those_of_bt2446():
    found = through("slhdr-pre method=bt2446c", greys([0.38, 0.5, 0.75]), HLG, BT2020, 10)
    assert found == pytest.approx(greys([0.532, 0.700, 0.960]), abs=0.01)


@pytest.mark.parametrize("mode", ["parameters", "tables"])
def test_a_table_for_hlg_in_video_range(tmp_path, mode):
    """Its nodes are codes over 1023. The look is HLG's signal to the power 0.8."""
    def shown(*codes):
        return [(64 + 876 * ((1023 * c - 64) / 876).clip(0) ** 0.8) / 1023 for c in codes]
    (tmp_path / "a.cube").write_text(cube_text(33, shown))
    signals = np.linspace(0.1, 0.9, 18)
    found = through(f"slhdr-pre lut={tmp_path}/a.cube lut-range=video payload-mode={mode}",
                    greys(signals), HLG, BT709, 10)
    assert found == pytest.approx(greys(signals ** 0.8), abs=0.01)


@pytest.mark.parametrize("mode", ["parameters", "tables"])
def test_a_look_may_stop_short_of_white(tmp_path, mode):
    (tmp_path / "a.cube").write_text(cube_text(2, lambda *rgb: rgb))
    look = f"lut={tmp_path}/a.cube"
    sent = ways.slhdr(f"{look} payload-mode={mode}").sdr(house_looks.GREYS)
    assert abs(sent - house_looks.converted(look).sdr(house_looks.GREYS)).max() <= 0.015
    errors = house_looks.rebuilding_errors(f"{look} payload-mode={mode}", house_looks.GREYS)
    assert errors.max() <= 2


def test_sdr_input_takes_no_look(tmp_path):
    (tmp_path / "a.cube").write_text(cube_text(2, lambda *rgb: [c / 2 for c in rgb]))
    signals = greys([0, 0.25, 0.5, 1])
    for look in (f"lut={tmp_path}/a.cube", "method=bt2446a"):
        found = through(f"slhdr-pre {look}", signals, BT709, BT709, 10)
        assert found == pytest.approx(signals, abs=1e-6)


@pytest.mark.parametrize("function, warns", [
    (lambda c: c, False), (lambda c: 1 - c, True), (lambda c: 0 * c, True),
    (lambda c: 0 * c + 0.5, True), (lambda c: 0 * c + 9, True), (lambda c: np.sin(9 * c), True)])
def test_a_look_that_cannot_be_followed_costs_a_warning(tmp_path, function, warns):
    (tmp_path / "a.cube").write_text(cube_text(9, lambda *rgb: [*map(function, rgb)]))
    with Playback(f"{GREY_CAPS} ! slhdr-pre lut={tmp_path}/a.cube") as playback:
        assert [list(picture.messages) for picture in playback.play()] == 2 * [["sl-hdr1"]]
        assert ["over 1 % from the look" in text for text in playback.warnings()] == warns * [True]


def test_a_broken_table_is_refused_at_the_start(tmp_path):
    (tmp_path / "a.cube").write_text("LUT_3D_SIZE 2\n0 0 zero\n")
    with Playback(f"{GREY_CAPS} ! slhdr-pre lut={tmp_path}/a.cube") as playback:
        playback.play()
        assert "line 2" in playback.error()
