"""Builds Matroska files that no muxer at hand writes, and checks the structure of any."""

import zlib
from collections import namedtuple

HEAD, SEGMENT, INFO, TRACKS = 0x1A45DFA3, 0x18538067, 0x1549A966, 0x1654AE6B
CLUSTER, CUES, SEEK_HEAD = 0x1F43B675, 0x1C53BB6B, 0x114D9B74
TAGS, CHAPTERS, ATTACHMENTS = 0x1254C367, 0x1043A770, 0x1941A469
ENTRY, CODEC_PRIVATE, MAPPING, MAX_ADDITION_ID = 0xAE, 0x63A2, 0x41E4, 0x55EE
TIMESTAMP, PREV_SIZE, SIMPLE_BLOCK, GROUP, BLOCK = 0xE7, 0xAB, 0xA3, 0xA0, 0xA1
ADDITIONS, MORE, ADD_ID, ADDITIONAL = 0x75A1, 0xA6, 0xEE, 0xA5
SEEK, SEEK_ID, SEEK_POSITION, CRC = 0x4DBB, 0x53AB, 0x53AC, 0xBF
CUE_POINT, CUE_TIME, CUE_POSITIONS, CUE_CLUSTER, CUE_RELATIVE = 0xBB, 0xB3, 0xB7, 0xF1, 0xF0
MASTERS = {SEGMENT, INFO, TRACKS, CLUSTER, CUES, SEEK_HEAD, ENTRY, MAPPING, GROUP, ADDITIONS, MORE,
           SEEK, CUE_POINT, CUE_POSITIONS}


def vint(value, width=None):
    width = width or ((value + 1).bit_length() + 6) // 7
    return (value | 1 << 7 * width).to_bytes(width, "big")


def number(value):
    return value.to_bytes(max(1, (value.bit_length() + 7) // 8), "big")


def element(code, *parts, unknown_size=False):
    data = b"".join(number(part) if isinstance(part, int) else part for part in parts)
    return number(code) + (b"\xff" if unknown_size else vint(len(data))) + data


def block(ticks, frames, flags=0, lacing=None):
    sizes = [len(frame) for frame in frames[:-1]]
    table = bytes([len(sizes)]) if lacing else b""
    if lacing == "xiph":
        table += b"".join(b"\xff" * (size // 255) + bytes([size % 255]) for size in sizes)
    if lacing == "ebml":
        table += vint(sizes[0]) + b"".join(vint(b - a + 8191, 2) for a, b in zip(sizes, sizes[1:]))
    flags |= {None: 0, "xiph": 2, "fixed": 4, "ebml": 6}[lacing]
    return b"\x81" + ticks.to_bytes(2, "big") + bytes([flags]) + table + b"".join(frames)


def addition(add_id, data):
    return element(MORE, element(ADD_ID, add_id), element(ADDITIONAL, data))


def vp9_file(blocks, *entry_parts, before_cluster=b"", unknown_size=False):
    """One track of 64x48 at 25 Hz, and one Cluster."""
    entry = element(ENTRY, element(0xD7, 1), element(0x73C5, 1), element(0x83, 1),
                    element(0x86, b"V_VP9"), element(0x23E383, 40_000_000),
                    element(0xE0, element(0xB0, 64), element(0xBA, 48)), *entry_parts)
    return element(HEAD, element(0x4282, b"matroska")) + element(
        SEGMENT, element(INFO, element(0x2AD7B1, 1_000_000)), element(TRACKS, entry),
        before_cluster, element(CLUSTER, element(TIMESTAMP, 0), *blocks, unknown_size=unknown_size),
        unknown_size=unknown_size)


class Node(namedtuple("Node", "code offset start data children")):
    def all(self, code):
        """At any depth."""
        return [found for child in self.children
                for found in [child] * (child.code == code) + child.all(code)]

    def number(self, code):
        return int.from_bytes(self.all(code)[0].data, "big")

    def child_at(self, position):
        return next(child for child in self.children if child.offset == self.start + position)


def parse(whole, start, end):
    while start < end:
        size_at = start + 9 - whole[start].bit_length()
        width = 9 - whole[size_at].bit_length()
        code, data_at = int.from_bytes(whole[start:size_at], "big"), size_at + width
        stop = data_at + int.from_bytes(whole[size_at:data_at], "big") - (1 << 7 * width)
        assert stop <= end
        children = list(parse(whole, data_at, stop)) if code in MASTERS else []
        if children and children[0].code == CRC:
            assert children[0].data == zlib.crc32(whole[data_at + 6:stop]).to_bytes(4, "little")
        yield Node(code, start, data_at, whole[data_at:stop], children)
        start = stop


def checked(path):
    """The Segment, if all its sizes, CRC-32s and positions are right. A tick must be 1 ms."""
    whole = path.read_bytes()
    _, segment = parse(whole, 0, len(whole))
    for seek in segment.all(SEEK):
        assert segment.child_at(seek.number(SEEK_POSITION)).code == seek.number(SEEK_ID)
    for point in segment.all(CUE_POINT):
        cluster = segment.child_at(point.number(CUE_CLUSTER))
        assert cluster.code == CLUSTER
        if point.all(CUE_RELATIVE):
            cued = cluster.child_at(point.number(CUE_RELATIVE))
            head = (cued.all(BLOCK) or [cued])[0].data
            ticks = cluster.number(TIMESTAMP) + int.from_bytes(head[1:3], "big", signed=True)
            assert ticks == point.number(CUE_TIME)
    clusters = segment.all(CLUSTER)
    for before, cluster in zip(clusters, clusters[1:]):
        if cluster.all(PREV_SIZE):
            assert cluster.number(PREV_SIZE) == before.start + len(before.data) - before.offset
    return segment


def additions(segment, add_id):
    return [more.all(ADDITIONAL)[0].data for more in segment.all(MORE)
            if (more.number(ADD_ID) if more.all(ADD_ID) else 1) == add_id]
