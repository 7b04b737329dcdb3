"""A command opens its input once, so that all its passes see the same file."""

import ctypes
import os
import struct

import pytest

from json_lines import numbered
from stream_clips import encode

IN_ACCESS, IN_OPEN = 0x01, 0x20


def openings(path, job):
    """The kernel merges equal events that follow each other, so reads are watched too."""
    libc = ctypes.CDLL(None)
    watch = libc.inotify_init1(os.O_NONBLOCK)
    assert libc.inotify_add_watch(watch, bytes(path), IN_ACCESS | IN_OPEN) >= 0
    job()
    with open(watch, "rb", buffering=0) as events:
        return [mask for _, mask, _, _ in struct.iter_unpack("iIII", events.read(1 << 16))
                ].count(IN_OPEN)


@pytest.mark.parametrize("name, codec, other", [
    ("in.hevc", "hevc", "out.ts"), ("in.ivf", "vp9", "out.webm"), ("in.ts", "hevc", "out.mp4"),
    ("in.mp4", "hevc", "out.mkv"), ("in.mkv", "hevc", "out.hevc")])
def test_the_input_is_opened_once(hdrcast, tmp_path, name, codec, other):
    path, same = encode(tmp_path / name, codec), tmp_path / f"out{name[2:]}"
    listing = numbered(tmp_path / "a.jsonl")
    for words in (["strip", path, "-o", same], ["signal", path, "-o", same],
                  ["inject", path, listing, "-o", tmp_path / other], ["extract", path, "-o", "-"]):
        assert openings(path, lambda: hdrcast(*words)) == 1, words
