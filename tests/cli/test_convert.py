"""hdrcast convert."""

import struct

import numpy as np
import pytest

from formulae import pq
from patches import cube_text
from tools import ffmpeg, ffprobe, hevc_clip, launch, picture_hashes


def pixels(path, kind=np.uint8):
    raw = path.with_suffix(".raw")
    layout = "rgb24" if kind == np.uint8 else "rgb48le"
    ffmpeg("-i", path, "-f", "rawvideo", "-pix_fmt", layout, raw)
    return np.fromfile(raw, kind)


@pytest.fixture(scope="module")
def clip(tmp_path_factory, hdrcast):
    """Open GOPs, B pictures and sound, with HDR Vivid."""
    folder = tmp_path_factory.mktemp("convert")
    ffmpeg("-i", hevc_clip(folder / "silent.mp4", frames=40), "-f", "lavfi", "-i",
           "sine=duration=1.6", "-c:v", "copy", folder / "plain.mp4")
    hdrcast("generate", folder / "plain.mp4", "--vivid-mode", "curve", "-o", folder / "vivid.mp4")
    return folder / "vivid.mp4"


def test_stills_are_the_very_frames_that_a_pipeline_renders(hdrcast, clip, tmp_path):
    launch(f"filesrc location={clip} ! qtdemux ! h265parse ! sei-parse ! avdec_h265 ! hdr-auto ! "
           f"video/x-raw,format=RGB,colorimetry=1:1:5:1 ! filesink location={tmp_path}/all.rgb")
    expected = np.fromfile(tmp_path / "all.rgb", np.uint8).reshape(40, -1)
    result = hdrcast.json("convert", clip, "--first", 11, "--every", 13,
                          "-o", tmp_path / "%03d.png")
    assert result["outputs"] == [f"{tmp_path}/{frame:03}.png" for frame in (11, 24, 37)]
    hdrcast("convert", clip, "--frame", 35, "-o", tmp_path / "035.png")
    for frame in 11, 24, 35, 37:
        assert np.array_equal(pixels(tmp_path / f"{frame:03}.png"), expected[frame]), frame


def test_an_hdr_still_fits_the_display_and_says_what_it_is(hdrcast, clip, tmp_path):
    still = tmp_path / "still.png"
    hdrcast("convert", clip, "--display-peak", 600, "-o", still)
    assert b"cICP\x09\x10\x00\x01" in still.read_bytes()
    assert pixels(still, np.uint16).max() / 65535 == pytest.approx(pq(600), abs=0.02)


@pytest.mark.parametrize("name, options, transfer, pixel_format", [
    ("a.mp4", [], "bt709", "yuv420p"),
    ("a.mkv", ["--to", "hlg"], "arib-std-b67", "yuv420p10le"),
    ("a.ts", ["--display-peak", 600], "smpte2084", "yuv420p10le")])
def test_a_video_has_every_picture_and_the_sound(hdrcast, clip, tmp_path, name, options, transfer,
                                                 pixel_format):
    assert hdrcast("convert", clip, *options, "--width", 160, "-o", tmp_path / name).stderr == ""
    video, audio = ffprobe(tmp_path / name, "-count_frames", "-show_streams")["streams"]
    assert (video["color_transfer"], video["pix_fmt"]) == (transfer, pixel_format)
    assert (video["width"], video["height"], video["nb_read_frames"]) == (160, 90, "40")
    assert audio["codec_name"] == "aac"
    assert name != "a.mp4" or video["codec_tag_string"] == "hvc1"
    assert "Vivid" not in str(ffprobe(tmp_path / name, "-show_frames"))


@pytest.mark.parametrize("options, level", [
    ([], 0.85), (["--sdr-white", 0.96], 0.96), (["--method", "bt2446a"], 0.687),
    (["--method", "bt2446c", "--crosstalk", 0.1], 0.96), (["--lut", "my look.cube"], 0.375),
    (["--lut", "my look.cube", "--lut-range", "video"], (721 / 2 - 64) / 876)])
def test_a_named_conversion(hdrcast, tmp_path, options, level):
    """Of a picture at HLG's reference white."""
    np.repeat([721, 512, 512], [4096, 1024, 1024]).astype("<u2").tofile(tmp_path / "raw")
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", "64x64", "-i", tmp_path / "raw",
           "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc", "arib-std-b67",
           "-c:v", "libx265", "-x265-params", "log-level=none:lossless=1", tmp_path / "in.mp4")
    (tmp_path / "my look.cube").write_text(cube_text(2, lambda *rgb: [c / 2 for c in rgb]))
    assert hdrcast("convert", "in.mp4", *options, "-o", "out.png", cwd=tmp_path).stderr == ""
    assert pixels(tmp_path / "out.png").mean() == pytest.approx(255 * level, abs=0.5)


@pytest.mark.parametrize("options", [
    "--lut a.cube --method bt2446a", "--method bt2446c --sdr-white 0.9", "--crosstalk 0.1",
    "--lut-range video"])
def test_an_option_that_would_do_nothing_is_refused(hdrcast, tmp_path, options):
    result = hdrcast("convert", "in.mp4", *options.split(), "-o", tmp_path / "out.png", code=2)
    assert options.split()[-2] in result.stderr


def test_reaches_the_last_picture_of_an_off_air_capture(hdrcast, streams, tmp_path):
    capture = streams / "slhdr/atsc3_slhdr1_160.mp4"
    hdrcast("convert", capture, "--frame", 119, "--width", 64, "-o", tmp_path / "last.png")
    assert pixels(tmp_path / "last.png").size == 64 * 36 * 3
    result = hdrcast("convert", capture, "--frame", 120, "-o", tmp_path / "none.png", code=3)
    assert "from frame 120" in result.stderr
    assert not (tmp_path / "none.png").exists()


def test_the_sound_stays_in_step_from_a_transport_stream(hdrcast, clip, tmp_path):
    def lead(path):
        video, audio = ffprobe(path, "-show_streams")["streams"]
        return float(audio["start_time"]) - float(video["start_time"])

    ffmpeg("-i", clip, "-itsoffset", 0.5, "-i", clip, "-map", "0:v", "-map", "1:a", "-c", "copy",
           tmp_path / "late.ts")
    hdrcast("convert", tmp_path / "late.ts", "-o", tmp_path / "a.mp4")
    assert lead(tmp_path / "a.mp4") == pytest.approx(lead(tmp_path / "late.ts"), abs=0.002)


def test_sound_is_left_out_only_when_asked(hdrcast, clip, tmp_path):
    told = hdrcast("convert", clip, "-o", tmp_path / "a.hevc", code=2).stderr
    assert "audio track 1 (aac)" in told and "--video-only" in told
    for name in "a.hevc", "a.mp4":
        assert hdrcast("convert", clip, "--video-only", "-o", tmp_path / name).stderr == ""
        assert len(ffprobe(tmp_path / name, "-show_streams")["streams"]) == 1


def test_a_pq_video_states_its_display_and_has_no_faults(hdrcast, clip, tmp_path):
    out = tmp_path / "a.mp4"
    hdrcast("convert", clip, "--display-peak", 600, "-o", out)
    first = ffprobe(out, "-select_streams", "v", "-show_frames")["frames"][0]
    assert "6000000/10000" in [data.get("max_luminance") for data in first["side_data_list"]]
    assert "sei-length" not in hdrcast("check", out).stdout


@pytest.mark.parametrize("matrix", [(0, 1, -1, 0), (0, -1, 1, 0), (-1, 0, 0, -1), (0, 1, 1, 0)])
def test_a_phone_recording_is_upright(hdrcast, clip, tmp_path, matrix):
    data = bytearray(clip.read_bytes())
    a, b, c, d = (value << 16 for value in matrix)
    struct.pack_into(">5i", data, data.rindex(b"moov") + data[data.rindex(b"moov"):].index(b"tkhd")
                     + 44, a, b, 0, c, d)
    phone = tmp_path / "phone.mp4"
    phone.write_bytes(data)
    hdrcast("convert", clip, "--to", "pq", "-o", tmp_path / "flat.png")
    hdrcast("convert", phone, "--to", "pq", "-o", tmp_path / "upright.png")
    # ISO/IEC 14496-12 6.2.2: the point (x, y) is shown at (a x + c y, b x + d y).
    y, x = np.mgrid[:72, :128]
    across, down = matrix[0] * x + matrix[2] * y, matrix[1] * x + matrix[3] * y
    upright = pixels(tmp_path / "upright.png", np.uint16).reshape(np.ptp(down) + 1, -1, 3)
    assert np.array_equal(upright[down - down.min(), across - across.min()].ravel(),
                          pixels(tmp_path / "flat.png", np.uint16))


def test_a_phone_video_is_as_ffmpeg_turns_it(hdrcast, clip, tmp_path):
    phone = tmp_path / "phone.mp4"
    ffmpeg("-i", clip, "-c", "copy", "-metadata:s:v", "rotate=90", phone)
    lossless = ["--last", 0, "--crf", 0, "-o"]
    hdrcast("convert", phone, *lossless, tmp_path / "ours.mp4")
    hdrcast("convert", clip, *lossless, tmp_path / "flat.mp4")
    ffmpeg("-i", tmp_path / "flat.mp4", "-c", "copy", "-metadata:s:v", "rotate=90",
           tmp_path / "theirs.mp4")
    difference = pixels(tmp_path / "ours.mp4").astype(int) - pixels(tmp_path / "theirs.mp4")
    assert np.abs(difference).mean() < 3 and np.abs(difference).max() <= 8


def test_a_still_has_square_pixels(hdrcast, tmp_path):
    wide = hevc_clip(tmp_path / "wide.hevc", frames=1, size="96x72", x265="sar=14")  # 4:3
    hdrcast("convert", wide, "-o", tmp_path / "a.png")
    [still] = ffprobe(tmp_path / "a.png", "-show_streams")["streams"]
    assert (still["width"], still["height"]) == (128, 72)


def test_hdr10plus_with_no_stated_transfer_is_pq(hdrcast, streams, tmp_path):
    sample = streams / "hdr10plus/hdr10_plus_vp9_sample.webm"
    assert hdrcast("convert", sample, "--width", 64, "-o", tmp_path / "a.png").stderr == ""


@pytest.mark.parametrize("name", ["50% grey.png", "my%20demo.png", "é \"'100%.png"])
def test_a_percent_sign_may_be_part_of_a_name(hdrcast, clip, tmp_path, name):
    hdrcast("convert", clip, "-o", tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("name, options, complaint", [
    ("a.jpg", [], "end the name in .png"), ("a.ivf", [], "cannot be put into IVF"),
    ("a.mp4", ["--width", 129], "129x72"), ("a.mp4", ["--width", 40], "at least 64")])
def test_videos_that_cannot_be_made_are_refused(hdrcast, clip, tmp_path, name, options, complaint):
    assert complaint in hdrcast("convert", clip, *options, "-o", tmp_path / name, code=2).stderr
    assert not list(tmp_path.iterdir())


def test_h264_that_starts_inside_an_open_gop_opens_on_a_whole_picture(hdrcast, tmp_path):
    whole, cut = tmp_path / "whole.h264", tmp_path / "cut.h264"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72", "-frames:v", 48, "-x264-params",
           "keyint=12:scenecut=0:b-adapt=0:bframes=3:open-gop=1:repeat-headers=1", whole)
    data, sps = whole.read_bytes(), b"\0\0\0\1\x67"
    cut.write_bytes(data[data.index(sps, 1):])
    shown = len(picture_hashes(cut))
    assert shown == 36
    assert hdrcast.json("convert", cut, "-o", tmp_path / "a.mp4")["pictures"] == shown
    hdrcast("convert", cut, "-o", tmp_path / "a.png")
    hdrcast("convert", whole, "--frame", 12, "-o", tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


def test_pictures_that_cannot_be_decoded_are_counted(hdrcast, streams, tmp_path):
    """The capture starts between key frames."""
    result = hdrcast("convert", streams / "ts/test-026.ts", "--width", 128, "--video-only",
                     "-o", tmp_path / "a.mp4")
    [video] = ffprobe(tmp_path / "a.mp4", "-show_streams")["streams"]
    assert f"{12 - int(video['nb_frames'])} of 12 pictures cannot be decoded" in result.stderr
