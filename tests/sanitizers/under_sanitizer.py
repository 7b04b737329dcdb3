"""The pytest plugin with which run.sh runs the Python tests under a preloaded sanitizer."""

import os
import re
import subprocess
from fnmatch import fnmatch
from pathlib import Path

import pytest

LEFT_OUT = {
    "*::test_memory_*": "it measures memory, and a sanitizer holds freed memory back",
    "*::test_nothing_leaks": "it leaks on purpose; LeakSanitizer sees the same checks in pytest",
    "test_small_builds.py::*": "it measures other builds",
    "test_abi.py::*": "it looks at headers, and at the release build's symbols",
    "*::test_it_loads_neither_gstreamer_nor_glib": "it looks at the release build's libraries",
    "test_grade_page.py::*": "it tests JavaScript in Chromium; test_grade.py tests the server",
    "test_tutorial.py::*": "it must keep real time; its commands have tests of their own",
    "test_shader.py::*": "it tests GLSL in Mesa; test_c_library.py tests the tables",
}

# These never load our code. Any other program inherits the sanitizer.
FOREIGN_PROGRAMS = {
    "cc", "chromedriver", "edid-decode", "ffmpeg", "ffprobe", "ldd", "man", "mediainfo", "mkvinfo",
    "mkvmerge", "nm", "od", "pkg-config", "promtool", "systemd-analyze", "tshark",
}


class Popen(subprocess.Popen):
    def __init__(self, args, *more, env=None, **options):
        program = args if isinstance(args, Path) else args[0]
        if Path(program).name in FOREIGN_PROGRAMS:
            env = {name: value for name, value in (env or os.environ).items()
                   if name != "LD_PRELOAD"}
        super().__init__(args, *more, env=env, **options)


def pytest_configure():
    subprocess.Popen = Popen


def pytest_collection_modifyitems(items):
    for item in items:
        for pattern, reason in LEFT_OUT.items():
            if fnmatch(f"{item.path.name}::{item.originalname}", pattern):
                item.add_marker(pytest.mark.skip(reason=f"not under a sanitizer: {reason}"))


def pytest_runtest_setup(item):
    """The reports of child processes are named after the test."""
    name = re.sub(r"\W+", "_", item.name)[:100]
    for variable in "ASAN_OPTIONS", "TSAN_OPTIONS":
        os.environ[variable] = re.sub(r"(log_path=[^:]*/)[^:/]*", rf"\g<1>{name}",
                                      os.environ[variable])
    # Those tests limit the size of files, which would cut short the report of GLib's own leak.
    finds_leaks = item.path.name != "test_whole_outputs.py"
    os.environ["LSAN_OPTIONS"] = f"report_objects=1:detect_leaks={finds_leaks:d}"
