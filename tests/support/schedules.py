"""Programmes of every kind, each from an encoder of its own, and the feeds that splice them."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from coded import sei
from playback import Gst, Playback

GOP = 12
PICTURES = 4 * GOP
RASL, CRA = (8, 9), 21

# The pixel format and the colorimetry in the VUI.
SIGNALS = {"bt709": ("I420", "bt709"), "bt709-10": ("I420_10LE", "bt709"),
           "bt2020": ("I420_10LE", "bt2020-10"), "pq": ("I420_10LE", "bt2100-pq"),
           "hlg": ("I420_10LE", "bt2100-hlg"), "dvb-hlg": ("I420_10LE", "bt2020-10")}
MAKERS = {"pq": ("slhdr-pre mastering-peak=1000", "hdr-analyze", "hdr-analyze formats=hdr10plus",
                 "hdr-analyze formats=st2094-10", "hdr-analyze formats=hdr-vivid+hdr10plus"),
          "hlg": ("hdr-analyze", "slhdr-pre")}


@dataclass(frozen=True)
class Programme:
    signal: str
    maker: str = "identity"
    size: tuple = (128, 72)
    rate: int = 25
    mastering_peak: int = 0  # 0 for none.
    max_cll: int = 0
    brightest: int = 700  # Of its 10-bit luma codes.
    idr: bool = True  # Whether it is spliced in at an IDR picture, or at a CRA picture.
    name: int = 0  # Is in its captions.


def random_schedule(chance, length):
    """Half of the programmes differ from the one before in just one thing, as those are hardest."""
    def pick(*choices):
        return choices[chance.integers(len(choices))]

    schedule = []
    for name in range(length):
        signal = pick("pq", "pq", "pq", *SIGNALS)
        fresh = {"size": pick((128, 72), (96, 64)), "rate": pick(25, 50),
                 "mastering_peak": pick(0, 1000, 4000), "max_cll": pick(0, 400, 1000)}
        if schedule and pick(False, True):
            signal, changed = schedule[-1].signal, pick(*fresh)
            fresh = {key: getattr(schedule[-1], key) for key in fresh} | {changed: fresh[changed]}
        if signal != "pq":
            fresh |= {"mastering_peak": 0, "max_cll": 0}
        schedule.append(Programme(
            signal, pick("identity", pick("identity", *MAKERS.get(signal, ()))), **fresh,
            brightest=pick(400, 550, 660), idr=not schedule or pick(False, True), name=name))
    return schedule


def frames_of(programme, count):
    """A still ramp, with a dark patch that tells each picture from its neighbours."""
    width, height = programme.size
    for number in range(count):
        luma = np.tile(np.linspace(100, programme.brightest, width), (height, 1))
        luma[:8, :8] = 100 + number % GOP * 8
        samples = np.concatenate([luma.ravel(), np.full(width * height // 4, 500),
                                  np.full(width * height // 4, 524)]).astype("<u2")
        eight_bits = SIGNALS[programme.signal][0] == "I420"
        yield (samples >> 2).astype("u1").tobytes() if eight_bits else samples.tobytes()


def first_slice(unit):
    """The offset of its start code, and its NAL unit type."""
    found = re.search(rb"\x00\x00\x01[\x00-\x2b]", unit)
    return found.start(), found[0][3] >> 1


def with_sei(unit, payload, payload_type):
    at = first_slice(unit)[0]
    return unit[:at] + b"\0\0\1\x4e\1" + sei(payload, payload_type) + unit[at:]


def caption(programme, number):
    """A/53's cc_data, with one pair of bytes for field 1."""
    return b"\xb5\0\x31GA94\3\x41\xff" + bytes([0xFC, 0x20 + programme.name, 0x20 + number, 0xFF])


def captions_in(stream):
    return re.findall(rb"GA94\x03[\x41\xc1].\xfc(..)", stream, flags=re.S)


def static_sei(programme):
    """As pairs of payload and type."""
    if programme.mastering_peak:
        corners = np.array([8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450], ">u2")
        levels = np.array([programme.mastering_peak * 10000, 50], ">u4")
        yield corners.tobytes() + levels.tobytes(), 137
    if programme.max_cll:
        yield np.array([programme.max_cll, 100], ">u2").tobytes(), 144
    if programme.signal == "dvb-hlg":
        yield b"\x12", 147


@cache
def access_units(programme):
    """In decoding order, with open GOPs and B pictures, cut as a splicer would."""
    pixels, colorimetry = SIGNALS[programme.signal]
    with Playback(
            f"appsrc name=in format=time caps=video/x-raw,format={pixels},"
            f"framerate={programme.rate}/1,width={programme.size[0]},height={programme.size[1]},"
            f"colorimetry={colorimetry},chroma-site=mpeg2 ! {programme.maker} "
            f"! x265enc speed-preset=ultrafast qp=10 log-level=none key-int-max={GOP} "
            "option-string=pools=none:frame-threads=1:bframes=3:b-adapt=0:scenecut=0:info=0 "
            "! h265parse config-interval=-1 ! sei-insert "
            "! video/x-h265,stream-format=byte-stream,alignment=au") as encoder:
        source = encoder.pipeline.get_by_name("in")
        for index, frame in enumerate(frames_of(programme, PICTURES + GOP * (not programme.idr))):
            buffer = Gst.Buffer.new_wrapped(frame)
            buffer.duration = Gst.SECOND // programme.rate
            buffer.pts = index * buffer.duration
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")
        units = [picture.data for picture in encoder.play()]
        assert not encoder.error()

    if not programme.idr:
        start = [first_slice(unit)[1] for unit in units].index(CRA)
        units = units[start:]
        while first_slice(units[1])[1] in RASL:
            del units[1]
    assert len(units) == PICTURES
    for number, unit in enumerate(units):
        if first_slice(unit)[1] >= 16 and not programme.maker.startswith("slhdr-pre"):
            for payload, payload_type in static_sei(programme):
                unit = with_sei(unit, payload, payload_type)
        units[number] = with_sei(unit, caption(programme, number), 4)
    return units


def feed(path, schedule):
    path.write_bytes(b"".join(unit for item in schedule for unit in access_units(item)))
    return path
