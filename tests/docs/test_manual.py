"""The manual's links and names lead somewhere, and its element reference is the plugin's."""

import re
import sys
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest

import manual
from manual import PAGES, PROJECT, name_of
from tools import run

each_page = pytest.mark.parametrize("page", PAGES, ids=name_of)


def targets(page):
    """Each link inside the project, as its text, its file and its anchor."""
    for link in manual.links(page):
        parts = urlsplit(link)
        if not parts.scheme:
            path = (page.parent / unquote(parts.path)).resolve() if parts.path else page
            yield link, path, unquote(parts.fragment)


@cache
def names_of_tests():
    names = set()
    for path in (PROJECT / "tests").rglob("*_test.cpp"):
        cases = re.findall(r"^TEST\w*\(\s*(\w+),\s*(\w+)", path.read_text(), re.M)
        names |= {f"{suite}.{name}" for suite, case in cases for name in (case, "*")}
    for path in (PROJECT / "tests").rglob("test_*.py"):
        names |= set(re.findall(r"^def (test_\w+)", path.read_text(), re.M))
    return names


@each_page
def test_links_and_anchors_resolve(page):
    assert [link for link, path, anchor in targets(page)
            if not path.exists() or (anchor and anchor not in manual.anchors(path))] == []


def test_every_page_can_be_reached_from_the_readme():
    reached = [PROJECT / "README.md"]
    for page in reached:
        reached += {path for _, path, _ in targets(page) if path in PAGES} - set(reached)
    assert set(reached) == set(PAGES)


@each_page
def test_the_files_and_tests_that_it_names_exist(page):
    names = manual.code_spans(page)
    paths = [name for name in names if re.fullmatch(r"(gst|ext|tests|docs)/[\w./@-]+", name)]
    tests = [name for name in names if re.fullmatch(r"test_\w+|[A-Z]\w+\.([A-Z]\w+|\*)", name)]
    assert [path for path in paths if not (PROJECT / path).exists()] == []
    assert set(tests) - names_of_tests() == set()


def test_each_clause_has_code_and_a_test_or_says_what_is_missing():
    rows = [[cell.strip() for cell in row.split("|")[1:-1]]
            for row in (PROJECT / "docs/standards.md").read_text().splitlines()
            if row.startswith("| ") and not row.startswith("| Clause")]
    assert rows
    for clause, _, code, test, missing in rows:
        paths, tests = (re.findall("`(.*?)`", cell) for cell in (code, test))
        assert (paths and tests) or (missing and not paths and not tests), clause
        assert set(tests) <= names_of_tests(), clause
        for path in paths:
            assert (PROJECT / path).exists() or (PROJECT / "gst/core" / path).exists(), clause


def test_the_element_reference_is_not_stale():
    made = run(sys.executable, PROJECT / "docs/make_reference.py")
    assert (PROJECT / "docs/reference.md").read_text() == made, "its head says how to make it anew"
