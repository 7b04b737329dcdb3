"""A schedule of every kind of source, through the headend's line and through the commands."""

import subprocess
from collections import namedtuple

import numpy as np
import pytest

from playback import Playback
from tools import ffmpeg, ffprobe, launch, read_lines

PICTURES = 6
MASTERED = ("master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)"
            "L(40000000,50):max-cll=3000,400")

# Each shows BT.2408's reference white. `peak` is the mastering peak that is true of it as PQ.
Programme = namedtuple("Programme", "transfer primaries bits white peak x265 size rate",
                       defaults=("", "128x72", 25))
SCHEDULE = [
    Programme("bt709", "bt709", 8, 235, 203),
    Programme("smpte2084", "bt2020", 10, 573, 4000, MASTERED),
    Programme("bt2020-10", "bt2020", 10, 721, 1000, "atc-sei=18"),  # DVB's form of HLG.
    Programme("bt2020-10", "bt2020", 10, 940, 203),
    Programme("smpte2084", "bt2020", 10, 573, 4000, MASTERED, "192x108", 50),
    Programme("bt709", "bt709", 8, 235, 203, "", "192x108", 50),
    Programme("arib-std-b67", "bt2020", 10, 721, 1000),
]
ALL = PICTURES * len(SCHEDULE)


@pytest.fixture(scope="module")
def feed(tmp_path_factory):
    folder, start = tmp_path_factory.mktemp("schedule"), 0
    with open(folder / "feed.ts", "wb") as whole:
        for each in SCHEDULE:
            layout, grey = ("yuv420p", 128) if each.bits == 8 else ("yuv420p10le", 512)
            ffmpeg("-f", "lavfi", "-i", f"nullsrc=size={each.size}:rate={each.rate},"
                   f"format={layout},geq={each.white}:{grey}:{grey}", "-frames:v", PICTURES,
                   "-color_trc", each.transfer, "-color_primaries", each.primaries,
                   "-colorspace", "bt709" if each.primaries == "bt709" else "bt2020nc",
                   "-c:v", "libx265", "-preset", "ultrafast", "-x265-params",
                   f"log-level=none:pools=1:lossless=1:bframes=0:{each.x265}",
                   "-output_ts_offset", start, folder / "part.ts")
            whole.write((folder / "part.ts").read_bytes())
            start += PICTURES / each.rate
    return folder / "feed.ts"


def on_air(feed, process, path, options=""):
    launch(f"filesrc location={feed} ! hdr-ts-video ! h265parse ! sei-parse ! avdec_h265"
           f" ! {process} ! x265enc speed-preset=ultrafast tune=zerolatency qp=4 log-level=none"
           f" option-string=pools=1:open-gop=0:scenecut=0{options} ! h265parse ! sei-insert"
           f" ! mpegtsmux ! hdr-tsmux-desc ! filesink location={path}")
    return ffprobe(path, "-show_frames")["frames"]


def lumas(path):
    """One for each picture, as FFmpeg decodes it."""
    data = subprocess.run(["ffmpeg", "-v", "error", "-i", path, "-vf", "crop=2:2", "-fps_mode",
                           "passthrough", "-pix_fmt", "yuv420p10le", "-f", "rawvideo", "-"],
                          capture_output=True, check=True, timeout=60).stdout
    return [int.from_bytes(data[at:at + 2], "little") for at in range(0, len(data), 12)]


def signals(frames):
    return {(each["pix_fmt"], each["color_primaries"], each["color_transfer"]) for each in frames}


def count_messages(hdrcast, path, name):
    hdrcast("extract", path, "-o", path.with_suffix(".jsonl"))
    return [sum(message["format"] == name and message["own"] for message in line["messages"])
            for line in read_lines(path.with_suffix(".jsonl"))]


def test_an_sl_hdr1_service(hdrcast, feed, tmp_path):
    air = tmp_path / "air.ts"
    assert signals(on_air(feed, "slhdr-pre", air)) == {("yuv420p10le", "bt2020", "bt2020-10")}
    assert count_messages(hdrcast, air, "sl-hdr1") == [1] * ALL
    with Playback(f"filesrc location={air} ! hdr-ts-video ! h265parse ! sei-parse ! avdec_h265"
                  " ! slhdr-post") as box:
        shown = [int.from_bytes(picture.data[:2], "little") for picture in box.play()]
    assert shown == pytest.approx([573] * ALL, abs=3)


def test_a_pq_service_has_true_static_metadata_from_each_key_frame(hdrcast, feed, tmp_path):
    air = tmp_path / "air.ts"
    frames = on_air(feed, "hdr-analyze", air)
    assert signals(frames) == {("yuv420p10le", "bt2020", "smpte2084")}
    assert lumas(air) == pytest.approx([573] * ALL, abs=1)
    assert count_messages(hdrcast, air, "hdr-vivid") == [1] * ALL
    assert [at for at, frame in enumerate(frames) if frame["key_frame"]] == [
        *range(0, ALL, PICTURES)]
    for at, frame in enumerate(frames):
        stated = {key: value for data in frame["side_data_list"] for key, value in data.items()}
        peak = SCHEDULE[at // PICTURES].peak
        assert stated["max_luminance"] == f"{peak}0000/10000", at
        assert stated["max_content"] == (3000 if peak == 4000 else 0), at


@pytest.mark.parametrize("options, coded", [("", 18), (":transfer=14", 14)])
def test_an_hlg_service_in_both_forms(hdrcast, feed, tmp_path, options, coded):
    air = tmp_path / "air.ts"
    frames = on_air(feed, "hdr-analyze ! video/x-raw,colorimetry=bt2100-hlg", air, options)
    # FFmpeg follows the alternative transfer message.
    assert signals(frames) == {("yuv420p10le", "bt2020", "arib-std-b67")}
    trace = subprocess.run(["ffmpeg", "-i", air, "-c", "copy", "-bsf:v", "trace_headers", "-f",
                            "null", "-"], capture_output=True, text=True, timeout=60).stderr
    assert {int(line.split()[-1]) for line in trace.splitlines()
            if " transfer_characteristics" in line} == {coded}
    assert lumas(air) == pytest.approx([721] * ALL, abs=1)
    assert count_messages(hdrcast, air, "hdr-vivid") == [1] * ALL


@pytest.mark.parametrize("signal, white", [("pq", 573), ("hlg", 721)])
def test_convert_gives_one_signal(hdrcast, feed, tmp_path, signal, white):
    out = tmp_path / "out.mp4"
    hdrcast("convert", feed, "--to", signal, "--crf", 0, "-o", out)
    assert len(signals(ffprobe(out, "-show_frames")["frames"])) == 1
    assert lumas(out) == pytest.approx([white] * ALL, abs=1)


def test_generate_passes_over_sdr_and_ends_its_scenes_with_the_programme(hdrcast, feed, tmp_path):
    out = tmp_path / "out.ts"
    result = hdrcast.json("generate", feed, "-o", out)
    hdr = [each.peak != 203 for each in SCHEDULE]
    assert [scene["first_frame"] for scene in result["scenes"]] == [
        PICTURES * at for at, is_hdr in enumerate(hdr) if is_hdr]
    assert result["sdr"] == PICTURES * hdr.count(False)
    assert count_messages(hdrcast, out, "hdr-vivid") == [
        int(is_hdr) for is_hdr in hdr for _ in range(PICTURES)]


@pytest.mark.parametrize("side, peak", [(1, 1000), (8, 4000)])
def test_a_highlight_raises_an_unstated_peak_and_a_stray_pixel_does_not(side, peak):
    luma = np.full((180, 320), 573, "<u2")
    luma[40:40 + side, 40:40 + side] = 840  # 3400 cd/m²
    with Playback("appsrc name=in format=time caps=video/x-raw,format=I420_10LE,width=320,"
                  "height=180,framerate=25/1,colorimetry=bt2100-pq"
                  " ! slhdr-pre ! slhdr-post") as run:
        run.feed([luma.tobytes() + np.full(160 * 180, 512, "<u2").tobytes()])
        assert f":{peak}0000:" in run.play()[0].caps


def test_the_edges_of_colour_bars_do_not_dim_them_on_a_small_display():
    """In 4:2:0 they reach 3500 cd/m². 203 cd/m² is code 573, and 400 cd/m² is code 636."""
    with Playback("hdr-bars num-buffers=1 ! video/x-raw,format=I420_10LE,width=480,height=270,"
                  "colorimetry=bt2100-pq ! hdr-analyze"
                  " ! vivid-adapt display-peak=400") as run:
        shown = np.frombuffer(run.play()[0].data, "<u2")[:480 * 270]
    common = [code for code in range(560, 700) if (shown == code).sum() > 500]
    assert min(abs(code - 573) for code in common) <= 2 and max(common) >= 632
