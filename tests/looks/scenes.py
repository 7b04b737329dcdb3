"""The clips of the score card: scenes of our own, and other people's photographs and footage."""

import re
import subprocess
import sys
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np

from formulae import pq
from signals import FROM_BT709, REFERENCE_WHITE, encode, nits
from tools import ffprobe

sys.path.append(str(Path(__file__).resolve().parents[2] / "docs" / "examples"))
from scene import sunset as demo_scene  # noqa: E402

STILL, MOVING = (216, 384), (72, 128)  # Rows and columns.
PHOTOGRAPH_PIXELS, FOOTAGE_PIXELS = 140_000, 80_000
# Grey patches along the top of each still, in cd/m². The last is the logo.
PATCHES = (5, 26, 100, REFERENCE_WHITE)

LINEAR = "tin=linear:pin=bt709:min=gbr:npl=100"
PQ = "tin=smpte2084:pin=bt2020:min=bt2020nc"
HLG = "tin=arib-std-b67:pin=bt2020:min=bt2020nc:npl=1000"
PHOTOGRAPHS = {
    "CandleGlass.exr": LINEAR, "Desk.exr": LINEAR, "MtTamWest.exr": LINEAR,
    "Meridian-Apple_ProResProxy-HDR10.mxf": PQ,
    "cosmos1650_yuv444_10bpc_p3pq.avif": "tin=smpte2084:pin=smpte432:min=chroma-derived-nc",
    "hdr_room.png": HLG.replace("bt2020nc", "gbr")}
FOOTAGE = {"hdr10plus/ToS-s01.h265": PQ, "static/hdr10-av1.mp4": PQ,
           "vivid/audiovivid_hdrvivid_1s_fmp4.mp4": HLG, "static/hlg10-color-test.mp4": HLG}
# What the brightest thousandth of a photograph is exposed for, and its mastering peak.
EXPOSURES = ((250, 1000), (1000, 1000), (4000, 4000))


@dataclass(eq=False)
class Clip:
    name: str
    light: np.ndarray  # A picture after another, at 25 Hz, in BT.2020 primaries.
    peak: int = 1000  # Of its mastering display.

    @property
    def size(self):
        return self.light.shape[1:3]

    @cached_property
    def frames(self):
        return [encode(picture) for picture in self.light]


def patch(index, margin=0):
    """Its rows and columns."""
    left = 8 + 16 * index
    return np.s_[8 + margin:20 - margin, left + margin:left + 16 - margin]


def still(name, pictures, peak=1000):
    light = np.clip(pictures, 0, peak)
    for index, level in enumerate(PATCHES):
        light[(slice(None), *patch(index))] = level
    return Clip(name, light, peak)


def places(size):
    """Rows and columns, from 0 to 1."""
    return np.meshgrid(*(np.linspace(0, 1, side) for side in size), indexing="ij")


def shaded(shade, colour):
    return shade[..., None] * (np.array(colour) @ FROM_BT709)


def disc(size, y, x, radius):
    """How much of each pixel it covers."""
    rows, columns = places(size)
    depth = radius - np.hypot(rows - y, (columns - x) * size[1] / size[0])
    return np.clip(depth * size[0] / 2 + 0.5, 0, 1)[..., None]


def sunset(size):
    y, x = np.indices(size, np.float32) / size[0]
    return np.moveaxis(demo_scene(x, y, 0), 0, -1).astype(float)


def noon(size):
    """A blue sky far above reference white, with the sun, over sunlit hills."""
    y, x = places(size)
    light = shaded(1 - y, (150, 330, 900)) + shaded(y ** 2, (1500, 1500, 1200))
    light += disc(size, 0.2, 0.25, 0.07) * (1000 - light)
    for row, colour in enumerate([(120, 170, 200), (110, 190, 45), (190, 140, 60)]):
        ridge = 0.55 + 0.14 * row + 0.05 * np.sin((7 + 3 * row) * x + 2 * row)
        hill = shaded(np.exp(5 * (ridge - y)) * (0.8 + 0.2 * np.sin(23 * x + 31 * y)), colour)
        light += np.clip((y - ridge) * size[0] / 2, 0, 1)[..., None] * (hill - light)
    return light.clip(0, 1000)


def room(size):
    """Dim, with no highlight."""
    y, x = places(size)
    light = shaded(np.exp(-2.5 * np.hypot(x - 0.2, y - 0.3)), (14, 9, 5))
    for index, colour in enumerate([(16, 8, 5), (2, 4, 9), (3, 7, 3)]):
        ball = shaded(np.exp(2 * (0.6 - y)), colour)
        light += disc(size, 0.7, 0.2 + 0.3 * index, 0.16) * (ball - light)
    return light


def advert(size):
    """SDR graphics, mapped so that their white is reference white."""
    signals = np.ones((*size, 3))
    colours = [(0.8, 0.1, 0.1), (0.95, 0.8, 0.1), (0.1, 0.6, 0.25), (0.1, 0.3, 0.8),
               (0.8, 0.6, 0.5)]
    for index, colour in enumerate(colours):
        signals += disc(size, 0.45, 0.14 + 0.18 * index, 0.13) * (colour - signals)
    foot = size[0] * 4 // 5
    signals[foot:] = places(size)[1][foot:, :, None]
    return REFERENCE_WHITE * signals ** 2.4 @ FROM_BT709


@cache
def own_stills():
    return [still(scene.__name__, scene(STILL)[None]) for scene in (room, sunset, noon, advert)]


def read(path, colour, pictures, pixels):
    """Linear light, scaled down to about so many pixels."""
    video = ffprobe(path, "-select_streams", "v", "-show_streams")["streams"][0]
    scale = (pixels / video["height"] / video["width"]) ** 0.5
    height, width = (8 * round(video[side] * scale / 8) for side in ("height", "width"))
    data = subprocess.check_output([
        "ffmpeg", "-v", "error", "-nostdin", "-noautorotate", "-i", path, "-an", "-frames:v",
        str(pictures), "-vf", f"zscale={colour}:t=linear:p=bt2020:m=gbr:w={width}:h={height}"
        ":f=bilinear:agamma=0,format=gbrpf32le", "-f", "rawvideo", "-"])
    planes = np.frombuffer(data, "<f4").reshape(-1, 3, height, width)[:, [2, 0, 1]]
    return np.moveaxis(planes, 1, -1).clip(0) * (1000 if "npl=1000" in colour else 100)


def present(folder, colours):
    """Those of the named files that are there, each with its colour."""
    for name, colour in colours.items():
        if (path := folder / name).exists():
            yield path, colour
        else:
            print(f"There is no {path}: it is left out", file=sys.stderr)


@cache
def real_stills(streams, exposures=EXPOSURES, footage=True):
    clips = []
    for path, colour in present(streams / "pictures", PHOTOGRAPHS):
        light = read(path, colour, 1, PHOTOGRAPH_PIXELS)
        light /= np.percentile(light.max(-1), 99.9)
        clips += [still(f"{re.match('[A-Za-z_]+', path.name)[0]} at {level}", light * level, peak)
                  for level, peak in exposures]
    for path, colour in present(streams, FOOTAGE if footage else {}):
        clips.append(still(path.stem[:16], read(path, colour, 3, FOOTAGE_PIXELS)))
    return clips


LAMP = np.s_[14:54, 30:100]  # 30 % of a moving picture.
BESIDE_THE_LAMP = np.s_[58:, :]


@cache
def flashes():
    """Each with the number of pictures that its first two flashes take."""
    dark = room(MOVING)
    lit = dark.copy()
    lit[LAMP] = 1000
    return [(Clip(f"flashes of {frames}", np.array((frames * [first] + frames * [second]) * count)),
             4 * frames)
            for frames, count, first, second in
            ((1, 15, dark, lit), (4, 6, lit, dark), (12, 4, dark, lit))]


@cache
def cuts():
    """The cut is before picture 8."""
    scenes = [scene(MOVING) for scene in (room, noon, sunset)]
    return [Clip(f"cut {first}", np.array(8 * [scenes[first]] + 25 * [scenes[first - 1]]))
            for first in range(len(scenes))]


@cache
def fades():
    """A grey ramp comes out of black in a second, and stays."""
    ramp = places(MOVING)[1][..., None].repeat(3, -1) * pq(1000)
    shares = np.clip(np.arange(-2, 55) / 25, 0, 1).reshape(-1, 1, 1, 1)
    return [Clip("fade of the signal", nits(shares * ramp)),
            Clip("fade of the light", shares * nits(ramp))]


@cache
def ramp(colour):
    """From 100 to 1000 cd/m² in a BT.709 colour's largest component."""
    return Clip(f"ramp of {colour}", shaded(100 * 10 ** places((32, 1920))[1], colour)[None])
