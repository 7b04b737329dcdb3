"""What a network, a splicer or a restart does to a transport stream. Chance is always seeded."""

import random
from collections import namedtuple

from formulae import section_crc

VIDEO_PID, PMT_PID = 0x41, 0x20  # As mpegtsmux numbers them.
WRAP = 1 << 33
TICKS = 3600  # Of one picture at 25 Hz.

# A video packet knows its `picture`: (programme, number in display order, is a random access
# point). `place` counts the video packets of one sender, so a gap shows what the relay did.
Packet = namedtuple("Packet", "data picture place", defaults=(None, None))
# `time` is when it arrives, in pictures.
Datagram = namedtuple("Datagram", "packets time")


def pid_of(data):
    return int.from_bytes(data[1:3], "big") & 0x1FFF


def starts_unit(data):
    return bool(data[1] & 0x40)


def payload_start(data):
    return 5 + data[4] if data[3] & 0x20 else 4


def adaptation_flags(data):
    return data[5] if data[3] & 0x20 and data[4] else 0


def read_timestamp(data, at):
    field = int.from_bytes(data[at:at + 5], "big")
    return (field >> 33 & 7) << 30 | (field >> 17 & 0x7FFF) << 15 | field >> 1 & 0x7FFF


def pts_of(data):
    return read_timestamp(data, payload_start(data) + 9)


def labelled(stream, programme):
    packets, picture, origin, place = [], None, None, 0
    for at in range(0, len(stream), 188):
        data = stream[at:at + 188]
        if pid_of(data) != VIDEO_PID or not data[3] & 0x10:
            packets.append(Packet(data))
            continue
        if starts_unit(data):
            origin = pts_of(data) if origin is None else origin
            picture = (programme, round((pts_of(data) - origin) / TICKS),
                       bool(adaptation_flags(data) & 0x40))
        packets.append(Packet(data, picture, place))
        place += 1
    return packets


def start_of(packets, number):
    """Where the picture of that number begins."""
    return next(at for at, packet in enumerate(packets)
                if packet.picture and packet.picture[1] == number)


def shifted(packets, ticks, flagged=False):
    """Moves the PCR, PTS and DTS. `flagged` sets the first PCR's discontinuity_indicator."""
    result = []
    for packet in packets:
        data = bytearray(packet.data)
        if adaptation_flags(data) & 0x10:
            field = (int.from_bytes(data[6:12], "big") + (ticks << 15)) % (WRAP << 15)
            data[6:12] = field.to_bytes(6, "big")
            data[5] |= 0x80 * flagged
            flagged = False
        if packet.picture and starts_unit(data):
            header = payload_start(data)
            for at in (header + 9, header + 14)[:1 + (data[header + 7] >> 6 == 3)]:
                time = (read_timestamp(data, at) + ticks) % WRAP
                field = (time >> 30) << 33 | (time >> 15 & 0x7FFF) << 17 | (time & 0x7FFF) << 1
                data[at:at + 5] = (data[at] >> 4 << 36 | field | 0x100010001).to_bytes(5, "big")
        result.append(packet._replace(data=bytes(data)))
    return result


def with_pmt(packets, version, video_pid=VIDEO_PID):
    """The same service under another version of its PMT, which may move the video."""
    result = []
    for packet in packets:
        data = bytearray(packet.data)
        if pid_of(data) == VIDEO_PID:
            data[1:3] = (data[1] >> 5 << 13 | video_pid).to_bytes(2, "big")
        elif pid_of(data) == PMT_PID:
            start = payload_start(data) + 1 + data[payload_start(data)]
            end, stream = start + 3 + data[start + 2], start + 12 + data[start + 11]
            data[start + 5] = 0xC1 | version << 1
            for at in (start + 8, stream + 1):  # PCR_PID and elementary_PID
                data[at:at + 2] = (0xE000 | video_pid).to_bytes(2, "big")
            data[end - 4:end] = section_crc(data[start:end - 4])
        result.append(packet._replace(data=bytes(data)))
    return result


def spliced(*parts):
    """As by a splicer: the clock and the continuity counters run on, and each PMT is new."""
    joined, counters = [], {}
    for version, part in enumerate(parts):
        times = [pts_of(p.data) for p in joined if p.picture and starts_unit(p.data)]
        first = min(pts_of(p.data) for p in part if p.picture and starts_unit(p.data))
        joined += with_pmt(shifted(part, max(times) + TICKS - first if times else 0), version)
    for at, packet in enumerate(joined):
        data, pid = bytearray(packet.data), pid_of(packet.data)
        counters[pid] = counters.get(pid, 0) + (data[3] >> 4 & 1)
        data[3] = data[3] & 0xF0 | counters[pid] % 16
        joined[at] = packet._replace(data=bytes(data))
    return joined


def datagrams(packets, start=0):
    result = []
    for at in range(0, len(packets), 7):
        result.append(Datagram(packets[at:at + 7], start))
        start += sum(bool(p.picture) and starts_unit(p.data) for p in packets[at:at + 7])
    return result


def lossy(sent, share, seed, burst=1):
    """Loses that share of the datagrams, in runs of `burst`, but never the last."""
    count = round(len(sent) * share / burst)
    starts = random.Random(seed).sample(range(0, len(sent) - burst, burst), count)
    return [datagram for at, datagram in enumerate(sent) if at - at % burst not in starts]


def reordered(sent, share, seed):
    """That share of the datagrams is overtaken by up to four others."""
    chance = random.Random(seed)
    late = chance.sample(range(len(sent)), round(len(sent) * share))
    order = sorted(range(len(sent)), key=lambda at: at + (at in late) * chance.uniform(1.1, 4.9))
    return [sent[at]._replace(time=slot.time) for at, slot in zip(order, sent)]


def repeated(sent, share, seed):
    twice = random.Random(seed).sample(range(len(sent)), round(len(sent) * share))
    return [datagram for at, datagram in enumerate(sent) for _ in range(1 + (at in twice))]


def decodable(arrived):
    """The (programme, number) of each picture that a receiver owes us.

    Those are whole, and follow a whole random access point with no damage between. A picture is
    known to be whole only when the next one starts, or at the end. Nothing counts before a PAT and
    a PMT have named its PID.
    """
    owed, entry, last, has_pat, named, repeats = [], None, None, False, None, ()
    for packet in (packet for datagram in arrived for packet in datagram.packets):
        data = packet.data
        has_pat |= pid_of(data) == 0
        if has_pat and pid_of(data) == PMT_PID:
            at = payload_start(data) + 1 + data[payload_start(data)] + 7
            named = pid_of(data[at:])
        if not packet.picture or pid_of(data) != named:
            continue
        programme, number, random_access = packet.picture
        if not last or (last.picture[0], last.place + 1) != (programme, packet.place):
            if owed and owed[-1] == last.picture[:2]:
                owed.pop()
            entry = None
            if last and 0 <= last.place - packet.place < 7:
                repeats = range(packet.place, last.place + 1)
        # A decoder refuses a picture that it has just had a part of.
        random_access &= packet.place not in repeats
        if starts_unit(data):
            entry = number if entry is None and random_access else entry
            if entry is not None and number >= entry:
                owed.append((programme, number))
        last = packet
    return owed
