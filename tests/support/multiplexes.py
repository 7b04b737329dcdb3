"""Multiplexes of several services, made by FFmpeg, and what can befall them."""

import functools

from relay import adaptation_flags, pid_of, starts_unit
from rule_messages import vivid
from tools import ffmpeg

PICTURES = 144  # 5.76 s
PAT, SDT, NEWS_PMT, SHOP_PMT = 0, 0x11, 0x1000, 0x1001
NEWS_VIDEO, NEWS_SOUND, SHOP_VIDEO = 0x100, 0x101, 0x102


def packets_of(path):
    data = path.read_bytes()
    return [data[at:at + 188] for at in range(0, len(data), 188)]


def saved(make, packets):
    return make.save(b"".join(packets), "ts")


def video(make, messages):
    return make.muxed(make.stream(messages, greys=(100,) * PICTURES), "mp4")


@functools.cache
def multiplex(make, shop_has_metadata=True, name="Shop", options=()):
    """Service 1 is News, with sound and HDR Vivid, and service 2 is the shop."""
    path = make.path("ts")
    ffmpeg("-i", video(make, [vivid()]), "-i", video(make, [vivid()] * shop_has_metadata),
           "-f", "lavfi", "-i", f"sine=duration={PICTURES / 25}", "-map", "0", "-map", "2",
           "-map", "1", "-c:v", "copy", "-c:a", "mp2", "-b:a", "32k",
           "-program", "title=News:program_num=1:st=0:st=1",
           "-program", f"title={name}:program_num=2:st=2", *options, path)
    return path


@functools.cache
def news_alone(make, number=1):
    """What follows multiplex() when the shop has closed."""
    path = make.path("ts")
    ffmpeg("-i", multiplex(make), "-map", "0:p:1", "-c", "copy", "-mpegts_service_id", number,
           "-metadata", "service_name=News", "-tables_version", 1,
           "-output_ts_offset", PICTURES / 25, path)
    return path


def recounted(packets):
    """As a remultiplexer leaves them: no continuity counter shows a loss."""
    counters, result = {}, []
    for packet in packets:
        pid = pid_of(packet)
        counters[pid] = counters.get(pid, 0) + (packet[3] >> 4 & 1)
        result.append(packet[:3] + bytes([packet[3] & 0xF0 | counters[pid] % 16]) + packet[4:])
    return result


def joined(make, *paths):
    return saved(make, recounted([packet for path in paths for packet in packets_of(path)]))


def without(make, *pids, after=0.0):
    """From that share of the multiplex on."""
    packets = packets_of(multiplex(make))
    return saved(make, (packet for at, packet in enumerate(packets)
                        if at < after * len(packets) or pid_of(packet) not in pids))


def without_pcrs(make, start, end):
    """The shop's, between those shares. Their bytes become stuffing."""
    packets = packets_of(multiplex(make))
    for at in range(int(start * len(packets)), int(end * len(packets))):
        old = packets[at]
        if pid_of(old) == SHOP_VIDEO and adaptation_flags(old) & 0x10:
            packets[at] = old[:5] + bytes([old[5] & ~0x10]) + b"\xff" * 6 + old[12:]
    return saved(make, packets)


def scrambled(make):
    return saved(make, (p[:3] + bytes([p[3] | 0x80]) + p[4:] if pid_of(p) == SHOP_VIDEO else p
                        for p in packets_of(multiplex(make))))


def without_pictures(packets, lost, pid=NEWS_VIDEO):
    """By their numbers in decoding order."""
    number, kept = -1, []
    for packet in packets:
        number += pid_of(packet) == pid and starts_unit(packet)
        if pid_of(packet) != pid or number not in lost:
            kept.append(packet)
    return recounted(kept)
