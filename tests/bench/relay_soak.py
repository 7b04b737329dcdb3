"""Sends small pictures through `hdrcast relay`, and watches its memory.

    /usr/bin/python3 tests/bench/relay_soak.py BUILD [--pictures N] [--formats LIST] [--live HZ]

Exits with 1 if a picture lacks its metadata, or if memory grows by over 1 MB after the first tenth.
The pictures come through a pipe as fast as they go, or with --live over UDP at that rate.
"""

import argparse
import json
import resource
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from clips import ffmpeg
from relay_bench import PQ, bound_socket, free_port

LOOP = 500


def resident_megabytes(process):
    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
    return pages * resource.getpagesize() / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("build", type=Path)
    parser.add_argument("--pictures", type=int, default=1_000_000)
    parser.add_argument("--formats", default="hdr-vivid+st2094-10")
    parser.add_argument("--live", type=int)
    arguments = parser.parse_args()
    loops, hertz = -(-arguments.pictures // LOOP), arguments.live or 50

    with tempfile.TemporaryDirectory() as folder, bound_socket() as inlet:
        clip = Path(folder) / "clip.mp4"
        ffmpeg("-f", "lavfi", "-i", f"testsrc2=size=64x64:rate={hertz}", "-frames:v", LOOP, "-vf",
               f"fade=in:0:{LOOP}", "-pix_fmt", "yuv420p10le", *PQ, "-c:v", "libx265", "-preset",
               "ultrafast", "-x265-params", "log-level=none:info=0:keyint=50:open-gop=0", clip)
        relay_command = [arguments.build / "ext/cli/hdrcast", "relay", "--json", "--formats",
                         arguments.formats, "-o"]
        sender = subprocess.Popen(
            ["ffmpeg", "-v", "error", "-nostdin", "-stream_loop", str(loops - 1), "-i", clip, "-c",
             "copy", "-muxrate", str(hertz * 10_000), "-f", "mpegts", "-"], stdout=subprocess.PIPE)
        if arguments.live:
            port = free_port()
            relay = subprocess.Popen(
                [*relay_command, "udp://127.0.0.1:%d" % inlet.getsockname()[1],
                 f"udp://127.0.0.1:{port}", "--latency", "3"], stdout=subprocess.PIPE)
            while f"0100007F:{port:04X} " not in Path("/proc/net/udp").read_text():
                time.sleep(0.05)
        else:
            relay = subprocess.Popen([*relay_command, "/dev/null", "-"], stdin=subprocess.PIPE,
                                     stdout=subprocess.PIPE)

        sizes, begin = [], time.monotonic()
        with socket.socket(type=socket.SOCK_DGRAM) as outlet:
            for number, datagram in enumerate(iter(lambda: sender.stdout.read(1316), b"")):
                if arguments.live:
                    due = begin + number * 1316 * 8 / hertz / 10_000
                    time.sleep(max(0, due - time.monotonic()))
                    outlet.sendto(datagram, ("127.0.0.1", port))
                else:
                    relay.stdin.write(datagram)
                if number % 500 == 0:
                    sizes.append(resident_megabytes(relay))
        if arguments.live:
            time.sleep(0.3)
            relay.terminate()
        counts = json.loads(relay.communicate()[0])
        assert sender.wait() == relay.returncode == 0

    tenth = len(sizes) // 10
    early, late = statistics.median(sizes[tenth:2 * tenth]), statistics.median(sizes[-tenth:])
    done = counts["described"] + counts["encoded"]
    print(f"{done} of {loops * LOOP} pictures have their own metadata. "
          f"Memory: {early:.2f} MB early, {late:.2f} MB late, {max(sizes):.2f} MB at most.")
    sys.exit(0 if done == loops * LOOP and late - early <= 1 else 1)


if __name__ == "__main__":
    main()
