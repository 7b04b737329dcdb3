"""The C library through ctypes, and its examples."""

import ctypes as c
import json
import os
import subprocess
import weakref
from pathlib import Path

import numpy as np

from shared_files import VECTORS

BUILD = Path(os.environ["HDRCAST"]).parents[2]
PROJECT = Path(__file__).resolve().parents[2]
EXAMPLES = PROJECT / "docs/examples/box"
LIBRARY = BUILD / "gst/api/libhdrcast-1.0.so"

BAD_ARGUMENT, BAD_DATA, NOT_FOUND, UNSUPPORTED = 1, 2, 3, 4
I420_10LE, P010_10LE, Y444_10LE, GBR_10LE = 2, 3, 10, 14
AUTO, REFERENCE, ORC, HIGHWAY = range(4)


def struct(**members):
    return type("Struct", (c.Structure,), {"_fields_": list(members.items())})


def alike(kind, names):
    return dict.fromkeys(names.split(), kind)


Floats = c.POINTER(c.c_float)
Signal = struct(**alike(c.c_int, "primaries transfer matrix full_range depth"))
Static = struct(primaries=c.c_uint16 * 6, white_point=c.c_uint16 * 2,
                **alike(c.c_uint32, "max_luminance min_luminance"),
                **alike(c.c_uint16, "max_cll max_fall"))
Field = struct(name=c.c_char_p, value=c.c_int64)
Display = struct(signal=Signal, **alike(c.c_double, "peak black reference_white graphics_level"))
Picture = struct(signal=Signal, width=c.c_int, height=c.c_int, stated=Static,
                 messages=c.POINTER(c.c_void_p), message_count=c.c_size_t, elapsed=c.c_int64)
End = struct(**alike(c.c_int, "black luma_span chroma_span"), components=c.c_float * 9, law=c.c_int,
             **alike(c.c_float, "white gamma offset toe_slope toe_end"), luminance=c.c_float * 3,
             primaries=c.c_float * 9)
Reconstruction = struct(table=Floats, matrix=c.c_float * 4, injection=c.c_int * 2, k=c.c_float * 3,
                        gamma=c.c_float, peak=c.c_float)
Tables = struct(keeps_signals=c.c_int, input=End, highest_signal=c.c_float,
                reconstruction=Reconstruction, gamut_fit=c.c_int, tone=Floats, output=End)
Frame = struct(**alike(c.c_int, "layout width height"), planes=c.c_void_p * 3,
               strides=c.c_size_t * 3, chroma_location=c.c_int, scan=c.c_int)
Capabilities = struct(name=c.c_char_p, **alike(c.c_int, "usable pq hlg bt2020"),
                      **alike(c.c_double, "peak black"), formats=c.c_char_p,
                      vivid_monitor_mode=c.c_int, vivid_peak=c.c_double)
LinkSettings = struct(**alike(c.c_int, "mode sdr_primaries converts_hlg"),
                      **alike(c.c_double, "peak reference_white graphics_level"),
                      **alike(c.c_int, "rgb full_range depth"))
Packet = struct(type=c.c_int, data=c.POINTER(c.c_uint8), size=c.c_size_t)
Decision = struct(mode=c.c_int, signal=Signal, stated=Static, adapts=c.c_int, peak=c.c_double,
                  reason=c.c_char_p, refusal=c.c_char_p)
Signalling = struct(mode=c.c_int, transfer=c.c_int, stated=Static, graphics_level=c.c_double)

VIVID = bytes.fromhex("260004000501000765fd7ffe5130c8")  # Statistics and saturation gains.
SDR, BT709 = Signal(9, 14, 9, 0, 10), Signal(1, 1, 1, 0, 10)
PQ, HLG = Signal(9, 16, 9, 0, 10), Signal(9, 18, 9, 0, 10)

lib = c.CDLL(LIBRARY)
for names, result in {
    "last_error version message_get_format plan_get_process plan_get_fault edid_get_fault":
        c.c_char_p,
    "message_get_payload": c.POINTER(c.c_uint8), "message_get_fields": c.POINTER(Field),
    "plan_get_id": c.c_uint64, "edid_get_capabilities": c.POINTER(Capabilities),
    "transmission_get_decision": c.POINTER(Decision), "transmission_get_plan": c.c_void_p,
    "transmission_get_packets": c.POINTER(Packet),
}.items():
    for name in names.split():
        getattr(lib, "hdrcast_" + name).restype = result


class Failure(Exception):
    def __init__(self, status):
        super().__init__(f"{status}: {lib.hdrcast_last_error().decode()}")


def call(name, *arguments):
    """Structs go by pointer. A status other than HDRCAST_OK is raised."""
    function = getattr(lib, "hdrcast_" + name)
    value = function(*(c.byref(a) if isinstance(a, c.Structure) else a for a in arguments))
    if function.restype is c.c_int and value != 0:
        raise Failure(value)
    return value.decode() if isinstance(value, bytes) else value


def new(kind, name, *arguments):
    """A handle, which is freed with its Python object."""
    handle = c.c_void_p()
    call(name, *arguments, c.byref(handle))
    weakref.finalize(handle, getattr(lib, f"hdrcast_{kind}_free"), c.c_void_p(handle.value))
    return handle


def listed(name, handle):
    count = c.c_size_t()
    items = call(name, handle, c.byref(count))
    return items[:count.value]


def read_message(payload, stated=None):
    return new("message", "message_read", payload, c.c_size_t(len(payload)), stated)


def mastered(peak):
    return Static((8500, 39850, 6550, 2300, 35400, 14600), (15635, 16450), int(peak * 10000), 0)


def picture(signal, *payloads, stated=Static(), size=(64, 36), elapsed=20_000_000):
    messages = [read_message(payload, stated) for payload in payloads]
    result = Picture(signal, *size, stated, (c.c_void_p * len(messages))(*messages), len(messages),
                     elapsed)
    result.owned = messages
    return result


class Receiver:
    def __init__(self, *display, **levels):
        self.handle = new("receiver", "receiver_new", Display(*display, **levels))

    def next(self, *arguments, **options):
        return new("plan", "receiver_next", self.handle, picture(*arguments, **options))


def tables_of(plan):
    tables = Tables()
    call("plan_get_tables", plan, tables)
    tables.owner = plan
    return tables


def curve_of(plan, count):
    curve = (c.c_float * count)()
    call("plan_get_curve", plan, c.c_size_t(count), curve)
    return np.array(curve)


def map_pixel(plan, components, x=0, y=0):
    output = (c.c_double * 3)()
    call("plan_map_pixel", plan, x, y, (c.c_double * 3)(*components), output)
    return np.array(output)


def frame_of(layout, planes, **more):
    height, width = planes[0].shape
    return Frame(layout, width, height, tuple(p.ctypes.data for p in planes),
                 tuple(p.strides[0] for p in planes), **more)


def render(plan, planes, layouts=(I420_10LE, I420_10LE), backend=AUTO, threads=1,
           chroma_rate=None):
    """Planar 10-bit frames, as lists of arrays."""
    shapes = [p.shape if layouts[1] == layouts[0] else planes[0].shape for p in planes]
    target = [np.zeros(shape, np.uint16) for shape in shapes]
    renderer = new("renderer", "renderer_new", backend, threads)
    if chroma_rate is not None:
        call("renderer_set_chroma_rate", renderer, chroma_rate)
    call("renderer_render", renderer, plan, frame_of(layouts[0], planes),
         frame_of(layouts[1], target))
    return target


def noise(seed, size=(64, 36)):
    """I420_10LE with any codes, most of them far outside the gamut."""
    width, height = size
    random = np.random.default_rng(seed)
    chroma = ((height + 1) // 2, (width + 1) // 2)
    return [random.integers(0, 1024, shape, np.uint16)
            for shape in ((height, width), chroma, chroma)]


def raw(planes):
    return b"".join(plane.tobytes() for plane in planes)


def vectors(name):
    return json.loads((VECTORS / f"{name}.json").read_text())


def build_example(name, folder, *libraries, sources=EXAMPLES):
    program = folder / name
    subprocess.run(["cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror",
                    f"-I{PROJECT}/gst/api/include", sources / f"{name}.c", LIBRARY,
                    f"-Wl,-rpath,{LIBRARY.parent}", *libraries, "-o", program],
                   check=True, timeout=300)
    return program
