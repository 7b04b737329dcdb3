"""Small clips for the MP4 tests, and what outside programs see in them."""

import json
import struct

import t35
from coded import sei
from mp4_boxes import bodies, brands
from tools import ffprobe, hevc_clip, launch

FRAMES = 24
# T/UWA 005.2-1 table 6: version 1, the provider 4 and the oriented code 5.
CUVV = bytes.fromhex("000100040005") + bytes(16)
# What hevc_clip() tells the encoder.
MDCV = struct.pack(">8H2I", 8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450, 10000000, 50)
CLLI = struct.pack(">2H", 1000, 400)


def payloads(frame):
    return {"sl-hdr1": t35.slhdr1(frame % 100), "hdr-vivid": t35.vivid_payload(frame)}


def write_metadata(path, frames=FRAMES):
    lines = [{"frame": frame, "messages": [{"format": name, "payload": payload.hex()}
                                           for name, payload in payloads(frame).items()]}
             for frame in range(frames)]
    path.write_text("\n".join(map(json.dumps, lines)))
    return path


def stream_with_metadata(path):
    """An H.265 byte stream with SL-HDR1 and HDR Vivid on every picture."""
    start = b"\0\0\1"
    units = hevc_clip(path, x265="bframes=0").read_bytes().split(start)
    messages = b"".join(b"\x4e\1" + sei(payload) + start for payload in payloads(0).values())
    path.write_bytes(start.join(messages + unit if len(unit) > 2 and unit[0] >> 1 < 32 else unit
                                for unit in units))
    return path


def packets(path, streams=None, fields="pts,dts,duration,flags,data_hash"):
    """By stream, as FFmpeg's demuxer gives them."""
    found = ffprobe(path, "-show_data_hash", "crc32", "-show_entries",
                    f"packet=stream_index,{fields}",
                    *(["-select_streams", streams] if streams else []))["packets"]
    assert found
    return sorted(found, key=lambda packet: packet["stream_index"])


def qtdemux_pictures(path):
    """The times and checksums of the decoded pictures."""
    lines = launch(f"filesrc location={path} ! qtdemux ! h265parse ! avdec_h265 ! checksumsink")
    assert lines
    return lines.splitlines()


def assert_signalled(path):
    """mp4mux starts another sample entry whenever its caps change."""
    entries = len(bodies(path, "hvcC"))
    assert entries > 0
    for kind, body in {"cuvv": CUVV, "mdcv": MDCV, "clli": CLLI}.items():
        assert bodies(path, kind) == [body] * entries, kind
    assert [brand for brand in brands(path) if brand.startswith("slh")] == ["slh1"]


def assert_no_formats(path):
    assert bodies(path, "cuvv") == []
    assert [brand for brand in brands(path) if brand.startswith("slh")] == []
