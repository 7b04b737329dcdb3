"""hdr-scope in pipelines."""

import numpy as np
import pytest

from formulae import pq
from playback import Gst

WIDTH, HEIGHT = 960, 540
PQ = "colorimetry=bt2100-pq"
ONLY = {panel: " ".join(f"show-{other}={other == panel}"
                        for other in ("status", "curve", "waveform", "histogram")) + " opacity=1"
        for panel in ("status", "curve", "waveform", "histogram", None)}


def play(line, before_each=None, buffers=()):
    """The samples of a launch line, and the stats of its element named `it`."""
    pipeline = Gst.parse_launch(f"{line} ! appsink name=out sync=false async=false")
    scope = pipeline.get_by_name("it")
    if before_each:
        scope.get_static_pad("sink").add_probe(
            Gst.PadProbeType.BUFFER, lambda *_: before_each(scope) or Gst.PadProbeReturn.OK)
    pipeline.set_state(Gst.State.PLAYING)
    if buffers:
        for data in buffers:
            pipeline.get_by_name("in").emit("push-buffer", Gst.Buffer.new_wrapped(data))
        pipeline.get_by_name("in").emit("end-of-stream")
    sink = pipeline.get_by_name("out")
    samples = list(iter(lambda: sink.emit("try-pull-sample", 120 * Gst.SECOND), None))
    ended, stats = sink.props.eos, scope.props.stats
    pipeline.set_state(Gst.State.NULL)
    assert ended
    return samples, stats


def data_of(sample):
    return sample.get_buffer().extract_dup(0, sample.get_buffer().get_size())


def planes_of(sample):
    return np.frombuffer(data_of(sample), "<u2").reshape(3, HEIGHT, WIDTH).astype(int)


def grey(signal):
    picture = np.full((3, HEIGHT, WIDTH), 512, "<u2")
    picture[0] = np.round(64 + 876 * signal)
    return picture


def draw(picture, properties, colour=PQ, count=1, **options):
    caps = f"video/x-raw,format=Y444_10LE,width={WIDTH},height={HEIGHT},framerate=25/1,{colour}"
    samples, _ = play(f'appsrc name=in format=time caps="{caps}" ! hdr-scope name=it {properties}',
                      buffers=[picture.tobytes()] * count, **options)
    return [planes_of(sample) for sample in samples]


def panel_of(drawn, picture):
    rows, columns = np.nonzero((drawn != picture).any(axis=0))
    return drawn[:, rows.min():rows.max() + 1, columns.min():columns.max() + 1]


class Chart:
    """Reads places in a panel off its grid, whose outer lines are at 0 and 10 000 cd/m²."""

    def __init__(self, panel):
        luma, self.cb, self.cr = panel[:, 4:-4, 4:-4]
        lit = luma > luma[0, -1] + 20
        rows = np.nonzero(lit.mean(axis=1) > 0.75)[0]
        columns = np.nonzero(lit[rows.min()])[0]
        self.top, self.bottom = rows.min(), rows.max()
        self.right = max(x for x in columns if lit[self.top, x - 20:x].all())
        self.left = min(x for x in columns if lit[self.top, x:x + 20].all())

    def column(self, share):
        return round(self.left + share * (self.right - self.left))

    def level(self, row):
        return (self.bottom - row) / (self.bottom - self.top)


@pytest.mark.parametrize("colour, white, code", [
    (PQ, "", 573), (PQ, "graphics-white=100", 509), ("colorimetry=bt2100-hlg", "", 721),
    ("colorimetry=bt709", "", 940)])
def test_text_is_at_graphics_white(colour, white, code):
    drawn, = draw(grey(0), white, colour)
    assert drawn[0].max() == code


@pytest.mark.parametrize("position, rows", [("bottom", slice(0, 380)), ("top", slice(160, 540))])
def test_the_rest_of_the_picture_is_untouched(position, rows):
    picture = np.random.default_rng(1).integers(0, 1024, (3, HEIGHT, WIDTH), "<u2")
    drawn, = draw(picture, f"position={position} show-histogram=true")
    changed = (drawn != picture).any(axis=0)
    assert not changed[rows].any() and not changed[:, :28].any() and not changed[:, -28:].any()
    assert changed.sum() == pytest.approx(4 * 216 * 128, rel=0.05)
    assert (draw(picture, ONLY[None])[0] == picture).all()


def test_the_waveform_shows_each_side_at_its_luminance():
    picture = grey(np.repeat([pq(30), pq(400)], WIDTH // 2))
    chart = Chart(panel_of(draw(picture, ONLY["waveform"])[0], picture))
    for share, nits in ((0.25, 30), (0.75, 400)):
        row = chart.cr[:, chart.column(share)].argmin()
        assert chart.level(row) == pytest.approx(pq(nits), abs=0.015)


def test_the_histogram_has_one_bar_for_one_luminance():
    picture = grey(pq(30))
    chart = Chart(panel_of(draw(picture, ONLY["histogram"])[0], picture))
    columns = np.nonzero((chart.cr < 495).any(axis=0))[0]
    assert abs(columns - chart.column(pq(30))).max() <= 3


def test_the_curve_follows_the_display_peak_while_playing():
    peaks = [200, 1000]
    waiting = iter(peaks)
    picture = grey(0.5)
    frames = draw(picture, ONLY["curve"], count=2,
                  before_each=lambda scope: scope.set_property("display-peak", next(waiting)))
    for drawn, peak in zip(frames, peaks, strict=True):
        chart = Chart(panel_of(drawn, picture))
        # The EETF leaves shadows as they are, and ends at the display's peak.
        for share, level in ((pq(5), pq(5)), (0.97, pq(peak))):
            row = chart.cb[:, chart.column(share)].argmax()
            assert chart.level(row) == pytest.approx(level, abs=0.02)


@pytest.mark.parametrize("caps", [
    "format=v210,width=642,height=362", "format=NV12,width=641,height=361",
    "format=ARGB64,width=333,height=777", "format=P010_10LE,width=2,height=2",
    "format=I420,width=720,height=486,interlace-mode=interleaved"])
def test_caps_stay_and_so_does_a_shared_buffer(caps):
    source = f"videotestsrc num-buffers=1 pattern=ball ! video/x-raw,{caps}"
    (plain,), _ = play(f"{source} ! hdr-scope name=it {ONLY[None]}")
    (drawn,), _ = play(f"{source} ! hdr-scope name=it")
    (beside,), _ = play(f"{source} ! tee name=t ! hdr-scope name=it ! fakesink async=false t.")
    assert drawn.get_caps().is_equal(plain.get_caps())
    assert (data_of(drawn) == data_of(plain)) == ("width=2," in caps)
    assert data_of(beside)[:600 * 360] == data_of(plain)[:600 * 360]


def test_a_short_buffer_goes_on_as_it_is():
    caps = f"video/x-raw,format=I420,width=640,height=360,framerate=25/1,{PQ}"
    (sample,), stats = play(f'appsrc name=in caps="{caps}" ! hdr-scope name=it', buffers=[b"short"])
    assert data_of(sample) == b"short" and stats.get_value("unreadable") == 1


def test_states_of_a_real_stream_and_its_meta_goes_on(streams):
    source = (f"filesrc location={streams / 'hdr10plus/dhdr10-opt.hevc'} ! h265parse ! sei-parse "
              "! avdec_h265")
    _, stats = play(f"{source} ! hdr-scope name=it")
    assert [stats.get_value(state) for state in ("own", "persisting", "absent")] == [12, 18, 0]
    _, stats = play(f"{source} ! hdr-scope ! hdr-auto name=it")
    assert stats.get_value("dynamic") == 30
