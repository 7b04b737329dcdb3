"""Messages written from the standards' tables. Each is faultless until an argument spoils it."""

import struct

from bits import Bits
from formulae import pq

MASTERING, LIGHT_LEVEL, ALTERNATIVE_TRANSFER = 137, 144, 147
BT2020 = (8500, 39850, 6550, 2300, 35400, 14600)
D65 = (15635, 16450)


def pq_code(nits):
    """In 12 bits."""
    return round(4095 * pq(nits))


def mastering(peak=1000, black=0.005, white=D65):
    return MASTERING, struct.pack(">8H2I", *BT2020, *white, round(peak * 1e4), round(black * 1e4))


def light_level(max_cll=1000, max_fall=400):
    return LIGHT_LEVEL, struct.pack(">2H", max_cll, max_fall)


def vivid(levels=(0, 2000, 3079), sets=(), start_code=1, version=1, stuffing=True):
    """`levels` are minimum, average and maximum. Each set is a target and its base curve."""
    bits = Bits().u(8, 0x26).u(16, 4, 4 + version).u(8, start_code)
    bits.u(12, levels[0], levels[1], 500, levels[2]).u(1, bool(sets))
    if sets:
        bits.u(1, len(sets) - 1)
    for target, base in sets:
        bits.u(12, target).put("1" + base + "0")
    bits.put("0")
    return bits.ended() if stuffing else bits.bytes()


def base_curve(m_p=5734, m_a=800, k=(1, 1, 1)):
    return Bits().u(14, m_p).u(6, 24).u(10, m_a, 0).u(6, 10).u(2, *k[:2]).u(4, k[2]).u(10, 0).text


def slhdr(part=1, version=(1, 1), persists=False, period=None, primaries=1, target_peak=100,
          peak=1000, matrix=(915, 464, 392, 987), k=(0, 0, 0), tuning=(), gamut_mode=0,
          shadow_gain=115):
    """In parameter mode. A `period` makes it the AVC form. With no `peak` it has no src_mdcv."""
    bits = Bits().u(8, 0xB5).u(16, 0x3A).u(8, period is not None).u(4, part - 1, version[0])
    bits.u(7, version[1]).put("0").u(*((1, persists) if period is None else (17, period)))
    bits.u(1, 0, 1, peak is not None, 0).u(3, 0).u(8, primaries).u(16, target_peak, 0)
    if peak is not None:
        bits.u(16, *BT2020, *D65, peak, 0)
    bits.u(16, *matrix, 0, 1638).u(8, *k, 0, 0, shadow_gain, 255, 64).u(4, len(tuning), 0)
    for pivot in tuning:
        bits.u(8, *pivot)
    return (bits.u(8, gamut_mode) if primaries == 1 else bits).bytes()


def slhdr_cancellation():
    return Bits().u(8, 0xB5).u(16, 0x3A).u(8, 0).u(4, 0, 1).u(7, 1).put("1").bytes()


def block(level, length, fields, filler="0"):
    return Bits().ue(length).u(8, level).text + fields.text.ljust(8 * length, filler)


def level1(low=0, average=2000, high=3079, length=5, filler="0"):
    return block(1, length, Bits().u(12, low, high, average), filler)


def level2(target=2081, ms_weight=-1):
    return block(2, 11, Bits().u(12, target, *[2048] * 5).u(13, ms_weight % 8192))


def level5(left=0, right=0):
    return block(5, 7, Bits().u(13, left, right, 0, 0))


def st2094_10(*blocks, app=(1, 0), wrapper=b"\0\x31GA94"):
    blocks = blocks or [level1()]
    body = Bits().ue(*app).put("1").ue(len(blocks)).align().put("".join(blocks))
    return b"\xb5" + wrapper + b"\x09" + body.bytes() + b"\xff"


def hdr10plus(maxscl=(10000, 9000, 8000), average=1000, version=1, target=0, bright=0):
    """Profile A."""
    bits = Bits().u(8, 0xB5).u(16, 0x3C, 1).u(8, 4, version).u(2, 1).u(27, target).put("0")
    bits.u(17, *maxscl, average).u(4, 9)
    for percentage in (1, 5, 10, 25, 50, 75, 90, 95, 99):
        bits.u(7, percentage).u(17, percentage)
    return bits.u(10, bright).put("0 0 0").bytes()
