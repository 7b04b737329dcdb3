"""How near a translation's picture is to the original's, beside that of a new analysis.

    translation.py HDRCAST STREAMS

The plugin must be on GST_PLUGIN_PATH. It prints the table of docs/translation.md.
"""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
import dolby  # noqa: E402
from tools import ffmpeg, launch, read_lines, run  # noqa: E402

FORMATS = ("hdr-vivid", "hdr10plus", "st2094-10", "dolby-vision")
SIZE, FRAMES = (480, 270), 24
# From R'G'B' in PQ, and from the SDR of a 100 cd/m² display in BT.2020 primaries.
DISPLAYS = {"1:1:14:7": lambda signal: nits_of_pq(signal),
            "1:1:13:7": lambda signal: 100 * signal ** 2.4}
LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
ITP = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]]) / 4096
M1, M2, C1, C2, C3 = 2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128


def nits_of_pq(signal):
    root = signal ** (1 / M2)
    return 10000 * (np.maximum(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1)


def itp_of(nits):
    """BT.2124, in steps that can just be seen."""
    power = (nits @ LMS.T / 10000) ** M1
    return 720 * (((C1 + C2 * power) / (1 + C3 * power)) ** M2) @ ITP.T


def shown(path, name):
    """On a display of 600 cd/m², and on an SDR one."""
    raw = path.with_suffix(".raw")
    for colorimetry, light in DISPLAYS.items():
        launch(f"filesrc location={path} ! h265parse ! sei-parse ! avdec_h265 ! hdr-auto "
               f"prefer={name} display-peak=600 ! video/x-raw,format=RGBA64_LE,"
               f"colorimetry={colorimetry} ! filesink location={raw}")
        yield itp_of(light(np.fromfile(raw, "<u2").reshape(-1, 4)[::7, :3] / 65535))


def as_profile_8(hdrcast, listed):
    """The colourist's blocks, for the picture once it is reshaped."""
    identity = dolby.write_bin(listed.with_suffix(".bin"), [dolby.numbered(0)])
    plain = json.loads(run(hdrcast, "extract", identity, "-o", "-"))["messages"][0]["fields"]
    lines = []
    for line in read_lines(listed):
        own = line["messages"][0]["fields"]
        kept = list(own)[list(own).index("source_min_PQ"):]
        fields = plain | {name: own[name] for name in kept}
        lines.append(json.dumps({"messages": [{"format": "dolby-vision", "fields": fields}]}))
    listed.write_text("\n".join(lines))


def small_copy(hdrcast, source, first, folder):
    """A few of its pictures, with their own metadata."""
    listed, small = folder / "list.jsonl", folder / "source.hevc"
    run(hdrcast, "extract", source, "-o", listed)
    if "dav1" in source.name:
        as_profile_8(hdrcast, listed)
        run(hdrcast, "convert", source, "--method", "display-light", "--to", "pq", "--last",
            FRAMES - 1, "--width", SIZE[0], "--video-only", "-o", folder / "reshaped.hevc")
        source = folder / "reshaped.hevc"
    filters = "trim=start_frame={},setpts=PTS-STARTPTS,scale={}:{}".format(first, *SIZE)
    ffmpeg("-i", source, "-frames:v", FRAMES, "-vf", filters, "-c:v", "libx265", "-preset",
           "ultrafast", "-x265-params", "log-level=none:lossless=1", small)
    run(hdrcast, "inject", small, listed, f"--offset={-first}", "--in-place")
    return small


def distances(hdrcast, source, origin, target):
    wanted = list(shown(source, origin))
    output = source.with_name("out.hevc")
    for options in (["--from", origin], []):
        run(hdrcast, "generate", source, "--formats", target, *options, "-o", output)
        yield [np.linalg.norm(a - b, axis=1).mean() for a, b in zip(wanted, shown(output, target))]


def main(hdrcast, streams):
    print("| Stream | From | To | 600 cd/m² | Analysed | SDR | Analysed |")
    print("|---|---|---|--:|--:|--:|--:|")
    for name, first, origin in (("dovi/video_dovi_3840x2160_30fps_dav1_10.mp4", 0, "dolby-vision"),
                                ("hdr10plus/ToS-s01.h265", 0, "hdr10plus"),
                                ("vivid/pq_vivid.h265", 0, "hdr-vivid"),
                                ("vivid/pq_vivid.h265", 750, "hdr-vivid")):
        with tempfile.TemporaryDirectory() as folder:
            source = small_copy(hdrcast, Path(streams) / name, first, Path(folder))
            for target in (other for other in FORMATS if other != origin):
                translated, analysed = distances(hdrcast, source, origin, target)
                figures = (f"{value:.1f}" for pair in zip(translated, analysed) for value in pair)
                print("|", " | ".join((Path(name).name, origin, target, *figures)), "|", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
