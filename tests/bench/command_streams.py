"""Streams of about 25 Mb/s at 50 Hz for command.py. Each is half a second, repeated."""

import random
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
import avs_streams as avs  # noqa: E402
import t35  # noqa: E402
import vvc_streams as vvc  # noqa: E402
from json_lines import write_list  # noqa: E402
from tools import ffmpeg  # noqa: E402

BIT_RATE = 25_000_000
FRAME_RATE = 50
CLIP_FRAMES = 25

HDR = "-pix_fmt yuv420p10le -color_primaries bt2020 -colorspace bt2020nc -color_trc smpte2084"
# No rewriter looks into a slice, so small noisy pictures serve where nothing is decoded.
ENCODERS = {
    "hevc.mp4": ("3840x2160", 6, "-c:v libx265 -preset ultrafast -crf 25 -x265-params "
                 "log-level=none:repeat-headers=1:open-gop=0:max-cll=1000,400:master-display="
                 "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(10000000,50)"),
    "av1.mp4": ("480x270", 40, "-c:v libaom-av1 -usage realtime -cpu-used 8 -crf 26"),
    "vp9.webm": ("480x270", 40, "-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf 32 -b:v 0"),
}


def encoded_clip(cache: Path, name: str) -> Path:
    clip = cache / name
    if not clip.exists():
        size, grain, encoder = ENCODERS[name]
        unfinished = cache / f"unfinished-{name}"
        ffmpeg("-f", "lavfi", "-i",
               f"testsrc2=size={size}:rate={FRAME_RATE},noise=alls={grain}:allf=t",
               "-frames:v", CLIP_FRAMES, *HDR.split(), *encoder.split(), unfinished)
        unfinished.rename(clip)
    return clip


def write_muxed(clip: str, options: str, cache: Path, path: Path, repeats: int) -> None:
    ffmpeg("-stream_loop", repeats - 1, "-i", encoded_clip(cache, clip), "-c", "copy",
           *options.split(), path)


def slice_data(seed: int) -> bytes:
    """As random as coded data, and without a start code."""
    noise = random.Random(seed).randbytes(BIT_RATE // FRAME_RATE // 8)
    return b"\x80" + noise.replace(b"\0\0", b"\0\x80") + b"\x80"


def write_vvc(_: Path, path: Path, repeats: int) -> None:
    first = vvc.picture(vvc.IDR, 0, before=vvc.sequence_set() + vvc.picture_set())
    units = [first] + [vvc.picture(vvc.TRAIL, frame, sublayer=(0, 2, 1, 2)[frame % 4])
                       for frame in avs.decoding_order(CLIP_FRAMES)[1:]]
    path.write_bytes(b"".join(unit + slice_data(i) for i, unit in enumerate(units)) * repeats)


def write_avs3(_: Path, path: Path, repeats: int) -> None:
    patch_start = avs.coded(0, b"")
    clip = b"".join(patch_start.join([head, slice_data(unit.frame) + rest])
                    for unit in avs.access_units(3, CLIP_FRAMES, key_interval=CLIP_FRAMES)
                    for head, _, rest in [unit.data.rpartition(patch_start)])
    path.write_bytes((clip + avs.SEQUENCE_END) * repeats)


@dataclass(frozen=True)
class Carriage:
    name: str
    extension: str
    write: Callable[[Path, Path, int], None]  # Takes the cache, the output and the repeats.
    formats: tuple[str, ...] = ("hdr-vivid", "hdr10plus")

    def write_list(self, path: Path, pictures: int) -> None:
        """Every picture has other values than the one before, so that no cache helps."""
        cycle = [[payloads[name] for name in self.formats]
                 for payloads in map(t35.all_formats, range(100))]
        write_list(path, [cycle[frame % len(cycle)] for frame in range(pictures)])


def muxed(name: str, extension: str, clip: str = "hevc.mp4", options: str = "") -> Carriage:
    return Carriage(name, extension, partial(write_muxed, clip, options))


ELEMENTARY = muxed("H.265 elementary", ".hevc")
TS = muxed("H.265 in TS", ".ts")
MP4 = muxed("H.265 in MP4", ".mp4")
FRAGMENTED = muxed("H.265 in fragmented MP4", ".mp4", options="-movflags cmaf+frag_keyframe")
CARRIAGES = [ELEMENTARY, TS, MP4, FRAGMENTED, muxed("H.265 in Matroska", ".mkv"),
             muxed("VP9 in WebM", ".webm", "vp9.webm"), muxed("AV1 OBUs", ".obu", "av1.mp4"),
             Carriage("H.266 elementary", ".vvc", write_vvc),
             Carriage("AVS3 elementary", ".avs3", write_avs3, ("hdr-vivid",))]
