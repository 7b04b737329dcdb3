"""The same light as ICtCp and as Y'CbCr, through every element and command that reads pixels."""

import re
import subprocess

import numpy as np
import pytest

from tools import PLAIN_LAUNCH, ffmpeg, ffprobe, launch

WIDTH, HEIGHT, FRAMES = 128, 72, 2
# Magenta and green, as BT.2020 light where the peak signal is 1.
LIGHT = {"smpte2084": [(0.0497, 0.002, 0.045), (0.004, 0.03, 0.006)],
         "arib-std-b67": [(0.5, 0.03, 0.45), (0.05, 0.35, 0.08)]}
# BT.2100 table 7.
LMS = np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]) / 4096
ICTCP = {"smpte2084": [[2048, 2048, 0], [6610, -13613, 7003], [17933, -17390, -543]],
         "arib-std-b67": [[2048, 2048, 0], [3625, -7465, 3840], [9500, -9212, -288]]}
DECODED = "h265parse ! sei-parse ! avdec_h265"
SDR = "video/x-raw,format=I420_10LE,colorimetry=bt709"


def signal_of(light, transfer):
    """Tables 4 and 5."""
    if transfer == "smpte2084":
        power = light ** (2610 / 16384)
        return ((3424 + 77216 * power) / (4096 + 76544 * power)) ** (2523 / 32)
    shoulder = 0.17883277 * np.log(np.maximum(12 * light - 0.28466892, 1e-9)) + 0.55991073
    return np.where(light <= 1 / 12, np.sqrt(3 * light), shoulder)


def codes_of(light, transfer, matrix):
    """Tables 6, 7 and 9."""
    if matrix == "ictcp":
        components = np.array(ICTCP[transfer]) / 4096 @ signal_of(LMS @ light, transfer)
    else:
        red, green, blue = signal_of(np.array(light), transfer)
        luma = 0.2627 * red + 0.678 * green + 0.0593 * blue
        components = np.array([luma, (blue - luma) / 1.8814, (red - luma) / 1.4746])
    return np.rint(components * [876, 896, 896] + [64, 512, 512])


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """Each colour fills its own pictures, so that no edge is filtered."""
    folder = tmp_path_factory.mktemp("ictcp")

    def make(matrix, transfer="smpte2084"):
        path = folder / f"{matrix}-{transfer}.hevc"
        if not path.exists():
            sizes = [WIDTH * HEIGHT, WIDTH * HEIGHT // 4, WIDTH * HEIGHT // 4]
            frames = [np.repeat(codes_of(light, transfer, matrix), sizes)
                      for light in LIGHT[transfer]]
            np.array(frames, "<u2").tofile(folder / "raw")
            ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", f"{WIDTH}x{HEIGHT}", "-i",
                   folder / "raw", "-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
                   "log-level=none:lossless=1:bframes=0:colorprim=bt2020"
                   f":transfer={transfer}:colormatrix={matrix}", path)
        return path

    return make


def corner_codes(path):
    """Of each picture's first pixel."""
    frames = np.fromfile(path, "<u2").reshape(-1, WIDTH * HEIGHT * 3 // 2).astype(int)
    return frames[:, [0, WIDTH * HEIGHT, WIDTH * HEIGHT * 5 // 4]]


def shown(path, chain, folder):
    launch(f"filesrc location={path} ! {DECODED} ! {chain} ! filesink location={folder}/out")
    return corner_codes(folder / "out")


def launch_text(line):
    return subprocess.run(["gst-launch-1.0", *line.split()], capture_output=True, text=True,
                          timeout=60, check=True).stdout


def said_by(line):
    result = subprocess.run([*PLAIN_LAUNCH, *line.split()], capture_output=True, text=True,
                            timeout=60)
    return result.returncode, result.stdout + result.stderr


@pytest.mark.parametrize("transfer, name", [("smpte2084", "pq"), ("arib-std-b67", "hlg")])
def test_ictcp_becomes_the_ycbcr_of_bt2100(clip, tmp_path, transfer, name):
    found = shown(clip("ictcp", transfer), f"hdr-convert ! video/x-raw,colorimetry=bt2100-{name}",
                  tmp_path)
    expected = [codes_of(light, transfer, "bt2020nc") for light in LIGHT[transfer]]
    assert abs(found - expected).max() <= 2


@pytest.mark.parametrize("transfer, chain", [
    *((transfer, chain) for transfer in LIGHT for chain in [
        f"hdr-auto ! {SDR}", "hdr-analyze ! vivid-adapt display-peak=300", "slhdr-pre"]),
    ("smpte2084", "hdr-analyze formats=st2094-10 ! st2094-adapt display-peak=300"),
    ("smpte2084", "hdr-analyze ! hdr-convert ! vivid-adapt display-peak=300"),
    ("smpte2084", "videoscale ! hdr-scope ! hdr-auto display-peak=300"),
    ("smpte2084", "hdr-convert ictcp-output=true ! hdr-auto display-peak=300"),
    ("smpte2084", "hdr-link ! video/x-raw,format=I420_10LE")])
def test_elements_show_the_same_colours(clip, tmp_path, transfer, chain):
    ictcp, ycbcr = (shown(clip(matrix, transfer), chain, tmp_path)
                    for matrix in ("ictcp", "bt2020nc"))
    assert len(ictcp) == FRAMES and abs(ictcp - ycbcr).max() <= 4


def test_the_matrix_may_change_at_a_splice(clip, tmp_path):
    spliced = tmp_path / "spliced.hevc"
    spliced.write_bytes(b"".join(clip(matrix).read_bytes()
                                 for matrix in ("bt2020nc", "ictcp", "bt2020nc")))
    found = shown(spliced, "hdr-auto display-peak=10000", tmp_path)
    expected = 3 * [codes_of(light, "smpte2084", "bt2020nc") for light in LIGHT["smpte2084"]]
    assert abs(found - expected).max() <= 2


def test_without_sei_parse_the_guess_is_told(clip):
    line = f"filesrc location={clip('ictcp')} ! h265parse ! avdec_h265 ! {{}} ! fakesink"
    for element in ("hdr-auto", "hdr-scope"):
        assert "may be ICtCp" in launch_text(line.format(element))
    assert "ICtCp" not in launch_text(line.format("hdr-convert ictcp-input=true"))


@pytest.mark.parametrize("encoder, form, name", [
    ("x265enc log-level=none ! h265parse", "video/x-h265,stream-format=byte-stream", "a.hevc"),
    ("x264enc ! h264parse", "video/x-h264,stream-format=byte-stream", "a.h264"),
    ("x265enc log-level=none ! h265parse", "mp4mux", "a.mp4")])
def test_ictcp_keeps_its_name_through_an_encoder(clip, tmp_path, encoder, form, name):
    text = launch_text(f"filesrc location={clip('ictcp')} ! {DECODED} ! {encoder} ! sei-insert"
                       f" ! {form} ! filesink location={tmp_path / name}")
    frames = ffprobe(tmp_path / name, "-show_frames")["frames"]
    assert {frame["color_space"] for frame in frames} == {"ictcp"} and "ICtCp" not in text


@pytest.mark.parametrize("transfer", LIGHT)
def test_generate_measures_the_light(hdrcast, clip, tmp_path, transfer):
    light = np.array(LIGHT[transfer][0])
    nits = 10000 * light.max()
    if transfer != "smpte2084":
        nits = 1000 * (light @ [0.2627, 0.678, 0.0593]) ** 0.2 * light.max()
    result = hdrcast("generate", clip("ictcp", transfer), "-o", tmp_path / "a.jsonl")
    stated = re.search(r"MaxCLL (\d+)", result.stdout + result.stderr)
    assert int(stated[1]) == pytest.approx(nits, rel=0.02)


def test_check_measures_the_light(hdrcast, clip, tmp_path):
    """HDR Vivid statistics that were made from the Y'CbCr form hold for ICtCp."""
    hdrcast("generate", clip("bt2020nc"), "-o", tmp_path / "a.jsonl")
    findings = []
    for matrix in ("ictcp", "bt2020nc"):
        hdrcast("inject", clip(matrix), tmp_path / "a.jsonl", "-o", tmp_path / f"{matrix}.hevc")
        result = hdrcast.json("check", "--pixels", tmp_path / f"{matrix}.hevc")
        findings.append([finding["rule"] for finding in result["findings"]])
    assert findings[0] == findings[1]


def test_convert_gives_the_same_still(hdrcast, clip, tmp_path):
    def still(matrix):
        hdrcast("convert", clip(matrix), "--frame", 0, "-o", tmp_path / f"{matrix}.png")
        ffmpeg("-i", tmp_path / f"{matrix}.png", "-pix_fmt", "rgb24", "-f", "rawvideo",
               tmp_path / "rgb")
        return np.fromfile(tmp_path / "rgb", np.uint8).astype(int)

    assert abs(still("ictcp") - still("bt2020nc")).max() <= 3


@pytest.mark.parametrize("extension", ["mp4", "mkv"])
@pytest.mark.parametrize("matrix", ["ictcp", "bt2020c"])
def test_a_new_container_states_the_matrix(hdrcast, clip, tmp_path, matrix, extension):
    path = tmp_path / f"out.{extension}"
    hdrcast("strip", clip(matrix), "-o", path)
    code = {"ictcp": 14, "bt2020c": 10}[matrix]
    stated = b"nclx\0\x09\0\x10\0" if extension == "mp4" else b"\x55\xb1\x81"
    assert stated + bytes([code]) in path.read_bytes()


@pytest.mark.parametrize("element", ["hdr-auto", "hdr-convert", "slhdr-pre", "hdr-analyze",
                                     "hdr-scope"])
def test_elements_refuse_constant_luminance_by_name(clip, element):
    code, text = said_by(f"filesrc location={clip('bt2020c')} ! {DECODED} ! {element} ! fakesink")
    assert code != 0 and "matrix is constant luminance" in text


@pytest.mark.parametrize("command, output", [("generate", "a.jsonl"), ("convert", "a.mp4")])
def test_commands_refuse_constant_luminance_by_name(hdrcast, clip, tmp_path, command, output):
    result = hdrcast(command, clip("bt2020c"), "-o", tmp_path / output, code=3)
    assert "matrix is constant luminance" in result.stderr
    assert not (tmp_path / output).exists()


def test_a_report_says_why_it_has_no_pictures(hdrcast, clip, tmp_path):
    result = hdrcast("report", clip("bt2020c"), "-o", tmp_path / "a.html")
    assert "measured: 0" in result.stdout and "matrix is constant luminance" in result.stderr
