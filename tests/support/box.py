"""Sends raw pictures through display elements one at a time, and takes their link packets."""

import ctypes
import re
from collections import namedtuple

import numpy as np

from coded import MASTERING
from playback import Gst, attach, library

MODES = (None, "receiver", "monitor", "hdr", "sdr")
PACKET_TYPES = ("static-infoframe", "vivid-vsif", "vivid-emds", "hdr10plus-vsif", "gpmi-static",
                "gpmi-dynamic", "extended-st2094-10", "extended-sl-hdr", "extended-st2094-40")
PQ, HLG, SDR = "bt2100-pq", "bt2100-hlg", "bt2020-10"

Shown = namedtuple("Shown", "codes caps mode packets")


def luma(signal):
    return 64 + 876 * signal


def chart():
    """Y'CbCr planes. The first row is every grey, and the second has colours."""
    planes = np.full((3, 2, 880), 512, np.uint16)
    planes[0] = np.minimum(np.arange(64, 944), 940)
    planes[0, 1] = planes[0, 1] // 2 + 200
    planes[1:, 1] = np.random.default_rng(1).integers(472, 552, (2, 880))
    return planes


def greys(shown):
    """What becomes of the codes 64 to 940."""
    return shown.codes[0, 0, :877].astype(int)


def link_meta_of(buffer):
    address, kind, size = ctypes.c_void_p(hash(buffer)), ctypes.c_int(), ctypes.c_size_t()
    packets = []
    get_packet = library().hdrcast_buffer_get_link_packet
    while data := get_packet(address, len(packets), ctypes.byref(kind), ctypes.byref(size)):
        packets.append((PACKET_TYPES[kind.value], ctypes.string_at(data, size.value)))
    return MODES[library().hdrcast_buffer_get_link_mode(address)], packets


class Box:
    """The first element of `chain` is `ours`. The output is 4:4:4 of 10 bits, like the input."""

    def __init__(self, chain, colorimetry=PQ, mastering=MASTERING, picture=None, extra=""):
        self.picture = chart() if picture is None else picture
        _, height, width = self.picture.shape
        caps = (f"video/x-raw,format=Y444_10LE,width={width},height={height},framerate=25/1,"
                f"colorimetry=(string){colorimetry}{extra}")
        if mastering:
            caps += f",mastering-display-info=(string){mastering}"
        first, _, rest = chain.partition(" ")
        self.pipeline = Gst.parse_launch(
            f'appsrc name=in format=time caps="{caps}" ! {first} name=ours {rest} '
            "! appsink name=out sync=false")
        self.ours = self.pipeline.get_by_name("ours")
        self.frame = 0
        self.posted = []

    def __enter__(self):
        self.pipeline.set_state(Gst.State.PLAYING)
        return self

    def __exit__(self, *_):
        self.pipeline.set_state(Gst.State.NULL)

    def push(self, *payloads, packets=()):
        buffer = Gst.Buffer.new_wrapped(self.picture.tobytes())
        buffer.pts, buffer.duration = self.frame * 40 * Gst.MSECOND, 40 * Gst.MSECOND
        self.frame += 1
        for payload in payloads:
            attach(buffer, payload)
        for kind, data in packets:
            library().hdrcast_buffer_add_link_packet(
                ctypes.c_void_p(hash(buffer)), PACKET_TYPES.index(kind), data,
                ctypes.c_size_t(len(data)))
        self.pipeline.get_by_name("in").emit("push-buffer", buffer)

    def show(self, *payloads, packets=()):
        self.push(*payloads, packets=packets)
        sample = self.pipeline.get_by_name("out").emit("try-pull-sample", 60 * Gst.SECOND)
        assert sample, [message.parse_error() for message in self.messages(Gst.MessageType.ERROR)]
        buffer = sample.get_buffer()
        codes = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), np.uint16)
        caps = sample.get_caps().to_string()
        return Shown(codes.reshape(self.picture.shape), caps, *link_meta_of(buffer))

    def splice(self, colorimetry):
        source = self.pipeline.get_by_name("in")
        caps = source.props.caps.copy().to_string()
        source.props.caps = Gst.Caps.from_string(
            re.sub(r"colorimetry=[^,]*", f"colorimetry={colorimetry}", caps))

    def messages(self, kind):
        self.posted += iter(self.pipeline.get_bus().pop, None)
        return [message for message in self.posted if message.type == kind]

    def warnings(self):
        return "\n".join(message.parse_warning()[0].message
                         for message in self.messages(Gst.MessageType.WARNING))


def once(chain, *payloads, packets=(), **options):
    with Box(chain, **options) as box:
        return box.show(*payloads, packets=packets)


def mastered_on(peak):
    return MASTERING.replace(":10000000:", f":{round(peak * 10000)}:")
