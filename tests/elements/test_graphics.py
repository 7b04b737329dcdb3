"""Graphics protection: T/UWA 005.2-1 11.3.5 and 11.3.6."""

import json
import math
from collections import Counter
from itertools import cycle

import numpy as np
import pytest

import displays as d
from box import PQ, Box, greys, luma, mastered_on, once
from formulae import pq
from shared_files import VECTORS


def source_value(level):
    return math.ceil(255 * pq(level)) / 255


def target_value(level, peak):
    return max(min(source_value(level), 0.9 * pq(peak)), 0.5081)


def patch_of(level, colorimetry):
    """The place in the row of greys. HLG is taken on a display of 1000 cd/m²."""
    scene = (level / 1000) ** (1 / 1.2)
    hlg = 0.17883277 * math.log(12 * scene - 0.28466892) + 0.55991073
    return round(876 * (pq(level) if colorimetry == PQ else hlg))


@pytest.mark.parametrize("element, peak, level", [
    ("vivid-adapt", 300, 203), ("vivid-adapt", 300, 400), ("vivid-adapt", 1000, 100),
    ("vivid-adapt", 1000, 400), ("hdr-auto", 500, 203), ("hdr-link edid={}/monitor", 730, 203)])
def test_a_menu_holds_still_over_the_real_streams(sets, real_vivid, element, peak, level):
    expected = luma(pq(level) * target_value(level, peak) / source_value(level))
    moved_unprotected = 0
    for colorimetry, payloads in real_vivid:
        patch = patch_of(level, colorimetry)
        with Box(f"{element.format(sets)} display-peak={peak}", colorimetry) as box:
            moved_unprotected = max(moved_unprotected,
                                    np.ptp([greys(box.show(p))[patch] for p in payloads]))
            box.ours.props.graphics_level = level
            curves = np.array([greys(box.show(payload)) for payload in payloads])
            box.ours.props.backend = "reference"
            exact = np.array([greys(box.show(payload)) for payload in payloads])
        assert np.ptp(curves[:, :patch + 1], axis=0).max() <= 1
        assert abs(curves[:, patch] - expected).max() <= 1.5
        # Where the curve is flat, a fast back end may round either way.
        assert np.diff(exact).min() >= 0 and abs(curves - exact).max() <= 1
    assert moved_unprotected > 10


def pair(x0, y0, x2, y2, first_slope, last_slope):
    """Two cubics that meet on the chord with equal slope and curvature, as a function."""
    x1, y1 = x0 + (x2 - x0) * 2 / 3, y0 + (y2 - y0) * 2 / 3

    def row(piece, x, derivative):
        terms = [math.perm(n, derivative) * (x - x0) ** max(n - derivative, 0) for n in range(4)]
        return np.array(terms + [0] * 4 if piece == 0 else [0] * 4 + terms)

    c = np.linalg.solve(
        [row(0, x0, 0), row(0, x1, 0), row(1, x1, 0), row(1, x2, 0), row(0, x0, 1), row(1, x2, 1),
         row(0, x1, 1) - row(1, x1, 1), row(0, x1, 2) - row(1, x1, 2)],
        [y0, y1, y1, y2, first_slope, last_slope, 0, 0])
    return lambda x: np.where(x <= x1, np.polyval(c[3::-1], x - x0), np.polyval(c[:3:-1], x - x0))


def by_the_clause(p, source, target):
    """The step that ends 11.3.5, the spline's end, and the spline. It samples to find falls."""
    def base(x):
        w = (p["k1"] * p["p"] - p["k2"]) * x ** p["n"] + p["k3"]
        return p["a"] * (p["p"] * x ** p["n"] / w) ** p["m"] + p["b"]

    def spline(end):
        slope = (base(end + 1e-6) - base(end - 1e-6)) / 2e-6
        return pair(source, target, end, base(end), target / source, slope)

    def rises(end):
        return np.diff(spline(end)(np.linspace(source, end, 500))).min() >= 0

    low, high = min(source + 0.225, p["L"]), p["L"]
    if high < source + 0.01 or base(high) <= target:
        return "outside", 0, None
    if rises(low):
        return "b", low, spline(low)
    if not rises(high):
        return "e", high, lambda x: np.interp(x, [source, high], [target, base(high)])
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (low, middle) if rises(middle) else (middle, high)
    return "d", high, spline(high)


def test_the_curve_follows_the_clause_on_the_check_vectors():
    cases = json.loads((VECTORS / "vivid-curves.json").read_text())["cases"]
    cases = [case for case in cases if not case["display"]["sdr"]]
    x = np.arange(877) / 876
    steps = Counter()
    for mastering in {case["mastering_peak_nits"] for case in cases}:
        with Box("vivid-adapt backend=reference", mastering=mastered_on(mastering)) as box:
            own = [case for case in cases if case["mastering_peak_nits"] == mastering]
            for case, level in zip(own, cycle((60, 203, 120, 600, 203))):
                peak = case["display"]["peak_nits"]
                box.ours.set_properties(display_peak=peak, graphics_level=level,
                                        display_black=case["display"]["black_nits"])
                shown = greys(box.show(bytes.fromhex(case["payload_hex"])))
                source, target = source_value(level), target_value(level, peak)
                step, end, spline = by_the_clause(case["params"], source, target)
                steps[step] += 1
                expected = np.where(x <= source, x * target / source, spline(x) if spline else 0)
                error = abs(shown - luma(np.minimum(expected, pq(peak))))[x <= max(source, end)]
                assert error.max() <= 1.5, (case["name"], level, step)
                assert np.diff(shown).min() >= 0, (case["name"], level, step)
    assert all(steps[step] > 0 for step in ("b", "d", "e", "outside")), steps


def test_graphics_hold_still_when_the_metadata_stops():
    with Box("vivid-adapt display-peak=300 graphics-level=203 on-loss=static "
             "backend=reference") as box:
        applied, lost = greys(box.show(d.VIVID)), greys(box.show())
    patch = patch_of(203, PQ)
    assert abs(applied - lost)[:patch + 1].max() <= 1
    assert np.diff(lost).min() >= 0 and lost[-1] == pytest.approx(luma(pq(300)), abs=1)


def test_sdr_output_keeps_room_above_the_graphics():
    chain = "vivid-adapt graphics-level=203 ! video/x-raw,colorimetry=bt709"
    curves = [greys(once(chain, payload)) for payload in (d.VIVID, d.VIVID_STATISTICS)]
    patch = patch_of(203, PQ)
    assert abs(curves[0] - curves[1])[:patch + 1].max() <= 1
    assert all(curve[patch] + 100 < curve[-1] and np.diff(curve).min() >= 0 for curve in curves)
