"""AVS2 and AVS3 in sei-parse and sei-insert, on streams built from the tables."""

import pytest

import avs_streams as avs
import coded
import t35
import tools


@pytest.fixture(params=[2, 3], ids=["avs2", "avs3"])
def generation(request):
    return request.param


@pytest.fixture
def caps(generation):
    return f"video/x-avs{generation},{coded.BYTE_STREAM}"


def data_of(units):
    return [unit.data for unit in units]


def vivid_of(result):
    return [picture.get("hdr-vivid") for picture in result.pictures]


@pytest.mark.parametrize("bbv_delay", [0xFFFFFFFF, 0], ids=["plain", "stuffed"])
def test_vivid_comes_in_display_order(generation, caps, bbv_delay):
    frames = 301  # decode_order_index wraps.
    units = data_of(avs.access_units(generation, frames, vivid=True, bbv_delay=bbv_delay))
    assert (b"\0\0\2" in units[1]) == (bbv_delay == 0)
    result = coded.parse(caps, units)
    assert vivid_of(result) == [avs.vivid_payload(frame) for frame in range(frames)]
    assert (result.units, result.warnings) == (units, [])


def test_a_lost_message_is_made_up_for_in_display_order(generation, caps):
    units = [unit.data.replace(avs.vivid_extension(2), b"")
             for unit in avs.access_units(generation, 5, vivid=True)]
    assert vivid_of(coded.parse(caps, units)) == [avs.vivid_payload(i) for i in (0, 1, 1, 3, 4)]


def test_tuning_in_skips_the_leading_pictures(generation, caps):
    units = data_of(avs.access_units(generation, 17, vivid=True))[3:]
    assert vivid_of(coded.parse(caps, units)) == [avs.vivid_payload(i) for i in range(8, 17)]


def test_no_message_outlives_a_sequence_end(generation, caps):
    first = data_of(avs.access_units(generation, 5, vivid=True))
    first[-1] += avs.SEQUENCE_END
    result = coded.parse(caps, first + data_of(avs.access_units(generation, 5)))
    assert vivid_of(result) == [avs.vivid_payload(i) for i in range(5)] + [None] * 5


def test_a_hidden_scene_picture_is_no_frame():
    def picture(kind, index, scene_bits):
        header = avs.picture_header(2, kind, index, avs.REORDER_DELAY, scene_bits=scene_bits)
        return header + avs.slices(2, index)

    units = [avs.sequence_header(2, scene_pictures=True) + picture("I", 0, "0"),
             picture("I", 1, "10"), picture("P", 2, "01"), picture("P", 3, "1"),
             picture("I", 4, "11"), picture("B", 5, "")]
    result = coded.parse(f"video/x-avs2,{coded.BYTE_STREAM}", units)
    assert [picture["unit"] for picture in result.pictures] == [0, 2, 3, 4, 5]


@pytest.mark.parametrize("codes, name", [(avs.PQ, "bt2100-pq"), (avs.HLG, "bt2100-hlg"),
                                         ((9, 11, 8), "bt2020-10"), ((1, 1, 1), "bt709")])
def test_colour_codes(generation, caps, codes, name):
    result = coded.parse(caps, data_of(avs.access_units(generation, 1, colour=codes)))
    assert f"colorimetry=(string){name}" in result.caps


def test_what_is_written_equals_the_tables(generation, caps, tmp_path):
    plain = avs.access_units(generation)
    metas = coded.metas_with([[avs.vivid_payload(unit.frame)] for unit in plain])
    result = coded.insert(f"{caps},{coded.STATICS}", data_of(plain), metas)
    assert result.units == data_of(avs.access_units(generation, vivid=True, mastering=True))
    assert result.warnings == []

    path = tmp_path / f"out.avs{generation}"
    path.write_bytes(b"".join(result.units))
    stream, = tools.ffprobe(path, "-count_packets", "-show_streams")["streams"]
    assert (stream["codec_name"], stream["r_frame_rate"], stream["nb_read_packets"]) == (
        f"avs{generation}", "50/1", str(len(plain)))


def test_a_new_light_level_keeps_the_mastering_display(generation, caps):
    units = data_of(avs.access_units(generation, 1, mastering=True))
    wanted = avs.mastering_extension(avs.MASTERING[:10] + (600, 200))
    assert coded.insert(f"{caps},content-light-level=(string)600:200", units).units == [
        units[0].replace(avs.mastering_extension(), wanted)]


def test_relaying_replacing_and_stripping(generation, caps):
    other_type = avs.coded(0xB5, b"\x51\xb5\x80")

    def unit(*extensions):
        return (avs.sequence_header(generation) + avs.picture_header(generation, "I", 0, 2) +
                b"".join(extensions) + other_type + avs.slices(generation, 0))

    unknown_version = avs.coded(0xB5, bytes.fromhex("552600040007abcd"))
    given = unit(avs.vivid_extension(0), avs.vivid_extension(0, version=2), unknown_version)
    assert coded.push("sei-parse ! sei-insert", caps, [given]).units == [given]
    assert coded.insert(caps, [given], options="strip=hdr-vivid").units == [unit()]
    metas = coded.metas_with([[avs.vivid_payload(7), avs.vivid_payload(8, version=2)]])
    assert coded.insert(caps, [given], metas).units == [
        unit(avs.vivid_extension(7), avs.vivid_extension(8, version=2), unknown_version)]


def test_other_formats_get_one_warning_each(generation, caps):
    plain = avs.access_units(generation)
    metas = coded.metas_with([t35.all_formats(unit.frame).values() for unit in plain])
    result = coded.insert(caps, data_of(plain), metas)
    assert result.units == data_of(avs.access_units(generation, vivid=True))
    assert [text.split(":")[0] for text in result.warnings] == [
        f"AVS{generation} cannot carry {name}" for name in ("sl-hdr1", "st2094-10", "hdr10plus")]


def test_vivid_without_marker_bits_is_a_fault_and_can_be_stripped(generation, caps):
    good, = data_of(avs.access_units(generation, 1, vivid=True))
    bad = good.replace(avs.vivid_extension(0), avs.coded(0xB5, b"\x55" + avs.vivid_payload(0)))
    result = coded.parse(caps, [bad])
    assert vivid_of(result) == [None]
    assert "hdr-vivid: marker_bit is 0 but must be 1" in result.warnings[0]
    assert f"at offset {good.index(avs.vivid_extension(0))} " in result.warnings[0]
    assert coded.insert(caps, [bad], options="strip=hdr-vivid").units == data_of(
        avs.access_units(generation, 1))


def test_a_header_of_the_other_generation_is_a_fault(generation, caps):
    result = coded.parse(caps, data_of(avs.access_units(5 - generation, 1)))
    assert result.pictures == []
    assert "AVS sequence header: " in result.warnings[0] and "at offset 0 " in result.warnings[0]


def test_no_cut_stops_the_stream(generation, caps):
    whole, = data_of(avs.access_units(generation, 1, vivid=True, mastering=True))
    given = [whole[:size] for size in range(1, 170)]
    result = coded.push("sei-parse ! sei-insert", caps, given)
    assert result.units == given
    assert {text.split(": ")[1] for text in result.warnings} == {
        "AVS sequence header", "AVS extension", "AVS picture header", "hdr-vivid"}
