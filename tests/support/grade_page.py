"""The page of `hdrcast grade` in a browser, and a way to make its server slow."""

import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait


class Page:
    """Its actions wait until the page is idle, unless `waits` is false."""

    def __init__(self, browser, server, url=None):
        self.browser = browser
        self.server = server
        self.waits = True
        browser.get_log("browser")
        browser.get(url or server.url)
        self.settle()

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def wait(self, condition):
        return WebDriverWait(self.browser, 120, 0.02).until(lambda _: condition())

    def settle(self):
        if self.waits:
            self.wait(lambda: self.all("body[data-busy=false]"))

    def wait_for_text(self, name, text):
        self.wait(lambda: text in self[name].text)

    def click(self, name):
        element = self[name]
        (element.find_element(By.XPATH, "..") if element.tag_name == "input" else element).click()
        self.settle()

    def press(self, name, *keys):
        self[name].send_keys(*keys)
        self.settle()

    def type(self, name, *keys):
        """In place of the box's text."""
        self.press(name, Keys.CONTROL, "a", Keys.NULL, *keys)

    def keys(self, *keys):
        """To whatever has the focus."""
        self.browser.switch_to.active_element.send_keys(*keys)
        self.settle()

    def drag(self, name, *steps):
        chain = ActionChains(self.browser, duration=0).click_and_hold(self[name])
        for step in steps:
            chain.move_by_offset(step, 0)
        chain.release().perform()
        self.settle()

    def mouse(self, kind, name, across, clicks=1):
        """One event. The count of clicks is stated, so a double click needs no speed."""
        box = self[name].rect
        self.browser.execute_cdp_cmd("Input.dispatchMouseEvent", {
            "type": kind, "x": box["x"] + across * box["width"], "y": box["y"] + box["height"] / 2,
            "button": "left", "buttons": int(kind != "mouseReleased"), "clickCount": clicks})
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


class Delayer(ThreadingHTTPServer):
    """Stands before a Grading, and holds back the requests that a test names."""

    def __init__(self, grading):
        super().__init__(("127.0.0.1", 0), Forwarder)
        self.grading = grading
        self.url = f"http://127.0.0.1:{self.server_port}/"
        self.change = threading.Condition()
        self.held = set()
        self.waiting = []
        self.unanswered = set()  # The next of each is carried out, but its answer is lost.
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def server_close(self):
        self.shutdown()
        super().server_close()

    def handle_error(self, *_):
        """A page that is closed drops its connections."""

    @contextlib.contextmanager
    def holding(self, *names):
        with self.change:
            self.held |= set(names)
        try:
            yield
        finally:
            with self.change:
                self.held -= set(names)
                self.change.notify_all()


class Forwarder(BaseHTTPRequestHandler):
    def do_POST(self):
        delayer, name = self.server, self.path.removeprefix("/api/")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with delayer.change:
            delayer.waiting.append(name)
            delayer.change.wait_for(lambda: name not in delayer.held)
            delayer.waiting.remove(name)
        answer = delayer.grading.request(self.command, self.path, body or None, dict(self.headers))
        self.send_response_only(answer.status)
        for header in answer.getheaders():
            self.send_header(*header)
        self.end_headers()
        if name in delayer.unanswered:
            delayer.unanswered.remove(name)
        else:
            self.wfile.write(answer.body)

    do_GET = do_POST
