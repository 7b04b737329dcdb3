"""hdrcast link: reading displays, choosing modes, and writing packets."""

import json
import random
import re

import pytest

import displays as d
import t35
from bits import Bits
from tools import run


@pytest.fixture
def link(hdrcast, tmp_path):
    def of_bytes(data, *options, code=0):
        (tmp_path / "edid").write_bytes(data)
        return hdrcast.json("link", tmp_path / "edid", *options, code=code)
    return of_bytes


def packets_of(result):
    return [(packet["type"], bytes.fromhex(packet["bytes"])) for packet in result["packets"]]


def assert_agrees_with_edid_decode(hdrcast, path):
    ours = hdrcast.json("link", path)
    display = ours["display"]
    theirs = run("edid-decode", "--skip-hex-dump", path)

    def said(pattern):
        found = re.search(pattern, theirs)
        return found and found[1]

    assert ours["faults"] == []
    assert display["name"] == said(r"Display Product Name: '(.*)'")
    assert display["colorimetry"] == {"bt2020_constant_luminance": "BT2020cYCC" in theirs,
                                      "bt2020_ycc": "BT2020YCC" in theirs,
                                      "bt2020_rgb": "BT2020RGB" in theirs}
    assert bool(display["static_hdr"]) == ("HDR Static Metadata Data Block" in theirs)
    if block := display["static_hdr"]:
        for name, words in (("sdr_gamma", "gamma - SDR"), ("hdr_gamma", "gamma - HDR"),
                            ("pq", "SMPTE ST2084"), ("hlg", "Hybrid Log-Gamma"),
                            ("type_1", "Static metadata type 1")):
            assert block[name] == (words in theirs)
        for name, words in (("peak", "max"), ("frame_average", "max frame-average"),
                            ("black", "min")):
            nits = said(rf"Desired content {words} luminance: \d+ \(([\d.]+) cd")
            assert block[name] == (nits and pytest.approx(float(nits), abs=0.001))
    assert ({(str(entry["type"]), str(entry["version"])) for entry in display["dynamic_hdr"]}
            == set(re.findall(r"HDR Dynamic Metadata Type (\d+)\s+Version: (\d+)", theirs)))
    assert ([name for name in display["receives"] if name.startswith("sl-")]
            == [f"sl-hdr{part}" for part in re.findall(r"Supports SL-HDR(\d)", theirs)])
    version = said(r"\(HDR10\+\).*\s+Application Version: (\d+)")
    assert (display["hdr10plus"] or {}).get("application_version") == (version and int(version) & 3)
    return ours


def test_real_edids_agree_with_edid_decode(hdrcast, streams):
    modes = {path.stem: assert_agrees_with_edid_decode(hdrcast, path)["mode"]
             for path in streams.glob("edid/*")}
    assert modes == {"dell-p2415q-hdmi2.0": "sdr", "lg-oled-cx-hdmi": "hdr", "ops0001": "hdr",
                     "samsung-q800t-hdmi2.1": "hdr"}


@pytest.mark.parametrize("name", [name for name in d.DISPLAYS if not name.startswith("gpmi")])
def test_made_edids_agree_with_edid_decode(hdrcast, sets, name):
    assert_agrees_with_edid_decode(hdrcast, sets / name)


@pytest.mark.parametrize("data", [d.DISPLAYS["both"], d.DISPLAYS["gpmi-both"]])
def test_the_vivid_block(link, data):
    assert link(data)["display"]["hdr_vivid"] == {
        "system_start_code": 1, "version_code": 1, "peak": 730, "black": 0.05,
        "monitor_mode": True, "receiver_mode": True}


MONITOR = d.vivid_block(monitor=1, receiver=0)
SECTION = bytes([0x20, 3 + len(MONITOR), 0, 0, 0x81, 0, len(MONITOR)]) + MONITOR
DISPLAY_ID = d.summed(b"\x70" + d.summed(SECTION, len(SECTION) + 1))


@pytest.mark.parametrize("data", [
    d.with_extensions(d.summed(b"\xf0\2\2"), d.cta(d.BT2020), d.cta(MONITOR)),
    d.with_extensions(d.cta(d.extended(0x78, 3)), d.cta(), d.cta(MONITOR), count=1),
    d.with_extensions(*[d.cta()] * 254, d.cta(MONITOR)),
    d.with_extensions(DISPLAY_ID),
], ids=["block map", "HDMI 2.1 count", "255 extensions", "DisplayID"])
def test_any_extension_can_hold_the_blocks(link, data):
    result = link(data)
    assert (result["mode"], result["display_peak"], result["faults"]) == ("monitor", 730, [])


def rows(data, line):
    return "".join(line(at, data[at:at + 16]) + "\n" for at in range(0, len(data), 16))


def characters(row):
    return "".join(chr(c) if 32 <= c < 127 else "." for c in row)


def test_hex_dumps_read_as_the_binary_does(link, sets):
    path = sets / "both"
    data = path.read_bytes()
    spaced = rows(data, lambda _, row: row.hex(" "))
    dumps = [data.hex(), data.hex(":").upper(), spaced, spaced.replace("\n", "\r\n"),
             spaced.replace(" ", "\xa0"), spaced.replace("\n", "\r"),
             "\ufeff# My set\n\n" + spaced,
             "HDMI-1 connected\n\tEDID: \n" + rows(data, lambda _, row: "\t\t" + row.hex())
             + "\tmax bpc: 12\n",
             rows(data, lambda at, row: f"{at:08x}: {row.hex(' ', 2)}  {characters(row)}"),
             rows(data, lambda at, row: f"{at:08x}  {row.hex(' ')}  |{characters(row)}|"),
             run("od", "-Ax", "-tx1z", path), run("edid-decode", path),
             run("edid-decode", "-o", "carray", path, "-")]
    assert "\n*\n" in dumps[-3]
    expected = link(data)
    for dump in [*(text.encode() for text in dumps), spaced.encode("utf-16"),
                 ("\ufeff# Téléviseur \u3041\n" + spaced).encode("utf-16be")]:
        assert link(dump) == expected, dump
    block = d.DISPLAYS["gpmi-both"]
    assert link(block.hex(" ").encode()) == link(block)


def test_reads_the_standard_input(hdrcast):
    result = hdrcast("link", "--json", "-", input=d.DISPLAYS["monitor"].hex())
    assert json.loads(result.stdout)["mode"] == "monitor"


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1:]


GOOD = d.DISPLAYS["both"]


@pytest.mark.parametrize("data, code, message", [
    (b"", 3, "the EDID is empty"),
    (GOOD[:100], 3, "the EDID is cut: it has 100 of 128 bytes"),
    (GOOD[:200], 0, "the EDID is cut: it has 200 of 256 bytes"),
    (flipped(GOOD, 127), 3, f"block 0 of the EDID has a wrong checksum: 0x{GOOD[127] ^ 1:02x}, "
                            f"where its bytes give 0x{GOOD[127]:02x}"),
    (flipped(GOOD, 140), 0, "block 1 of the EDID has a wrong checksum"),
    (flipped(GOOD, 1), 3, "this is no EDID"),
    (b"Not found\n", 3, "no hex dump"),
    (GOOD[:16].hex().encode() + b"\n00 0g\n", 3, "because line 2 is not hex"),
    (GOOD[:16].hex().encode() + b"?\n01 03\n", 3, "Line 1 is not hex, and was passed over"),
    (bytes(2 << 20), 3, "the limit of 1 MiB"),
    (d.DISPLAYS["gpmi-both"][:10], 3, "the DCCD block is cut: it has 10 of 28 bytes"),
    (d.edid(MONITOR[:12]), 0, "runs past their end"),
    (d.edid(d.extended(1, 3, 0x75, 4, 1)), 0, "too short"),
], ids=lambda value: value[:24] if isinstance(value, str) else "")
def test_damage_is_named_and_the_mode_is_sdr(hdrcast, tmp_path, data, code, message):
    (tmp_path / "edid").write_bytes(data)
    result = hdrcast("link", "--json", tmp_path / "edid", code=code)
    assert message in result.stderr
    assert [json.loads(result.stdout)[name] for name in ("mode", "gamut")] == ["sdr", "bt709"]


def test_a_missing_file_is_named(hdrcast, tmp_path):
    assert "No such file" in hdrcast("link", tmp_path / "none", code=3).stderr
    assert "Is a directory" in hdrcast("link", tmp_path, code=3).stderr


def test_a_damaged_extension_leaves_the_others(link):
    result = link(flipped(d.with_extensions(d.cta(d.PQ), d.cta(MONITOR)), 130))
    assert (result["mode"], result["display"]["static_hdr"]) == ("monitor", None)


def test_random_data_blocks_never_crash(hdrcast, tmp_path):
    chance = random.Random(7)
    whole = d.cta(d.BT2020, d.PQ_HLG_400, d.ST2094, d.HDR10PLUS, MONITOR)

    def mutated():
        block = bytearray(chance.choice([whole, DISPLAY_ID])[:127])
        for _ in range(3):
            block[chance.randrange(1, 64)] = chance.randrange(256)
        return d.summed(bytes(block))

    for _ in range(8):
        (tmp_path / "edid").write_bytes(d.with_extensions(*(mutated() for _ in range(255))))
        assert hdrcast.json("link", tmp_path / "edid")["faults"]


EMDS = ["vivid-emds"] * 3
STATIC = ["static-infoframe"]

# The cells of tables 11 and 12 of T/UWA 005.2-1: source, display, options, and what is sent.
CELLS = [
    ("pq", "monitor", "", "monitor pq bt2020 adapted", ["vivid-vsif"]),
    ("pq", "receiver", "", "receiver pq bt2020 kept", EMDS),
    ("pq", "hdr", "", "hdr pq bt2020 adapted", STATIC),
    ("pq", "sdr-bt2020", "", "sdr sdr bt2020 adapted", []),
    ("pq", "sdr", "", "sdr sdr bt709 adapted", []),
    ("pq", "sdr", "--sdr-gamut bt601", "sdr sdr bt601 adapted", []),
    ("hlg", "monitor", "", "monitor pq bt2020 adapted", ["vivid-vsif"]),
    ("hlg", "receiver", "", "receiver hlg bt2020 kept", EMDS),
    ("hlg", "hdr", "", "hdr hlg bt2020 kept", STATIC),
    ("hlg", "pq-only", "", "hdr pq bt2020 adapted", STATIC),
    ("hlg", "hdr", "--hlg-as-pq", "hdr pq bt2020 adapted", STATIC),
    ("hlg", "sdr-bt2020", "", "sdr sdr bt2020 adapted", []),
    ("hlg", "sdr", "", "sdr sdr bt709 adapted", []),
    ("hlg", "sdr", "--sdr-gamut bt601", "sdr sdr bt601 adapted", []),
    # Beyond the tables.
    ("pq", "both", "", "receiver pq bt2020 kept", EMDS),
    ("pq", "both", "--mode monitor", "monitor pq bt2020 adapted", ["vivid-vsif"]),
    ("pq", "both", "--mode hdr", "hdr pq bt2020 adapted", STATIC),
    ("pq", "both", "--mode sdr", "sdr sdr bt2020 adapted", []),
    ("pq", "gpmi-both", "", "receiver pq bt2020 kept", ["gpmi-dynamic"] * 2),
    ("pq", "gpmi-monitor", "", "monitor pq bt2020 adapted", ["gpmi-static"]),
    ("pq", "hlg-only", "", "hdr hlg bt2020 adapted", STATIC),
    ("pq", "pq-bt709", "", "hdr pq bt709 adapted", STATIC),
]


def outcome(result):
    light = "adapted" if result["adapts"] else "kept"
    return " ".join([result["mode"], result["transfer"], result["gamut"], light])


@pytest.mark.parametrize("transfer, display, options, sent, packets", CELLS)
def test_tables_11_and_12(hdrcast, sets, transfer, display, options, sent, packets):
    result = hdrcast.json("link", sets / display, "--source", "hdr-vivid", "--transfer", transfer,
                          "--payload", d.VIVID.hex(), *options.split())
    assert outcome(result) == sent
    assert [packet["type"] for packet in result["packets"]] == packets


@pytest.mark.parametrize("source, display, sent, peak", [
    ("hdr-vivid", "monitor", "monitor pq bt2020 adapted", 730),
    ("hdr-vivid", "hdr", "hdr pq bt2020 adapted", 400),
    ("hdr-vivid", "hdr10plus", "hdr pq bt2020 adapted", 600),
    ("hdr-vivid", "pq-only", "hdr pq bt2020 adapted", 1000),
    ("sl-hdr1", "sl-hdr1", "receiver sdr bt2020 kept", None),
    ("sl-hdr1", "sl-hdr2", "hdr pq bt2020 adapted", 1000),
    ("sl-hdr1", "both", "hdr pq bt2020 adapted", 730),
    ("sl-hdr1", "sdr", "sdr sdr bt709 kept", 100),
    ("sl-hdr2", "sl-hdr2", "receiver pq bt2020 kept", None),
    ("sl-hdr2", "sl-hdr1", "hdr pq bt2020 kept", 1000),
    ("st2094-10", "st2094", "receiver pq bt2020 kept", None),
    ("st2094-10", "hdr10plus", "hdr pq bt2020 adapted", 600),
    ("hdr10plus", "st2094", "receiver pq bt2020 kept", None),
    ("hdr10plus", "hdr10plus", "receiver pq bt2020 kept", None),
    ("hdr10plus", "gpmi-both", "monitor pq bt2020 adapted", 730),
    ("pq", "hdr", "hdr pq bt2020 kept", 400),
    ("hlg", "both", "hdr hlg bt2020 kept", 730),
    ("hlg", "pq-only", "hdr pq bt2020 adapted", 1000),
    ("sdr", "both", "sdr sdr bt709 kept", 100),
])
def test_every_source(hdrcast, sets, source, display, sent, peak):
    result = hdrcast.json("link", sets / display, "--source", source)
    assert (outcome(result), result["display_peak"]) == (sent, peak)


@pytest.mark.parametrize("stream, display, mode", [(1, 1, "receiver"), (1, 2, "receiver"),
                                                   (2, 2, "receiver"), (2, 1, "monitor")])
def test_start_codes(link, stream, display, mode):
    data = d.edid(d.vivid_block(monitor=1, receiver=1, start_code=display))
    payload = d.VIVID[:5] + bytes([stream]) + d.VIVID[6:]
    assert link(data, "--payload", payload.hex())["mode"] == mode


def test_monitor_mode_needs_a_peak(link):
    data = d.edid(d.BT2020, d.PQ, d.vivid_block(monitor=1, receiver=0, peak=0))
    assert link(data)["mode"] == "hdr"
    result = link(data, "--display-peak", 650)
    assert (result["mode"], result["display_peak"]) == ("monitor", 650)


def test_an_impossible_mode_is_refused_with_its_reason(hdrcast, sets):
    result = hdrcast("link", "--json", sets / "hdr", "--mode", "receiver")
    assert "receiver is not possible. The display does not take HDR Vivid" in result.stderr
    assert json.loads(result.stdout)["mode"] == "hdr"


def test_explains_in_words(hdrcast, sets):
    text = " ".join(hdrcast("link", sets / "monitor").stdout.split())
    for words in ("Display Test set, HDMI", "Mode monitor", "does not take HDR Vivid metadata",
                  "stated peak of 730 cd/m²"):
        assert words in text


@pytest.mark.parametrize("options, message", [
    ("--source sl-hdr1 --transfer pq", "does not go with"), ("--payload xyz", "--payload takes"),
    (f"--source hdr10plus --payload {d.VIVID.hex()}", "is hdr-vivid and not hdr10plus")])
def test_contradictions_are_usage_errors(hdrcast, sets, options, message):
    assert message in hdrcast("link", sets / "hdr", *options.split(), code=2).stderr


def sent(hdrcast, display, payload, *options):
    return [data for _, data in packets_of(hdrcast.json(
        "link", display, "--payload", payload.hex(), "--mastering-peak", 1000, *options))]


@pytest.mark.parametrize("display, expected", [
    ("receiver", d.VS_EMDS), ("monitor", [d.VS_IF]), ("gpmi-both", d.dynamic_dips()),
    ("gpmi-monitor", [d.STATIC_DIP]), ("hdr", [d.static_infoframe(2, 400, 1600)])])
def test_vivid_packets_match_the_tables(hdrcast, sets, display, expected):
    assert sent(hdrcast, sets / display, d.VIVID, "--graphics-level", 203) == expected


def test_emds_of_hlg_with_statistics_alone(hdrcast, sets):
    assert sent(hdrcast, sets / "receiver", d.VIVID_STATISTICS, "--transfer", "hlg") == [
        d.VS_EMDS[0][:22] + bytes.fromhex("0000 8000 00 0000 0000"),
        b"\x7f\0\1" + bytes(22) + bytes.fromhex("02 2619000000"),
        bytes.fromhex("7f4002 000000 00 00 03e8") + bytes(21)]


def test_g3_joins_the_sei_messages_without_emulation_prevention(hdrcast, sets):
    message = t35.slhdr1(0)
    mastering = Bits().u(16, 8500, 39850, 6550, 2300, 35400, 14600, 15635, 16450).u(32, 10**7, 0)
    assert sent(hdrcast, sets / "sl-hdr1", message) == [
        bytes([4, len(message)]) + message + bytes([137, 24]) + mastering.bytes()]


@pytest.mark.parametrize("payload", [t35.st2094_10(0), t35.hdr10plus(0)])
def test_st2094_goes_with_static_metadata(hdrcast, sets, payload):
    assert sent(hdrcast, sets / "st2094", payload) == [d.static_infoframe(2, 1000), payload]


def test_the_hdr10plus_infoframe(hdrcast, sets):
    fields = Bits().u(2, 1).u(5, 13).put("0").u(8, 6, 0, 50, 77, 1, 2, 4, 10, 25, 255)
    fields.u(4, 2).u(10, 25, 50).u(8, 75, 255, *[0] * 7).put("01")
    assert sent(hdrcast, sets / "hdr10plus", d.hdr10plus_with_curve())[1] == d.infoframe(
        "81 01 1b", "8b8490" + fields.bytes().hex())
