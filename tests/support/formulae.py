"""Formulae from the standards, written apart from the code under test."""


def pq(nits):
    """The PQ signal of this light, by BT.2100 table 4."""
    y = (nits / 10000) ** (2610 / 16384)
    return ((3424 / 4096 + 2413 / 128 * y) / (1 + 2392 / 128 * y)) ** (2523 / 32)


def section_crc(data):
    """The four bytes that end a transport stream's section, by H.222.0 annex A."""
    crc = 0xFFFFFFFF
    for byte in data:
        crc ^= byte << 24
        for _ in range(8):
            crc = crc << 1 ^ (0x104C11DB7 if crc >> 31 else 0)
    return crc.to_bytes(4, "big")
