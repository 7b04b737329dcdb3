"""Director mode's page, as a colourist uses it, in headless Chromium."""

import contextlib
import random
import shutil
import signal
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from selenium.webdriver import Keys

from grade_page import Delayer, Page
from grading import (FRAMES, NO_CURVE, SCENE_FRAMES, Grading, RecordedSink, payloads,
                     start_chromium, three_scenes)

NAME = "<img src=x> & 'café'.hevc"
SAVED = "All changes saved"


def item(scope, frame, **grade):
    return {"scope": scope, "frame": frame, "grade": grade}


@pytest.fixture(scope="module")
def browser():
    with start_chromium() as chromium:
        yield chromium


@pytest.fixture(scope="module")
def analysed(hdrcast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    with Grading(hdrcast.path, three_scenes(folder / NAME)):
        return folder


@pytest.fixture
def serve(hdrcast, browser, analysed, tmp_path):
    """Starts the command, if asked on the port of an earlier one."""
    shutil.copytree(analysed, tmp_path, dirs_exist_ok=True)
    with contextlib.ExitStack() as stack:
        def start(*options, clip=tmp_path / NAME, after=None):
            port = urlsplit(after.url).port if after else 0
            return stack.enter_context(Grading(hdrcast.path, clip, "--port", port, *options))

        yield start
        browser.get("about:blank")


@pytest.fixture
def page(browser, serve):
    return Page(browser, serve())


@pytest.fixture
def slow(browser, serve):
    """A page whose actions do not wait, and its Delayer."""
    with Delayer(serve()) as delayer:
        page = Page(browser, delayer.grading, delayer.url)
        page.waits = False
        yield page, delayer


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


def test_a_move_while_a_frame_loads_goes_where_the_page_shows(slow):
    page, delayer = slow
    with delayer.holding("preview", "source", "edit"):
        page.type("frame", "14", Keys.ENTER)
        page.wait_for_text("loading", "Loading frame 14")
        page.click("scope-frame")
        page.drag("mid_brightness", -10, -20)
        moved = page.value("mid_brightness")
        page.click("target-sdr")
        assert moved < 0 == page.value("mid_brightness")
        page.type("dark_detail-value", "0.3", Keys.ENTER)
        page.keys("[", "f")
        page.type("highlight-value", "-0.2")
        page.click("previous-scene")
        assert page["saved"].text == "Saving…" and page.saved() == []
    page.wait_for_text("saved", SAVED)
    assert page.saved() == [
        item("scene", 6, sdr={"highlight": -0.2}),
        item("frame", 14, hdr={"mid_brightness": moved}, sdr={"dark_detail": 0.3})]
    page.wait(lambda: not page["loading"].is_displayed())


def test_every_move_goes_where_the_page_shows_whatever_is_slow(slow):
    page, delayer = slow
    chance, expected = random.Random(20), {}
    for _ in range(6):
        with delayer.holding(*chance.sample(["preview", "source", "edit", "state"], 2)):
            for _ in range(4):
                page.press("reset", *chance.choices(",..[]]tfb", k=3))
                frame = int(page.value("frame"))
                scene = "scene", frame - frame % SCENE_FRAMES
                place = ("frame", frame) if page["scope-frame"].is_selected() else scene
                target = "hdr" if page["target-hdr"].is_selected() else "sdr"
                grade = expected.get(place, expected.get(scene, {}))
                shown = grade.get(target, {}).get("dark_detail", 0)
                assert page.value("dark_detail") == shown
                page.press("dark_detail", Keys.ARROW_RIGHT)
                expected[place] = grade | {target: {"dark_detail": round(shown + 0.01, 2)}}
    page.wait_for_text("saved", SAVED)
    assert {(each["scope"], each["frame"]): each["grade"] for each in page.saved()} == expected
    assert {scope for scope, _ in expected} == {"scene", "frame"}


def test_a_late_undo_does_not_take_the_view_from_under_a_move(slow):
    page, delayer = slow
    page.type("dark_detail-value", "0.3", Keys.ENTER)
    page.wait_for_text("saved", SAVED)
    page.keys("]", "t")
    with delayer.holding("undo"):
        page.click("undo")
        page.type("highlight-value", "-0.2")
    page.wait_for_text("status", "Undone in scene 1, HDR display")
    page.keys(Keys.ENTER)
    page.wait_for_text("saved", SAVED)
    assert page.saved() == [item("scene", 6, sdr={"highlight": -0.2})]


def test_a_move_in_play_goes_to_the_picture_that_is_seen(slow):
    page, delayer = slow
    page.type("frame", "5", Keys.ENTER)
    page.wait(lambda: page.all("body[data-busy=false]"))
    with delayer.holding("preview"):
        page.click("play")
        page.wait(lambda: "preview" in delayer.waiting)  # Of the next scene's first frame.
        page.press("dark_detail", Keys.PAGE_UP)
    page.wait(lambda: page.all("body[data-busy=false]"))
    assert page.value("frame") == 5 and page.saved() == [item("scene", 0, hdr={"dark_detail": 0.2})]


def test_an_edit_whose_answer_is_lost_is_made_once(slow):
    page, delayer = slow
    delayer.unanswered.add("edit")
    page.press("dark_detail", Keys.PAGE_UP)
    page.wait_for_text("saved", SAVED)
    assert not delayer.unanswered and "elsewhere" not in page["status"].text
    assert page.saved() == [item("scene", 0, hdr={"dark_detail": 0.2})]
    assert page.server.ask("undo")["grades"] == []


def test_moves_made_while_the_command_is_away_are_saved_when_it_is_back(page, serve):
    page.press("dark_detail", Keys.PAGE_UP)
    page.server.stop()
    page.wait_for_text("saved", "Not connected")
    page.press("saturation_overall", Keys.END)
    page.press("highlight", "]", Keys.PAGE_DOWN)
    page.keys(Keys.CONTROL, "s")
    assert page["saved"].text == "Not saved" and "does not answer" in page["alert"].text
    assert page.browser.execute_script(
        "return !dispatchEvent(new Event('beforeunload', {cancelable: true}));")

    serve(after=page.server)
    page.keys(Keys.CONTROL, "s")
    page.wait_for_text("saved", SAVED)
    assert page.saved() == [item("scene", 0, hdr={"dark_detail": 0.2}, saturation={"overall": 1}),
                            item("scene", 6, hdr={"highlight": -0.2})]
    page.wait(lambda: not page["loading"].is_displayed())
    assert not page["alert"].is_displayed()


def test_what_a_killed_command_could_not_write_is_saved_by_the_next(page, serve):
    path = Path(page.server.announced["grade_file"])
    text = path.read_text()
    path.write_text("theirs")
    page.wait_for_text("alert", "another program")
    page.press("dark_detail", Keys.PAGE_UP)
    assert page["saved"].text == "Not saved"
    page.server.stop(signal.SIGKILL)
    path.write_text(text)
    serve(after=page.server)
    page.wait_for_text("saved", SAVED)
    assert page.saved() == [item("scene", 0, hdr={"dark_detail": 0.2})]


def test_a_move_never_goes_into_another_clip(slow, serve, tmp_path):
    page, delayer = slow
    own = delayer.grading
    other = serve(clip=three_scenes(tmp_path / "other.hevc", shift=9))
    with delayer.holding("state", "edit"):
        page.press("dark_detail", Keys.PAGE_UP)
        delayer.grading = other
    page.wait_for_text("alert", "another clip or grade file: other.hevc")
    assert page["saved"].text == "Not saved" and not page["dark_detail"].is_enabled()
    assert other.ask("state")["grades"] == page.saved() == []

    delayer.grading = own
    page.wait_for_text("saved", SAVED)
    assert page.saved() == [item("scene", 0, hdr={"dark_detail": 0.2})]


def test_two_tabs_keep_each_other_s_changes(slow):
    page, delayer = slow
    browser = page.browser
    first = browser.current_window_handle
    with delayer.holding("state"):  # So the first tab moves without knowing of the second.
        browser.switch_to.new_window("tab")
        second = Page(browser, page.server)
        second.press("highlight", Keys.PAGE_DOWN)
        second.press("dark_detail", Keys.PAGE_DOWN)
        browser.close()
        browser.switch_to.window(first)
        page.press("dark_detail", Keys.PAGE_UP)
    page.wait_for_text("saved", SAVED)
    assert page.saved() == [item("scene", 0, hdr={"dark_detail": 0.2, "highlight": -0.2})]
    assert "changed elsewhere" in page["status"].text and "Undo brings" in page["status"].text
    assert page.value("highlight") == -0.2
    page.click("undo")
    page.wait(lambda: page.value("dark_detail") == -0.2)


@pytest.mark.parametrize("button, request_name", [("reset", "edit"), ("undo", "undo")])
def test_a_step_meant_for_older_grades_is_not_carried_out(slow, button, request_name):
    page, delayer = slow
    page.press("dark_detail", Keys.PAGE_UP)
    page.wait_for_text("saved", SAVED)
    theirs = item("scene", 0, hdr={"highlight": -0.2})
    with delayer.holding(request_name):
        page.click(button)
        page.wait(lambda: request_name in delayer.waiting)
        page.server.ask("edit", **theirs)
    page.wait_for_text("status", "was not carried out")
    assert page.saved() == [theirs] and page.value("highlight") == -0.2


def test_a_double_click_is_one_step_and_undo_shows_its_display(page):
    page.click("target-sdr")
    page.press("dark_detail", Keys.PAGE_UP)
    for count in 1, 2:
        for kind in "mousePressed", "mouseReleased":
            page.mouse(kind, "dark_detail", 0.2, count)
        assert page.value("dark_detail") < 0 if count == 1 else page.saved() == []
    page.keys("t", "]", "b")
    page.click("undo")
    assert page["target-sdr"].is_selected() and page.value("frame") == 0
    assert page["bypass"].get_attribute("aria-pressed") == "false"
    assert page.value("dark_detail") == 0.2
    page.click("undo")
    assert page.saved() == [] and not page["undo"].is_enabled()


def test_a_drag_that_ends_without_a_curve_keeps_its_last_good_value(page):
    page.press("bright_offset", Keys.END)
    page.press("bright_detail", Keys.HOME)
    page.mouse("mousePressed", "highlight", 0.4)
    good, look = page.value("highlight"), page.look()
    page.mouse("mouseMoved", "highlight", 1)
    assert page.value("highlight") == 1 and "The picture is the last good" in page["status"].text
    page.mouse("mouseReleased", "highlight", 1)
    assert page.value("highlight") == good < 0 and page.look() == look
    assert page.saved()[0]["grade"]["hdr"]["highlight"] == good


def test_a_move_ends_the_bypass(page):
    automatic = page.look()
    page.click("bypass")
    page.press("mid_brightness", Keys.PAGE_DOWN)
    assert page["bypass"].get_attribute("aria-pressed") == "false"
    assert page.look()[1] != automatic[1]


def test_typed_numbers(page):
    page.type("dark_detail-value", "0,3", Keys.ENTER)
    assert page["dark_detail-value"].get_property("value") == "0.30"
    for wrong in "3", "0,3,", "-":
        page.type("dark_detail-value", wrong, Keys.ENTER)
        assert "from −1 to 1" in page["status"].text and page.value("dark_detail-value") == 0.3
    page.type("dark_detail-value", "0.5", Keys.ESCAPE)
    page.type("highlight-value", "-.1", Keys.CONTROL, "s")
    assert page.saved() == [item("scene", 0, hdr={"dark_detail": 0.3, "highlight": -0.1})]

    for typed, frame in ("999", FRAMES - 1), ("1000", FRAMES - 1), ("-4", 0), ("?", 0):
        page.type("frame", typed, Keys.ENTER)
        assert page.value("frame") == frame and "from 0 to 17" in page["status"].text
    page.type("frame", "7", ".")
    page.keys(".", "t")
    assert page.value("frame") == 9 and page["target-sdr"].is_selected()


def test_play_on_the_last_frame_starts_again(slow):
    page, delayer = slow
    page.press("playhead", Keys.END)
    page.wait(lambda: page.all("body[data-busy=false]"))
    with delayer.holding("preview"):
        page.click("play")
        assert page.value("frame") == 0 and page["play"].get_attribute("aria-pressed") == "true"
    page.wait(lambda: page["play"].get_attribute("aria-pressed") == "false")
    assert page.value("frame") == FRAMES - 1


def test_all_is_in_view_in_a_small_window(page):
    for width, height in (1280, 590), (1024, 590), (1366, 650), (1280, 770):
        page.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        try:
            page.wait(lambda: page.browser.execute_script("return innerHeight") == height)
            assert page.browser.execute_script("""
                const wanted = '#controls input, .buttons button, #frame, #saved, figure canvas';
                const isSeen = (element) => {
                  const {left, right, bottom} = element.getBoundingClientRect();
                  return document.elementFromPoint((left + right) / 2, bottom - 2)?.closest(wanted)
                         === element;
                };
                return [...document.querySelectorAll(wanted)].filter((each) => !isSeen(each))
                    .map((each) => each.id);""") == [], (width, height)
            footer = page.all("footer")[0].rect
            assert footer["y"] + footer["height"] <= height + 1
            assert page["adapted"].rect["height"] > 240
        finally:
            page.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_the_sinks_follow_the_page(browser, serve, tmp_path):
    source, adapted = RecordedSink(tmp_path / "source"), RecordedSink(tmp_path / "adapted")
    page = Page(browser, serve("--source-sink", source.line, "--adapted-sink", adapted.line))
    ramp, automatic = source.wait_for(any), adapted.wait_for(any)
    page.press("mid_brightness", Keys.PAGE_DOWN)
    adapted.wait_for(lambda row: row[80] < automatic[80] - 5)
    page.click("bypass")
    adapted.wait_for(lambda row: row == automatic)
    page.keys("]")
    for sink in source, adapted:
        sink.wait_for(lambda row: len(set(row)) == 1)  # The second scene's rows are flat.
    page.keys("[")
    source.wait_for(lambda row: row == ramp)
