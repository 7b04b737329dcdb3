"""hdrcast check on a loopback address, and a sender for it."""

import http.client
import re
import signal
import socket
import struct
import subprocess
import time


def send(path, port, rtp=False, pause=0.002):
    data = path.read_bytes()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        for number, at in enumerate(range(0, len(data), 1316)):
            header = struct.pack(">BBHII", 0x80, 33, number, 180 * number, 1) if rtp else b""
            sender.sendto(header + data[at:at + 1316], ("127.0.0.1", port))
            time.sleep(pause)


class Watcher:
    """A running hdrcast check."""

    def __init__(self, hdrcast, address, *options, stdout=subprocess.PIPE):
        self.process = subprocess.Popen(
            [hdrcast.path, "check", address, "--metrics", "0", *options], text=True,
            stdout=stdout, stderr=subprocess.PIPE)
        line = self.process.stderr.readline()
        self.port = int(re.fullmatch(r"Metrics are at http://127.0.0.1:(\d+)/metrics\n", line)[1])

    def ask(self, method="GET", path="/metrics", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request(method, path,
                           headers={name.replace("_", "-"): text for name, text in headers.items()})
        response = connection.getresponse()
        return response, response.read().decode()

    def health(self, query=""):
        response, body = self.ask(path="/health" + query)
        return response.status, body

    def metrics(self):
        pairs = (line.rsplit(" ", 1) for line in self.ask()[1].splitlines() if line[0] != "#")
        return {name.removeprefix("hdrcast_"): float(value) for name, value in pairs}

    def wait_for(self, metric, least):
        deadline = time.monotonic() + 60
        while (metrics := self.metrics()).get(metric, 0) < least:
            assert time.monotonic() < deadline, metrics
            time.sleep(0.05)
        return metrics

    def stop(self, code):
        self.process.send_signal(signal.SIGINT)
        output = self.process.stdout.read()
        assert self.process.wait(60) == code
        return output
