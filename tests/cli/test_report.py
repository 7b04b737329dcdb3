"""hdrcast report."""

import base64
import re

import numpy as np
import pytest

import multiplexes as mx
import t35
from grading import FRAMES, HEIGHT, SCENE_FRAMES, nits, ramp_code, three_scenes
from json_lines import write_list
from outages import LOST, flashing_clip, with_loss
from reports import report, rows_of, words
from rule_streams import Maker
from tools import ffmpeg, ffprobe


def steps_of(page, label, kind):
    """The PQ signal in each column of a chart, whose side is 1000."""
    path = page.find(f".//svg[@aria-label='{label}']//path[@class='line {kind}']")
    return [1 - int(y) / 1000 for y in re.findall(r" (\d+)H", path.get("d"))]


def greys_of(picture):
    ffmpeg("-i", picture, "-f", "rawvideo", "-pix_fmt", "gray", picture.with_suffix(".raw"))
    return np.fromfile(picture.with_suffix(".raw"), np.uint8).astype(int)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return three_scenes(tmp_path_factory.mktemp("report") / "plain.hevc")


@pytest.fixture(scope="module")
def clip(hdrcast, plain):
    hdrcast("generate", plain, "--formats", "hdr-vivid", "-o", plain.with_name("vivid.hevc"))
    return plain.with_name("vivid.hevc")


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    return Maker(tmp_path_factory.mktemp("made"))


def findings_of(page):
    return [rule.text for rule in page.findall(".//*[@id='findings']//li//code")]


def first_frames(page):
    return [int(row[2]) for row in rows_of(page.find(".//*[@id='scenes']"))]


def save_still(still, path):
    path.write_bytes(base64.b64decode(still.find("img").get("src").partition(",")[2]))
    return path


def test_it_measures_each_scene_and_shows_its_picture(hdrcast, clip, tmp_path):
    result, page = report(hdrcast, clip, tmp_path)
    assert [result[key] for key in ("pictures", "measured", "scenes", "thumbnails", "notes")] == [
        FRAMES, FRAMES, 3, 3, []]
    assert [row[2:4] + row[7:8] for row in rows_of(page.find(".//*[@id='scenes']"))] == [
        [str(first), str(SCENE_FRAMES), "HDR Vivid"] for first in (0, 6, 12)]

    greys = [np.array([ramp_code(x) for x in range(128)]), 100 + 3 * np.arange(HEIGHT)]
    peaks = steps_of(page, "Measured luminance over time", "max")
    for scene, (codes, still) in enumerate(zip(greys, page.iter("article"))):
        signal = (codes - 64) / 876
        light = np.array([nits(each) for each in signal])
        measured, stated = ([float(cell) for cell in row[1:]] for row in rows_of(still))
        assert measured == pytest.approx([light.min(), light.mean(), light.max()], 0.02, 0.002)
        assert stated[2] == pytest.approx(light.max(), 0.02)
        assert peaks[6 * scene:6 * scene + 6] == pytest.approx([signal.max()] * 6, abs=0.002)

    save_still(page.find(".//article"), tmp_path / "still.jpg")
    hdrcast("convert", clip, "-o", tmp_path / "still.png")
    assert abs(greys_of(tmp_path / "still.jpg") - greys_of(tmp_path / "still.png")).max() <= 4


def test_each_curve_ends_at_its_display(hdrcast, clip, tmp_path):
    _, page = report(hdrcast, clip, tmp_path, "--no-decode", "--display-peak", 300)
    for index, peak in enumerate((100, 300, 1000)):
        path = page.find(f".//article//path[@class='line d{index}']").get("d")
        assert nits(1 - int(path.split()[-1]) / 1000) == pytest.approx(peak, 0.02)


def test_stated_levels_are_in_display_order(hdrcast, plain, tmp_path):
    """The average of t35.st2094_10(n) is the PQ code 1000 + n."""
    write_list(tmp_path / "a.jsonl", [[t35.st2094_10(100 * frame)] for frame in range(FRAMES)])
    hdrcast("inject", plain, tmp_path / "a.jsonl", "-o", tmp_path / "a.hevc")
    result, page = report(hdrcast, tmp_path / "a.hevc", tmp_path, "--no-decode")
    assert result["measured"] == result["thumbnails"] == 0 and "--no-decode" in result["notes"][0]
    assert steps_of(page, "Stated luminance over time", "average") == pytest.approx(
        [(1000 + 100 * frame) / 4095 for frame in range(FRAMES)], abs=0.001)


def test_only_so_many_pictures_are_taken(hdrcast, plain, tmp_path):
    result, page = report(hdrcast, plain, tmp_path, "--samples", 0, "--stills", 1)
    assert result["measured"] == result["thumbnails"] == 1
    assert "of 1 measured picture" in words(page) and "this stream has none" in words(page)
    assert result["pictures_compared"] is None and "pictures not judged" in words(page)
    assert report(hdrcast, plain, tmp_path, "--samples", 4)[0]["measured"] in (4, 5)


def test_a_lossy_capture_gets_the_findings_of_check(hdrcast, streams, tmp_path):
    capture = streams / "slhdr/atsc3_slhdr1_159_lossy.mp4"
    result, page = report(hdrcast, capture, tmp_path, "--samples", 0, "--stills", 1)
    findings = hdrcast.json("check", capture, code=1)["findings"]
    assert findings_of(page) == [finding["rule"] for finding in findings]
    assert result["errors"] > 0 and "Damage" in words(page)
    assert "to 400 cd/m²" in words(page.find(".//*[@id='summary']"))


def test_what_cannot_work_is_refused(hdrcast, clip, tmp_path):
    page = tmp_path / "r.html"
    page.write_text("earlier")
    (tmp_path / "text.hevc").write_text("no video")
    assert "text.hevc" in hdrcast("report", tmp_path / "text.hevc", "-o", page, code=3).stderr
    assert "use check" in hdrcast("report", "udp://127.0.0.1:5000", "-o", page, code=2).stderr
    assert "also an input" in hdrcast("report", clip, "-o", clip, code=2).stderr
    hdrcast("report", clip, "-o", "-", "--json", code=2)
    assert page.read_text() == "earlier"


def test_the_pictures_are_judged_as_check_does(hdrcast, streams, tmp_path):
    """Its pictures are black, and its metadata is that of a film."""
    path = streams / "hdr10plus/regular.mkv"
    result, page = report(hdrcast, path, tmp_path)
    verdict = hdrcast.json("check", path, "--pixels", code=1)
    assert findings_of(page) == ["pixels-average", "pixels-headroom"]
    for key in ("errors", "advice", "pictures_compared"):
        assert result[key] == verdict[key]
    assert "1 error" in words(page.find(".//*[@class='tile error']"))
    for finding, item in zip(verdict["findings"], page.findall(".//*[@id='findings']//dl")):
        assert [words(part) for part in item] == [
            "Found", finding["detail"], "Where", "259 pictures, first at 0:00.00 (frame 0)",
            "Rule", f"{finding['demand']} ({finding['clause']})", "Fix", finding["fix"]]
    for quick in (["--no-decode"], ["--samples", 10]):
        assert report(hdrcast, path, tmp_path, *quick)[1].find(".//*[@class='tile good']") is None


def test_the_rules_of_the_multiplex_count(hdrcast, make, tmp_path):
    path = mx.without(make, mx.NEWS_SOUND, after=0.2)
    assert "sound-stopped" in findings_of(report(hdrcast, path, tmp_path, "--no-decode")[1])
    assert report(hdrcast, path, tmp_path, "--no-decode", "--program", 2)[0]["errors"] == 0


def test_cuts_are_found_without_metadata(hdrcast, plain, tmp_path):
    assert first_frames(report(hdrcast, plain, tmp_path)[1]) == [0, 6, 12]


def test_motion_a_flash_and_a_fade_are_no_cuts(hdrcast, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:duration=3", "-vf",
           "scroll=h=0.01,drawbox=c=white:t=fill:enable='between(n,20,21)',fade=out:40:20",
           tmp_path / "a.mp4")
    assert first_frames(report(hdrcast, tmp_path / "a.mp4", tmp_path)[1]) == [0]


def test_the_cuts_of_a_broadcast(hdrcast, streams, tmp_path):
    """FFmpeg's scene score is above 0.3 at these, and at 172, where two black pictures end."""
    page = report(hdrcast, streams / "slhdr/atsc3_slhdr1_161-165.mp4", tmp_path, "--stills", 1)[1]
    assert first_frames(page) == [0, 170, 270, 410, 584]


@pytest.mark.parametrize("stills", [1, 24])
def test_the_peak_has_its_time_and_its_still(hdrcast, make, tmp_path, stills):
    result, page = report(hdrcast, flashing_clip(make), tmp_path, "--stills", stills)
    assert result["peak"] == pytest.approx(
        {"nits": nits((800 - 64) / 876), "frame": 58, "time": 58 / 25}, 0.01)
    assert result["stills"] <= stills
    link = page.find(".//*[@class='tiles']//a")
    assert (link.text, link.get("href")) == ("at 0:02.32", "#frame-58")
    still = page.find(".//*[@id='frame-58']")
    assert "Peak" in words(still) and still.find("img") is not None


def test_without_decoding_the_peak_is_the_stated_one(hdrcast, clip, tmp_path):
    result, page = report(hdrcast, clip, tmp_path, "--no-decode", "--stills", 1)
    assert result["peak"]["frame"] == 12 and "Peak" in words(page.find(".//*[@id='frame-12']"))


def test_an_outage_is_marked_and_kept_out_of_the_peak(hdrcast, make, tmp_path):
    """The brightest picture comes after the loss, and before the next random access point."""
    result, page = report(hdrcast, with_loss(make, flashing_clip(make), LOST), tmp_path)
    assert result["peak"] == pytest.approx(
        {"nits": nits((700 - 64) / 876), "frame": 80 - len(LOST), "time": 80 / 25}, 0.01)
    assert rows_of(page.find(".//*[@id='outages']")) == [["0:01.20", "1.20 s", "1.08 s", "3", "30"]]
    chart = page.find(".//svg[@aria-label='Measured luminance over time']")
    left, right = re.fullmatch(r"M(.*) 0V1000H(.*)V0Z",
                               chart.find(".//path[@class='outage']").get("d")).groups()
    assert [float(left), float(right)] == pytest.approx([1000 * 30 / 96, 1000 * 60 / 96], abs=0.1)
    assert chart.find(".//path[@class='line max']").get("d").count("M") == 2
    assert result["measured"] == 96 - 30 and "Damaged" not in words(page.find(".//*[@id='curves']"))


def test_pictures_after_an_outage_measure_as_in_the_whole_stream(hdrcast, make, streams, tmp_path):
    """Led through this loss, FFmpeg 5.1 gives the next group out of order, and partly spoilt."""
    whole = make.path("ts")
    ffmpeg("-i", streams / "slhdr/atsc3_slhdr1_161-165.mp4", "-c", "copy", whole)
    packets = mx.packets_of(whole)
    at = [int(share * len(packets)) for share in (0.28, 0.3, 0.41, 0.52)]
    path = mx.saved(make, packets[at[0]:at[1]] + packets[at[2]:at[3]])
    result, _ = report(hdrcast, path, tmp_path, "--stills", 1)
    assert len(result["outages"]) == 1 and result["notes"] == []
    assert 190 < result["peak"]["nits"] < 210  # Up to 6.8 s, the whole stream has at most 207.
    # Nor does convert, which decodes the damaged ones too, drop that group.
    hdrcast("convert", path, "--width", 128, "-o", tmp_path / "a.mp4")
    assert len(ffprobe(tmp_path / "a.mp4", "-show_packets")["packets"]) >= result["measured"]


def test_a_phones_clip_is_upright(hdrcast, streams, tmp_path):
    """FFmpeg turns it by the same matrix."""
    path = streams / "vivid/audiovivid_hdrvivid_1s_fmp4.mp4"
    still = report(hdrcast, path, tmp_path)[1].find(".//article")
    frame = still.get("id").removeprefix("frame-")
    ffmpeg("-i", path, "-vf", f"select='eq(n,{frame})',scale=152:270", "-frames:v", 1,
           tmp_path / "theirs.png")
    ours = greys_of(save_still(still, tmp_path / "ours.jpg"))
    assert np.corrcoef(ours, greys_of(tmp_path / "theirs.png"))[0, 1] > 0.9
