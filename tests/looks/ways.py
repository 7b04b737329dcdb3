"""Every way from an HDR clip to an SDR display, or to a dimmer HDR one: ours, and our peers'."""

import hashlib
import os
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from playback import Playback
from signals import BT709_WEIGHTS, BT2020_WEIGHTS, decode, nits
from tools import run

DIMMER_PEAK = 400
TO_SDR = "video/x-raw,format=I420_10LE,colorimetry=bt709"
TO_PQ = "video/x-raw,format=I420_10LE,colorimetry=bt2100-pq"
TO_DIMMER = f"hdr-auto display-peak={DIMMER_PEAK} ! {TO_PQ}"
RAW = ["-f", "rawvideo", "-pix_fmt", "yuv420p10le"]


def play(line, frames=()):
    with Playback(line) as playback:
        if frames:
            playback.feed(frames)
        pictures = playback.play()
        assert not playback.error(), playback.error()
    return b"".join(picture.data for picture in pictures)


def play_raw(clip, line):
    height, width = clip.size
    return play(f"appsrc name=in format=time max-bytes=0 caps=video/x-raw,format=I420_10LE,"
                f"width={width},height={height},framerate=25/1,colorimetry=bt2100-pq,"
                "chroma-site=mpeg2,mastering-display-info=(string)"
                f"35400:14600:8500:39850:6550:2300:15635:16450:{clip.peak}0000:1 ! {line}",
                clip.frames)


def kept(folder, suffix, command, data=b""):
    """The file that a command makes as its last argument, which is not made twice."""
    path = folder / (hashlib.sha256(repr(command).encode() + data).hexdigest()[:24] + suffix)
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        partial = path.with_stem("partial")
        subprocess.run([*map(str, command), partial], input=data, check=True)
        partial.rename(path)
    return path


def coded(clip, folder):
    """Lossless HDR10."""
    height, width = clip.size
    return kept(folder, ".hevc", [
        "ffmpeg", "-v", "fatal", "-y", *RAW, "-s", f"{width}x{height}", "-i", "-", "-c:v",
        "libx265", "-preset", "ultrafast", "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
        "-color_trc", "smpte2084", "-x265-params", "log-level=none:lossless=1:master-display="
        f"G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L({clip.peak}0000,1)"
    ], b"".join(clip.frames))


@dataclass(frozen=True)
class Way:
    name: str

    @cache
    def _sdr_bytes(self, clip):
        return self.sdr_bytes(clip)

    def sdr(self, clip):
        """BT.709 R'G'B'."""
        return decode(self._sdr_bytes(clip), *clip.size, BT709_WEIGHTS)

    def dimmer(self, clip):
        """Light, or None if the way leads to no such display."""
        data = self.dimmer_bytes(clip)
        return data and nits(decode(data, *clip.size, BT2020_WEIGHTS))

    def dimmer_bytes(self, clip):
        return None


@dataclass(frozen=True)
class Live(Way):
    headend: str

    def sdr_bytes(self, clip):
        return play_raw(clip, f"{self.headend} ! hdr-auto ! {TO_SDR}")

    def dimmer_bytes(self, clip):
        return play_raw(clip, f"{self.headend} ! {TO_DIMMER}")


@dataclass(frozen=True)
class Generated(Way):
    formats: str
    folder: Path

    def received(self, clip, box):
        path = self.folder / "generated.hevc"
        run(os.environ["HDRCAST"], "generate", coded(clip, self.folder), "--formats", self.formats,
            "-o", path)
        return play(f"filesrc location={path} ! h265parse ! sei-parse ! avdec_h265 ! {box}")

    def sdr_bytes(self, clip):
        return self.received(clip, f"hdr-auto ! {TO_SDR}")

    def dimmer_bytes(self, clip):
        return self.received(clip, TO_DIMMER)


@dataclass(frozen=True)
class Peer(Way):
    program: tuple
    filters: str
    folder: Path

    def sdr_bytes(self, clip):
        return kept(self.folder, ".yuv", [
            *self.program, "-v", "error", "-y", "-i", coded(clip, self.folder), "-vf", self.filters,
            *RAW]).read_bytes()


def slhdr(properties=""):
    return Live(f"slhdr-pre {properties}".strip(), f"slhdr-pre {properties} ! {TO_SDR}")


STATIC = Live("No metadata", "identity")
SL_HDR1 = slhdr()
ADAPTIVE = slhdr("sdr-white=0")
VIVID = Live("HDR Vivid", "hdr-analyze")
ST2094 = Live("ST 2094-10", "hdr-analyze formats=st2094-10")
HDR10PLUS = Live("HDR10+", "hdr-analyze formats=hdr10plus")
LIVE = [STATIC, SL_HDR1, ADAPTIVE, VIVID, ST2094, HDR10PLUS]


def generated(folder):
    return [Generated(f"generate {name}", name, folder)
            for name in ("hdr-vivid", "st2094-10", "hdr10plus")]


def peers(folder, ffmpeg_with_libplacebo):
    """conda-forge's FFmpeg has libplacebo but no zscale, and Debian's the other way round."""
    ways = [Peer("FFmpeg hable", ("ffmpeg",),
                 "zscale=t=linear:npl=100,format=gbrpf32le,zscale=p=bt709,tonemap=hable:desat=0,"
                 "zscale=t=bt709:m=bt709:r=tv,format=yuv420p10le", folder)]
    if ffmpeg_with_libplacebo:
        ways.append(Peer("libplacebo", (ffmpeg_with_libplacebo, "-init_hw_device", "vulkan"),
                         "libplacebo=color_primaries=bt709:color_trc=bt709:colorspace=bt709"
                         ":range=tv:format=yuv420p10le", folder))
    return ways
