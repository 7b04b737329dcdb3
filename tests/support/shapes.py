"""Legal input of awkward shapes, each with a chosen number of one thing.

The limit tests and tests/bench/scaling.py share them.
"""

import json
import struct
import tempfile
import zlib
from collections import namedtuple
from functools import cache
from pathlib import Path

import avs_streams
import ebml
import mp4_boxes as mp4
from bits import Bits
from mp4_boxes import box, full, u32
from tools import hevc_clip

VIVID = avs_streams.vivid_payload(0)
START = b"\0\0\1"
FILLER = b"\x4c\1\x80"
Seed = namedtuple("Seed", "sets slice entry")


@cache
def seed():
    """The parameter sets, slice and MP4 sample entry of one H.265 IDR picture."""
    with tempfile.TemporaryDirectory() as folder:
        clip = hevc_clip(Path(folder) / "a.mp4", 2, "64x64", x265="info=0:log2-max-poc-lsb=16")
        data = clip.read_bytes()
    rest, nals = mp4.find(data, "mdat")[0].body, []
    while rest:
        nals.append(rest[4:4 + mp4.number(rest, 0)])
        rest = rest[4 + len(nals[-1]):]
    return Seed([nal for nal in nals if 32 <= nal[0] >> 1 <= 34][:3],
                next(nal for nal in nals if nal[0] >> 1 < 32), mp4.find(data, "stsd")[0].body[8:])


# H.265 and other coded video

def sei(*payloads, kind=4):
    body = b"".join(bytes([kind]) + b"\xff" * (len(payload) // 255) + bytes([len(payload) % 255])
                    + payload for payload in payloads)
    return b"\x4e\1" + body + b"\x80"


def byte_stream(nals):
    return b"".join(START + nal for nal in nals)


def picture(*nals):
    """With these between its three parameter sets and its slice."""
    return byte_stream([*seed().sets, *nals, seed().slice])


def vivid_picture():
    return picture(sei(VIVID))


def overtaken_picture(count):
    """The second picture is shown after so many that follow it. Their slices are only headers."""
    def trailing(order):
        header = Bits().put("1").ue(0, 2).u(16, order).put("0").ue(0, 0).put("1" * 40)
        return b"\2\1" + header.bytes()
    return picture() + byte_stream(map(trailing, [count + 1, *range(1, count + 1)]))


def avs_picture(start_codes):
    unit = avs_streams.access_units(3, frames=1)[0].data
    first_slice = unit.index(START + b"\0")
    more = start_codes - 1 - unit[:first_slice].count(START)
    return unit[:first_slice] + avs_streams.coded(0xB2, b"x") * more + unit[first_slice:]


def vp9_frame(width=64):
    """Only the header of a key frame."""
    return Bits().put("10 00 0 0 1 0").u(24, 0x498342).put("001 0").u(16, width - 1, 47).ended()


def ivf(codec, frames):
    header = b"DKIF" + struct.pack("<HH4sHHIIII", 0, 32, codec, 64, 48, 25, 1, len(frames), 0)
    return header + b"".join(struct.pack("<IQ", len(frame), time) + frame
                             for time, frame in enumerate(frames))


# Transport streams

NULL_PACKET = b"\x47\x1f\xff\x10" + b"\xff" * 184
VIDEO_PID = 0x1000
MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def section(table, identifier, body, number=0, last=0):
    data = struct.pack(">BHHBBB", table, 0xB000 | len(body) + 9, identifier, 0xC1, number, last)
    # H.222.0's CRC is zlib's with the bits in the other order, and without the last inversion.
    crc = zlib.crc32((data + body).translate(MIRRORED)) ^ 0xFFFFFFFF
    return data + body + crc.to_bytes(4, "little").translate(MIRRORED)


def pmt(number, pids, descriptors=b""):
    streams = (struct.pack(">BHH", 0x24, 0xE000 | pid, 0xF000) for pid in pids)
    return section(2, number, struct.pack(">HH", 0xFFFF, 0xF000 | len(descriptors)) + descriptors
                   + b"".join(streams))


class Multiplex:
    """Starts with the tables. The PMTs are those of programmes 1 and up."""

    def __init__(self, pmts):
        self.data, self.counters = bytearray(), {}
        entries = [struct.pack(">HH", 1 + i, 0xE020 + i) for i in range(len(pmts))]
        parts = [b"".join(entries[at:at + 250]) for at in range(0, len(entries), 250)]
        for number, part in enumerate(parts):
            self.send(0, b"\0" + section(0, 1, part, number, len(parts) - 1))
        for i, table in enumerate(pmts):
            self.send(0x20 + i, b"\0" + table)

    def send(self, pid, unit):
        for at in range(0, len(unit), 184):
            piece = unit[at:at + 184]
            counter = self.counters[pid] = self.counters.get(pid, -1) + 1 & 15
            room = 184 - len(piece)
            self.data += struct.pack(">BHB", 0x47, (at == 0) << 14 | pid,
                                     (0x30 if room else 0x10) | counter)
            self.data += (bytes([room - 1, 0]) + b"\xff" * room)[:room] + piece if room else piece
        return self

    def video(self, unit, pid=VIDEO_PID):
        return self.send(pid, START + b"\xe0\0\0\x80\0\0" + unit)


def channel(*units):
    multiplex = Multiplex([pmt(1, [VIDEO_PID])])
    for unit in units:
        multiplex.video(unit)
    return bytes(multiplex.data) + NULL_PACKET * 16


def programmes(count, videos_each=1):
    """A video stream with one picture in each, or several with a picture in the first."""
    pids = range(VIDEO_PID, VIDEO_PID + count * videos_each)
    multiplex = Multiplex([pmt(1 + i, pids[i::count]) for i in range(count)])
    for pid in pids[:count]:
        multiplex.video(vivid_picture(), pid)
    return bytes(multiplex.data)


# MP4

def sample(*nals):
    return b"".join(u32(len(nal)) + nal for nal in (*nals, seed().slice))


def movie(samples=None, entry=None):
    return mp4.plain([entry or seed().entry], samples or [sample(sei(VIVID))] * 2)


def one_chunk(sizes, count, data, chunks=1, more=()):
    """`sizes` is the table of `count` samples. Every chunk starts at the start of the data."""
    def header(at):
        tables = [full("stts", u32(1, count, 1)), sizes,
                  full("stsc", u32(1, 1, count // chunks, 1)),
                  full("stco", u32(chunks), u32(at) * chunks)]
        return mp4.FTYP + mp4.moov(mp4.trak(1, "vide", [seed().entry], tables), *more)
    return header(len(header(0)) + 8) + u32(0) + b"mdat" + data


def movie_with(*boxes):
    """These follow the video track in the moov box."""
    return one_chunk(full("stsz", u32(len(sample()), 1)), 1, sample(), more=boxes)


def tracks(count):
    return movie_with(*(mp4.trak(2 + i, "soun", [mp4.SOUND_ENTRY], mp4.NO_SAMPLES)
                        for i in range(count - 1)))


def fragment(track=1, more=b""):
    data = sample(sei(VIVID))

    def moof(at):
        return box("moof", box("traf", full("tfhd", u32(track), flags=0x20000),
                               full("trun", u32(1, at, len(data)), flags=0x201)), more)
    return moof(len(moof(0)) + 8) + box("mdat", data)


def initialisation():
    return mp4.initialisation(seed().entry)


# Matroska

def vp9_block(*additions, frames=1):
    data = ebml.block(0, [vp9_frame()] * frames, lacing="xiph" if frames > 1 else None)
    more = [ebml.element(ebml.ADDITIONS, *additions)] if additions else []
    return ebml.element(ebml.GROUP, ebml.element(ebml.BLOCK, data), *more)


def matroska(*entry_parts, **options):
    return ebml.vp9_file([vp9_block()], *entry_parts, **options)


def cues(count):
    """All lead to the one block, behind the Cluster's Timestamp."""
    def file(position):
        positions = ebml.element(ebml.CUE_POSITIONS,
                                 ebml.element(ebml.CUE_CLUSTER, position.to_bytes(4, "big")),
                                 ebml.element(ebml.CUE_RELATIVE, 3))
        points = (ebml.element(ebml.CUE_POINT, positions * min(1000, count - done))
                  for done in range(0, count, 1000))
        return matroska(before_cluster=ebml.element(ebml.CUES, *points))
    draft = file(0)
    return file(draft.rindex(ebml.number(ebml.CLUSTER)) - draft.index(ebml.number(ebml.INFO)))


# Text

def json_line(**members):
    message = {"format": "hdr-vivid", "payload": VIVID.hex()}
    return json.dumps(members | {"messages": [message]}) + "\n"


def nested(depth):
    return json.loads("[" * depth + "]" * depth)


def segments(count, name="a.ts"):
    return "#EXTM3U\n#EXT-X-TARGETDURATION:2\n" + f"#EXTINF:2,\n{name}\n" * count


def variants(count, attributes='CODECS="hvc1"'):
    return "#EXTM3U\n" + f"#EXT-X-STREAM-INF:BANDWIDTH=1,{attributes}\nmedia.m3u8\n" * count


def representations(count, before=""):
    lines = (f'<Representation id="{i}" codecs="hvc1"/>\n' for i in range(count))
    return f"<AdaptationSet>\n{before}{''.join(lines)}</AdaptationSet>\n"


def mpd(*periods, base="a.mp4"):
    body = "".join(f"<Period>\n{period}</Period>\n" for period in periods)
    return f"<MPD>\n<BaseURL>{base}</BaseURL>\n{body}</MPD>\n"
