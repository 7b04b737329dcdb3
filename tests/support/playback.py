"""Runs pipelines in this process, and reads and sets the meta through its C library."""

import ctypes
from collections import namedtuple
from functools import cache

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init([])

FORMATS = ("sl-hdr1", "sl-hdr2", "sl-hdr3", "hdr-vivid", "st2094-10", "hdr10plus",
           "dolby-vision")
PATIENCE = 60 * Gst.SECOND

# `messages` maps each format in force to its payload. `own` lists those that do not just persist.
Picture = namedtuple("Picture", "data pts running_time caps messages own")


@cache
def library():
    Gst.Plugin.load_by_name("hdrcast")
    loaded = ctypes.CDLL("libhdrcast-meta-1.0.so.0")
    loaded.hdrcast_buffer_get_payload.restype = ctypes.c_void_p
    loaded.g_bytes_get_data.restype = ctypes.c_void_p
    loaded.hdrcast_buffer_get_link_packet.restype = ctypes.c_void_p
    return loaded


def address(buffer):
    """A buffer's hash is its address."""
    return ctypes.c_void_p(hash(buffer))


def attach(buffer, payload):
    """As an application would."""
    assert library().hdrcast_buffer_add_payload(
        address(buffer), payload, ctypes.c_size_t(len(payload)), None)


def messages_of(buffer):
    """As `messages` and `own` of a Picture."""
    messages, own_formats = {}, []
    for index, name in enumerate(FORMATS):
        own, size = ctypes.c_int(), ctypes.c_size_t()
        payload = ctypes.c_void_p(
            library().hdrcast_buffer_get_payload(address(buffer), 1 << index, ctypes.byref(own)))
        if payload:
            data = library().g_bytes_get_data(payload, ctypes.byref(size))
            messages[name] = ctypes.string_at(data, size.value)
            own_formats += [name] * own.value
            library().g_bytes_unref(payload)
    return messages, own_formats


def picture_of(sample):
    buffer, segment, caps = sample.get_buffer(), sample.get_segment(), sample.get_caps()
    running_time = segment.to_running_time(segment.format, buffer.pts)
    return Picture(buffer.extract_dup(0, buffer.get_size()), buffer.pts, running_time,
                   caps and caps.to_string(), *messages_of(buffer))


class Playback:
    """A launch line that ends in an appsink. An element named `ours` gives the stats."""

    def __init__(self, line):
        self.pipeline = Gst.parse_launch(f"{line} ! appsink name=out sync=false wait-on-eos=false")
        self.messages = []

    def __enter__(self):
        self.pipeline.set_state(Gst.State.PAUSED)
        return self

    def __exit__(self, *_):
        self.pipeline.set_state(Gst.State.NULL)

    def feed(self, frames, payloads=None):
        """Into an appsrc named `in`, at 25 Hz, each with its list of T.35 payloads."""
        source = self.pipeline.get_by_name("in")
        for index, frame in enumerate(frames):
            buffer = Gst.Buffer.new_wrapped(frame)
            buffer.pts, buffer.duration = index * 40 * Gst.MSECOND, 40 * Gst.MSECOND
            for payload in payloads[index] if payloads else ():
                attach(buffer, payload)
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")

    def seek(self, flags, start, stop=-1, rate=1.0):
        assert self.pipeline.get_state(PATIENCE)[0] == Gst.StateChangeReturn.SUCCESS
        return self.pipeline.seek(rate, Gst.Format.TIME, Gst.SeekFlags.FLUSH | flags,
                                  Gst.SeekType.SET, start, Gst.SeekType.SET, stop)

    def play(self):
        """To the end, or to an error."""
        self.pipeline.set_state(Gst.State.PLAYING)
        ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
        while not self.messages or not self.messages[-1].type & ends:
            self.messages.append(self.pipeline.get_bus().timed_pop(PATIENCE))
            assert self.messages[-1], "The pipeline has stalled"
        sink = self.pipeline.get_by_name("out")
        return [picture_of(s) for s in iter(lambda: sink.emit("try-pull-sample", 0), None)]

    def count(self, name):
        return self.pipeline.get_by_name("ours").props.stats.get_value(name)

    def warnings(self):
        return [m.parse_warning()[0].message for m in self.messages
                if m.type == Gst.MessageType.WARNING]

    def error(self):
        last = self.messages[-1]
        return last.parse_error()[0].message if last.type == Gst.MessageType.ERROR else None
