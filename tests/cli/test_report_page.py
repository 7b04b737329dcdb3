"""The report's page in headless Chromium, as a file and from a server that is slow or goes away."""

import contextlib
import http.server
import shutil
import threading

import pytest
from selenium.webdriver.common.by import By

from grading import start_chromium
from outages import LOST, flashing_clip, with_loss
from rule_streams import Maker

NAME = "<img src=x> & 'café'.ts"


@pytest.fixture(scope="module")
def page(hdrcast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    make = Maker(folder)
    shutil.copy(with_loss(make, flashing_clip(make), LOST), folder / NAME)
    (folder / "r.html").write_text(hdrcast("report", folder / NAME, "-o", "-").stdout)
    return folder / "r.html"


@pytest.fixture(scope="module")
def browser():
    with start_chromium() as started:
        started.set_page_load_timeout(300)
        started.set_script_timeout(300)
        yield started


@contextlib.contextmanager
def serving(page, pause=0.0):
    """Gives the address, and the list of the paths that are asked for."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            data = page.read_bytes()
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.send_header("Content-Length", str(len(data)))
            self.end_headers()
            for at in range(0, len(data), 1001):
                self.wfile.write(data[at:at + 1001])
                threading.Event().wait(pause)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/r.html", asked
        finally:
            server.shutdown()


def assert_whole(browser):
    widths = browser.execute_async_script("""Promise.all([...document.images].map(
        (image) => image.decode().then(() => image.naturalWidth))).then(arguments[0]);""")
    assert widths == [128]
    assert browser.execute_script("""return [
        document.querySelector('h1').textContent,
        getComputedStyle(document.querySelector('.tiles')).display,
        document.querySelector('footer') !== null,
        performance.getEntriesByType('resource').length,
        [...document.querySelectorAll('a')].map((link) => link.getAttribute('href'))
            .filter((address) => !document.getElementById(address.slice(1)))];""") == [
        NAME, "grid", True, 0, []]
    # A breach of the content security policy would show here.
    assert browser.get_log("browser") == []


def test_it_needs_nothing_else_and_a_name_stays_text(browser, page):
    browser.get(page.as_uri())
    assert_whole(browser)


def test_from_a_slow_server(browser, page):
    with serving(page, pause=0.03) as (address, asked):
        browser.get(address)
        assert_whole(browser)
    assert asked == ["/r.html"]


def test_after_its_server_has_gone(browser, page):
    with serving(page) as (address, _):
        browser.get(address)
    for link, shown in ((".tiles a[href^='#frame']", "Peak"), (".tiles .alarm", "1.08 s"),
                        (".light circle", "Peak")):
        browser.find_element(By.CSS_SELECTOR, link).click()
        assert shown in browser.find_element(By.CSS_SELECTOR, ":target").get_property("textContent")
    assert_whole(browser)


@pytest.mark.parametrize("width", [1280, 500])
def test_the_outage_is_drawn_at_its_time(browser, page, width):
    browser.set_window_size(width, 800)
    browser.get(page.as_uri())
    left, right, overflow = browser.execute_script("""
        const chart = document.querySelector('.light').getBoundingClientRect();
        const mark = document.querySelector('.light .outage').getBoundingClientRect();
        const root = document.documentElement;
        return [(mark.left - chart.left) / chart.width, (mark.right - chart.left) / chart.width,
                root.scrollWidth - root.clientWidth];""")
    assert [left, right] == pytest.approx([30 / 96, 60 / 96], abs=0.01) and overflow == 0
