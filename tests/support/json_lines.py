"""Makes and reads JSON Lines for the tests of extract, inject, strip and the JSON elements."""

import json
import re

import t35
from bits import Bits
from tools import read_lines

FRAMES = 24  # Of tools.hevc_clip(), which has open GOPs of 12 with B pictures.


def message(payload, own=True):
    return {"payload": payload.hex(), "own": own}


def write_lines(path, lines):
    path.write_text("".join(json.dumps(line) + "\n" for line in lines))
    return path


def write_list(path, pictures):
    """Each picture is a list of payloads, or of results of message()."""
    return write_lines(path, [
        {"frame": frame, "messages": [message(m) if isinstance(m, bytes) else m for m in messages]}
        for frame, messages in enumerate(pictures)])


def numbered(path, count=FRAMES, make=t35.hdr10plus):
    """A list whose payloads tell their frame."""
    return write_list(path, [[make(frame)] for frame in range(count)])


def scenes(make, starts, count=FRAMES):
    """Only the first picture of each scene has the message as its own."""
    return [[message(make(max(s for s in starts if s <= frame)), frame in starts)]
            for frame in range(count)]


def extract(hdrcast, path, *options):
    return [json.loads(line)
            for line in hdrcast("extract", path, "-o", "-", *options).stdout.splitlines()]


def messages_of(lines):
    """Of lines or of a file: what does not depend on the container."""
    return [line["messages"] for line in (lines if isinstance(lines, list) else read_lines(lines))]


def payloads_of(lines):
    return [[bytes.fromhex(m["payload"]) for m in messages] for messages in messages_of(lines)]


def payloads_by_format(lines):
    return [{m["format"]: bytes.fromhex(m["payload"]) for m in messages}
            for messages in messages_of(lines)]


def extracted(hdrcast, path):
    """Each picture's payloads by format. The list stays beside the stream."""
    hdrcast("extract", path, "-o", path.with_suffix(".jsonl"))
    return payloads_by_format(path.with_suffix(".jsonl"))


def own_frames(lines):
    return [i for i, messages in enumerate(messages_of(lines)) if any(m["own"] for m in messages)]


def nal_units(path):
    """Of a byte stream, without their start codes."""
    return [nal.rstrip(b"\0") for nal in re.split(b"\0\0\1", path.read_bytes())[1:]]


def slhdr_persisting(frame):
    return t35.slhdr1(frame, persists=True)


def slhdr_for_display(gamut_mode):
    """It has no src_mdcv, so only a wide mastering display SEI makes room for its gamut field."""
    bits = Bits().u(8, 0xB5).u(16, 0x3A).u(8, 0).u(4, 0, 1).u(7, 1).put("0 0 0 1 0 0").u(3, 0)
    bits.u(8, 1).u(16, 100, 0).u(16, 915, 464, 392, 987, 0, 0).u(8, 0, 0, 0, 0, 0, 115, 255, 64)
    bits.u(4, 0, 0)
    return (bits if gamut_mode is None else bits.u(8, gamut_mode)).bytes()


def st2094_blocks():
    """Levels 1, 9 (unknown, of three bytes) and 2."""
    bits = Bits().ue(1, 0).put("1").ue(3).align().ue(5).u(8, 1).u(12, 1, 3079, 1500).put("0000")
    bits.ue(3).u(8, 9, 7, 8, 9).ue(11).u(8, 2).u(12, 2081, 1, 2, 3, 4, 5).u(13, 8191).put("000")
    return b"\xb5\0\x31GA94\x09" + bits.bytes() + b"\xff"


ST2094_AS_BEFORE = b"\xb5\0\x31GA94\x09" + Bits().ue(1, 0).put("0").bytes() + b"\xff"


def oddities():
    """Pictures with every kind of message that is more than its fields."""
    return [[t35.vivid_payload(0) + bytes(20), bytes.fromhex("2600040006010203")],
            [t35.vivid_payload(1), bytes.fromhex("2600040008ff")],
            [t35.vivid_payload(2), slhdr_persisting(2)],
            [t35.vivid_payload(3), t35.SLHDR1_CANCEL],
            [t35.vivid_payload(4), slhdr_for_display(2)],
            [t35.vivid_payload(5), slhdr_for_display(0)]] + [
            [t35.vivid_payload(frame), st2094_blocks()] for frame in range(6, FRAMES)]
