"""The relay without encoding, beside decoding alone: CPU time, memory, and the delay on loopback.

    /usr/bin/python3 tests/bench/relay_bench.py BUILD [--rounds N] [--only REGEX] [PICTURE...]

A missed target gives exit status 1.
"""

import argparse
import json
import os
import re
import socket
import statistics
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path

from clips import UHD, Clips, Video, ffmpeg

HD = (1920, 1080)
GOP = 50
DATAGRAM = 7 * 188
PQ = ("-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc", "smpte2084")
SO_TIMESTAMPNS = 35
# The size, the codec, Mb/s of video, and the GOPs that are played.
JOBS = {"2160p50 H.265": (UHD, "h265", 25, 4), "1080p50 H.265": (HD, "h265", 8, 12),
        "1080p50 H.264": (HD, "h264", 12, 12)}


def multiplex(source, loops, rate, *options):
    return ffmpeg("-stream_loop", loops - 1, "-i", source, "-c", "copy", "-muxrate", rate, *options,
                  "-f", "mpegts", "-")


def stream(clips, size, codec, megabits, gops):
    """A pan over a photograph, in a constant-rate multiplex."""
    video, name = Video("bt2100-pq", size=size), f"relay-{codec}-{size[1]}"
    gop = clips.folder / f"{name}.mp4"
    if not gop.exists():
        encoder = ("libx265", "-preset", "ultrafast", "-x265-params", "log-level=none:info=0") \
            if codec == "h265" else ("libx264", "-preset", "veryfast")
        command = ["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s",
                   video.dimensions, "-r", 50, "-i", "-", *PQ, "-c:v", *encoder, "-b:v",
                   f"{megabits}M", "-maxrate", f"{megabits}M", "-bufsize", f"{megabits / 2}M", "-f",
                   "mp4", gop.with_suffix(".part")]
        with subprocess.Popen([*map(str, command)], stdin=subprocess.PIPE) as process:
            process.stdin.writelines(clips.pan(video, GOP))
        assert process.returncode == 0
        gop.with_suffix(".part").rename(gop)
    return clips.kept(f"{name}-{gops}.ts", lambda: multiplex(gop, gops, f"{megabits * 1.5}M"))


def finish(process):
    """Its CPU time in ms, its peak memory in MB, and what it printed."""
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    assert process.returncode == 0, process.args
    return 1000 * (usage.ru_utime + usage.ru_stime), usage.ru_maxrss / 1000, output


def start(*command):
    return subprocess.Popen([*map(str, command)], stdout=subprocess.PIPE, text=True)


def decoding(source, codec):
    """With the relay's threads. This sink, too, spares the decoder a copy of each picture."""
    return start("gst-launch-1.0", "-q", "-e", *f"{source} ! tsdemux ! {codec}parse "
                 f"! avdec_{codec} thread-type=frame max-threads={min(os.cpu_count(), 8)} "
                 "! fakevideosink sync=false".split())


def cost_row(job, pairs, pictures):
    ours, theirs = ([run[0] / pictures for run in side] for side in zip(*pairs))
    adds = statistics.median(a / b for a, b in zip(ours, theirs)) - 1
    memory = max(a[1] - b[1] for a, b in pairs)
    assert all(json.loads(a[2])["described"] == pictures for a, _ in pairs), pairs
    met = adds <= 0.15 and memory < 100
    print(f"| {job} | {statistics.median(ours):.1f} | {statistics.median(theirs):.1f} | {adds:.0%} "
          f"| {memory:.0f} | {'met' if met else '**missed**'} |", flush=True)
    return met


def from_file(hdrcast, path, codec):
    """Both run at once, so that other load on the machine weighs on them alike."""
    return [*map(finish, [start(hdrcast, "relay", path, "-o", os.devnull, "--json"),
                          decoding(f"filesrc location={path} blocksize=65536", codec)])]


def bound_socket():
    result = socket.socket(type=socket.SOCK_DGRAM)
    result.bind(("127.0.0.1", 0))
    result.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
    return result


def free_port():
    with bound_socket() as probe:
        return probe.getsockname()[1]


def send(data, rate, ports):
    """At its rate, once the ports are listened on. Returns when each datagram left."""
    while not all(f"0100007F:{port:04X} " in Path("/proc/net/udp").read_text() for port in ports):
        time.sleep(0.05)
    time.sleep(1)
    begin, times = time.time(), []
    with socket.socket(type=socket.SOCK_DGRAM) as outlet:
        for at in range(0, len(data), DATAGRAM):
            if (early := begin + at * 8 / rate - time.time()) > 0:
                time.sleep(early)
            times.append(time.time())
            for port in ports:
                outlet.sendto(data[at:at + DATAGRAM], ("127.0.0.1", port))
    time.sleep(0.05)  # Less than the delay, or the last pictures would leave undecoded.
    return times


def from_socket(hdrcast, path, codec, rate):
    ports = free_port(), free_port()
    with bound_socket() as inlet:
        both = [start(hdrcast, "relay", f"udp://127.0.0.1:{ports[0]}", "--latency", 8, "--json",
                      "-o", "udp://127.0.0.1:%d" % inlet.getsockname()[1]),
                decoding(f"udpsrc address=127.0.0.1 port={ports[1]} "
                         "caps=video/mpegts,systemstream=true ! queue max-size-buffers=0 "
                         "max-size-time=0 max-size-bytes=0", codec)]
        send(path.read_bytes(), rate, ports)
        for process in both:
            process.send_signal(2)
        return [*map(finish, both)]


def delay_row(hdrcast, clips, hertz, bframes, key_cost, rate=2_000_000):
    """Small pictures, so that only their order and their arrival count."""
    source = clips.folder / "relay-delay.mp4"
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=size=320x180:rate={hertz}:duration=1", "-pix_fmt",
           "yuv420p10le", *PQ, "-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
           f"log-level=none:info=0:rc-lookahead=10:bframes={bframes}:{key_cost}", source)
    data = multiplex(source, 10, rate)
    packets = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-of", "json", "-show_packets", source]))["packets"]
    reordering = 1000 * max(float(each["pts_time"]) - float(each["dts_time"]) for each in packets)
    longest = 1000 * max(int(each["size"]) for each in packets) * 8 / rate

    port, arrivals = free_port(), []
    with bound_socket() as inlet:
        inlet.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)

        def listen():
            while (message := inlet.recvmsg(2048, 64))[0]:
                seconds, nanoseconds = struct.unpack("ll", message[1][0][2])
                arrivals.extend([seconds + nanoseconds / 1e9] * (len(message[0]) // 188))

        listener = threading.Thread(target=listen)
        listener.start()
        relay = start(hdrcast, "relay", f"udp://127.0.0.1:{port}", "--json", "-o",
                      "udp://127.0.0.1:%d" % inlet.getsockname()[1])
        sent = send(data, rate, [port])
        relay.terminate()
        counts = json.loads(finish(relay)[2])
        inlet.sendto(b"", inlet.getsockname())
        listener.join()
    # The last picture may need a packet more.
    assert 0 <= len(arrivals) - len(data) // 188 <= 2
    delays = sorted(1000 * (came - left) for left, came in zip(sent, arrivals[::7])
                    if left > sent[0] + 3)
    median = statistics.median(delays)
    # The sender wakes once a millisecond, and loopback is not free either.
    met = median <= reordering + 200 + 2 and counts["described"] == counts["pictures"]
    print(f"| {hertz} Hz, {bframes} B pictures | {reordering:.0f} | {longest:.0f} "
          f"| {1000 * counts['delay']:.0f} | {median:.1f} "
          f"({delays[len(delays) // 100]:.1f}–{delays[-len(delays) // 100]:.1f}) "
          f"| {counts['described']} of {counts['pictures']} | {'met' if met else '**missed**'} |",
          flush=True)
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("build", type=Path)
    parser.add_argument("pictures", nargs="*")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", default="", help="a pattern for jobs, or 'delay'")
    arguments = parser.parse_intermixed_args()
    hdrcast, met = arguments.build / "ext/cli/hdrcast", []
    clips, rounds = Clips(arguments.build / "bench", arguments.pictures), range(arguments.rounds)

    print("| Stream | Relay, ms | Decoding, ms | Adds | Memory added, MB | Target: 15%, 100 MB |")
    print("|---|--:|--:|--:|--:|---|")
    for job, (size, codec, megabits, gops) in JOBS.items():
        if re.search(arguments.only, job):
            path = stream(clips, size, codec, megabits, gops)
            met.append(cost_row(job, [from_file(hdrcast, path, codec) for _ in rounds], GOP * gops))
    size, codec, megabits, gops = JOBS["1080p50 H.265"]
    if re.search(arguments.only, job := "1080p50 H.265, UDP in and out"):
        path = stream(clips, size, codec, megabits, gops)
        met.append(cost_row(job, [from_socket(hdrcast, path, codec, megabits * 1_500_000)
                                  for _ in rounds], GOP * gops))

    if re.search(arguments.only, "delay"):
        print("\n| Stream | Reordering, ms | Largest picture, ms | Delay chosen, ms | Measured, ms "
              "| Own messages | Target: reordering + 200 ms |\n|---|--:|--:|--:|--:|--:|---|")
        for shape in ((50, 0, "qp=30"), (50, 3, "qp=30"), (25, 3, "qp=30"), (50, 7, "qp=30"),
                      (25, 3, "qp=34:ipratio=50", 700_000)):
            met.append(delay_row(hdrcast, clips, *shape))
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
