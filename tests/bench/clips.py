"""The benchmark's pictures. Each clip is made when first needed, and kept in a folder."""

import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

UHD = (3840, 2160)
TRANSFERS = {"bt2100-pq": "smpte2084", "bt2100-hlg": "arib-std-b67"}
FORMATS = {"P010_10LE": ["-pix_fmt", "p010le"], "I422_10LE": ["-pix_fmt", "yuv422p10le"],
           "v210": ["-c:v", "v210"]}


def ffmpeg(*arguments):
    command = ["ffmpeg", "-nostdin", "-v", "error", "-y", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


@dataclass(frozen=True)
class Video:
    colorimetry: str
    format: str = "I420_10LE"
    size: tuple = UHD
    content: str = "photographs"  # Or "broadcast", "noise" or "part noise".

    @property
    def transfer(self):
        """By FFmpeg's name."""
        return TRANSFERS.get(self.colorimetry, "bt709")

    @property
    def pixels(self):
        return self.size[0] * self.size[1]

    @property
    def dimensions(self):
        return f"{self.size[0]}x{self.size[1]}"

    @property
    def caps(self):
        return (f"video/x-raw,framerate=50/1,format={self.format},width={self.size[0]},"
                f"height={self.size[1]},colorimetry={self.colorimetry}")


class Clips:
    """Four pictures with noise, which are cycled so that they come from memory and not a cache."""

    def __init__(self, folder, pictures, broadcast=None):
        """The pictures hold linear light, as OpenEXR does. With none, a fractal stands in.
        The broadcast is a recording in 1080p BT.709."""
        self.broadcast = broadcast
        self.sources = [["-i", picture] for picture in pictures] or [
            ["-f", "lavfi", "-i", f"mandelbrot=s=1280x720:start_scale=0.{n}"] for n in range(1, 5)]
        self.folder = Path(folder) / ("-".join(Path(p).stem for p in pictures) or "fractal")
        self.folder.mkdir(parents=True, exist_ok=True)

    def kept(self, name, make):
        path = self.folder / name
        if not path.exists():
            unfinished = path.with_suffix(".part")
            unfinished.write_bytes(make())
            unfinished.rename(path)
        return path

    def path(self, video):
        makers = {"photographs": self.planar, "broadcast": self.off_air}
        make = makers.get(video.content, self.noisy)
        if video.format != "I420_10LE":
            make = self.converted
        name = f"{video.content}-{video.transfer}-{video.format}-{video.dimensions}.raw"
        return self.kept(name, lambda: make(video))

    def filled(self, text):
        """With the path of a 33-point table for {cube}."""
        def cube():
            blue, green, red = np.meshgrid(*[np.linspace(0, 1, 33)] * 3, indexing="ij")
            rgb = np.stack([red, green, blue], -1).reshape(-1, 3)
            rows = np.sin(1.5 * (1.3 * rgb - 0.1 * rgb.sum(1, keepdims=True)).clip(0, 1))
            return ("LUT_3D_SIZE 33\n" + "".join("%f %f %f\n" % (*row,) for row in rows)).encode()
        return text.format(cube=self.kept("33.cube", cube))

    def input_options(self, video):
        """For FFmpeg."""
        return ["-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", video.dimensions,
                "-i", self.path(replace(video, format="I420_10LE"))]

    def converted(self, video):
        return ffmpeg(*self.input_options(video), *FORMATS[video.format], "-f", "rawvideo", "-")

    def planar(self, video):
        conversion = (f"format=gbrpf32le,zscale=s={video.dimensions}:tin=linear:pin=bt709:min=gbr"
                      f":npl=203:p=bt2020:m=bt2020nc:r=tv:t={video.transfer},format=yuv420p10le")
        random = np.random.default_rng(8)
        frames = []
        for number in range(4):
            source = self.sources[number % len(self.sources)]
            raw = ffmpeg(*source, "-frames:v", 1, "-vf", conversion, "-f", "rawvideo", "-")
            codes = np.frombuffer(raw, "<i2").copy()
            # A sigma of about 3 codes in luma and 1.5 in chroma.
            for plane, most in zip(np.split(codes, [video.pixels]), (5, 2)):
                plane += random.integers(-most, most + 1, plane.size, np.int16)
            frames.append(codes.clip(4, 1019).tobytes())
        # As many bytes as at 2160p, or they would fit in the cache.
        return b"".join(frames) * (4 if video.size == (1920, 1080) else 1)

    def off_air(self, video):
        """Sixteen pictures from all over the recording, as many bytes as at 2160p."""
        conversion = "" if video.transfer == "bt709" else (
            f",zscale=npl=203:p=bt2020:m=bt2020nc:t={video.transfer}")
        return ffmpeg("-i", self.broadcast, "-vf", f"framestep=30{conversion},format=yuv420p10le",
                      "-fps_mode", "passthrough", "-frames:v", 16, "-f", "rawvideo", "-")

    def noisy(self, video):
        """Any legal codes: all over, or on grey just short of where all goes by the pixel."""
        codes = np.full((4, video.pixels * 3 // 2), 512, "<i2")
        random = np.random.default_rng(9)
        for frame in codes:
            for plane in np.split(frame, [video.pixels, video.pixels * 5 // 4]):
                part = plane if video.content == "noise" else plane[:plane.size * 3 // 5]
                part[:] = random.integers(64, 941, part.size, np.int16)
        return codes.tobytes()

    def pan(self, video, frames):
        """The first picture, moving sideways."""
        width = video.size[0]
        codes = np.fromfile(self.path(video), "<i2", video.pixels * 3 // 2)
        luma, chroma = np.split(codes, [video.pixels])
        for frame in range(frames):
            yield (np.roll(luma.reshape(-1, width), 6 * frame, 1).tobytes()
                   + np.roll(chroma.reshape(-1, width // 2), 3 * frame, 1).tobytes())
