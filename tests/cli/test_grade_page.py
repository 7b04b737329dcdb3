"""Director mode's page, as a colourist uses it, in headless Chromium."""

import json
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from grading import FRAMES, NO_CURVE, Grading, payloads, start_chromium, three_scenes

NAME = "<img src=x> & 'café'.hevc"


class Page:
    def __init__(self, browser, server):
        self.browser = browser
        self.server = server
        browser.get_log("browser")
        browser.get(server.url)
        self.settle()

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        return WebDriverWait(self.browser, 120, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self.all("body[data-busy=false]"))

    def click(self, name):
        element = self[name]
        (element.find_element(By.XPATH, "..") if element.tag_name == "input" else element).click()
        self.settle()

    def press(self, name, *keys):
        self[name].send_keys(*keys)
        self.settle()

    def drag(self, name, *steps):
        chain = ActionChains(self.browser, duration=0).click_and_hold(self[name])
        for step in steps:
            chain.move_by_offset(step, 0)
        chain.release().perform()
        self.settle()

    def value(self, name):
        return float(self[name].get_property("value"))

    def look(self):
        """The metadata, the curve and the picture that are shown."""
        # A change of layout redraws the curve with the next frame.
        self.browser.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0]()));")
        return self.browser.execute_script("""
            const picture = document.getElementById('adapted');
            return [picture.dataset.payload, picture.toDataURL(),
                    document.querySelector('#curve .graded').getAttribute('points')];""")

    def export(self, form):
        earlier = self["status"].text
        self.click(f"export-{form}")
        self.wait(lambda: (text := self["status"].text) != earlier and text != "Exporting…")
        return Path(self["status"].text.removeprefix("Exported to "))

    def saved(self):
        return json.loads(Path(self.server.announced["grade_file"]).read_text())["grades"]


@pytest.fixture(scope="module")
def browser():
    with start_chromium() as chromium:
        yield chromium


@pytest.fixture(scope="module")
def clip_bytes(tmp_path_factory):
    return three_scenes(tmp_path_factory.mktemp("page") / "clip.hevc").read_bytes()


@pytest.fixture
def page(hdrcast, browser, clip_bytes, tmp_path):
    (tmp_path / NAME).write_bytes(clip_bytes)
    with Grading(hdrcast.path, tmp_path / NAME) as server:
        yield Page(browser, server)
        browser.get("about:blank")


def test_grading_saving_reloading_and_exporting(hdrcast, page, tmp_path):
    assert page["clip-name"].text == NAME and not page.all("img")
    assert len(page.all("#scenes button")) == 3 and len(page.all("#curve circle")) == 6
    sliders = page.all("#controls [type=range]")
    assert [(s.get_attribute("min"), s.get_attribute("max")) for s in sliders] == [("-1", "1")] * 10
    names = [each.accessible_name for each in page.all("input, button")]
    assert all(names) and len(set(names)) == len(names)

    automatic = page.look()
    page.drag("mid_brightness", -10, -20, -20)
    graded = page.look()
    moved = page.value("mid_brightness")
    assert moved < -0.1 and all(now != then for now, then in zip(graded, automatic))
    page.click("reset")
    assert page.look() == automatic and page.value("mid_brightness") == 0 and page.saved() == []
    page.click("undo")
    assert page.look() == graded
    page.press("reset", Keys.CONTROL, "z")  # The whole drag is one step.
    assert page.look() == automatic and not page["undo"].is_enabled()
    page.click("redo")
    page.click("bypass")
    assert page.look()[1] == automatic[1]
    page.click("bypass")

    # Each display has its own curve. A frame starts from its scene's grade.
    page.click("target-sdr")
    assert page.value("mid_brightness") == 0
    page.press("dark_detail", ".", ".", "f")
    page.press("dark_detail", Keys.PAGE_UP, Keys.ARROW_RIGHT)
    page.press("saturation_overall", Keys.HOME)
    frame_graded = page.look()
    page.click("save")
    scene = {"hdr": {"mid_brightness": moved}}
    saved = page.saved()
    assert saved == [
        {"scope": "scene", "frame": 0, "grade": scene},
        {"scope": "frame", "frame": 2,
         "grade": scene | {"sdr": {"dark_detail": 0.21}, "saturation": {"overall": -1}}}]

    page.browser.refresh()
    page.settle()
    assert page.look() == frame_graded and page.value("dark_detail") == 0.21
    assert page["scope-frame"].is_selected() and page.saved() == saved
    page.all("#scenes button")[1].click()
    page.settle()
    assert page.value("frame") == 6 and page.value("saturation_overall") == 0

    lines = payloads(page.export("json-lines"))
    assert len(lines) == FRAMES
    assert lines[:7] == [graded[0]] * 2 + [frame_graded[0]] + [graded[0]] * 3 + [page.look()[0]]
    hdrcast("extract", page.export("stream"), "-o", tmp_path / "read.jsonl")
    assert payloads(tmp_path / "read.jsonl") == lines

    page.click("play")
    page.wait(lambda: page["play"].get_attribute("aria-pressed") == "false")
    assert page.value("frame") == FRAMES - 1
    # A breach of the content security policy would show here too.
    assert [line for line in page.browser.get_log("browser") if line["level"] == "SEVERE"] == []


def test_the_page_says_what_it_could_not_do(page):
    page.press("mid_brightness", Keys.HOME)
    assert "linked search moved TH1_HIGH" in page["status"].text
    page.press("mid_brightness", "0")
    assert page["status"].text == "" and page.saved() == []

    *legal, (last, last_value) = NO_CURVE.items()
    for name, value in legal:
        page.press(name, Keys.END if value > 0 else Keys.HOME)
    good = page.look()
    page.press(last, Keys.END if last_value > 0 else Keys.HOME)
    assert "No legal curve" in page["status"].text
    assert page.value(last) == 0 and page.look() == good
    assert page.saved()[0]["grade"] == {"hdr": dict(legal)}

    page.server.stop()
    page.press("saturation_overall", Keys.END)
    assert "does not answer" in page["status"].text and page["saved"].text == "Not saved"
