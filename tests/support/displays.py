"""EDIDs and link packets, worked out from the standards' tables."""

import zlib

from bits import Bits

# A real message with two parameter sets. The one for HDR has a base curve and two splines.
VIVID = bytes.fromhex("260004000501000765fd7ffeeb4b20cb177000528e219c02e085c2cfed4dccb32d2c1025"
                      "ed71affdfe898640")
VIVID_STATISTICS = bytes.fromhex("260004000501000765fd7ffe5130c8")


def hdr10plus_with_curve(target=400, top=50000, last_anchor=1023):
    """With an average of 100 cd/m²."""
    bits = Bits().u(8, 0xB5).u(16, 0x3C, 1).u(8, 4, 1).u(2, 1).u(27, target).put("0")
    bits.u(17, top, top, top, 1000).u(4, 9)
    for pair in zip((1, 5, 10, 25, 50, 75, 90, 95, 99),
                    (10, 8000, 77, 160, 320, 640, 1600, 4000, top)):
        bits.u(7, pair[0]).u(17, pair[1])
    return bits.u(10, 0).put("0 1").u(12, 100, 200).u(4, 2).u(10, 300, last_anchor).put("0").bytes()


def summed(data, size=128):
    data = data.ljust(size - 1, b"\0")
    return data + bytes([-sum(data) % 256])


def extended(tag, *data):
    return bytes([0xE0 | 1 + len(data), tag, *data])


def cta(*blocks):
    data = b"".join(blocks)
    return summed(bytes([2, 3, 4 + len(data), 0]) + data)


def with_extensions(*extensions, count=None):
    base = bytes.fromhex("00ffffffffffff00 1234 0100 00000000 011e 0103 80").ljust(54, b"\0")
    base = (base + b"\0\0\0\xfc\0Test set\n    ").ljust(126, b"\0")
    return summed(base + bytes([count or len(extensions)])) + b"".join(extensions)


def edid(*blocks):
    return with_extensions(cta(*blocks))


def vivid_fields(monitor, receiver, peak=730, black=0.05, start_code=1):
    peak, black = (round(10000 * nits) if monitor else 0 for nits in (peak, black))
    return bytes([start_code, 0x10, *peak.to_bytes(4, "little"), *black.to_bytes(2, "little"),
                  monitor << 7 | receiver << 6])


def vivid_block(**fields):
    """Table 13."""
    return extended(1, 0x03, 0x75, 0x04, *vivid_fields(**fields), *bytes(14))


def dccd(**fields):
    """Table 16."""
    return bytes([0x1C, 1, 25]) + vivid_fields(**fields) + bytes(16)


BT2020 = extended(5, 0xC0, 0)
PQ = extended(6, 0x05, 1)
PQ_HLG = extended(6, 0x0D, 1)
PQ_HLG_400 = extended(6, 0x0D, 1, 96, 64, 51)  # Peak 400, frame average 200, black 0.16.
HDR10PLUS = extended(1, 0x8B, 0x84, 0x90, 0x51)  # Peak 600.
SL_HDR1 = extended(7, 3, 2, 0, 0x11)
ST2094 = extended(7, 3, 1, 0, 0, 3, 4, 0, 1)

DISPLAYS = {
    "both": edid(BT2020, PQ_HLG, vivid_block(monitor=1, receiver=1)),
    "receiver": edid(vivid_block(monitor=0, receiver=1)),
    "monitor": edid(vivid_block(monitor=1, receiver=0)),
    "gpmi-both": dccd(monitor=1, receiver=1),
    "gpmi-monitor": dccd(monitor=1, receiver=0),
    "hdr": edid(BT2020, PQ_HLG_400),
    "pq-only": edid(BT2020, PQ),
    "hlg-only": edid(BT2020, extended(6, 0x09, 1)),
    "pq-bt709": edid(PQ),
    "sdr-bt2020": edid(BT2020),
    "sdr": edid(),
    "sl-hdr1": edid(BT2020, PQ, SL_HDR1),
    "sl-hdr2": edid(BT2020, PQ, extended(7, 3, 2, 0, 0x21)),
    "st2094": edid(BT2020, PQ, ST2094),
    "hdr10plus": edid(BT2020, PQ, HDR10PLUS),
}


def infoframe(header, data):
    header, data = bytes.fromhex(header), bytes.fromhex(data)
    data = data.ljust(header[2], b"\0")
    return header + bytes([-sum(header + data) % 256]) + data


def dip(header, data):
    packet = bytes.fromhex(header + data).ljust(36, b"\0")
    return packet + zlib.crc32(packet).to_bytes(4, "big")


VS_IF = infoframe("81 01 1b", "037504 01 18")
STATIC_DIP = dip("04 00 10 05", "000000 01 18")

# VIVID with PQ, graphics at 203 cd/m² (code 0x95), and a mastering peak of 1000 cd/m².
VS_EMDS = [bytes.fromhex(text).ljust(31, b"\0") for text in (
    "7f 80 00  96 00 00 0002 0038 037504  01 1000 0765 0fd7 0ffe 0ad2 6419 18 02ee 0000",
    "7f 00 01  0a 15 06 10 0c e0 0170 010b 0216 7f 01 00 0a9b 0265 0265 a5 02 26 19 00 00 00",
    "7f 40 02  00 00 00 95 00 03e8")]


def dynamic_dips(mastering_black="0000"):
    return [dip("04 00 11 20", "000000 01 1000 0765 0fd7 0ffe 0ad2 6419 18 02ee 0000 "
                               "0a 15 06 10 0c e0 0170 010b 02"),
            dip("04 01 11 1a", "16 7f 01 00 0a9b 0265 0265 a5 02 2619000000000000 95 00 03e8"
                               + mastering_black)]


def static_infoframe(eotf, peak, black=0, max_cll=0, max_fall=0):
    """Of a BT.2020 mastering display, with the primaries in the order green, blue, red."""
    words = (8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450, peak, black, max_cll, max_fall)
    return infoframe("87 01 1a", f"{eotf:02x} 00" + "".join(w.to_bytes(2, "little").hex()
                                                            for w in words))
