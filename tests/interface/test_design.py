"""The sources keep to their design: includes point one way, and a format keeps to its folder."""

import re
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]

# The folders of gst/. Each may include those before it, and no format may include another.
LAYERS = [
    "core/base", "core/colour", "core/metadata", "core/plan", "core/pixel", "core/glsl",
    "core/drawing", "core/adapt", "core/dm", "core/analysis", "core/review", "core/translation",
    "core/formats", "core/link", "core/director", "core/scope", "api", "codecs", "containers",
    "hdrmeta", "media", "common", "elements",
]


def folder_of(path):
    """Of a path below gst/ or ext/, as an #include gives it."""
    if path == "core/formats/registry.h":
        return "core/metadata"  # It only declares, so that any layer can find a format's hooks.
    if re.fullmatch(r"core/formats/\w+/link\.cpp", path):
        return "core/link"  # A maker's own packets.
    if path == "common/gst_ptr.h":
        return "hdrmeta"  # Smart pointers, for all that sees GStreamer.
    if path == "plugin.cpp":
        return "elements"
    return re.match(r"core/formats/\w+|core/\w+|[^/]+", path)[0]


def layer_of(folder):
    return "core/formats" if folder.startswith("core/formats/") else folder


def may_include(path, header):
    own, other = folder_of(path), folder_of(header)
    below = LAYERS[:LAYERS.index(layer_of(own))]
    return own == other or layer_of(other) in below


def sources():
    root = PROJECT / "gst"
    return {str(path.relative_to(root)): path.read_text() for path in sorted(root.rglob("*"))
            if path.suffix in (".h", ".cpp")}


def test_every_folder_is_a_layer():
    assert {layer_of(folder_of(path)) for path in sources()} <= set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_includes_point_one_way(layer):
    # A name without a folder is a header that the build makes.
    assert [f"{path} includes {header}" for path, text in sources().items()
            if layer_of(folder_of(path)) == layer
            for header in re.findall(r'^#\s*include "(.+/.+)"', text, re.M)
            if not may_include(path, header)] == []


@pytest.mark.parametrize("path, header", [
    ("core/link/badge.cpp", "core/scope/scope.h"),
    ("core/scope/scope.cpp", "codecs/codec.h"),
    ("core/plan/plan.h", "core/formats/slhdr/syntax.h"),
    ("core/pixel/highway/grade.cpp", "core/formats/vivid/curve.h"),
    ("core/formats/vivid/curve.h", "core/formats/slhdr/syntax.h"),
    ("codecs/av1/obu.cpp", "containers/mp4/box.h"),
    ("elements/elements.h", "cli/command.h"),
])
def test_the_layers_forbid(path, header):
    assert not may_include(path, header)


def test_few_files_outside_its_own_name_hdr10plus():
    """It stands for any format: each such file is one more to edit for the next."""
    name = re.compile(rb"hdr10[ _-]?(plus|\+)", re.I)
    files = [str(path.relative_to(PROJECT)) for top in ("gst", "ext")
             for path in sorted((PROJECT / top).rglob("*"))
             if path.is_file() and name.search(path.read_bytes())]
    others = [path for path in files if "hdr10plus" not in path]
    assert 0 < len(others) <= 20, "\n".join(others)
