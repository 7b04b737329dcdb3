"""The C library: messages, plans and the renderer."""

import ctypes as c
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import c_library as api
import gi
import numpy as np
import pytest
import t35
from c_library import BT709, HLG, PQ, SDR, VIVID, Failure, Receiver, Signal, call
from json_lines import write_list
from tools import launch, run

gi.require_version("GstVideo", "1.0")
from gi.repository import GstVideo  # noqa: E402


def fails(status, text):
    return pytest.raises(Failure, match=f"^{status}: .*{re.escape(text)}")


def raw_source(path, width, height, colorimetry):
    return (f"filesrc location={path} ! rawvideoparse format=i420-10le width={width}"
            f" height={height} colorimetry={colorimetry}"
            " ! capssetter caps=video/x-raw,chroma-site=mpeg2")


def process(plan):
    return call("plan_get_process", plan)


def test_it_loads_neither_gstreamer_nor_glib():
    loaded = set(re.findall(r"^\s*lib([\w+]+)", run("ldd", api.LIBRARY), re.M))
    assert "orc" in loaded
    assert loaded <= {"orc", "hwy", "stdc++", "gcc_s", "m", "c", "dl", "asan", "ubsan"}


def test_fields_agree_with_the_check_vectors():
    for case in api.vectors("slhdr1")["sets"]:
        if "mdcv" in case:
            continue
        message = api.read_message(bytes.fromhex(case["payload"]))
        found = {}
        for field in api.listed("message_get_fields", message):
            found.setdefault(field.name.decode().split("[")[0], []).append(field.value)
        for name, value in case["syntax"].items():
            assert found.get(name, []) == np.ravel(value).tolist(), (case["name"], name)


@pytest.mark.parametrize("format, name, expected", [
    ("sl-hdr1", "shadow_gain_control", 107), ("sl-hdr1", "matrix_coefficient_value[2]", 366),
    ("hdr10plus", "average_maxrgb[0]", 1007), ("st2094-10", "avg_PQ[0]", 1007)])
def test_a_field_is_found_by_name(format, name, expected):
    payload = t35.all_formats(7)[format]
    message, value = api.read_message(payload), c.c_int64()
    call("message_find_field", message, name.encode(), c.byref(value))
    assert (call("message_get_format", message), value.value) == (format, expected)
    assert bytes(api.listed("message_get_payload", message)) == payload
    with fails(api.NOT_FOUND, "no field colour"):
        call("message_find_field", message, b"colour", c.byref(value))


def test_bad_payloads_are_named_and_give_no_handle():
    with fails(api.BAD_DATA, "hdr-vivid: variance_maxrgb_pq"):
        api.read_message(VIVID[:10])
    with fails(api.BAD_DATA, "the limit is 16384"):
        api.read_message(VIVID + bytes(16384))
    for payload in (b"", b"\xb5\0\x31GA94\x03captions"):
        with fails(api.NOT_FOUND, "not dynamic HDR metadata"):
            api.read_message(payload)
    handle = c.c_void_p(1)
    with fails(api.BAD_ARGUMENT, "payload is NULL"):
        call("message_read", None, c.c_size_t(5), None, c.byref(handle))
    assert handle.value is None


def test_every_function_takes_null():
    headers = "".join(h.read_text() for h in (api.PROJECT / "gst/api/include").rglob("api/*.h"))
    functions = re.findall(r"^(\w[\w ]*\*?) (hdrcast_\w+)\(([^)]*)\)", headers, re.M)
    assert len(functions) > 30
    for result, name, parameters in functions:
        value = getattr(api.lib, name)(*[None] * len(parameters.split(",")))
        if result != "void":
            assert value == api.BAD_ARGUMENT if result == "HdrcastStatus" else not value, name


@pytest.mark.parametrize("signal, levels, status, text", [
    (PQ, {"peak": 50}, api.BAD_ARGUMENT, "display.peak is 50; it must be from 100 to 10000"),
    (PQ, {"black": float("nan")}, api.BAD_ARGUMENT, "display.black is nan"),
    (Signal(1, 16, 1, 0, 10), {}, api.UNSUPPORTED, "its primaries must be 9"),
    (Signal(9, 17, 9, 0, 10), {}, api.UNSUPPORTED, "display.signal.transfer is 17"),
    (Signal(9, 16, 10, 0, 10), {}, api.UNSUPPORTED, "display.signal.matrix is 10"),
    (Signal(9, 14, 14, 0, 10), {}, api.UNSUPPORTED, "ICtCp"),
    (Signal(9, 16, 9, 0, 9), {}, api.UNSUPPORTED, "display.signal.depth is 9")])
def test_a_bad_display_is_refused_and_changes_nothing(signal, levels, status, text):
    receiver = Receiver(PQ, 600)
    before = call("plan_get_id", receiver.next(PQ, VIVID))
    with fails(status, text):
        call("receiver_set_display", receiver.handle, api.Display(signal, **levels))
    assert call("plan_get_id", receiver.next(PQ, VIVID)) == before


def test_slhdr_tables_and_pixels_agree_with_the_check_vectors():
    vectors = api.vectors("slhdr1")
    pixels = np.array(vectors["narrow_range_pixels"], np.uint16).T[:, None, :].copy()
    checked = 0
    for case in vectors["sets"]:
        if "mdcv" in case or case["syntax"].get("gamut_mapping_mode"):
            continue
        signal = SDR if case["variables"]["sdrPicColourSpace"] == 1 else BT709
        for expected in [case, *case["adapted"]]:
            peak = expected.get("display_peak", case["variables"]["hdrDisplayMaxLuminance"])
            receiver = Receiver(PQ, peak)
            call("receiver_set_expand", receiver.handle, 1)
            plan = receiver.next(signal, bytes.fromhex(case["payload"]))
            table = api.tables_of(plan).reconstruction.table[:2048]
            for column, name in enumerate(["lutMapY", "lutCC"]):
                entries = np.array(table[column::2])[vectors["lut_indices"]]
                assert entries == pytest.approx(expected[name], abs=1e-6), (case["name"], peak)
            shown = np.array(api.render(plan, pixels, [api.Y444_10LE] * 2), int)[:, 0].T
            assert abs(shown - expected["pq"]).max() <= 1, (case["name"], peak)
            checked += 1
    assert checked >= 12


def test_vivid_curves_agree_with_the_check_vectors():
    cases = [case for case in api.vectors("vivid-curves")["cases"]
             if not case["display"]["sdr"] and case["metadata"]["gains"] is None]
    assert len(cases) >= 10
    for case in cases:
        peak, black = case["display"]["peak_nits"], case["display"]["black_nits"]
        receiver = Receiver(PQ, peak, black)
        call("receiver_set_expand", receiver.handle, 1)
        plan = receiver.next(PQ, bytes.fromhex(case["payload_hex"]),
                             stated=api.mastered(case["mastering_peak_nits"]))
        light = (peak / 10000) ** (2610 / 16384)
        top = ((3424 + 77216 * light) / (4096 + 76544 * light)) ** (2523 / 32)  # BT.2100
        assert api.curve_of(plan, 65)[1:] == pytest.approx(np.clip(case["F"][1:], 0, top), abs=1e-4)


@pytest.mark.parametrize("format", ["hdr-vivid", "st2094-10", "hdr10plus"])
def test_a_brighter_display_does_not_lift_the_masters_peak(format):
    plan = Receiver(PQ, 4000).next(PQ, t35.all_formats(3)[format], stated=api.mastered(1000))
    pq_1000 = 0.7518
    assert api.map_pixel(plan, [pq_1000, 0, 0])[0] <= pq_1000 + 0.001


def test_the_output_end_has_the_matrix_and_codes_of_bt709():
    end = api.tables_of(Receiver(Signal(1, 1, 1, 0, 8)).next(PQ, VIVID)).output
    assert (end.black, end.luma_span, end.chroma_span) == (16, 219, 224)
    assert end.components[:6] == pytest.approx([.2126, .7152, .0722, -.1146, -.3854, .5], abs=1e-4)


def test_messages_persist_until_a_reset_and_plans_are_shared():
    receiver = Receiver(PQ, 600)
    plans = [receiver.next(PQ, VIVID), receiver.next(PQ), receiver.next(PQ, VIVID)]
    call("receiver_set_display", receiver.handle, api.Display(PQ, 500))
    plans.append(receiver.next(PQ))
    api.lib.hdrcast_receiver_reset(receiver.handle)
    plans += [receiver.next(PQ), receiver.next(HLG)]
    del receiver
    assert [process(plan) for plan in plans] == ["hdr-vivid"] * 4 + ["pq", "hlg"]
    ids = [call("plan_get_id", plan) for plan in plans]
    assert [ids.index(id) for id in ids] == [0, 0, 0, 3, 4, 5]


def test_slhdr_is_held_for_two_seconds_or_until_a_cancel():
    receiver = Receiver(PQ)
    second = {"elapsed": 900_000_000}
    plans = [receiver.next(SDR, t35.slhdr1(0))] + [receiver.next(SDR, **second) for _ in range(3)]
    plans += [receiver.next(SDR, t35.slhdr1(0, True)), receiver.next(SDR, t35.SLHDR1_CANCEL)]
    assert [process(plan) for plan in plans] == ["sl-hdr1"] * 3 + ["sdr", "sl-hdr1", "sdr"]


def test_the_preference_picks_among_formats():
    receiver = Receiver(PQ, 600)
    assert process(receiver.next(PQ, VIVID, t35.hdr10plus(0))) == "hdr-vivid"
    call("receiver_set_preference", receiver.handle, b"hdr10plus")
    with fails(api.BAD_ARGUMENT, "'dolby' is not"):
        call("receiver_set_preference", receiver.handle, b"dolby")
    assert process(receiver.next(PQ)) == "hdr10plus"


def test_unusable_metadata_gives_a_fault_and_a_plan():
    profile_b = bytearray(t35.hdr10plus(0))
    profile_b[-1:] = b"\x40\x00\x00\x00\x00"  # A curve with no anchors, for a peak of 0.
    plan = Receiver(PQ, 600).next(PQ, bytes(profile_b))
    assert "targeted_system_display_maximum_luminance is 0" in call("plan_get_fault", plan)
    assert (np.diff(api.curve_of(plan, 33)) >= 0).all()
    assert call("plan_get_fault", Receiver(PQ, 600).next(PQ, VIVID)) is None


@pytest.mark.parametrize("signal, payload", [
    (PQ, VIVID), (Signal(9, 16, 0, 1, 10), VIVID), (PQ, t35.st2094_10(0)), (SDR, t35.slhdr1(0))])
def test_the_3d_table_holds_the_reference_at_its_nodes(signal, payload):
    plan, size = Receiver(Signal(9, 16, 0, 1, 10), 600).next(signal, payload), 6
    lut = np.zeros((size, size, size, 3), np.uint16)
    call("plan_get_lut3d", plan, c.c_size_t(size), c.c_void_p(lut.ctypes.data))
    zero, span = (0, 65535) if signal.full_range else ([4096, 32768, 32768], [56064, 57344, 57344])
    for node in np.ndindex(size, size, size):
        components = (np.array(node[::-1]) * 13107 - zero) / span
        assert lut[node] / 65535 == pytest.approx(api.map_pixel(plan, components), abs=1 / 1023)


def test_forms_that_a_plan_cannot_take_are_refused():
    plan = Receiver(PQ, 600).next(PQ, t35.st2094_10(0))
    with fails(api.UNSUPPORTED, "ST 2094-10 has no such tables"):
        api.tables_of(plan)
    with fails(api.UNSUPPORTED, "Y'CbCr in two or three planes"):
        api.new("shader", "shader_new", plan, api.Frame(8, 64, 36), 0)  # v210
    with fails(api.BAD_ARGUMENT, "size is 66"):
        call("plan_get_lut3d", plan, c.c_size_t(66), None)
    with fails(api.BAD_ARGUMENT, "count is 1"):
        api.curve_of(plan, 1)


@pytest.mark.parametrize("format", ["sl-hdr1", "hdr-vivid", "st2094-10", "hdr10plus"])
def test_the_renderer_gives_the_bytes_of_hdr_auto(tmp_path, format):
    payload, planes = t35.all_formats(3)[format], api.noise(1)
    signal, colorimetry = (SDR, "bt2020-10") if format == "sl-hdr1" else (PQ, "bt2100-pq")
    (tmp_path / "in").write_bytes(api.raw(planes))
    launch(f"{raw_source(tmp_path / 'in', 64, 36, colorimetry)}"
           f" ! hdr-json-load location={write_list(tmp_path / 'list', [[payload]])}"
           f" ! hdr-auto display-peak=600 ! filesink location={tmp_path}/out")
    plan = Receiver(PQ, 600).next(signal, payload)
    assert process(plan) == format
    assert api.raw(api.render(plan, planes)) == (tmp_path / "out").read_bytes()


@pytest.mark.parametrize("format, rate, sharp", [
    ("hdr-vivid", None, True), ("hdr-vivid", "pixel", False), ("sl-hdr1", None, False),
    ("sl-hdr1", "auto", False), ("sl-hdr1", "site", True)])
def test_an_edge_of_chroma_stays_sharp_by_the_sites(tmp_path, format, rate, sharp):
    payload = t35.all_formats(3)[format]
    planes = [np.full(shape, 512, np.uint16) for shape in ((36, 64), (18, 32), (18, 32))]
    planes[2][:, 16:] = 600
    signal, colorimetry = (SDR, "bt2020-10") if format == "sl-hdr1" else (PQ, "bt2100-pq")
    (tmp_path / "in").write_bytes(api.raw(planes))
    launch(f"{raw_source(tmp_path / 'in', 64, 36, colorimetry)}"
           f" ! hdr-json-load location={write_list(tmp_path / 'list', [[payload]])}"
           f" ! hdr-auto display-peak=600 {f'chroma-rate={rate}' if rate else ''}"
           f" ! filesink location={tmp_path}/out")
    shown = api.render(Receiver(PQ, 600).next(signal, payload), planes,
                       chroma_rate=rate and ["auto", "pixel", "site"].index(rate))
    assert api.raw(shown) == (tmp_path / "out").read_bytes()
    assert len(np.unique(shown[2])) == (2 if sharp else 4)
    with fails(api.BAD_ARGUMENT, "rate is 3"):
        call("renderer_set_chroma_rate", api.new("renderer", "renderer_new", api.AUTO, 1), 3)


def test_each_layout_is_gstreamers_format_of_that_name(tmp_path):
    header = (api.PROJECT / "gst/api/include/hdrcast/api/renderer.h").read_text()
    layouts = {name.replace("X", "x").replace("V210", "v210"): int(number)
               for name, number in re.findall(r"HDRCAST_LAYOUT_(\w+) = (\d+)", header)}
    assert len(layouts) == 24
    planes = api.noise(7, (48, 8))
    (tmp_path / "in").write_bytes(api.raw(planes))
    line = f"{raw_source(tmp_path / 'in', 48, 8, 'bt2100-hlg')} ! tee name=t"
    expected = {}
    for name, layout in layouts.items():
        info = GstVideo.VideoInfo.new()
        info.set_format(GstVideo.VideoFormat.from_string(name), 48, 8)
        rgb = bool(info.finfo.flags & GstVideo.VideoFormatFlags.RGB)
        line += (f" t. ! queue ! hdr-auto ! video/x-raw,format={name},colorimetry="
                 f"{'1:1:14:7' if rgb else 'bt2100-pq'} ! filesink location={tmp_path / name}")
        shown = expected[name] = np.zeros(info.size, np.uint8)
        target = api.Frame(layout, 48, 8, tuple(shown.ctypes.data + at for at in info.offset[:3]),
                           tuple(info.stride[:3]))
        signal = Signal(9, 16, 0 if rgb else 9, rgb, info.finfo.depth[0])
        call("renderer_render", api.new("renderer", "renderer_new", api.AUTO, 1),
             Receiver(signal).next(HLG), api.frame_of(api.I420_10LE, planes), target)
    launch(line)
    assert [n for n in layouts if expected[n].tobytes() != (tmp_path / n).read_bytes()] == []


def test_p010_with_padded_rows_gives_the_codes_of_planar_frames():
    plan, (y, cb, cr) = Receiver(PQ, 600).next(PQ, VIVID), api.noise(2)
    padded = [np.full((rows, 80), 7, np.uint16) for rows in (36, 18, 36, 18)]
    source, target = [p[:, :64] for p in padded[:2]], [p[:, :64] for p in padded[2:]]
    source[0][:], source[1][:, 0::2], source[1][:, 1::2] = y << 6, cb << 6, cr << 6
    call("renderer_render", api.new("renderer", "renderer_new", api.AUTO, 2), plan,
         api.frame_of(api.P010_10LE, source), api.frame_of(api.P010_10LE, target))
    shown = [target[0] >> 6, target[1][:, 0::2] >> 6, target[1][:, 1::2] >> 6]
    assert api.raw(shown) == api.raw(api.render(plan, [y, cb, cr]))
    assert all((p[:, 64:] == 7).all() for p in padded)


@pytest.mark.parametrize("member, value, text", [
    ("layout", 0, "target.layout has 8 bits"), ("layout", 99, "target.layout is 99"),
    ("layout", api.GBR_10LE, "must be R'G'B' if"), ("width", 40000, "target.width is 40000"),
    ("height", 20, "differ in size"), ("scan", 1, "differ in size or scan"),
    ("strides", (128, 63, 64), "target.strides[1] is 63"), ("chroma_location", 5, "location is 5"),
    ("planes", (), "target.planes[0] is NULL"), ("planes", None, "overlap")])
def test_frames_that_do_not_fit_are_refused(member, value, text):
    planes = api.noise(3), api.noise(4)
    source, target = (api.frame_of(api.I420_10LE, p) for p in planes)
    setattr(target, member, source.planes if value is None else value)
    with fails(api.BAD_ARGUMENT, text):
        call("renderer_render", api.new("renderer", "renderer_new", api.AUTO, 1),
             Receiver(PQ).next(PQ, VIVID), source, target)
    assert api.raw(planes[1]) == api.raw(api.noise(4))


def test_threads_share_a_plan_and_keep_their_own_errors():
    plan, planes = Receiver(PQ, 600).next(PQ, VIVID), api.noise(5, (320, 180))

    def work(index):
        with pytest.raises(Failure):
            Receiver(PQ, index + 1)
        shown = api.raw(api.render(plan, planes, threads=index % 3))
        assert f"peak is {index + 1};" in call("last_error")
        return shown

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(16))) == {api.raw(api.render(plan, planes))}


def test_the_c_example_renders_and_goes_on_after_a_bad_payload(tmp_path):
    planes = api.noise(6)
    result = subprocess.run(
        [api.build_example("adapt", tmp_path), "64x36", "pq", "pq:600", VIVID.hex(), "2600040005"],
        input=api.raw(planes) * 2, capture_output=True, timeout=300, check=True)
    plan = Receiver(Signal(9, 16, 0, 1, 10), 600).next(PQ, VIVID)
    assert result.stdout == api.raw(api.render(plan, planes, (api.I420_10LE, api.GBR_10LE))) * 2
    assert b"average_maxrgb_pq 1893\n" in result.stderr
    assert b"Left out: hdr-vivid: " in result.stderr


def test_the_program_in_the_manual_runs(tmp_path):
    [program] = re.findall(r"```c\n(.*?)```", (api.PROJECT / "docs/c-api.md").read_text(), re.S)
    (tmp_path / "player.c").write_text(program)
    shown = run(api.build_example("player", tmp_path, sources=tmp_path))
    grey = [np.full(shape, code, np.uint16) for shape, code in
            (((2, 2), 800), ((1, 1), 512), ((1, 1), 512))]
    luma = api.render(Receiver(PQ, 600).next(PQ, VIVID), grey)[0][0, 0]
    assert shown == f"hdr-vivid: luma 800 becomes {luma}\n" and luma <= 674  # 600 cd/m²
