"""The GLSL ES example on Mesa, against the double-precision reference."""

import os
import subprocess

import c_library as api
import numpy as np
import pytest
import t35
from json_lines import extract
from tools import ffmpeg

SIGNALS = {"sdr": api.SDR, "pq": api.PQ, "hlg": api.HLG}


@pytest.fixture(scope="module")
def difference(tmp_path_factory):
    """Gives the largest difference, in 10-bit codes, over frames with one payload each."""
    folder = tmp_path_factory.mktemp("shader")
    program = api.build_example("shader", folder, "-lEGL", "-lGLESv2")
    environment = os.environ | {"LIBGL_ALWAYS_SOFTWARE": "1", "MESA_SHADER_CACHE_DIR": str(folder)}

    def compare(source, display, payloads, frames, process):
        height, width = frames[0][0].shape
        result = subprocess.run(
            [program, f"{width}x{height}", source, display, *(p.hex() for p in payloads)],
            input=b"".join(map(api.raw, frames)), capture_output=True,
            env=environment, timeout=300)
        assert result.returncode == 0, result.stderr
        transfer, _, peak = display.partition(":")
        signal = api.Signal(1 if transfer == "sdr" else 9, SIGNALS[transfer].transfer, 0, 1, 10)
        receiver, expected = api.Receiver(signal, float(peak or 0)), []
        for payload, planes in zip(payloads, frames, strict=True):
            plan = receiver.next(SIGNALS[source], *filter(None, [payload]), size=(width, height))
            assert api.call("plan_get_process", plan) == process
            expected.append(api.render(plan, planes, (api.I420_10LE, api.GBR_10LE), api.REFERENCE))
        errors = abs(np.frombuffer(result.stdout, np.uint16) - np.array(expected, int).ravel())
        print(f"{process}, {source} to {display}: up to {errors.max()} codes;",
              f"{(errors > 1).sum()} of {errors.size} samples beyond 1")
        return errors.max()

    return compare


def noise_for(payloads):
    return [api.noise(seed, (47, 21)) for seed in range(len(payloads))]


@pytest.mark.parametrize("display", ["pq:1000", "pq:400", "pq:4000", "hlg:1000"])
def test_slhdr1_on_any_codes(difference, display):
    payloads = [bytes.fromhex(case["payload"]) for case in api.vectors("slhdr1")["sets"]
                if "mdcv" not in case and not case["syntax"].get("gamut_mapping_mode")]
    assert difference("sdr", display, payloads, noise_for(payloads), "sl-hdr1") <= 2


@pytest.mark.parametrize("source, display", [
    ("pq", "pq:600"), ("pq", "sdr"), ("hlg", "pq:600"), ("hlg", "sdr"), ("pq", "hlg:1000")])
def test_vivid_on_any_codes(difference, source, display):
    cases = api.vectors("vivid-curves")["cases"]
    payloads = sorted({bytes.fromhex(case["payload_hex"]) for case in cases})
    assert difference(source, display, payloads, noise_for(payloads), "hdr-vivid") <= 2


@pytest.mark.parametrize("source, display, process, payload", [
    ("sdr", "pq:600", "sl-hdr1", t35.slhdr1(15)), ("pq", "pq:400", "hdr10plus", t35.hdr10plus(0)),
    ("pq", "pq:400", "st2094-10", t35.st2094_10(0)),
    ("pq", "sdr", "pq", b""), ("hlg", "hlg:1000", "hlg", b""), ("sdr", "pq:1000", "sdr", b""),
    ("sdr", "sdr", "sdr", b"")], ids=lambda value: value if isinstance(value, str) else "")
def test_other_channels(difference, source, display, process, payload):
    assert difference(source, display, [payload], [api.noise(0)], process) <= 2


@pytest.mark.parametrize("name, source, displays, process", [
    ("slhdr/atsc3_slhdr1_160.mp4", "sdr", ["pq:400"], "sl-hdr1"),
    ("vivid/audiovivid_hdrvivid_1s_fmp4.mp4", "hlg", ["pq:600", "sdr"], "hdr-vivid")])
def test_real_streams(difference, hdrcast, streams, tmp_path, name, source, displays, process):
    ffmpeg("-noautorotate", "-i", streams / name, "-frames:v", 1, "-s", "320x180", "-sws_flags",
           "neighbor", "-f", "rawvideo", tmp_path / "frame")
    codes = np.split(np.fromfile(tmp_path / "frame", np.uint16), [57600, 72000])
    planes = [codes[0].reshape(180, 320), codes[1].reshape(90, 160), codes[2].reshape(90, 160)]
    payload = bytes.fromhex(extract(hdrcast, streams / name)[0]["messages"][0]["payload"])
    for display in displays:
        assert difference(source, display, [payload], [planes], process) <= 2
