"""Writes the fuzzers' seeds: seeds.py HDRCAST REPLAY FOLDER [TARGET...]

FFmpeg and the builders of tests/support make the bare video and containers, which we never write.
`hdrcast inject` then gives them metadata and signalling, and `replay seeds` adds the rest.
"""

import json
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))

import avs_streams  # noqa: E402
import displays  # noqa: E402
import ebml  # noqa: E402
import mp4_boxes as mp4  # noqa: E402
import t35  # noqa: E402
import vvc_streams as vvc  # noqa: E402
from tools import ffmpeg, run  # noqa: E402

TARGETS = "messages pixels links nal frames mp4 ts matroska json manifest cube rpu".split()
FRAMES = 4
MASTERING = "G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(10000000,50)"
ENCODERS = {
    "h264": "libx264 -preset veryfast -bsf:v filter_units=remove_types=6",
    "fields": "libx264 -flags +ildct -bf 0 -x264-params nal-hrd=vbr:vbv-bufsize=99:vbv-maxrate=99 "
              "-bsf:v filter_units=remove_types=6",
    "hevc": "libx265 -preset ultrafast -x265-params log-level=none:info=0:bframes=2:keyint=3:"
            f"aud=1:master-display={MASTERING}:max-cll=1000,400",
    "av1": "libaom-av1 -cpu-used 8",
    "vp9": "libvpx-vp9 -cpu-used 8 -g 3",
}
MESSAGES = {"hdr-vivid": t35.vivid_payload, "sl-hdr1": t35.slhdr1, "hdr10plus": t35.hdr10plus,
            "st2094-10": t35.st2094_10}
SOUND = "-f lavfi -i anullsrc=r=8000:cl=mono:d=0.1 -c:a aac"


class Workshop:
    """Each method that is named after a target gives its seeds."""

    def __init__(self, hdrcast, folder):
        self.hdrcast, self.folder = hdrcast, folder

    def encoded(self, name, codec, options="", more_inputs=""):
        path = self.folder / name
        ffmpeg(*f"""-f lavfi -i color=s=32x32:d={FRAMES / 25} {more_inputs} -pix_fmt yuv420p10le
               -color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc -threads 1
               -fflags +bitexact -c:v {ENCODERS[codec]} {options}""".split(), path)
        return path.read_bytes()

    def injected(self, data, extension="", formats=tuple(MESSAGES)):
        """Every picture gets HDR Vivid, and the first all the formats."""
        source, listing = self.folder / "source", self.folder / "list.jsonl"
        output = self.folder / f"output{extension}"
        source.write_bytes(data)
        listing.write_text("\n".join(
            json.dumps({"frame": frame, "messages": [{"payload": MESSAGES[name](frame).hex()}
                                                     for name in formats[:1 if frame else None]]})
            for frame in range(FRAMES)))
        output.unlink(missing_ok=True)
        run(self.hdrcast, "inject", source, listing, "-o", output)
        return output.read_bytes()

    def links(self):
        edid = displays.edid(displays.BT2020, displays.PQ_HLG_400, displays.HDR10PLUS,
                             displays.SL_HDR1, displays.ST2094,
                             displays.vivid_block(monitor=1, receiver=1))
        display_id = displays.summed(bytes([0x70, 0x20, 7, 0, 0, 0x81, 0, 4]) + displays.PQ)
        dccd = displays.DISPLAYS["gpmi-both"]
        texts = [edid.hex(), f"EDID:\n00000000: {dccd.hex(' ', -2)}  ....\n",
                 f"{{{', '.join(f'0x{byte:02x}' for byte in dccd)}}}; /* C */"]
        descriptions = [edid, dccd, displays.DISPLAYS["monitor"],
                        displays.with_extensions(display_id), dccd.hex(" ").encode("utf-16"),
                        *(text.encode() for text in texts)]
        return [b"\0" + description for description in descriptions]

    def nal(self):
        return [b"\0" + self.injected(self.encoded("a.h264", "h264")),
                b"\0" + self.encoded("a.h264", "fields"),
                b"\1" + self.injected(self.encoded("a.hevc", "hevc")),
                b"\2" + self.injected(vvc_stream()),
                b"\2" + vvc_stream(subpictures=True)]

    def frames(self):
        return [b"\0" + self.injected(self.encoded("a.obu", "av1")),
                b"\1" + avs_stream(2), b"\2" + avs_stream(3),
                b"\3" + self.injected(self.encoded("a.ivf", "av1")),
                b"\3" + self.encoded("a.ivf", "vp9")]

    def mp4(self):
        plain = self.encoded("a.mp4", "hevc")
        entry = mp4.find(plain, "stsd")[0].body[8:]
        first = mp4.find(plain, "mdat")[0].body[:mp4.number(mp4.find(plain, "stsz")[0].body, 12)]
        edited = [
            self.encoded("a.mp4", "hevc", "-movflags faststart", SOUND),
            self.encoded("a.mp4", "h264", "-movflags frag_every_frame+dash+global_sidx"),
            self.encoded("a.mp4", "av1"),
            mp4.plain([entry, entry], [first] * 3, sizes="stz2", wide=True, mdat="long"),
            mp4.fragmented(entry, [first] * FRAMES, "stated")]
        return [*map(self.injected, edited), self.encoded("a.mp4", "vp9"),
                mp4.fragmented(entry, [first] * FRAMES, "implied"),
                without_dates(self.injected(vvc_stream(), ".mp4")),
                self.encoded("a.mp4", "hevc", "-encryption_scheme cenc-aes-ctr -encryption_key "
                             f"{'1' * 32} -encryption_kid {'2' * 32}")]

    def ts(self):
        constant_rate = self.encoded("a.ts", "hevc", "-muxrate 150k -pcr_period 40")
        return [self.injected(constant_rate), constant_rate,
                self.injected(self.encoded("a.ts", "h264", "", SOUND)),
                self.encoded("a.m2ts", "hevc"),
                with_events(self.injected(self.encoded("a.ts", "hevc"))),
                self.injected(vvc_stream(), ".ts"),
                *(self.injected(avs_stream(n), ".ts", ("hdr-vivid",)) for n in (2, 3))]

    def matroska(self):
        # The rewriter refuses a wrong CRC-32, so most have none.
        options = "-write_crc32 0 -cluster_time_limit 80"
        webm = self.encoded("a.webm", "vp9", options)
        frames = [node.data[4:] for node in ebml.checked(self.folder / "a.webm").all(0xA3)]
        laced = [ebml.element(ebml.SIMPLE_BLOCK, ebml.block(120 * at, frames[:1] * 3, 0x80, lacing))
                 for at, lacing in enumerate(["xiph", "ebml", "fixed"])]
        edited = [webm, self.encoded("a.mkv", "hevc", options, SOUND),
                  self.encoded("a.mkv", "av1", options), self.encoded("a.mkv", "h264")]
        return [*map(self.injected, edited), webm, ebml.vp9_file(laced, unknown_size=True)]

    def manifest(self):
        return [path.read_bytes() for path in sorted(Path(__file__).parent.glob("manifests/*"))]


def vvc_stream(subpictures=False):
    return b"".join([
        vvc.sequence_set(subpictures=subpictures), vvc.picture_set(), vvc.picture(vvc.IDR, 0),
        vvc.picture(vvc.CRA, 2, own_header=True), vvc.picture(vvc.RASL, 1, sublayer=1),
        vvc.picture(vvc.GDR, 3, recovery=1, msb=0), vvc.nal(vvc.END_OF_SEQUENCE)])


def avs_stream(generation):
    """Without most of the noise in its slices."""
    units = avs_streams.access_units(generation, FRAMES + 1, vivid=True, mastering=True)
    return b"".join(unit.data.replace(avs_streams.slices(generation, unit.frame),
                                      avs_streams.slices(generation, unit.frame, size=8))
                    for unit in units)


def without_dates(movie):
    """So that the seed is the same each time."""
    data = bytearray(movie)
    for found in mp4.walk(movie):
        if found.type in ("mvhd", "tkhd", "mdhd"):
            data[found.offset + 12:found.offset + 20] = bytes(8)
    return bytes(data)


def with_events(stream):
    """Adds an EIT section that spans two packets. The target gives it its CRC."""
    loop = bytes([0x4D, 200]) + bytes(200)
    body = bytes.fromhex("0001 c1 00 01 0001 ff01 01 4e 0001 c079124500 014530 80") \
        + bytes([len(loop)]) + loop + bytes(4)
    payload = (bytes([0, 0x4E, 0xF0, len(body)]) + body).ljust(2 * 184, b"\xff")
    packets = b"\x47\x40\x12\x10" + payload[:184] + b"\x47\x00\x12\x11" + payload[184:]
    return stream[:3 * 188] + packets + stream[3 * 188:]


def write_seeds(hdrcast, replay, folder, target):
    folder.mkdir(parents=True, exist_ok=True)
    run(replay, "seeds", target, folder)
    with tempfile.TemporaryDirectory() as scratch:
        for number, seed in enumerate(getattr(Workshop(hdrcast, Path(scratch)), target, list)()):
            (folder / f"made-{number}").write_bytes(seed)
    return sorted(folder.iterdir())


if __name__ == "__main__":
    for name in sys.argv[4:] or TARGETS:
        write_seeds(sys.argv[1], sys.argv[2], Path(sys.argv[3]) / name, name)
