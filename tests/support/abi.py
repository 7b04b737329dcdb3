"""Describes and compares the ABI of the C libraries with libabigail.

A release build has no debug information. So a probe is compiled against the public headers, with a
variable for each function, type and macro, and libabigail reads their types from that.

As a program, this renews the baselines from the headers of this tree, or of the one that is named.
"""

import re
import subprocess
import sys
import tempfile
from collections import namedtuple
from pathlib import Path

from tools import run

PROJECT = Path(__file__).resolve().parents[2]
BASELINES = PROJECT / "tests/interface/abi"

# `folder` is the same in the sources and in a build. `packages` are those that the headers need.
Library = namedtuple("Library", "soname folder packages")
LIBRARIES = {
    "api": Library("libhdrcast-1.0.so.0", "gst/api", ()),
    "meta": Library("libhdrcast-meta-1.0.so.0", "gst/hdrmeta", ("gstreamer-video-1.0",)),
}


def headers_of(library, project=PROJECT):
    return project / library.folder / "include"


def baseline_of(library):
    return BASELINES / f"{library.soname}.abi"


def declared(headers, pattern):
    text = "".join(path.read_text() for path in headers.rglob("*.h"))
    return sorted(set(re.findall(pattern, re.sub(r"/\*.*?\*/", "", text, flags=re.S), re.M)))


def functions(headers):
    return declared(headers, r"\b(hdrcast_\w+)\(")


def probe(headers):
    lines = [f"#include <hdrcast/{path.name}>" for path in sorted(headers.glob("hdrcast/*.h"))]
    lines += [f"__typeof__({name})* function_{name};" for name in functions(headers)]
    lines += [f"{name}* type_{name};" for name in declared(headers, r"\bHdrcast\w+")]
    # Debug information has no macros, so a constant becomes the length of an array.
    for name in declared(headers, r"^#define (HDRCAST_\w+) [^_:]"):
        value = f"__builtin_choose_expr(__builtin_constant_p({name}), {name}, 1)"
        lines += [f"__typeof__({name}) (*macro_{name})[{value}];"]
    return "\n".join(lines) + "\n"


def describe(library, headers):
    """As libabigail's XML, without paths, and without the insides of others' types."""
    flags = run("pkg-config", "--cflags", *library.packages).split() if library.packages else []
    with tempfile.TemporaryDirectory() as folder:
        source, binary = Path(folder, "probe.c"), Path(folder, "probe.so")
        source.write_text(probe(headers))
        # abidw takes all under /usr/include for public, and GStreamer's types change by version.
        run("cc", "-g", "-fdebug-prefix-map=/usr/include=/others", "-shared", "-fPIC", "-nostdlib",
            f"-I{headers}", *flags, source, "-o", binary)
        return run("abidw", "--headers-dir", headers, "--drop-private-types", "--short-locs",
                   "--no-show-locs", "--no-corpus-path", "--no-comp-dir-path", "--no-architecture",
                   "--no-elf-needed", "--type-id-style", "hash", binary)


def breaks(library, headers):
    """What abidiff says has gone or changed since the baseline. Additions give no text."""
    # Without --harmless, abidiff 2.2 passes over a member that is renamed, or that is retyped in a
    # struct whose enum has grown. With it, a new enumerator would count, so those are left out.
    baseline = baseline_of(library).read_text()
    described = re.sub(r"<enumerator (name='\w+') .*/>",
                       lambda found: found[0] if found[1] in baseline else "",
                       describe(library, headers))
    with tempfile.NamedTemporaryFile("w") as today:
        today.write(described)
        today.flush()
        result = subprocess.run(["abidiff", "--harmless", "--no-added-syms",
                                 "--no-default-suppression", baseline_of(library), today.name],
                                capture_output=True, text=True, timeout=120)
    assert result.returncode & 3 == 0, result.stderr  # The low bits are abidiff's own failures.
    return result.stdout if result.returncode else ""


if __name__ == "__main__":
    tree = Path(sys.argv[1]).resolve() if sys.argv[1:] else PROJECT
    for each in LIBRARIES.values():
        baseline_of(each).write_text(describe(each, headers_of(each, tree)))
