"""hdrcast check and inspect on live addresses, all on loopback, and the server of the metrics."""

import contextlib
import json
import re
import socket
import subprocess
import time
from pathlib import Path

import pytest

from rule_messages import hdr10plus, pq_code, vivid
from rule_streams import Maker
from tools import LACKING, free_port, launch
from watcher import send

PICTURES = 156  # 6.24 s, which outlasts the time that signalling is given.


@pytest.fixture(scope="module")
def feed(tmp_path_factory):
    """HDR Vivid that no table announces, and that pictures 50 to 59 lack."""
    make = Maker(tmp_path_factory.mktemp("monitor"))
    message = vivid((0, pq_code(100), pq_code(600)))
    stream = make.stream(lambda frame: [] if 50 <= frame < 60 else [message],
                         greys=(100,) * PICTURES)
    return make.muxed(stream, "ts")


def test_findings_metrics_and_a_feed_that_dies(watch, feed, promtool):
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}", "--json")
    assert promtool(watcher.ask()[1]) == (0, "")
    send(feed, port)
    metrics = watcher.wait_for("pictures_total", PICTURES)
    assert promtool(watcher.ask()[1]) == (0, "")
    # The message of picture 49 holds until the IDR picture 54.
    assert metrics['pictures_with_message_total{format="hdr-vivid"}'] == PICTURES - 10
    assert metrics['pictures_covered_total{format="hdr-vivid"}'] == PICTURES - 6
    assert metrics['coverage_ratio{format="hdr-vivid"}'] == 0.96
    assert metrics['coverage_ratio{format="hdr10plus"}'] == 0
    assert metrics['findings_total{rule="vivid-every-picture",severity="error"}'] == 4
    assert metrics['findings_total{rule="picture-uncovered",severity="error"}'] == 6
    assert metrics['findings_total{rule="stream-damage",severity="error"}'] == 0
    assert metrics['findings_total{rule="signalling-missing",severity="advice"}'] == 0
    peak = metrics['light_level_nits{format="hdr-vivid",statistic="max"}']
    assert peak == pytest.approx(600, 1e-2)
    assert metrics['static_light_level_nits{statistic="max_fall"}'] == 400

    assert watcher.wait_for("last_message_age_seconds", 2.5)["pictures_total"] == PICTURES
    assert re.fullmatch(r"503 No picture for \d+ s\n", "%d %s" % watcher.health())
    events = []
    while len(events) < 3 or events[-1]["event"] != "silence":  # They come while it runs.
        events.append(json.loads(watcher.process.stdout.readline()))
    assert [(event["rule"], event["frame"]) for event in events if "rule" in event] == [
        ("vivid-every-picture", 50), ("picture-uncovered", 54)]
    summary = json.loads(watcher.stop(code=1))
    assert (summary["event"], summary["pictures"], summary["errors"]) == ("summary", PICTURES, 2)


def test_health_follows_the_feed_and_its_errors(watch, feed):
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}")
    assert watcher.health() == (503, "No picture yet\n")
    assert watcher.ask("HEAD", "/health")[0].status == 503
    for query in ("?clean-for=soon", "?clean-for=-1", "?clean-for=nan", "?clean=5"):
        assert watcher.health(query)[0] == 400

    def answers(query, status, text):
        """On a loaded machine the probe may come too late, so the feed is sent again."""
        for _ in range(20):
            send(feed, port)
            answer = watcher.health(query)
            if answer[0] == status and answer[1].startswith(text):
                return True

    assert answers("?clean-for=3600", 503, "Error ")
    assert answers("", 200, "OK") and answers("?clean-for=0.001", 200, "OK")
    with socket.create_connection(("127.0.0.1", watcher.port), 60) as balancer:
        balancer.sendall(b"GET /health HTTP/1.0\r\n\r\n")  # With no Host.
        assert balancer.makefile().readline().split()[1] in ("200", "503")
    watcher.process.terminate()
    assert "Failed: " in watcher.process.stdout.read() and watcher.process.wait(60) == 1


def test_memory_stays_flat_on_air(watch, tmp_path):
    """Each picture begins a scene and breaks a rule, and each round is a break in the stream."""
    make = Maker(tmp_path)
    data = make.stream(lambda f: [vivid((0, 1000 + f % 2 * 900, 3000), stuffing=False)])
    stream = make.muxed(make.save(data.read_bytes() * 25, "hevc"), "ts")
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}")

    def settled_count():
        """Datagrams that wait for a slow monitor take memory too."""
        before = None
        while before != (before := watcher.metrics()["pictures_total"]):
            time.sleep(0.02)
        return before

    def kilobytes_after(pictures):
        deadline = time.monotonic() + 200
        while settled_count() < pictures:
            assert time.monotonic() < deadline
            send(stream, port, pause=0.0002)
        status = Path(f"/proc/{watcher.process.pid}/status").read_text()
        return int(re.search(r"RssAnon:\s+(\d+)", status)[1])

    # The margin is for the server's threads, and for packets that wait.
    assert kilobytes_after(4000) + 4000 > kilobytes_after(20000)


def test_signalling_is_judged_on_air_over_rtp(watch, tmp_path):
    make = Maker(tmp_path)
    stream = make.muxed(make.stream([hdr10plus()], greys=(100,) * PICTURES), "ts")
    port = free_port()
    watcher = watch(f"rtp://127.0.0.1:{port}")
    send(stream, port, rtp=True)
    watcher.wait_for("pictures_total", PICTURES)
    text = watcher.stop(code=0)
    assert re.search(r"^\d{4}-\S+Z  advice  signalling-missing, frame 125 \(0:00:05.000\): ", text,
                     re.M)
    assert text.endswith("Passed: no errors, 1 piece of advice.\n")


@pytest.mark.skipif("srtsrc" in LACKING, reason="needs srtsrc")
def test_srt_keeps_its_passphrase_out_of_the_output(watch, feed):
    port = free_port()
    address = f"srt://127.0.0.1:{port}?passphrase=not-for-the-log&mode="
    watcher = watch(address + "listener")
    launch(f"filesrc location={feed} blocksize=1316 ! identity sleep-time=20000 "
           f"! srtsink uri={address}caller sync=false")
    watcher.wait_for("pictures_total", 60)
    text = watcher.stop(code=1)
    assert "vivid-every-picture" in text and "not-for-the-log" not in text


def test_a_silent_address_fails(hdrcast):
    address = f"udp://127.0.0.1:{free_port()}"
    assert "no-pictures" in hdrcast("check", address, "--duration", 0.2, code=1).stdout
    assert "No picture came" in hdrcast("inspect", address, "--duration", 0.2, code=3).stderr


def test_inspect_listens(hdrcast, feed):
    port = free_port()
    line = [hdrcast.path, "inspect", f"udp://127.0.0.1:{port}", "--duration", "2", "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            send(feed, port)
        found = json.loads(process.stdout.read())
    assert (found["container"], found["width"], list(found["formats"])) == ("ts", 64, ["hdr-vivid"])


def test_the_server_gives_its_one_page_to_its_own_user(hdrcast, watch):
    watcher = watch(f"udp://127.0.0.1:{free_port()}")
    response, _ = watcher.ask(Host=f"localhost:{watcher.port}")
    assert (response.status, response.headers["X-Content-Type-Options"]) == (200, "nosniff")
    assert watcher.ask(path="/")[0].status == 404
    assert watcher.ask("POST")[0].status == 405
    for headers in ({"Host": "site.example"}, {"Host": "127.0.0.1.site.example"},
                    {"Origin": "http://site.example"}, {"Sec_Fetch_Site": "cross-site"}):
        response, body = watcher.ask(**headers)
        assert response.status == 403 and "hdrcast_" not in body
    second = hdrcast("check", f"udp://127.0.0.1:{free_port()}", "--metrics", watcher.port,
                     "--duration", 1, code=5)
    assert "in use" in second.stderr


def test_idle_clients_keep_no_probe_waiting(watch):
    watcher = watch(f"udp://127.0.0.1:{free_port()}")
    with contextlib.ExitStack() as stack:
        idle = [stack.enter_context(socket.create_connection(("127.0.0.1", watcher.port), 60))
                for _ in range(40)]
        idle[1].sendall(b"GET /health HTTP/1.1\r\nHo")
        assert watcher.health() == (503, "No picture yet\n")
        # The answer came while even the first of them was still waited for.
        with pytest.raises(BlockingIOError):
            idle[0].setblocking(False)
            idle[0].recv(1)
        idle[1].sendall(b"st: localhost\r\n\r\n")
        assert idle[1].recv(1000).split()[1] == b"503"
        assert idle[2].recv(1) == b""  # Its time is up.


def test_an_answer_is_whole_and_a_body_states_its_size(watch):
    watcher = watch(f"udp://127.0.0.1:{free_port()}")
    response, body = watcher.ask(Range="bytes=5-9")
    assert response.status == 200 and body.startswith("# HELP") and body.endswith("\n")
    assert watcher.ask("POST", Transfer_Encoding="chunked")[0].status == 411
    assert watcher.ask("POST", Content_Encoding="gzip")[0].status == 411
    assert watcher.health("?clean-for")[0] == 400
    descriptors = Path(f"/proc/{watcher.process.pid}/fd")
    before = len(list(descriptors.iterdir()))
    for _ in range(50):
        watcher.health()
    assert len(list(descriptors.iterdir())) < before + 5


@pytest.mark.parametrize("command, scheme", [("inspect", "udp"), ("check", "rtp")])
def test_a_unicast_port_has_one_listener(hdrcast, watch, command, scheme):
    def listener(port):
        """As udpsrc binds by default."""
        box = socket.socket(type=socket.SOCK_DGRAM)
        for option in (socket.SO_REUSEADDR, socket.SO_REUSEPORT):
            box.setsockopt(socket.SOL_SOCKET, option, 1)
        box.bind(("127.0.0.1", port))
        return box

    with listener(0) as box:
        port = box.getsockname()[1]
        address = f"{scheme}://127.0.0.1:{port}"
        told = hdrcast(command, address, "--duration", 0.2, code=5).stderr
        assert f"{address}: port {port} is in use" in told
    watch(address)
    with pytest.raises(OSError, match="in use"):
        listener(port)
