"""Small streams of each codec, and what outside tools see in them."""

import os
from collections import defaultdict

import pytest

import avs_streams
from json_lines import FRAMES
from tools import ffmpeg, ffprobe, run

ENCODERS = {
    "h264": ["-c:v", "libx264", "-preset", "ultrafast", "-bf", 3, "-g", 12, "-slices", 2],
    "hevc": ["-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
             "log-level=none:keyint=12:bframes=3"],
    "av1": ["-c:v", "libaom-av1", "-cpu-used", 8, "-g", 12],
    "vp9": ["-c:v", "libvpx-vp9", "-cpu-used", 8, "-g", 12],
}
NULL_PID, VIDEO_PID, AUDIO_PID = 0x1FFF, 0x100, 0x101


def encode(path, codec, *options):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:rate=25", "-frames:v", FRAMES,
           *ENCODERS[codec], *options, path)
    return path


def with_sound(video, path, *options):
    """A German track, of AAC unless the options say otherwise."""
    ffmpeg("-i", video, "-f", "lavfi", "-i", "sine=duration=0.96:sample_rate=48000", "-c:v", "copy",
           "-c:a", "aac", "-metadata:s:a", "language=ger", *options, path)
    return path


def avs_file(folder, generation, **options):
    path = folder / f"in.avs{generation}"
    path.write_bytes(b"".join(u.data for u in avs_streams.access_units(generation, **options)))
    return path


def packets(path, stream):
    return ffprobe(path, "-select_streams", stream, "-show_packets", "-show_data_hash",
                   "crc32")["packets"]


def times(path, stream):
    return [float(packet["pts_time"]) for packet in packets(path, stream)]


def hashes_by_ffmpeg8(path):
    if "HDRCAST_FFMPEG8" not in os.environ:
        pytest.skip("needs FFmpeg 8 in HDRCAST_FFMPEG8")
    text = run(os.environ["HDRCAST_FFMPEG8"], "-v", "error", "-nostdin", "-i", path,
               "-fps_mode", "passthrough", "-f", "framecrc", "-")
    return [line.split(",")[5] for line in text.splitlines() if not line.startswith("#")]


def pid_of(packet):
    return (packet[1] & 31) << 8 | packet[2]


def ts_packets(path):
    data = path.read_bytes()
    return [data[at:at + 188] for at in range(0, len(data), 188)]


def places_by_pid(path):
    """Each PID's packets, with their places in the file."""
    found = defaultdict(list)
    for place, packet in enumerate(ts_packets(path)):
        found[pid_of(packet)].append((place, packet))
    return found


def first_pmt_entry(path):
    """The stream type and the descriptors. The PMT lies in one packet."""
    for packet in ts_packets(path):
        payload = packet[5 + packet[4]:] if packet[3] & 0x20 else packet[4:]
        if packet[1] & 0x40 and payload[:2] == b"\0\2":
            entry = payload[13 + payload[12]:]
            loop, descriptors = entry[5:5 + entry[4]], []
            while loop:
                descriptors.append(loop[:2 + loop[1]])
                loop = loop[2 + loop[1]:]
            return entry[0], descriptors
    raise AssertionError(f"{path} has no PMT")
