"""Prints reference.md from the plugins that GStreamer finds."""

import re
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

import gi  # type: ignore[import]

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # type: ignore[import]  # noqa: E402

PLUGINS = ("hdrcast", "hdrcastgl", "hdrcastjson", "hdrcastmatroska")
# What all raw caps have in common, which the page says once.
COMMON_FIELDS = (", framerate=[ 0/1, 2147483647/1 ]", ", width=[ 1, 32768 ], height=[ 1, 32768 ]")
TABLE_HEAD = ["| Property | Type | Default | Meaning |", "|---|---|---|---|"]
INTRODUCTION = """\
# Element reference

The pads, properties and counters of every element. Each heading leads to the element's own page.
Properties can change while playing, unless their text or that page says otherwise, and
GstController can move the doubles. The read-only `stats` counts from the element's last start.
"""
ENDING = """\
This page is made from the plugins, so change their texts and run:

    GST_PLUGIN_PATH=build/gst:build/ext /usr/bin/python3 docs/make_reference.py > docs/reference.md\
"""


def number(value: float) -> str:
    """-1 is how a launch line spells the largest time."""
    return "-1" if value == Gst.CLOCK_TIME_NONE else f"{value:.12g}"


def choices(spec: Any) -> dict[str, str]:
    """Of an enumeration: each name in a launch line, with its description."""
    values = spec.value_type.pytype.__enum_values__.values()
    return {value.value_nick: value.value_name for value in values}


def flag_names(spec: Any) -> list[str]:
    return [value.first_value_nick for value in spec.value_type.pytype.__flags_values__.values()]


def type_and_default(spec: Any, value: Any) -> tuple[str, str]:
    kind = spec.value_type
    if kind.is_a(GObject.TYPE_ENUM):
        return "enum", f"`{value.value_nick}`"
    if kind.is_a(GObject.TYPE_FLAGS):
        names = "+".join(name for name in value.value_nicks if name != "none")
        return f"[{kind.name}](#flags)", f"`{names or 'none'}`"
    if kind == GObject.TYPE_BOOLEAN:
        return "boolean", str(value).lower()
    if kind == GObject.TYPE_STRING:
        return "string", f"`{value}`" if value else "empty"
    name = kind.name.removeprefix("g")
    if spec.maximum < 2**31 - 1:
        name += f", {number(spec.minimum)} to {number(spec.maximum)}"
    return name, number(value)


def own_properties(element: Any) -> list[Any]:
    return [spec for spec in element.list_properties()
            if spec.owner_type == element.__gtype__ and spec.name != "stats"]


def property_row(element: Any, spec: Any) -> str:
    kind, default = type_and_default(spec, element.get_property(spec.name))
    text = [spec.blurb]
    if kind == "enum":
        text += [f"`{name}`: {meaning}" for name, meaning in choices(spec).items()]
    return f"| `{spec.name}` | {kind} | {default} | {'<br>'.join(text)} |"


def quoted(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def caps_text(caps: Any) -> str:
    text = re.sub(r"\((fraction|string|int|boolean)\)", "", caps.to_string())
    for field in COMMON_FIELDS:
        text = text.replace(field, "")
    return text


@cache
def raw_formats() -> str:
    """Those that all the pixel elements take, as caps list them."""
    caps = Gst.ElementFactory.find("hdr-analyze").get_static_pad_templates()[0].get_caps()
    return str(re.findall(r"format=\{ (.*?) \}", caps_text(caps))[0])


class Repeats:
    """Remembers which element first had a text, so that later ones can point there."""

    def __init__(self) -> None:
        self._first_with: dict[str, str] = {}

    def pointer(self, text: str, name: str) -> str | None:
        first = self._first_with.setdefault(text, name)
        return None if first == name else f"As for [{first}](#{first})"


def pad_lines(factory: Any, repeats: Repeats) -> list[str]:
    pads: dict[str, list[str]] = {}
    for template in sorted(factory.get_static_pad_templates(), key=lambda t: str(t.name_template)):
        pads.setdefault(caps_text(template.get_caps()), []).append(template.name_template)
    lines = []
    for caps, names in pads.items():
        structures = caps.replace(f"{{ {raw_formats()} }}", "RAW").split("; ")
        pointer = repeats.pointer(caps, factory.get_name()) if len(structures) > 1 else None
        text = pointer or "; ".join(f"`{structure}`" for structure in structures)
        lines.append(f"- {quoted(names)}: {text}")
    return lines


def stats_line(element: Any, repeats: Repeats) -> str:
    stats = element.get_property("stats")
    counters = sorted(stats.nth_field_name(i) for i in range(stats.n_fields()))
    name = element.get_factory().get_name()
    pointer = repeats.pointer(quoted(counters), name) if len(counters) > 5 else None
    return f"- `stats`: {pointer or quoted(counters)}"


def property_lines(name: str, rows: dict[str, str], shared: list[str],
                   repeats: Repeats) -> list[str]:
    """The names of those that the page has already, and a table of the others."""
    elsewhere: dict[str, list[str]] = {}
    own = []
    for key, row in rows.items():
        if row in shared:
            elsewhere.setdefault("[Shared properties](#shared-properties)", []).append(key)
        elif pointer := repeats.pointer(row, name):
            elsewhere.setdefault(pointer, []).append(key)
        else:
            own.append(row)
    lines = [f"- {place}: {quoted(keys)}" for place, keys in elsewhere.items()]
    return lines + ["", *TABLE_HEAD, *own] if own else lines


def summary_lines(listed: list[Any]) -> list[str]:
    """Elements with one description share a line."""
    links: dict[str, list[str]] = {}
    for factory in listed:
        name, plugin = factory.get_name(), factory.get_plugin_name()
        place = "" if plugin == PLUGINS[0] else f" In the plugin `{plugin}`."
        text = f"{factory.get_metadata('description')}.{place}"
        links.setdefault(text, []).append(f"[`{name}`](#{name})")
    return [f"- {', '.join(names)}: {text}" for text, names in links.items()]


def page_of(name: str) -> str:
    """The one whose title names the element."""
    for page in Path(__file__).with_name("elements").glob("*.md"):
        if name in page.read_text().splitlines()[0].replace(",", "").split():
            return f"elements/{page.name}"
    raise SystemExit(f"No page in docs/elements has {name} in its title")


def factories() -> list[Any]:
    registry = Gst.Registry.get()
    for plugin in PLUGINS:
        if not registry.find_plugin(plugin):
            raise SystemExit(f"GStreamer does not find the plugin {plugin}: set GST_PLUGIN_PATH")
    found = [each for plugin in PLUGINS for each in registry.get_feature_list_by_plugin(plugin)]
    return sorted(found, key=lambda factory: str(factory.get_name()))


def reference() -> list[str]:
    elements = {factory: factory.create() for factory in factories()}
    rows = {factory: {spec.name: property_row(element, spec) for spec in own_properties(element)}
            for factory, element in elements.items()}
    uses = Counter(pair for table in rows.values() for pair in table.items())
    variants = Counter(name for name, _ in uses)
    shared = [row for (name, row), count in uses.items() if count > 1 and variants[name] == 1]
    flags = {spec.value_type.name: flag_names(spec) for element in elements.values()
             for spec in own_properties(element) if spec.value_type.is_a(GObject.TYPE_FLAGS)}

    lines = [INTRODUCTION, "## Elements", "",
             f"They are in the plugin `{PLUGINS[0]}`, unless another is named.", "",
             *summary_lines(list(elements)), "", "## Raw video", "",
             f"In the caps below, `RAW` is any of {quoted(raw_formats().split(', '))}. "
             "Elements that process pixels take any frame rate, and up to 32 768 pixels a side.",
             "", "## Shared properties", "", *TABLE_HEAD, *shared, "", "### Flags"]
    for kind, names in flags.items():
        lines += ["", f"{kind} is any of {quoted(names)}, joined by `+`."]
    repeats = Repeats()
    for factory, element in elements.items():
        name = factory.get_name()
        lines += ["", f"## [{name}]({page_of(name)})", "", *pad_lines(factory, repeats),
                  stats_line(element, repeats),
                  *property_lines(name, rows[factory], shared, repeats)]
    return [*lines, "", ENDING]


if __name__ == "__main__":
    Gst.init([])
    print("\n".join(reference()))
