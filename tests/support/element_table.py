"""Every element of our plugins, with an input that it takes. A new element needs a row here."""

from collections import namedtuple

import t35
import vvc_streams
from displays import DISPLAYS
from json_lines import write_list
from playback import Gst
from tools import ffmpeg, hevc_clip

FRAMES = 24
WIDTHS = (128, 192)

# `path` is a clip without its extension, and `folder` holds the clips.
DECODED = "qtdemux ! h265parse ! sei-parse ! avdec_h265 max-threads=1"
INPUTS = {
    "pq": "filesrc location={path}.mp4 ! " + DECODED,
    "sdr": "filesrc location={path}.sdr.mp4 ! " + DECODED,
    "h264": "filesrc location={path}.h264.mp4 ! qtdemux",
    "h265": "filesrc location={path}.mp4 ! qtdemux",
    "h266": "filesrc location={path}.h266.mp4 ! qtdemux",
    "av1": "filesrc location={path}.av1.mp4 ! qtdemux ! av1parse",
    "vp9": "filesrc location={path}.webm ! matroskademux",
    "h265 with meta": "filesrc location={path}.mp4 ! qtdemux ! h265parse ! sei-parse",
    "es bytes": "filesrc location={path}.hevc blocksize=1000",
    "ts bytes": "filesrc location={path}.ts blocksize=1000",
    "mp4 bytes": "filesrc location={path}.mp4 blocksize=1000",
}

# `fixed` names the properties that choose the input or its shape, and so cannot take any value.
Row = namedtuple("Row", "input properties seeks reverses fixed", defaults=("", True, True, ()))
ELEMENTS = {
    "hdr-analyze": Row("pq", "smoothing=0"),
    "hdr-anc-insert": Row("v210", "add-lines=2", fixed=("vanc-lines", "add-lines")),
    "hdr-anc-parse": Row("sdi", "vanc-lines=2 remove-lines=true",
                         fixed=("vanc-lines", "remove-lines")),
    "hdr-auto": Row("pq"),
    "hdr-av1-parse": Row("av1"),
    "hdr-bars": Row(None, "duration=960000000 ! video/x-raw,width=128,height=72", reverses=False,
                    fixed=("duration", "is-live")),
    "hdr-convert": Row("pq"),
    "hdr-es-parse": Row("es bytes", seeks=False, reverses=False),
    "hdr-gl-auto": Row("gl", "! gldownload", reverses=False),
    "hdr-h264-parse": Row("h264"),
    "hdr-h265-parse": Row("h265"),
    "hdr-h266-parse": Row("h266"),
    "hdr-json-dump": Row("h265 with meta", "location={folder}/dump.jsonl"),
    "hdr-json-load": Row("pq", "location={folder}/pq.jsonl"),
    "hdr-link": Row("pq", "edid={folder}/edid"),
    "hdr-matroska-parse": Row("vp9"),
    "hdr-matroska-src": Row(None, "location={path}.mkv", reverses=False, fixed=("track",)),
    "hdr-mp4-desc": Row("mp4 bytes", seeks=False, reverses=False),
    "hdr-scope": Row("pq"),
    "hdr-ts-relay": Row("ts bytes", "tuning=vivid-mode=curve", seeks=False, reverses=False,
                        fixed=("formats", "latency")),
    "hdr-ts-video": Row("ts bytes", seeks=False, reverses=False, fixed=("track",)),
    "hdr-tsmux-desc": Row("ts bytes", seeks=False, reverses=False),
    "hdr-vp9-parse": Row("vp9"),
    "sei-insert": Row("h265 with meta", "strip=hdr10plus", fixed=("from", "formats")),
    "sei-parse": Row("h265"),
    "slhdr-post": Row("sdr"),
    "slhdr-pre": Row("pq"),
    "st2094-adapt": Row("pq"),
    "vivid-adapt": Row("pq"),
}
INPUTS["v210"] = INPUTS["pq"] + " ! videoconvert dither=none ! video/x-raw,format=v210"
INPUTS["gl"] = ("hdr-matroska-src location={path}.mkv ! h265parse ! avdec_h265 max-threads=1"
                " ! videoconvert dither=none ! video/x-raw,format=P010_10LE ! glupload")
INPUTS["sdi"] = INPUTS["v210"] + " ! hdr-anc-insert add-lines=2"
# GStreamer has h266parse from 1.26.
LEFT_OUT = {} if Gst.version() >= (1, 26) else {"hdr-h266-parse": ELEMENTS.pop("hdr-h266-parse")}


def registered():
    registry = Gst.Registry.get()
    return {feature.get_name() for plugin in registry.get_plugin_list()
            if plugin.get_name().startswith("hdrcast")
            for feature in registry.get_feature_list_by_plugin(plugin.get_name())}


def make_clips(hdrcast, folder):
    """For each width, clips with B pictures, a key frame at 12, and numbered messages."""
    (folder / "edid").write_bytes(DISPLAYS["monitor"])
    pq = write_list(folder / "pq.jsonl",
                    [[*t35.all_formats(frame).values()][1:] for frame in range(FRAMES)])
    sdr = write_list(folder / "sdr.jsonl", [[t35.slhdr1(frame)] for frame in range(FRAMES)])
    hdr10plus = write_list(folder / "hdr10plus.jsonl",
                           [[t35.hdr10plus(frame)] for frame in range(FRAMES)])
    for width in WIDTHS:
        path, plain = folder / str(width), folder / "plain.mp4"
        for transfer, messages, name in (("bt2020-10", sdr, "sdr.mp4"), ("smpte2084", pq, "mp4")):
            hevc_clip(plain, FRAMES, f"{width}x64", transfer, x265="open-gop=0:scenecut=0")
            hdrcast("inject", plain, messages, "-o", f"{path}.{name}")
        ffmpeg("-i", f"{path}.mp4", *(part for extension in ("ts", "mkv", "hevc")
                                      for part in ("-c", "copy", f"{path}.{extension}")))
        for name, options in (("h264", ("libx264", "-sc_threshold", 0)),
                              ("av1", ("libaom-av1", "-usage", "realtime", "-cpu-used", 8))):
            ffmpeg("-i", plain, "-g", 12, "-c:v", *options, folder / "other.mp4")
            hdrcast("inject", folder / "other.mp4", pq, "-o", f"{path}.{name}.mp4")
        ffmpeg("-i", plain, "-g", 12, "-c:v", "libvpx-vp9", "-deadline", "realtime",
               folder / "other.webm")
        hdrcast("inject", folder / "other.webm", hdr10plus, "-o", f"{path}.webm")
        (folder / "plain.vvc").write_bytes(vvc_streams.plain_clip(width, 64, FRAMES, 12))
        hdrcast("inject", folder / "plain.vvc", pq, "-o", f"{path}.h266.mp4")
    return folder
