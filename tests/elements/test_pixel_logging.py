"""What the pixel elements say in their debug categories."""

import os
import re
import subprocess

import pytest

PQ = ("videotestsrc num-buffers=3 pattern=smpte75 "
      "! video/x-raw,format=I420_10LE,width=128,height=72,colorimetry=bt2100-pq")
# The start of each format's T.35 payload.
VIVID, SL_HDR, HDR10PLUS = "hdr-vivid 2600040005", "sl-hdr1 b5003a00", "hdr10plus b5003c000104"


def logged(line, element, level=6):
    """The element's lines, by the name of their level."""
    result = subprocess.run(
        ["gst-launch-1.0", "-q", *f"{PQ} ! {line} ! fakesink".split()], capture_output=True,
        text=True, timeout=60, check=True,
        env=os.environ | {"GST_DEBUG": f"hdrcast-{element}:{level}", "GST_DEBUG_NO_COLOR": "1"})
    lines = {"INFO": [], "DEBUG": [], "LOG": []}
    for name, text in re.findall(rf" (\w+) +hdrcast-{element} \S+?:<\w+> (.*)", result.stderr):
        lines[name].append(text)
    return lines


@pytest.mark.parametrize("line, message, plan", [
    ("hdr-analyze ! hdr-auto", VIVID, "tone curve"),
    ("hdr-analyze ! vivid-adapt", VIVID, "tone curve"),
    ("hdr-analyze ! hdr-link", VIVID, "tone curve > SDR in BT.709"),
    ("hdr-analyze ! hdr-scope", VIVID, "hdr-vivid"),
    ("hdr-analyze formats=hdr10plus ! st2094-adapt", HDR10PLUS, "tone curve"),
    ("st2094-adapt", "no message, so the format's fallback", "tone curve"),
    ("hdr-convert", "no message", "the same light"),
    ("slhdr-pre", SL_HDR, "decomposition > SDR"),
    ("slhdr-pre ! slhdr-post", SL_HDR, "reconstruction"),
])
def test_it_tells_the_signal_each_pictures_message_and_the_plan(line, message, plan):
    element = line.split()[-1]
    lines = logged(line, element)
    taken = "SDR" if element == "slhdr-post" else "PQ"
    assert any(f"as {taken} in BT.2020 (10-bit Y'CbCr)" in text for text in lines["INFO"])
    assert element == "hdr-scope" or any(text.startswith("gives ") for text in lines["INFO"])
    assert [text.split(":")[0] for text in lines["LOG"] if message in text] == [
        "frame 0", "frame 1", "frame 2"]
    # The picture stands still, so one plan serves.
    assert [text.split(":")[0] for text in lines["DEBUG"] if plan in text] == ["frame 0"]


def test_level_4_says_why_and_nothing_for_each_picture():
    lines = logged("hdr-link", "hdr-link", level=4)
    assert any("mode sdr" in text and "neither PQ nor HLG" in text for text in lines["INFO"])
    assert lines["DEBUG"] == lines["LOG"] == []
