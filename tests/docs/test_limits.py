"""Each limit in docs/limits.md: input at it is accepted, and input past it is not.

The numbers come from that page's table, so it cannot differ from the product.
"""

import contextlib
import ctypes
import json
import os
import re
import resource
import socket
import subprocess
import zlib
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import c_library as api
import ebml
import mp4_boxes as mp4
import shapes as s
import t35
from displays import DISPLAYS
from grading import Grading
from mp4_boxes import box, full, u32
from tools import PLAIN_LAUNCH, launch

PAGE = Path(__file__).resolve().parents[2] / "docs/limits.md"
ROWS = re.findall(r"^\| (.+?) \| ([\d ]+?)(?: (\D\w+))? \|.+\|.+\|$",
                  PAGE.read_text().split("\n## ")[0], re.MULTILINE)
LIMITS = {name: int(digits.replace(" ", "")) << {"KiB": 10, "MiB": 20}.get(unit, 0)
          for name, digits, unit in ROWS}
TESTED = set()

EXTRACT, STRIP = "extract in -o out.jsonl", "strip in -o out"
MANIFEST, GRADE = "manifest in -o out", "grade clip.hevc --grades in --export out.jsonl"
PARSE = "filesrc location=in ! hdr-es-parse ! sei-parse ! fakesink"
TS_DESC = "filesrc location=in ! hdr-tsmux-desc ! filesink location=passed"
MP4_DESC = "filesrc location=in blocksize=1000000 ! hdr-mp4-desc ! fakesink"
MATROSKA_SRC = "hdr-matroska-src location=in ! fakesink"
JSON_LOAD = "videotestsrc num-buffers=1 ! hdr-json-load location=in ! fakesink"
WARNED, FAILED, REFUSED, NOT_STARTED = 0, 1, 3, 255  # Exit codes.


def limit(start):
    """Of the one row whose name starts so."""
    name, = (name for name in LIMITS if name.startswith(start))
    TESTED.add(name)
    return LIMITS[name]


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    # A sanitizer's shadow memory would count as data.
    if not {"ASAN_OPTIONS", "TSAN_OPTIONS"} & set(os.environ):
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))


@pytest.fixture(scope="module")
def folder(hdrcast, tmp_path_factory):
    """With the files that manifests and grades refer to."""
    launch("fakesrc num-buffers=1 ! fakesink")  # The registry must not be made under the caps.
    path = tmp_path_factory.mktemp("limits")
    (path / "a.mp4").write_bytes(s.movie())
    hdrcast("signal", path / "a.mp4", "--in-place")
    (path / "a.ts").write_bytes(s.channel(s.vivid_picture()))
    (path / "media.m3u8").write_text(s.segments(1))
    (path / "clip.hevc").write_bytes(s.picture())
    with Grading(hdrcast.path, path / "clip.hevc"), pytest.MonkeyPatch.context() as patch:
        patch.chdir(path)
        yield path


@pytest.fixture
def run(hdrcast, folder):
    """Runs a command or a launch line under the caps. Gives its exit code and all that it says."""
    def capped(line):
        program = PLAIN_LAUNCH if " ! " in line else [hdrcast.path]
        output = subprocess.DEVNULL if line.endswith(" -") else subprocess.PIPE
        result = subprocess.run([*program, *line.split()], stdout=output, stderr=subprocess.PIPE,
                                text=True, preexec_fn=cap, timeout=600)
        return result.returncode, (result.stdout or "") + result.stderr
    yield capped
    Path("in").unlink(missing_ok=True)


def write(data):
    """A pair is the file's start and a number of zeros that follow, which take no disk space."""
    for old in Path().glob("out*"):
        old.unlink()
    start, zeros = data if isinstance(data, tuple) else (data, 0)
    Path("in").write_bytes(start.encode() if isinstance(start, str) else start)
    os.truncate("in", os.path.getsize("in") + zeros)


def payload(size):
    return s.VIVID.ljust(size, b"x")


def messages(count):
    return s.picture(s.sei(*[b"any other"] * count, kind=200))


def obus(count):
    return b"\x12\0" + b"\x7a\0" * (count - 1)


def access_unit(size):
    return s.picture().ljust(size, b"x")


def mp4_configuration(size):
    entry = s.seed().entry
    record = mp4.find(entry, "hvcC")[0].body
    return s.movie(entry=box("hvc1", entry[8:86], box("hvcC", record.ljust(size, b"\0"))))


def long_pmt(size):
    """A stream identifier and an HEVC video descriptor will add 18 bytes."""
    room = size - 18 - len(s.pmt(1, [s.VIDEO_PID]))
    private = b"".join(bytes([0xFE, n]) + bytes(n) for n in (255, 255, 255, room - 773))
    return bytes(s.Multiplex([s.pmt(1, [s.VIDEO_PID], private)]).video(s.picture()).data)


def slow_picture(packets):
    """The video never pauses for long enough to count as stopped."""
    multiplex = s.Multiplex([s.pmt(1, [s.VIDEO_PID])]).video(s.picture())
    end = (2 + packets + 1) * 188
    while len(multiplex.data) < end:
        multiplex.data += s.NULL_PACKET * 10_000
        multiplex.video(b"x")
    return bytes(multiplex.data[:end])


def empty_samples(count):
    """But for the first. The others' sizes are the zeros of a table of bytes."""
    table = full("stz2", u32(8, count), bytes([24]).ljust(count, b"\0"))
    return s.one_chunk(table, count, u32(20) + s.seed().slice[:20])


def long_sample(size):
    start = u32(size - 4) + s.seed().slice
    return s.one_chunk(full("stsz", u32(size, 1)), 1, start), size - len(start)


def shared_samples(count):
    data = s.sample(s.FILLER + b"x" * 100_000)
    return s.one_chunk(full("stsz", u32(len(data), count)), count, data, chunks=count)


def long_fragment(size):
    """It ends in a free box, behind which nothing need come."""
    start = u32(size) + b"moof" + u32(size - 8) + b"free"
    return s.initialisation() + s.fragment() + start, size - len(start)


def deep_boxes(depth):
    nest = b""
    for _ in range(depth):
        nest = full("meta", nest)
    return s.movie() + nest


def brands(count):
    return box("ftyp", b"isom", u32(0), b"isom" * count) + (
        s.initialisation() + s.fragment())[len(mp4.FTYP):]


def long_block(size):
    start = ebml.block(0, [s.vp9_frame()])
    header = ebml.number(ebml.SIMPLE_BLOCK) + ebml.vint(size)
    return ebml.vp9_file([header + start], unknown_size=True), size - len(start)


VOID = ebml.element(0xEC)


def stripped_header(size):
    compression = ebml.element(0x5034, ebml.element(0x4254, 3),
                               ebml.element(0x4255, s.vp9_frame().ljust(size, b"x")))
    return s.matroska(ebml.element(0x6D80, ebml.element(0x6240, compression)))


def laced(size):
    return ebml.vp9_file([s.vp9_block(ebml.addition(4, b"x" * (size - 24)), frames=2)])


def json_entry(size):
    return s.json_line(comment="x" * (size + 1 - len(s.json_line(comment=""))))


def json_gap(frames):
    message = {"payload": t35.hdr10plus(0).hex()}
    return json.dumps({"frame": frames, "messages": [message]})


def grade(**more):
    """The member `clip` may have any others."""
    document = json.loads(Path("clip.hevc.grade.json").read_text())
    return json.dumps(document | {"clip": document["clip"] | more})


def edid(size):
    return next(iter(DISPLAYS.values())).hex(" ").ljust(size)


def case(start, make, *outcomes, says=None):
    """Each outcome is a command or launch line, and how it ends past the limit."""
    value = limit(start)
    return pytest.param(value, make, outcomes, says or f"limit (of|is) {value}\\b",
                        id=f"{start}-{make.__name__}")


@pytest.mark.parametrize("value, make, outcomes, says", [
    case("Payload", lambda n: s.picture(s.sei(payload(n))), (EXTRACT, WARNED), (PARSE, WARNED)),
    case("Payload", lambda n: json.dumps({"messages": [{"payload": payload(n).hex()}]}),
         (EXTRACT, REFUSED)),
    case("Messages", messages, (EXTRACT, WARNED), (PARSE, WARNED), says="more than 256 SEI"),
    case("NAL units", lambda n: s.picture(*[s.FILLER] * (n - 4)) + s.picture(),
         (EXTRACT, WARNED), (PARSE, WARNED)),
    case("NAL units", lambda n: s.movie([s.sample(*[s.FILLER] * (n - 1))] * 2),
         (STRIP, WARNED), ("strip in -o out.hevc --video-only", REFUSED)),
    case("NAL units", obus, (PARSE, WARNED)),
    case("NAL units", s.avs_picture, (PARSE, WARNED), (STRIP, REFUSED)),
    case("Access unit", access_unit, (EXTRACT, REFUSED), (PARSE, WARNED), says="limit of 32 MiB"),
    case("Access unit", lambda n: s.ivf(b"VP90", [s.vp9_frame().ljust(n, b"x")]),
         (EXTRACT, REFUSED), says="limit of 32 MiB"),
    case("Decoder configuration", mp4_configuration, (EXTRACT, REFUSED), (MP4_DESC, FAILED)),
    case("Decoder configuration", lambda n: s.matroska(
        ebml.element(ebml.CODEC_PRIVATE, bytes(n))).replace(b"V_VP9", b"V_AV1"),
         (MATROSKA_SRC, NOT_STARTED)),
    case("Pictures that overtake", s.overtaken_picture, (STRIP, REFUSED),
         says="more than 1024 pictures"),
    case("TS programmes", s.programmes, (EXTRACT, WARNED), (TS_DESC, WARNED)),
    case("TS video streams", lambda n: bytes(s.Multiplex(
        [s.pmt(1, range(0x100, 0x180)), s.pmt(2, range(0x180, 0x100 + n))]).data),
         (TS_DESC, WARNED)),
    case("TS section", long_pmt, (TS_DESC, WARNED), says="limited to 1024 bytes"),
    case("TS packets", slow_picture, (STRIP, REFUSED)),
    case("MP4 video samples", empty_samples, (EXTRACT, REFUSED)),
    case("MP4 sample size", long_sample, (EXTRACT, REFUSED)),
    case("MP4 samples together", shared_samples, (EXTRACT, REFUSED)),
    case("MP4 fragment header", long_fragment, (EXTRACT, REFUSED)),
    case("MP4 boxes", lambda n: s.movie_with(box("free") * (n - 2)),
         (EXTRACT, REFUSED), (MP4_DESC, FAILED)),
    case("MP4 box depth", deep_boxes, (STRIP, REFUSED), (MP4_DESC, FAILED)),
    case("MP4 tracks", s.tracks, (EXTRACT, REFUSED), (MP4_DESC, FAILED)),
    case("MP4 brands", brands, (EXTRACT, REFUSED), (MP4_DESC, FAILED)),
    case("Matroska block", long_block, (EXTRACT, REFUSED), (MATROSKA_SRC, FAILED)),
    case("Matroska children", lambda n: s.matroska(VOID * (n - 6)), (EXTRACT, REFUSED)),
    case("Matroska mappings", lambda n: s.matroska(ebml.element(ebml.MAPPING) * n),
         (EXTRACT, REFUSED)),
    case("Matroska stripped", stripped_header, (EXTRACT, REFUSED)),
    case("Matroska additions", laced, (EXTRACT, REFUSED), says="more than 131072 bytes"),
    case("Matroska Clusters", lambda n: s.matroska(before_cluster=VOID * (n - 3)),
         (STRIP, REFUSED)),
    case("Matroska cues", s.cues, (STRIP, REFUSED)),
    case("JSON entry", json_entry, (EXTRACT, REFUSED), (JSON_LOAD, NOT_STARTED),
         says="limit of 1 MiB"),
    case("JSON nesting", lambda n: s.json_line(comment=s.nested(n - 1)), (EXTRACT, REFUSED)),
    case("JSON frame", lambda n: s.json_line(frame=n), (EXTRACT, REFUSED),
         says="must be 0 to 2147483647"),
    case("JSON gap", json_gap, ("extract in --as hdr10plus-tool -o -", REFUSED)),
    case("Grade file", lambda n: grade().ljust(n), (GRADE, REFUSED), says="limit of 64 MiB"),
    case("Grade nesting", lambda n: grade(notes=s.nested(n - 2)), (GRADE, REFUSED),
         says="nested more than 8"),
    case("Grade members", lambda n: grade(notes=dict.fromkeys(range(n))), (GRADE, REFUSED)),
    case("Manifest", lambda n: s.variants(1).ljust(n), (MANIFEST, REFUSED),
         says="limit for a manifest is 16777216"),
    case("HLS variants", s.variants, (MANIFEST, REFUSED)),
    case("HLS variants", lambda n: s.mpd(s.representations(n), s.representations(1)),
         (MANIFEST, REFUSED)),
    case("HLS segments", s.segments, (MANIFEST, REFUSED)),
    case("EDID", edid, ("link in", REFUSED), says="limit of 1 MiB"),
])
def test_input_is_accepted_up_to_the_limit(run, value, make, outcomes, says):
    write(make(value))
    for line, _ in outcomes:
        code, text = run(line)
        assert code == 0 and not re.search(says, text), text
    past = make(value + 1)
    for line, expected in outcomes:
        write(past)
        code, text = run(line)
        assert code == expected and re.search(says, text), text
        assert code == 0 or not list(Path().glob("out*"))


def test_pictures_go_on_past_a_fault(run):
    data = s.picture(*[s.FILLER] * limit("NAL units")) + messages(300) + s.vivid_picture()
    write(data)
    code, text = run(PARSE.replace("fakesink", "filesink location=passed"))
    assert code == 0 and "(2 so far)" in text
    assert Path("passed").read_bytes() == data


def test_programmes_past_the_limit_pass_unchanged(run):
    count = limit("TS programmes") + 1
    write(s.programmes(count))
    assert run(TS_DESC)[0] == 0
    passed = Path("passed").read_bytes()
    assert s.pmt(count, [s.VIDEO_PID + count - 1]) in passed
    assert s.pmt(count - 1, [s.VIDEO_PID + count - 2]) not in passed


def test_a_manifest_at_the_limit_can_be_read_again_with_its_twins(run):
    count = limit("HLS variants")
    for text in s.variants(count), s.mpd(s.representations(count)):
        write(text)
        assert [run("manifest in --in-place")[0] for _ in range(2)] == [0, 0]
        assert Path("in").read_text().count("cuvv.") == count


def test_xml_may_have_any_depth(run):
    write(s.mpd(s.representations(1) + "<a>" * 1_000_000 + "</a>" * 1_000_000))
    assert run(MANIFEST)[0] == 0 and "cuvv." in Path("out").read_text()


def test_the_side_of_a_picture(run, side=limit("Side of a picture")):
    line = ("videotestsrc num-buffers=1 ! video/x-raw,format=I420_10LE,colorimetry=bt2100-pq,"
            "width={},height={} ! hdr-convert ! fakesink")
    for size in (side, 2), (2, side):
        assert run(line.format(*size))[0] == 0
    assert "can't handle caps" in run(line.format(side + 1, 2))[1]

    write(s.ivf(b"VP90", [s.vp9_frame(side + 1)]))
    code, text = run("convert in -o out.png")
    assert code == REFUSED and f"limit of {side} samples a side" in text

    receiver = api.Receiver(api.PQ, 600)
    receiver.next(api.PQ, size=(side, side))
    with pytest.raises(api.Failure, match=f"picture.width.* {side}"):
        receiver.next(api.PQ, size=(side + 1, 2))


def test_cube_files(run, size=limit(".cube file"), side=limit(".cube points"),
                    rows=limit(".cube rows")):
    def lattice(points):
        return f"LUT_3D_SIZE {points}\n" + "0 0 0\n" * min(points, side) ** 3

    def curves(count):
        return f"LUT_1D_SIZE {count}\n" + "0 0 0\n" * count

    def long_comment(total):
        return curves(2) + "#", total - len(curves(2)) - 1

    line = "hdr-bars num-buffers=1 ! video/x-raw,width=32,height=32 ! hdr-convert lut=in ! fakesink"
    for make, most, shown in ((long_comment, size, f"{size >> 20} MiB"), (lattice, side, side),
                              (curves, rows, rows)):
        write(make(most))
        assert run(line)[0] == 0
        write(make(most + 1))
        code, text = run("convert clip.hevc --lut in -o out.png")
        assert code == REFUSED and f"limit of {shown}" in text


def png(width):
    def chunk(kind, data):
        return u32(len(data)) + kind + data + u32(zlib.crc32(kind + data))
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", u32(width, 1) + b"\x08\6\0\0\0")
            + chunk(b"IDAT", zlib.compress(bytes(1 + 4 * width))) + chunk(b"IEND", b""))


def test_the_side_of_the_badge(run, sets, side=limit("Side of the badge")):
    line = ("videotestsrc num-buffers=1 ! video/x-raw,format=I420_10LE,colorimetry=bt2100-pq ! "
            f"hdr-link edid={sets / next(iter(DISPLAYS))} badge-image=in ! fakesink")
    for width in side, side + 1:
        write(png(width))
        code, text = run(line)
        assert code == 0 and (f"limit of {side} pixels" in text) == (width > side), text
        assert ("WARNING" in text) == (width > side), text


def test_http_requests(hdrcast, folder, head=limit("HTTP request head"),
                       body=limit("HTTP request body")):
    def answer(head_size, body_size, sent=b"{}"):
        text = f"POST /api/job HTTP/1.1\r\nHost: localhost\r\nContent-Length: {body_size}\r\n"
        text += f"Note: {'x' * 92}\r\n" * ((head_size - len(text)) // 100 - 1)
        request = (text + "Note: ").ljust(head_size - 4, "x").encode() + b"\r\n\r\n"
        with socket.create_connection(("127.0.0.1", urlsplit(server.url).port), 120) as connection:
            connection.sendall(request + sent)
            return connection.makefile("rb").readline().split()[1]

    with Grading(hdrcast.path, folder / "clip.hevc") as server:
        assert answer(head + 1, 2) == b"431"
        assert answer(1000, body + 1, b"") == b"413"
        assert answer(head, 2) == b"200"
        assert answer(1000, body, b"{}".ljust(body)) == b"200"


def test_http_connections(hdrcast, folder, most=limit("HTTP connections")):
    with Grading(hdrcast.path, folder / "clip.hevc") as server, contextlib.ExitStack() as stack:
        address = ("127.0.0.1", urlsplit(server.url).port)
        # Each owes a body, so the limit for a head does not end them.
        clients = []
        for _ in range(most + 1):
            clients.append(stack.enter_context(socket.create_connection(address, 120)))
            clients[-1].sendall(b"POST /api/job HTTP/1.1\r\nHost: localhost\r\n"
                                b"Content-Length: 2\r\nExpect: 100-continue\r\n\r\n")
            assert clients[-1].recv(1000).split()[1] == b"100"
        assert clients[0].recv(1000) == b""
        clients[1].sendall(b"{}")
        assert clients[1].recv(1000).split()[1] == b"200"


def test_the_c_library(stride=limit("C library: stride"), packets=limit("C library: link packets")):
    def at_and_past(value, attempt, name):
        attempt(value)
        with pytest.raises(api.Failure, match=f"{name}.* {value}"):
            attempt(value + 2 if name == "strides" else value + 1)

    def render(bytes_per_row):
        planes = api.noise(0, (64, 1))
        source, target = (api.frame_of(api.I420_10LE, each) for each in (planes, spare))
        source.strides[0] = bytes_per_row
        api.call("renderer_render", api.new("renderer", "renderer_new", api.AUTO, 1),
                 receiver.next(api.PQ, size=(64, 1)), source, target)

    def read_packets(count):
        with pytest.raises(api.Failure) as failure:  # They are empty.
            api.new("message", "packets_read", (api.Packet * count)(), ctypes.c_size_t(count),
                    api.Signalling())
        return str(failure.value)

    receiver, spare = api.Receiver(api.PQ, 600), api.noise(0, (64, 1))
    at_and_past(limit("Payload"), lambda size: api.read_message(payload(size)), "the limit is")
    at_and_past(limit("Messages"), lambda count: receiver.next(api.PQ, *[s.VIVID] * count),
                "message_count")
    at_and_past(stride, render, "strides")
    assert "count" not in read_packets(packets) and f"to {packets}" in read_packets(packets + 1)


def test_every_row_has_a_test():
    assert len(LIMITS) == PAGE.read_text().split("\n## ")[0].count("\n| ") - 1
    assert TESTED == set(LIMITS)
