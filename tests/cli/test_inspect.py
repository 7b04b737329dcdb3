"""hdrcast inspect, against FFmpeg, MediaInfo and the files that come with the real streams."""

import json
import re

import pytest

from rule_messages import (ALTERNATIVE_TRANSFER, hdr10plus, level1, level2, pq_code, slhdr,
                           st2094_10, vivid)
from rule_streams import Maker, cuvv
from tools import ffprobe

TRANSFERS = {"bt709": 1, "smpte2084": 16, "arib-std-b67": 18}
# Codec, container, pictures, and pictures with a message, from the notes on each stream.
REAL = {
    "slhdr/atsc3_slhdr1_160.mp4": ("h265", "mp4", 120, {"sl-hdr1": 120}),
    "vivid/pq_vivid.h265": ("h265", "elementary", 1500, {"hdr-vivid": 1500}),
    "vivid/audiovivid_hdrvivid_1s_fmp4.mp4": ("h265", "mp4", 26, {"hdr-vivid": 26}),
    "hdr10plus/dhdr10-opt.hevc": ("h265", "elementary", 30, {"hdr10plus": 12}),
    "hdr10plus/regular.mkv": ("h265", "matroska", 259, {"hdr10plus": 259}),
    "hdr10plus/hdr10_plus_vp9_sample.webm": ("vp9", "matroska", 1, {"hdr10plus": 1}),
    "static/hdr10-av1.mp4": ("av1", "mp4", 127, {}),
    "ts/test-100.1.ts": ("h265", "ts", 1, {}),
}


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    return Maker(tmp_path_factory.mktemp("inspect"))


def fields_of(message):
    return {field["name"]: field["value"] for field in message["fields"]}


@pytest.mark.parametrize("name", REAL)
def test_real_streams(hdrcast, streams, name):
    found = hdrcast.json("inspect", streams / name)
    carried = {key: value["pictures_with_message"] for key, value in found["formats"].items()}
    assert (found["codec"], found["container"], found["pictures"], carried) == REAL[name]
    probed = ffprobe(streams / name, "-select_streams", "v", "-show_streams")["streams"][0]
    assert (found["width"], found["height"]) == (probed["width"], probed["height"])
    assert found["colour"]["transfer"] == TRANSFERS.get(probed.get("color_transfer"), 2)
    lines = hdrcast("inspect", streams / name).stdout.splitlines()[1:]
    assert len(lines) < 24 and max(map(len, lines)) <= 100


@pytest.mark.parametrize("name, listing", [("regular.hevc", "regular_metadata.json"),
                                           ("dhdr10-opt.hevc", "metadata-dhdr10-opt.json")])
def test_scenes_are_those_of_hdr10plus_tool(hdrcast, streams, name, listing):
    expected = json.loads((streams / "hdr10plus" / listing).read_text())
    scenes = hdrcast.json("inspect", streams / "hdr10plus" / name)["scenes"]
    summary = expected["SceneInfoSummary"]
    assert [scene["first_frame"] for scene in scenes] == summary["SceneFirstFrameIndex"]
    assert [scene["frames"] for scene in scenes] == summary["SceneFrameNumbers"]
    for scene in scenes:
        light = expected["SceneInfo"][scene["first_frame"]]["LuminanceParameters"]
        assert scene["nits"]["average"] == pytest.approx(light["AverageRGB"] / 10)
        assert scene["nits"]["max"] == pytest.approx(max(light["MaxScl"]) / 10)


def test_codes_come_with_their_light(hdrcast, streams):
    path = streams / "vivid/pq_vivid.h265"
    assert "2770 (499 cd/m²)" in hdrcast("inspect", path).stdout
    text = hdrcast("inspect", path, "--frame", 800).stdout
    assert re.search(r"maximum_luminance_pq\[0\] +2770 \(499 cd/m²\)\n", text)
    assert re.search(r"maximum_luminance_pq\[1\] +2080 \(SDR\)\n", text)
    assert re.search(r"max_display_mastering_luminance +40000000 \(4000 cd/m²\)\n", text)


def test_one_picture_has_mediainfos_fields(hdrcast, streams):
    trace = (streams / "expected/atsc3_slhdr1_160.first-sei.mediainfo26.txt").read_text()
    expected = [(name, int(value)) for name, value in re.findall(
        r"((?:sl_hdr|target|src_mdcv|matrix)\w+): +(\d+)", trace)]
    message, = hdrcast.json("inspect", streams / "slhdr/atsc3_slhdr1_160.mp4",
                            "--frame", 0)["messages"]
    listed = [(field["name"].split("[")[0], field["value"]) for field in message["fields"]
              if not field["name"].endswith("_flag")]
    start = listed.index(expected[0])
    assert len(expected) > 20 and listed[start:start + len(expected)] == expected


def test_a_capture_that_starts_inside_a_gop(hdrcast, streams):
    found = hdrcast.json("inspect", streams / "ts/loewe.ts")
    assert found["skipped_at_start"] > 0 and found["skipped_at_start"] + found["pictures"] <= 20
    assert "ends inside a transport packet" in found["faults"][0]


def test_no_picture_and_no_metadata_are_said_plainly(hdrcast, streams):
    headers = streams / "hdr10plus/sei-double-3byte-case.hevc"
    assert "no picture was found" in hdrcast("inspect", headers).stdout
    assert "no SL-HDR, HDR Vivid" in hdrcast("inspect", streams / "static/annexb.vvc").stdout
    assert "PMT" in hdrcast("inspect", streams / "ts/test-184.ts", code=3).stderr


def test_coverage_light_and_signalling(hdrcast, make):
    def messages(frame):
        sparse = [st2094_10(level1(0, pq_code(50), pq_code(600)), level2(2851))] * (frame % 3 == 0)
        return [vivid((pq_code(1), pq_code(10 if frame < 6 else 100), pq_code(400))), *sparse]

    path = make.mp4(make.stream(messages), cuvv())
    found = hdrcast.json("inspect", path)
    assert found["formats"]["hdr-vivid"]["nits"] == pytest.approx(
        {"min": 1, "average": 55, "max": 400}, rel=0.01)
    sparse = found["formats"]["st2094-10"]
    assert (sparse["pictures_with_message"], sparse["pictures_covered"]) == (4, 12)
    assert [scene["first_frame"] for scene in found["scenes"]] == [0, 6]
    assert found["signalling"]["formats"] == ["hdr-vivid"]
    assert found["mastering_display"]["red"] == [0.708, 0.292]
    text = hdrcast("inspect", path).stdout
    assert "announces HDR Vivid" in text and "trims for 2851 (600 cd/m²)" in text
    assert "on 4 of 12 pictures (33.3%), in force on every picture" in text


def test_no_form_hides_between_the_first_and_the_last(hdrcast, make, streams):
    path = make.stream(
        lambda f: [st2094_10(level1(0, 1500, 3000), *[level2(2851)] * (f in (4, 7)))])
    forms = hdrcast.json("inspect", path)["formats"]["st2094-10"]["forms"]
    assert [(form["first_frame"], form["pictures"], "trims" in form["form"]) for form in forms] == [
        (0, 10, False), (4, 2, True)]
    assert "trims for 2081" in hdrcast("inspect", streams / "dovi/regular.hevc").stdout


def test_slhdr_spans_its_mastering_display(hdrcast, make):
    """With no offsets and no fine tuning, SDR black and white are HDR black and the peak."""
    light = hdrcast.json("inspect", make.sdr([slhdr(peak=2000)]))["formats"]["sl-hdr1"]["nits"]
    assert light == {"min": 0, "average": None, "max": pytest.approx(2000)}


def test_transfer_14_is_hlg_only_with_sei_147(hdrcast, make):
    for messages, transfer in (([], 14), ([(ALTERNATIVE_TRANSFER, b"\x12")], 18)):
        found = hdrcast.json("inspect", make.sdr(messages, colour="sdr2020"))
        assert found["colour"]["transfer"] == transfer


def test_a_drift_is_one_scene_and_a_long_list_is_cut(hdrcast, make):
    drift = make.stream(lambda frame: [vivid((0, 1500 + 30 * frame, 3000))])
    assert hdrcast.json("inspect", drift)["scene_count"] == 1
    cuts = make.stream(lambda frame: [vivid((0, 1000 + frame % 2 * 900, 3000))])
    assert "and 6 more" in hdrcast("inspect", cuts).stdout
    assert hdrcast("inspect", cuts, "--scenes").stdout.count("0:00:00.") == 1 + 12


def test_frames_that_persist_break_or_do_not_exist(hdrcast, make):
    path = make.stream(lambda f: {0: [hdr10plus(average=77)], 2: [vivid()[:8]]}.get(f, []))
    message, = hdrcast.json("inspect", path, "--frame", 1)["messages"]
    assert (message["status"], fields_of(message)["average_maxrgb[0]"]) == ("persisting", 77)
    assert message["payload"] == hdr10plus(average=77).hex()
    share = next(f for f in message["fields"] if f["name"].endswith("percentiles[0][2]"))
    assert "nits" not in share
    text = hdrcast("inspect", path, "--frame", 2).stdout
    assert "minimum_maxrgb_pq" in text and "The rest cannot be read" in text
    assert "has 12 pictures" in hdrcast("inspect", path, "--frame", 12, code=2).stderr
