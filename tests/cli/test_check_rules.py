"""Each rule of hdrcast check, on a stream that breaks it and nothing else."""

import re
from collections import namedtuple
from pathlib import Path

import pytest

import dolby
import multiplexes as mx
from bits import Bits
from rule_messages import (ALTERNATIVE_TRANSFER, MASTERING, base_curve, block, hdr10plus, level1,
                           level2, level5, light_level, mastering, pq_code, slhdr,
                           slhdr_cancellation, st2094_10, vivid)
from rule_streams import FRAMES, GOP, Maker, at_key_frames, colr, cuvv, no_statics

Case = namedtuple("Case", "rule make says first count also options",
                  defaults=(0, FRAMES, (), ()))
PIXELS = {"options": ["--pixels"]}
UNSIGNALLED = ["signalling-missing"]
HLG = (ALTERNATIVE_TRANSFER, b"\x12")


def on(frames, *messages):
    return lambda frame: list(messages) if frame in frames else []


def but(frames, *messages):
    return lambda frame: [] if frame in frames else list(messages)


def key_frames(*messages):
    return on((0, GOP), *messages)


def levels(average, peak):
    return vivid((0, pq_code(average), pq_code(peak)))


def headers_alone(make):
    data = make.stream([]).read_bytes()
    return make.save(data[:data.index(b"\0\0\1\x4e")], "hevc")


def with_a_packet_lost(make):
    data = make.muxed(make.stream([hdr10plus(), (5, b"x" * 250)]), "ts").read_bytes()
    packets = [data[at:at + 188] for at in range(0, len(data), 188)]
    starts = [n for n, packet in enumerate(packets) if packet[1:3] == b"\x41\x00"]
    del packets[starts[4]:starts[5]]
    return make.save(b"".join(packets), "ts")


def without_delimiters(make):
    """Each becomes filler data."""
    data = make.muxed(make.stream([hdr10plus()]), "ts").read_bytes()
    return make.save(data.replace(b"\0\0\1\x46\1", b"\0\0\1\x4c\1"), "ts")


def cut_in_a_packet(make):
    data = make.muxed(make.stream([hdr10plus()]), "ts").read_bytes()
    return make.save(data + b"\x47\x1f\xff\x10", "ts")


CASES = [
    Case("no-pictures", headers_alone, "no picture", None, 1),
    Case("stream-damage", with_a_packet_lost, "lost", ..., 1, ["signalling-missing"]),
    Case("capture-cut", cut_in_a_packet, "ends inside", ..., 1, ["signalling-missing"]),
    Case("service-left", lambda m: mx.joined(m, mx.multiplex(m), mx.news_alone(m)),
         "service 2 (Shop) has left", None, 1, UNSIGNALLED),
    Case("service-unread", mx.scrambled, "scrambled", None, 1, UNSIGNALLED),
    Case("table-missing", lambda m: mx.without(m, mx.PAT, after=0.7), "no PAT for 1", None, 1,
         UNSIGNALLED),
    Case("sdt-missing", lambda m: mx.joined(m, mx.multiplex(m), mx.without(m, mx.SDT)),
         "no SDT for 4", None, ..., UNSIGNALLED),
    Case("pcr-gap", lambda m: mx.without_pcrs(m, 0.5, 0.56), "no PCR on PID 258", None, 1,
         UNSIGNALLED),
    Case("pcr-late", lambda m: mx.without_pcrs(m, 0.5, 0.515), "for 160 ms", None, 1, UNSIGNALLED),
    Case("sound-stopped", lambda m: mx.without(m, mx.NEWS_SOUND, after=0.55),
         "no MPEG audio on PID 257 for 2", None, 1, UNSIGNALLED),
    Case("video-stopped", lambda m: mx.without(m, mx.NEWS_VIDEO, after=0.55),
         "no H.265 video on PID 256 for 2", None, 1, ["pcr-gap", *UNSIGNALLED]),
    Case("sei-length", lambda m: m.stream(lambda f: [vivid()] + [(5, b"abc", 99)] * (f == 2)),
         "SEI type 5", 2, 1),
    Case("delimiter-missing", without_delimiters, "no delimiter", 0, FRAMES,
         ["signalling-missing"]),
    Case("message-unreadable", lambda m: m.stream(lambda f: [vivid()[:8 if f == 3 else None]]),
         "average_maxrgb_pq", 3, 1),
    Case("message-unreadable",
         lambda m: m.stream(lambda f: [vivid()] + [(MASTERING, b"\x11" * 5)] * (f == 3)),
         "mastering display", 3, 1),

    Case("no-dynamic-metadata", lambda m: m.stream([]), "no picture has", None, 1),
    Case("format-required", lambda m: m.stream([vivid()]), "HDR10+",
         options=["--require", "hdr10plus+hdr-vivid"]),
    Case("picture-uncovered", lambda m: m.sdr(but((4, 5, 9), slhdr())), "SL-HDR1", 4, 3),
    Case("picture-uncovered", lambda m: m.stream(on(range(GOP), vivid())), "HDR Vivid", GOP, GOP),
    # Picture order counts in twos in H.264, so this period covers one more picture.
    Case("picture-uncovered", lambda m: m.sdr(key_frames(slhdr(period=2)), codec="h264"),
         "lapsed", 2, 8),
    Case("metadata-starts-late", lambda m: m.stream(but(range(4), vivid())), "frame 4", 0, 4),
    Case("vivid-every-picture", lambda m: m.stream(but((3, 8), vivid())), "HDR Vivid", 3, 2),
    Case("message-every-picture", lambda m: m.stream(key_frames(st2094_10())), "ST 2094-10", 1, 10),
    Case("slhdr-first-picture", lambda m: m.sdr(but((6, 7), slhdr())), "until frame 8", 6, 1,
         ["picture-uncovered"]),
    Case("slhdr-at-random-access", lambda m: m.sdr(on([0], slhdr(persists=True)), open_gop=True),
         "random access", GOP, 1),
    Case("message-conflict", lambda m: m.stream([hdr10plus(), hdr10plus(average=7)]), "HDR10+"),

    Case("statistics-order", lambda m: m.stream([vivid((0, 3079, 2770))]), "2770 (499 cd/m²)"),
    Case("statistics-order", lambda m: m.stream([st2094_10(level1(low=2500))]), "minimum 2500"),

    Case("slhdr-range", lambda m: m.sdr([slhdr(target_peak=200)]), "is 200 but must be 100"),
    Case("slhdr-reserved", lambda m: m.sdr([slhdr(gamut_mode=9)]), "gamut_mapping_mode"),
    Case("slhdr-pivots", lambda m: m.sdr([slhdr(tuning=[(50, 90), (100, 80)])]), "must rise"),
    Case("slhdr-mastering", lambda m: m.sdr([slhdr(peak=None)]), "src_mdcv_info_present_flag"),
    Case("slhdr-mastering",
         lambda m: m.sdr([slhdr(peak=None)], statics=key_frames(mastering(100))), "100 cd/m²"),
    Case("slhdr-form", lambda m: m.sdr([slhdr(period=0)]), "H.265 carries the AVC form"),
    Case("slhdr-form", lambda m: m.sdr([slhdr()], codec="h264"), "H.264 carries the HEVC form"),
    Case("slhdr-version", lambda m: m.sdr([slhdr(version=(0, 0))]), "0.0"),
    Case("slhdr-primaries", lambda m: m.sdr([slhdr(primaries=9)]), "BT.2020 (9)"),
    Case("slhdr-persistence", lambda m: m.webm(slhdr(persists=True)), "persistence", 0, 1),

    Case("vivid-range", lambda m: m.stream([vivid(start_code=9)]), "system_start_code is 9",
         also=["message-unreadable"]),
    Case("vivid-reserved", lambda m: m.stream([vivid(start_code=2)]), "system_start_code is 2"),
    Case("vivid-reserved", lambda m: m.stream([vivid(), vivid(version=3)]), "version 3"),
    Case("vivid-stuffing", lambda m: m.stream([vivid(stuffing=False)]), "stuffing_bit"),
    Case("vivid-targets", lambda m: m.stream([vivid(sets=[(2770, base_curve())] * 2)]), "2770"),
    Case("vivid-curve", lambda m: m.stream([vivid(sets=[(2770, base_curve(m_a=0))])]), "2770"),

    Case("st2094-10-range", lambda m: m.stream([st2094_10(app=(2, 0))]), "app_identifier is 2"),
    Case("st2094-10-range", lambda m: m.stream([st2094_10(level1(filler="1"))]), "zero_bit"),
    Case("st2094-10-blocks", lambda m: m.stream([st2094_10(level1(length=6))]), "must be 5"),
    Case("st2094-10-blocks", lambda m: m.stream([st2094_10(level1(), level2(), level2())]),
         "repeated"),
    Case("st2094-10-blocks", lambda m: m.stream([st2094_10(level1(), level5(), level2())]),
         "must not follow"),
    Case("st2094-10-reserved", lambda m: m.stream([st2094_10(level1(), block(6, 2, Bits()))]),
         "ext_block_level[1] is 6"),
    Case("st2094-10-area", lambda m: m.stream([st2094_10(level1(), level5(32, 32))]), "64x64"),
    Case("st2094-10-counts", lambda m: m.stream([st2094_10(level2())]), "0, 1 and 0"),
    Case("st2094-10-ms-weight",
         lambda m: m.stream([st2094_10(level1(), level2(ms_weight=2048))]), "2048"),
    Case("st2094-10-wrapper", lambda m: m.stream([st2094_10(wrapper=b"\0\x3b\0\0\0\0")]), "59"),

    Case("hdr10plus-range", lambda m: m.stream([hdr10plus(maxscl=(10, 100001, 10))]),
         "maxscl[0][1] is 100001"),
    Case("hdr10plus-statistics", lambda m: m.stream([hdr10plus(average=20000)]), "(2000 cd/m²)"),
    Case("hdr10plus-profile", lambda m: m.stream([hdr10plus(target=400)]), "no curve"),

    Case("static-range",
         lambda m: m.stream([vivid()], key_frames(mastering(10, 10), light_level())),
         "10 to 10", 0, 2),
    Case("static-range",
         lambda m: m.stream([vivid()], key_frames(mastering(white=(50001, 1)), light_level())),
         "white_point_x", 0, 2),
    Case("static-implausible",
         lambda m: m.stream([vivid()], key_frames(mastering(0.1), light_level())), "0.1", 0, 2),
    Case("static-implausible",
         lambda m: m.stream([vivid()], key_frames(mastering(), light_level(300, 400))),
         "MaxFALL 400", 0, 2),
    Case("static-missing", lambda m: m.stream([hdr10plus()], key_frames(light_level())),
         "no mastering display", 0, 2),
    Case("vivid-static-at-idr", lambda m: m.stream([vivid()], on([0], *at_key_frames(0))),
         "mastering display", GOP, 1),
    Case("static-at-random-access", lambda m: m.stream([hdr10plus()], on([0], *at_key_frames(0))),
         "mastering display", GOP, 1),
    Case("static-at-random-access",
         lambda m: m.stream([slhdr(part=3, primaries=9)], on([0], HLG), "sdr2020", open_gop=True),
         "alternative transfer", GOP, 1),
    Case("static-changes",
         lambda m: m.stream(lambda f: [vivid()] + [light_level(900)] * (f == 8)),
         "content light level", 8, 1),

    Case("dolby-vision-range",
         lambda m: m.with_rpus(lambda f: dolby.rpu(dolby.level1(), dolby.level5(32))), "level 5"),
    Case("dolby-vision-signal", lambda m: m.with_rpus(dolby.numbered, colour="hlg"), "for PQ"),
    Case("dolby-vision-every-picture",
         lambda m: m.with_rpus(lambda f: f != 3 and dolby.numbered(f)), "no RPU", 3, 1),
    Case("dolby-vision-only", lambda m: m.with_rpus(lambda f: dolby.numbered(f, profile=5)),
         "profile 5", also=["dolby-vision-signal"]),
    Case("dolby-vision-blocks", lambda m: m.with_rpus(lambda f: dolby.rpu()), "level 1 has 0"),
    Case("dolby-vision-unread", lambda m: m.with_rpus(lambda f: dolby.sealed(b"\x0cnew")),
         "3 bytes"),

    Case("colour-transfer", lambda m: m.stream([slhdr()]), "PQ (16)", also=["slhdr-primaries"]),
    Case("colour-transfer", lambda m: m.stream([vivid()], colour="sdr2020"), "(14)"),
    Case("colour-transfer", lambda m: m.stream([slhdr(part=2)], colour="hlg"), "SL-HDR2"),
    Case("colour-hlg", lambda m: m.stream([st2094_10()], colour="hlg"), "HLG (18)"),
    Case("colour-unstated", lambda m: m.stream([vivid()], colour="unstated"), "unspecified"),
    Case("bt2100-signal", lambda m: m.stream([vivid()], colour="pq709"), "primaries BT.709"),

    Case("signalled-absent", lambda m: m.mp4(m.stream([hdr10plus()]), cuvv()), "HDR Vivid"),
    Case("signalling-missing", lambda m: m.mp4(m.stream([vivid()])), "HDR Vivid"),
    Case("signalled-version", lambda m: m.mp4(m.stream([vivid()]), cuvv(5)), "lists version 3"),
    Case("signalled-version", lambda m: m.mp4(m.stream([vivid()]), cuvv(0)), "lacks version 1"),
    Case("signalled-colour", lambda m: m.mp4(m.stream([vivid()]), cuvv(), colr(transfer=18)),
         "HLG (18)"),
    Case("signalled-static",
         lambda m: m.mp4(m.stream([vivid()]), cuvv(), (b"clli", light_level(600)[1])), "600"),

    # The pictures are 100 cd/m² unless they say otherwise.
    Case("pixels-peak", lambda m: m.stream([levels(40, 40)]), "maximum of 40",
         also=["pixels-average"], **PIXELS),
    Case("pixels-average", lambda m: m.stream([hdr10plus((1000,) * 3, 100)]), "averages around 10 ",
         **PIXELS),
    Case("pixels-highlights", lambda m: m.stream([levels(100, 100)], spot=900), "0.1%", **PIXELS),
    Case("pixels-headroom", lambda m: m.stream([levels(100, 499)]), "at least 499", **PIXELS),
    Case("pixels-light-level",
         lambda m: m.stream([levels(100, 100)], key_frames(mastering(), light_level(1000, 20))),
         "MaxFALL is 20", **PIXELS),
]

GOOD = {
    "all HDR formats together": lambda m: m.stream(
        [vivid(sets=[(2770, base_curve()), (2080, base_curve(m_a=600))]), hdr10plus(),
         st2094_10(level1(), level2(), level2(2851), level5(8, 8)), slhdr(part=2)]),
    "HLG by SEI 147": lambda m: m.mp4(
        m.stream([vivid()], key_frames(*at_key_frames(0), HLG), "sdr2020"),
        cuvv(), colr(transfer=14), (b"mdcv", mastering()[1])),
    "SL-HDR1 that persists": lambda m: m.sdr(key_frames(slhdr(persists=True))),
    "SL-HDR1 in H.264": lambda m: m.sdr(key_frames(slhdr(period=1)), codec="h264"),
    "SL-HDR1 in WebM": lambda m: m.webm(slhdr()),
    "a cancellation": lambda m: m.sdr(
        lambda f: [[slhdr(persists=True)], [], [slhdr_cancellation()]][f] if f < 3 else []),
    "an SDR programme after an HDR one": lambda m: m.save(
        m.stream([vivid()]).read_bytes() + m.sdr([]).read_bytes(), "hevc"),
    "another format after a splice": lambda m: m.stream(
        lambda f: [vivid() if f < GOP else hdr10plus()]),
    "Dolby Vision on HLG": lambda m: m.with_rpus(
        lambda f: dolby.numbered(f, squeezed=True), colour="hlg"),
    "the same message twice": lambda m: m.stream([hdr10plus()] * 2),
    "HLG with no static metadata": lambda m: m.stream([slhdr(part=3)], no_statics, "hlg"),
}


def test_a_programme_with_no_static_metadata_after_one_with_it_is_no_error(hdrcast, make):
    film, plain = make.stream([vivid()]), make.stream([vivid()], no_statics)
    verdict = hdrcast.json("check", make.save(film.read_bytes() + plain.read_bytes(), "hevc"))
    assert {finding["rule"] for finding in verdict["findings"]} == {"static-missing"}


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    return Maker(tmp_path_factory.mktemp("rules"))


@pytest.fixture(scope="module")
def rules(hdrcast):
    return {rule["rule"]: rule for rule in hdrcast.json("check", "--rules")}


@pytest.mark.parametrize("case", CASES, ids=[case.rule for case in CASES])
def test_a_stream_breaks_the_rule(hdrcast, make, rules, case):
    broken = {case.rule, *case.also}
    errors = sum(rules[rule]["severity"] == "error" for rule in broken)
    verdict = hdrcast.json("check", case.make(make), *case.options, code=min(errors, 1))
    assert {finding["rule"] for finding in verdict["findings"]} == broken
    for one in verdict.get("services", [verdict]):
        kinds = [rules[rule]["severity"] for rule in {found["rule"] for found in one["findings"]}]
        assert (one["errors"], one["advice"]) == (kinds.count("error"), kinds.count("advice"))
    finding = next(f for f in verdict["findings"] if f["rule"] == case.rule)
    assert case.says in finding["detail"]
    assert case.count in (finding["count"], ...)
    assert case.first in (finding["first_frame"], ...)


@pytest.mark.parametrize("name", GOOD)
def test_a_good_stream_has_no_findings(hdrcast, make, name):
    assert hdrcast.json("check", GOOD[name](make))["findings"] == []


def test_every_rule_has_a_stream(rules):
    assert {case.rule for case in CASES} == set(rules)


def test_the_manual_lists_every_rule(rules):
    page = (Path(__file__).parents[2] / "docs/commands/check.md").read_text()
    rows = re.findall(r"^\| [^|]+ \| (`.*) \| (`.*) \|$", page.partition("## Rules")[2], re.M)
    assert sorted((name, severity) for row in rows
                  for cell, severity in zip(row, ("error", "advice"))
                  for name in re.findall("`(.*?)`", cell)) == sorted(
        (name, rule["severity"]) for name, rule in rules.items())


def test_every_broken_field_is_reported(hdrcast, make):
    message = slhdr(target_peak=200, peak=100, matrix=(915, 2000, 392, 987), k=(0, 128, 0))
    findings = hdrcast.json("check", make.sdr([message]), code=1)["findings"]
    assert {finding["subject"] for finding in findings if finding["rule"].startswith("slhdr")} == {
        "target_picture_max_luminance", "src_mdcv_max_mastering_luminance",
        "matrix_coefficient_value", "k_coefficient_value"}


@pytest.mark.parametrize("rule", ["vivid-every-picture", "message-every-picture", "slhdr-form",
                                  "slhdr-at-random-access", "message-conflict"])
def test_extract_and_inject_mend_what_the_fix_says(hdrcast, make, rules, tmp_path, rule):
    stream = next(case for case in CASES if case.rule == rule).make(make)
    hdrcast("extract", stream, "-o", tmp_path / "a.jsonl")
    hdrcast("inject", stream, tmp_path / "a.jsonl", "-o", tmp_path / "mended.hevc",
            *re.findall(r"--[a-z-]+", rules[rule]["fix"]))
    assert hdrcast.json("check", tmp_path / "mended.hevc")["findings"] == []


def test_scene_wide_metadata_fits_its_pixels_and_displaced_metadata_does_not(hdrcast, make):
    greys = (*range(5, 35), *range(300, 900, 20))
    scenes = [levels(20, 34)] * 30 + [levels(590, 880)] * 30

    def check(messages, code):
        stream = make.stream(lambda f: [messages[f]], greys=greys, statics=lambda f: [])
        return hdrcast.json("check", stream, "--pixels", "--ignore", "static-missing", code=code)

    verdict = check(scenes, 0)
    assert (verdict["findings"], verdict["pictures_compared"]) == ([], 60)
    assert {(f["rule"], f["first_frame"]) for f in check(scenes[::-1], 1)["findings"]} == {
        ("pixels-peak", 30), ("pixels-average", 0), ("pixels-headroom", 0)}


@pytest.mark.parametrize("lag, broken", [(10, set()), (40, {"pixels-peak"})])
def test_metadata_may_lag_behind_a_fade_by_a_second(hdrcast, make, lag, broken):
    greys = tuple(min(2 * 1.15 ** frame, 900) for frame in range(70))
    stream = make.stream(lambda f: [levels(*[greys[max(f - lag, 0)]] * 2)], no_statics, greys=greys)
    verdict = hdrcast.json("check", stream, "--pixels", "--ignore", "static-missing,pixels-average",
                           code=len(broken))
    assert {finding["rule"] for finding in verdict["findings"]} == broken
