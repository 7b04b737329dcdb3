"""A way's row of the score card, and what the row must be."""

import numpy as np

import measures
import ways


def score(way, stills):
    changed, white = measures.on_dimmer_display(way, stills) or (None, None)
    return {"White": measures.logo(way, stills),
            "Hue": max(measures.colour(way, clip)[0] for clip in stills),
            "Range": max(measures.out_of_range(way, clip) for clip in stills),
            "Chroma": np.mean([measures.colour(way, clip)[1] for clip in stills]),
            "Flash": measures.pumping(way),
            "Cut": measures.settling(way),
            "Fade clips": measures.fade_clipping(way),
            "Fade sinks": measures.fade_sinking(way),
            "Stripes": measures.stripes(way),
            "Dim greys": changed,
            "Dim white": white}


def at_most(limit):
    return lambda value: value <= limit


STEADY = {"Flash": at_most(4), "Cut": at_most(1), "Fade clips": at_most(2),
          "Fade sinks": at_most(1), "Stripes": at_most(4)}
ANCHORED = {"White": lambda levels: 80 <= levels[0] and levels[1] <= min(95, levels[0] + 3)}
COLOURS = {"Hue": at_most(3), "Range": at_most(1), "Chroma": lambda kept: kept >= 70}
FAITHFUL = {"Dim greys": at_most(10)}
# Its receivers pale a pure colour a little, which brings the source's rounding back into view.
VIVID = STEADY | ANCHORED | FAITHFUL | {"Stripes": at_most(10)}
TARGETS = {
    ways.STATIC.name: STEADY | ANCHORED | FAITHFUL,
    ways.SL_HDR1.name: STEADY | ANCHORED | COLOURS,
    ways.ADAPTIVE.name: STEADY | COLOURS,
    ways.VIVID.name: VIVID,
    ways.ST2094.name: STEADY | ANCHORED | FAITHFUL,
    ways.HDR10PLUS.name: STEADY | FAITHFUL,
    "generate hdr-vivid": VIVID,
    "generate st2094-10": STEADY | ANCHORED | FAITHFUL,
    "generate hdr10plus": STEADY | FAITHFUL}


def misses(way, row):
    return [f"{way.name} misses its target for {heading}: {row[heading]}"
            for heading, met in TARGETS.get(way.name, {}).items() if not met(row[heading])]
