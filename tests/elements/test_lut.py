"""hdr-convert with a user's own .cube table."""

import json
import subprocess

import numpy as np
import pytest

from formulae import pq
from patches import BT709, BT2020, HLG, PQ, cube_text, greys, through, twisted
from playback import Gst, Playback
from shared_files import VECTORS
from tools import PLAIN_LAUNCH, ffmpeg, launch

CODE = 1 / 876
COLOURS = np.random.default_rng(15).random((64, 3))
SMALL = cube_text(3, twisted)
IDENTITY = cube_text(2, lambda *rgb: rgb)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "a.cube").write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path / "a.cube"
    return write


def mapped(path, signals, properties="", depth=16):
    return through(f"hdr-convert lut={path} {properties}", signals, HLG, BT709, depth)


@pytest.mark.parametrize("backend", ["reference", "orc", "highway"])
def test_the_vectors(backend):
    folder = VECTORS / "conversions"
    rows = json.loads((folder / "vectors.json").read_text())["twist-9.cube, tetrahedral"]
    found = mapped(folder / "twist-9.cube", [row["in"] for row in rows], f"backend={backend}")
    assert found == pytest.approx(np.array([row["out"] for row in rows]), abs=0.2 * CODE)


@pytest.mark.parametrize("size", [2, 17, 33])
@pytest.mark.parametrize("ours, theirs, into, back", [
    ("GBR_10LE", "gbrp10le", "null", "null"),
    ("Y444_10LE", "yuv444p10le", "zscale=min=2020_ncl:rin=tv:m=gbr:r=pc,format=gbrpf32le",
     "zscale=min=gbr:rin=pc:m=709:r=tv")])
def test_within_one_code_of_ffmpeg(table, tmp_path, size, ours, theirs, into, back):
    """On random codes, most of which lie outside the nominal range in Y'CbCr."""
    path, given = table(cube_text(size, twisted)), tmp_path / "in"
    np.random.default_rng(size).integers(4, 1020, 3 * 128 * 72).astype("<u2").tofile(given)
    ffmpeg("-f", "rawvideo", "-pix_fmt", theirs, "-s", "128x72", "-i", given, "-vf",
           f"{into},lut3d={path}:interp=tetrahedral,{back},format={theirs}", "-f", "rawvideo",
           tmp_path / "theirs")
    caps = f"video/x-raw,format={ours},width=128,height=72,framerate=25/1,colorimetry="
    source, target = ("1:1:15:7", "1:1:5:1") if ours == "GBR_10LE" else (HLG, BT709)
    for backend in "orc", "highway":
        launch(f"filesrc location={given} blocksize={6 * 128 * 72} ! {caps}{source} ! hdr-convert "
               f"lut={path} backend={backend} ! {caps}{target} ! filesink location={tmp_path}/ours")
        found, expected = (np.fromfile(tmp_path / name, "<i2") for name in ("ours", "theirs"))
        assert np.abs(found - expected).max() <= 1


def test_ranges(table):
    signals = np.array([-0.05, 0, 0.5, 1, 1.08])
    half = cube_text(2, lambda *rgb: [c / 2 for c in rgb])
    flagged = "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n" + half
    nominal, video = signals.clip(0, 1) / 2, ((64 + 876 * signals) / 2 - 64) / 876
    for text, name, expected in [
            (half, "auto", nominal), (half, "video", video), (flagged, "auto", video),
            (flagged, "nominal", nominal), (half, "nominal-to-video", (1023 * nominal - 64) / 876),
            ("DOMAIN_MIN -1 -1 -1\nDOMAIN_MAX 3 3 3\n" + half, "auto", (signals + 1) / 8),
            ("LUT_3D_INPUT_RANGE -1 3\n" + half, "auto", (signals + 1) / 8)]:
        found = mapped(table(text), greys(signals), f"lut-range={name}", 10)
        assert found[:, 0] == pytest.approx(expected.clip(-60 * CODE), abs=CODE), (name, text[:20])


def test_curves_alone_and_before_a_lattice(table):
    curves = "LUT_1D_SIZE 3\n", "0 0 1\n0.2 0.5 0.5\n1 1 0\n"
    shaped = np.stack([np.interp(COLOURS[:, 0], [0, 0.5, 1], [0, 0.2, 1]), COLOURS[:, 1],
                       1 - COLOURS[:, 2]], -1)
    assert mapped(table("".join(curves)), COLOURS) == pytest.approx(shaped, abs=0.2 * CODE)
    size, rows = cube_text(2, lambda r, g, b: (g, b, r)).split("\n", 1)
    both = table(f"{curves[0]}{size}\n{curves[1]}{rows}")
    assert mapped(both, COLOURS) == pytest.approx(shaped[:, [1, 2, 0]], abs=0.2 * CODE)


@pytest.mark.parametrize("hdr", [PQ, HLG])
def test_ictcp_reaches_the_table_as_rgb(table, hdr):
    line = (f"hdr-convert ictcp-output=true backend=reference ! video/x-raw,colorimetry={hdr} "
            f"! hdr-convert lut={table(IDENTITY)}")
    colours = 0.3 + 0.4 * COLOURS
    assert through(line, colours, hdr, BT2020) == pytest.approx(colours, abs=CODE)


@pytest.mark.parametrize("saved", [
    SMALL.replace("\n", "\r\n"), SMALL.replace("\n", "\r"), "\ufeff" + SMALL,
    SMALL.replace("\n", "\r\n").encode("utf-16"), SMALL.rstrip(), SMALL + "\n\n\x1a",
    SMALL.replace(" ", "\t"), SMALL.replace("\n", "  # note\n\n  "), SMALL.replace(".", ","),
    SMALL.lower(), SMALL.replace("0.100000", "+1.0E-01"),
    b'# Caf\xe9\nTITLE "Take #2"\nBMD_TITLE x\n' + SMALL.encode()], ids=range(12))
def test_files_as_tools_save_them(table, saved):
    nodes = np.array([[0, 0, 0], [0.5, 1, 0], [1, 1, 1]])
    assert mapped(table(saved), nodes) == pytest.approx(np.stack(twisted(*nodes.T), -1),
                                                        abs=0.2 * CODE)


def with_line(number, text):
    lines = IDENTITY.splitlines()
    return "\r\n".join([*lines[:number - 1], text, *lines[number:]])


@pytest.mark.parametrize("text, message", [
    (with_line(4, "0 1"), "line 4: expected 3 numbers, but found 2"),
    (with_line(5, "0 1 O.5"), 'line 5: "O.5" is not a number'),
    (with_line(3, "nan 0 0"), 'line 3: "nan" is not a number'),
    (with_line(3, "0 1e30 0"), 'line 3: "1e30" is beyond'),
    (with_line(9, "# lost"), "line 9: the file ends after 7 of its 8 rows"),
    (IDENTITY + "1 1 1\n", "line 10: there are more than the 8 rows"),
    (with_line(1, "LUT_3D_SIZE 2.5"), "line 1: LUT_3D_SIZE must be a whole number"),
    (with_line(1, "TITLE x"), "line 2: no LUT_3D_SIZE"),
    (with_line(6, "DOMAIN_MAX 2 2 2"), 'line 6: "DOMAIN_MAX" stands among the rows'),
    ("DOMAIN_MAKS 2 2 2\n" + IDENTITY, 'line 1: "DOMAIN_MAKS" is not a known keyword'),
    ("\nDOMAIN_MAX 1 0 1\n" + IDENTITY, "line 2: the domain must end"),
    (with_line(3, "1023 0 0"), "line 3: these look like integer codes"),
    ("", "line 1: the file ends with no LUT_3D_SIZE")], ids=range(13))
def test_a_broken_file_gets_its_line(hdrcast, table, tmp_path, text, message):
    result = hdrcast("convert", "unread.mp4", "--lut", table(text), "-o", tmp_path / "a.png",
                     code=3)
    assert f"a.cube: {message}" in result.stderr


def test_a_missing_table_stops_the_start(tmp_path):
    line = f"hdr-bars num-buffers=1 ! hdr-convert lut={tmp_path}/none.cube ! fakesink"
    result = subprocess.run([*PLAIN_LAUNCH, *line.split()], capture_output=True, text=True)
    assert result.returncode != 0 and "none.cube: No such file" in result.stdout + result.stderr


def test_on_air_a_broken_table_leaves_the_last_one_in_use(table):
    def flat(level):
        return str(table(cube_text(2, lambda *rgb: [0 * c + level for c in rgb])))

    playback = Playback("hdr-bars num-buffers=4 ! video/x-raw,width=16,height=16 "
                        f"! hdr-convert name=ours lut={flat(0.5)}")
    ours = playback.pipeline.get_by_name("ours")
    changes = iter([lambda: flat(0.75), lambda: str(table("broken")), str, str])

    def change(*_):
        ours.props.lut = next(changes)()
        return Gst.PadProbeReturn.OK
    ours.srcpads[0].add_probe(Gst.PadProbeType.BUFFER, change)
    with playback:
        pictures = playback.play()
        warnings = [message.parse_warning()[0].message for message in playback.messages
                    if message.type == Gst.MessageType.WARNING]
    assert [np.frombuffer(p.data, "<u2")[0] for p in pictures] == [502, 721, 721, 414]
    assert len(warnings) == 1 and "a.cube: line 1" in warnings[0]
    assert pq(983) < 0.75 < pq(984) and ":9830000:" in pictures[1].caps
