"""Dolby Vision RPUs, built apart from the code under test."""

import re

from bits import Bits

NAL_HEADER = b"\x7c\x01"
BT2020 = (9574, 0, 13802, 9574, -1540, -5348, 9574, 17610, 0), (1 << 24, 1 << 27, 1 << 27), (
    7222, 8771, 390, 2654, 12430, 1300, 0, 422, 15962)
IPT = (8192, 799, 1681, 8192, -933, 1091, 8192, 267, -5545), (0, 1 << 27, 1 << 27), (
    17081, -349, -349, -349, 17081, -349, -349, -349, 17081)


def level1(average=1500, maximum=3079):
    return Bits().ue(5).u(8, 1).u(12, 0, maximum, average).put("0000")


def level2(target=2081, slope=2200, power=1900):
    return Bits().ue(11).u(8, 2).u(12, target, slope, 2048, power, 2048, 2100).u(13, 2048).u(3, 0)


def level5(rows=8):
    return Bits().ue(7).u(8, 5).u(13, 0, 0, rows, rows).put("0000")


def sealed(data):
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = (crc << 1 ^ (0x04C11DB7 if crc >> 31 else 0)) & 0xFFFFFFFF
    return data + crc.to_bytes(4, "big") + b"\x80"


def rpu(*blocks, profile=8, squeezed=False):
    """With its CRC. The mapping is the identity, or if `squeezed` takes 1/16 from luma, as no
    profile 8.1 does."""
    layered = profile == 7
    bits = Bits().u(6, 2).u(11, 18).u(4, profile != 5, 0).put("1 0 00").ue(23).u(2, 1)
    bits.u(1, profile == 5).ue(2, 2, 4).put("0 000").u(1, layered, not layered).put("1 0")
    bits.ue(0, 0, 0)
    for _ in range(3):
        bits.ue(0).u(10, 0, 1023)
    if layered:
        bits.u(3, 0).u(10, 0, 1023)
    bits.ue(0, 0)
    for component in range(3):
        slope = (0, 15 << 19) if squeezed and component == 0 else (1, 0)
        bits.ue(0, 0).put("0").ue(0).u(23, 0).ue(slope[0]).u(23, slope[1])
    for _ in range(3 * layered):
        bits.u(10, 0).ue(1).u(23, 0).ue(0).u(23, 0).ue(0).u(23, 0)
    to_rgb, offsets, to_lms = IPT if profile == 5 else BT2020
    bits.ue(0, 0, 1).u(16, *(c % 65536 for c in to_rgb)).u(32, *offsets)
    bits.u(16, *(c % 65536 for c in to_lms), 65535, 0, 0, 0, 0).u(5, 12)
    bits.u(2, 2 * (profile == 5), 0, 1).u(12, 7, 3079).u(10, 42).ue(len(blocks)).align()
    return sealed(bits.put("".join(block.text for block in blocks)).bytes())


def numbered(frame, **options):
    """avg_PQ is 1000 + frame."""
    return rpu(level1(1000 + frame), **options)


def t35(core):
    bits = Bits().u(8, 0xB5).u(16, 0x3B).u(32, 0x800).u(27, 0x1BE6841)
    if len(core) > 255:
        bits.u(8, (len(core) >> 8) - 1).put("1")
    bits.u(8, len(core) & 255).put("0").u(8, *core).u(17, 0x400)
    return bits.put("1" * (-len(bits.text) % 8)).bytes()


def body(core):
    return b"\x19" + re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3", core)


def nal(core):
    return NAL_HEADER + body(core)


def write_bin(path, cores):
    path.write_bytes(b"".join(b"\0\0\0\1" + body(core) for core in cores))
    return path
