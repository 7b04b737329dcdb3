"""Gives awkward input at one size and at ten times that size, and compares the CPU time.

    GST_PLUGIN_PATH=build/gst:build/ext /usr/bin/python3 tests/bench/scaling.py [WORD...]

With words, it runs only the shapes whose names have one. Each time is the least of three runs,
and includes the start of the process. Exits with 1 if a ratio is above 15.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(PROJECT / "tests/support"))

import ebml  # noqa: E402
import shapes as s  # noqa: E402
import t35  # noqa: E402
from grading import Grading  # noqa: E402
from mp4_boxes import box  # noqa: E402
from tools import run  # noqa: E402

HDRCAST = os.environ.get("HDRCAST", str(PROJECT / "build/ext/cli/hdrcast"))
WORST_RATIO = 15
HEVC = "video/x-h265,stream-format=byte-stream,alignment=au"

INSPECT, CHECK = "inspect in", "check in"
STRIP, EXTRACT = "strip in -o -", "extract in -o -"
MANIFEST, GRADE = "manifest in -o -", "grade clip.hevc --grades in --export -"


def element(chain):
    return f"gst-launch-1.0 -q filesrc location=in ! {chain} ! fakesink"


def grade_file(scenes=1, **more):
    """Of a clip with a frame for each scene. It is read in full before the clip is compared."""
    document = json.loads(Path("clip.json").read_text())
    document["clip"] |= {"frames": scenes} | more
    document["scenes"] = [document["scenes"][0] | {"first": i, "count": 1} for i in range(scenes)]
    return json.dumps(document)


def tool_json(count):
    Path("one.jsonl").write_text(json.dumps({"messages": [{"payload": t35.hdr10plus(0).hex()}]}))
    document = json.loads(run(HDRCAST, "extract", "one.jsonl", "--as", "hdr10plus-tool", "-o", "-"))
    return json.dumps(document | {"SceneInfo": document["SceneInfo"] * count})


def periods_of_one_folder(count):
    Path("init.mp4").write_bytes(s.initialisation())
    for number in range(count):
        Path(f"part{number}.m4s").write_bytes(s.fragment())
    template = ('<SegmentTemplate initialization="init.mp4" media="part$Number$.m4s" '
                'startNumber="{}"><SegmentTimeline><S d="1"/></SegmentTimeline></SegmentTemplate>')
    return s.mpd(*(s.representations(1, template.format(i)) for i in range(count)), base="")


def shared_timeline(count):
    timeline = "<SegmentTimeline>" + '<S d="1"/>' * 20 * count + "</SegmentTimeline>"
    template = f'<SegmentTemplate media="none$Number$.m4s">{timeline}</SegmentTemplate>'
    return s.mpd(s.representations(count, template))


def renditions(count):
    rendition = '#EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="a",URI="media.m3u8"\n'
    return s.variants(count, 'AUDIO="a"') + rendition * count


def vivid_blocks(count):
    return [s.vp9_block(ebml.addition(4, s.VIVID))] * count


def changing_pictures(count):
    payloads = [t35.st2094_10(3000 * (i % 2)) for i in range(2)]
    return s.picture(s.sei(payloads[0])) + s.byte_stream(
        nal for i in range(count) for nal in (s.sei(payloads[i % 2]), s.seed().slice))


WRONG_COLOUR = '<EssentialProperty schemeIdUri="urn:mpeg:mpegB:cicp:ColourPrimaries" value="1"/>'
MB = 1 << 20

# The name, the larger count, what makes the input of a count, the command, and its exit code.
SHAPES = [
    ("Tiny pictures", 50_000, lambda n: s.picture() + s.byte_stream([s.seed().slice[:24]] * n),
     CHECK, 0),
    ("A scene for each picture", 20_000, changing_pictures, "report in --no-decode -o -", 0),
    ("NAL units in a picture", 65_000, lambda n: s.picture(*[s.FILLER] * n) * 20, STRIP, 0),
    ("Messages in a picture", 250, lambda n: s.picture(*[s.sei(s.VIVID)] * n) * 200, STRIP, 0),
    ("Messages far apart, in sei-insert", 7000,
     lambda n: s.picture(*[s.sei(s.VIVID), s.FILLER + b"x" * 4096] * n),
     element("hdr-es-parse ! sei-insert strip=hdr-vivid"), 0),
    ("AVS start codes in a picture", 65_000, lambda n: s.avs_picture(n) * 20, STRIP, 0),
    ("OBUs in a picture", 65_000, lambda n: (b"\x12\0" + b"\x7a\0" * n) * 20,
     element("hdr-es-parse ! sei-parse"), 0),
    ("A run of zeros", 30 * MB, lambda n: s.picture() + bytes(n), STRIP, 0),
    ("No start code", 30 * MB, lambda n: s.picture() + b"\1" * n, element("hdr-es-parse"), 0),
    ("TS with no sync byte", 30 * MB, lambda n: s.channel(s.picture()) + bytes(n),
     element("hdr-tsmux-desc"), 0),
    ("TS that keeps losing sync", 20_000,
     lambda n: s.channel(s.picture()) + (s.NULL_PACKET * 6 + b"\x47" * 7) * n, STRIP, 0),
    ("TS with tiny PES packets", 100_000,
     lambda n: s.channel(s.vivid_picture(), *[b"x"] * n), STRIP, 0),
    ("TS programmes", 256, s.programmes, "signal in -o -", 0),
    ("MP4 samples", 50_000, lambda n: s.movie([s.sample(s.sei(s.VIVID))] * n), STRIP, 0),
    ("MP4 boxes", 65_000, lambda n: s.movie_with(box("free") * n) + box("free") * 10 * n, STRIP, 0),
    ("MP4 tracks", 1024, s.tracks, STRIP, 0),
    ("MP4 fragments", 20_000, lambda n: s.initialisation() + s.fragment() * n, STRIP, 0),
    ("MP4 fragments with no video, in hdr-mp4-desc", 4000,
     lambda n: s.initialisation() + s.fragment(track=2) * n, element("hdr-mp4-desc"), 0),
    ("MP4 with a header before each fragment, in hdr-mp4-desc", 20_000,
     lambda n: (s.initialisation() + s.fragment()) * n, element("hdr-mp4-desc"), 0),
    ("Matroska blocks", 30_000, lambda n: ebml.vp9_file(vivid_blocks(n)), STRIP, 0),
    ("Matroska cues", 100_000, s.cues, STRIP, 0),
    ("JSON lines", 20_000, lambda n: s.json_line() * n, EXTRACT, 0),
    ("JSON keys", 70_000, lambda n: s.json_line(comment=dict.fromkeys(map(str, range(n)), 0)) * 5,
     EXTRACT, 0),
    ("JSON of hdr10plus_tool", 20_000, tool_json, EXTRACT, 0),
    ("Scenes in a grade file", 40_000, grade_file, GRADE, 3),
    ("HLS segments", 100_000, s.segments, MANIFEST, 0),
    ("HLS variants", 1000, lambda n: s.variants(n) + "#" * 1000 * n, MANIFEST, 0),
    ("HLS variants and renditions", 40, renditions, MANIFEST, 0),
    ("DASH representations", 1000, lambda n: s.mpd(s.representations(n)), MANIFEST, 0),
    ("DASH representations with one timeline", 1000, shared_timeline, MANIFEST, 0),
    ("DASH periods", 5000, lambda n: s.mpd(*[s.representations(1)] * n), MANIFEST, 0),
    ("DASH periods with one folder", 2000, periods_of_one_folder, MANIFEST, 0),
    ("DASH properties", 50_000, lambda n: s.mpd(s.representations(1, WRONG_COLOUR * n)),
     MANIFEST, 0),
    ("XML nesting", 1_000_000, lambda n: s.mpd("<a>" * n + "</a>" * n), MANIFEST, 0),
    ("EDID words", 300_000, lambda n: "00 " * n, "link in", 3),
]


def seconds(line, code):
    words = line.split()
    command = words if words[0].startswith("gst-") else [HDRCAST, *words]
    with open("errors", "w") as errors:
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
    _, status, usage = os.wait4(process.pid, 0)
    # check gives 1 for its findings.
    if os.waitstatus_to_exitcode(status) not in (code, code or int(line == CHECK)):
        sys.exit(f"{line} failed: {Path('errors').read_text()[-500:]}")
    return usage.ru_utime + usage.ru_stime


def measure(count, make, line, code, runs):
    data = make(count)
    Path("in").write_bytes(data.encode() if isinstance(data, str) else data)
    return min(seconds(line, code) for _ in range(runs))


def make_neighbours():
    """The files that manifests and grades refer to."""
    Path("a.mp4").write_bytes(s.movie())
    Path("a.ts").write_bytes(s.channel(s.vivid_picture()))
    Path("media.m3u8").write_text(s.segments(1))
    Path("clip.hevc").write_bytes(s.picture())
    with Grading(HDRCAST, "clip.hevc", "--grades", "clip.json"):
        pass  # It writes the file before it serves.


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    chosen = [shape for shape in SHAPES
              if not options.words or any(word in shape[0] for word in options.words)]
    os.environ["GST_PLUGIN_PATH"] = os.pathsep.join(
        map(os.path.abspath, os.environ.get("GST_PLUGIN_PATH", "").split(os.pathsep)))
    worst = 0
    print("| Shape | Count | ms for a tenth | ms | Ratio |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        make_neighbours()
        for name, count, *job in chosen:
            small, large = (measure(n, *job, options.runs) for n in (count // 10, count))
            worst = max(worst, large / small)
            print(f"| {name} | {count} | {1000 * small:.0f} | {1000 * large:.0f} |"
                  f" {large / small:.1f} |", flush=True)
    return worst > WORST_RATIO


if __name__ == "__main__":
    sys.exit(main())
