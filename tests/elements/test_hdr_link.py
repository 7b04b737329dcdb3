"""hdr-link, and vivid-adapt and hdr-auto at the other end of its link."""

import numpy as np
import pytest

import displays as d
import t35
from box import HLG, PQ, SDR, Box, chart, greys, link_meta_of, luma, once
from coded import Gst
from formulae import pq
from tools import ffmpeg

BT709 = "video/x-raw,colorimetry=bt709"
MONITOR = "display-peak=730 display-black=0.05"
HDR = "display-peak=400 display-black=0.16"


def colorimetry_of(shown):
    return shown.caps.split("colorimetry=(string)")[1].split(",")[0]


# The cells of tables 11 and 12, with an element that must give the same picture, or None.
@pytest.mark.parametrize("source, display, mode, colorimetry, same_as", [
    (PQ, "monitor", "monitor", PQ, f"vivid-adapt {MONITOR}"),
    (PQ, "receiver", "receiver", PQ, None),
    (PQ, "hdr", "hdr", PQ, f"vivid-adapt {HDR}"),
    (PQ, "sdr-bt2020", "sdr", SDR, f"vivid-adapt ! video/x-raw,colorimetry={SDR}"),
    (PQ, "sdr", "sdr", "bt709", f"vivid-adapt ! {BT709}"),
    (PQ, "sdr sdr-gamut=bt601", "sdr", "bt601", "vivid-adapt ! video/x-raw,colorimetry=bt601"),
    (HLG, "monitor", "monitor", PQ, f"vivid-adapt {MONITOR}"),
    (HLG, "receiver", "receiver", HLG, None),
    (HLG, "hdr", "hdr", HLG, None),
    (HLG, "pq-only", "hdr", PQ, "vivid-adapt display-peak=1000"),
    (HLG, "hdr keep-hlg=false", "hdr", PQ, f"vivid-adapt {HDR}"),
    (HLG, "sdr-bt2020", "sdr", SDR, f"vivid-adapt ! video/x-raw,colorimetry={SDR}"),
    (HLG, "sdr", "sdr", "bt709", f"vivid-adapt ! {BT709}"),
    (HLG, "sdr sdr-gamut=bt601", "sdr", "bt601", "vivid-adapt ! video/x-raw,colorimetry=bt601"),
    (PQ, "hlg-only", "hdr", HLG, f"hdr-auto ! video/x-raw,colorimetry={HLG}"),
])
def test_each_mode_gives_its_picture(sets, source, display, mode, colorimetry, same_as):
    shown = once(f"hdr-link edid={sets}/{display}", d.VIVID, colorimetry=source)
    assert (shown.mode, colorimetry_of(shown)) == (mode, colorimetry)
    expected = once(same_as, d.VIVID, colorimetry=source).codes if same_as else chart()
    assert np.array_equal(shown.codes, expected)


def test_pq_in_bt709_for_a_display_without_bt2020(sets):
    shown = once(f"hdr-link edid={sets}/pq-bt709", d.VIVID)
    wide = once(f"hdr-link edid={sets}/pq-only", d.VIVID)
    assert colorimetry_of(shown).strip('"').replace("\\", "") == "2:3:14:1"
    assert abs(greys(shown) - greys(wide)).max() <= 1
    chroma = [abs(each.codes[1:, 1].astype(int) - 512).mean() for each in (shown, wide)]
    assert chroma[0] > 1.1 * chroma[1]


@pytest.mark.parametrize("display, expected", [
    ("receiver", d.VS_EMDS), ("monitor", [d.VS_IF]), ("gpmi-both", d.dynamic_dips("0032")),
    ("gpmi-monitor", [d.STATIC_DIP]), ("hdr", [d.static_infoframe(2, 400, 1600)]), ("sdr", [])])
def test_every_picture_has_its_packets(sets, display, expected):
    with Box(f"hdr-link edid={sets / display} graphics-level=203 ! queue ! videoconvert") as box:
        for shown in box.show(d.VIVID), box.show():
            assert [data for _, data in shown.packets] == expected


@pytest.mark.parametrize("colorimetry, eotf", [(PQ, 2), (HLG, 3)])
def test_plain_hdr_goes_as_it_is_with_its_static_metadata(sets, colorimetry, eotf):
    shown = once(f"hdr-link edid={sets}/hdr", colorimetry=colorimetry,
                 extra=",content-light-level=(string)900:400")
    assert np.array_equal(shown.codes, chart())
    assert shown.packets == [("static-infoframe", d.static_infoframe(eotf, 1000, 50, 900, 400))]


def test_adapted_sl_hdr1_has_no_content_light_level(sets):
    """TS 103 433-1 E.3."""
    options = {"colorimetry": SDR, "extra": ",content-light-level=(string)900:400"}
    shown = once(f"hdr-link edid={sets}/hdr", t35.slhdr1(0), **options)
    assert shown.packets == [("static-infoframe", d.static_infoframe(2, 400, 1600))]
    assert np.array_equal(shown.codes, once(f"hdr-auto {HDR}", t35.slhdr1(0), **options).codes)


def test_a_format_that_the_display_takes_comes_first(sets):
    both = d.VIVID, t35.hdr10plus(0)
    assert once(f"hdr-link edid={sets}/hdr10plus", *both).packets[1][0] == "hdr10plus-vsif"
    assert once(f"hdr-link edid={sets}/both prefer=hdr10plus", *both).packets[0][0] == "vivid-emds"


@pytest.mark.parametrize("persists", [False, True])
def test_sl_hdr_from_h264_goes_out_in_the_syntax_of_annex_a(sets, persists):
    """TS 103 433-1 G.3."""
    shown = once(f"hdr-link edid={sets}/sl-hdr1", t35.slhdr1(0, persists, avc=True),
                 colorimetry=SDR, mastering=None)
    message = t35.slhdr1(0, persists)
    assert shown.packets == [("extended-sl-hdr", bytes([4, len(message)]) + message)]


def test_sl_hdr2_is_passed_to_a_display_that_takes_it(sets):
    message = bytearray(t35.slhdr1(0))
    message[4] |= 0x10  # sl_hdr_mode_value_minus1
    shown = once(f"hdr-link edid={sets}/sl-hdr2", bytes(message))
    assert [kind for kind, _ in shown.packets] == ["static-infoframe", "extended-sl-hdr"]
    assert once(f"hdr-link edid={sets}/sl-hdr1", bytes(message)).mode == "hdr"


def test_sdr_can_be_raised_to_hdr_on_request(sets):
    assert once(f"hdr-link edid={sets}/pq-only", colorimetry="bt709").mode == "sdr"
    shown = once(f"hdr-link edid={sets}/pq-only mode=hdr", colorimetry="bt709")
    assert (shown.mode, greys(shown)[-1]) == ("hdr", pytest.approx(luma(pq(203)), abs=1))


def across(sets, display, receiver, payloads, source=PQ, sender=""):
    """The receiver gets the link's pixels and packets, and nothing else."""
    with (Box(f"hdr-link edid={sets / display} {sender}", source) as box,
          Box(receiver, source, mastering=None) as television):
        for payload in payloads:
            sent = box.show(payload)
            assert sent.mode == "receiver"
            television.picture = sent.codes
            shown = television.show(packets=sent.packets)
            assert shown.packets == []
            yield shown.codes
        assert television.warnings() == ""


@pytest.mark.parametrize("display", ["receiver", "gpmi-both"])
@pytest.mark.parametrize("graphics", ["", "graphics-level=203"])
def test_the_link_gives_the_picture_of_direct_adaptation(sets, real_vivid, display, graphics):
    for source, payloads in real_vivid:
        adapt = "vivid-adapt display-peak=600"
        with Box(f"{adapt} {graphics}", source) as direct:
            linked = across(sets, display, adapt, payloads, source, graphics)
            for payload, codes in zip(payloads, linked, strict=True):
                assert np.array_equal(codes, direct.show(payload).codes)
                assert not np.array_equal(codes, chart())


@pytest.mark.parametrize("display, source, payload", [
    ("sl-hdr1", SDR, t35.slhdr1(0)), ("st2094", PQ, t35.st2094_10(0)),
    ("st2094", PQ, d.hdr10plus_with_curve()), ("receiver", PQ, d.VIVID)])
def test_every_format_crosses_to_hdr_auto(sets, display, source, payload):
    [codes] = across(sets, display, "hdr-auto display-peak=600", [payload], source)
    direct = once("hdr-auto display-peak=600", payload, colorimetry=source).codes
    assert np.array_equal(codes, direct)
    assert not np.array_equal(codes, once("hdr-auto display-peak=600", colorimetry=source).codes)


def test_hdr10plus_crosses_its_coarse_infoframe(sets):
    """The message of `exact` has the values that the InfoFrame's steps make of the original's."""
    exact = d.hdr10plus_with_curve(target=416, top=40800, last_anchor=1020)
    [codes] = across(sets, "hdr10plus", "hdr-auto display-peak=600", [d.hdr10plus_with_curve()])
    assert np.array_equal(codes, once("hdr-auto display-peak=600", exact).codes)


def test_a_real_stream_crosses_the_link(sets, streams):
    clip = streams / "vivid/audiovivid_hdrvivid_1s_fmp4.mp4"

    def pictures(chain):
        pipeline = Gst.parse_launch(
            f"filesrc location={clip} ! qtdemux "
            "! h265parse ! sei-parse ! avdec_h265 ! videoscale method=nearest-neighbour "
            f"! video/x-raw,width=128,height=72 ! tee name=t ! queue ! {chain[0]} "
            f"! appsink name=a sync=false t. ! queue ! {chain[1]} ! appsink name=b sync=false")
        pipeline.set_state(Gst.State.PLAYING)
        for name in "ab":
            sink = pipeline.get_by_name(name)
            samples = iter(lambda: sink.emit("try-pull-sample", 60 * Gst.SECOND), None)
            yield [s.get_buffer().extract_dup(0, s.get_buffer().get_size()) for s in samples]
        pipeline.set_state(Gst.State.NULL)

    adapt = "vivid-adapt display-peak=500"
    direct, linked = pictures([adapt, f"hdr-link edid={sets}/receiver ! {adapt}"])
    assert len(direct) == 26 and direct == linked


def test_without_the_base_flag_the_set_is_not_sent():
    """11.3.4.2.5: whatever the bytes of the curve and its splines are."""
    first = bytearray(d.VS_EMDS[0])
    first[24] &= ~0x40
    packets = [("vivid-emds", data) for data in (bytes(first), *d.VS_EMDS[1:])]
    assert np.array_equal(once("vivid-adapt", packets=packets).codes,
                          once("vivid-adapt graphics-level=203", d.VIVID_STATISTICS).codes)


@pytest.mark.parametrize("receiver", ["vivid-adapt", "hdr-auto"])
@pytest.mark.parametrize("packet", [("vivid-vsif", d.VS_IF), ("gpmi-static", d.STATIC_DIP)])
def test_a_display_in_monitor_mode_adapts_no_further(receiver, packet):
    with Box(f"{receiver} display-peak=730 graphics-level=50") as television:
        television.show(d.VIVID)
        shown = greys(television.show(packets=[packet]))
    within = int(876 * pq(730))
    assert abs(shown[:within] - np.arange(64, 64 + within)).max() <= 1


def damaged(data, at):
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]


DIPS = d.dynamic_dips()


@pytest.mark.parametrize("kind, packets, message", [
    ("gpmi-dynamic", [DIPS[0], damaged(DIPS[1], 39)],
     f"packet 2 has a wrong CRC: 0x{damaged(DIPS[1], 39)[36:].hex()}, where its bytes give "
     f"0x{DIPS[1][36:].hex()}"),
    ("gpmi-static", [damaged(d.STATIC_DIP, 8)], "packet 1 has a wrong CRC"),
    ("vivid-vsif", [damaged(d.VS_IF, 8)], "the packet has a wrong checksum"),
    ("static-infoframe", [damaged(d.static_infoframe(2, 1000), 9)],
     "the packet has a wrong checksum"),
    ("hdr10plus-vsif", [d.VS_IF], "the packet has another vendor's OUI"),
    ("vivid-emds", d.VS_EMDS[:2], "the picture has 2 of these packets and not 3"),
    ("vivid-emds", [*d.VS_EMDS[:2], d.VS_EMDS[2][:9]], "the packet is cut"),
    ("vivid-emds", d.VS_EMDS[::-1], "packet 1 has the header 7f4002 and not 7f8000"),
    ("extended-sl-hdr", [b"\4\x40" + t35.slhdr1(0)[:20]], "an SEI message is cut"),
    ("extended-st2094-10", [t35.hdr10plus(0)], "it holds no message of its format"),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_bad_packets_are_named_and_the_picture_holds(kind, packets, message):
    with Box("vivid-adapt display-peak=600") as television:
        before = television.show(packets=[("gpmi-dynamic", data) for data in DIPS])
        after = television.show(packets=[(kind, data) for data in packets])
        assert f"frame 1: {kind}: {message}" in television.warnings()
        assert television.ours.props.stats.get_value("faults") == 1
    assert np.array_equal(before.codes, after.codes)


def test_a_new_edid_is_a_hot_plug(tmp_path):
    path = tmp_path / "edid"
    steps = [("both", "receiver", PQ), ("sdr", "sdr", "bt709"), ("monitor", "monitor", PQ),
             ("gpmi-both", "receiver", PQ), (None, "sdr", "bt709"), ("hdr", "hdr", PQ)]
    with Box("hdr-link") as box:
        for display, mode, colorimetry in steps:
            path.write_bytes(d.DISPLAYS.get(display, b""))
            box.ours.props.edid = str(path)
            for shown in box.show(d.VIVID), box.show(d.VIVID):
                assert (shown.mode, colorimetry_of(shown)) == (mode, colorimetry)
                assert np.array_equal(shown.codes, chart()) == (mode == "receiver")
        posted = [message.get_structure() for message in box.messages(Gst.MessageType.ELEMENT)]
        assert [(s.get_name(), s.get_value("frame"), s.get_value("mode")) for s in posted] == [
            ("hdrcast-link", 2 * i, mode) for i, (_, mode, _) in enumerate(steps)]
        assert posted[2].get_value("display-peak") == 730
        assert "the EDID is empty" in box.warnings()
        stats = box.ours.props.stats
        assert [stats.get_value(name) for name in ("receiver", "monitor", "hdr", "sdr", "plugs",
                                                   "switches")] == [4, 2, 2, 4, 6, 5]


def test_the_mode_follows_splices_to_the_picture(sets):
    steps = [(PQ, [d.VIVID], "receiver", PQ), ("bt709", [], "sdr", "bt709"),
             (SDR, [t35.slhdr1(0)], "hdr", PQ), (HLG, [d.VIVID], "receiver", HLG),
             (PQ, [], "hdr", PQ)]
    with Box(f"hdr-link edid={sets}/both") as box:
        for source, payloads, mode, colorimetry in steps:
            box.splice(source)
            shown = box.show(*payloads)
            assert (shown.mode, colorimetry_of(shown)) == (mode, colorimetry)
            assert ("mastering-display-info" in shown.caps) == (colorimetry == PQ)
            assert np.array_equal(shown.codes, chart()) == (source != SDR)


def test_a_gap_before_the_first_picture_negotiates(sets):
    with Box(f"hdr-link edid={sets}/monitor") as box:
        pad = box.ours.get_static_pad("sink")
        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        for event in (Gst.Event.new_stream_start("first"),
                      Gst.Event.new_caps(box.pipeline.get_by_name("in").props.caps),
                      Gst.Event.new_segment(segment), Gst.Event.new_gap(0, 1)):
            pad.send_event(event)
        assert PQ in box.ours.get_static_pad("src").get_current_caps().to_string()


@pytest.mark.parametrize("options, message", [
    ("", "edid is not set"), ("edid={}/none", "No such file"),
    ("edid={}/sdr mode=monitor", "Mode monitor is not possible")])
def test_without_a_usable_edid_the_mode_is_sdr(sets, options, message):
    with Box("hdr-link " + options.format(sets)) as box:
        assert box.show(d.VIVID).mode == "sdr"
        assert message in box.warnings()


def test_downstream_caps_that_rule_the_mode_out_are_an_error(sets):
    with Box(f"hdr-link edid={sets}/monitor ! {BT709}") as box:
        box.push(d.VIVID)
        error = box.pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.ERROR)
        assert "Mode monitor needs the colorimetry bt2100-pq" in error.parse_error()[0].message


@pytest.mark.parametrize("layout, colorimetry", [("NV12", "bt709"), ("RGBx", "1:1:5:1")])
def test_downstream_chooses_the_layout(sets, layout, colorimetry):
    with Box(f"hdr-link edid={sets}/sdr ! video/x-raw,format={layout}") as box:
        box.push(d.VIVID)
        sample = box.pipeline.get_by_name("out").emit("try-pull-sample", 60 * Gst.SECOND)
        assert colorimetry in sample.get_caps().to_string().replace("\\", "")
        assert link_meta_of(sample.get_buffer()) == ("sdr", [])


BLACK = np.stack([np.full((216, 384), code, np.uint16) for code in (64, 512, 512)])


def test_the_badge_is_off_by_default(sets):
    shown = once(f"hdr-link edid={sets}/receiver", d.VIVID, picture=BLACK)
    assert np.array_equal(shown.codes, BLACK)


@pytest.mark.parametrize("element", ["hdr-link edid={}/receiver", "vivid-adapt",
                                     "hdr-auto display-peak=1000"])
def test_the_badge_shows_briefly_when_its_format_starts(sets, element):
    with Box(f"{element.format(sets)} badge=hdr-vivid badge-duration=80000000",
             picture=BLACK) as box:
        shown = [box.show(*payloads).codes[0] for payloads in ([], *[[d.VIVID]] * 3)]
    assert [picture.max() > 64 for picture in shown] == [False, True, True, False]
    assert shown[1].max() == pytest.approx(luma(pq(203)), abs=1)
    rows, columns = np.nonzero(shown[1] > 64)
    assert 10 <= rows.min() and rows.max() < 30 and 280 < columns.min() and columns.max() < 365


def test_a_new_stream_shows_the_badge_again():
    with Box("vivid-adapt badge=hdr-vivid badge-duration=1", picture=BLACK) as box:
        shown = [box.show(d.VIVID), box.show(d.VIVID)]
        box.ours.get_static_pad("sink").send_event(Gst.Event.new_stream_start("next"))
        shown.append(box.show(d.VIVID))
    assert [each.codes[0].max() > 64 for each in shown] == [True, False, True]


def test_the_badge_is_only_for_its_formats():
    assert once("hdr-auto badge=hdr10plus", d.VIVID, picture=BLACK).codes[0].max() == 64
    assert once("hdr-auto badge=hdr10plus", t35.hdr10plus(0), picture=BLACK).codes[0].max() > 500


def test_the_badge_can_be_an_image(sets, tmp_path):
    """Its right half is transparent. 216 lines are a tenth of the picture that it is made for."""
    path = tmp_path / "badge.png"
    ffmpeg("-f", "lavfi", "-i", "color=white:size=100x50,format=rgba,pad=200:50:color=red@0",
           "-frames:v", 1, path)
    chain = f"hdr-link edid={sets}/receiver badge=hdr-vivid graphics-level=100 badge-image={path}"
    expected = BLACK.astype(int)
    expected[0, 10:15, 345:355] = round(luma(pq(100)))
    assert abs(once(chain, d.VIVID, picture=BLACK).codes - expected).max() <= 1

    whole = path.read_bytes()
    for data, message in ((b"GIF89a" * 9, "no PNG file"), (whole[:60], "is damaged"),
                          (whole[:16] + b"\1" + whole[17:], "limit of 2048 pixels")):
        path.write_bytes(data)
        with Box(chain, picture=BLACK) as box:
            assert box.show(d.VIVID).codes[0].max() > 64
            assert message in box.warnings()
