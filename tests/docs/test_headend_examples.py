"""The files under docs/examples/headend."""

import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path

import multiplexer as mux
import relaying
from tools import ffmpeg, ffprobe, free_port, run

EXAMPLES = Path(__file__).resolve().parents[2] / "docs/examples/headend"


def with_command(hdrcast):
    return os.environ | {"PATH": f"{Path(hdrcast.path).resolve().parent}:{os.environ['PATH']}"}


def test_one_of_four_channels_is_killed_and_comes_back():
    assert "no error in their streams" in run(sys.executable, EXAMPLES / "four_channels.py")


def test_the_units_own_line_relays_a_feed_and_drains_when_stopped(hdrcast, services, tmp_path):
    unit = (EXAMPLES / "hdrcast-channel@.service").read_text()
    line = re.search("^ExecStart=/usr/bin/(.*)", unit, re.M)[1]
    sent, port = mux.multiplex(services, relaying.RATE)[:700], free_port()
    with socket.socket(type=socket.SOCK_DGRAM) as monitor:
        monitor.bind(("127.0.0.1", 0))
        settings = (f"INPUT=udp://127.0.0.1:{port} OUTPUT={tmp_path}/out.ts "
                    f"MONITOR_PORT={monitor.getsockname()[1]}")
        with subprocess.Popen(["bash", "-c", f". ./news.env; {settings}; exec {line}"],
                              cwd=EXAMPLES, env=with_command(hdrcast)) as channel:
            try:
                relaying.await_listener(port, channel)
                relaying.send({port: [*relaying.paced(sent), (1.2, b"")]})
            finally:
                channel.terminate()
        assert channel.returncode == 0
        assert monitor.recv(2048, socket.MSG_DONTWAIT)[0] == 0x47
    assert (tmp_path / "out.ts").stat().st_size >= 188 * len(sent)
    assert relaying.VIVID in (tmp_path / "out.ts").read_bytes()


def test_systemd_has_nothing_to_say_about_the_units(hdrcast, tmp_path):
    for unit in EXAMPLES.glob("*.service"):
        (tmp_path / unit.name).write_text(
            unit.read_text().replace("/usr/bin/hdrcast", os.path.abspath(hdrcast.path)))
    result = subprocess.run(
        ["systemd-analyze", "verify", *(f"{tmp_path}/hdrcast-{name}@news.service"
                                        for name in ("channel", "monitor"))],
        capture_output=True, text=True, timeout=60)
    assert result.returncode == 0 and "hdrcast" not in result.stderr, result.stderr


def test_the_ladder_is_live_and_aligned_with_hdr_vivid_on_every_rung(hdrcast, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=256x144:rate=25:duration=8", "-f", "lavfi", "-i",
           "sine=duration=8:sample_rate=48000", "-pix_fmt", "yuv420p10le", "-color_trc",
           "smpte2084", "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-c:v", "libx265",
           "-preset", "ultrafast", "-x265-params", "log-level=none:keyint=25:open-gop=0", "-c:a",
           "eac3", "-muxrate", "1M", tmp_path / "feed.ts")
    port, site = free_port(), tmp_path / "site"
    with subprocess.Popen([EXAMPLES / "ladder.sh", f"udp://127.0.0.1:{port}", site, "192x108:200",
                           "128x72:100"], env=with_command(hdrcast) | {"LATENCY": "5"}) as ladder:
        try:
            relaying.await_listener(port, ladder)
            packets = mux.split((tmp_path / "feed.ts").read_bytes())
            relaying.send({port: relaying.paced(packets, rate=2_000_000)})
            while not ((site / "live.mpd").exists() and (site / "live.m3u8").exists()):
                assert ladder.poll() is None
                time.sleep(0.1)
            assert 'type="dynamic"' in (site / "live.mpd").read_text()
        finally:
            ladder.terminate()
            ladder.wait(60)
    assert ladder.returncode == 0

    master, mpd = (site / "live.m3u8").read_text(), (site / "live.mpd").read_text()
    assert master.count("VIDEO-RANGE=PQ") == 2 * master.count("cuvv.1") == 6
    assert mpd.count('codecs="cuvv.1') == 3 and "mp4a.40.2" in mpd
    starts = []
    for rung, width in enumerate((256, 192, 128)):
        segments = sorted(site.glob(f"chunk-stream{rung}-*.m4s"))
        whole = tmp_path / f"{rung}.mp4"
        whole.write_bytes(b"".join(path.read_bytes()
                                   for path in (site / f"init-stream{rung}.m4s", *segments)))
        frames = ffprobe(whole, "-show_frames")["frames"]
        assert [frame["width"] for frame in frames] == [width] * 200 and len(segments) == 4
        assert all("Vivid" in str(frame["side_data_list"]) for frame in frames)
        starts.append([frame["pts_time"] for frame in frames if frame["key_frame"]])
        hdrcast("check", whole, "--require", "hdr-vivid")
    assert starts[0] == starts[1] == starts[2]
    assert len(ffprobe(site / "live.m3u8", "-show_streams")["streams"]) >= 4
