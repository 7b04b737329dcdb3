"""Runs `hdrcast relay` on loopback, and reads multiplexes with outside tools."""

import json
import re
import socket
import subprocess
import time
from collections import Counter, defaultdict, namedtuple
from pathlib import Path

import numpy as np

import multiplexer as mux
from formulae import pq
from relay import TICKS, WRAP, adaptation_flags, pid_of
from tools import ffmpeg, free_port, run

RATE = 1_200_000
VIDEOS = (mux.VIDEO, mux.VIDEO_2)
OTHERS = (0, mux.SOUND, mux.SOUND_2, mux.SUBTITLES, mux.CUES)
VIVID, ST2094_10, SL_HDR = b"\x26\x00\x04\x00\x05", b"\xb5\x00\x31GA94\x09", b"\xb5\x00\x3a"

Transport = namedtuple("Transport", "drops pcrs")


def await_listener(port, process):
    while f"0100007F:{port:04X} " not in Path("/proc/net/udp").read_text():
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)


def await_empty_socket(port):
    """Until the listener has read all that was sent to it."""
    waiting = rf"0100007F:{port:04X} \S+ \S+ \w+:(?!0{{8}})"
    while re.search(waiting, Path("/proc/net/udp").read_text()):
        time.sleep(0.01)


def counters(output):
    return json.loads(output.splitlines()[-1])


class Relay:
    """Listens from when it is entered."""

    def __init__(self, hdrcast, *options, scheme="udp", query=""):
        self.port = free_port()
        self.process = subprocess.Popen(
            [hdrcast.path, "relay", f"{scheme}://127.0.0.1:{self.port}{query}", "--json",
             *map(str, options)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    def __enter__(self):
        await_listener(self.port, self.process)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def result(self):
        """Its counters and its warnings, once it has been told to stop."""
        out, errors = self.process.communicate(timeout=60)
        assert self.process.returncode == 0, errors
        return counters(out), errors


def paced(packets, start=0.0, rate=RATE):
    """As (time, datagram)."""
    return [(start + at * 188 * 8 / rate, b"".join(packets[at:at + 7]))
            for at in range(0, len(packets), 7)]


def send(feeds):
    """Each port gets its timed datagrams. Returns when they were really sent."""
    start, times = time.monotonic(), []
    with socket.socket(type=socket.SOCK_DGRAM) as outlet:
        for when, port, data in sorted(((when, port, data) for port, feed in feeds.items()
                                        for when, data in feed), key=lambda each: each[0]):
            time.sleep(max(0, start + when - time.monotonic()))
            outlet.sendto(data, ("127.0.0.1", port))
            times.append(time.monotonic())
    return times


def of_pids(packets, pids):
    """With their places."""
    return [(place, data) for place, data in enumerate(packets) if pid_of(data) in pids]


def by_tshark(streams, folder):
    """For each list of packets: its continuity errors by PID, and its PCRs with their places."""
    rows, owners = [], []
    for index, packets in enumerate(streams):
        rows += packets
        owners += [(index, place) for place in range(len(packets))]
    (folder / "all.ts").write_bytes(b"".join(rows))
    text = run("tshark", "-r", folder / "all.ts",
               "--disable-protocol", "mpeg-pes", "-T", "fields", "-e", "mp2t.pid", "-e",
               "mp2t.cc.drop", "-e", "mp2t.af.pcr")
    found, seen = [Transport(Counter(), []) for _ in streams], set()
    for (index, place), line in zip(owners, text.splitlines(), strict=True):
        pid, drop, pcr = line.split("\t")
        # A PID's first packet follows those of another stream.
        found[index].drops[int(pid, 16)] += bool(drop) and (index, pid) in seen
        seen.add((index, pid))
        if pcr:
            found[index].pcrs.append((place, int(pcr, 16)))
    return found


def by_ffmpeg(path):
    """Each PID's frames as they are demultiplexed, as (PTS, size, CRC)."""
    text = run("ffprobe", "-v", "quiet", "-show_data_hash", "crc32", "-of", "json",
               "-show_entries", "packet=stream_index,pts,size,data_hash:stream=index,id", path)
    listing, frames = json.loads(text), defaultdict(list)
    pids = {stream["index"]: int(stream["id"], 16) for stream in listing["streams"]}
    for each in listing["packets"]:
        frames[pids[each["stream_index"]]].append(
            (each.get("pts"), each["size"], each["data_hash"]))
    return frames


def late_pictures(packets, pid):
    """Those whose last byte comes after their DTS, by H.222.0's time between two PCRs."""
    places, times = zip(*((place + 10 / 188, int.from_bytes(data[6:11], "big") >> 7)
                          for place, data in of_pids(packets, [pid])
                          if adaptation_flags(data) & 0x10))
    step = (times[-1] - times[-2]) / (places[-1] - places[-2])
    return [unit.pts for unit in mux.pes_packets(packets, pid)
            if np.interp(unit.last + 1, [*places, len(packets)],
                         [*times, times[-1] + (len(packets) - places[-1]) * step]) > unit.dts]


def number_of(unit):
    return (unit.pts - mux.START) % WRAP // TICKS


def slices(unit, hevc):
    return tuple(nal for nal in mux.nal_units(unit.data) if nal and mux.is_slice(nal, hevc))


def lumas(path, pid):
    """As FFmpeg decodes them, in display order."""
    raw = path.with_suffix(".yuv")
    ffmpeg("-i", path, "-map", f"i:{pid}", "-fps_mode", "passthrough", "-pix_fmt", "yuv420p10le",
           raw)
    pictures = np.fromfile(raw, "<u2").reshape(-1, mux.HEIGHT * 3 // 2, mux.WIDTH)
    return pictures[:, :mux.HEIGHT]


def peak_code(luma, transfer):
    """A grey picture's brightest pixel as 12 bits of PQ. HLG is shown at 1000 cd/m² (BT.2100)."""
    signal = (int(luma.max()) - 64) / 876
    if transfer == "arib-std-b67":
        light = signal ** 2 / 3 if signal <= 0.5 else (
            np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        signal = pq(1000 * light ** 1.2)
    return 4095 * signal


def messages(unit, hevc, prefix):
    return [payload for payload in mux.user_data(unit.data, hevc) if payload.startswith(prefix)]


def vivid_peak(unit, hevc):
    """maximum_maxrgb_pq, or None if the picture has no HDR Vivid."""
    found = messages(unit, hevc, VIVID)
    assert len(found) <= 1
    return int.from_bytes(found[0][10:12], "big") & 0xFFF if found else None
