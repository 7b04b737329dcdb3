"""Tiny streams whose SEI messages and container signalling a test chooses, picture by picture."""

import re
import struct

import dolby
from rule_messages import light_level, mastering, pq_code
from tools import ffmpeg

FRAMES, GOP = 12, 6
COLOURS = {"pq": "9:16:9", "hlg": "9:18:9", "sdr": "1:1:1", "sdr2020": "9:14:9",
           "pq709": "1:16:1", "unstated": "2:2:2"}


def sei_nal(message, header):
    """A message is a T.35 payload, or a type and a payload, and perhaps a false size."""
    kind, payload, *size = (4, message) if isinstance(message, bytes) else message
    body = bytes([kind, *(size or [len(payload)])]) + payload + b"\x80"
    return b"\0\0\1" + header + re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3", body)


def at_key_frames(frame):
    return [] if frame % GOP else [mastering(), light_level()]


def no_statics(frame):
    return []


class Maker:
    def __init__(self, folder):
        self.folder = folder
        self.encoded = {}
        self.count = 0

    def path(self, extension):
        self.count += 1
        return self.folder / f"{self.count}.{extension}"

    def encode(self, colour, codec, open_gop, greys, spot):
        """Access units with no B pictures, so that decoding order is display order."""
        raw, coded = self.path("yuv"), self.path(codec)
        luma = [[64 + round(876 * pq_code(nits) / 4095) for nits in (spot or grey, grey)]
                for grey in greys]
        raw.write_bytes(b"".join(struct.pack("<6144H", *[top] * 64, *[rest] * 4032, *[512] * 2048)
                                 for top, rest in luma))
        options = dict(zip(("-color_primaries", "-color_trc", "-colorspace"),
                           COLOURS[colour].split(":")))
        name, quiet = ("x265", ":log-level=none:info=0:lossless=1") if codec == "hevc" else (
            "x264", "")
        ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", "64x64", "-i", raw,
               *sum(options.items(), ()), "-c:v", "lib" + name, "-preset", "ultrafast",
               f"-{name}-params", f"aud=1:repeat-headers=1:bframes=0:keyint={GOP}:min-keyint={GOP}"
               f":scenecut=0:open-gop={int(open_gop)}{quiet}", coded)
        delimiter = b"\0\0\0\1" + (b"\x46\x01" if codec == "hevc" else b"\x09")
        return [delimiter + unit for unit in coded.read_bytes().split(delimiter)[1:]]

    def stream(self, messages, statics=at_key_frames, colour="pq", codec="hevc", open_gop=False,
               greys=(100,) * FRAMES, spot=None):
        """`messages` go on every picture, or are a function of the frame. Each picture is an even
        grey of so many cd/m², but for a top row of `spot` cd/m²."""
        key = (colour, codec, open_gop, greys, spot)
        if key not in self.encoded:
            self.encoded[key] = self.encode(*key)
        header = b"\x4e\x01" if codec == "hevc" else b"\x06"
        data = b""
        for frame, unit in enumerate(self.encoded[key]):
            own = statics(frame) + (messages(frame) if callable(messages) else messages)
            slice_start = unit.rindex(b"\0\0\1")
            data += unit[:slice_start] + b"".join(sei_nal(message, header) for message in own)
            data += unit[slice_start:]
        return self.save(data, codec)

    def sdr(self, messages, **options):
        return self.stream(messages, **{"statics": no_statics, "colour": "sdr", **options})

    def with_rpus(self, core, **options):
        """`core` is a function of the frame, which gives None for no RPU."""
        delimiter = b"\0\0\0\1\x46\x01"
        units = self.stream([], **options).read_bytes().split(delimiter)[1:]
        return self.save(b"".join(
            delimiter + unit + (b"\0\0\1" + dolby.nal(core(frame)) if core(frame) else b"")
            for frame, unit in enumerate(units)), "hevc")

    def save(self, data, extension):
        path = self.path(extension)
        path.write_bytes(data)
        return path

    def muxed(self, stream, extension):
        path = self.path(extension)
        ffmpeg("-i", stream, "-c", "copy", path)
        return path

    def mp4(self, stream, *boxes):
        """With these boxes at the end of the sample entry, and no other about colour."""
        data = bytearray(self.muxed(stream, "mp4").read_bytes())
        moov = data.rindex(b"moov")  # It comes last, so no offset moves.
        for name in (b"colr", b"mdcv", b"clli"):
            data[moov:] = data[moov:].replace(name, b"free")
        added = b"".join(struct.pack(">I4s", 8 + len(body), name) + body for name, body in boxes)
        for name in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"hev1"):
            start = data.index(name, moov) - 4
            size, = struct.unpack_from(">I", data, start)
            struct.pack_into(">I", data, start, size + len(added))
        return self.save(data[:start + size] + added + data[start + size:], "mp4")

    def webm(self, payload):
        """One VP9 picture, with the payload as a BlockAdditional of ID 4."""
        ivf = self.path("ivf")
        ffmpeg("-f", "lavfi", "-i", "color=size=64x64", "-frames:v", 1, "-c:v", "libvpx-vp9", ivf)

        def element(name, *parts):
            body = b"".join(bytes([part]) if isinstance(part, int) else part for part in parts)
            return bytes.fromhex(name) + struct.pack(">H", 0x4000 | len(body)) + body

        video = element("e0", element("b0", 64), element("ba", 64),
                        element("55b0", element("55ba", 1)))
        track = element("ae", element("d7", 1), element("73c5", 1), element("83", 1),
                        element("86", b"V_VP9"), video)
        group = element("a0", element("a1", b"\x81\0\0\0", ivf.read_bytes()[44:]),
                        element("75a1", element("a6", element("ee", 4), element("a5", payload))))
        return self.save(
            element("1a45dfa3", element("4282", b"webm"))
            + element("18538067", element("1549a966", element("2ad7b1", b"\x0f\x42\x40")),
                      element("1654ae6b", track), element("1f43b675", element("e7", 0), group)),
            "webm")


def cuvv(version_map=1):
    return b"cuvv", struct.pack(">3H16x", version_map, 4, 4 + version_map.bit_length())


def colr(primaries=9, transfer=16, matrix=9):
    return b"colr", struct.pack(">4s3HB", b"nclx", primaries, transfer, matrix, 0)
