"""The Meson options for boxes. They are configured here, but the objects are the full build's."""

import json
import os
import re
import subprocess

import pytest
from c_library import BUILD, LIBRARY, PROJECT
from tools import run

RECEIVING_PLUGIN = BUILD / "tests/libreceiving.so"


def configure(folder, *options, **environment):
    return subprocess.run(["meson", "setup", folder, PROJECT, *options], capture_output=True,
                          text=True, env=os.environ | environment, timeout=300)


def sources_of(folder, *options, **environment):
    result = configure(folder, *options, **environment)
    assert result.returncode == 0, result.stdout
    commands = json.loads((folder / "compile_commands.json").read_text())
    return " ".join(str((folder / command["file"]).resolve()).removeprefix(f"{PROJECT}/")
                    for command in commands if command["file"].endswith(".cpp"))


def left_out_but_linked(sources, binary):
    """Functions in a binary of the full build, from core files that are not among the sources."""
    core = PROJECT / "gst/core"
    objects = [BUILD / "gst/core/libhdrcast-core.a.p" / ("_".join(p.relative_to(core).parts) + ".o")
               for p in core.rglob("*.cpp") if str(p.relative_to(PROJECT)) not in sources]
    left_out = set(re.findall(r" T (\w+)", run("nm", *objects)))
    assert left_out
    return left_out & set(run("nm", "--just-symbols", binary).split())


def test_the_receiving_build_compiles_no_sender(tmp_path):
    sources = sources_of(tmp_path, "-Dsending=false", "-Dintrospection=disabled")
    assert "gst/elements/hdr_auto/" in sources and "gst/api/" in sources
    assert not re.findall("ext/|tests/|analysis/|director/|hdr_scope|_insert|_pre/|_desc/", sources)
    assert not left_out_but_linked(sources, RECEIVING_PLUGIN)


def test_the_c_library_alone_needs_only_orc_and_highway(tmp_path):
    for name in ("orc-0.4", "libhwy"):
        (tmp_path / f"{name}.pc").symlink_to(run("pkg-config", "--path", name).strip())
    sources = sources_of(tmp_path / "build", "-Dgstreamer=false", PKG_CONFIG_LIBDIR=str(tmp_path))
    assert set(re.findall(r"(?:^| )(\w+/\w+)", sources)) == {"gst/core", "gst/api"}
    assert not left_out_but_linked(sources, LIBRARY)


def test_options_that_conflict_are_named(tmp_path):
    result = configure(tmp_path, "-Dgstreamer=false", "-Dcli=enabled")
    assert result.returncode != 0 and "cli needs the options gstreamer and sending" in result.stdout


def test_the_receiving_plugin_is_under_2_mb(tmp_path):
    if "__asan" in run("nm", RECEIVING_PLUGIN):
        pytest.skip("a sanitizer's build is larger")
    run("strip", "-o", tmp_path / "stripped", RECEIVING_PLUGIN)
    assert (tmp_path / "stripped").stat().st_size < 2_000_000
