"""Makes the page of `hdrcast report`, and reads it."""

import re
from xml.etree import ElementTree


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def rows_of(element):
    return [[words(cell) for cell in row] for row in element.iter("tr")][1:]


def report(hdrcast, clip, folder, *options):
    """The result, and the page's body as a tree."""
    result = hdrcast.json("report", clip, "-o", folder / "r.html", *options)
    body = re.search("<body>.*</body>", (folder / "r.html").read_text(), re.S)[0]
    return result, ElementTree.fromstring(re.sub("(<img [^>]*)>", r"\1/>", body))
