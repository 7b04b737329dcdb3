"""A broadcaster's constant-rate multiplex of two services, made with none of our code.

Service 1 is H.265 that goes from PQ to SDR to HLG, with captions, AFD, E-AC-3, DVB subtitles and
SCTE 35. Service 2 is H.264 in PQ, with E-AC-3. Each picture has a patch of a level of its own.
"""

import re
from collections import namedtuple

import numpy as np

import relay
from formulae import section_crc
from tools import ffmpeg

WIDTH, HEIGHT, GOP = 128, 72, 12
PART = 2 * GOP
SCHEDULE = ("smpte2084", "bt709", "arib-std-b67")
PICTURES = PART * len(SCHEDULE)
START = 900_000  # The first PTS.
VIDEO, SOUND, SUBTITLES, CUES = relay.VIDEO_PID, 0x42, 0x43, 0x44
VIDEO_2, SOUND_2, PMT_2 = 0x51, 0x52, 0x21
SDT, EIT, NULL = 0x11, 0x12, 0x1FFF
NULL_PACKET = b"\x47\x1f\xff\x10" + b"\xff" * 184
# In display order: a break that ends by itself, and a time signal. None is an entry point.
SPLICES = (17, 31, 57)
CAPTIONS, AFD = b"\xb5\x00\x31GA94\x03", b"\xb5\x00\x31DTG1\x41\xf9"

Pes = namedtuple("Pes", "pts dts data first last")  # The last two are places in the stream.


def split(stream):
    return [stream[at:at + 188] for at in range(0, len(stream), 188)]


def pes_packets(packets, pid):
    found, last = [], None
    for place, data in enumerate(packets):
        if relay.pid_of(data) != pid or not data[3] & 0x10 or data == last:  # Or a duplicate.
            continue
        last = data
        payload = data[relay.payload_start(data):]
        if relay.starts_unit(data):
            pts = relay.read_timestamp(payload, 9)
            dts = relay.read_timestamp(payload, 14) if payload[7] & 0x40 else pts
            found.append(Pes(pts, dts, payload[9 + payload[8]:], place, place))
        elif found:
            found[-1] = found[-1]._replace(data=found[-1].data + payload, last=place)
    return found


def nal_units(data):
    return [unit.rstrip(b"\0") for unit in data.split(b"\0\0\1")[1:]]


def is_slice(unit, hevc):
    return unit[0] >> 1 < 32 if hevc else unit[0] & 31 in (1, 5)


def user_data(data, hevc):
    """The T.35 payloads of an access unit."""
    found = []
    for unit in nal_units(data):
        if unit[0] >> 1 != 39 if hevc else unit[0] & 31 != 6:
            continue
        rest = unit[1 + hevc:].replace(b"\0\0\3", b"\0\0")
        while head := re.match(rb"(\xff*.)(\xff*.)", rest, re.S):
            end = head.end() + sum(head[2])
            found += [rest[head.end():end]] * (sum(head[1]) == 4)
            rest = rest[end:]
    return found


def captions(number):
    return CAPTIONS + bytes([0xC1, 0xFF, 0xFC, 0x80 | number, 0xC1, 0xFF])


def picture(number, chance):
    luma = 200 + chance.integers(0, 64, (HEIGHT, WIDTH))
    luma[16:48, 32:96] = 400 + number * 97 % 330
    return np.concatenate([luma.ravel(), np.full(WIDTH * HEIGHT // 2, 512)]).astype("<u2").tobytes()


def encoded(folder, hevc, transfer, numbers):
    chance = np.random.default_rng(numbers[0])
    (folder / "in.yuv").write_bytes(b"".join(picture(number, chance) for number in numbers))
    wide = transfer != "bt709"
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", f"{WIDTH}x{HEIGHT}", "-i",
           folder / "in.yuv", "-color_trc", transfer, "-color_primaries",
           "bt2020" if wide else "bt709", "-colorspace", "bt2020nc" if wide else "bt709",
           "-preset", "ultrafast", "-g", GOP, "-bf", 3,
           "-x265-params", "log-level=none:open-gop=0:qp=24:info=0:pools=none",
           *(("-c:v", "libx265") if hevc else ("-c:v", "libx264", "-qp", 36)), folder / "part.ts")
    units = pes_packets(split((folder / "part.ts").read_bytes()), 0x100)
    shift = START + numbers[0] * relay.TICKS - units[0].pts
    return [unit._replace(pts=unit.pts + shift, dts=unit.dts + shift) for unit in units]


def with_captions(unit):
    first = next(nal for nal in nal_units(unit.data) if is_slice(nal, True))
    at = unit.data.index(b"\0\0\1" + first)
    sei = b"".join(b"\0\0\1\x4e\1\4" + bytes([len(payload)]) + payload + b"\x80"
                   for payload in (captions((unit.pts - START) // relay.TICKS), AFD))
    return unit._replace(data=unit.data[:at] + sei + unit.data[at:])


def streams(folder):
    """The PES packets of each PID."""
    video = [with_captions(unit) for part, transfer in enumerate(SCHEDULE)
             for unit in encoded(folder, True, transfer, range(part * PART, (part + 1) * PART))]
    ffmpeg("-f", "lavfi", "-i", f"sine=duration={PICTURES / 25}:sample_rate=48000", "-c:a", "eac3",
           "-b:a", "48k", "-pes_payload_size", 0, folder / "sound.ts")
    sound = pes_packets(split((folder / "sound.ts").read_bytes()), 0x100)
    sound = [unit._replace(pts=time, dts=time) for unit in sound
             for time in [unit.pts - sound[0].pts + START]]
    # An empty page, which is all that a service sends while no one speaks.
    page = bytes.fromhex("2000 0f100001000205 07 0f8000010000 ff")
    return {VIDEO: video, VIDEO_2: encoded(folder, False, SCHEDULE[0], range(PICTURES)),
            SOUND: sound, SOUND_2: sound,
            SUBTITLES: [Pes(time, time, page, 0, 0) for time in (START, START + 180_000)]}


def stamp(prefix, time):
    field = (time >> 30) << 33 | (time >> 15 & 0x7FFF) << 17 | (time & 0x7FFF) << 1
    return (prefix << 36 | field | 0x100010001).to_bytes(5, "big")


def pes_bytes(pid, unit):
    stamps = stamp(2, unit.pts) if unit.pts == unit.dts else stamp(3, unit.pts) + stamp(1, unit.dts)
    body = bytes([0x84, 0x80 if len(stamps) == 5 else 0xC0, len(stamps)]) + stamps + unit.data
    is_video = pid in (VIDEO, VIDEO_2)
    return (b"\0\0\1\xe0\0\0" if is_video else b"\0\0\1\xbd" + len(body).to_bytes(2, "big")) + body


def section(table, body, flags=0xB0):
    data = bytes([table]) + (flags << 8 | len(body) + 4).to_bytes(2, "big") + body
    return b"\0" + data + section_crc(data)


def table(table_id, number, body):
    return section(table_id, number.to_bytes(2, "big") + b"\xc1\0\0" + body)


def loop(data, flags=0xF0):
    return (flags << 8 | len(data)).to_bytes(2, "big") + data


def descriptor(tag, data):
    return bytes([tag, len(data)]) + data


def tables():
    def entry(kind, pid, descriptors=b""):
        return bytes([kind, 0xE0, pid]) + loop(descriptors)

    def service(number, name):
        return bytes([0, number, 0xFD]) + loop(
            descriptor(0x48, bytes([0x1F if number == 1 else 0x19, 0, len(name)]) + name), 0x80)

    # Its language says "visual impaired commentary".
    sound = descriptor(0x7A, b"\0") + descriptor(0x0A, b"eng\3")
    event = bytes.fromhex("0001 e000120000 010000") + loop(
        descriptor(0x4D, b"eng\4News\xe0" + b"It spans packets" * 14), 0x80)
    return {
        0: table(0, 1, bytes([0, 1, 0xE0, relay.PMT_PID, 0, 2, 0xE0, PMT_2])),
        relay.PMT_PID: table(2, 1, bytes([0xE0, VIDEO]) + loop(descriptor(5, b"CUEI"))
                             + entry(0x24, VIDEO) + entry(6, SOUND, sound)
                             + entry(6, SUBTITLES, descriptor(0x59, b"eng\x20\0\1\0\1"))
                             + entry(0x86, CUES)),
        PMT_2: table(2, 2, bytes([0xE0, VIDEO_2]) + loop(b"") + entry(0x1B, VIDEO_2)
                     + entry(6, SOUND_2, sound)),
        SDT: table(0x42, 1, b"\xff\1\xff" + service(1, b"One") + service(2, b"Two")),
        # Of the second service, and of the first's schedule, which is none of our business.
        EIT: table(0x4E, 2, b"\0\1\xff\1\0\x4e" + event) + table(0x50, 1, b"\0\1\xff\1\0\x50")[1:]}


def cues():
    def time(ticks):
        return (0xFE << 32 | ticks).to_bytes(5, "big")

    def cue(kind, command):
        head = b"\0" + adjustment.to_bytes(5, "big") + b"\0\xff" + loop(command)[:2]
        return section(0xFC, head + bytes([kind]) + command + b"\0\0", 0x30)

    adjustment = 1000
    out, back, signal = (START + number * relay.TICKS - adjustment for number in SPLICES)
    return [cue(5, b"\0\0\0\1\x7f\xef" + time(out) + time(back - out) + b"\0\1\0\0"),
            cue(6, time(signal))]


def multiplex(units, rate, lead=0.4):
    """The packets. Each PES packet goes as soon as its `lead` lets it, the most urgent first."""
    Item = namedtuple("Item", "opens due data")
    ahead, end = round(lead * 90_000), max(unit.dts for unit in units[VIDEO])
    start = min(unit.dts for unit in units[VIDEO]) - ahead - 900
    queues = {pid: [Item(unit.dts - ahead, unit.dts, pes_bytes(pid, unit)) for unit in each]
              for pid, each in units.items()}
    for pid, data in tables().items():
        times = range(start, end, 36_000 if pid in (SDT, EIT) else 9000)
        queues[pid] = [Item(time, pid, data) for time in times]
    queues[CUES] = [Item(start + 9000, 0, data) for data in cues()]

    packets, counters, sent = [], dict.fromkeys(queues, 15), dict.fromkeys(queues, 0)
    next_pcr = {pid: start + 450 for pid in (VIDEO, VIDEO_2) if pid in units}
    while any(queues.values()):
        clock = start * 300 + len(packets) * 188 * 8 * 27_000_000 // rate
        waiting = [pid for pid, queue in queues.items() if queue and queue[0].opens <= clock // 300]
        pid = min(waiting, key=lambda each: queues[each][0].due, default=NULL)
        field = None
        if clocked := [each for each, time in next_pcr.items() if time <= clock // 300]:
            pid = clocked[0]
            next_pcr[pid] = clock // 300 + 2700
            field = b"\x10" + (clock // 300 << 15 | 0x7E00 | clock % 300).to_bytes(6, "big")
        if pid == NULL:
            packets.append(NULL_PACKET)
            continue
        payload, starts = b"", pid in waiting and sent[pid] == 0
        if pid in waiting:
            data = queues[pid][0].data
            if starts and pid in next_pcr and re.search(b"\0\0\1[\x40\x67]", data[:64]):
                field = b"\x50" + field[1:] if field else b"\x40"
            payload = data[sent[pid]:sent[pid] + (183 - len(field) if field else 184)]
            sent[pid] += len(payload)
            counters[pid] = (counters[pid] + 1) % 16
            if sent[pid] == len(data):
                sent[pid] = 0
                del queues[pid][0]
        if pid not in units:
            payload = payload.ljust(184, b"\xff")
        room = 184 - len(payload)
        stuffing = (bytes([max(room - 1, 0)]) + (field or b"\0")).ljust(room, b"\xff")[:room]
        packets.append(bytes([0x47, starts << 6, pid, bool(room) << 5 | bool(payload) << 4
                              | counters[pid]]) + stuffing + payload)
    return packets
