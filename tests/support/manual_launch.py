"""Stands in for gst-launch-1.0 in the manual's examples, with the same parser.

It keeps the line on loopback, bounds live sources, and takes the place of displays. It fails on an
unknown warning, and unless data reaches every sink and our elements have metadata to work on.
"""

import re
import socket
import sys
from collections import Counter
from pathlib import Path

from playback import PATIENCE, Gst

LIVE_PICTURES = 8
DATAGRAM = 7 * 188
DISPLAYS = {"autovideosink", "autoaudiosink", "pulsesink", "vendorsink", "glimagesink"}
# Any other source or sink could reach a device or the network, and needs a rule here first.
KNOWN_ENDS = {"hdr-bars", "videotestsrc", "filesrc", "udpsrc", "hdr-matroska-src", "fakesink",
              "filesink", "udpsink", "tcpserversink"}
# One of these in `stats` must rise. The other elements of ours must count anything at all.
FORMATS = ("sl-hdr1", "hdr-vivid", "st2094-10", "hdr10plus")
WORK = {"sei-parse": FORMATS, "hdr-matroska-src": FORMATS, "hdr-anc-parse": FORMATS,
        "hdr-anc-insert": FORMATS, "sei-insert": (*FORMATS, "removed"), "hdr-auto": ("dynamic",),
        "hdr-gl-auto": ("dynamic",), "hdr-matroska-parse": FORMATS,
        "slhdr-post": ("applied",), "vivid-adapt": ("applied",), "st2094-adapt": ("applied",),
        "hdr-scope": ("own",), "hdr-link": ("receiver", "monitor"), "hdr-json-dump": ("messages",)}
# The manual tells of each: a bad SEI message from x265enc, a multiplex with no null packets, and a
# relay that is fed faster than it can decode, as it is here.
KNOWN_WARNINGS = ("SEI type [0-9]+: payloadSize reaches|The stream has no null packets to spare"
                  "|were not decoded in time|this is lost")


def datagrams(path):
    data = Path(path).read_bytes()
    return [data[at:at + DATAGRAM] for at in range(0, len(data), DATAGRAM)]


def kind_of(element):
    return element.get_factory().get_name()


def listed(iterator):
    """PyGObject leaks a little in foreach()."""
    found = []
    while (step := iterator.next())[0] == Gst.IteratorResult.OK:
        found.append(step[1])
    return found


def confine(element, outlet):
    """Before any socket is open."""
    kind = kind_of(element)
    # The queue inside decodebin3 has no pads until data comes.
    is_source = not element.sinkpads and kind != "multiqueue"
    is_end = is_source or "Sink" in element.get_factory().get_metadata("klass")
    assert kind in KNOWN_ENDS or not is_end, f"no rule keeps {kind} on this machine"
    if kind in ("hdr-bars", "videotestsrc"):
        element.props.num_buffers = LIVE_PICTURES
    elif kind == "udpsrc":
        element.set_properties(address="127.0.0.1", port=0, reuse=False,
                               num_buffers=len(datagrams("channel.ts")))
    elif kind == "udpsink":
        element.emit("clear")
        element.set_properties(host="127.0.0.1", port=outlet.getsockname()[1])
        assert element.props.clients == f"127.0.0.1:{outlet.getsockname()[1]}"
    elif kind == "tcpserversink":
        element.set_properties(host="127.0.0.1", port=0)


def check_work(element):
    kind, stats = kind_of(element), element.props.stats
    counters = WORK.get(kind) or [stats.nth_field_name(i) for i in range(stats.n_fields())]
    assert any(stats.get_value(name) for name in counters), f"{kind}: {stats.to_string()}"


def await_end(bus):
    kinds = Gst.MessageType
    while message := bus.timed_pop_filtered(PATIENCE, kinds.EOS | kinds.ERROR | kinds.WARNING):
        if message.type == kinds.EOS:
            return
        assert message.type == kinds.WARNING, message.parse_error()
        warning = message.parse_warning()[0].message
        assert re.search(KNOWN_WARNINGS, warning), warning
    raise TimeoutError("the pipeline has stalled")


def launch(words, outlet):
    pipeline = Gst.parse_launchv(["fakesink" if word in DISPLAYS else word
                                  for word in words if not word.startswith("-")])
    if kind_of(pipeline).startswith("playbin"):
        assert pipeline.props.uri.startswith("file://")
        elements, sinks = [], [Gst.ElementFactory.make("fakesink") for _ in range(2)]
        pipeline.set_properties(video_sink=sinks[0], audio_sink=sinks.pop())
    else:
        elements, sinks = listed(pipeline.iterate_recurse()), listed(pipeline.iterate_sinks())
    for element in elements:
        confine(element, outlet)

    arrived = Counter()

    def count(_pad, _info, sink):
        arrived[sink] += 1
        return Gst.PadProbeReturn.OK

    for sink in sinks:
        sink.props.sync = False
        sink.sinkpads[0].add_probe(Gst.PadProbeType.BUFFER | Gst.PadProbeType.BUFFER_LIST, count,
                                   sink)
    try:
        pipeline.set_state(Gst.State.PLAYING)
        for source in (element for element in elements if kind_of(element) == "udpsrc"):
            for datagram in datagrams("channel.ts"):
                outlet.sendto(datagram, ("127.0.0.1", source.props.port))
        await_end(pipeline.get_bus())
        assert sinks and all(arrived[sink] for sink in sinks), "a sink got nothing"
        for element in listed(pipeline.iterate_recurse()):
            factory = element.get_factory()
            if factory and (factory.get_plugin_name() or "").startswith("hdrcast"):
                check_work(element)
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    with socket.socket(type=socket.SOCK_DGRAM) as own_socket:
        own_socket.bind(("127.0.0.1", 0))
        launch(sys.argv[1:], own_socket)
