"""hdrcast grade without a browser: its answers, its grade file, and its exports."""

import json
import shutil
import signal
import subprocess
import time
from array import array
from math import exp
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from grading import (FRAMES, HEIGHT, NO_CURVE, SCENE_FRAMES, WIDTH, Grading, RecordedSink, nits,
                     payloads, pq_of, ramp_code, three_scenes)
from tools import ffmpeg, picture_hashes

DARKER = {"hdr": {"mid_brightness": -0.2}, "sdr": {"mid_brightness": -0.4}}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return three_scenes(tmp_path_factory.mktemp("grade") / "clip.hevc")


@pytest.fixture(scope="module")
def shared_server(hdrcast, original):
    """For tests that change nothing. It leaves a grade file beside the clip."""
    with Grading(hdrcast.path, original) as server:
        yield server


@pytest.fixture
def clip(original, shared_server, tmp_path):
    """A copy, with its own grade file."""
    shutil.copy(shared_server.announced["grade_file"], tmp_path)
    return Path(shutil.copy(original, tmp_path))


def file_of(clip):
    return Path(f"{clip}.grade.json")


def with_grades(clip, *grades):
    document = json.loads(file_of(clip).read_text()) | {"grades": list(grades)}
    file_of(clip).write_text(json.dumps(document))


def exported(hdrcast, clip, *arguments):
    hdrcast("grade", clip, "--export", clip.parent / "out.jsonl", *arguments)
    return payloads(clip.parent / "out.jsonl")


def middle_row(answer):
    start = 4 * WIDTH * (HEIGHT // 2)
    return list(answer["pixels"][start + 1:start + 4 * WIDTH:4])


@pytest.mark.parametrize("transfer, options", [("smpte2084", []),
                                               ("arib-std-b67", ["--target-peak", 800])])
def test_no_grade_gives_what_generate_does(hdrcast, tmp_path, transfer, options):
    clip = three_scenes(tmp_path / "clip.hevc", transfer)
    with Grading(hdrcast.path, clip, *options) as server:
        assert [scene["first"] for scene in server.ask("job")["scenes"]] == [0, 6, 12]
        shown = server.ask("preview", frame=7, target="hdr", grade={"hdr": {"highlight": 0}})
        assert len(shown["pixels"]) == 4 * WIDTH * HEIGHT
        assert server.stop()[0] == 0
    hdrcast("generate", clip, "--formats", "hdr-vivid", "--vivid-mode", "curve", *options,
            "-o", tmp_path / "automatic.jsonl")
    automatic = payloads(tmp_path / "automatic.jsonl")
    assert len(automatic) == FRAMES and len(set(automatic)) == 3
    assert exported(hdrcast, clip) == automatic
    assert shown["payload"] == automatic[7]


@pytest.mark.parametrize("controls", [{}, {"mid_brightness": -0.8}, {"dark_detail": 0.7},
                                      {"highlight": -1, "bright_brightness": 0.3}])
def test_the_picture_follows_the_curve_that_is_drawn(shared_server, controls):
    answer = shared_server.ask("preview", frame=2, target="sdr", grade={"sdr": controls})
    samples = answer["curve"]["samples"]
    assert (samples != answer["automatic"]["samples"]) == bool(controls)
    for x, shown in enumerate(middle_row(answer)):
        index, part = divmod((ramp_code(x) - 64) / 876 * (len(samples) - 1), 1)
        pq = samples[int(index)] * (1 - part) + samples[int(index) + 1] * part
        assert shown == pytest.approx(255 * (nits(pq) / 100) ** (1 / 2.2), abs=1.5), x


def test_the_hdr_preview_compares_with_the_source(shared_server):
    source = middle_row(shared_server.ask("source", frame=0))
    automatic, darker, bypassed = (
        middle_row(shared_server.ask("preview", frame=0, target="hdr", **request))
        for request in ({"grade": {}}, {"grade": DARKER}, {"grade": DARKER, "bypass": True}))
    assert automatic[:16] == pytest.approx(source[:16], abs=1)  # The curve starts as the identity.
    assert automatic[-1] < source[-1] - 5
    assert darker[80] < automatic[80] - 5
    assert bypassed == automatic


def test_frames_come_in_any_order(shared_server):
    firsts = [shared_server.ask("thumbnail", frame=frame)["pixels"] for frame in (0, 6, 12)]
    assert len(set(firsts)) == 3
    for frame in (17, 12, 11, 6, 5, 0, 16, 3, 9):
        assert shared_server.ask("source", frame=frame)["pixels"] == firsts[frame // SCENE_FRAMES]


def test_a_frame_grade_outranks_its_scene_and_both_survive_a_kill(hdrcast, clip):
    automatic = exported(hdrcast, clip)
    with Grading(hdrcast.path, clip) as server:
        graded = server.ask("preview", frame=6, target="hdr", grade=DARKER)["payload"]
        server.ask("edit", scope="scene", frame=9, grade=DARKER)
        server.ask("edit", scope="frame", frame=8, grade={})
        server.ask("edit", 422, scope="scene", frame=0, grade={"hdr": NO_CURVE})
        server.stop(signal.SIGKILL)
    assert graded != automatic[6]
    assert exported(hdrcast, clip) == [graded if frame in (6, 7, 9, 10, 11) else automatic[frame]
                                       for frame in range(FRAMES)]


def test_undo_and_redo_are_saved_too(hdrcast, clip):
    def saved():
        return json.loads(file_of(clip).read_text())["grades"]

    place = {"scope": "scene", "frame": 6}
    with Grading(hdrcast.path, clip) as server:
        assert server.ask("undo")["changed"] is None
        server.ask("edit", **place, grade=DARKER)
        server.ask("edit", **place, grade=None)
        assert saved() == []
        assert server.ask("undo")["changed"] == place
        assert saved() == [place | {"grade": DARKER}]
        assert not server.ask("undo")["can_undo"] and saved() == []
        assert server.ask("redo")["can_redo"] and saved() == [place | {"grade": DARKER}]
        assert not server.ask("edit", scope="frame", frame=1, grade=DARKER)["can_redo"]


def test_a_request_for_other_grades_or_another_clip_is_refused(hdrcast, clip, tmp_path):
    edit = {"scope": "scene", "frame": 0, "grade": DARKER}
    with Grading(hdrcast.path, clip) as server:
        old = server.ask("state")["version"]
        new = server.ask("edit", version=old, **edit)["version"]
        for name, body in (("edit", edit | {"grade": None}), ("undo", {}), ("redo", {}),
                           ("export", {"form": "json-lines"})):
            present = json.loads(server.ask(name, 412, version=old, **body))
            assert (present["version"], present["grades"]) == (new, [edit])
        assert "version" in server.ask("undo", 400, version=None)
        document = server.document
    with Grading(hdrcast.path, clip.name, cwd=tmp_path) as server:
        server.ask("edit", document=document, version=new, **edit)
    with Grading(hdrcast.path, clip, "--grades", tmp_path / "second.json") as server:
        for name in "state", "edit", "undo", "redo", "save", "export", "preview", "source":
            assert "second.json" in server.ask(name, 410, document=document, **edit)


def test_a_removed_grade_file_is_not_called_saved(hdrcast, clip):
    with Grading(hdrcast.path, clip) as server:
        file_of(clip).unlink()
        assert "has been removed" in server.ask("state")["save_error"]
        assert server.ask("save")["save_error"] is None and file_of(clip).exists()


@pytest.mark.parametrize("transfer, signal_name", [("smpte2084", "pq"), ("arib-std-b67", "hlg")])
def test_the_sinks_get_the_source_and_the_adapted_picture(hdrcast, tmp_path, transfer, signal_name):
    clip = three_scenes(tmp_path / "clip.hevc", transfer)
    source, adapted = RecordedSink(tmp_path / "source"), RecordedSink(tmp_path / "adapted")
    codes = [ramp_code(x) for x in range(WIDTH)]

    def light(code):
        """Of a grey. HLG is on BT.2100's display of 1000 cd/m²."""
        e = (code - 64) / 876
        if signal_name == "pq":
            return nits(e)
        scene = e * e / 3 if e <= 0.5 else (exp((e - 0.55991073) / 0.17883277) + 0.28466892) / 12
        return 1000 * scene ** 1.2

    def along(samples, level):
        index, part = divmod(pq_of(level) * (len(samples) - 1), 1)
        return nits(samples[int(index)] * (1 - part) + samples[int(index) + 1] * part)

    with Grading(hdrcast.path, clip,
                 "--source-sink", f"capsfilter caps=video/x-raw,colorimetry=bt2100-{signal_name} ! "
                 + source.line,
                 "--adapted-sink", "capsfilter caps=video/x-raw,colorimetry=bt2100-pq ! "
                 + adapted.line) as server:
        assert source.wait_for(any) == codes
        # SDR is coded by a power of 1/2.2, and a television shows it by one of 2.4.
        for target, shown in (("hdr", lambda level: level),
                              ("sdr", lambda level: 100 * (level / 100) ** (2.4 / 2.2))):
            curve = server.ask("preview", frame=1, target=target, grade=DARKER,
                               monitors=True)["curve"]["samples"]
            expected = [64 + 876 * pq_of(shown(along(curve, light(code)))) for code in codes]
            adapted.wait_for(lambda row: row[8:] == pytest.approx(expected[8:], abs=2))
        assert source.wait_for(any) == codes
        assert server.stop() == (0, "")


def test_a_sink_that_cannot_work_is_refused(hdrcast, clip, tmp_path):
    for sink, cause in (("nosuchsink", "nosuchsink"),
                        (f"filesink location={tmp_path}/absent/out", "absent/out"),
                        ("video/x-raw,width=16 ! fakesink", "not-negotiated")):
        errors = hdrcast("grade", clip, "--adapted-sink", sink, code=5).stderr
        assert "The adapted sink" in errors and cause in errors
    assert "--export" in hdrcast("grade", clip, "--source-sink", "fakesink", "--export", "-",
                                 code=2).stderr


def test_grading_goes_on_when_a_sink_fails(hdrcast, clip, tmp_path):
    sink = RecordedSink(tmp_path / "sink")
    with Grading(hdrcast.path, clip, "--source-sink", sink.line) as server:
        sink.wait_for(any)
        sink.folder.rename(tmp_path / "gone")
        deadline = time.monotonic() + 120
        while not (error := server.ask("state")["monitor_error"]):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert "The source sink" in error
        assert server.ask("preview", frame=7, target="hdr", grade={}, monitors=True)["pixels"]
        code, errors = server.stop()
        assert code == 0 and errors.count("The source sink") == 1


@pytest.mark.parametrize("angle", [90, 180, 270])
def test_pictures_are_turned_as_the_container_says(hdrcast, clip, shared_server, tmp_path, angle):
    turned = tmp_path / "turned.mp4"
    ffmpeg("-i", clip, "-c", "copy", "-use_editlist", 0, tmp_path / "plain.mp4")
    ffmpeg("-i", tmp_path / "plain.mp4", "-c", "copy", "-use_editlist", 0,
           "-metadata:s:v", f"rotate={angle}", turned)
    ffmpeg("-i", turned, "-frames:v", 1, "-pix_fmt", "yuv420p10le", tmp_path / "upright.yuv")
    luma = array("H", (tmp_path / "upright.yuv").read_bytes())[:WIDTH * HEIGHT]
    sink = RecordedSink(tmp_path / "sink")
    with Grading(hdrcast.path, turned, "--grades", file_of(clip),
                 "--source-sink", sink.line) as server:
        for name in "source", "preview":
            request = {"frame": 0, "target": "sdr", "grade": {}}
            shown_as = dict(zip(map(ramp_code, range(WIDTH)),
                                middle_row(shared_server.ask(name, **request))))
            answer = server.ask(name, **request)
            assert answer["width"] == (WIDTH if angle == 180 else HEIGHT)
            assert list(answer["pixels"][1::4]) == [shown_as[code] for code in luma]
        thumbnail = server.ask("thumbnail", frame=0)
        assert (thumbnail["width"] > thumbnail["height"]) == (angle == 180)
        assert sink.wait_for(any) == list(luma[:WIDTH])


def test_an_exported_stream_has_the_grades_and_the_same_pictures(hdrcast, clip, tmp_path):
    with_grades(clip, {"scope": "frame", "frame": 4, "grade": DARKER})
    expected = exported(hdrcast, clip)
    stream = tmp_path / "graded.hevc"
    assert hdrcast.json("grade", clip, "--export", stream) == {
        "output": str(stream), "frames": FRAMES, "scenes": 3, "grades": 1}
    assert picture_hashes(stream) == picture_hashes(clip)
    hdrcast("extract", stream, "-o", tmp_path / "read.jsonl")
    assert payloads(tmp_path / "read.jsonl") == expected

    # It is still the same clip, and a second export replaces the first one's metadata.
    with_grades(clip)
    result = hdrcast("grade", stream, "--grades", file_of(clip), "--export", tmp_path / "2.hevc")
    assert "own HDR Vivid is not used" in result.stderr
    hdrcast("extract", tmp_path / "2.hevc", "-o", tmp_path / "read.jsonl")
    assert payloads(tmp_path / "read.jsonl") == exported(hdrcast, clip) != expected


def test_the_grades_follow_the_clip_into_another_container(hdrcast, clip, tmp_path):
    with_grades(clip, {"scope": "scene", "frame": 0, "grade": DARKER})
    ffmpeg("-i", clip, "-c", "copy", "-use_editlist", 0, tmp_path / "clip.mp4")
    assert exported(hdrcast, tmp_path / "clip.mp4", "--grades", file_of(clip)) == exported(
        hdrcast, clip)


def test_saved_files_stay_tied_to_their_clips(hdrcast, streams, tmp_path):
    """A change in how pictures are fingerprinted would lock users out of their grades."""
    with Grading(hdrcast.path, streams / "hdr10plus/dhdr10-opt.hevc", "--grades", tmp_path / "g"):
        assert json.loads((tmp_path / "g").read_text())["clip"] == {
            "name": "dhdr10-opt.hevc", "frames": 30,
            "fingerprint": "3ceab07a51f58a5f2030bfebfbc2bed01858f39ec3d50ac38f3b30f6e9bad1f1"}


@pytest.mark.parametrize("name, frames", [("vivid/audiovivid_hdrvivid_1s_fmp4.mp4", 26),
                                          ("hdr10plus/regular.mkv", 259)])
def test_a_real_stream_is_graded_and_exported(hdrcast, streams, tmp_path, name, frames):
    clip = streams / name
    with Grading(hdrcast.path, clip, "--grades", tmp_path / "grades.json") as server:
        last = {"frame": frames - 1, "grade": DARKER}
        shown = server.ask("preview", target="sdr", **last)
        assert len(shown["pixels"]) == 4 * shown["width"] * shown["height"] > 0
        server.ask("edit", scope="frame", **last)
        stream = server.ask("export", form="stream")["path"]
    hdrcast("extract", stream, "-o", tmp_path / "read.jsonl")
    read = payloads(tmp_path / "read.jsonl")
    assert len(read) == frames and read[-2] != read[-1] == shown["payload"]
    assert picture_hashes(stream) == picture_hashes(clip)


def grading(grade, frame=0):
    item = {"scope": "scene", "frame": frame, "grade": grade}
    return lambda text: text.replace('"grades": []', f'"grades": [{json.dumps(item)}]')


@pytest.mark.parametrize("damage, complaint", [
    (lambda text: text.replace('"version": 1', '"version": 2, "more": 0'), "has version 2"),
    (lambda text: text[:200], "parse error at line"),
    (lambda text: "", "is damaged"),
    (lambda text: "[" * 100000, "nested more than 8"),
    (lambda text: text.replace('"grades"', '"grades": [], "grades"'), '"grades" is given twice'),
    (lambda text: '{"frame": 0}', 'lacks "format"'),
    (lambda text: text.replace('"first": 6', '"first": 7'), "scenes[1].first must be 6"),
    (lambda text: text.replace('"2600', '"zz00'), "scenes[0].automatic is not hex"),
    (lambda text: text.replace('"2600', '"2700'), "scenes[0].automatic is no HDR Vivid"),
    (grading({"hdr": {"highlight": 2}}), "grades[0].grade.hdr.highlight must be a number from -1"),
    (grading({"hdr": {"hilight": 1}}), 'has "hilight"'),
    (grading({}, FRAMES), "grades[0].frame must be a whole number from 0 to 17"),
    (grading({"hdr": NO_CURVE}), "grades[0] has no legal curve"),
])
def test_a_bad_grade_file_is_refused_and_kept(hdrcast, clip, damage, complaint):
    text = damage(file_of(clip).read_text())
    file_of(clip).write_text(text)
    errors = hdrcast("grade", clip, code=3).stderr
    assert str(file_of(clip)) in errors and complaint in errors
    assert file_of(clip).read_text() == text


def test_a_grade_file_as_an_editor_saves_it_is_read(hdrcast, clip):
    with_grades(clip, {"scope": "scene", "frame": 0, "grade": DARKER})
    expected = exported(hdrcast, clip)
    document = json.loads(file_of(clip).read_text())
    for scene in document["scenes"]:
        scene["automatic"] = scene["automatic"].upper()
    text = json.dumps(document, indent="\t", sort_keys=True).replace("\n", "\r\n")
    file_of(clip).write_bytes(text.encode("utf-8-sig"))
    assert exported(hdrcast, clip) == expected


def test_what_cannot_work_is_refused(hdrcast, clip, shared_server, tmp_path):
    def refusal(code, *arguments):
        return hdrcast("grade", *arguments, code=code).stderr

    before = clip.read_bytes(), file_of(clip).read_bytes()
    other = three_scenes(tmp_path / "other.hevc", shift=9)
    assert "is for another clip, clip.hevc" in refusal(3, other, "--grades", file_of(clip))
    assert "no grade file" in refusal(3, other, "--export", tmp_path / "out.jsonl")
    assert "--grades" in refusal(4, other, "--grades", tmp_path / "absent/grades.json")
    assert "graded for 500" in refusal(2, clip, "--target-peak", 600)
    assert "also an input" in refusal(2, clip, "--export", clip)
    assert "also an input" in refusal(2, clip, "--export", file_of(clip))
    assert "is damaged" in refusal(3, clip, "--grades", clip)
    assert "in use" in refusal(5, clip, "--port", urlsplit(shared_server.url).port)
    assert (clip.read_bytes(), file_of(clip).read_bytes()) == before
    sdr = three_scenes(tmp_path / "sdr.hevc", "bt709")
    assert "PQ" in refusal(2, sdr) and not file_of(sdr).exists()


def test_a_file_that_another_program_changed_is_not_overwritten(hdrcast, clip):
    with Grading(hdrcast.path, clip) as server:
        file_of(clip).write_text("theirs")
        state = server.ask("edit", scope="scene", frame=0, grade=DARKER)
        assert "another program" in state["save_error"]
        assert file_of(clip).read_text() == "theirs"
        file_of(clip).unlink()
        assert server.ask("save")["save_error"] is None
        assert json.loads(file_of(clip).read_text())["grades"] == state["grades"] != []

        file_of(clip).write_text("theirs")
        server.ask("undo")
        code, errors = server.stop()
        assert code == 4 and "not saved" in errors


def test_the_server_keeps_to_its_job(hdrcast, clip, tmp_path):
    with Grading(hdrcast.path, clip) as server:
        assert urlsplit(server.url).hostname == "127.0.0.1"
        assert "default-src 'none'" in server.request("GET", "/").headers["Content-Security-Policy"]
        for path in ("/clip.hevc", "/clip.hevc.grade.json", "/../clip.hevc", str(clip)):
            assert server.request("GET", path).status == 404
        edit = json.dumps({"scope": "scene", "frame": 0, "grade": DARKER})
        for headers in ({"Origin": "http://elsewhere.example"}, {"Origin": "null"},
                        {"Host": "elsewhere.example"}):
            assert server.request("POST", "/api/edit", edit, headers).status == 403
            assert server.request("POST", "/api/job", "{}", headers).status == 403
        assert server.request("POST", "/api/edit", edit[:-1]).status == 400
        assert "frame must be" in server.ask("source", 400, frame=FRAMES)
        assert "target must be" in server.ask("preview", 400, frame=0, target="x", grade={})
        assert server.ask("job")["state"]["grades"] == []

        (tmp_path / "clip.graded.jsonl").write_text("earlier")
        answer = server.ask("export", form="json-lines", path=str(tmp_path / "chosen"))
        assert answer["path"] == str(tmp_path / "clip.graded-2.jsonl")
        assert (tmp_path / "clip.graded.jsonl").read_text() == "earlier"
        assert not (tmp_path / "chosen").exists()


def test_a_capture_that_ends_in_sdr_is_graded_up_to_there(hdrcast, tmp_path):
    parts = [three_scenes(tmp_path / f"{transfer}.hevc", transfer).read_bytes()
             for transfer in ("smpte2084", "bt709")]
    capture = tmp_path / "capture.hevc"
    capture.write_bytes(b"".join(parts))
    with Grading(hdrcast.path, capture) as server:
        server.ask("edit", scope="scene", frame=0, grade=DARKER)
        assert server.ask("preview", frame=FRAMES, target="sdr", grade={})["pixels"]
        assert "SDR" in server.ask("edit", status=409, scope="scene", frame=FRAMES, grade=DARKER)
    lines = hdrcast("grade", capture, "--export", "-").stdout.splitlines()
    assert [len(json.loads(line)["messages"]) for line in lines] == [1] * FRAMES + [0] * FRAMES


@pytest.mark.parametrize("item", ["0", "[]", "{}"])
def test_memory_for_a_grade_file_is_less_than_for_its_tree(hdrcast, clip, tmp_path, item):
    """As a tree, it would take over 20 times as much."""
    size, path = 2 << 20, tmp_path / "a.json"
    peaks = []
    for count in 1, size // (len(item) + 1):
        path.write_text('{"format":"hdrcast-grade","version":1,"scenes":[%s]}'
                        % ",".join([item] * count))
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", tmp_path / "kb", hdrcast.path, "grade",
                        clip, "--grades", path, "--export", "-"], capture_output=True, timeout=120)
        peaks.append(int((tmp_path / "kb").read_text().split()[-1]) * 1024)
    assert peaks[1] - peaks[0] < 5 * size
