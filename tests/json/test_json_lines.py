"""The JSON Lines form: its fields, its schema, and files as people save and break them."""

import copy
import json
import random
import re
import subprocess
from pathlib import Path

import jsonschema
import pytest

import t35
from bits import Bits
from json_lines import (extract, messages_of, oddities, payloads_of, slhdr_for_display,
                        st2094_blocks, write_lines, write_list)

SCHEMA = Path(__file__).resolve().parents[2] / "docs/schema/json-lines-1.schema.json"


@pytest.fixture(scope="module")
def lines(hdrcast, tmp_path_factory):
    """Three pictures with four formats each, and both fields and payloads."""
    path = tmp_path_factory.mktemp("lines") / "payloads.jsonl"
    return extract(hdrcast, write_list(path, [t35.all_formats(n).values() for n in range(3)]))


@pytest.fixture
def read(hdrcast, tmp_path):
    def read_lines(lines):
        return extract(hdrcast, write_lines(tmp_path / "a.jsonl", lines))
    return read_lines


def fields_of(read, payload):
    return read([{"messages": [{"payload": payload.hex()}]}])[0]["messages"][0]["fields"]


def without(lines, key):
    return [line | {"messages": [{k: v for k, v in m.items() if k != key}
                                 for m in line["messages"]]} for line in lines]


def side_data(path, title):
    """For each frame of ffprobe's text, the numerators under each name."""
    frames = []
    for block in re.findall(rf"side_data_type=[^\n]*{title}[^\n]*\n(.*?)\[/SIDE_DATA",
                            path.read_text(), re.S):
        frames.append({})
        for name, value in re.findall(r"(.+)=(\d+)", block):
            frames[-1].setdefault(name, []).append(int(value))
    return frames


def flat(value):
    if isinstance(value, list):
        return [number for item in value for number in flat(item)]
    return [] if value is None else [value]


def test_a_line_has_the_published_shape(lines):
    assert list(lines[1]) == ["version", "frame", "pts", "messages"]
    assert (lines[1]["version"], lines[1]["frame"]) == (1, 1)
    assert [list(m) for m in lines[1]["messages"]] == [["format", "own", "payload", "fields"]] * 4
    assert [m["format"] for m in lines[1]["messages"]] == list(t35.all_formats(1))


def test_fields_in_loops_are_arrays_with_null_where_nothing_is_sent(read):
    fields = fields_of(read, st2094_blocks())
    assert fields["ext_block_level"] == [1, 9, 2]
    assert fields["avg_PQ"] == [1500]
    assert fields["ext_block_payload_byte"] == [None, [7, 8, 9]]
    assert fields["ms_weight"] == [None, None, -1]


@pytest.mark.parametrize("mode", [None, 0, 2])
def test_gamut_fields_that_hang_on_the_mastering_display_survive(read, mode):
    fields = fields_of(read, slhdr_for_display(mode))
    assert fields.get("gamut_mapping_mode") == mode
    again = read([{"messages": [{"format": "sl-hdr1", "fields": fields}]}])
    assert payloads_of(again) == [[slhdr_for_display(mode)]]


def test_vp9_fields_are_those_of_ffprobe(hdrcast, streams):
    name = "hdr10_plus_vp9_sample.webm"
    [expected] = side_data(streams / f"expected/{name}.ffprobe9.txt", "HDR10")
    fields = extract(hdrcast, streams / "hdr10plus" / name)[0]["messages"][0]["fields"]
    assert len(expected) == 13
    for key, values in expected.items():
        ours = key.replace(" ", "_") + ("s" if key.startswith("distribution") else "")
        assert flat(fields[ours]) == values, key


def test_vivid_fields_are_those_of_ffprobe(hdrcast, streams):
    name = "audiovivid_hdrvivid_1s_fmp4.mp4"
    expected = side_data(streams / f"expected/{name}.ffprobe9.txt", "Vivid")
    names = {"maximum_maxrgb": "maximum_maxrgb_pq", "average_maxrgb": "average_maxrgb_pq",
             "base_param_m_p": "base_param_m_p", "3Spline_TH_enable_MB": "3Spline_TH_enable_MB",
             "3Spline_TH_Delta2": "3Spline_TH_enable_Delta2"}
    found = messages_of(extract(hdrcast, streams / "vivid" / name))
    assert len(found) == 26
    for theirs, [ours] in zip(expected, found, strict=True):
        for key, name in names.items():
            assert flat(ours["fields"].get(name)) == theirs.get(key, []), key


def test_slhdr_fields_are_those_of_mediainfo(hdrcast, streams):
    trace = (streams / "expected/atsc3_slhdr1_160.first-sei.mediainfo26.txt").read_text()
    fields = extract(hdrcast, streams / "slhdr/atsc3_slhdr1_160.mp4")[0]["messages"][0]["fields"]
    for name in ("src_mdcv_primaries_x", "src_mdcv_max_mastering_luminance",
                 "matrix_coefficient_value", "target_picture_primaries"):
        assert flat(fields[name]) == [int(n) for n in re.findall(rf" {name}: +(\d+)", trace)]


def test_a_line_needs_only_fields_or_payload(read, lines):
    assert read(without(lines, "payload")) == lines
    assert read(without(lines, "fields")) == lines


def test_an_edit_wins_over_the_stale_payload(read, lines):
    edited = copy.deepcopy(lines[:1])
    slhdr, _, st2094, hdr10plus = (m["fields"] for m in edited[0]["messages"])
    slhdr["shadow_gain_control"] = 107
    st2094["avg_PQ"] = [1007]
    hdr10plus["average_maxrgb"] = [1007.0]
    assert payloads_of(read(edited)) == [
        [t35.slhdr1(7), t35.vivid_payload(0), t35.st2094_10(7), t35.hdr10plus(7)]]


def test_padding_and_carried_messages_keep_their_bytes(hdrcast, read, tmp_path):
    full = extract(hdrcast, write_list(tmp_path / "odd.jsonl", oddities()))
    assert payloads_of(read(full)) == oddities()


def random_payloads(generator):
    """Each has room for every branch of its syntax, and the rest is padding."""
    def noise(bits, count):
        return bits.u(count, generator.getrandbits(count))

    vivid = noise(Bits().u(8, 0x26).u(16, 4, 5).u(8, 1), 700)
    windows = generator.randint(1, 3)
    plus = noise(Bits().u(8, 0xB5).u(16, 0x3C, 1).u(8, 4, 1).u(2, windows), 153 * windows - 126)
    noise(plus.put("1").u(5, 2, 3), 24)
    for _ in range(windows):
        noise(noise(plus, 68).u(4, 2), 58)
    noise(plus.put("0"), 600)
    slhdr = Bits().u(8, 0xB5).u(16, 0x3A).u(8, 0).u(4, 0, 1).u(7, 1).put("0 0 0 1 0 0").u(3, 1)
    slhdr.u(8, 1).u(16, 100, 0, 915, 464, 392, 987, 0, 0).u(8, 0, 0, 0)
    slhdr.put("0").u(7, 2).u(16, 0, 0, 8192, 8191).put("1").u(7, 2).u(16, 5, 6)
    noise(slhdr.u(8, 1), 200)
    return [bits.bytes() for bits in (vivid, plus, slhdr)]


def test_the_fields_of_random_messages_say_all_that_their_bytes_do(hdrcast, read, tmp_path):
    generator = random.Random(1)
    pictures = [random_payloads(generator) for _ in range(100)]
    full = extract(hdrcast, write_list(tmp_path / "random.jsonl", pictures))
    # Fields that differed from the payload would replace it.
    assert payloads_of(read(full)) == pictures
    names = {name for messages in messages_of(full) for m in messages for name in m["fields"]}
    assert {"3Spline_TH_enable_MB", "rotation_angle", "chrom_adjustment_param"} <= names


def test_values_that_a_flag_leaves_out_get_a_warning(hdrcast, lines, tmp_path):
    edited = copy.deepcopy(lines[:1])
    edited[0]["messages"][0]["fields"]["sl_hdr_cancel_flag"] = True
    result = hdrcast("extract", write_lines(tmp_path / "a.jsonl", edited), "-o", "-")
    assert payloads_of([json.loads(result.stdout)])[0][0] == t35.SLHDR1_CANCEL
    assert "line 1, frame 0: sl-hdr1: sl_hdr_persistence_flag has values" in result.stderr


def each_line(lines, **options):
    return "".join(json.dumps(line, **options) + "\n" for line in lines)


SAVED = {
    "bom": lambda lines: b"\xef\xbb\xbf" + each_line(lines).encode(),
    "utf-16": lambda lines: each_line(lines).encode("utf-16"),
    "utf-16, big-endian": lambda lines: ("\ufeff" + each_line(lines)).encode("utf-16be"),
    # Pairs of surrogates, on both even and odd places, across the ends of blocks. Then a lone one.
    "utf-16 beyond ASCII": lambda lines: each_line(
        ({**line, "comment": ("\U0001f4fa" * 20000 + "é") * 2 + "\ud800"} for line in lines),
        ensure_ascii=False).encode("utf-16", "surrogatepass"),
    "crlf": lambda lines: each_line(lines).replace("\n", "\r\n").encode(),
    "blank lines": lambda lines: ("\n" + each_line(lines).replace("\n", "\n \t\n")).encode(),
    "no last line feed": lambda lines: each_line(lines).strip().encode(),
    "pretty and sorted": lambda lines: each_line(lines, indent=2, sort_keys=True).encode(),
    "one array": lambda lines: json.dumps(lines).encode(),
    "pretty array": lambda lines: json.dumps(lines, indent="\t").encode(),
    "upper-case hex": lambda lines: re.sub(r'"[0-9a-f]{12,}"', lambda m: m[0].upper(),
                                           each_line(without(lines, "fields"))).encode(),
    "bare": lambda lines: each_line(
        {"messages": line["messages"], "comment": 'a } and a "'} for line in lines).encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_json_as_people_save_it(hdrcast, lines, tmp_path, name):
    (tmp_path / "a.json").write_bytes(SAVED[name](lines))
    assert extract(hdrcast, tmp_path / "a.json") == lines


@pytest.mark.parametrize("old, new, complaint", [
    ('"version": 1', '"version": 2, "new": 0', "frame 1: the file has format version 2"),
    ('"frame": 1', '"frame": 0', "frame 0: frame must rise"),
    ('"messages"', '"mesages"', 'frame 1: "mesages" is unknown'),
    ('"fields"', '"feilds"', 'frame 1: "feilds" is unknown'),
    ('"avg_PQ"', '"avg_pq"', 'frame 1: st2094-10: there is no field "avg_pq"'),
    ('"avg_PQ": [1001]', '"avg_PQ": [4096]', "frame 1: st2094-10: avg_PQ[0] is 4096 but must be"),
    ('"avg_PQ": [1001]', '"avg_PQ": []', "frame 1: st2094-10: avg_PQ[0] is missing"),
    ('"avg_PQ": [1001]', '"avg_PQ": [1.5]', "frame 1: st2094-10: avg_PQ[0] must be an integer"),
    ('"avg_PQ": [1001]', '"avg_PQ": [1], "avg_PQ": [2]', 'frame 1: "avg_PQ" is given twice'),
    ("5000, 6000", "5000, 100001", "frame 1: hdr10plus: maxscl[0][1] is 100001 but must be"),
    ('"payload": "b5', '"payload": "g5', "frame 1: payload must be pairs of hex digits"),
    ('"payload": "b5', '"payload": "b6', "frame 1: payload is not a T.35 message"),
    ('"sl-hdr1"', '"sl-hdr2"', "frame 1: format is sl-hdr2, but the message is sl-hdr1"),
    ('"sl-hdr1"', '"\\u001b[2J"', 'frame 1: format is "?[2J" but must be one of'),
    ('"own": true,', '"own": true', "frame 1: bad JSON"),
    ("]}\n", "]\n", "is never closed"),
    ('"pts": null', '"pts": ' + "[" * 99, "deeper than the limit of 16"),
    pytest.param('"pts": null', '"comment": "' + "x" * 2**20 + '"', "limit of 1 MiB", id="long"),
])
def test_errors_name_the_line_the_frame_and_the_field(hdrcast, lines, tmp_path, old, new,
                                                      complaint):
    text = [json.dumps(line) + "\n" for line in lines]
    assert old in text[1]
    (tmp_path / "a.jsonl").write_text(text[0] + "\n" + text[1].replace(old, new, 1) + text[2])
    error = hdrcast("extract", tmp_path / "a.jsonl", "-o", tmp_path / "out", code=3).stderr
    assert "a.jsonl, line 3" in error and complaint in error
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("text, complaint", [
    ('// Scene 1\n{"messages": []}', "line 1: there is '/' where a picture's entry"),
    ("[]", "has no entries")])
def test_a_list_that_starts_badly_is_not_taken_for_media(hdrcast, tmp_path, text, complaint):
    (tmp_path / "a.jsonl").write_text(text)
    assert complaint in hdrcast("extract", tmp_path / "a.jsonl", "-o", "-", code=3).stderr


def test_the_schema_is_the_one_that_the_walkers_give(hdrcast):
    printer = Path(hdrcast.path).parents[1] / "json/print-schema"
    assert subprocess.check_output(printer, text=True) == SCHEMA.read_text()


def test_the_schema_takes_real_dumps_and_no_wrong_field(hdrcast, streams, lines, tmp_path):
    schema = json.loads(SCHEMA.read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    sources = [write_list(tmp_path / "odd.jsonl", oddities()), *streams.glob("hdr10plus/ToS*"),
               streams / "slhdr/atsc3_slhdr1_160.mp4", *streams.glob("vivid/*.mp4")]
    for line in lines + [line for source in sources for line in extract(hdrcast, source)[:8]]:
        validator.validate(line)
    for wrong in ({"avg_pq": [1]}, {"avg_PQ": [4096]}, {"avg_PQ": 1}):
        assert not validator.is_valid({"messages": [{"format": "st2094-10", "fields": wrong}]})
