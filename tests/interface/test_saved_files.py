"""Files that earlier releases wrote still open whole, and mean the same.

Each folder of saved/ is one release's, and is never made anew. clip.hevc is two synthetic scenes,
with a mastering display and light levels. The release's own programs wrote the rest:

  extract.jsonl         All four formats, with persistence, a cancellation, padding, unknown parts,
                        and SL-HDR fields that depend on the clip's mastering display
  clip.hevc.grade.json  A scene's grade and a frame's, each with every control
  graded.jsonl          The export of those grades
"""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from grading import Grading, payloads
from json_lines import extract, messages_of
from tools import PLAIN_LAUNCH

RELEASES = sorted(Path(__file__).with_name("saved").iterdir())
each_list = pytest.mark.parametrize("name", ["extract.jsonl", "graded.jsonl"])


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def saved(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "saved")


def contents(lines):
    """A payload comes back only if today's reading of the saved fields agrees with it."""
    return [sorted((m["format"], m["own"], m["payload"]) for m in messages)
            for messages in messages_of(lines)]


@each_list
def test_the_command_takes_every_message(hdrcast, saved, name):
    result = hdrcast("inject", saved / "clip.hevc", saved / name, "-o", saved / "out.hevc")
    assert "warning" not in result.stderr.lower()
    assert contents(extract(hdrcast, saved / "out.hevc")) == contents(saved / name)


@each_list
def test_hdr_json_load_takes_every_message(hdrcast, saved, name):
    line = (f"filesrc location={saved}/clip.hevc ! h265parse"
            f" ! hdr-json-load location={saved / name}"
            " ! sei-insert ! video/x-h265,stream-format=byte-stream"
            f" ! filesink location={saved}/out.hevc")
    result = subprocess.run([*PLAIN_LAUNCH, *line.split()], capture_output=True, text=True,
                            timeout=120)
    assert (result.returncode, result.stderr) == (0, "")
    assert contents(extract(hdrcast, saved / "out.hevc")) == contents(saved / name)


def test_the_page_gets_every_control(hdrcast, saved):
    grades = json.loads((saved / "clip.hevc.grade.json").read_text())["grades"]
    assert [[*map(len, item["grade"].values())] for item in grades] == [[8, 8, 2]] * 2
    with Grading(hdrcast.path, saved / "clip.hevc") as server:
        assert server.ask("job")["state"]["grades"] == grades


def test_the_grades_give_the_same_messages(hdrcast, saved):
    hdrcast("grade", saved / "clip.hevc", "--export", saved / "today.jsonl")
    assert payloads(saved / "today.jsonl") == payloads(saved / "graded.jsonl")
