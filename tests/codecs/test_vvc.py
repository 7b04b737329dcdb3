"""H.266 in sei-parse and sei-insert."""

from functools import partial

import pytest

import coded
import t35
import tools
import vvc_streams as vvc
from vvc_streams import CRA, GDR, IDR, RADL, RASL, TRAIL

CAPS = f"video/x-h266,{coded.BYTE_STREAM}"
SETS = vvc.sequence_set() + vvc.picture_set()


@pytest.fixture(params=[False, True], ids=["header-in-slice", "header-nal"])
def picture(request):
    return partial(vvc.picture, own_header=request.param)


def shown(units):
    """The places in `units` of the pictures, in display order."""
    result = coded.parse(CAPS, units)
    assert (result.warnings, result.units) == ([], units)
    return [picture["unit"] for picture in result.pictures]


def prefix_sei(payload, sublayer=0, payload_type=4):
    return vvc.nal(vvc.PREFIX_SEI, coded.sei(payload, payload_type), sublayer)


def test_order_goes_on_past_the_wrap_of_its_low_bits(picture):
    orders = [0] + [end - back for end in range(4, 41, 4) for back in (0, 2, 3, 1)]
    units = [picture(IDR, 0, before=SETS)]
    units += [picture(TRAIL, order, sublayer=(0, 2, 1, 2)[order % 4]) for order in orders[1:]]
    assert [orders[unit] for unit in shown(units)] == list(range(41))


@pytest.mark.parametrize("kind, options", [(TRAIL, {"sublayer": 1}), (RADL, {}),
                                           (TRAIL, {"referred_to": False})])
def test_pictures_that_do_not_anchor_the_order(picture, kind, options):
    """Counted from the picture at 1, the low bits of 14 would stand for -2."""
    units = [picture(IDR, 0, before=SETS), picture(TRAIL, 7), picture(kind, 1, **options),
             picture(TRAIL, 14)]
    assert shown(units) == [0, 2, 1, 3]


def test_a_stated_cycle_overrules_the_nearest(picture):
    units = [picture(IDR, 0, before=SETS), picture(TRAIL, 17, msb=1, sublayer=1), picture(TRAIL, 3)]
    assert shown(units) == [0, 2, 1]


def test_rasl_pictures_are_dropped_only_where_decoding_starts(picture):
    gop = [picture(CRA, 4, before=SETS), picture(RASL, 2), picture(RADL, 3), picture(TRAIL, 5)]
    start = picture(IDR, 0, before=SETS)
    assert shown([start] + gop) == [0, 2, 3, 1, 4]
    assert shown(gop) == [2, 0, 3]
    assert shown([start + vvc.nal(vvc.END_OF_SEQUENCE)] + gop) == [0, 3, 1, 4]


def test_pictures_before_the_recovery_point_are_dropped_only_where_decoding_starts(picture):
    refresh = [picture(GDR, 1, recovery=2, before=SETS)] + [picture(TRAIL, i) for i in (2, 3, 4)]
    assert shown([picture(IDR, 0, before=SETS)] + refresh) == [0, 1, 2, 3, 4]
    assert shown([picture(TRAIL, 0)] + refresh) == [3, 4]


def test_pictures_that_are_not_output_and_other_layers_are_no_frames(picture):
    other_layer = vvc.nal(vvc.PREFIX_SEI, coded.sei(t35.hdr10plus(0)), layer=1)
    units = [picture(IDR, 0, before=SETS), picture(TRAIL, 1, output=False),
             picture(TRAIL, 2) + other_layer + vvc.nal(IDR, b"\xff" * 9, layer=1)]
    assert coded.parse(CAPS, units).pictures == [{"unit": 0}, {"unit": 2}]


def test_messages_persist_in_display_order(picture):
    suffix = vvc.nal(vvc.SUFFIX_SEI, coded.sei(t35.hdr10plus(2)), 1)
    units = [picture(IDR, 0, before=SETS + prefix_sei(t35.hdr10plus(0))), picture(TRAIL, 4),
             picture(TRAIL, 2, 1) + suffix, picture(TRAIL, 1, 2), picture(IDR, 0)]
    assert [p.get("hdr10plus") for p in coded.parse(CAPS, units).pictures] == [
        *map(t35.hdr10plus, (0, 0, 2, 2)), None]


@pytest.mark.parametrize("subpictures", [False, True])
@pytest.mark.parametrize("codes, name", [((9, 16, 9), "bt2100-pq"), ((9, 18, 9), "bt2100-hlg")])
def test_colour(codes, name, subpictures):
    sets = vvc.sequence_set(codes, subpictures) + vvc.picture_set()
    assert name in coded.parse(CAPS, [vvc.picture(IDR, 0, before=sets)]).caps


def test_sei_goes_before_the_picture_in_its_sub_layer(picture):
    units = [picture(IDR, 0, before=SETS), picture(TRAIL, 1, 2), picture(CRA, 2)]
    metas = coded.metas_with([[t35.slhdr1(i)] for i in range(3)])
    level = prefix_sei(bytes.fromhex("03840190"), payload_type=144)
    assert coded.insert(f"{CAPS},content-light-level=(string)900:400", units, metas).units == [
        picture(IDR, 0, before=SETS + level + prefix_sei(t35.slhdr1(0))),
        picture(TRAIL, 1, 2, before=prefix_sei(t35.slhdr1(1), 2)),
        picture(CRA, 2, before=SETS + level + prefix_sei(t35.slhdr1(2)))]


@pytest.mark.parametrize("unit, text, offset", [
    (vvc.sequence_set()[:40], "H.266 SPS: it is cut short", 4),
    (vvc.nal(vvc.SPS, b"\0\xff\xff"), "sps_max_sublayers_minus1 is 7 but must be 0 to 6", 4),
    (SETS[:-6], "H.266 PPS: it is cut short", len(vvc.sequence_set()) + 4),
    (SETS + vvc.nal(IDR, b"\xc4"), "H.266 picture header: it is cut short", len(SETS) + 4),
    (vvc.picture(IDR, 0), "its parameter sets have not been sent", 4),
], ids=["cut-sps", "bad-sps", "cut-pps", "cut-header", "no-sets"])
def test_damage_is_named_with_its_offset(unit, text, offset):
    result = coded.parse(CAPS, [unit, vvc.picture(IDR, 0, before=SETS)])
    assert text in result.warnings[0] and f"at offset {offset} " in result.warnings[0]
    assert result.pictures == [{"unit": 1}]


def test_no_cut_stops_the_stream(picture):
    whole = picture(GDR, 0, before=SETS)
    given = [whole[:size] for size in range(1, len(whole))]
    result = coded.push("sei-parse ! sei-insert", CAPS, given)
    assert result.units == given and result.warnings


@pytest.mark.parametrize("stream_format, skipped", [("vvc1", 0), ("vvi1", 4)])
def test_real_samples_are_shown_in_the_order_of_their_times(streams, stream_format, skipped):
    path = streams / "static/sample_vvc.mp4"
    data = path.read_bytes()
    packets = tools.ffprobe(path, "-select_streams", "v", "-show_packets")["packets"]
    units = [data[int(p["pos"]):][:int(p["size"])] for p in packets]
    box = data.index(b"vvcC") - 4
    record = data[box + 8 + skipped:box + int.from_bytes(data[box:box + 4], "big")]
    caps = (f"video/x-h266,stream-format={stream_format},alignment=au,"
            f"codec_data=(buffer){record.hex()}")
    metas = coded.metas_with([t35.all_formats(i).values() for i in range(len(units))])
    result = coded.parse(caps, coded.insert(caps, units, metas).units)
    by_time = sorted(range(len(units)), key=lambda unit: packets[unit]["pts"])
    assert by_time != sorted(by_time)
    assert result.pictures == [t35.all_formats(unit) | {"unit": unit} for unit in by_time]
    assert result.warnings == []
