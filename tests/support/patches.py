"""Colours through a launch line, one to a pixel, as signals where black is 0 and white is 1."""

import tempfile
from pathlib import Path

import numpy as np

from tools import launch

BT709, BT2020, PQ, HLG = "bt709", "bt2020-10", "bt2100-pq", "bt2100-hlg"


def matrix(colorimetry):
    """From R'G'B' to Y'CbCr, by BT.709 and BT.2100."""
    r, b = (0.2126, 0.0722) if colorimetry == BT709 else (0.2627, 0.0593)
    luma = np.array([r, 1 - r - b, b])
    return np.array([luma, ([0, 0, 1] - luma) / (2 - 2 * b), ([1, 0, 0] - luma) / (2 - 2 * r)])


def greys(signals):
    return np.outer(signals, [1, 1, 1])


def through(line, signals, source, target, depth=16):
    """R'G'B' in and out, by way of narrow-range 4:4:4 Y'CbCr."""
    span, zero = np.array([219, 224, 224]) << depth - 8, np.array([16, 128, 128]) << depth - 8
    count = len(signals)
    even = np.resize(np.asarray(signals, float), (count + count % 2, 3))
    caps = f"video/x-raw,format=Y444_{depth}LE,width={len(even)},height=1,framerate=25/1"
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "in"), Path(folder, "out")
        np.rint(even @ matrix(source).T * span + zero).T.astype("<u2").tofile(given)
        launch(f"filesrc location={given} blocksize={6 * len(even)} ! {caps},colorimetry={source} "
               f"! {line} ! {caps},colorimetry={target} ! filesink location={made}")
        codes = np.fromfile(made, "<u2").reshape(3, -1).T[:count]
    return (codes - zero) / span @ np.linalg.inv(matrix(target)).T


def cube_text(size, function, header=""):
    """A .cube file of a function of red, green and blue."""
    blue, green, red = np.meshgrid(*[np.linspace(0, 1, size)] * 3, indexing="ij")
    rows = np.stack(function(red, green, blue), -1).reshape(-1, 3)
    return f"LUT_3D_SIZE {size}\n{header}" + "".join("%.6f %.6f %.6f\n" % (*row,) for row in rows)


def twisted(r, g, b):
    """No two axes are alike, so a wrong order or interpolation shows."""
    return (0.1 + 0.7 * r * r + 0.2 * g * b, 0.9 * g ** 0.8 * (1 - 0.3 * r),
            0.5 + 0.4 * np.sin(3 * b - r))
