"""Matroska and WebM in the command."""

import json
import os
import random
import re
import subprocess
from pathlib import Path

import pytest

import ebml
import t35
from ebml import element
from playback import Gst, Playback
from tools import ffmpeg, ffprobe, hevc_clip, launch, picture_hashes, read_lines, run

FRAMES = 30
MS = Gst.MSECOND
PICTURES = ("-f", "lavfi", "-i", "testsrc2=size=64x48:rate=25:duration=1.2")
VP9 = ("-c:v", "libvpx-vp9", "-deadline", "realtime", "-cpu-used", "8", "-g", "10")
PQ = ("-pix_fmt", "yuv420p10le", "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
      "-color_trc", "smpte2084")
EACH_FRAME = [[t35.hdr10plus(frame)] for frame in range(FRAMES)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("matroska")


@pytest.fixture(scope="module")
def clip(folder):
    """VP9 with sound, in several Clusters."""
    ffmpeg(*PICTURES, "-f", "lavfi", "-i", "sine=duration=1.2", *VP9, *PQ, "-c:a", "libopus",
           "-cluster_time_limit", "300", folder / "clip.webm")
    return folder / "clip.webm"


@pytest.fixture(scope="module")
def frames(clip):
    blocks = [node.data for node in ebml.checked(clip).all(ebml.SIMPLE_BLOCK)]
    return [data[4:] for data in blocks if data[0] == 0x81]


@pytest.fixture(scope="module")
def injected(hdrcast, clip):
    return inject(hdrcast, clip, EACH_FRAME, clip.with_name("injected.webm"))


@pytest.fixture
def sample(streams):
    return streams / "hdr10plus/hdr10_plus_vp9_sample.webm"


def inject(hdrcast, source, payloads, output):
    listing = output.with_suffix(".jsonl")
    listing.write_text("".join(
        json.dumps({"frame": frame, "messages": [{"payload": p.hex()} for p in own]}) + "\n"
        for frame, own in enumerate(payloads)))
    hdrcast("inject", source, listing, "-o", output)
    return output


def extract(hdrcast, path, tmp_path):
    output = tmp_path / "extracted.jsonl"
    output.unlink(missing_ok=True)
    hdrcast("extract", path, "-o", output)
    return read_lines(output)


def payloads(hdrcast, path, tmp_path):
    return [[bytes.fromhex(message["payload"]) for message in line["messages"]]
            for line in extract(hdrcast, path, tmp_path)]


def packets(path):
    keys = ("stream_index", "pts", "duration", "flags", "data_hash")
    found = ffprobe(path, "-show_data_hash", "crc32", "-show_packets")["packets"]
    return [[packet.get(key) for key in keys] for packet in found]


def simple_blocks(frames):
    return [element(ebml.SIMPLE_BLOCK, ebml.block(40 * index, [frame], 0x80 * (index % 10 == 0)))
            for index, frame in enumerate(frames)]


def saved(tmp_path, data):
    (tmp_path / "made.mkv").write_bytes(data)
    return tmp_path / "made.mkv"


def refusal(hdrcast, path):
    output = path.with_name("refused.mkv")
    message = hdrcast("strip", path, "-o", output, code=3).stderr
    assert not output.exists()
    return message


def test_the_real_webm_has_the_values_that_ffprobe_reports(hdrcast, streams, sample, tmp_path):
    report = (streams / f"expected/{sample.name}.ffprobe9.txt").read_text()
    (line,) = extract(hdrcast, sample, tmp_path)
    (message,) = line["messages"]
    assert message["format"] == "hdr10plus"

    def ours(value, name, inside=False):
        if isinstance(value, dict):
            return [n for key, child in value.items() for n in ours(child, name, key == name)]
        if isinstance(value, list):
            return [n for child in value for n in ours(child, name, inside)]
        return [value] * inside

    same = ("targeted_system_display_maximum_luminance", "maxscl", "average_maxrgb", "knee_point_x",
            "knee_point_y", "fraction_bright_pixels", "bezier_curve_anchors")
    names = {name: name for name in same} | {
        name + "s": name
        for name in ("distribution_maxrgb_percentage", "distribution_maxrgb_percentile")}
    for name, reported in names.items():
        expected = [int(value) for value in re.findall(f"^{reported}=(\\d+)", report, re.M)]
        assert expected and ours(message["fields"], name) == expected, name


def test_the_real_webm_survives_strip_and_inject(hdrcast, sample, tmp_path):
    original = ebml.additions(ebml.checked(sample), 4)
    hdrcast("strip", sample, "-o", tmp_path / "bare.webm")
    assert ebml.checked(tmp_path / "bare.webm").all(ebml.ADDITIONS) == []
    again = inject(hdrcast, tmp_path / "bare.webm", [original], tmp_path / "again.webm")
    assert ebml.additions(ebml.checked(again), 4) == original
    assert picture_hashes(again) == picture_hashes(sample)
    assert "2094 App 4" in run("mediainfo", again)


def test_a_strip_reaches_the_codec_private(hdrcast, streams, tmp_path):
    def record(path):
        return ebml.checked(path).all(ebml.CODEC_PRIVATE)[0].data

    # The record has x265's list of options in an SEI message, which is relabelled as HDR10+.
    real, prefix = streams / "hdr10plus/regular.mkv", bytes.fromhex("b5003c000104")
    relabelled, count = re.subn(rb"(?s)(\x4e\x01)\x05(\xff*.).{6}(?=.{10}x265)",
                                lambda m: m[1] + b"\4" + m[2] + prefix, real.read_bytes(), 1)
    source = saved(tmp_path, relabelled)
    assert count == 1 and prefix in record(source)
    hdrcast("strip", source, "-o", tmp_path / "bare.mkv")
    assert prefix not in (tmp_path / "bare.mkv").read_bytes()
    assert picture_hashes(tmp_path / "bare.mkv") == picture_hashes(real)
    hdrcast("strip", source, "--formats", "hdr-vivid", "-o", tmp_path / "kept.mkv")
    assert record(tmp_path / "kept.mkv") == record(source)


def test_with_nothing_to_change_every_byte_stays(hdrcast, clip, tmp_path):
    hdrcast("strip", clip, "-o", tmp_path / "same.webm")
    assert (tmp_path / "same.webm").read_bytes() == clip.read_bytes()


def remux(kind, clip, output):
    if kind == "mkvmerge":
        (output.parent / "a.srt").write_text("1\n00:00:00,100 --> 00:00:00,900\nHello\n")
        (output.parent / "chapters.txt").write_text("CHAPTER01=00:00:00.000\nCHAPTER01NAME=One\n")
        run("mkvmerge", "-q", "-o", output, "--clusters-in-meta-seek", "--cluster-length", "300ms",
            "--chapters", output.parent / "chapters.txt", "--attach-file", clip, clip,
            "--compression", "0:zlib", output.parent / "a.srt")
    elif kind == "gstreamer":
        launch(f"filesrc location={clip} ! matroskademux ! video/x-vp9 ! matroskamux"
               f" min-cluster-duration=0 ! filesink location={output}")
    else:
        options = ("-reserve_index_space", "200") if kind == "cues-first" else ()
        ffmpeg("-i", clip, "-c", "copy", "-cluster_time_limit", "300", *options, output)
    return output


@pytest.mark.parametrize("kind", ["ffmpeg", "cues-first", "mkvmerge", "gstreamer"])
def test_inject_keeps_all_else(hdrcast, clip, tmp_path, kind):
    source = remux(kind, clip, tmp_path / "in.mkv")
    output = inject(hdrcast, source, EACH_FRAME, tmp_path / "out.mkv")
    before, after = ebml.checked(source), ebml.checked(output)
    assert ebml.additions(after, 4) == [own[0] for own in EACH_FRAME]
    assert packets(output) == packets(source)
    for code in (ebml.INFO, ebml.TAGS, ebml.CHAPTERS, ebml.ATTACHMENTS, ebml.CUE_TIME):
        assert [node.data for node in after.all(code)] == [node.data for node in before.all(code)]
    for code in (ebml.CRC, ebml.SEEK, ebml.CUE_RELATIVE, ebml.PREV_SIZE):
        assert len(after.all(code)) == len(before.all(code))
    (mapping,) = after.all(ebml.MAPPING)
    assert (mapping.number(0x41F0), mapping.number(0x41E7)) == (4, 4)
    assert after.number(ebml.MAX_ADDITION_ID) == 4

    hdrcast("strip", output, "-o", tmp_path / "bare.mkv")
    bare = ebml.checked(tmp_path / "bare.mkv")
    assert bare.all(ebml.MAPPING) + bare.all(ebml.MAX_ADDITION_ID) + bare.all(ebml.MORE) == []


def test_other_programs_read_and_seek_our_webm(clip, injected):
    assert ebml.checked(injected).all(ebml.MAPPING) == []
    assert picture_hashes(injected, "-ss", "0.83") == picture_hashes(clip)[-9:]
    assert run("mkvinfo", "--all", injected).count("Block additional ID: 4") == FRAMES
    with Playback(f"filesrc location={injected} ! matroskademux ! vp9dec") as playback:
        assert playback.seek(Gst.SeekFlags.KEY_UNIT, 900 * MS)
        assert len(playback.play()) == 10


def test_ffmpeg_8_reads_our_additions(injected):
    ffmpeg_8 = os.environ.get("HDRCAST_FFMPEG8") or pytest.skip("needs HDRCAST_FFMPEG8")
    report = run(Path(ffmpeg_8).with_name("ffprobe"), "-v", "error", "-show_frames", injected)
    assert re.findall(r"average_maxrgb=(\d+)", report) == [str(1000 + n) for n in range(FRAMES)]


def test_every_format_fits_beside_the_others(hdrcast, clip, tmp_path):
    sent = [list(t35.all_formats(frame).values()) for frame in range(FRAMES)]
    assert payloads(hdrcast, inject(hdrcast, clip, sent, tmp_path / "all.webm"), tmp_path) == sent
    # RFC 9559: no BlockAddID comes twice in one BlockAdditions.
    segment = ebml.checked(tmp_path / "all.webm")
    by_id = [ebml.additions(segment, 4 + place) for place in range(len(sent[0]))]
    assert [sorted(messages) for messages in zip(*by_id)] == [sorted(each) for each in sent]
    assert by_id[0] == [t35.all_formats(frame)["hdr10plus"] for frame in range(FRAMES)]


def test_additions_outlive_the_other_tracks(hdrcast, injected, tmp_path):
    output = tmp_path / "silent.mkv"
    hdrcast("strip", injected, "--formats", "hdr-vivid", "--video-only", "-o", output)
    assert len(ebml.checked(output).all(ebml.ENTRY)) == 1
    assert payloads(hdrcast, output, tmp_path) == EACH_FRAME


def test_alpha_stays(hdrcast, tmp_path):
    source = tmp_path / "alpha.webm"
    ffmpeg(*PICTURES, *VP9, "-pix_fmt", "yuva420p", source)
    output = inject(hdrcast, source, EACH_FRAME, tmp_path / "out.webm")
    alpha = ebml.additions(ebml.checked(source), 1)
    assert len(alpha) == FRAMES and ebml.additions(ebml.checked(output), 1) == alpha
    hdrcast("strip", output, "-o", tmp_path / "bare.webm")
    bare = ebml.checked(tmp_path / "bare.webm")
    assert (ebml.additions(bare, 1), bare.number(ebml.MAX_ADDITION_ID)) == (alpha, 1)


def test_the_mastering_elements_follow_the_bitstream(hdrcast, tmp_path):
    source, output = tmp_path / "in.mkv", tmp_path / "out.mkv"
    run("mkvmerge", "-q", "-o", source, "--max-luminance", "0:4000", "--max-content-light", "0:7",
        hevc_clip(tmp_path / "clip.hevc", frames=4))
    hdrcast("strip", source, "-o", output)
    stated = json.loads(run("mkvmerge", "-J", output))["tracks"][0]["properties"]
    assert (stated["max_content_light"], stated["max_frame_light"]) == (1000, 400)
    assert (stated["max_luminance"], stated["min_luminance"]) == (1000, 0.005)
    assert stated["chromaticity_coordinates"] == "0.708,0.292,0.17,0.797,0.131,0.046"
    assert stated["color_transfer_characteristics"] == 16


@pytest.mark.parametrize("lacing", ["xiph", "ebml", "fixed"])
def test_laced_frames_get_their_own_blocks(hdrcast, frames, tmp_path, lacing):
    laced = frames[1:5]
    if lacing == "fixed":
        laced = [frame.ljust(max(map(len, laced)), b"\0") for frame in laced]
    source = saved(tmp_path, ebml.vp9_file(
        simple_blocks(frames[:1]) + [element(ebml.SIMPLE_BLOCK, ebml.block(40, laced, 0, lacing))]))
    hdrcast("strip", source, "-o", tmp_path / "same.mkv")
    assert (tmp_path / "same.mkv").read_bytes() == source.read_bytes()
    output = inject(hdrcast, source, EACH_FRAME[:5], tmp_path / "out.mkv")
    assert payloads(hdrcast, output, tmp_path) == EACH_FRAME[:5]
    assert packets(output) == packets(source)
    assert len(packets(source)) == 5


def test_stripped_headers_are_put_back(hdrcast, frames, tmp_path):
    stripping = element(0x5034, element(0x4254, 3), element(0x4255, frames[0][:4]))
    blocks = [element(ebml.SIMPLE_BLOCK, ebml.block(0, [frames[0][4:]], 0x80))]
    source = saved(tmp_path, ebml.vp9_file(blocks, element(0x6D80, element(0x6240, stripping))))
    output = inject(hdrcast, source, EACH_FRAME[:1], tmp_path / "out.mkv")
    assert ebml.checked(output).all(ebml.BLOCK)[0].data[4:] == frames[0]
    assert packets(output) == packets(source)


def test_a_live_recording_gets_its_sizes(hdrcast, clip, tmp_path):
    source = tmp_path / "live.webm"
    launch(f"filesrc location={clip} ! matroskademux ! video/x-vp9 ! webmmux streamable=true"
           f" min-cluster-duration=0 ! filesink location={source}")
    assert source.read_bytes().count(bytes.fromhex("1f43b67501ffffffffffffff")) > 1
    output = inject(hdrcast, source, EACH_FRAME, tmp_path / "out.webm")
    assert len(ebml.additions(ebml.checked(output), 4)) == FRAMES
    assert packets(output) == packets(source)


def test_mappings_say_which_additions_are_t35(hdrcast, frames, tmp_path):
    def mapping(value, kind):
        return element(ebml.MAPPING, element(0x41F0, value), element(0x41E7, kind))

    more = ebml.addition(4, t35.hdr10plus(0)) + ebml.addition(7, t35.hdr10plus(1))
    group = element(ebml.GROUP, element(ebml.BLOCK, ebml.block(0, frames[:1])),
                    element(ebml.ADDITIONS, more))
    source = saved(tmp_path, ebml.vp9_file([group], mapping(4, 99), mapping(7, 4)))
    assert payloads(hdrcast, source, tmp_path) == [EACH_FRAME[1]]
    output = ebml.checked(inject(hdrcast, source, EACH_FRAME[2:3], tmp_path / "out.mkv"))
    assert (ebml.additions(output, 4), ebml.additions(output, 7)) == (EACH_FRAME[0], EACH_FRAME[2])


@pytest.mark.parametrize("encoding, word", [
    (element(0x5033, 1) + element(0x5035, element(0x47E1, 5)), "encrypted"),
    (element(0x5034, element(0x4254, 0)), "compressed with zlib")], ids=["encrypted", "zlib"])
def test_encoded_video_is_refused_by_name(hdrcast, frames, tmp_path, encoding, word):
    data = ebml.vp9_file(simple_blocks(frames), element(0x6D80, element(0x6240, encoding)))
    assert word in refusal(hdrcast, saved(tmp_path, data))


def test_damage_is_named_with_its_offset(hdrcast, clip, tmp_path):
    source = remux("ffmpeg", clip, tmp_path / "in.mkv")
    whole, segment = source.read_bytes(), ebml.checked(source)
    cluster = segment.all(ebml.CLUSTER)[1]
    block = max(cluster.all(ebml.SIMPLE_BLOCK), key=lambda node: len(node.data))

    def says(data, text):
        assert text in refusal(hdrcast, saved(tmp_path, data))

    def with_bytes(offset, new):
        return whole[:offset] + new + whole[offset + len(new):]

    for end, text in ((block.start + 9, f"SimpleBlock at offset {block.offset} is cut"),
                      (cluster.offset, f"ends at offset {cluster.offset}")):
        assert text in hdrcast("extract", saved(tmp_path, whole[:end]), "-o", "-").stderr
    says(with_bytes(block.offset, b"\0"), f"at offset {block.offset} has no valid ID")
    last = cluster.children[-1]
    says(with_bytes(last.start - 1, bytes([whole[last.start - 1] + 1])),
         f"SimpleBlock at offset {last.offset} runs past the end of its Cluster")
    says(with_bytes(block.start + len(block.data) - 9, b"damage"),
         f"Cluster at offset {cluster.offset} does not match its CRC-32")
    says(whole + whole, f"second Segment from offset {len(whole)}")
    position = segment.all(ebml.CUE_CLUSTER)[-1]
    says(with_bytes(position.start, b"\1\1"), f"at offset {position.offset} leads to offset")


def test_lace_sizes_must_fit(hdrcast, frames, tmp_path):
    cut = element(ebml.SIMPLE_BLOCK, ebml.block(0, frames[:2], 0x80, "xiph")[:60])
    assert "lace sizes" in refusal(hdrcast, saved(tmp_path, ebml.vp9_file([cut])))


def test_random_damage_ends_in_an_answer(hdrcast, injected, tmp_path):
    chance, whole, codes = random.Random(1), injected.read_bytes(), set()
    segment = ebml.checked(injected)
    heads = [node.offset for code in ebml.MASTERS for node in segment.all(code)]
    for _ in range(40):
        data = bytearray(whole)
        data[chance.choice(heads) + chance.randrange(8)] = chance.randrange(256)
        (tmp_path / "out.webm").unlink(missing_ok=True)
        result = subprocess.run([hdrcast.path, "strip", saved(tmp_path, data), "-o",
                                 tmp_path / "out.webm"], capture_output=True, timeout=60)
        assert (tmp_path / "out.webm").exists() == (result.returncode == 0)
        codes.add(result.returncode)
    assert codes == {0, 3}
