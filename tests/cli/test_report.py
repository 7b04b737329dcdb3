"""hdrcast report."""

import base64
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

import t35
from grading import FRAMES, HEIGHT, SCENE_FRAMES, nits, ramp_code, start_chromium, three_scenes
from json_lines import write_list
from tools import ffmpeg

NAME = "<img src=x> & 'café'.hevc"


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def rows_of(element):
    return [[words(cell) for cell in row] for row in element.iter("tr")][1:]


def report(hdrcast, clip, folder, *options):
    """The result, and the page's body as a tree."""
    result = hdrcast.json("report", clip, "-o", folder / "r.html", *options)
    body = re.search("<body>.*</body>", (folder / "r.html").read_text(), re.S)[0]
    return result, ElementTree.fromstring(re.sub("(<img [^>]*)>", r"\1/>", body))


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


def test_it_measures_each_scene_and_shows_its_picture(hdrcast, clip, tmp_path):
    result, page = report(hdrcast, clip, tmp_path)
    assert [result[key] for key in ("pictures", "measured", "scenes", "thumbnails", "notes")] == [
        FRAMES, FRAMES, 3, 3, []]
    assert [row[2:5] for row in rows_of(page.find(".//*[@id='scenes']"))] == [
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

    address = page.find(".//article/img").get("src")
    (tmp_path / "still.jpg").write_bytes(base64.b64decode(address.partition(",")[2]))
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
    assert report(hdrcast, plain, tmp_path, "--samples", 4)[0]["measured"] in (4, 5)


def test_a_lossy_capture_gets_the_findings_of_check(hdrcast, streams, tmp_path):
    capture = streams / "slhdr/atsc3_slhdr1_159_lossy.mp4"
    result, page = report(hdrcast, capture, tmp_path, "--samples", 0, "--stills", 1)
    findings = hdrcast.json("check", capture, code=1)["findings"]
    assert [rule.text for rule in page.findall(".//*[@id='findings']//li//code")] == [
        finding["rule"] for finding in findings]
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


def test_a_browser_needs_nothing_else_and_a_name_stays_text(hdrcast, clip, tmp_path):
    shutil.copy(clip, tmp_path / NAME)
    (tmp_path / "r.html").write_text(hdrcast("report", tmp_path / NAME, "-o", "-").stdout)
    with start_chromium() as browser:
        browser.get((tmp_path / "r.html").as_uri())
        assert browser.execute_script("""return [
            document.querySelector('h1').textContent,
            [...document.images].map((image) => image.naturalWidth),
            getComputedStyle(document.querySelector('.tiles')).display,
            performance.getEntriesByType('resource').length];""") == [NAME, [128] * 3, "grid", 0]
        # A breach of the content security policy would show here.
        assert browser.get_log("browser") == []
