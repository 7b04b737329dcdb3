"""tests/shared-files.sha256 is right and whole, and a file that is missing costs only its tests."""

import hashlib
import re
from pathlib import PurePath

import pytest

import shared_files
from shared_files import CHECKSUMS, FOLDER, STREAMS, TESTS, need

SOURCES = "\n".join(path.read_text() for path in TESTS.rglob("*")
                    if path.suffix in {".py", ".cpp", ".h", ".sh"})


@pytest.mark.parametrize("name", CHECKSUMS)
def test_checksum(name):
    assert hashlib.sha256(need(FOLDER / name).read_bytes()).hexdigest() == CHECKSUMS[name]


def test_every_path_that_a_test_names_is_listed():
    folders = "|".join({PurePath(name).parent.name for name in CHECKSUMS})
    named = re.findall(rf"""["'](?:streams/)?((?:{folders})/[\w./-]+\.\w+)["']""", SOURCES)
    assert len(set(named)) > 30
    assert {path for path in named if not any(name.endswith(path) for name in CHECKSUMS)} == set()


def test_every_file_that_a_test_names_without_its_folder_is_listed():
    """Such a name can only be told from a scratch file's by looking in `shared`."""
    words = set(re.findall(r"[\w.-]+", SOURCES)) - {"README.md"}
    named = {str(path.relative_to(FOLDER)) for part in ("streams", "vectors")
             for path in (need(FOLDER) / part).rglob("*.*") if path.name in words}
    assert named - set(CHECKSUMS) == set()


@pytest.mark.parametrize("ci, ending", [("", pytest.skip), ("true", pytest.fail)])
def test_a_missing_file_ends_only_the_tests_that_take_it(monkeypatch, tmp_path, ci, ending):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(shared_files, "FOLDER", tmp_path)
    gathered = tmp_path / "streams/ts/loewe.ts"
    gathered.parent.mkdir(parents=True)
    gathered.touch()
    assert STREAMS / "ts" / "loewe.ts" == gathered
    for take in lambda: STREAMS / "ts/test-026.ts", lambda: STREAMS.glob("ts/test-02*"):
        with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="026") as ended:
            take()
        assert ended.type is ending.Exception
