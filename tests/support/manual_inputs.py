"""A small file for each name that the manual's examples read."""

import shutil
import sys

import avs_streams
import displays
import t35
from json_lines import write_list
from manual import PROJECT
from patches import cube_text
from tools import ffmpeg, hevc_clip, launch, run

FRAMES = 24
SOUND = ("-f", "lavfi", "-i", f"sine=duration={FRAMES / 25}")
COPIES = {"in.ts": ("match.ts",),
          "in.hevc": ("film.hevc",), "stream.mpd": ("packager.mpd",)}


def hdr_messages(frames):
    return [[*t35.all_formats(frame).values()][1:] for frame in range(frames)]


def make_clips(hdrcast, folder):
    """PQ with three formats, in each container, and SDR with SL-HDR1."""
    listed = write_list(folder / "a.jsonl", hdr_messages(FRAMES))
    plain = hevc_clip(folder / "plain.hevc", FRAMES, x265="open-gop=0")
    for name in ("in.hevc", "in.ts", "in.mp4", "in.mkv"):
        hdrcast("inject", plain, listed, "-o", folder / name)
    ffmpeg("-i", folder / "in.ts", *SOUND, "-c:v", "copy", folder / "channel.ts")
    hdrcast("signal", folder / "channel.ts", "--in-place")
    hdrcast("extract", listed, "--as", "hdr10plus-tool", "-o", folder / "hdr10plus.json")
    hdrcast("generate", plain, "-o", folder / "film.mp4")
    hdrcast("generate", plain, "--formats", "dolby-vision", "-o", folder / "dolby.hevc")
    hdrcast("inject", hevc_clip(folder / "long.hevc", 251, "64x64"), listed,
            "-o", folder / "film.mkv")

    ffmpeg("-i", plain, "-c:v", "libaom-av1", "-usage", "realtime", "-cpu-used", 8,
           folder / "av1.mp4")
    ffmpeg("-i", plain, *SOUND, "-c:v", "libvpx-vp9", "-deadline", "realtime", "-c:a", "libopus",
           folder / "plain.webm")
    hdrcast("inject", folder / "plain.webm", listed, "-o", folder / "in.webm")
    (folder / "in.avs3").write_bytes(
        b"".join(unit.data for unit in avs_streams.access_units(3, vivid=True)))

    # The example for SDI names its size.
    ffmpeg("-f", "lavfi", "-i", "color=gray:size=1920x1080", "-frames:v", 2, "-colorspace", "bt709",
           "-color_primaries", "bt709", "-color_trc", "bt709", "-c:v", "libx265", "-preset",
           "ultrafast", "-x265-params", "log-level=none", folder / "hd.hevc")
    sdr = write_list(folder / "sdr.jsonl", [[t35.slhdr1(frame)] for frame in range(2)])
    hdrcast("inject", folder / "hd.hevc", sdr, "--in-place")


def make_packages(folder):
    clip = ("-i", folder / "in.mp4", "-c", "copy")
    ffmpeg(*clip, "-f", "dash", "-seg_duration", 0.4, "-init_seg_name", "init.mp4",
           "-media_seg_name", "$Number$.m4s", folder / "stream.mpd")
    for name in ("low", "high"):
        ffmpeg(*clip, "-f", "hls", "-hls_time", 0.4, "-master_pl_name", "master.m3u8",
               folder / f"{name}.m3u8")
    (folder / "master.m3u8").write_text("#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=90000\nlow.m3u8\n")


def make_demo_streams(hdrcast, folder):
    """Those of demo.sh, but smaller."""
    scene = folder / "scene.yuv"
    run(sys.executable, PROJECT / "docs/examples/scene.py", "make", 128, 72, FRAMES, scene)
    mastering = "34000:16000:13250:34500:7500:3000:15635:16450:10000000:50"
    for name, sender in (("sl-hdr1", "slhdr-pre"),
                         ("vivid", "hdr-analyze formats=hdr-vivid+st2094-10")):
        launch(f"filesrc location={scene} ! rawvideoparse width=128 height=72 format=i420-10le "
               "colorimetry=bt2100-pq ! capssetter "
               f"caps=video/x-raw,mastering-display-info=(string){mastering} ! {sender} "
               "! x265enc speed-preset=ultrafast key-int-max=12 ! h265parse ! sei-insert "
               f"! mpegtsmux ! hdr-tsmux-desc ! filesink location={folder}/{name}.ts")


def make_inputs(hdrcast, folder):
    make_clips(hdrcast, folder)
    make_packages(folder)
    make_demo_streams(hdrcast, folder)
    (folder / "house.cube").write_text(cube_text(5, lambda *rgb: [c ** 0.8 for c in rgb]))
    (folder / "tv.edid").write_bytes(displays.edid(
        displays.BT2020, displays.PQ_HLG, displays.vivid_block(monitor=1, receiver=0)))
    (folder / "vivid-tv.edid").write_bytes(displays.DISPLAYS["receiver"])
    ffmpeg("-f", "lavfi", "-i", "color=red:size=256x128", "-frames:v", 1, folder / "vivid.png")
    for name, copies in COPIES.items():
        for copy in copies:
            if not (folder / copy).exists():
                shutil.copy(folder / name, folder / copy)
    return folder
