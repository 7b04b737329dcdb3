"""How near slhdr-pre comes to what hdr-convert gives with the same `method` or `lut`."""

import numpy as np

import scenes
import ways
from formulae import pq
from patches import cube_text
from signals import BT709_WEIGHTS, FROM_BT709, REFERENCE_WHITE, difference, nits, sdr_light

METHODS = ["method=bt2446a", "method=bt2446c", "method=scene-light"]
GREYS = scenes.Clip(
    "greys", nits(pq(1000) * scenes.places((16, 512))[1][None, ..., None] * [1, 1, 1]))


def write_table(path):
    """From PQ to BT.709, with more contrast than our own look, and a shoulder in each component."""
    def shown(*signals):
        light = nits(np.stack(signals, -1)) @ np.linalg.inv(FROM_BT709)
        steep = (light.clip(0) / REFERENCE_WHITE) ** 1.15
        return np.moveaxis((1.08 * steep / (steep + 0.5)) ** (1 / 2.4), -1, 0)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(cube_text(33, shown))
    return f"lut={path}"


def converted(look):
    return ways.Live(look, f"hdr-convert {look} ! {ways.TO_SDR}")


def grey_error(look):
    """The largest in per cent of SDR's range, where the look gives up to 95 %."""
    wanted, found = (way.sdr(GREYS) @ BT709_WEIGHTS for way in (converted(look), ways.slhdr(look)))
    return 100 * abs(found - wanted)[wanted <= 0.95].max()


def colour_error(look, clip):
    return difference(*(sdr_light(way.sdr(clip))
                        for way in (converted(look), ways.slhdr(look)))).mean()


def rebuilding_errors(look, clip):
    """Of each sample, in 10-bit PQ codes."""
    rebuilt = ways.play_raw(clip, f"{ways.slhdr(look).headend} ! slhdr-post ! {ways.TO_PQ}")
    return abs(np.frombuffer(rebuilt, "<i2") - np.frombuffer(b"".join(clip.frames), "<i2"))


def score(stills, folder):
    rows = {}
    for look in [*METHODS, write_table(folder / "house.cube")]:
        colours = [colour_error(look, clip) for clip in stills]
        rebuilt = [rebuilding_errors(look, clip).mean() for clip in stills]
        rows[look if look in METHODS else "lut"] = {
            "Greys, %": grey_error(look),
            "ΔE, median picture": np.median(colours), "ΔE, worst": max(colours),
            "Rebuilt, median picture": np.median(rebuilt), "Rebuilt, worst": max(rebuilt),
            "Rebuilt, worst grey": rebuilding_errors(look, GREYS).max()}
    return rows
