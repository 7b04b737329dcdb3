"""T.35 payloads of each format, in which one field tells the frame."""

from avs_streams import vivid_payload
from bits import Bits


def hdr10plus(frame):
    """Profile A. average_maxrgb is 1000 + frame."""
    bits = Bits().u(8, 0xB5).u(16, 0x3C, 1).u(8, 4, 1).u(2, 1).u(27, 0).put("0")
    bits.u(17, 5000, 6000, 7000, 1000 + frame).u(4, 9)
    for percentage in (1, 5, 10, 25, 50, 75, 90, 95, 99):
        bits.u(7, percentage).u(17, percentage)
    return bits.u(10, 0).put("0 0 0").bytes()


def st2094_10(frame):
    """One level 1 block. avg_PQ is 1000 + frame."""
    body = Bits().ue(1, 0).put("1").ue(1).align().ue(5).u(8, 1).u(12, 0, 3079, 1000 + frame)
    return b"\xb5\0\x31GA94\x09" + body.put("0000").bytes() + b"\xff"


def slhdr1(frame, persists=False, avc=False):
    """The HEVC form or Annex B's, in parameter mode. shadow_gain_control is 100 + frame."""
    bits = Bits().u(8, 0xB5).u(16, 0x3A).u(8, avc).u(4, 0, 1).u(7, 1).put("0")
    bits.u(17 if avc else 1, persists).put("0 1 1 0").u(3, 0).u(8, 9).u(16, 100, 0)
    bits.u(16, 8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450, 1000, 0)
    bits.u(16, 889, 470, 366, 994, 0, 1638).u(8, 0, 0, 0, 0, 0, 100 + frame, 255, 64)
    return bits.u(4, 0, 0).bytes()


SLHDR1_CANCEL = bytes.fromhex("b5003a000103")


def all_formats(frame):
    return {"sl-hdr1": slhdr1(frame), "hdr-vivid": vivid_payload(frame),
            "st2094-10": st2094_10(frame), "hdr10plus": hdr10plus(frame)}
