"""What was not tested is said in docs/evidence.md, and nowhere else."""

import re

import pytest

from manual import PAGES, PROJECT, name_of

EVIDENCE = PROJECT / "docs/evidence.md"
TRIED = "(tested|tried|verified|measured|compared|run|at hand)"
GAP = re.compile("|".join((
    r"\bun(tested|tried|verified)\b",
    r"\b(not|never)( yet)?( been)? (tested|tried|at hand)\b",
    rf"\b(was|were|has|have) (not|never)( yet)?( been)? {TRIED}\b",
    rf"\b(no|neither|nothing|nobody)\b[^.|:;]* (was|were|has|have)( been)? {TRIED}\b",
    r"\b(has|have) (met no|only run)\b",
    r"\b(no|neither)\b[^.|:;]* (has|have) (met|seen)\b",
    r"\b(tested|tried) only\b|\bonly( been)? (tested|tried)\b",
)), re.IGNORECASE)


def gaps(text):
    return [found[0] for found in GAP.finditer(" ".join(text.split()))]


@pytest.mark.parametrize("page", [page for page in PAGES if page != EVIDENCE], ids=name_of)
def test_no_other_page_says_what_was_not_tested(page):
    assert gaps(page.read_text()) == []


@pytest.mark.parametrize("text", [
    EVIDENCE.read_text(), "ARM is untested.", "No real link\nwas tested.", "It has met no cluster.",
    "The units have not run under systemd.", "No device has seen our output.",
], ids=lambda text: text[:14])
def test_the_usual_wordings_are_found(text):
    assert gaps(text)
