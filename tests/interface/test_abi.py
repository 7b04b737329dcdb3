"""Programs that were compiled against the last release still run with today's C libraries."""

import os
import shutil
from pathlib import Path

import pytest

import abi
from abi import LIBRARIES, headers_of
from tools import run

each_library = pytest.mark.parametrize("library", LIBRARIES.values(), ids=LIBRARIES)


def edited(library, folder, *replacements):
    """A copy of the library's headers, with each pair of old and new text replaced."""
    headers = shutil.copytree(headers_of(library), folder / "include")
    for old, new in replacements:
        [path] = [path for path in headers.rglob("*.h") if old in path.read_text()]
        path.write_text(path.read_text().replace(old, new))
    return headers


@each_library
def test_the_headers_keep_the_abi_of_the_last_release(library):
    report = abi.breaks(library, headers_of(library))
    assert not report, report


@each_library
def test_it_exports_its_header_and_nothing_else(library):
    path = Path(os.environ["HDRCAST"]).parents[2] / library.folder / library.soname
    exported = run("nm", "--dynamic", "--defined-only", "--just-symbols", path).split()
    assert sorted(exported) == abi.functions(headers_of(library))


BREAKS = {
    "member added": ("api", "HdrcastScan scan;", "HdrcastScan scan; int64_t time;", "HdrcastFrame"),
    "member in padding": ("api", "HdrcastLayout layout;", "HdrcastLayout layout; int flags;",
                          "HdrcastFrame"),
    "members swapped": ("api", "float toe_slope;\n  float toe_end;",
                        "float toe_end; float toe_slope;", "toe_slope"),
    "member retyped": ("api", "float gamma;\n  float peak;", "float gamma; int peak;", "peak"),
    "member renamed": ("api", "float toe_end;", "float toe_limit;", "toe_end"),
    "array shortened": ("api", "float k[3];", "float k[2];", "HdrcastReconstruction"),
    "enum value": ("api", "HDRCAST_LAW_HLG = 2", "HDRCAST_LAW_HLG = 3", "HDRCAST_LAW_HLG"),
    "enum value renamed": ("api", "HDRCAST_LAW_HLG =", "HDRCAST_LAW_B67 =", "HDRCAST_LAW_HLG"),
    "constant": ("api", "TONE_SIZE 1025", "TONE_SIZE 1024", "HDRCAST_TONE_SIZE"),
    "parameter added": ("api", "int dither)", "int dither, int seed)", "renderer_set_dither"),
    "parameter retyped": ("api", "float* curve)", "double* curve)", "plan_get_curve"),
    "other handle": ("api", "plan_free(HdrcastPlan*", "plan_free(HdrcastReceiver*", "plan_free"),
    "result retyped": ("api", "uint64_t hdrcast_plan_get_id", "uint32_t hdrcast_plan_get_id",
                       "plan_get_id"),
    "function removed": ("api", "const char* hdrcast_version(void);", "", "hdrcast_version"),
    "enum value inserted": ("meta", "  HDRCAST_LINK_MODE_HDR,",
                            "HDRCAST_LINK_MODE_NEW, HDRCAST_LINK_MODE_HDR,", "LINK_MODE_SDR"),
    "enum of no function": ("meta", "_BAD_PAYLOAD,", "_BAD_PAYLOAD = 7,", "ERROR_BAD_PAYLOAD"),
    "GLib type changed": ("meta", "GBytes* hdrcast_buffer_get_payload",
                          "GByteArray* hdrcast_buffer_get_payload", "buffer_get_payload"),
    "macro removed": ("meta", "#define HDRCAST_ERROR (hdrcast_error_quark())", "", "HDRCAST_ERROR"),
}


@pytest.mark.parametrize("name, old, new, named", BREAKS.values(), ids=BREAKS)
def test_a_break_is_caught(tmp_path, name, old, new, named):
    library = LIBRARIES[name]
    assert named in abi.breaks(library, edited(library, tmp_path, (old, new)))


def test_additions_are_allowed(tmp_path):
    more = ("#define HDRCAST_NEW_SIZE 3\ntypedef struct { int a; } HdrcastNew;\n"
            "void hdrcast_new(HdrcastNew* made, HdrcastLaw law);\n")
    headers = edited(LIBRARIES["api"], tmp_path,
                     ("HDRCAST_LAW_HLG = 2", "HDRCAST_LAW_HLG = 2, HDRCAST_LAW_NEW = 99"),
                     ("#undef HDRCAST_ANY_INT", more + "#undef HDRCAST_ANY_INT"))
    assert abi.breaks(LIBRARIES["api"], headers) == ""


def test_an_addition_does_not_hide_a_break(tmp_path):
    headers = edited(LIBRARIES["api"], tmp_path,
                     ("HDRCAST_LAW_HLG = 2", "HDRCAST_LAW_HLG = 2, HDRCAST_LAW_NEW = 99"),
                     ("float toe_end;", "int toe_end;"))
    assert "toe_end" in abi.breaks(LIBRARIES["api"], headers)
