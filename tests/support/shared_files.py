"""The files of the folder `shared`, beside the project, as tests/shared-files.sha256 lists them."""

import os
import re
from fnmatch import fnmatch
from pathlib import Path

import pytest

TESTS = Path(__file__).resolve().parents[1]
FOLDER = TESTS.parents[1] / "shared"
LIST = TESTS / "shared-files.sha256"
CHECKSUMS = {name: digest
             for digest, name in re.findall(r"^(\w{64})  (.+)$", LIST.read_text(), re.M)}


def need(path):
    """Ends the running test if the path is missing: as skipped, except in CI, where it fails."""
    if not path.exists():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"needs {path}: see docs/test-files.md")
    return path


class Folder:
    """A part of `shared`. It gives only files that are listed, and a test needs each one it takes.

    It cannot stand in a text or be walked on the disk, since that would hide a missing file.
    """

    def __init__(self, prefix):
        self.prefix = prefix

    def __truediv__(self, name):
        name = self.prefix + name
        if name in CHECKSUMS:
            return need(FOLDER / name)
        assert any(each.startswith(name + "/") for each in CHECKSUMS), f"{LIST.name} lacks {name}"
        return Folder(name + "/")

    def __str__(self):
        raise TypeError("name a file of this folder with /")

    def glob(self, pattern):
        return [need(FOLDER / name) for name in CHECKSUMS if fnmatch(name, self.prefix + pattern)]


STREAMS, VECTORS = Folder("streams/"), Folder("vectors/")
