"""A whole headend and a whole receiver on loopback UDP, with no part left to timing.

A sender is never more than WINDOW datagrams ahead of its reader, so no socket overflows. Datagrams
are stamped with the relay's time of arrival, not the clock's, so a busy machine changes nothing.
"""

import socket
import threading
from collections import namedtuple
from itertools import groupby

import numpy as np

import relay
from playback import PATIENCE, Gst, Playback, messages_of

WINDOW = 32
SECONDS = PATIENCE / Gst.SECOND
GOP = 12

# `made` has the messages that the headend made for each picture, before its encoder.
Programme = namedtuple("Programme", "packets made")
# `messages` are what reached hdr-auto, and `shown` is what left it.
Seen = namedtuple("Seen", "messages shown")
Reception = namedtuple("Reception", "pictures caps processes stats")


def scene(count, width, height, seed):
    """Grain, so that pictures span datagrams, on a ramp whose level differs in each picture."""
    chance = np.random.default_rng(seed)
    for number in range(count):
        luma = np.linspace(100, 350 + (number * 7 + seed * 50) % 330, width)
        luma = luma + chance.integers(0, 48, (height, width))
        chroma = np.full(width * height // 2, 512)
        yield np.concatenate([luma.ravel(), chroma]).astype("<u2").tobytes()


def watch(pipeline, name, pad, action):
    def probe(_, info):
        action(info.get_buffer())
        return Gst.PadProbeReturn.OK
    pipeline.get_by_name(name).get_static_pad(pad).add_probe(Gst.PadProbeType.BUFFER, probe)


def broadcast(name, process, colorimetry, count, size=(128, 72), open_gop=True, seed=0):
    """Runs a headend, and keeps what reaches the relay's socket."""
    made, received = [], []
    with socket.socket(type=socket.SOCK_DGRAM) as inlet:
        inlet.bind(("127.0.0.1", 0))
        inlet.settimeout(SECONDS)
        headend = Playback(
            "appsrc name=in format=time caps=video/x-raw,format=I420_10LE,framerate=25/1,"
            f"width={size[0]},height={size[1]},colorimetry={colorimetry},chroma-site=mpeg2 "
            f"! {process} "
            "! x265enc name=encoder speed-preset=ultrafast qp=22 log-level=none "
            f"key-int-max={GOP} option-string=pools=none:frame-threads=1:bframes=3:scenecut=0"
            f":open-gop={open_gop:d} ! h265parse config-interval=-1 ! sei-insert "
            "! mpegtsmux alignment=7 ! hdr-tsmux-desc ! identity ! tee name=air "
            f"! udpsink host=127.0.0.1 port={inlet.getsockname()[1]} bind-address=127.0.0.1 "
            "sync=false async=false air. ! identity name=sent")
        headend.pipeline.get_by_name("out").set_property("async", False)
        with headend:
            watch(headend.pipeline, "encoder", "sink", lambda b: made.append(messages_of(b)[0]))
            # The tee has just given this datagram to udpsink.
            watch(headend.pipeline, "sent", "src", lambda _: received.append(inlet.recv(2048)))
            headend.feed(scene(count, *size, seed))
            headend.play()
            assert not headend.error()
    return Programme(relay.labelled(b"".join(received), name), made)


def receive(datagrams, demuxer):
    """Sends the datagrams to a receiver, which must take them all and then end without error."""
    room, times, inputs = threading.Semaphore(WINDOW), iter(datagrams), []

    def arrive(buffer):
        buffer.pts = buffer.dts = next(times).time * 40 * Gst.MSECOND
        room.release()

    with Playback(
            "udpsrc name=in address=127.0.0.1 port=0 reuse=false "
            f"caps=video/mpegts,systemstream=true ! {demuxer} ! h265parse ! sei-parse name=parse "
            "! avdec_h265 max-threads=1 ! hdr-auto name=auto display-peak=600 n-threads=1 "
            "! video/x-raw,colorimetry=bt2100-pq") as box, \
            socket.socket(type=socket.SOCK_DGRAM) as outlet:
        watch(box.pipeline, "in", "src", arrive)
        watch(box.pipeline, "auto", "sink", lambda b: inputs.append(messages_of(b)[0]))
        box.pipeline.set_state(Gst.State.PLAYING)
        source = box.pipeline.get_by_name("in")

        def wait_for_room():
            assert room.acquire(timeout=SECONDS), (
                box.pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR).parse_error())

        for datagram in datagrams:
            wait_for_room()
            outlet.sendto(b"".join(packet.data for packet in datagram.packets),
                          ("127.0.0.1", source.props.port))
        for _ in range(WINDOW):
            wait_for_room()
        source.send_event(Gst.Event.new_eos())
        shown = box.play()
        assert not box.error()
        assert len(shown) == len(inputs)
        return Reception(
            [Seen(given, picture.data) for given, picture in zip(inputs, shown)],
            [caps for caps, _ in groupby(picture.caps for picture in shown)],
            [message.get_structure().get_string("process") for message in box.messages
             if message.has_name("hdrcast-process")],
            {element.name: element.props.stats for element in box.pipeline.children
             if element.get_factory().get_plugin_name() == "hdrcast"})
