#!/usr/bin/env python3
"""Runs four small relays and their monitors on one loopback feed, kills one, and starts it again.

It needs hdrcast on the PATH or in $HDRCAST, and exits with 1 if a step fails.
"""

import http.client
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack

HDRCAST = os.environ.get("HDRCAST", "hdrcast")
FORMATS = ("sl-hdr1", "hdr-vivid", "st2094-10", "hdr10plus")
FEED = ("hdr-bars is-live=true ! video/x-raw,format=I420_10LE,width=128,height=72,framerate=25/1,"
        "colorimetry=bt2100-pq ! x265enc speed-preset=ultrafast tune=zerolatency key-int-max=25 "
        "log-level=error option-string=open-gop=0 ! h265parse config-interval=-1 ! sei-insert "
        "! mpegtsmux alignment=7 bitrate=1000000 ! multiudpsink")


def bound_socket() -> socket.socket:
    result = socket.socket(type=socket.SOCK_DGRAM)
    result.bind(("127.0.0.1", 0))
    return result


def free_port() -> int:
    with bound_socket() as probe:
        return int(probe.getsockname()[1])


class Channel:
    """It is named after its format. All that it starts ends with `stack`."""

    def __init__(self, name: str, stack: ExitStack) -> None:
        self.name, self.stack = name, stack
        destination = stack.enter_context(bound_socket()).getsockname()[1]
        self.port, copy = free_port(), f"udp://127.0.0.1:{free_port()}"
        self.command = [HDRCAST, "relay", f"udp://127.0.0.1:{self.port}", "--formats", name,
                        "-o", f"udp://127.0.0.1:{destination}", "-o", copy, "--latency", "3"]
        monitor = self.own(subprocess.Popen(
            [HDRCAST, "check", copy, "--require", name, "--metrics", "0"],
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True))
        assert monitor.stderr
        self.address = monitor.stderr.readline().split("/")[2]  # Metrics are at http://...
        self.start()

    def own(self, process: subprocess.Popen[str]) -> subprocess.Popen[str]:
        self.stack.enter_context(process)
        self.stack.callback(process.kill)
        return process

    def start(self) -> None:
        self.sender = self.own(subprocess.Popen(self.command, text=True))

    def get(self, path: str) -> http.client.HTTPResponse:
        connection = http.client.HTTPConnection(self.address, timeout=60)
        connection.request("GET", path)
        return connection.getresponse()

    def is_healthy(self) -> bool:
        return self.get("/health").status == 200

    def total(self, *words: str) -> float:
        """Of the metrics whose name and labels hold all these words."""
        return sum(float(line.split()[-1]) for line in self.get("/metrics").read().decode()
                   .splitlines() if line[0] != "#" and all(word in line for word in words))

    def pictures(self) -> float:
        return self.total("pictures_with_message_total", self.name)


def step(text: str, condition: Callable[[], bool], patience: float = 60) -> None:
    start = time.monotonic()
    while not condition():
        if time.monotonic() - start > patience:
            sys.exit(f"FAILED: {text}")
        time.sleep(0.1)
    print(f"{text} (after {time.monotonic() - start:.1f} s)", flush=True)


def main() -> None:
    with ExitStack() as stack:
        channels = [Channel(name, stack) for name in FORMATS]
        victim, *others = channels
        clients = ",".join(f"127.0.0.1:{channel.port}" for channel in channels)
        victim.own(subprocess.Popen(["gst-launch-1.0", "-q", *FEED.split(), f"clients={clients}"],
                                    text=True))
        step("Four channels are on air with their metadata",
             lambda: all(c.is_healthy() and c.pictures() >= 25 for c in channels))

        victim.sender.kill()
        before = {channel: channel.pictures() for channel in channels}
        step(f"{victim.name} is killed, and its /health fails", lambda: not victim.is_healthy())
        step("The other three go on",
             lambda: all(c.is_healthy() and c.pictures() >= before[c] + 25 for c in others))

        sent = victim.pictures()
        victim.start()
        step(f"{victim.name} is started again, and is healthy",
             lambda: victim.is_healthy() and victim.pictures() > sent)
        step("The other three had no error in their streams",
             lambda: not any(c.total("findings_total", 'severity="error"') for c in others), 0)


if __name__ == "__main__":
    main()
