"""What GStreamer asks of any element, for each row of element_table.py.

As a program, this runs the checks once more for the leak tracer.
"""

import ctypes
import gc
import os
import random
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

from element_table import ELEMENTS, FRAMES, INPUTS, LEFT_OUT, WIDTHS, make_clips, registered
from playback import PATIENCE, Gst, Playback, picture_of
from tools import PLAIN_LAUNCH

PICTURE = 40 * Gst.MSECOND
# Textures cannot be kept for a bench: they belong to their pipeline's context.
FILTERS = [name for name, row in ELEMENTS.items() if row.input not in (None, "gl")]
CONTAINERS = ("hdr-mp4-desc", "hdr-ts-relay", "hdr-tsmux-desc")  # They give bytes.
FRAMED = [name for name in FILTERS if "bytes" not in ELEMENTS[name].input]

each_element = pytest.mark.parametrize("name", ELEMENTS)


@pytest.fixture(scope="module")
def clips(hdrcast, tmp_path_factory):
    return make_clips(hdrcast, tmp_path_factory.mktemp("elements"))


def filled(text, clips, width=WIDTHS[0]):
    return text.format(folder=clips, path=clips / str(width))


def element(name, clips):
    return filled(f"{name} name=ours {ELEMENTS[name].properties}", clips)


def line_from_file(name, clips):
    source = ELEMENTS[name].input
    upstream = filled(INPUTS[source], clips) + " ! " if source else ""
    return upstream + element(name, clips)


def from_file(name, clips):
    return Playback(line_from_file(name, clips))


def pulled(playback):
    sink = playback.pipeline.get_by_name("out")
    return list(iter(lambda: sink.emit("try-pull-sample", 0), None))


@cache
def samples(name, clips, width=WIDTHS[0]):
    with Playback(filled(INPUTS[ELEMENTS[name].input], clips, width)) as source:
        source.pipeline.set_state(Gst.State.PLAYING)
        assert source.pipeline.get_bus().timed_pop_filtered(PATIENCE, Gst.MessageType.EOS)
        return pulled(source)


def content(pictures):
    return [(picture.pts, picture.messages, picture.data) for picture in pictures]


def assert_same_after_a_flush(name, found, expected):
    """The stock parsers in three of the bins then repeat their parameter sets."""
    start = -16 if name in ("hdr-h264-parse", "hdr-h265-parse", "hdr-h266-parse") else 0
    assert ([(*head, data[start:]) for *head, data in found]
            == [(*head, data[start:]) for *head, data in expected])


@cache
def in_plain_play(name, clips):
    with from_file(name, clips) as playback:
        pictures = playback.play()
        assert not playback.error()
        return pictures


class Bench(Playback):
    """One element, which the test's own thread feeds."""

    def __init__(self, name, clips):
        super().__init__(element(name, clips))
        self.pipeline.get_by_name("out").set_property("async", False)
        self.ours = self.pipeline.get_by_name("ours")
        self.inlet = self.ours.get_static_pad("sink")

    def __enter__(self):
        assert self.pipeline.set_state(Gst.State.PLAYING) == Gst.StateChangeReturn.SUCCESS
        assert self.inlet.send_event(Gst.Event.new_stream_start("bench"))
        return self

    def push(self, given):
        if given[0].get_caps():
            assert self.inlet.send_event(Gst.Event.new_caps(given[0].get_caps()))
        assert self.inlet.send_event(Gst.Event.new_segment(given[0].get_segment()))
        for sample in given:
            assert self.inlet.chain(sample.get_buffer()) == Gst.FlowReturn.OK

    def flush(self, given):
        assert self.inlet.send_event(Gst.Event.new_flush_start())
        assert self.inlet.chain(given[0].get_buffer()) == Gst.FlowReturn.FLUSHING
        assert self.inlet.send_event(Gst.Event.new_flush_stop(True))

    def finish(self):
        assert self.inlet.send_event(Gst.Event.new_eos())
        bus = self.pipeline.get_bus()
        end = bus.timed_pop_filtered(PATIENCE, Gst.MessageType.EOS | Gst.MessageType.ERROR)
        assert end.type == Gst.MessageType.EOS, end.parse_error()
        return [picture_of(sample) for sample in pulled(self)]


@cache
def on_a_new_bench(name, clips, width=WIDTHS[0]):
    with Bench(name, clips) as bench:
        bench.push(samples(name, clips, width))
        pictures = bench.finish()
    assert pictures
    return content(pictures)


def test_the_table_has_every_element():
    assert {*ELEMENTS, *LEFT_OUT} == registered()


@each_element
def test_all_comes_out_before_the_end(name, clips):
    pictures = in_plain_play(name, clips)
    if name in CONTAINERS:
        given = sum(sample.get_buffer().get_size() for sample in samples(name, clips))
        assert sum(len(picture.data) for picture in pictures) >= given
    else:
        assert len({picture.pts for picture in pictures}) == len(pictures) == FRAMES


@pytest.mark.parametrize("name", FILTERS)
def test_an_end_with_no_data_reaches_the_bus(name, clips):
    with Bench(name, clips) as bench:
        bench.inlet.send_event(Gst.Event.new_eos())
        assert bench.play() == []


@pytest.mark.parametrize("name", FILTERS)
def test_a_flush_leaves_nothing_behind(name, clips):
    given = samples(name, clips)
    with Bench(name, clips) as bench:
        for part in (given[:1], given[:len(given) * 2 // 3]):
            bench.push(part)
            bench.flush(given)
        bench.push(given)
        assert_same_after_a_flush(name, content(bench.finish()), on_a_new_bench(name, clips))


@pytest.mark.parametrize("name", FRAMED)
def test_new_caps(name, clips):
    widths = (*WIDTHS, WIDTHS[0])
    with Bench(name, clips) as bench:
        for width in widths:
            bench.push(samples(name, clips, width))
        pictures = bench.finish()
    assert len(pictures) == len(widths) * FRAMES
    for at, picture in enumerate(pictures):
        assert f"width=(int){widths[at // FRAMES]}" in picture.caps
    assert len(pictures[-1].data) == len(pictures[FRAMES - 1].data)


@each_element
def test_seeks(name, clips):
    """Each gives what plain play gives from there. One that is refused does no harm."""
    whole = in_plain_play(name, clips)
    with from_file(name, clips) as playback:
        if not ELEMENTS[name].seeks:
            assert not playback.seek(Gst.SeekFlags.KEY_UNIT, 12 * PICTURE)
            assert content(playback.play()) == content(whole)
            return
        for start in (20, 3, 12):
            assert playback.seek(Gst.SeekFlags.ACCURATE, start * PICTURE)
        after = playback.play()
        assert [picture.pts for picture in after] == [picture.pts for picture in whole[12:]]
        if name != "slhdr-pre":  # Its filter starts afresh at a seek.
            assert_same_after_a_flush(name, content(after), content(whole[12:]))
        playback.messages.clear()
        assert playback.seek(Gst.SeekFlags.ACCURATE, 0)
        assert_same_after_a_flush(name, content(playback.play()), content(whole))


@each_element
def test_reverse_play(name, clips):
    whole, reverses = in_plain_play(name, clips), ELEMENTS[name].reverses
    with from_file(name, clips) as playback:
        accepted = playback.seek(Gst.SeekFlags.ACCURATE, 0, FRAMES * PICTURE, rate=-1.0)
        pictures = playback.play()
        assert not playback.error()
    assert accepted == reverses
    if not accepted:
        assert content(pictures) == content(whole)
        return
    assert pictures[0].pts > pictures[-1].pts
    assert sorted(p.pts for p in pictures) == sorted(p.pts for p in whole)
    if name != "slhdr-pre":
        assert {p.pts: p.messages for p in pictures} == {p.pts: p.messages for p in whole}


@each_element
def test_state_cycles(name, clips, count=1000):
    """From NULL to PLAYING and back. Every twentieth is cut short with data inside."""
    if name == "hdr-h266-parse":  # The stock parser takes over 0.1 s to start.
        count = min(count, 21)
    if name == "hdr-gl-auto":  # So does a GL context.
        count = min(count, 3)
    if name not in FILTERS:
        playback = from_file(name, clips)
        for _ in range(count):
            with playback:
                playback.pipeline.set_state(Gst.State.PLAYING)
        with playback:
            assert content(playback.play()) == content(in_plain_play(name, clips))
        return
    bench, given = Bench(name, clips), samples(name, clips)
    for cycle in range(count):
        with bench:
            if cycle % 20 == 0:
                bench.push(given[:3])
    with bench:
        bench.push(given)
        assert content(bench.finish()) == on_a_new_bench(name, clips)


def any_value(spec, present, chance):
    kind = spec.value_type.fundamental.name
    if kind == "gboolean":
        return chance.random() < 0.5
    if kind == "GEnum":
        return chance.choice([*type(present).__enum_values__])
    if kind == "GFlags":
        return chance.choice([0, *type(present).__flags_values__])
    if spec.name == "n-threads":
        return chance.randrange(4)
    between = (chance.uniform if kind == "gdouble" else chance.randint)(spec.minimum, spec.maximum)
    return chance.choice([spec.minimum, spec.maximum, between])


@each_element
def test_properties_set_from_another_thread(name, clips):
    """Each takes any legal value, and the stream plays over and over until each has had many."""
    playback, done, rounds = from_file(name, clips), threading.Event(), []
    ours, chance = playback.pipeline.get_by_name("ours"), random.Random(name)
    specs = [spec for spec in ours.list_properties() if spec.owner_type == ours.__gtype__
             and spec.name not in ("stats", *ELEMENTS[name].fixed)]

    def meddle():
        while not done.wait(0.0002):
            for spec in specs:
                is_text = spec.value_type.name == "gchararray"
                ours.set_property(spec.name, ours.get_property(spec.name) if is_text
                                  else any_value(spec, ours.get_property(spec.name), chance))
            rounds.append(ours.props.stats.get_name())

    with playback, ThreadPoolExecutor() as pool:
        meddler = pool.submit(meddle)
        try:
            while len(rounds) < 20 and not meddler.done():
                pictures = playback.play()
                assert not playback.error(), (name, playback.error())
                assert len(pictures) == FRAMES or name in CONTAINERS
                playback.messages.clear()
                if not playback.seek(Gst.SeekFlags.ACCURATE, 0):
                    playback.pipeline.set_state(Gst.State.READY)
        finally:
            done.set()
        meddler.result()


@each_element
def test_several_pipelines_at_once(name, clips):
    def play(display):
        playback = from_file(name, clips)
        if display:
            playback.pipeline.set_context(display)
        with playback:
            return content(playback.play())

    expected = content(in_plain_play(name, clips))
    with from_file(name, clips) as first, ThreadPoolExecutor(4) as pool:
        assert content(first.play()) == expected
        # GL pipelines share one display, as hdr-gl-auto's page asks.
        display = first.pipeline.get_context("gst.gl.GLDisplay")
        assert list(pool.map(play, [display] * 4)) == [expected] * 4


@pytest.mark.parametrize("name", [*ELEMENTS, *LEFT_OUT])
def test_it_has_a_debug_category(name):
    assert Gst.ElementFactory.make(name)
    assert f"hdrcast-{name}" in {each.get_name() for each in Gst.debug_get_all_categories()}


@each_element
def test_it_logs_what_was_negotiated(name, clips):
    result = subprocess.run(
        [*PLAIN_LAUNCH, *line_from_file(name, clips).split(), "!", "fakesink"], text=True,
        capture_output=True, timeout=120,
        env=os.environ | {"GST_DEBUG": "hdrcast*:4", "GST_DEBUG_NO_COLOR": "1"})
    assert result.returncode == 0, result.stderr
    assert re.search(rf" INFO +hdrcast-{name} .*<ours> \S", result.stderr), result.stderr


def test_nothing_leaks(clips):
    result = subprocess.run(
        [sys.executable, "-B", __file__, clips], capture_output=True, text=True, timeout=300,
        env=os.environ | {"GST_TRACERS": "leaks", "GST_DEBUG": "GST_TRACER:7",
                          "G_DEBUG": "fatal-criticals", "PYTHONPATH": os.pathsep.join(sys.path)})
    assert result.returncode == 0, result.stderr
    alive = [line for line in result.stderr.splitlines()
             if "object-alive," in line and "%s" not in line]
    assert len(alive) == 1 and "test/leaked-on-purpose" in alive[0], "\n".join(alive)


def run_for_the_leak_tracer(clips):
    for name in ELEMENTS:
        test_seeks(name, clips)
        test_reverse_play(name, clips)
        test_state_cycles(name, clips, count=2)
        test_properties_set_from_another_thread(name, clips)
    for name in FILTERS:
        test_an_end_with_no_data_reaches_the_bus(name, clips)
        test_a_flush_leaves_nothing_behind(name, clips)
    for name in FRAMED:
        test_new_caps(name, clips)


if __name__ == "__main__":
    run_for_the_leak_tracer(Path(sys.argv[1]))
    samples.cache_clear()
    gc.collect()
    ctypes.CDLL("libgstreamer-1.0.so.0").gst_caps_from_string(b"test/leaked-on-purpose")
    Gst.deinit()
