"""AVS2 and AVS3 test streams. The headers are whole, but the slices are noise and do not decode.

    units = access_units(3, frames=20, vivid=True)   # In decoding order.
    path.write_bytes(b"".join(unit.data for unit in units))
"""

import random
from collections import namedtuple

from bits import Bits

Unit = namedtuple("Unit", "frame key data")  # `frame` is the place in display order.

PQ, HLG = (9, 12, 8), (9, 14, 8)  # Primaries, transfer and matrix, in AVS's own codes.
# Green, blue, red and white; peak in cd/m², black in 0.0001 cd/m²; MaxCLL and MaxFALL.
MASTERING = (8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450, 1000, 50, 900, 400)
SEQUENCE_END = b"\0\0\1\xb1"
REORDER_DELAY = 2


def coded(code, body):
    return b"\0\0\1" + bytes([code]) + body


def sequence_header(generation, size=(1280, 720), rate_code=6, scene_pictures=False):
    """Main 10 profile, progressive 4:2:0. Rate code 3 is 25 Hz, and 6 is 50 Hz."""
    marker = "1" if generation == 3 else ""
    bits = Bits().u(8, 0x22, 0x42).put("10" + ("00" if generation == 3 else ""))
    bits.put(marker).u(14, size[0]).put(marker).u(14, size[1]).u(2, 1).u(3, 2, 2)
    bits.put(marker).u(4, 1, rate_code).put(marker).u(18, 20001).put("1").u(12, 0)
    if generation == 2:
        bits.put("0 1 1").u(18, 0x3FFFF).u(3, 6).put("0").u(1, not scene_pictures)
        bits.put("1111111101 1").u(6, 1).put("1").u(3, 2).u(6, 1, 2).u(3, 1).u(6, 3).put("1")
        bits.u(5, REORDER_DELAY).put("1 00")
    else:
        bits.put("0 1 1").u(18, 0x3FFFF).put("1").u(4, 5).put("0 1 1").ue(1, 1, 1).put("0")
        bits.ue(0, 0).put("101 00 01 000 001 101 11 1 0 1101101").u(4, 8).put("1111 1 0 1")
        bits.u(5, REORDER_DELAY).put("1 0 1 1 1").ue(9, 5).put("00")
    return coded(0xB0, bits.ended())


def display_extension(colour=PQ, size=(1280, 720)):
    bits = Bits().u(4, 2).u(3, 5).put("0 1").u(8, *colour).u(14, size[0]).put("1").u(14, size[1])
    return coded(0xB5, bits.put("0").ended())


def mastering_extension(values=MASTERING):
    bits = Bits().u(4, 10)
    for value in values:
        bits.u(16, value).put("1")
    return coded(0xB5, bits.u(16, 0).ended())


def vivid_payload(frame, marker="", version=1):
    """T/UWA 005.2-1 table 4 with every branch, as in SEI unless `marker` is "1".

    average_maxrgb_pq is 1000 + frame.
    """
    bits = Bits().u(8, 0x26).u(16, 4, 4 + version).u(8, 1)
    for value in (0, 1000 + frame, 700, 3079):
        bits.u(12, value).put(marker)
    bits.put("1 1")
    bits.u(12, 2770).put("1" + marker).u(14, 5734).u(6, 24).put(marker).u(10, 920, 0).put(marker)
    bits.u(6, 10).u(2, 1, 1).u(4, 1).u(3, 0).put(marker).u(7, 0).put("1 1")
    bits.u(2, 0).u(8, 224).put(marker).u(12, 0).put(marker).u(10, 614, 613).put(marker).u(8, 127)
    bits.u(2, 1).put(marker).u(12, 2457).put(marker).u(10, 300, 200).put(marker).u(8, 140)
    bits.u(12, 2080).put("0" + marker + "0")
    bits.put("1").u(3, 2).u(8, 38).put(marker).u(8, 25).put(marker)
    return bits.ended()


def vivid_extension(frame, version=1):
    return coded(0xB5, b"\x55" + vivid_payload(frame, "1", version))


def stuffed(bits):
    """Follows each 22 zeros from a byte boundary with 10, against false start codes."""
    out = Bits()
    for bit in bits.text:
        if len(out.text) % 8 == 6 and out.text.endswith("0" * 22):
            out.put("10")
        out.put(bit)
    return out


def picture_header(generation, kind, index, delay, bbv_delay=0xFFFFFFFF, scene_bits=""):
    """`kind` is I, P or B, and `index` the place in decoding order."""
    bits = Bits().put("1" if generation == 3 and kind != "I" else "").u(32, bbv_delay)
    bits.put({"I": "0", "P": "01", "B": "10"}[kind] + scene_bits).u(8, index % 256).u(3, 0)
    bits.ue(delay)
    if generation == 2:
        bits.put("1").u(5, 0)
    bits.put("1 0 0 1").u(7, 33).put("1 1 1 0")
    return coded(0xB3 if kind == "I" else 0xB6, stuffed(bits).ended())


def slices(generation, seed, size=300):
    noise = bytes(random.Random(seed).choices(range(4, 256), k=size))
    return coded(0, noise) + (coded(0x8F, b"") if generation == 3 else b"")


def decoding_order(frames):
    """Groups of four with a pyramid of B pictures: 0, 4, 2, 1, 3, 8, and so on."""
    order = [0] + [end - back for end in range(4, frames + 3, 4) for back in (0, 2, 3, 1)]
    return [frame for frame in order if frame < frames]


def access_units(generation, frames=17, vivid=False, mastering=False, colour=PQ, key_interval=8,
                 bbv_delay=0xFFFFFFFF, **sequence):
    """A stream of open GOPs. `generation` is 2 or 3."""
    units = []
    for index, frame in enumerate(decoding_order(frames)):
        key = frame % key_interval == 0
        data = b""
        if key:
            data += sequence_header(generation, **sequence)
            data += display_extension(colour, sequence.get("size", (1280, 720))) if colour else b""
            data += mastering_extension() if mastering else b""
        kind = "I" if key else "B" if frame % 4 else "P"
        data += picture_header(generation, kind, index, frame - index + REORDER_DELAY, bbv_delay)
        data += vivid_extension(frame) if vivid else b""
        units.append(Unit(frame, key, data + slices(generation, frame)))
    return units
