"""Prints reference.md from the plugins that GStreamer finds."""

from collections import Counter
from pathlib import Path
from typing import Any

import gi  # type: ignore[import]

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # type: ignore[import]  # noqa: E402

PLUGINS = ("hdrcast", "hdrcastgl", "hdrcastjson", "hdrcastmatroska")
ANY_RATE = ", framerate=[ 0/1, 2147483647/1 ]"
TABLE_HEAD = ["| Property | Type | Default | |", "|---|---|---|---|"]
INTRODUCTION = """\
# Element reference

The pads, properties and counters of every element. Each name leads to the page that explains it.
This page is made from the plugins, so change their texts and not this one:

    GST_PLUGIN_PATH=build/gst:build/ext /usr/bin/python3 docs/make_reference.py > docs/reference.md

Properties can change while playing, unless their text or the element's page says otherwise.
GstController can move the doubles. The read-only `stats` counts from the element's last start.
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


def caps_text(caps: Any) -> str:
    text: str = caps.to_string().replace("(fraction)", "").replace(ANY_RATE, "")
    for kind in ("string", "int", "boolean"):
        text = text.replace(f"({kind})", "")
    return "<br>".join(f"`{structure}`" for structure in text.split("; "))


def pad_rows(factory: Any, first_with: dict[str, str]) -> list[str]:
    """Long caps are spelt out once. `first_with` remembers for which element."""
    pads: dict[str, list[str]] = {}
    for template in sorted(factory.get_static_pad_templates(), key=lambda t: str(t.name_template)):
        pads.setdefault(caps_text(template.get_caps()), []).append(f"`{template.name_template}`")
    rows = ["| Pads | Caps |", "|---|---|"]
    for text, names in pads.items():
        owner = first_with.setdefault(text, factory.get_name())
        if owner != factory.get_name() and len(text) > 120:
            text = f"As for [{owner}](#{owner})"
        rows.append(f"| {', '.join(names)} | {text} |")
    return rows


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

    lines = [INTRODUCTION, "## Shared properties", "", *TABLE_HEAD, *shared, "", "### Flags"]
    for kind, names in flags.items():
        lines += ["", f"{kind} is any of `{'`, `'.join(names)}`, joined by `+`."]
    first_with: dict[str, str] = {}
    for factory, element in elements.items():
        name = factory.get_name()
        lines += ["", f"## [{name}]({page_of(name)})", "",
                  f"{factory.get_metadata('description')}. "
                  f"In the plugin `{factory.get_plugin_name()}`.", "",
                  *pad_rows(factory, first_with)]
        if own := [row for row in rows[factory].values() if row not in shared]:
            lines += ["", *TABLE_HEAD, *own]
        lines.append("")
        if common := [key for key, row in rows[factory].items() if row in shared]:
            lines.append(f"- [Shared properties](#shared-properties): `{'`, `'.join(common)}`")
        stats = element.get_property("stats")
        counters = sorted(stats.nth_field_name(i) for i in range(stats.n_fields()))
        lines.append(f"- `stats`: `{'`, `'.join(counters)}`")
    return lines


if __name__ == "__main__":
    Gst.init([])
    print("\n".join(reference()))
