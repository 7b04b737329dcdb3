"""The element hdr-matroska-src."""

import json

import pytest

import ebml
import t35
from ebml import element
from playback import Gst, Playback
from tools import ffmpeg, hevc_clip, run

MS = Gst.MSECOND


@pytest.fixture(scope="module")
def sparse(tmp_path_factory):
    """30 VP9 frames with no Cues. Every tenth is a key frame, and every fifth has HDR10+."""
    path = tmp_path_factory.mktemp("source") / "sparse.mkv"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x48:rate=25:duration=1.2", "-c:v", "libvpx-vp9",
           "-deadline", "realtime", "-g", "10", "-keyint_min", "10", "-pix_fmt", "yuv420p10le",
           path)
    groups = []
    for index, node in enumerate(ebml.checked(path).all(ebml.SIMPLE_BLOCK)):
        parts = [element(ebml.BLOCK, ebml.block(40 * index, [node.data[4:]]))]
        if index % 5 == 0:
            parts.append(element(ebml.ADDITIONS, ebml.addition(4, t35.hdr10plus(index))))
        if index % 10 != 0:
            parts.append(element(0xFB, b"\xd8"))  # A ReferenceBlock.
        groups.append(element(ebml.GROUP, *parts))
    path.write_bytes(ebml.vp9_file(groups, unknown_size=True))
    return path


@pytest.fixture(scope="module")
def indexed(hdrcast, sparse):
    """The same with Cues and colour, starting at 2 s."""
    path = sparse.with_name("indexed.mkv")
    run("mkvmerge", "-q", "-o", path, "--sync", "0:2000", "--cluster-length", "200ms",
        "--color-matrix-coefficients", "0:9", "--color-transfer-characteristics", "0:16",
        "--color-primaries", "0:9", "--max-content-light", "0:900", "--max-frame-light", "0:300",
        "--chromaticity-coordinates", "0:0.68,0.32,0.265,0.69,0.15,0.06",
        "--white-color-coordinates", "0:0.3127,0.329", "--max-luminance", "0:1000",
        "--min-luminance", "0:0.005", sparse)
    # mkvmerge 74 gives every addition the ID 1, so the messages go in again.
    listing = path.with_suffix(".jsonl")
    listing.write_text("".join(
        json.dumps({"messages": [{"payload": t35.hdr10plus(n).hex()}] * (n % 5 == 0)}) + "\n"
        for n in range(30)))
    hdrcast("inject", path, listing, "--in-place")
    return path


def shown(pictures):
    return [(picture.pts // MS, picture.messages["hdr10plus"]) for picture in pictures]


def expected(first, end=30):
    return [(40 * frame, t35.hdr10plus(frame // 5 * 5)) for frame in range(first, end)]


def test_messages_persist_through_the_decoder(indexed):
    with Playback(f"hdr-matroska-src name=ours location={indexed} ! vp9dec") as playback:
        pictures = playback.play()
        assert (playback.count("pictures"), playback.count("hdr10plus")) == (30, 6)
        assert playback.pipeline.query_duration(Gst.Format.TIME)[1] == 1200 * MS
    assert shown(pictures) == expected(0)
    assert [bool(picture.own) for picture in pictures] == [n % 5 == 0 for n in range(30)]
    assert playback.warnings() == []
    for text in ("bt2100-pq", "34000:16000:13250:34500:7500:3000:15635:16450:10000000:50",
                 "900:300", "25/1"):
        assert text in pictures[0].caps


@pytest.mark.parametrize("name", ["sparse", "indexed"])
@pytest.mark.parametrize("flags, stop, first, end", [
    (Gst.SeekFlags.ACCURATE, -1, 17, 30), (Gst.SeekFlags.KEY_UNIT, -1, 10, 30),
    (Gst.SeekFlags.ACCURATE, 880 * MS, 17, 22)], ids=["accurate", "key", "range"])
def test_seeks(request, name, flags, stop, first, end):
    path = request.getfixturevalue(name)
    with Playback(f"hdr-matroska-src location={path} ! vp9dec") as playback:
        assert not playback.seek(flags, 0, 500 * MS, rate=-1.0)
        assert playback.seek(flags, 1100 * MS)
        assert playback.seek(flags, 680 * MS, stop)
        assert shown(playback.play()) == expected(first, end)


@pytest.mark.parametrize("flags", [None, Gst.SeekFlags.ACCURATE, Gst.SeekFlags.KEY_UNIT])
def test_it_keeps_time_with_matroskademux(indexed, flags):
    def timed(source):
        with Playback(f"{source} ! vp9dec") as playback:
            assert not flags or playback.seek(flags, 680 * MS)
            return [(picture.running_time, picture.data) for picture in playback.play()]

    ours = timed(f"hdr-matroska-src location={indexed}")
    assert ours and ours == timed(f"filesrc location={indexed} ! matroskademux")


def test_the_real_webm_plays_through_hdr_auto(streams):
    path = streams / "hdr10plus/hdr10_plus_vp9_sample.webm"
    with Playback(f"hdr-matroska-src location={path} ! vp9dec ! hdr-auto name=ours"
                  " ! video/x-raw,colorimetry=bt709") as playback:
        assert len(playback.play()) == playback.count("dynamic") == 1
    assert [message.get_structure().get_string("process") for message in playback.messages
            if message.has_name("hdrcast-process")] == ["hdr10plus"]
    assert ["PQ is assumed" in text for text in playback.warnings()] == [True]


def test_sl_hdr_leans_on_the_mastering_elements(hdrcast, indexed, tmp_path):
    """TS 103 433-1 K.3: the message has no src_mdcv_* of its own."""
    whole = t35.slhdr1(0)
    lean = whole[:6] + bytes([whole[6] & ~0x10]) + whole[7:12] + whole[32:]
    listing, path = tmp_path / "lean.jsonl", tmp_path / "lean.mkv"
    listing.write_text((json.dumps({"messages": [{"payload": lean.hex()}]}) + "\n") * 30)
    hdrcast("inject", indexed, listing, "--strip", "hdr10plus", "-o", path)
    with Playback(f"hdr-matroska-src location={path} ! vp9dec") as playback:
        assert playback.seek(Gst.SeekFlags.KEY_UNIT, 900 * MS)
        assert [p.messages for p in playback.play()] == [{"sl-hdr1": lean}] * 10
    assert playback.warnings() == []


@pytest.mark.parametrize("options, text", [
    ("", "Set location"), (f"location={__file__}", "not a Matroska or WebM file"),
    (f"location={__file__}.missing", "No such file")], ids=["none", "other", "missing"])
def test_a_wrong_location_says_why(options, text):
    with Playback(f"hdr-matroska-src {options}") as playback:
        playback.play()
        assert text in playback.error()


def test_hevc_gives_the_same_as_with_sei_parse(streams):
    def decoded(source):
        with Playback(f"{source} ! avdec_h265") as playback:
            return [(p.running_time, p.data, p.messages) for p in playback.play()]

    path = streams / "hdr10plus/regular.mkv"
    ours = decoded(f"hdr-matroska-src location={path}")
    assert len(ours) == 259 and all(messages for *_, messages in ours)
    assert ours == decoded(f"filesrc location={path} ! matroskademux ! h265parse ! sei-parse")


def test_the_second_video_track(sparse, tmp_path):
    path = tmp_path / "two.mkv"
    run("mkvmerge", "-q", "-o", path, hevc_clip(tmp_path / "clip.hevc", frames=4), sparse)
    with Playback(f"hdr-matroska-src location={path} track=1") as playback:
        assert [p.caps.split(",")[0] for p in playback.play()] == ["video/x-vp9"] * 30
    with Playback(f"hdr-matroska-src location={path} track=2") as playback:
        playback.play()
        assert "no video track 2: it has 2" in playback.error()


def test_bad_metadata_costs_a_warning_and_a_cut_file_an_error(sparse, tmp_path):
    good = t35.hdr10plus(5)
    (tmp_path / "bad.mkv").write_bytes(
        sparse.read_bytes().replace(good, good[:7] + b"\xff" * (len(good) - 7))[:-5])
    with Playback(f"hdr-matroska-src name=ours location={tmp_path}/bad.mkv") as playback:
        playback.play()
        assert (playback.count("pictures"), playback.count("faults")) == (29, 1)
    assert "frame 5: hdr10plus" in playback.warnings()[-1]
    assert "is cut" in playback.error()
