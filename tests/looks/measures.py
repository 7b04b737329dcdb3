"""What the score card measures. Codes are those of 8-bit SDR."""

from functools import cache

import numpy as np

import scenes
from signals import BT709_WEIGHTS, BT2020_WEIGHTS, chroma_of, decode, nits, sdr_light

CODES = 219


def patch_levels(pictures, index):
    """In each picture."""
    return pictures[(slice(None), *scenes.patch(index, margin=4), 1)].mean((1, 2))


def logo(way, clips):
    """The lowest and highest level of reference white, in per cent."""
    levels = np.concatenate([patch_levels(way.sdr(clip), len(scenes.PATCHES) - 1)
                             for clip in clips])
    return 100 * levels.min(), 100 * levels.max()


@cache
def colours_of(clip):
    """Each pixel's chroma as coded, and whether it is plainly coloured and lit."""
    light = nits(decode(b"".join(clip.frames), *clip.size, BT2020_WEIGHTS))
    chroma = chroma_of(light)
    return chroma, (abs(chroma) > 0.02) & (light @ BT2020_WEIGHTS > 1)


@cache
def colour(way, clip):
    """The mean hue error in degrees of ICtCp, and the per cent of chroma that is kept.

    A picture with no colour would have no hue error, and nothing out of range.
    """
    (source, coloured), shown = colours_of(clip), chroma_of(sdr_light(way.sdr(clip)))
    turns = abs(np.angle(shown * source.conj(), deg=True))[coloured]
    return turns.mean() if turns.size else 0, 100 * abs(shown).sum() / abs(source).sum()


def out_of_range(way, clip):
    """Per cent of the pixels, by EBU R 103's limits but without its filter."""
    signals = way.sdr(clip)
    return 100 * ((signals < -0.05) | (signals > 1.05)).any(-1).mean()


def luma(way, clip):
    return CODES * way.sdr(clip) @ BT709_WEIGHTS


def pumping(way):
    """How far the room beside a flashing lamp moves, after two flashes."""
    return max(np.ptp(luma(way, clip)[(slice(start, None), *scenes.BESIDE_THE_LAMP)], axis=0).max()
               for clip, start in scenes.flashes())


def settling(way):
    """How far the first picture after a cut is from the one a second later."""
    return max(abs(np.subtract(*luma(way, clip)[[8, -1]])).mean() for clip in scenes.cuts())


def fade_clipping(way):
    """Per cent of the ramp that is flat white at some time, beyond what stays so."""
    def excess(rows):
        tops = rows.max(1, keepdims=True)
        flat = ((rows > tops - 0.5) & (tops > 0.95 * rows.max())).mean(1)
        return 100 * (flat.max() - flat[-1])
    return max(excess(luma(way, clip).mean(1)) for clip in scenes.fades())


def fade_sinking(way):
    """The most that any part of the ramp falls while it fades in, or afterwards."""
    ramps = [luma(way, clip).mean(1) for clip in scenes.fades()]
    return max((np.maximum.accumulate(rows) - rows).max() for rows in ramps)


def stripes(way, colour=(0, 1, 0)):
    """The most that R', G' or B' goes both up and down by, within a quarter of a ramp."""
    row = CODES * way.sdr(scenes.ramp(colour))[0].mean(0).clip(0, 1)
    windows = np.lib.stride_tricks.sliding_window_view(row, len(row) // 4, axis=0)[::16]
    rise = (windows - np.minimum.accumulate(windows, -1)).max(-1)
    fall = (np.maximum.accumulate(windows, -1) - windows).max(-1)
    return np.minimum(rise, fall).max()


def on_dimmer_display(way, clips):
    """The largest change up to 100 cd/m² in per cent, and reference white's lowest cd/m²."""
    shown = [way.dimmer(clip) for clip in clips]
    if shown[0] is None:
        return None
    *greys, white = (np.concatenate([patch_levels(light, index) for light in shown])
                     for index in range(len(scenes.PATCHES)))
    return 100 * max(abs(got / level - 1).max() for got, level in zip(greys, scenes.PATCHES)), \
        white.min()
