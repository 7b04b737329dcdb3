"""Between light and 10-bit 4:2:0 pictures, by BT.2100, BT.709 and BT.1886.

Light is in cd/m², in arrays whose last three axes are rows, columns and R, G, B.
"""

import numpy as np

from formulae import pq

REFERENCE_WHITE = 203
BT709_WEIGHTS = np.array([0.2126, 0.7152, 0.0722])
BT2020_WEIGHTS = np.array([0.2627, 0.6780, 0.0593])
# BT.2087
FROM_BT709 = np.array([[0.627404, 0.329283, 0.043313], [0.069097, 0.919540, 0.011362],
                       [0.016391, 0.088013, 0.895595]]).T
LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]).T / 4096
CT_CP = np.array([[6610, -13613, 7003], [17933, -17390, -543]]).T / 4096


def nits(signal):
    power = np.clip(signal, 0, 1) ** (32 / 2523)
    ratio = np.maximum(power - 3424 / 4096, 0) / (2413 / 128 - 2392 / 128 * power)
    return 10000 * ratio ** (16384 / 2610)


def encode(light):
    """A PQ picture's bytes. Chroma lies on the even columns, between two rows."""
    signals = pq(light.astype(float))
    luma = signals @ BT2020_WEIGHTS
    planes = [64 + 876 * luma]
    for index in (2, 0):
        chroma = (signals[..., index] - luma) / (2 - 2 * BT2020_WEIGHTS[index])
        rows = np.pad((chroma[::2] + chroma[1::2]) / 2, ((0, 0), (1, 0)), "edge")
        planes.append(512 + 896 * (rows[:, :-1:2] + 2 * rows[:, 1::2] + rows[:, 2::2]) / 4)
    return b"".join(plane.round().astype("<u2").tobytes() for plane in planes)


def upsample(chroma):
    count, height, width = chroma.shape
    padded = np.pad(chroma, ((0, 0), (1, 1), (0, 1)), "edge")
    rows = np.stack([3 * padded[:, 1:-1] + other for other in (padded[:, :-2], padded[:, 2:])], 2)
    rows = rows.reshape(count, 2 * height, width + 1) / 4
    pairs = np.stack([rows[..., :-1], (rows[..., :-1] + rows[..., 1:]) / 2], 3)
    return pairs.reshape(count, 2 * height, 2 * width)


def decode(data, height, width, weights):
    """The R'G'B' of each picture, with nothing clipped."""
    area = height * width
    codes = np.frombuffer(data, "<u2").reshape(-1, area * 3 // 2).astype(np.float32)
    luma = (codes[:, :area].reshape(-1, height, width) - 64) / 876
    cb, cr = (upsample((plane.reshape(-1, height // 2, width // 2) - 512) / 896)
              for plane in np.split(codes[:, area:], 2, axis=1))
    red, blue = luma + (2 - 2 * weights[0]) * cr, luma + (2 - 2 * weights[2]) * cb
    return np.stack([red, (luma - weights[0] * red - weights[2] * blue) / weights[1], blue], -1)


def sdr_light(signals):
    """In BT.2020 primaries, on a display whose white is reference white."""
    return REFERENCE_WHITE * np.clip(signals, 0, 1) ** 2.4 @ FROM_BT709


def chroma_of(light):
    """Ct / 2 + i Cp, as BT.2124 scales them. Its angle is the hue."""
    return pq(np.maximum(light @ LMS, 0)) @ CT_CP @ np.array([0.5, 1j])


def difference(light, other):
    """ΔE ITP of BT.2124, where 1 is just visible."""
    apart = np.subtract(*(pq(np.maximum(side @ LMS, 0)) for side in (light, other)))
    return 720 * np.hypot(apart @ [0.5, 0.5, 0], abs(apart @ CT_CP @ [0.5, 1j]))
