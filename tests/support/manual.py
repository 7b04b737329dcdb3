"""The Markdown pages of the project: their links, anchors, names and examples."""

import re
from collections import Counter, namedtuple
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

PROJECT = Path(__file__).resolve().parents[2]
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
TUTORIAL = PROJECT / "docs/tutorial.md"

# `shown` is the output that the page gives under a line with a prompt.
Line = namedtuple("Line", "text shown")


def name_of(page):
    return str(page.relative_to(PROJECT))


@cache
def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text())


def spans(page, *kinds):
    return [span for token in tokens(page) for span in token.children or () if span.type in kinds]


def links(page):
    return [span.attrGet("href") or span.attrGet("src")
            for span in spans(page, "link_open", "image")]


def code_spans(page):
    return [span.content for span in spans(page, "code_inline")]


def anchors(page):
    """As GitHub makes them of the headings."""
    titles = ("".join(span.content for span in inline.children).lower()
              for before, inline in zip(tokens(page), tokens(page)[1:])
              if before.type == "heading_open")
    counts = Counter(re.sub(r"[^\w\- ]", "", title).replace(" ", "-") for title in titles)
    return {f"{name}-{n}" if n else name for name, count in counts.items() for n in range(count)}


def shell_lines(page):
    """Of all blocks of code but those in another language, with continued rows joined."""
    found = []
    for token in tokens(page):
        if token.type == "code_block" or (token.type == "fence" and
                                          token.info in ("", "sh", "bash", "shell", "console")):
            prompted = False
            for row in re.sub(r"\\\n\s*", "", token.content).splitlines():
                if prompted and not row.startswith("$ "):
                    found[-1].shown.append(row)
                    continue
                prompted = row.startswith("$ ")
                found.append(Line(re.sub(r"^\$ |(^|\s+)#.*", "", row).strip(), []))
    return found
