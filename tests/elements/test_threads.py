"""Brings several threads to the same code at once, chiefly for tests/sanitizers/run.sh thread.

test_element_behaviour.py does that for properties and stats.
"""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from element_table import ELEMENTS, FRAMES, make_clips
from grading import SCENE_FRAMES, Grading, three_scenes
from playback import Gst, Playback
from test_element_behaviour import content, from_file, in_plain_play


@pytest.fixture(scope="module")
def clips(hdrcast, tmp_path_factory):
    return make_clips(hdrcast, tmp_path_factory.mktemp("threads"))


@pytest.mark.parametrize("name", ELEMENTS)
def test_queries_from_another_thread_change_nothing(name, clips):
    done, rounds, pads = threading.Event(), [], []
    other = Gst.Caps.from_string("test/other")

    def ask():
        while not done.wait(0.0002):
            for pad in list(pads):
                rounds.append(pad.query_caps(None))
                pad.query_accept_caps(pad.get_current_caps() or other)
                pad.query(Gst.Query.new_latency())
                pad.query(Gst.Query.new_seeking(Gst.Format.TIME))
                pad.query_position(Gst.Format.TIME)
                pad.query_duration(Gst.Format.TIME)

    with ThreadPoolExecutor() as pool:
        asker = pool.submit(ask)
        try:
            while len(rounds) < 20 and not asker.done():
                # A new one each time, since a launch line links a demuxer only once.
                playback = from_file(name, clips)
                pads[:] = playback.pipeline.get_by_name("ours").pads
                with playback:
                    assert content(playback.play()) == content(in_plain_play(name, clips))
        finally:
            done.set()
        asker.result()


@pytest.mark.parametrize("pixels", [
    "hdr-auto display-peak=600 backend=highway", "hdr-auto display-peak=600 backend=orc",
    "hdr-analyze", "slhdr-pre"])
def test_threads_change_no_byte(pixels, clips):
    """With queues, the parser corrects the timeline while others read the pictures before."""
    def play(queue, threads):
        with Playback(
                f"filesrc location={clips}/128.mp4 ! qtdemux ! h265parse ! sei-parse ! {queue} "
                f"! avdec_h265 max-threads=1 ! {queue} ! videoscale method=0 "
                f"! video/x-raw,width=128,height=192 ! {pixels} n-threads={threads} "
                f"! {queue}") as playback:
            return content(playback.play())

    alone = play("identity", 1)
    assert len(alone) == FRAMES
    assert play("queue max-size-buffers=2", 3) == alone


def test_the_grading_server_answers_many_at_once(hdrcast, tmp_path):
    grade = {"hdr": {"mid_brightness": -0.2}}
    frames = range(0, 3 * SCENE_FRAMES, 3)
    with Grading(hdrcast.path, three_scenes(tmp_path / "clip.hevc")) as server:
        def look(frame):
            return (server.ask("thumbnail", frame=frame), server.ask("source", frame=frame),
                    server.ask("preview", frame=frame, target="hdr", grade=grade))

        def work(frame):
            server.ask("edit", scope="frame", frame=frame, grade=grade)
            server.ask("save")
            return server.ask("export", form="json-lines")["path"], look(frame)

        with ThreadPoolExecutor(4) as pool:
            paths, seen = zip(*pool.map(work, frames))
            assert len(set(paths)) == len(frames)
            assert list(seen) == [look(frame) for frame in frames]
            assert len(server.ask("job")["state"]["grades"]) == len(frames)
            undone = pool.map(lambda _: server.ask("undo")["changed"]["frame"], frames)
            assert sorted(undone) == list(frames)
        assert server.stop()[0] == 0
