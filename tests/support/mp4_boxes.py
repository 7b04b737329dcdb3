"""Reads MP4 boxes, and builds layouts that no muxer at hand writes (ISO/IEC 14496-12)."""

import struct
from collections import namedtuple

Box = namedtuple("Box", "type offset size body")
FIELDS_BEFORE_CHILDREN = {"meta": 4, "stsd": 8} | dict.fromkeys(
    "hvc1 hev1 av01 vvc1 vp09".split(), 78)
FIELDS_BEFORE_CHILDREN |= dict.fromkeys("moov trak mdia minf stbl moof traf mfra".split(), 0)
AUDIO, AUXILIARY, ITEM = b"sound of one chunk", b"auxiliary data", b"an item's bytes"


def children(data, offset=0):
    at = 0
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        header = 16 if size == 1 else 8
        size = number(data, at + 8, 8) if size == 1 else size or len(data) - at
        assert header <= size <= len(data) - at, (kind, offset + at)
        yield Box(kind.decode("latin-1"), offset + at, size, data[at + header:at + size])
        at += size


def walk(data, offset=0):
    for found in children(data, offset):
        yield found
        if (skip := FIELDS_BEFORE_CHILDREN.get(found.type)) is not None:
            inner = found.body[skip:]
            yield from walk(inner, found.offset + found.size - len(inner))


def find(data, kind):
    return [found for found in walk(data) if found.type == kind]


def bodies(path, kind):
    return [found.body for found in find(path.read_bytes(), kind)]


def brands(path):
    body = bodies(path, "ftyp")[0]
    return [body[at:at + 4].decode() for at in range(8, len(body), 4)]


def number(data, at, size=4):
    return int.from_bytes(data[at:at + size], "big")


def u32(*values):
    return struct.pack(f">{len(values)}I", *values)


def u64(*values):
    return struct.pack(f">{len(values)}Q", *values)


def box(kind, *parts):
    body = b"".join(parts)
    return u32(8 + len(body)) + kind.encode() + body


def full(kind, *parts, flags=0):
    return box(kind, u32(flags), *parts)


FTYP = box("ftyp", b"isom", u32(0), b"isomiso6")
MATRIX = u32(1 << 16, 0, 0, 0, 1 << 16, 0, 0, 0, 1 << 30)
SOUND_ENTRY = box("twos", u32(0, 1, 0, 0, 0x10010, 0, 8000 << 16))
OWN_FILE = full("url ", bytes(10), flags=1)
NO_SAMPLES = [full("stts", u32(0)), full("stsc", u32(0)), full("stsz", u32(0, 0)),
              full("stco", u32(0))]


def trak(track_id, handler, entries, tables):
    dinf = box("dinf", full("dref", u32(1), OWN_FILE))
    stbl = box("stbl", full("stsd", u32(len(entries)), *entries), *tables)
    mdhd = full("mdhd", u32(0, 0, 25 if handler == "vide" else 8000, 0, 0x55C40000))
    hdlr = full("hdlr", u32(0), handler.encode(), bytes(13))
    tkhd = full("tkhd", u32(0, 0, track_id), bytes(24), MATRIX, u32(0, 0), flags=3)
    return box("trak", tkhd, box("mdia", mdhd, hdlr, box("minf", dinf, stbl)))


def moov(*parts):
    mvhd = full("mvhd", u32(0, 0, 1000, 0, 1 << 16, 1 << 24, 0, 0), MATRIX, bytes(24), u32(3))
    return box("moov", mvhd, *parts)


def size_table(kind, samples):
    sizes = [len(sample) for sample in samples]
    if kind == "constant":
        return full("stsz", u32(sizes[0], len(sizes)))
    if kind == "stz2":
        return full("stz2", u32(16, len(sizes)), struct.pack(f">{len(sizes)}H", *sizes))
    return full("stsz", u32(0, len(sizes), *sizes))


def plain_header(entries, samples, data_at, sizes="stsz", wide=False, more=()):
    """For plain_data(), which starts at `data_at`. The last sample has the last entry."""
    audio_at = data_at + sum(map(len, samples[:-1]))
    last_at = audio_at + len(AUDIO + AUXILIARY + ITEM)

    def chunks(*offsets):
        table = u64(*offsets) if wide else u32(*offsets)
        return full("co64" if wide else "stco", u32(len(offsets)), table)

    video = [full("stts", u32(1, len(samples), 1)), size_table(sizes, samples),
             full("stsc", u32(2, 1, len(samples) - 1, 1, 2, 1, len(entries))),
             chunks(data_at, last_at), *more]
    count = len(AUDIO) // 2
    audio = [full("stts", u32(1, count, 1)), full("stsz", u32(2, count)),
             full("stsc", u32(1, 1, count, 1)), chunks(audio_at),
             full("saio", u32(1, audio_at + len(AUDIO)))]
    iloc = full("iloc", u32(0x88000001, 1 << 16), b"\0\1", u64(last_at - len(ITEM), len(ITEM)))
    meta = full("meta", full("hdlr", u32(0), b"null", bytes(13)), iloc)
    return moov(trak(1, "vide", entries, video), trak(2, "soun", [SOUND_ENTRY], audio), meta)


def plain_data(samples):
    return b"".join(samples[:-1]) + AUDIO + AUXILIARY + ITEM + samples[-1]


def plain(entries, samples, mdat="short", **options):
    data = plain_data(samples)
    header = {"short": u32(8 + len(data)) + b"mdat", "open": u32(0) + b"mdat",
              "long": u32(1) + b"mdat" + u64(16 + len(data))}[mdat]
    data_at = len(FTYP + plain_header(entries, samples, 0, **options) + header)
    return FTYP + plain_header(entries, samples, data_at, **options) + header + data


def initialisation(entry, default_size=0):
    defaults = [full("trex", u32(1, 1, 1, default_size, 0)), full("trex", u32(2, 1, 1, 2, 0))]
    return FTYP + moov(trak(1, "vide", [entry], NO_SAMPLES),
                       trak(2, "soun", [SOUND_ENTRY], NO_SAMPLES), box("mvex", *defaults))


def fragment(samples, index, offset, base):
    """Samples of one size in two runs, then sound. `base` is stated, moof or implied."""
    flags = {"stated": 1, "moof": 0x20000, "implied": 0}[base]
    stated = u64(offset) if base == "stated" else b""
    video_size = sum(map(len, samples))

    def moof(data_at):
        audio_at = 0 if base == "implied" else data_at + video_size
        video = box("traf", full("tfhd", u32(1), stated, u32(len(samples[0])), flags=flags | 0x10),
                    full("tfdt", u32(index * len(samples))),
                    full("trun", u32(1, data_at), flags=1),
                    full("trun", u32(len(samples) - 1, data_at + len(samples[0])), flags=1))
        audio = box("traf", full("tfhd", u32(2), stated, flags=flags),
                    full("trun", u32(len(AUDIO) // 2, audio_at), flags=1),
                    full("saio", u32(1, audio_at + len(AUDIO))))
        return box("moof", full("mfhd", u32(index + 1)), video, audio)

    return moof(len(moof(0)) + 8) + box("mdat", *samples, AUDIO, AUXILIARY)


def fragmented(entry, samples, base):
    """Two fragments, with sidx, ssix and mfra."""
    half = len(samples) // 2
    size = len(fragment(samples[:half], 0, 0, base))
    moof_size = number(fragment(samples[:half], 0, 0, base), 0)
    ssix = full("ssix", u32(2), u32(2, moof_size, 1 << 24 | size - moof_size) * 2)
    sidx = full("sidx", u32(1, 25, 0, len(ssix), 2), u32(size, half, 1 << 31) * 2)
    head = initialisation(entry) + sidx + ssix
    starts = [len(head), len(head) + size]
    tfra = full("tfra", u32(1, 0, 2),
                *(u32(i * half, at) + b"\1\1\1" for i, at in enumerate(starts)))
    return (head + fragment(samples[:half], 0, starts[0], base)
            + fragment(samples[half:], 1, starts[1], base)
            + box("mfra", tfra, full("mfro", u32(len(tfra) + 24))))


def check_indexes(data):
    """Every sidx, ssix, tfra and mfro box must lead to the boxes that it stands for."""
    top = list(children(data))
    moofs = [found.offset for found in top if found.type == "moof"]
    edges = {found.offset for found in top} | {len(data)}
    for sidx in find(data, "sidx"):
        width = 8 if sidx.body[0] else 4
        at = sidx.offset + sidx.size + number(sidx.body, 12 + width, width)
        for entry in range(16 + 2 * width, len(sidx.body), 12):
            assert at in moofs
            at += number(sidx.body, entry)
        assert at in edges
    for ssix in find(data, "ssix"):
        ranges = [number(ssix.body, at + 1, 3) for at in (12, 16, 24, 28)]
        assert ranges == [found.size for found in top if found.type in ("moof", "mdat")]
    for tfra in find(data, "tfra"):
        width = 8 if tfra.body[0] else 4
        step = (len(tfra.body) - 16) // number(tfra.body, 12)
        offsets = [number(tfra.body, at + width, width) for at in range(16, len(tfra.body), step)]
        # mp4mux 1.22 may leave the last one at 0.
        assert set(offsets if offsets[-1] else offsets[:-1]) <= set(moofs)
    for mfro in find(data, "mfro"):
        assert number(mfro.body, 4) == top[-1].size
