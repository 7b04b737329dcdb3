"""hdr-gl-auto in pipelines on Mesa, against hdr-auto's reference back end."""

import os
import subprocess

import numpy as np
import pytest

import t35
from displays import VIVID, VIVID_STATISTICS, hdr10plus_with_curve
from playback import Gst, Playback, attach
from tools import LACKING, PLAIN_LAUNCH

UPLOAD = "videoconvert dither=none ! video/x-raw(ANY),format={} ! glupload"
PQ, SDR = "format=RGB10A2_LE,colorimetry=1:1:14:7", "format=RGBA,colorimetry=1:1:5:1"
RAW = "video/x-raw,format=P010_10LE,width=64,height=36,framerate=25/1,colorimetry={}"
needs_gles = pytest.mark.skipif("gles2" in LACKING, reason="this GStreamer has no OpenGL ES")


def codes_of(picture):
    words = np.frombuffer(picture.data, np.uint32).astype(int)
    depth = 10 if "RGB10A2_LE" in picture.caps else 8
    return np.stack([words >> depth * c & (1 << depth) - 1 for c in range(3)])


def both_ways(source, output, properties="", layout="P010_10LE", feed=None):
    """The largest error of each picture's codes. All else must be the same."""
    results = []
    for line in (f"{UPLOAD.format(layout)} ! hdr-gl-auto name=ours {properties} ! gldownload",
                 f"hdr-auto name=ours backend=reference {properties}"):
        with Playback(f"{source} ! {line} ! video/x-raw,{output}") as playback:
            if feed:
                playback.feed(*feed)
            pictures = playback.play()
            assert playback.error() is None
            processes = [m.get_structure().to_string() for m in playback.messages
                         if m.has_name("hdrcast-process")]
            results.append((pictures, processes, playback.count("dynamic")))
    (found, *ours), (expected, *theirs) = results
    assert ours == theirs and len(found) == len(expected) > 0
    errors = abs(np.array([*map(codes_of, found)]) - np.array([*map(codes_of, expected)]))
    print(f"{(errors > 0).sum()} of {errors.size} samples differ, by up to {errors.max()}")
    return errors.max(), theirs[1]


@pytest.fixture(params=[pytest.param("gles2", marks=needs_gles), "opengl3"])
def api(request, monkeypatch):
    monkeypatch.setenv("GST_GL_API", request.param)


@pytest.mark.parametrize("name, demuxer, output, is_dynamic", [
    ("slhdr/atsc3_slhdr1_160.mp4", "qtdemux ! ", PQ, True),
    ("vivid/audiovivid_hdrvivid_1s_fmp4.mp4", "qtdemux ! ", SDR, True),
    ("hdr10plus/ToS-s01.h265", "", PQ, True),
    ("static/hlg10-color-test.mp4", "qtdemux ! ", SDR, False)])
def test_real_streams(api, streams, name, demuxer, output, is_dynamic):
    source = (f"filesrc location={streams / name} ! {demuxer}h265parse ! sei-parse ! avdec_h265"
              " ! identity eos-after=3 ! videoscale method=nearest-neighbour"
              " ! video/x-raw,width=256,height=144")
    error, dynamic = both_ways(source, output, "display-peak=300")
    assert error <= 2 and bool(dynamic) == is_dynamic


@pytest.mark.parametrize("layout", ["NV12", "I420", "Y444", *(
    ["I420_10LE", "I420_12LE", "I422_10LE", "Y444_10LE"] if Gst.version() >= (1, 26) else [])])
def test_other_layouts_and_interlace(layout):
    source = (f"videotestsrc num-buffers=1 pattern=colors ! video/x-raw,format={layout},width=70,"
              "height=36,colorimetry=bt2100-hlg,interlace-mode=interleaved")
    assert both_ways(source, SDR, layout=layout)[0] <= 1


def test_subtitles_and_the_badge(api):
    source = (f"appsrc name=in format=time caps={RAW.format('bt2100-pq')}"
              " ! textoverlay text=Hello font-desc=\"Sans 80\"")
    grey = np.full(64 * 54, 400 << 6, np.uint16).tobytes()
    assert both_ways(source, PQ, "badge=hdr-vivid", feed=([grey] * 2, [[VIVID]] * 2)) == (
        pytest.approx(0, abs=1), 2)


@pytest.mark.parametrize("output", [PQ, SDR])
def test_no_shader_is_compiled_after_the_first_picture(output):
    schedule = [("bt709", None), ("bt2020-10", t35.slhdr1(3)), ("bt2100-pq", None),
                ("bt2100-pq", VIVID), ("bt2100-pq", VIVID_STATISTICS), ("bt2100-hlg", None),
                ("bt2100-pq", hdr10plus_with_curve()), ("bt2100-hlg", VIVID),
                ("bt2100-pq", t35.st2094_10(1))]

    segment, counts = Gst.Segment(), set()
    segment.init(Gst.Format.TIME)
    with Playback("glupload name=in ! hdr-gl-auto name=ours ! gldownload"
                  f" ! video/x-raw,{output}") as playback:
        playback.pipeline.set_state(Gst.State.PLAYING)
        inlet = playback.pipeline.get_by_name("in").sinkpads[0]
        inlet.send_event(Gst.Event.new_stream_start("channel"))
        for index, (colorimetry, payload) in enumerate(schedule):
            inlet.send_event(Gst.Event.new_caps(Gst.Caps.from_string(RAW.format(colorimetry))))
            inlet.send_event(Gst.Event.new_segment(segment))
            buffer = Gst.Buffer.new_wrapped(bytes([0, 128]) * 64 * 54)
            buffer.pts = index * 40 * Gst.MSECOND
            if payload:
                attach(buffer, payload)
            assert inlet.chain(buffer) == Gst.FlowReturn.OK
            counts.add(playback.count("shaders"))
        inlet.send_event(Gst.Event.new_eos())
        assert len({picture.caps for picture in playback.play()}) == len(counts) == 1
        assert playback.count("dynamic") == 6


@pytest.mark.parametrize("properties, wanted, given", [
    ("", "", "RGB10A2_LE 1:1:5:1"), ("display-peak=600", "", "RGB10A2_LE 1:1:14:7"),
    ("display-peak=600", ",format=RGBA", "RGBA 1:1:5:1"),
    ("display-peak=600 ! glcolorconvert", ",format=RGBA", "RGBA 1:1:5:1")])
def test_hdr_only_on_evidence(properties, wanted, given):
    with Playback(f"videotestsrc num-buffers=1 ! {RAW.format('bt2100-pq')} ! glupload ! hdr-gl-auto"
                  f" name=ours {properties} ! video/x-raw(memory:GLMemory){wanted} ! gldownload"
                  ) as playback:
        playback.play()
        caps = playback.pipeline.get_by_name("ours").srcpads[0].get_current_caps()
        fields = caps.get_structure(0)
        assert f"{fields.get_value('format')} {fields.get_value('colorimetry')}" == given


def test_hdr_auto_sees_through_the_converter_of_a_gl_sink():
    with Playback(f"videotestsrc num-buffers=1 ! {RAW.format('bt2100-pq')}"
                  " ! hdr-auto name=ours display-peak=600 ! glupload ! glcolorconvert"
                  " ! video/x-raw(memory:GLMemory),format=RGBA ! gldownload") as playback:
        playback.play()
        caps = playback.pipeline.get_by_name("ours").srcpads[0].get_current_caps()
        assert caps.get_structure(0).get_value("colorimetry") == "1:1:5:1"


@pytest.mark.parametrize("player", ["playbin", "playbin3"])
def test_as_the_sink_of_a_player(streams, player):
    result = subprocess.run(
        ["gst-launch-1.0", "-m", player, f"uri={(streams / 'hdr10plus/dhdr10-opt.hevc').as_uri()}",
         "video-sink=glupload ! hdr-gl-auto ! glimagesink sync=false"],
        text=True, capture_output=True, timeout=120, check=True)
    assert "process=(string)hdr10plus" in result.stdout


@needs_gles
@pytest.mark.parametrize("setting, lack", [
    ({"MESA_GLES_VERSION_OVERRIDE": "2.0"}, "is OpenGL ES 2.0, but OpenGL ES 3.0"),
    ({"MESA_EXTENSION_OVERRIDE": "-GL_EXT_texture_norm16"}, "GL_EXT_texture_norm16")])
def test_what_a_context_lacks_is_named(setting, lack):
    line = f"videotestsrc num-buffers=1 ! {RAW.format('bt2100-pq')} ! glupload ! hdr-gl-auto"
    result = subprocess.run([*PLAIN_LAUNCH, *line.split(), "!", "fakesink"], text=True,
                            capture_output=True, timeout=120,
                            env=os.environ | {"GST_GL_API": "gles2"} | setting)
    assert result.returncode != 0 and lack in result.stdout + result.stderr
