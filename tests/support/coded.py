"""Sends access units through sei-parse and sei-insert, and looks at what comes out."""

from collections import namedtuple

from playback import FORMATS, Gst

BYTE_STREAM = "stream-format=byte-stream,alignment=au"
MASTERING = "35400:14600:8500:39850:6550:2300:15635:16450:10000000:50"
STATICS = f"mastering-display-info={MASTERING},content-light-level=(string)900:400"

# `units` are bytes. `pictures` are in display order, each with `unit`, its place in the input.
Result = namedtuple("Result", "units buffers pictures warnings stats caps")


def buffer_of(data, meta_from=None):
    buffer = Gst.Buffer.new_wrapped(data)
    if meta_from:
        assert buffer.copy_into(meta_from, Gst.BufferCopyFlags.META, 0, 0)
    return buffer


def fields_of(structure):
    picture = {name: bytes.fromhex(structure.get_string(name))
               for name in FORMATS if structure.has_field(name)}
    return picture | {"unit": structure.get_value("pts") // Gst.SECOND}


def push(chain, caps, units):
    """`units` are bytes or buffers. The stats are those of an element named `ours`."""
    pipeline = Gst.parse_launch(
        f'appsrc name=in format=time caps="{caps}" ! {chain} ! appsink name=out sync=false')
    source, sink = pipeline.get_by_name("in"), pipeline.get_by_name("out")
    pipeline.set_state(Gst.State.PLAYING)
    for index, unit in enumerate(units):
        buffer = buffer_of(unit) if isinstance(unit, bytes) else unit.copy_deep()
        buffer.pts, buffer.duration = index * Gst.SECOND, Gst.SECOND
        source.emit("push-buffer", buffer)
    source.emit("end-of-stream")
    samples = list(iter(lambda: sink.emit("try-pull-sample", 60 * Gst.SECOND), None))
    messages = list(iter(pipeline.get_bus().pop, None))
    ours = pipeline.get_by_name("ours")
    stats = ours.props.stats if ours else None
    pipeline.set_state(Gst.State.NULL)

    errors = [m.parse_error() for m in messages if m.type == Gst.MessageType.ERROR]
    assert not errors, errors
    buffers = [sample.get_buffer() for sample in samples]
    return Result(
        [buffer.extract_dup(0, buffer.get_size()) for buffer in buffers], buffers,
        [fields_of(m.get_structure()) for m in messages if m.has_name("hdrcast-picture")],
        [m.parse_warning()[0].message for m in messages if m.type == Gst.MessageType.WARNING],
        stats, samples[-1].get_caps().copy().to_string())


def parse(caps, units):
    return push("sei-parse name=ours post-messages=true", caps, units)


def insert(caps, units, metas=(), options=""):
    """Each unit has the meta of a buffer of `metas`, as if an encoder had carried it there."""
    buffers = [buffer_of(*pair) for pair in zip(units, metas, strict=True)] if metas else units
    return push(f"sei-insert name=ours {options}", caps, buffers)


def escaped(rbsp):
    out = bytearray()
    for byte in rbsp:
        if out.endswith(b"\0\0") and byte <= 3:
            out.append(3)
        out.append(byte)
    return bytes(out)


def sei(payload, payload_type=4):
    """The body of an SEI NAL unit with one short message."""
    return escaped(bytes([payload_type, len(payload)]) + payload + b"\x80")


def hevc_sei(payloads):
    return b"".join(b"\0\0\1\x4e\1" + sei(payload) for payload in payloads)


def metas_with(payloads):
    """For each list of T.35 payloads, a buffer whose meta has those messages."""
    delimiter = b"\0\0\1\x46\1\x50"
    units = [delimiter + hevc_sei(own) for own in payloads]
    return parse(f"video/x-h265,{BYTE_STREAM}", units).buffers
