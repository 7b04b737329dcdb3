"""hdr-convert's methods, its level for white, and what lies below black and above white."""

import json

import numpy as np
import pytest

from formulae import pq
from patches import BT709, BT2020, HLG, PQ, greys, matrix, through
from shared_files import VECTORS

CODE = 1 / 876
both_kernels = pytest.mark.parametrize("depth", [10, 16])


@pytest.fixture(scope="module")
def vectors():
    sets = json.loads((VECTORS / "conversions/vectors.json").read_text())

    def named(start):
        rows, = (rows for name, rows in sets.items() if name.startswith(start))
        return np.array([row["in"] for row in rows]), np.array([row["out"] for row in rows])
    return named


def in_codes(found, expected, colorimetry):
    """The largest difference in Y'CbCr. A matrix magnifies rounding in R'G'B'."""
    return np.abs((found - expected) @ matrix(colorimetry).T).max() / CODE


@pytest.mark.parametrize("backend", ["reference", "orc", "highway"])
def test_methods_match_the_vectors(vectors, backend):
    def error(properties, signals, source, expected, target):
        line = f"hdr-convert backend={backend} compress-gamut=false {properties}"
        return in_codes(through(line, signals, source, target), expected, target)

    nits, ycbcr = vectors("2446 A down")
    sdr = ycbcr @ np.linalg.inv(matrix(BT2020)).T
    assert error("method=bt2446a", pq(nits), PQ, sdr, BT2020) < 0.3

    sdr, nits = vectors("2446 A up")
    assert error("method=bt2446a", sdr, BT2020, pq(nits), PQ) < 0.3

    for name, crosstalk in ("2446 C down, alpha 0:", 0), ("2446 C down, alpha 0.1", 0.1):
        nits, sdr = vectors(name)
        held = np.abs(sdr @ matrix(BT2020).T)[:, 1:].max(axis=1) < 0.56  # Chroma has no more codes.
        assert held.sum() == 9
        method = f"method=bt2446c crosstalk={crosstalk}"
        assert error(method, pq(nits[held]), PQ, sdr[held], BT2020) < 0.3

    for name, method, target in (("2408 display light: BT.709 R'G'B' to PQ", "display-light", PQ),
                                 ("2408 display light: BT.709 R'G'B' to HLG", "display-light", HLG),
                                 ("2408 scene light, square", "scene-light", HLG),
                                 ("2408 scene light, strict", "scene-light-bt709", HLG)):
        sdr, hdr = vectors(name)
        assert error(f"method={method}", sdr, BT709, hdr, target) < 0.3, name


@both_kernels
@pytest.mark.parametrize("method, expected", [("bt2446a", [0.336, 0.425, 0.687, 1]),
                                              ("bt2446c", [0.532, 0.7, 0.96, 1.073])])
def test_hlg_greys_go_down_as_published(method, expected, depth):
    found = through(f"hdr-convert method={method}", greys([0.38, 0.5, 0.75, 1]), HLG, BT709, depth)
    assert found == pytest.approx(greys(expected), abs=1.5 * CODE)


def test_a_brighter_source_is_first_brought_to_what_bt2446_takes():
    found = through("hdr-convert method=bt2446a source-peak=4000",
                    greys(pq(np.array([203, 1000, 2000, 4000]))), PQ, BT709)[:, 0]
    assert found[[0, 3]] == pytest.approx([0.687, 1], abs=CODE)
    assert np.diff(found).min() > 3 * CODE


def test_the_way_up_fits_the_display():
    found = through("hdr-convert method=bt2446a display-peak=600", greys([0.5, 1]), BT709, PQ)
    assert found[:, 0] == pytest.approx([pq(76.28), pq(600)], abs=CODE)


def pq_oetf(scene):
    """BT.2100 table 4."""
    signal = np.where(scene > 0.0003024, 1.099 * (59.5208 * scene) ** 0.45 - 0.099, 267.84 * scene)
    return pq(100 * signal ** 2.4)


def test_scene_light_goes_to_pq_by_its_oetf():
    white = (((203 / 100) ** (1 / 2.4) + 0.099) / 1.099) ** (1 / 0.45) / 59.5208
    sdr = np.array([[0.05, 0.05, 0.05], [0.2, 0.5, 0.9], [1, 1, 1], [1.05, 0.7, 0.3]])
    hdr = through("hdr-convert method=scene-light", sdr, BT2020, PQ)
    assert hdr == pytest.approx(pq_oetf(white * sdr ** 2), abs=0.3 * CODE)
    assert hdr[2, 0] == pytest.approx(pq(203), abs=0.1 * CODE)
    hlg = np.array([[0.1, 0.3, 0.5], [0.4, 0.2, 0.1]])
    expected = pq_oetf(white * hlg ** 2 / 3 / 0.26496)
    assert through("hdr-convert method=scene-light", hlg, HLG, PQ) == pytest.approx(
        expected, abs=0.3 * CODE)
    assert through("hdr-convert method=scene-light source-peak=1000", expected, PQ,
                   HLG) == pytest.approx(hlg, abs=0.3 * CODE)


@pytest.mark.parametrize("peak", [400, 1000, 4000, 10000])
@pytest.mark.parametrize("asked, level", [(0, 0.85), (0.8, 0.8), (0.95, 0.95)])
def test_reference_white_has_one_level_whatever_the_peak(peak, asked, level):
    nits = np.array([10, 203, 0.7 * peak, peak])
    found = through(f"hdr-convert source-peak={peak} sdr-white={asked}", greys(pq(nits)), PQ,
                    BT709)[:, 0]
    assert found[1] == pytest.approx(level, abs=CODE)
    assert found[0] == pytest.approx((10 / 203) ** (1 / 2.4), abs=CODE)
    # 400 cd/m² has too few highlights to fill all the room that can be asked for.
    assert (0.93 if peak == 400 and asked else 1 - CODE) < found[3] < 1 + CODE
    assert found[3] - found[2] > CODE


@pytest.mark.parametrize("hdr", [HLG, PQ])
@pytest.mark.parametrize("up, down", [
    ("", "sdr-white=0.96"), ("", "sdr-white=0.96 source-peak=4000"),
    ("method=scene-light-bt709", "method=scene-light-bt709 sdr-white=0.96"),
    ("method=bt2446c", "method=bt2446c")])
def test_sdr_comes_back(hdr, up, down):
    """With 10 bits at every step."""
    sdr = greys(np.arange(-60, 877) * CODE)
    line = (f"hdr-convert {up} ! video/x-raw,format=Y444_10LE,colorimetry={hdr} "
            f"! hdr-convert {down}")
    back = through(line, sdr, BT709, BT709, 10)
    assert np.abs(back - sdr)[sdr <= 0.9].max() < 2.01 * CODE
    assert back[-1, 0] >= 0.95


PLUGE = np.array([4, 48, 64, 80]) * CODE - 64 * CODE


@both_kernels
@pytest.mark.parametrize("line, source, target", [
    *(("hdr-convert", *pair) for pair in [(BT709, HLG), (BT709, PQ), (BT709, BT2020), (HLG, PQ),
                                          (HLG, BT709), (PQ, HLG), (PQ, BT709)]),
    ("hdr-convert display-peak=600", PQ, PQ), ("hdr-convert method=bt2446a", BT709, HLG),
    ("hdr-convert method=bt2446c", HLG, BT709), ("hdr-convert method=scene-light-bt709", BT709, PQ),
    ("hdr-auto", HLG, BT709), ("hdr-auto", BT709, PQ), ("slhdr-post", BT709, PQ),
    ("slhdr-post", HLG, PQ), ("slhdr-pre", BT709, BT2020), ("vivid-adapt", BT709, PQ),
    ("vivid-adapt", HLG, PQ), ("st2094-adapt", PQ, BT709), ("st2094-adapt", HLG, BT709),
    ("hdr-analyze", BT709, PQ)])
def test_sub_blacks_keep_their_codes(line, source, target, depth):
    found = through(line, greys(PLUGE), source, target, depth)
    assert found[:3] == pytest.approx(greys(PLUGE[:3]), abs=0.6 * CODE)
    assert found[3, 0] > 2 * CODE


@both_kernels
@pytest.mark.parametrize("line, source, target, top", [
    ("hdr-convert", BT709, BT2020, 1.09), ("hdr-convert", BT709, HLG, 0.784),
    ("hdr-convert", HLG, PQ, pq(1810)), ("hdr-auto", BT2020, BT709, 1.09),
    ("slhdr-pre", BT709, BT2020, 1.09), ("slhdr-post", BT709, PQ, pq(203 * 1.09 ** 2.4)),
    (f"hdr-convert ! video/x-raw,colorimetry={PQ} ! hdr-convert", HLG, HLG, 1.09),
    (f"hdr-convert ! video/x-raw,colorimetry={PQ} ! hdr-convert", BT709, BT709, 1.09),
    ("hdr-convert ictcp-output=true ! hdr-convert ictcp-input=true", HLG, HLG, None),
    ("hdr-convert", HLG, BT709, None), ("hdr-auto", HLG, BT709, None),
    ("hdr-convert method=bt2446a", HLG, BT709, None),
    ("hdr-convert method=bt2446a", BT709, HLG, None)])
def test_super_whites_survive(line, source, target, top, depth):
    line = line.replace("true ! hdr", f"true ! video/x-raw,colorimetry={HLG} ! hdr")
    found = through(line, greys([1, 1.03, 1.06, 1.09]), source, target, depth)[:, 0]
    assert np.diff(found).min() > 4 * CODE
    assert top is None or found[-1] == pytest.approx(top, abs=1.5 * CODE)


@pytest.mark.parametrize("backend", ["orc", "highway"])
def test_excursions_stop_at_the_codes_for_timing(backend):
    line = f"hdr-convert backend={backend} method=bt2446c compress-gamut=false"
    found = through(line, greys([-64 * CODE, 959 * CODE]), HLG, BT709, 10)
    assert found[:, 0] == pytest.approx([-60 * CODE, 955 * CODE])
