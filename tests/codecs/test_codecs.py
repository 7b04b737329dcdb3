"""Metadata moves between all codecs through the command, and the pictures stay as they are."""

from pathlib import Path

import pytest

import avs_streams as avs
import coded
import t35
import tools
import vvc_streams as vvc
from json_lines import extract, extracted, payloads_by_format

# The edit list of the last hides its 120th picture.
REAL = {"static/annexb.vvc": 6, "static/sample_vvc.mp4": 120, "ts/test-148.ts": 25,
        "static/hdr10-av1.mp4": 127, "dovi/video_dovi_3840x2160_30fps_dav1_10.mp4": 119}
FRAMES = 127


@pytest.fixture(scope="module")
def listed(hdrcast, tmp_path_factory):
    """A list with all formats, and other values on each frame, from H.265."""
    folder = tmp_path_factory.mktemp("codecs")
    clip = tools.hevc_clip(folder / "clip.hevc", FRAMES, size="64x64", x265="bframes=0")
    caps = f"video/x-h265,{coded.BYTE_STREAM}"
    units = coded.push(f"h265parse ! {caps}", "video/x-h265,stream-format=byte-stream",
                       [clip.read_bytes()]).units
    metas = coded.metas_with([t35.all_formats(i).values() for i in range(FRAMES)])
    clip.write_bytes(b"".join(coded.insert(caps, units, metas).units))
    hdrcast("extract", clip, "-o", folder / "list.jsonl")
    return folder / "list.jsonl"


@pytest.fixture(scope="module", params=REAL, ids=lambda name: Path(name).name)
def injected(request, hdrcast, streams, listed):
    source = streams / request.param
    output = listed.with_name(source.name)
    short = listed.with_name("short.jsonl")
    short.write_text("".join(listed.read_text().splitlines(True)[:REAL[request.param]]))
    hdrcast("inject", source, short, "-o", output)
    return source, output, payloads_by_format(short)


def test_real_streams_give_back_what_was_injected(hdrcast, injected):
    source, output, wanted = injected
    assert wanted == [t35.all_formats(i) for i in range(len(wanted))] != []
    own = payloads_by_format(extract(hdrcast, source))
    assert extracted(hdrcast, output) == [old | new for old, new in zip(own, wanted)]


def test_real_streams_decode_to_the_same_pictures(ffmpeg8, injected):
    source, output, wanted = injected
    # The first is large, and the second ends in a cut picture.
    frames = {"video_dovi_3840x2160_30fps_dav1_10": 4, "test-148": 23}.get(source.stem, len(wanted))

    def hashes(path):
        text = tools.run(ffmpeg8, "-nostdin", "-v", "error",
                         *(["-c:v", "libdav1d"] if "av1" in source.name else []), "-i", path,
                         "-map", "0:v", "-frames:v", frames, "-fps_mode", "passthrough",
                         "-f", "framecrc", "-")
        return [line.split(",")[5] for line in text.splitlines() if not line.startswith("#")]

    before = hashes(source)
    assert len(before) == frames and hashes(output) == before


def test_gstreamers_vvc_decoder_gives_each_frame_its_metadata(hdrcast, ffmpeg8, streams, listed,
                                                              tmp_path):
    prefix = Path(ffmpeg8).parents[1]
    if not (prefix / "bin/gst-launch-1.0").exists():
        pytest.skip("needs GStreamer 1.28 in the prefix of HDRCAST_FFMPEG8")
    clip, dump = tmp_path / "a.mp4", tmp_path / "a.jsonl"
    hdrcast("inject", streams / "static/sample_vvc.mp4", listed, "-o", clip)
    tools.run("env", f"LD_LIBRARY_PATH={prefix}/lib", f"GST_REGISTRY={tmp_path}/registry.bin",
              prefix / "bin/gst-launch-1.0",
              *f"filesrc location={clip} ! qtdemux ! h266parse ! sei-parse ! avdec_h266"
              f" ! hdr-json-dump location={dump} ! fakesink".split())
    assert payloads_by_format(dump) == [t35.all_formats(frame) for frame in range(120)]


def test_strip_restores_real_samples(hdrcast, injected, tmp_path):
    """Dolby Vision's OBUs are among them."""
    def samples(path):
        if path.suffix == ".vvc":
            return path.read_bytes()
        return [packet["data_hash"] for packet in tools.ffprobe(
            path, "-select_streams", 0, "-show_packets", "-show_data_hash", "md5")["packets"]]

    source, output, _ = injected
    hdrcast("strip", output, "-o", tmp_path / source.name)
    assert samples(tmp_path / source.name) == samples(source) != samples(output)


@pytest.mark.parametrize("generation", [2, 3])
def test_vivid_moves_to_avs_and_back(hdrcast, listed, tmp_path, generation):
    def stream(**options):
        return b"".join(unit.data for unit in avs.access_units(generation, FRAMES - 2, **options))

    plain, output = tmp_path / f"in.avs{generation}", tmp_path / f"out.avs{generation}"
    plain.write_bytes(stream())
    short = tmp_path / "short.jsonl"
    short.write_text("".join(listed.read_text().splitlines(True)[:FRAMES - 2]))
    refusal = hdrcast("inject", plain, short, "-o", output, code=2)
    assert f"AVS{generation} cannot carry" in refusal.stderr and not output.exists()
    hdrcast("inject", plain, short, "--formats", "hdr-vivid", "-o", output)
    assert output.read_bytes() == stream(vivid=True)
    assert extracted(hdrcast, output) == [
        {"hdr-vivid": messages["hdr-vivid"]} for messages in payloads_by_format(short)]


def format_of(hdrcast, path):
    found = hdrcast.json("inspect", path)
    return tuple(found[key] for key in
                 ("width", "height", "bit_depth", "chroma_format", "frame_rate", "pictures"))


@pytest.mark.parametrize("name, encoder, pixels, depth, chroma", [
    ("a.h264", "libx264", "yuv422p10le", 10, 422),
    ("a.hevc", "libx265", "yuv420p", 8, 420),
    ("a.ivf", "libaom-av1", "yuv444p12le", 12, 444),
    ("a.webm", "libvpx-vp9", "yuv422p10le", 10, 422),
    ("b.webm", "libvpx-vp9", "yuv420p", 8, 420),
])
def test_the_format_is_the_encoders(hdrcast, tmp_path, name, encoder, pixels, depth, chroma):
    tools.ffmpeg("-f", "lavfi", "-i", "color=size=66x70:rate=50", "-frames:v", 3,
                 "-pix_fmt", pixels, "-c:v", encoder, tmp_path / name)
    assert format_of(hdrcast, tmp_path / name) == (66, 70, depth, chroma, [50, 1], 3)


@pytest.mark.parametrize("name, data, size, rate", [
    ("a.vvc", vvc.picture(vvc.IDR, 0, before=vvc.sequence_set() + vvc.picture_set()),
     (508, 256), [50, 1]),
    ("a.avs2", avs.access_units(2, 1, rate_code=4)[0].data, (1280, 720), [30000, 1001]),
    ("a.avs3", avs.access_units(3, 1, rate_code=10)[0].data, (1280, 720), [120, 1]),
], ids=["vvc", "avs2", "avs3"])
def test_the_format_is_the_headers(hdrcast, tmp_path, name, data, size, rate):
    (tmp_path / name).write_bytes(data)
    assert format_of(hdrcast, tmp_path / name) == (*size, 10, 420, rate, 1)
