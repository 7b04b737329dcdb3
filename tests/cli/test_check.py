"""hdrcast check as a user meets it: on real streams, on our own, and on what is not a stream."""

import re
import subprocess

import pytest

import avs_streams
from rule_messages import hdr10plus, light_level, pq_code, vivid
from rule_streams import FRAMES, Maker, cuvv
from tools import ffmpeg, ffprobe, hevc_clip, launch

SLHDR = {"slhdr-version", "signalling-missing"}
NONE = {"no-dynamic-metadata"}
# The errors and the advice, from what the notes on each stream say of it.
REAL = {
    "slhdr/atsc3_slhdr1_160.mp4": (set(), SLHDR),
    "slhdr/atsc3_slhdr1_161-165.mp4": (set(), SLHDR),
    "slhdr/atsc3_slhdr1_159_lossy.mp4": ({"stream-damage"}, SLHDR),
    "vivid/pq_vivid.h265": (set(), {"vivid-stuffing"}),
    "vivid/audiovivid_hdrvivid_1s_fmp4.mp4": (set(), {"vivid-stuffing", "signalling-missing"}),
    "hdr10plus/regular.hevc": (set(), set()),
    "hdr10plus/regular.mkv": (set(), set()),
    "hdr10plus/multimsg-sei.hevc": (set(), set()),
    "hdr10plus/ToS-s01.h265": (set(), {"message-every-picture", "static-missing"}),
    # Its maxscl only numbers the scenes, and so lies far below its average.
    "hdr10plus/dhdr10-opt.hevc": (set(), {"hdr10plus-statistics", "message-every-picture"}),
    "hdr10plus/sei-double-3byte-case.hevc": ({"no-pictures"}, set()),
    "hdr10plus/hdr10_plus_vp9_sample.webm": (set(), {"hdr10plus-profile", "colour-unstated"}),
    "dovi/sei-suffix-muxed-rpu.hevc": (set(), set()),
    "static/hdr10-av1.mp4": (set(), NONE | {"static-missing"}),
    "static/hdr10tags-both.mkv": (set(), NONE | {"signalled-static"}),
    "static/sample_vvc.mp4": (set(), NONE),
    "ts/loewe.ts": (set(), NONE | {"capture-cut"}),
    "ts/test-026.ts": (set(), NONE),
    "ts/test-148.ts": (set(), NONE),
}


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    return Maker(tmp_path_factory.mktemp("check"))


def broken(verdict, severity):
    return {finding["rule"] for finding in verdict["findings"] if finding["severity"] == severity}


@pytest.mark.parametrize("name", REAL)
def test_real_streams_are_judged_fairly(hdrcast, streams, name):
    errors, advice = REAL[name]
    verdict = hdrcast.json("check", streams / name, code=len(errors))
    assert (broken(verdict, "error"), broken(verdict, "advice")) == (errors, advice)


def test_the_lossy_capture_gets_an_account(hdrcast, streams):
    path = streams / "slhdr/atsc3_slhdr1_159_lossy.mp4"
    packets = ffprobe(path, "-show_packets")["packets"]
    verdict = hdrcast.json("check", path, code=1)
    lost = verdict["damage"]["lost_pictures"]
    assert lost > 0 and verdict["pictures"] + lost == len(packets) == 120
    for text in (hdrcast("check", path, code=1).stdout, hdrcast("inspect", path).stdout):
        text = " ".join(text.split())
        assert f"Lost: {lost} of 120 coded pictures" in text and "Faults at frames 43 to" in text
        offset = int(re.search(r"zero-filled from offset (\d+)", text)[1])
        assert path.read_bytes()[offset:offset + 1000] == bytes(1000)


def test_faults_far_apart_have_a_place_each(hdrcast, make):
    stream = make.stream(lambda f: [vivid()[:8 if f in (3, 5) else None]])
    clean = make.stream([vivid()]).read_bytes()
    damage = hdrcast.json("inspect", make.save((stream.read_bytes() + clean * 3) * 2, "hevc"))
    assert damage["damage"] == {"pictures": 4, "lost_pictures": 0, "outages": [], "spans": [
        {"first_frame": first, "last_frame": first + 2, "start": first / 25} for first in (3, 51)]}


def test_a_cameras_statistics_fit_its_pixels(hdrcast, streams):
    verdict = hdrcast.json("check", streams / "vivid/audiovivid_hdrvivid_1s_fmp4.mp4", "--pixels")
    assert verdict["pictures_compared"] == 26
    assert broken(verdict, "advice") == {"vivid-stuffing", "signalling-missing"}


@pytest.mark.parametrize("sender, formats", [
    ("slhdr-pre", ["sl-hdr1"]),
    ("hdr-analyze formats=hdr-vivid+st2094-10+hdr10plus vivid-mode=curve hdr10plus-profile=b "
     "trims=target=100,slope=1.1", ["hdr-vivid", "st2094-10", "hdr10plus"])])
def test_our_headend_passes(hdrcast, tmp_path, sender, formats):
    raw, sent = tmp_path / "raw.yuv", tmp_path / "sent.ts"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:rate=25,fade=in:10:20", "-frames:v", 50,
           "-pix_fmt", "yuv420p10le", raw)
    statics = ("capssetter caps=video/x-h265,content-light-level=(string)0:0,mastering-display-info"
               "=(string)35400:14600:8500:39850:6550:2300:15635:16450:100000000:50 !")
    launch(f"filesrc location={raw} ! rawvideoparse width=128 height=72 format=i420-10le "
           f"framerate=25/1 colorimetry=bt2100-pq ! {sender} ! x265enc speed-preset=ultrafast "
           f"key-int-max=12 log-level=error ! h265parse ! {statics * (len(formats) > 1)} "
           f"sei-insert ! mpegtsmux ! hdr-tsmux-desc ! filesink location={sent}")
    verdict = hdrcast.json("check", sent, "--pixels")
    assert (verdict["pictures"], verdict["formats"], verdict["findings"]) == (50, formats, [])


@pytest.mark.parametrize("extension", ["hevc", "ts", "mp4", "mkv"])
def test_what_generate_and_strip_write_passes(hdrcast, tmp_path, extension):
    made, bare = (tmp_path / f"{name}.{extension}" for name in ("made", "bare"))
    hdrcast("generate", hevc_clip(tmp_path / "clip.hevc", 12, "64x64"), "--vivid-mode", "curve",
            "--formats", "hdr-vivid+st2094-10+hdr10plus", "-o", made)
    # The clip's MaxCLL is made up.
    verdict = hdrcast.json("check", made, "--pixels", "--ignore", "pixels-light-level")
    assert (verdict["findings"], verdict["pictures_compared"]) == ([], 12)
    hdrcast("strip", made, "-o", bare)
    assert [finding["rule"] for finding in hdrcast.json("check", bare)["findings"]] == [*NONE]


@pytest.mark.parametrize("name", ["annexb.vvc", "sample_vvc.mp4", "hdr10-av1.mp4"])
def test_messages_are_judged_in_vvc_and_av1(hdrcast, streams, make, tmp_path, name):
    listing, injected = tmp_path / "a.jsonl", tmp_path / name
    hdrcast("extract", make.stream(lambda f: [vivid((0, 4000 if f == 4 else 2000, 3079))]),
            "-o", listing)
    hdrcast("inject", streams / "static" / name, listing, "-o", injected)
    assert [(f["rule"], f["first_frame"], f["count"])
            for f in hdrcast.json("check", injected, code=1)["findings"]
            if f["severity"] == "error"] == [("statistics-order", 4, 1)]


@pytest.mark.parametrize("generation", [2, 3])
def test_avs(hdrcast, make, generation):
    units = avs_streams.access_units(generation, vivid=True, mastering=True)
    data = b"".join(unit.data for unit in units)
    assert hdrcast.json("check", make.save(data, "avs"))["formats"] == ["hdr-vivid"]
    data = data.replace(avs_streams.vivid_extension(6), b"")
    verdict = hdrcast.json("check", make.save(data, "avs"), code=1)
    assert [(f["rule"], f["first_frame"]) for f in verdict["findings"]
            if f["severity"] == "error"] == [("vivid-every-picture", 6)]


def test_the_text_gives_rule_clause_place_and_fix(hdrcast, make):
    stream = make.stream(lambda f: [] if f in (3, 8) else [vivid(stuffing=False)])
    text = hdrcast("check", stream, code=1).stdout
    assert text.index("error   vivid-every-picture (T/UWA 005.2-1 6.3)") < text.index("advice  ")
    assert "2 pictures, first at frame 3 (0:00:00.120): " in text
    assert "Rule: Every picture carries its own HDR Vivid message.\n        Fix: " in text
    assert text.count("Rule: ") == text.count("Fix: ") == 2
    assert text.endswith("Failed: 1 error, 1 piece of advice.\n")
    quiet = hdrcast("check", stream, "--ignore", "vivid-every-picture,vivid-stuffing").stdout
    assert quiet.endswith("Passed: no errors.\n")


def test_a_cut_file_is_checked_as_far_as_it_goes(hdrcast, make, tmp_path):
    whole = tmp_path / "whole.mp4"
    ffmpeg("-i", make.stream([hdr10plus()]), "-c", "copy", "-movflags", "faststart", whole)
    verdict = hdrcast.json("check", make.save(whole.read_bytes()[:-150], "mp4"), "--pixels",
                           "--ignore", "pixels-headroom", code=1)
    assert broken(verdict, "error") == {"stream-damage"} and 0 < verdict["pictures"] < FRAMES


def test_pixels_with_nothing_to_compare_say_so(hdrcast, make):
    assert "No pixels were compared" in hdrcast("check", make.sdr([]), "--pixels").stdout


@pytest.mark.parametrize("arguments, says", [
    ([], "Name the FILE"), (["a.ts", "--ignore", "vivid"], "no rule 'vivid'"),
    (["a.ts", "--metrics", "0"], "udp://"), (["udp://127.0.0.1:5000", "--pixels"], "takes a file"),
    (["udp://127.0.0.1:5000", "--metrics", "70000"], "neither a port")])
def test_wrong_arguments(hdrcast, arguments, says):
    assert says in hdrcast("check", *arguments, code=2).stderr


def test_a_name_cannot_steer_the_terminal(hdrcast, make, tmp_path):
    path = make.mp4(make.stream([vivid()]), cuvv()).rename(tmp_path / "\x1b[2J.mp4")
    for command in ("check", "inspect"):
        assert "\x1b" not in hdrcast(command, path).stdout
        assert hdrcast.json(command, path)["input"] == str(path)


@pytest.mark.parametrize("command", ["check", "inspect"])
def test_memory_does_not_grow(hdrcast, make, command):
    """Each picture begins a scene and breaks rules."""
    data = make.stream(lambda f: [vivid((0, pq_code(5 + f % 2 * 200), 4000), stuffing=False),
                                  light_level(500 + f)]).read_bytes()

    def kilobytes(repeats):
        line = ["/usr/bin/time", "-f", "%M", hdrcast.path, command, make.save(data * repeats, "es")]
        return int(subprocess.run(line, capture_output=True, text=True).stderr.split()[-1])

    assert kilobytes(6000) < min(kilobytes(2000) + 1500, 100000)
