"""H.266 test streams. The headers are whole, but the slices do not decode."""

from bits import Bits
from coded import escaped

TRAIL, RADL, RASL, IDR, CRA, GDR = 0, 2, 3, 8, 9, 10
SPS, PPS, PICTURE_HEADER, END_OF_SEQUENCE, PREFIX_SEI, SUFFIX_SEI = 15, 16, 19, 21, 23, 24


def nal(kind, body=b"", sublayer=0, layer=0):
    return b"\0\0\0\1" + bytes([layer, kind << 3 | sublayer + 1]) + body


def sequence_set(colour=(9, 16, 9), subpictures=False):
    """508x256 at 50 Hz, in three sub-layers and with four bits of order. Most options are on."""
    bits = Bits().u(4, 0, 0).u(3, 2).u(2, 1, 1).put("1")
    bits.u(7, 1).put("0").u(8, 67).put("1 0")  # Profile, tier and level.
    bits.put("1" + "0" * 71).u(8, 6).u(6, 0).align().put("01").align().u(8, 64, 1).u(32, 0xC0FFEE)
    bits.put("1 1 0").ue(512, 256).put("1").ue(0, 2, 0, 0)
    if subpictures:
        bits.put("1").ue(1).put("0 0").u(3, 3).u(2, 3).put("11").u(3, 4).u(2, 0).put("11")
        bits.ue(3).put("1 1").u(4, 5, 6)
    else:
        bits.put("0")
    bits.ue(2).put("0 0").u(4, 0).put("1").ue(3).u(2, 1).put("10100000").u(2, 0)  # Order.
    bits.put("1").ue(2, 0, 0, 3, 1, 0, 5, 3, 0)  # Buffering.
    bits.ue(0).put("0").ue(1, 2, 1, 1).put("1").ue(1, 0).ue(1, 1, 2, 2)  # Partitioning.
    bits.put("1 1").ue(1).put("1 1 10 1 1 0").ue(0, 0, 3, 1).ue(1, 1, 2, 2, 3, 3).ue(0, 0, 1, 1)
    bits.put("1 1 1 1 1 0 1 0 1").ue(2)  # Filters, and two reference lists.
    bits.ue(3).put("0 1").ue(0).put("1 1").ue(0).put("0").u(4, 9).ue(0)
    bits.put("0 11 1 11 1 11 11").ue(0).put("1 1").ue(0).put("1 1 11 1 1 1").ue(1, 0)  # Inter.
    bits.put("111 1 10 0").ue(2).put("1").ue(0).put("1").u(2, 1).ue(1, 2, 3, 4, 5)
    bits.put("1 1 1 0 1 0")  # Scaling lists, and virtual boundaries in the picture header.
    bits.put("1").u(32, 1, 100).put("1 0 1 1").u(8, 0).u(4, 1, 2, 3).ue(0).put("1")  # Timing.
    for ticks in (8, 4, 2):
        bits.put("1").ue(ticks - 1, 999, 999, 99, 99).put("0")
    vui = Bits().put("1000 1 1").u(8, 255).u(16, 4, 3).put("1 0 1").u(8, *colour).put("0 0").ended()
    bits.put("0 1").ue(len(vui) - 1).align().u(8, *vui).put("0")
    return nal(SPS, escaped(bits.ended()))


def picture_set():
    """With the output flag, and 2x2 tiles in four slices, two of which share a tile."""
    bits = Bits().u(6, 0).u(4, 0).put("0").ue(512, 256).put("0 0 1 0 0")
    bits.u(2, 1).ue(0, 0, 3, 1).put("1 1 0").ue(3).put("0")
    bits.ue(0, 0, 1, 0).ue(0).put("1")
    bits.put("0").ue(0, 0).put("0 0 0 0").ue(0).put("0 1").ue(1, 2).put("1").ue(1).put("0 1")
    bits.ue(0, 1, 2, 1).put("1 1 0 0").ue(1, 2, 1, 2, 1, 2)
    return nal(PPS, escaped(bits.put("0 0 1 0 0 0 0").ended()))


def picture(kind, order, sublayer=0, output=True, referred_to=True, recovery=0, msb=None,
            own_header=False, before=b""):
    """The picture header is in the slice, unless `own_header`. `before` precedes both."""
    bits = Bits().put("" if own_header else "1").u(1, kind >= IDR, not referred_to)
    bits.put("" if kind < IDR else "1" if kind == GDR else "0").put("0").ue(0).u(4, order % 16)
    if kind == GDR:
        bits.ue(recovery)
    bits.put("11").put("0" if msb is None else "1" + format(msb, "04b"))
    bits.put("1").u(3, 2, 6, 7).put("10 111 1 111 0").put("1 11 1").put("1 111")
    bits.put("1").ue(1, 7, 0)
    if referred_to:
        bits.u(1, output)
    header = escaped(bits.ue(0).put("1").ended())  # Two last fields, for chroma.
    data = bytes([order % 100 + 4, kind + 4]) * 20
    if own_header:
        return before + nal(PICTURE_HEADER, header, sublayer) + nal(kind, b"\x7f" + data, sublayer)
    return before + nal(kind, header + data, sublayer)


def plain_clip(width, height, frames, period):
    """Intra pictures with every tool off, so that the slice headers are whole too."""
    sps = Bits().u(4, 0, 0).u(3, 0).u(2, 1, 1).put("1")
    sps.u(7, 1).put("0").u(8, 67).put("1 0 0").align().u(8, 0)  # Profile, tier and level.
    sps.put("0 0").ue(width, height).put("0 0").ue(2).put("0 0").u(4, 0).put("0").u(2, 0, 0)
    sps.ue(1, 0, 0).ue(0).put("0").ue(1, 0).put("0").ue(1, 0)  # Buffering and partitioning.
    sps.put("0 000 0 1").ue(0, 0, 0, 0).put("000 00 0 0 1").ue(0)  # Transforms, filters and lists.
    sps.put("0000000").ue(5).put("0000").ue(0).put("0000 10 000 000 0 0000")
    pps = Bits().u(6, 0).u(4, 0).put("0").ue(width, height).put("000 1 0 0").ue(0, 0)
    pps.put("0000").ue(0).put("000 000")
    sets, clip = nal(SPS, escaped(sps.ended())) + nal(PPS, escaped(pps.ended())), b""
    for frame in range(frames):
        order = frame % period
        header = Bits().put("1 00 0" if order else "1 100 0").ue(0).u(4, order)
        header = (header.ue(0, 0) if order else header.put("0")).ue(0).ended()
        body = escaped(header) + bytes([frame + 4]) * 40
        clip += nal(TRAIL, body) if order else sets + nal(IDR, body)
    return clip
