"""The public interface only grows. interface.txt records it, with a line for each owner of names.

To record new names, run the test with HDRCAST_RECORD=1. That removes nothing. The C libraries are
left to test_abi.py.
"""

import os
import re
from collections import defaultdict
from pathlib import Path

from gi.repository import GObject

import t35
from json_lines import FRAMES, write_list
from playback import Gst, Playback
from tools import hevc_clip

RECORD = Path(__file__).with_name("interface.txt")
PLUGINS = ("hdrcast", "hdrcastgl", "hdrcastjson", "hdrcastmatroska")


def values_of(kind):
    """Of an enumeration or flags, by the names that launch lines use."""
    if kind.is_a(GObject.TYPE_ENUM):
        return {value.value_nick for value in kind.pytype.__enum_values__.values()}
    if kind.is_a(GObject.TYPE_FLAGS):
        return {value.first_value_nick for value in kind.pytype.__flags_values__.values()}
    return set()


def field_names(structure):
    return {structure.nth_field_name(i) for i in range(structure.n_fields())}


def element_names(factory):
    name, element = factory.get_name(), factory.create()
    for spec in element.list_properties():
        if spec.owner_type == element.__gtype__:
            yield f"{name} properties", {spec.name}
            element.get_property(spec.name)  # Python then knows the values of its type.
            yield f"{name} {spec.name}", values_of(spec.value_type)
    stats = element.get_property("stats")
    if stats:
        yield f"{name} stats", field_names(stats)
    for template in factory.get_static_pad_templates():
        text = template.get_caps().to_string()
        formats = " ".join(re.findall(r"\bformat=\(string\)(\{.*?\}|[\w-]+)", text))
        yield (f"{name} {template.name_template} caps",
               {*re.findall(r"[a-z]+/[\w-]+", text), *re.findall(r"[\w-]+", formats)})


def bus_message_names(hdrcast, folder):
    """By a chain with every element that posts one, on pictures with several formats."""
    messages = write_list(folder / "a.jsonl",
                          [t35.all_formats(frame).values() for frame in range(FRAMES)])
    hdrcast("inject", hevc_clip(folder / "a.hevc"), messages, "-o", folder / "b.hevc")
    with Playback(f"filesrc location={folder}/b.hevc ! h265parse ! sei-parse post-messages=true "
                  "! avdec_h265 ! hdr-auto ! hdr-link") as playback:
        playback.play()
    assert playback.error() is None
    for message in playback.messages:
        fields = message.get_structure()
        if message.type == Gst.MessageType.ELEMENT and fields.get_name().startswith("hdrcast"):
            yield f"{fields.get_name()} message", field_names(fields)


def command_names(hdrcast):
    commands = hdrcast("--help").stdout.split("Examples:")[0]
    for command in re.findall(r"^  (\w+)  ", commands, re.M):
        text = hdrcast(command, "--help").stdout
        options = re.findall(r"^  (-[\w-]+)(?:, (-[\w-]+))?", text, re.M)
        yield f"hdrcast {command}", {name for names in options for name in names if name}
        # An option's help ends with its choices, if it has any.
        unwrapped = re.sub(r"\n {4,}", " ", text)
        for option, choices in re.findall(r"^  (--\S+) .*\(((?:\S+, )+\S+)\)$", unwrapped, re.M):
            yield f"hdrcast {command} {option}", set(choices.split(", "))
    yield "hdrcast check rules", {rule["rule"] for rule in hdrcast.json("check", "--rules")}


def names_today(hdrcast, folder):
    for plugin in PLUGINS:
        for factory in Gst.Registry.get().get_feature_list_by_plugin(plugin):
            yield from element_names(factory)
    yield from bus_message_names(hdrcast, folder)
    yield from command_names(hdrcast)


def test_no_public_name_is_removed_or_unrecorded(hdrcast, tmp_path):
    today, recorded = defaultdict(set), defaultdict(set)
    for owner, names in names_today(hdrcast, tmp_path):
        today[owner] |= names
    for line in RECORD.read_text().splitlines():
        owner, names = line.split(": ")
        recorded[owner] = set(names.split())
    if os.environ.get("HDRCAST_RECORD"):
        for owner, names in today.items():
            recorded[owner] |= names
        RECORD.write_text("".join(f"{owner}: {' '.join(sorted(names))}\n"
                                  for owner, names in sorted(recorded.items()) if names))

    def beyond(these, those):
        return {owner: rest for owner, names in these.items() if (rest := names - those[owner])}

    assert beyond(recorded, today) == {}, "removed"
    assert beyond(today, recorded) == {}, "not recorded"
