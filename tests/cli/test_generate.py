"""hdrcast generate, on grey scenes whose levels are known."""

import pytest

from tools import ffmpeg, ffprobe, picture_hashes, read_lines

# Narrow-range 10-bit PQ codes.
DARK, BRIGHT, FLASH = 300, 600, 800


def code12(code):
    return (code - 64) / 876 * 4095


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """Ten dark pictures, then ten bright ones, of which one has a small highlight."""
    path = tmp_path_factory.mktemp("generate") / "scenes.mp4"
    luma = f"if(lt(N,10),{DARK},if(eq(N,15)*lt(X,8)*lt(Y,8),{FLASH},{BRIGHT}))"
    ffmpeg("-f", "lavfi", "-i", f"nullsrc=size=128x72,format=yuv420p10le,geq='{luma}':512:512",
           "-frames:v", 20, "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
           "-color_trc", "smpte2084", "-c:v", "libx265", "-x265-params",
           "log-level=none:lossless=1:keyint=8", path)
    return path


def test_a_scene_has_one_message_that_covers_its_brightest_picture(hdrcast, clip, tmp_path):
    result = hdrcast.json("generate", clip, "-o", tmp_path / "a.jsonl")
    assert result["scenes"] == [{"first_frame": 0, "frames": 10}, {"first_frame": 10, "frames": 10}]
    lines = read_lines(tmp_path / "a.jsonl")
    assert [line["frame"] for line in lines] == list(range(20))
    for scene, lowest, highest in (lines[:10], DARK, DARK), (lines[10:], BRIGHT, FLASH):
        assert len({line["messages"][0]["payload"] for line in scene}) == 1
        fields = scene[0]["messages"][0]["fields"]
        assert fields["minimum_maxrgb_pq"] == pytest.approx(code12(lowest), abs=1.5)
        assert fields["maximum_maxrgb_pq"] == pytest.approx(code12(highest), abs=1.5)


def test_the_stream_gets_the_metadata_and_keeps_its_pictures(hdrcast, clip, tmp_path):
    out = tmp_path / "out.mp4"
    hdrcast("generate", clip, "--formats", "hdr10plus+st2094-10", "--hdr10plus-profile", "b",
            "--target-peak", 700, "--trims", "target=100,slope=1.1", "-o", out)
    assert picture_hashes(out) == picture_hashes(clip)
    seen = [next(data for data in frame["side_data_list"] if "HDR10+" in data["side_data_type"])
            for frame in ffprobe(out, "-show_frames")["frames"]]
    assert {data["targeted_system_display_maximum_luminance"] for data in seen} == {"700/1"}
    assert [data == seen[0] for data in seen] == [True] * 10 + [False] * 10
    hdrcast("check", out, "--pixels")


def test_refusals_say_what_to_change(hdrcast, clip, tmp_path):
    sdr, out = tmp_path / "sdr.mp4", tmp_path / "out.jsonl"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", 2, "-color_trc", "bt709",
           "-pix_fmt", "yuv420p", sdr)
    assert "PQ and HLG" in hdrcast("generate", sdr, "-o", out, code=2).stderr
    assert "slhdr-pre" in hdrcast("generate", clip, "--formats", "sl-hdr1", "-o", out,
                                  code=2).stderr
    assert "slop" in hdrcast("generate", clip, "--trims", "slop=1", "-o", out, code=2).stderr
    assert "add that to --formats" in hdrcast("generate", clip, "--trims", "target=100", "-o", out,
                                              code=2).stderr
    # Before the analysis, which would refuse SDR.
    assert "WebM" in hdrcast("generate", sdr, "-o", tmp_path / "out.webm", code=2).stderr
    assert not out.exists()
