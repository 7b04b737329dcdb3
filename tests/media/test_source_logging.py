"""What the elements that bring coded video into a pipeline say in the debug log."""

import os
import subprocess

import t35
from json_lines import numbered
from stream_clips import encode


def log_of(element, level, line):
    """The lines of the element's own category."""
    settings = {"GST_DEBUG": f"hdrcast-{element}:{level}", "GST_DEBUG_NO_COLOR": "1"}
    return subprocess.run(["gst-launch-1.0", "-q", *line.split(), "!", "fakesink"], text=True,
                          env=os.environ | settings, capture_output=True, check=True).stderr


def test_hdr_es_parse_tells_the_codec_the_rate_and_each_unit(tmp_path):
    line = f"filesrc location={encode(tmp_path / 'a.hevc', 'hevc')} ! hdr-es-parse"
    told = log_of("hdr-es-parse", 4, line)
    assert "H.265, by its first bytes" in told and "unit 0" not in told
    assert told.count("25/1 Hz, as the stream states") == 1
    told = log_of("hdr-es-parse", 6, line + " frame-rate=50")
    assert "50/1 Hz, as frame-rate says" in told and "unit 23:" in told


def test_a_parse_bin_names_its_parts(tmp_path):
    line = f"filesrc location={encode(tmp_path / 'a.hevc', 'hevc')} ! hdr-h265-parse"
    assert "parses with h265parse0" in log_of("hdr-h265-parse", 4, line)


def test_hdr_matroska_src_tells_its_caps_and_each_message(hdrcast, tmp_path):
    hdrcast("inject", encode(tmp_path / "a.webm", "vp9"), numbered(tmp_path / "a.jsonl"),
            "--in-place")
    told = log_of("hdr-matroska-src", 6, f"hdr-matroska-src location={tmp_path}/a.webm")
    assert told.count("with the colour that its metadata implies") == 1
    assert [t35.hdr10plus(7).hex() in row for row in told.splitlines() if "picture 7:" in row] == [
        True]
