"""inject and strip on small streams, where each message tells the frame that it is meant for."""

import json
import subprocess

import pytest

import avs_streams
import t35
from json_lines import (FRAMES, ST2094_AS_BEFORE, extract, message, messages_of, numbered, oddities,
                        own_frames, payloads_of, scenes, slhdr_for_display, slhdr_persisting,
                        write_lines, write_list)
from tools import ffmpeg, ffprobe, hevc_clip, picture_hashes


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("clips")


@pytest.fixture(scope="module")
def clip(folder):
    return hevc_clip(folder / "clip.hevc")


@pytest.fixture
def inject(hdrcast, clip, tmp_path):
    """Takes pictures or a list's path. Gives the lines of the result, and what was told."""
    def run(pictures, *options, into=clip, code=0):
        is_list = isinstance(pictures, list)
        path = write_list(tmp_path / "a.jsonl", pictures) if is_list else pictures
        run.output = tmp_path / f"{len(list(tmp_path.iterdir()))}{into.suffix}"
        told = hdrcast("inject", into, path, "-o", run.output, *options, code=code).stderr
        assert run.output.exists() == (code == 0)
        return extract(hdrcast, run.output) if code == 0 else None, told
    return run


def each(frames, make=t35.hdr10plus):
    return [[] if frame is None else [make(frame)] for frame in frames]


@pytest.mark.parametrize("extension, container", [("hevc", "hevc"), ("mp4", "mp4"),
                                                  ("mkv", "matroska"), ("ts", "mpegts")])
def test_ffmpeg_finds_each_message_on_its_frame(hdrcast, clip, tmp_path, extension, container):
    output = tmp_path / f"b.{extension}"
    hdrcast("inject", clip, numbered(tmp_path / "a.jsonl"), "-o", output)
    assert container in ffprobe(output, "-show_format")["format"]["format_name"]
    frames = ffprobe(output, "-show_frames")["frames"]
    assert "B" in [frame["pict_type"] for frame in frames]
    assert [data["average_maxrgb"] for frame in frames for data in frame["side_data_list"]
            if "average_maxrgb" in data] == [f"{1000 + n}/100000" for n in range(FRAMES)]
    assert picture_hashes(output) == picture_hashes(clip)


def test_the_list_may_come_through_a_pipe(hdrcast, clip, tmp_path):
    text, output = numbered(tmp_path / "a.jsonl").read_text(), tmp_path / "b.hevc"
    hdrcast("inject", clip, "-", "-o", output, input=text)
    assert payloads_of(extract(hdrcast, output)) == each(range(FRAMES))
    assert "/dev/stdin, line 25" in hdrcast("inject", clip, "/dev/stdin", "-o", output, code=3,
                                            input=text + "x").stderr


def test_a_short_list_holds_its_last_entry(inject):
    lines, told = inject(each(range(22)))
    assert payloads_of(lines) == each([*range(22), 21, 21])
    assert "22 entries" in told and "24 pictures" in told


def test_a_long_list_is_cut(inject):
    lines, told = inject(each(range(30)))
    assert payloads_of(lines) == each(range(24))
    assert "30 entries" in told and "24 pictures" in told


def test_gaps_hold_the_entry_before(inject, tmp_path):
    path = write_lines(tmp_path / "cuts.jsonl", [
        {"frame": n, "messages": [message(t35.hdr10plus(n))]} for n in (0, 10, 23)])
    lines, told = inject(path)
    assert payloads_of(lines) == each([0] * 10 + [10] * 13 + [23])
    assert "3 entries for the 24 frames" in told


@pytest.mark.parametrize("count, options, frames", [
    (19, ["--offset", 5], [None] * 5 + [*range(19)]),
    (29, ["--offset", -5], range(5, 29)),
    (12, ["--first", 3, "--last", 9], [None] * 3 + [*range(3, 10)] + [None] * 14)])
def test_offset_and_range(inject, count, options, frames):
    lines, told = inject(each(range(count), t35.slhdr1), *options)
    assert payloads_of(lines) == each(frames, t35.slhdr1)
    assert "arning" not in told


@pytest.mark.parametrize("options", [["--offset", 24], ["--offset", -24], ["--first", 24],
                                     ["--first", 5, "--last", 4]])
def test_a_range_that_changes_nothing_is_refused(inject, options):
    inject(each(range(FRAMES)), *options, code=2)


def test_persisting_entries_are_not_multiplied(inject):
    pictures = scenes(t35.hdr10plus, [0, 5, 17])
    lines, _ = inject(pictures)
    assert own_frames(lines) == [0, 5, 17]
    assert payloads_of(lines) == each([0] * 5 + [5] * 12 + [17] * 7)
    assert own_frames(inject(pictures, "--every-picture")[0]) == [*range(FRAMES)]
    assert own_frames(inject(pictures, "--offset", -2)[0]) == [0, 3, 15]


def test_a_persisting_entry_is_renewed_at_an_idr(inject, folder):
    closed = hevc_clip(folder / "closed.hevc", x265="open-gop=0:scenecut=0")
    lines, _ = inject(scenes(slhdr_persisting, [0]), into=closed)
    assert own_frames(lines) == [0, 12]
    assert payloads_of(lines) == each([0] * FRAMES, slhdr_persisting)


def test_the_stream_goes_on_as_it_was_after_a_range(inject):
    inject(scenes(t35.hdr10plus, [1, 0]))
    lines, _ = inject(scenes(t35.hdr10plus, [0, 2]), "--first", 4, "--last", 6, into=inject.output)
    assert payloads_of(lines) == each([0, 1, 1, 1, 2, 2, 2] + [1] * 17)
    assert own_frames(lines) == [0, 1, 4, 7]


def test_a_format_ends_where_its_entries_do_or_says_that_it_cannot(inject):
    lines, _ = inject(each([0] + [None] * 23, slhdr_persisting))
    assert payloads_of(lines) == [[slhdr_persisting(0)], [t35.SLHDR1_CANCEL]] + [[]] * 22
    _, told = inject(each([0] + [None] * 23))
    assert "Frame 1 is to have no hdr10plus" in told


def test_a_list_that_starts_on_as_before_gets_the_message(inject):
    lines, _ = inject([[t35.st2094_10(0)]] + [[ST2094_AS_BEFORE]] * 23)
    assert payloads_of(lines)[1] == [ST2094_AS_BEFORE, t35.st2094_10(0)]
    saved = write_lines(inject.output.with_name("full.jsonl"), lines)
    assert inject(saved)[0] == lines
    assert payloads_of(inject(saved, "--offset", -3)[0]) == payloads_of(lines)


def test_other_formats_stay_unless_asked(hdrcast, inject, tmp_path):
    def formats(lines):
        return {tuple(sorted(m["format"] for m in messages)) for messages in messages_of(lines)}

    everything = [list(t35.all_formats(frame).values()) for frame in range(FRAMES)]
    inject(everything, "--formats", "hdr-vivid+st2094-10")
    two = inject.output
    assert formats(inject(each(range(FRAMES)), into=two)[0]) == {
        ("hdr-vivid", "hdr10plus", "st2094-10")}
    assert formats(inject(each(range(FRAMES)), "--strip", "hdr-vivid", into=two)[0]) == {
        ("hdr10plus", "st2094-10")}
    hdrcast("strip", two, "--formats", "st2094-10", "-o", tmp_path / "one.hevc")
    assert formats(extract(hdrcast, tmp_path / "one.hevc")) == {("hdr-vivid",)}


def test_odd_messages_go_in_byte_for_byte(hdrcast, inject, clip, tmp_path):
    lines, _ = inject(oddities())
    assert payloads_of(lines) == oddities()
    assert lines[4]["messages"][1]["fields"]["gamut_mapping_mode"] == 2
    first = inject.output.read_bytes()
    inject(write_lines(tmp_path / "full.jsonl", lines))
    assert inject.output.read_bytes() == first
    hdrcast("strip", inject.output, "--in-place")
    assert inject.output.read_bytes() == clip.read_bytes()


def test_slhdr_that_the_streams_display_would_misread_is_refused(inject):
    _, told = inject([[slhdr_for_display(None)]] * FRAMES, code=2)
    assert "Frame 0" in told and "gamut_mapping_mode" in told


@pytest.mark.parametrize("name, encoder, persistence", [
    ("a.h264", ["libx264"], {"sl_hdr_repetition_period": 1}),
    ("a.obu", ["libaom-av1", "-cpu-used", 8], {"sl_hdr_persistence_flag": 0}),
    ("a.webm", ["libvpx-vp9", "-deadline", "realtime"], {"sl_hdr_persistence_flag": 0})])
def test_between_codecs_only_persistence_changes(inject, folder, tmp_path, name, encoder,
                                                 persistence):
    of_the_form = ("_period", "persistence_flag", "message_idc")

    def values(lines):
        return [sorted(json.dumps({k: v for k, v in m["fields"].items()
                                   if not k.endswith(of_the_form)})
                       for m in messages) for messages in messages_of(lines)]

    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", FRAMES, "-c:v", *encoder,
           folder / name)
    makers = (slhdr_persisting, t35.vivid_payload, t35.st2094_10, t35.hdr10plus)
    hevc, _ = inject([sum(each, []) for each in zip(*(scenes(m, [0, 7]) for m in makers))])
    other, _ = inject(write_lines(tmp_path / "hevc.jsonl", hevc), into=folder / name)
    assert values(other) == values(hevc)
    assert persistence.items() <= other[7]["messages"][0]["fields"].items()
    assert own_frames(other) == ([0, 7] if name == "a.h264" else [*range(FRAMES)])
    assert picture_hashes(inject.output) == picture_hashes(folder / name)
    assert values(inject(write_lines(tmp_path / "other.jsonl", other))[0]) == values(hevc)


@pytest.mark.parametrize("generation", [2, 3])
def test_avs_takes_vivid_and_names_what_it_cannot_take(inject, folder, generation):
    stream = folder / f"a.avs{generation}"
    stream.write_bytes(b"".join(unit.data for unit in avs_streams.access_units(generation)))
    inject(each(range(17), t35.vivid_payload), into=stream)
    assert inject.output.read_bytes() == b"".join(
        unit.data for unit in avs_streams.access_units(generation, vivid=True))
    _, told = inject(each(range(17)), into=stream, code=2)
    assert f"AVS{generation}" in told and "hdr10plus" in told


def test_vp9_outside_matroska_names_what_it_cannot_take(inject, folder):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", 2, "-c:v", "libvpx-vp9",
           folder / "vp9.ivf")
    assert "WebM" in inject(each(range(2)), into=folder / "vp9.ivf", code=2)[1]


def test_signalling_follows_the_content(hdrcast, clip, tmp_path):
    output = tmp_path / "b.mp4"
    hdrcast("inject", clip, numbered(tmp_path / "a.jsonl", make=t35.vivid_payload), "-o", output)
    assert output.read_bytes().count(b"cuvv") == 1
    hdrcast("inject", output, numbered(tmp_path / "a.jsonl", make=t35.slhdr1), "--in-place")
    assert output.read_bytes().count(b"cuvv") == 1 and b"slh1" in output.read_bytes()[:64]
    hdrcast("strip", output, "--in-place")
    assert b"cuvv" not in output.read_bytes() and b"slh1" not in output.read_bytes()


def test_inputs_are_not_overwritten(hdrcast, clip, tmp_path):
    path = numbered(tmp_path / "a.jsonl")
    before = clip.read_bytes(), path.read_bytes()
    hdrcast("extract", clip, "-o", clip, code=2)
    hdrcast("strip", clip, "-o", clip, code=2)
    hdrcast("inject", clip, path, "-o", path, code=2)
    assert (clip.read_bytes(), path.read_bytes()) == before


def test_a_bad_last_line_or_an_empty_list_leaves_no_output(inject, tmp_path):
    path = numbered(tmp_path / "bad.jsonl")
    path.write_text(path.read_text()[:-20])
    assert "line 24" in inject(path, code=3)[1]
    assert "has no entries" in inject([], code=3)[1]
    assert "has no messages" in inject([[]] * FRAMES, code=3)[1]


def test_memory_does_not_grow_with_the_stream_or_with_one_huge_array(hdrcast, clip, tmp_path):
    def peak_kb(*arguments):
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", tmp_path / "kb", hdrcast.path,
                        *arguments], check=True, capture_output=True)
        return int((tmp_path / "kb").read_text())

    def peaks(repeats):
        plain, listed, full = (tmp_path / name for name in ("p.hevc", "a.json", "b.hevc"))
        plain.write_bytes(clip.read_bytes() * repeats)
        line = json.dumps({"messages": [message(t35.hdr10plus(0))], "comment": "x" * 1000})
        listed.write_text("[" + ",".join([line] * FRAMES * repeats) + "]")
        return (peak_kb("inject", plain, listed, "-o", full), peak_kb("strip", full, "-o", plain),
                peak_kb("extract", full, "-o", listed))

    for short, long in zip(peaks(200), peaks(800)):
        assert long < short + 3000
