"""AV1 in sei-parse and sei-insert."""

import struct
from fractions import Fraction

import pytest

import coded
import t35
import tools
from playback import attach

CAPS = "video/x-av1,stream-format=obu-stream,alignment=tu"
FRAMES = 20
SEQUENCE, DELIMITER, FRAME_HEADER, METADATA, FRAME = 1, 2, 3, 5, 6
DOLBY_VISION = bytes.fromhex("b5003b00000800 37cd08")


def split(data):
    """Into pairs of type and whole OBU."""
    found = []
    while data:
        end = next(at for at in range(1, 9) if data[at] < 128) + 1
        end += sum((byte & 127) << 7 * i for i, byte in enumerate(data[1:end]))
        found.append((data[0] >> 3, data[:end]))
        data = data[end:]
    return found


def metadata(fields, metadata_type=4, ending=b"\x80"):
    return bytes([0x2A, 1 + len(fields) + len(ending), metadata_type]) + fields + ending


def after_delimiter(unit, *obus):
    return unit[:2] + b"".join(obus) + unit[2:]


def frames_in(unit):
    return [obu for kind, obu in split(unit) if kind in (FRAME, FRAME_HEADER)]


def saved(units, path):
    path.write_bytes(b"".join(units))
    return path


@pytest.fixture(scope="module")
def units(tmp_path_factory):
    path = tmp_path_factory.mktemp("av1") / "clip.obu"
    tools.ffmpeg("-f", "lavfi", "-i", "testsrc2=size=96x64", "-frames:v", FRAMES,
                 "-pix_fmt", "yuv420p10le", "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
                 "-color_trc", "smpte2084", "-c:v", "libaom-av1", "-cpu-used", 8, "-g", 12, path)
    found = []
    for kind, obu in split(path.read_bytes()):
        found.append(obu if kind == DELIMITER else found.pop() + obu)
    assert any(len(frames_in(unit)) > 1 for unit in found), "no hidden frames"
    assert any(kind == FRAME_HEADER for unit in found for kind, _ in split(unit)), "none reshown"
    return found


@pytest.fixture(scope="module")
def marked(units):
    """With HDR10+ at the head of each temporal unit, and so ahead of the hidden frames."""
    return [after_delimiter(unit, metadata(t35.hdr10plus(i))) for i, unit in enumerate(units)]


def test_metadata_reaches_the_shown_frame(marked):
    result = coded.parse(CAPS, marked)
    assert result.pictures == [{"unit": i, "hdr10plus": t35.hdr10plus(i)} for i in range(FRAMES)]
    assert (result.units, result.warnings) == (marked, [])
    assert "bt2100-pq" in result.caps


def test_metadata_reaches_the_shown_frame_from_an_earlier_buffer(marked):
    result = coded.push("av1parse ! video/x-av1,alignment=frame ! "
                        "sei-parse name=ours post-messages=true ! sei-insert", CAPS, marked)
    assert len(result.units) > FRAMES
    assert [p["hdr10plus"] for p in result.pictures] == [t35.hdr10plus(i) for i in range(FRAMES)]
    assert result.stats.get_value("hdr10plus") == FRAMES
    assert b"".join(result.units) == b"".join(marked)


def test_a_decoder_gives_each_frame_its_metadata(marked):
    decoded = coded.push("av1parse ! sei-parse ! av1dec", CAPS, marked)
    result = coded.insert(CAPS, marked[:1] * FRAMES, decoded.buffers)
    assert [p["hdr10plus"] for p in coded.parse(CAPS, result.units).pictures] == [
        t35.hdr10plus(i) for i in range(FRAMES)]


def test_every_format_goes_just_before_the_shown_frame(units, tmp_path):
    wanted = [list(t35.all_formats(i).values()) for i in range(FRAMES)]
    result = coded.insert(CAPS, units, coded.metas_with(wanted))
    for unit, payloads, written in zip(units, wanted, result.units, strict=True):
        shown = frames_in(unit)[-1]
        assert written == unit[:-len(shown)] + b"".join(map(metadata, payloads)) + shown
    assert coded.parse(CAPS, result.units).pictures == [
        t35.all_formats(i) | {"unit": i} for i in range(FRAMES)]
    before = tools.picture_hashes(saved(units, tmp_path / "in.obu"))
    assert len(before) == FRAMES
    for decoder in ("libdav1d", "libaom-av1"):
        path = saved(result.units, tmp_path / "out.obu")
        assert tools.picture_hashes(path, "-c:v", decoder) == before


def test_a_message_is_replaced_once(units, marked):
    metas = coded.metas_with([[t35.hdr10plus(50 + i)] for i in range(FRAMES)])
    assert coded.insert(CAPS, marked, metas).units == coded.insert(CAPS, units, metas).units


def test_a_long_message_takes_a_longer_size(units):
    payload = t35.hdr10plus(0) + bytes(150)
    written = coded.insert(CAPS, units[:1], coded.metas_with([[payload]])).units
    assert b"\x2a\xc9\x01\x04" + payload + b"\x80" in written[0]
    assert coded.parse(CAPS, written).pictures[0]["hdr10plus"] == payload


@pytest.mark.parametrize("ending", [b"", b"\x80\0\0"])
def test_any_trailing_bits_are_read(units, ending):
    unit = after_delimiter(units[0], metadata(t35.st2094_10(0), ending=ending))
    assert coded.parse(CAPS, [unit]).pictures[0]["st2094-10"] == t35.st2094_10(0)


def test_strip_keeps_dolby_vision(units):
    def both(*obus):
        return [after_delimiter(unit, *obus, metadata(DOLBY_VISION)) for unit in units]

    result = coded.insert(CAPS, both(metadata(t35.hdr10plus(0))), options="strip=hdr10plus")
    assert result.units == both()


def test_static_metadata_has_the_units_of_av1(units, tmp_path):
    written = coded.insert(f"{CAPS},{coded.STATICS}", units).units
    assert [i for i in range(FRAMES) if written[i] != units[i]] == [0, 12]
    frame = tools.ffprobe(saved(written, tmp_path / "out.obu"), "-show_frames")["frames"][0]
    found = {key: value for side in frame["side_data_list"] for key, value in side.items()}
    assert (found["max_content"], found["max_average"]) == (900, 400)
    for key, value in {"red_x": .708, "red_y": .292, "green_x": .17, "green_y": .797,
                       "blue_x": .131, "blue_y": .046, "white_point_x": .3127}.items():
        assert Fraction(found[key]) == Fraction(round(value * 65536), 65536)
    assert (found["max_luminance"], found["min_luminance"]) == ("256000/256", "82/16384")
    # What av1parse makes of them for its caps must not count as a change.
    assert coded.push("av1parse ! sei-parse ! sei-insert", CAPS, written).units == written


def test_static_metadata_of_the_record_is_followed(units):
    sequence = next(obu for kind, obu in split(units[0]) if kind == SEQUENCE)
    level = metadata(struct.pack(">HH", 900, 400), 1)
    record = b"\x81\0\x4c\0" + sequence + level
    written = coded.insert(f"{CAPS},codec_data=(buffer){record.hex()}", units).units
    assert [i for i in range(FRAMES) if level in written[i]] == [0, 12]


def test_hlg_that_cannot_be_signalled_gets_one_warning(units, tmp_path):
    path = tmp_path / "sdr.obu"
    tools.ffmpeg("-i", saved(units, tmp_path / "in.obu"), "-c", "copy", "-bsf:v",
                 "av1_metadata=transfer_characteristics=14", path)
    result = coded.push("av1parse ! sei-insert signal-hlg=true", "video/x-av1", [path.read_bytes()])
    assert len(result.warnings) == 1 and "AV1 has no alternative transfer" in result.warnings[0]


@pytest.mark.parametrize("bad, text", [
    (b"\x2a\x09\x04", "obu_size is 9 but only 1 bytes follow"),
    (b"\x2a\x80", "its header is cut short"),
    (b"\xaa\x00", "obu_forbidden_bit is 1"),
    (b"\x2a" + b"\xff" * 8, "more than 32 bits"),
    (b"\x2a\x00", "metadata_type lies past its end"),
    (metadata(bytes(10), 2), "display_primaries_y[2] lies past the end"),
    (b"\x0a\x02\x00\x00", "the sequence header is cut"),
    (b"\x32\x00", "it is cut short"),
    (b"\x1a\x01\x88", "a second frame in one temporal unit"),
])
def test_damage_is_named_with_its_offset(marked, bad, text):
    given = [marked[0], marked[1] + bad, *marked[2:]]
    result = coded.parse(CAPS, given)
    assert len(result.warnings) == 1 and text in result.warnings[0]
    assert f"at offset {len(marked[1])} " in result.warnings[0]
    assert [p["hdr10plus"] for p in result.pictures] == [t35.hdr10plus(i) for i in range(FRAMES)]
    assert coded.insert(CAPS, given, options="strip=hdr10plus").units[1].endswith(bad)


def test_no_cut_stops_the_stream(marked):
    given = [marked[0][:size] for size in range(1, 120)]
    result = coded.push("sei-parse ! sei-insert", CAPS, given)
    assert result.units == given and result.warnings


@pytest.fixture(scope="module")
def hevc_units(tmp_path_factory):
    """All formats on frame 0, with SL-HDR persisting until frame 5 cancels it."""
    path = tools.hevc_clip(tmp_path_factory.mktemp("hevc") / "clip.hevc", 8, x265="bframes=0")
    found = coded.push(f"h265parse ! video/x-h265,{coded.BYTE_STREAM}",
                       "video/x-h265,stream-format=byte-stream", [path.read_bytes()]).units
    own = [[] for _ in found]
    own[0] = (t35.all_formats(0) | {"sl-hdr1": t35.slhdr1(0, persists=True)}).values()
    own[5] = [t35.SLHDR1_CANCEL]
    slices = [unit.rindex(b"\0\0\1") for unit in found]
    return [unit[:at] + coded.hevc_sei(payloads) + unit[at:]
            for unit, at, payloads in zip(found, slices, own)]


@pytest.mark.parametrize("alignment", ["tu", "frame"])
def test_what_persists_in_hevc_is_sent_with_every_frame(hevc_units, alignment):
    """TS 103 433-1 L.2: no persistence and no cancellation."""
    result = coded.push("sei-parse ! avdec_h265 ! videoconvert ! av1enc cpu-used=5 lag-in-frames=8 "
                        f"! av1parse ! video/x-av1,alignment={alignment} ! sei-insert",
                        f"video/x-h265,{coded.BYTE_STREAM}", hevc_units)
    pictures = coded.parse(CAPS.replace("=tu", f"={alignment}"), result.units).pictures
    assert [p.get("sl-hdr1") for p in pictures] == [t35.slhdr1(0)] * 5 + [None] * 3
    for name in ("hdr-vivid", "st2094-10", "hdr10plus"):
        assert [p[name] for p in pictures] == [t35.all_formats(0)[name]] * 8


def test_an_attached_persistent_message_is_repeated_until_cancelled(units):
    buffers = [coded.buffer_of(unit) for unit in units]
    attach(buffers[2], t35.slhdr1(0, persists=True))
    attach(buffers[15], t35.SLHDR1_CANCEL)
    written = coded.push("sei-insert", CAPS, buffers).units
    assert [p.get("sl-hdr1") for p in coded.parse(CAPS, written).pictures] == (
        [None] * 2 + [t35.slhdr1(0)] * 13 + [None] * 5)
    assert written[15:] == units[15:]
