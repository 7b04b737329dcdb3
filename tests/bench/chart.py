"""Draws the benchmark's results against the peers as an SVG chart.

Usage: chart.py RESULTS.json > CHART.svg
"""

import json
import sys
from pathlib import Path
from xml.sax.saxutils import escape

WIDTH, LEFT, RIGHT, TOP, PITCH = 900, 310, 190, 64, 32
OURS, THEIRS, INK = "#0b6bcb", "#b9c0c8", "#1f2328"
FRAME_AT_50_HZ = 20


def text(x, y, words, anchor="start", colour=INK):
    return (f'<text x="{x:.0f}" y="{y}" text-anchor="{anchor}" fill="{colour}">'
            f"{escape(words)}</text>")


def bar(x, y, length, colour):
    return f'<rect x="{x}" y="{y}" width="{length:.1f}" height="12" fill="{colour}"/>'


def chart(results):
    rows = [row for row in results["peers"] if row["target"]]
    scale = (WIDTH - LEFT - RIGHT) / max(row["against_ms"]["lowest"] for row in rows)
    bottom = TOP + PITCH * len(rows)
    limit = LEFT + FRAME_AT_50_HZ * scale
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 28}" '
           'font-family="sans-serif" font-size="12" role="img">')
    yield "<title>Time for a 2160p frame, beside FFmpeg's nearest filter</title>"
    yield '<rect width="100%" height="100%" fill="#fff"/>'
    yield text(LEFT, 22, "Milliseconds for a 2160p frame on one thread, in the fastest round")
    yield bar(LEFT, 34, 12, OURS) + text(LEFT + 16, 44, "hdrcast")
    yield bar(LEFT + 90, 34, 12, THEIRS) + text(LEFT + 106, 44, "FFmpeg's nearest filter")
    yield f'<path d="M{limit:.0f} {TOP - 6}V{bottom + 6}" stroke="{THEIRS}" stroke-dasharray="3"/>'
    yield text(limit, bottom + 20, "a frame at 50 Hz", "middle")
    for number, row in enumerate(rows):
        top = TOP + number * PITCH
        yield text(LEFT - 8, top + 16, row["job"], "end")
        ours, theirs = row["ms"]["lowest"], row["against_ms"]["lowest"]
        yield bar(LEFT, top, ours * scale, OURS) + bar(LEFT, top + 13, theirs * scale, THEIRS)
        yield text(max(LEFT + ours * scale, limit) + 5, top + 10,
                   f"{ours:.1f}, {row['ratio']:.1f} times faster", colour=OURS)
        yield text(LEFT + theirs * scale + 5, top + 23, f"{theirs:.0f}, {row['against']}")
    yield "</svg>"


if __name__ == "__main__":
    print("\n".join(chart(json.loads(Path(sys.argv[1]).read_text()))))
