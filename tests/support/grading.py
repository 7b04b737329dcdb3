"""A clip to grade, a running `hdrcast grade`, and a browser on its page."""

import contextlib
import http.client
import json
import os
import shutil
import signal
import subprocess
import time
from array import array
from urllib.parse import urlsplit

from tools import ffmpeg, read_lines

WIDTH, HEIGHT = 128, 72
SCENE_FRAMES = 6
FRAMES = 3 * SCENE_FRAMES
# Each is legal alone. Together they make the bright zone so flat that it would dip.
NO_CURVE = {"bright_offset": 1, "bright_detail": -1, "highlight": 1}


def ramp_code(x):
    """The 10-bit luma of the first scene's grey ramp, in column x."""
    return 64 + round(700 * x / (WIDTH - 1))


def nits(pq):
    """SMPTE ST 2084"""
    e = pq ** (32 / 2523)
    return 10000 * (max(e - 107 / 128, 0) / (2413 / 128 - 2392 / 128 * e)) ** (8192 / 1305)


def pq_of(level):
    y = (level / 10000) ** (1305 / 8192)
    return ((107 / 128 + 2413 / 128 * y) / (1 + 2392 / 128 * y)) ** (2523 / 32)


def three_scenes(path, transfer="smpte2084", shift=0):
    """A lossless clip: a grey ramp, a dim picture, and a bright coloured one."""
    scenes = [(lambda x, y: ramp_code(x), 512), (lambda x, y: 100 + 3 * y + shift, 512),
              (lambda x, y: 800 - 2 * x, 560)]
    raw = path.with_suffix(".yuv")
    with raw.open("wb") as file:
        for luma, chroma in scenes:
            samples = array("H", (luma(x, y) for y in range(HEIGHT) for x in range(WIDTH)))
            samples.extend([chroma] * (WIDTH * HEIGHT // 2))
            file.write(samples.tobytes() * SCENE_FRAMES)
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", f"{WIDTH}x{HEIGHT}", "-i", raw,
           "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc", transfer,
           "-c:v", "libx265", "-preset", "ultrafast",
           "-x265-params", "log-level=none:lossless=1:keyint=8:bframes=2", path)
    raw.unlink()
    return path


def payloads(path):
    """Each frame's HDR Vivid message in a JSON Lines file."""
    return [next(each["payload"] for each in line["messages"] if each["format"] == "hdr-vivid")
            for line in read_lines(path)]


class Grading:
    """The command, serving its page."""

    def __init__(self, program, clip, *arguments, **options):
        self.process = subprocess.Popen([program, "grade", clip, "--json", *map(str, arguments)],
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                                        **options)
        line = self.process.stdout.readline()
        assert line, self.process.communicate()[1]
        self.announced = json.loads(line)
        self.url = self.announced["url"]
        self.document = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.returncode is None:
            self.stop(signal.SIGKILL)

    def stop(self, how=signal.SIGINT):
        """Gives the exit code and the standard error."""
        self.process.send_signal(how)
        errors = self.process.communicate(timeout=120)[1]
        return self.process.returncode, errors

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection(urlsplit(self.url).netloc, timeout=120)
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    def ask(self, name, status=200, **body):
        """Gives the answer's JSON, with any "pixels" that follow it, or a refusal's text.

        Unless the body says otherwise, it is for this server's document and its present version.
        """
        if name != "job":
            self.document = self.document or self.ask("job")["document"]
        known = {"document": self.document}
        while True:
            if name in ("edit", "undo", "redo", "export"):
                known["version"] = self.ask("state")["version"]
            response = self.request("POST", "/api/" + name, json.dumps(known | body))
            if response.status != 412 or "version" in body:
                break
        assert response.status == status, response.body
        if status != 200:
            return response.body.decode()
        head, _, pixels = response.body.partition(b"\n")
        return json.loads(head) | {"pixels": pixels}


class RecordedSink:
    """A sink for the clip of three_scenes(), which keeps its newest pictures in a folder."""

    def __init__(self, folder):
        folder.mkdir()
        self.folder = folder
        self.line = (f"video/x-raw,format=I420_10LE ! multifilesink location={folder}/%08d "
                     "max-files=50 sync=true")

    def wait_for(self, condition):
        """Gives the luma of the newest picture's first row, once that meets the condition."""
        deadline = time.monotonic() + 120
        row = []
        while not (len(row) == WIDTH and condition(row)):
            assert time.monotonic() < deadline, row
            time.sleep(0.02)
            with contextlib.suppress(FileNotFoundError):
                if names := sorted(self.folder.glob("?" * 8)):
                    row = list(array("H", names[-1].read_bytes()[:2 * WIDTH]))
        return row


def start_chromium():
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    for flag in ("--headless=new", "--disable-gpu", "--disable-dev-shm-usage", "--disable-quic",
                 "--no-first-run", "--disable-background-networking", "--disable-component-update",
                 "--disable-sync", "--window-size=1920,1200"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # It does not start as root with one.
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    driver = shutil.which("chromedriver")
    assert driver, "needs chromedriver"
    return webdriver.Chrome(service=Service(driver), options=options)
