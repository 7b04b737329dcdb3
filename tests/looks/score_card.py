"""Measures how pictures look in SDR and on a dimmer display, ours beside our peers'.

It prints a table, writes contact sheets, and fails if a target is missed.
"""

import argparse
import sys
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
sys.path.append(str(PROJECT / "tests" / "support"))

import house_looks  # noqa: E402
import measures  # noqa: E402
import scenes  # noqa: E402
import sheets  # noqa: E402
import ways  # noqa: E402
from targets import misses, score  # noqa: E402


def cell(value):
    if value is None:
        return "–"
    return " to ".join(f"{part:.0f}" for part in value) if isinstance(value, tuple) else \
        f"{value:.1f}"


def print_table(scores, corner):
    headings = list(next(iter(scores.values())))
    print(f"| {corner} |", " | ".join(headings), "|")
    print("|---|" + "--:|" * len(headings))
    for name, row in scores.items():
        print(f"| {name} |", " | ".join(map(cell, row.values())), "|")


def print_pictures(chosen, stills):
    print("Hue error, per cent of chroma kept, and per cent out of range:", *(
        way.name for way in chosen), sep=" | ")
    for clip in stills:
        print(f"{clip.name:18}", *(
            "{:4.1f} {:3.0f} {:4.1f}".format(*measures.colour(way, clip),
                                             measures.out_of_range(way, clip))
            for way in chosen), sep=" | ")


def write_sheets(folder, chosen, real):
    def firsts(clips):
        return [(clip.name, clip, 0) for clip in clips]

    green, (flash, _), fade = scenes.ramp((0, 1, 0)), scenes.flashes()[-1], scenes.fades()[0]
    sheets.write(folder / "scenes.png", chosen,
                 [*firsts(scenes.own_stills()), ("green ramp", green, 0)])
    sheets.write(folder / "time.png", chosen, [
        ("lamp off", flash, -13), ("lamp on", flash, -1),
        *((f"fade, {(picture - 2) / 25} s", fade, picture) for picture in (17, 27, 52))])
    for start in range(0, len(real), 6):
        sheets.write(folder / f"real-{start // 6 + 1}.png", chosen, firsts(real[start:start + 6]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=PROJECT / "build" / "looks",
                        help="the folder for the sheets, and for what peers made")
    parser.add_argument("--libplacebo", metavar="FFMPEG", help="an FFmpeg that has libplacebo")
    parser.add_argument("--only", nargs="+", metavar="WORD", default=[""],
                        help="measure the ways whose names have one of these")
    parser.add_argument("--pictures", action="store_true", help="also print each picture's figures")
    arguments = parser.parse_args()

    streams, cache = PROJECT.parent / "shared" / "streams", arguments.output / "cache"
    real = scenes.real_stills(streams)
    stills = scenes.own_stills() + real
    chosen = [way for way in ways.LIVE + ways.generated(cache) +
              ways.peers(cache, arguments.libplacebo)
              if any(word in way.name for word in arguments.only)]
    scores = {way: score(way, stills) for way in chosen}
    print_table({way.name: row for way, row in scores.items()}, "Way")
    if ways.SL_HDR1 in chosen:
        print()
        usual = [clip for clip in stills if clip.peak == 1000]
        print_table(house_looks.score(usual, cache), "Look")
    if arguments.pictures:
        print_pictures(chosen, stills)
    arguments.output.mkdir(parents=True, exist_ok=True)
    write_sheets(arguments.output, [way for way in chosen if not isinstance(way, ways.Generated)],
                 real)
    print(f"\nThe contact sheets are in {arguments.output}")
    missed = [text for way, row in scores.items() for text in misses(way, row)]
    sys.exit("\n".join(missed) or None)


if __name__ == "__main__":
    main()
