"""The Meson options for boxes. They are configured here, but the objects are the full build's."""

import json
import os
import re
import subprocess

import pytest
from c_library import BUILD, LIBRARY, PROJECT
from tools import run

RECEIVING_PLUGIN = BUILD / "tests/libreceiving.so"
SENDING = (
    "^ext/(?!gl/)", "^tests/", "^gst/core/analysis/", "^gst/core/director/", "^gst/core/review/",
    "^gst/core/formats/.*/maker", "^gst/core/formats/.*/examiner", "^gst/core/formats/slhdr/sender",
    "^gst/elements/.*_insert/", "^gst/elements/.*_desc/", "^gst/elements/slhdr_pre/",
    "^gst/elements/hdr_analyze/", "^gst/elements/hdr_scope/", "^gst/elements/hdr_bars/",
)


def configure(folder, *options, **environment):
    return subprocess.run(["meson", "setup", folder, PROJECT, *options], capture_output=True,
                          text=True, env=os.environ | environment, timeout=300)


def objects_of(build):
    """Of each C++ source that a build compiles, by the source's path in the project."""
    commands = json.loads((build / "compile_commands.json").read_text())
    return {os.path.relpath((build / command["file"]).resolve(), PROJECT): build / command["output"]
            for command in commands if command["file"].endswith(".cpp")}


def sources_of(folder, *options, **environment):
    result = configure(folder, *options, **environment)
    assert result.returncode == 0, result.stdout
    return set(objects_of(folder))


def left_out_but_linked(sources, binary):
    """Symbols in a binary of the full build, from files of gst/ that are not among the sources.

    Data counts too: a format's hooks are tables, whose functions have no names outside their file.
    """
    objects = [path for source, path in objects_of(BUILD).items()
               if source.startswith("gst/") and source not in sources]
    left_out = set(re.findall(r" [TDRB] (\w+)", run("nm", *objects)))
    return left_out & set(run("nm", "--just-symbols", binary).split())


def test_the_receiving_build_compiles_no_sender(tmp_path):
    sources = sources_of(tmp_path, "-Dsending=false", "-Dintrospection=disabled")
    assert {"gst/elements/hdr_auto/hdr_auto.cpp", "gst/api/receiver.cpp"} <= sources
    for pattern in SENDING:
        matching = {source for source in objects_of(BUILD) if re.search(pattern, source)}
        assert matching, f"{pattern} names no file any more"
        assert not matching & sources
    assert not left_out_but_linked(sources, RECEIVING_PLUGIN)

    in_the_whole_plugin = " ".join(left_out_but_linked(sources, BUILD / "gst/libgsthdrcast.so"))
    assert "vivid5maker" in in_the_whole_plugin and "register_slhdr_pre" in in_the_whole_plugin


def test_the_c_library_alone_needs_only_orc_and_highway(tmp_path):
    for name in ("orc-0.4", "libhwy"):
        (tmp_path / f"{name}.pc").symlink_to(run("pkg-config", "--path", name).strip())
    sources = sources_of(tmp_path / "build", "-Dgstreamer=false", PKG_CONFIG_LIBDIR=str(tmp_path))
    assert {"/".join(source.split("/")[:2]) for source in sources} == {"gst/core", "gst/api"}
    assert not left_out_but_linked(sources, LIBRARY)


def test_options_that_conflict_are_named(tmp_path):
    result = configure(tmp_path, "-Dgstreamer=false", "-Dcli=enabled")
    assert result.returncode != 0 and "cli needs the options gstreamer and sending" in result.stdout


def test_the_receiving_plugin_is_under_2_mb(tmp_path):
    if "__asan" in run("nm", RECEIVING_PLUGIN):
        pytest.skip("a sanitizer's build is larger")
    run("strip", "-o", tmp_path / "stripped", RECEIVING_PLUGIN)
    assert (tmp_path / "stripped").stat().st_size < 2_000_000
