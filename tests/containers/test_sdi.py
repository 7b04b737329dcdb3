"""hdr-anc-insert and hdr-anc-parse. Expected words follow SMPTE ST 291-1 and ST 2108-1."""

import ctypes
import struct

import pytest

import t35
from bits import Bits
from playback import Gst, Playback, address, library
from tools import ffmpeg

STATICS = ("mastering-display-info=(string)35400:14600:8500:39850:6550:2300:15635:16450:10000000:50"
           ",content-light-level=(string)1000:400")
# Green, blue, red, white, then the luminances.
MASTERING_FRAME = bytes.fromhex(
    "001a 8918 2134 9baa 1996 08fc 8a48 3908 3d13 4042 00989680 00000032")
LIGHT_FRAME = bytes.fromhex("0106 9004 03e8 0190")
HAS_META = Gst.version() >= (1, 24)


def frame(kind, payload):
    return bytes([kind, len(payload) + 2, 4, len(payload)]) + payload


def packet(data, did=0x41, sdid=0x0C, raw=()):
    """`raw` words use all ten bits."""
    words = [byte | (0x100 if bin(byte).count("1") % 2 else 0x200)
             for byte in (did, sdid, len(data) + len(raw), *data)] + list(raw)
    total = sum(words) & 0x1FF
    return [0, 0x3FF, 0x3FF, *words, total | (~total & 0x100) << 1]


def row(luma=(), chroma=(), width=1920):
    """Below 1280 pixels there is one channel, which `luma` fills."""
    words = [0x200, 0x040] * width
    if width < 1280:
        words[:len(luma)] = luma
    else:
        words[1:2 * len(luma):2], words[0:2 * len(chroma):2] = luma, chroma
    words += [0x200, 0x040] * (-width % 6)
    packed = b"".join(struct.pack("<I", a | b << 10 | c << 20)
                      for a, b, c in zip(*[iter(words)] * 3))
    return packed.ljust((width + 47) // 48 * 128, b"\0")


def picture(width=1920):
    return row(range(100, 140), width=width) * 2


def with_trims(count):
    """ST 2094-10 with a level 1 block and so many of level 2."""
    body = Bits().ue(1, 0).put("1").ue(1 + count).align().ue(5).u(8, 1).u(12, 0, 3079, 1229).u(4, 0)
    for index in range(count):
        body.ue(11).u(8, 2).u(12, 2081 + index, *[2048] * 5).u(13, 8191).u(3, 0)
    return b"\xb5\0\x31GA94\x09" + body.bytes() + b"\xff"


def through(chain, frames, payloads=None, width=1920, caps="", height=None):
    height = height or len(frames[0]) // len(row(width=width))
    with Playback(f'appsrc name=in format=time caps="video/x-raw,format=v210,width={width},'
                  f'height={height},framerate=25/1{caps and ","}{caps}" ! {chain}') as playback:
        playback.feed(frames, payloads)
        playback.pictures = playback.play()
        playback.faults = playback.count("faults")
    return playback


def insert(frames, payloads=None, options="add-lines=1", **rest):
    return through(f"hdr-anc-insert name=ours {options}", frames, payloads, **rest)


def parse(frames, options="vanc-lines=1", **rest):
    return through(f"hdr-anc-parse name=ours {options}", frames, **rest)


@pytest.mark.parametrize("width", [720, 1280, 1920])
def test_the_words_on_the_line(width):
    st2094_10, slhdr1 = t35.st2094_10(0), t35.slhdr1(0)
    result = insert([picture(width)], [[slhdr1, st2094_10]], "add-lines=2", width=width,
                    caps=STATICS)
    data = MASTERING_FRAME + LIGHT_FRAME + frame(2, st2094_10) + frame(6, slhdr1)
    lines = row(packet(data), width=width) + row(width=width)
    assert result.pictures[0].data == lines + picture(width)
    assert result.warnings() == []


@pytest.mark.parametrize("width", [720, 1920])
def test_packets_become_meta_and_caps(width):
    data = frame(6, t35.slhdr1(3)) + b"\x55\2ab" + LIGHT_FRAME + MASTERING_FRAME
    line = row(packet(b"afd", sdid=5) + packet(data) + packet(frame(2, t35.st2094_10(3))),
               width=width)
    result = parse([line + picture(width)], "vanc-lines=1 remove-lines=true", width=width)
    (got,) = result.pictures
    assert got.messages == {"sl-hdr1": t35.slhdr1(3), "st2094-10": t35.st2094_10(3)}
    assert got.data == picture(width) and result.faults == 0
    assert "35400:14600:8500:39850:6550:2300:15635:16450:10000000:50" in got.caps
    assert "1000:400" in got.caps and "height=(int)2," in got.caps


def test_messages_take_the_form_of_sdi_and_repeat():
    ga94 = t35.st2094_10(0)
    dolby_without_marker = b"\xb5\0\x3b\0\0\0\0" + ga94[7:-1]
    sent = [[t35.slhdr1(0, persists=True), dolby_without_marker], [], [t35.SLHDR1_CANCEL]]
    both = row(packet(frame(2, ga94) + frame(6, t35.slhdr1(0))))
    assert [p.data for p in insert([picture()] * 3, sent).pictures] == [
        line + picture() for line in (both, both, row(packet(frame(2, ga94))))]


def test_frames_spread_over_packets_and_lines():
    sent = [[with_trims(16), t35.slhdr1(0)]]
    first, second = packet(MASTERING_FRAME + LIGHT_FRAME), packet(frame(2, with_trims(16)))
    third = packet(frame(6, t35.slhdr1(0)))
    assert len(with_trims(16)) + 4 + 36 > 255
    result = insert([picture(144)], sent, "add-lines=2", width=144, caps=STATICS)
    lines = row(first + second, width=144) + row(third, width=144)
    assert result.pictures[0].data == lines + picture(144)
    (got,) = parse([lines + picture(144)], "vanc-lines=2", width=144).pictures
    assert got.messages == {"st2094-10": with_trims(16), "sl-hdr1": t35.slhdr1(0)}
    (warning,) = insert([picture(144)], sent, width=144, caps=STATICS).warnings()
    assert "no room" in warning


def test_a_frame_may_go_on_in_the_next_packet():
    data = frame(6, t35.slhdr1(0))
    (got,) = parse([row(packet(data[:20]) + packet(data[20:])) + picture()]).pictures
    assert got.messages == {"sl-hdr1": t35.slhdr1(0)}


def test_other_packets_keep_their_words_and_channel():
    captions, ten_bits = packet(b"cc", 0x61, 1), packet(b"", 0x50, 1, raw=[0x155, 0x3F0, 0x004])
    reserved = b"\x55\2ab"
    old = packet(frame(6, t35.slhdr1(1)) + LIGHT_FRAME + reserved)
    source = row(captions + old + ten_bits, chroma=captions) + picture()
    result = insert([source], [[t35.slhdr1(2)]], "vanc-lines=1")
    new = packet(frame(6, t35.slhdr1(2)) + LIGHT_FRAME + reserved)
    assert result.pictures[0].data == row(captions + ten_bits + new, chroma=captions) + picture()


def test_what_st_2108_cannot_hold_gets_one_warning():
    sent = [list(t35.all_formats(index).values()) for index in range(5)]
    result = insert([picture()] * 5, sent)
    assert [text.split(",")[0] for text in result.warnings()] == [
        "ST 2108-1 cannot hold hdr-vivid", "ST 2108-1 cannot hold hdr10plus"]
    assert result.pictures[4].data.startswith(
        row(packet(frame(2, t35.st2094_10(4)) + frame(6, t35.slhdr1(4)))))


def test_a_message_beyond_251_bytes_is_left_out():
    result = insert([picture()] * 2, [[t35.slhdr1(0).ljust(size, b"\0")] for size in (251, 252)])
    assert [p.data for p in result.pictures] == [
        row(packet(frame(6, t35.slhdr1(0).ljust(251, b"\0")))) + picture(), row() + picture()]
    assert "252 bytes, and ST 2108-1 holds 251" in result.warnings()[0]


def flipped(words):
    return words[:9] + [words[9] ^ 1] + words[10:]


@pytest.mark.parametrize("words, text", [
    (flipped(packet(frame(6, t35.slhdr1(0)))), "checksum"),
    (packet(frame(6, t35.slhdr1(0))[:-1]), "runs past the last packet"),
    (packet(b"\6\2\5\0"), "payloadType"), (packet(b"\6\2\4\7"), "payloadSize"),
    (packet(frame(6, t35.slhdr1(0)[:12])), "sl-hdr1: ")])
def test_damage_costs_a_warning_and_the_picture_goes_on(words, text):
    result = parse([row(packet(frame(2, t35.st2094_10(0))) + words) + picture()] * 3)
    assert [list(p.messages) for p in result.pictures] == [["st2094-10"]] * 3
    (warning,) = result.warnings()
    assert text in warning and result.faults == 3


def test_after_a_switch_dynamic_metadata_ends_at_once_and_static_in_a_second():
    first = row(packet(LIGHT_FRAME + frame(2, t35.st2094_10(0)) + frame(6, t35.slhdr1(0))),
                width=96)
    frames = [line + picture(96) for line in [first] + [row(width=96)] * 27]
    pictures = parse(frames, width=96).pictures
    assert [len(p.messages) for p in pictures] == [2] + [0] * 27
    assert ["1000:400" in p.caps for p in pictures] == [True] * 26 + [False] * 2


def test_a_broadcast_crosses_sdi(streams, tmp_path):
    clip = tmp_path / "start.hevc"
    ffmpeg("-i", streams / "slhdr/atsc3_slhdr1_161-165.mp4", "-c", "copy", "-frames:v", 6, clip)
    decoded = (f"filesrc location={clip} ! h265parse ! sei-parse ! avdec_h265 ! videoscale method=0"
               " ! video/x-raw,width=720,height=16 ! videoconvert ! video/x-raw,format=v210")
    with Playback(decoded) as playback:
        before = playback.play()
    with Playback(f"{decoded} ! hdr-anc-insert add-lines=2") as playback:
        signal = [p.data for p in playback.play()]
    after = parse(signal, "vanc-lines=2 remove-lines=true", width=720).pictures

    def without_persistence(p):
        payload = p.messages["sl-hdr1"]
        return p.data, payload[:6], payload[6] & 0x7F, payload[7:]

    assert len(before) == 6
    assert list(map(without_persistence, after)) == list(map(without_persistence, before))


@pytest.mark.parametrize("options, caps, text", [
    ("vanc-lines=3", "", "only 2 rows"),
    ("add-lines=1", "interlace-mode=interleaved", "swap the fields")])
def test_a_set_up_that_cannot_work_says_why(options, caps, text):
    assert text in insert([picture()], options=options, caps=caps).error()


def test_without_lines_the_packets_are_ancillary_meta():
    result = through("hdr-anc-insert ! hdr-anc-parse name=ours", [picture()],
                     [[t35.slhdr1(0, persists=True)]], caps=STATICS)
    if HAS_META:
        assert [(p.data, p.messages) for p in result.pictures] == [
            (picture(), {"sl-hdr1": t35.slhdr1(0)})]
    else:
        assert "before 1.24" in result.error()


class AncillaryMeta(ctypes.Structure):
    _fields_ = [("flags", ctypes.c_int), ("info", ctypes.c_void_p), ("field", ctypes.c_int),
                ("in_chroma", ctypes.c_int), ("line", ctypes.c_uint16), ("offset", ctypes.c_uint16),
                ("header", ctypes.c_uint16 * 3), ("data", ctypes.POINTER(ctypes.c_uint16)),
                ("checksum", ctypes.c_uint16)]

    @classmethod
    def first_of(cls, buffer):
        library().gst_ancillary_meta_api_get_type.restype = ctypes.c_size_t
        library().gst_buffer_get_meta.restype = ctypes.c_void_p
        api = ctypes.c_size_t(library().gst_ancillary_meta_api_get_type())
        return cls.from_address(library().gst_buffer_get_meta(address(buffer), api))


@pytest.mark.skipif(not HAS_META, reason="needs GStreamer 1.24")
@pytest.mark.parametrize("damage", [0, 1])
def test_the_words_in_ancillary_meta(damage):
    seen = []

    def look(_, buffer):
        meta = AncillaryMeta.first_of(buffer)
        words = [*meta.header, *meta.data[:meta.header[2] & 0xFF], meta.checksum]
        seen.append((meta.field, meta.in_chroma, meta.line, words))
        meta.data[9] ^= damage

    with Playback(f'appsrc name=in format=time caps="video/x-raw,format=v210,width=1920,height=2,'
                  f'{STATICS}" ! hdr-anc-insert line=12 ! identity name=tap'
                  " ! hdr-anc-parse name=ours") as playback:
        playback.pipeline.get_by_name("tap").connect("handoff", look)
        playback.feed([picture()], [[t35.slhdr1(0)]])
        (got,) = playback.play()
    assert seen == [(0, 0, 12, packet(MASTERING_FRAME + LIGHT_FRAME + frame(6, t35.slhdr1(0)))[3:])]
    assert list(got.messages) == ([] if damage else ["sl-hdr1"])
    assert ["checksum" in text for text in playback.warnings()] == [True] * damage
