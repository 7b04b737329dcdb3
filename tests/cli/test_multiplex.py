"""Every service of a multiplex, and every video track of a file, in files and on air."""

import fcntl
import json
import os
import re
import subprocess
import time

import pytest

import multiplexes as mx
import relay
from multiplexes import PICTURES, multiplex
from rule_messages import slhdr, vivid
from rule_streams import Maker
from tools import LACKING, ffmpeg, ffprobe, free_port, hevc_clip, picture_hashes
from watcher import send

NEWS, SHOP = 'service_id="1",service_name="News"', 'service_id="2",service_name="Shop"'


@pytest.fixture(scope="module")
def make(tmp_path_factory):
    return Maker(tmp_path_factory.mktemp("multiplex"))


def errors_of(verdict):
    return {(finding["rule"], finding.get("service_id")) for finding in verdict["findings"]
            if finding["severity"] == "error"}


def vivid_in(path, stream):
    """The pictures on which FFmpeg finds it."""
    frames = ffprobe(path, "-select_streams", f"v:{stream}", "-show_frames")["frames"]
    return sum("Vivid" in str(frame.get("side_data_list")) for frame in frames)


def test_check_fails_for_a_second_service_that_lacks_its_metadata(hdrcast, make):
    path = multiplex(make, shop_has_metadata=False)
    verdict = hdrcast.json("check", path, "--require", "hdr-vivid", code=1)
    assert errors_of(verdict) == {("format-required", 2)}
    assert (verdict["passed"], verdict["pictures"]) == (False, 2 * PICTURES)
    assert [(one["service_name"], one["passed"], one["formats"]) for one in verdict["services"]
            ] == [("News", True, ["hdr-vivid"]), ("Shop", False, [])]
    text = hdrcast("check", path, "--require", "hdr-vivid", code=1).stdout
    assert "At fault: service 2 (Shop)." in text and "Passed" not in text
    for choice, code in ((["--program", 1], 0), (["--track", 0], 0), (["--program", 2], 1),
                         (["--track", 1], 1)):
        one = hdrcast.json("check", path, "--require", "hdr-vivid", *choice, code=code)
        assert (one["service_id"], one["pictures"]) == (1 + code, PICTURES)
    assert hdrcast.json("check", path, "--program", "1,2")["pictures"] == 2 * PICTURES
    assert "no service 3, only 1, 2" in hdrcast("check", path, "--program", "1,3", code=2).stderr


def test_pixels_are_compared_for_each_service(hdrcast, make):
    path = multiplex(make, shop_has_metadata=False)
    verdict = json.loads(subprocess.run([hdrcast.path, "check", path, "--pixels", "--json"],
                                        capture_output=True).stdout)
    assert [one["pictures_compared"] for one in verdict["services"]] == [PICTURES, PICTURES]


def test_inspect_shows_each_service(hdrcast, make):
    path = multiplex(make, shop_has_metadata=False, name="Télé 购物")
    assert re.findall(r"\.ts, (.*)", hdrcast("inspect", path).stdout) == [
        "service 1 (News)", "service 2 (Télé 购物)"]
    found = hdrcast.json("inspect", path)
    assert [list(one["formats"]) for one in found["services"]] == [["hdr-vivid"], []]
    assert (found["service_id"], found["pictures"], found["video_tracks"]) == (1, PICTURES, 2)


@pytest.mark.skipif("iso6937" in LACKING, reason="this GLib cannot convert ISO 6937")
def test_a_name_in_the_default_alphabet(hdrcast, make):
    """In EN 300 468's table 00 an accent comes before its letter, and 0x86 begins emphasis."""
    packets = mx.packets_of(multiplex(make))
    for at, packet in enumerate(packets):
        if relay.pid_of(packet) == mx.SDT:
            end = 8 + packet[7]
            section = packet[5:end - 4].replace(b"Shop", b"\x86\xc2et")
            packets[at] = packet[:5] + section + relay.section_crc(section) + packet[end:]
    assert hdrcast.json("inspect", mx.saved(make, packets), "--program", 2)["service_name"] == "ét"


def test_strip_and_signal_take_every_service(hdrcast, make):
    source, signalled, plain = multiplex(make), make.path("ts"), make.path("ts")
    assert hdrcast.json("signal", source, "-o", signalled)["pictures"] == 2 * PICTURES
    assert hdrcast.json("check", signalled)["findings"] == []
    assert hdrcast.json("strip", signalled, "-o", plain)["removed"] == {"hdr-vivid": 2 * PICTURES}
    assert [vivid_in(path, n) for path in (source, plain) for n in (0, 1)] == [
        PICTURES, PICTURES, 0, 0]
    assert b"cuvv" in signalled.read_bytes() and b"cuvv" not in plain.read_bytes()
    assert picture_hashes(plain, stream=1) == picture_hashes(source, stream=1)
    piped = subprocess.run([hdrcast.path, "strip", signalled, "-o", "-"], capture_output=True)
    assert piped.stdout == plain.read_bytes()
    hdrcast("strip", signalled, "--program", 2, "--in-place")
    assert [vivid_in(signalled, n) for n in (0, 1)] == [PICTURES, 0]


def test_strip_finds_a_service_that_joins_late(hdrcast, make):
    path, plain = mx.joined(make, mx.news_alone(make), multiplex(make)), make.path("ts")
    assert hdrcast.json("strip", path, "-o", plain)["removed"] == {"hdr-vivid": 3 * PICTURES}
    assert vivid()[:5] in path.read_bytes() and vivid()[:5] not in plain.read_bytes()


def test_a_scrambled_service_is_told_of_and_left_alone(hdrcast, make):
    path, plain = mx.scrambled(make), make.path("ts")
    assert "Service 2 of" in hdrcast("strip", path, "-o", plain).stderr
    assert vivid_in(plain, 0) == 0
    verdict = hdrcast.json("check", path, "--require", "hdr-vivid", code=1)
    assert errors_of(verdict) == {("no-pictures", 2)}


def test_a_radio_service_owes_no_pictures(hdrcast, make):
    path = make.path("ts")
    ffmpeg("-i", multiplex(make), "-map", "0:a", "-map", "0:v:0", "-c", "copy",
           "-program", "title=Radio:st=0", "-program", "title=News:st=1", "-muxrate", "400k", path)
    assert hdrcast.json("check", path, "--require", "hdr-vivid")["passed"]
    assert hdrcast.json("inspect", path)["service_name"] == "News"


@pytest.mark.parametrize("source, target", [("mp4", "mp4"), ("mkv", "mkv"), ("ts", "mp4")])
def test_every_video_track_of_a_file(hdrcast, make, source, target):
    path, signalled, plain = make.path(source), make.path(target), make.path(target)
    ffmpeg("-i", make.muxed(make.sdr([]), "mp4"), "-i", make.muxed(make.sdr([slhdr()]), "mp4"),
           "-map", "0", "-map", "1", "-c", "copy", path)
    hdrcast("signal", path, "-o", signalled)
    verdict = hdrcast.json("check", signalled)
    assert [one["formats"] for one in verdict["services"]] == [[], ["sl-hdr1"]]
    assert (b"slh1" in signalled.read_bytes()) == (target == "mp4")
    hdrcast("strip", signalled, "-o", plain)
    assert hdrcast.json("check", plain)["formats"] == [] and b"slh1" not in plain.read_bytes()


@pytest.mark.parametrize("job", [
    ["extract", "-o", "a.jsonl"], ["inspect", "--frame", 0],
    ["convert", "--frame", 0, "-o", "a.png"],
    ["generate", "--formats", "hdr10plus", "-o", "a.ts"], ["strip", "--video-only", "-o", "a.hevc"],
    ["report", "--no-decode", "-o", "a.html"]], ids=lambda job: job[0])
def test_a_job_for_one_video_says_that_there_are_more(hdrcast, make, tmp_path, job):
    told = hdrcast(job[0], multiplex(make), *job[1:], cwd=tmp_path).stderr
    assert told.count("has 2 video tracks, and only the first is taken") == 1
    assert "only the first" not in hdrcast(job[0], multiplex(make), *job[1:], "--program", 2,
                                           cwd=tmp_path).stderr


def test_a_missing_pmt_is_an_error_unless_its_service_is_filtered_out(hdrcast, make):
    verdict = hdrcast.json("check", mx.without(make, mx.SHOP_PMT), code=1)
    assert errors_of(verdict) == {("table-missing", None)}
    assert hdrcast.json("check", mx.without(make, mx.SHOP_PMT, mx.SHOP_VIDEO))["passed"]
    verdict = hdrcast.json("check", mx.without(make, mx.SHOP_PMT, after=0.5), code=1)
    assert errors_of(verdict) == {("table-missing", 2)}


def test_pcrs_that_stop_for_good(hdrcast, make):
    assert errors_of(hdrcast.json("check", mx.without_pcrs(make, 0.5, 1), code=1)) == {
        ("pcr-gap", 2)}


@pytest.fixture(scope="module")
def reordered(make):
    """With B pictures, in closed groups of 12."""
    return mx.packets_of(hevc_clip(make.path("ts"), 96, x265="open-gop=0:scenecut=0:b-adapt=0"))


def losses_in(hdrcast, path):
    return [int(count) for fault in hdrcast.json("inspect", path)["faults"]
            for count in re.findall(r"(\d+) pictures? (?:is|are) missing", fault)]


@pytest.mark.parametrize("first, count", [(39, 1), (41, 1), (47, 1), (40, 4), (30, 27), (40, 12),
                                          (36, 12), (42, 6), (36, 1)])
def test_pictures_lost_before_a_remultiplexer(hdrcast, make, reordered, first, count):
    path = mx.saved(make, mx.without_pictures(reordered, range(first, first + count)))
    assert len(ffprobe(path, "-show_packets")["packets"]) == 96 - count
    assert losses_in(hdrcast, path)[0] == count
    assert ("stream-damage", None) in errors_of(hdrcast.json("check", path, code=1))


def test_pictures_lost_before_new_timestamps(hdrcast, make):
    units = make.stream([], greys=(100,) * 36).read_bytes().split(b"\0\0\0\1\x46")
    del units[1 + 27]
    path = make.muxed(make.save(b"\0\0\0\1\x46".join(units), "hevc"), "ts")
    assert losses_in(hdrcast, path) == [1]


@pytest.mark.parametrize("jump, flagged", [(0, False), (2 * 3600, False), (25 * 3600, True),
                                           (40_123, False), (900_000, False), (-500_000, False)])
def test_a_splice_is_no_fault(hdrcast, make, reordered, jump, flagged):
    packets = [relay.Packet(p, relay.pid_of(p) == mx.NEWS_VIDEO and p[3] & 0x10) for p in reordered]
    after = relay.shifted(packets, 96 * 3600 + jump, flagged)
    path = mx.saved(make, mx.recounted(reordered + [packet.data for packet in after]))
    assert hdrcast.json("check", path)["pictures"] == 2 * 96


@pytest.mark.parametrize("cut", [1.4, 1.5, 1.6])
def test_a_splice_inside_open_groups_is_no_fault(hdrcast, make, cut):
    clip, path = hevc_clip(make.path("ts"), 72), make.path("ts")
    script = make.save(f"file {clip}\noutpoint {1.44 + cut}\nfile {clip}\n".encode(), "txt")
    ffmpeg("-f", "concat", "-safe", 0, "-i", script, "-c", "copy", path)
    assert hdrcast.json("check", path)["passed"]


@pytest.mark.parametrize("options", [
    ["-vf", "select='not(between(n,30,33)+eq(n,50))'", "-fps_mode", "vfr"], ["-r", 5],
    ["-f", "hls", "-hls_time", 60, "-hls_flags", "single_file"]], ids=["vfr", "slow", "segment"])
def test_an_unusual_sender_is_no_fault(hdrcast, make, options):
    path = make.path("ts")
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:duration=4", "-c:v", "libx264", *options,
           path.with_suffix(".m3u8") if "hls" in options else path)
    assert hdrcast.json("check", path)["passed"]


def test_each_service_has_its_metrics_and_its_health(watch, make, promtool):
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}", "--require", "hdr-vivid", "--json")
    send(multiplex(make, shop_has_metadata=False), port, pause=0.0005)
    watcher.wait_for(f"pictures_total{{{SHOP}}}", PICTURES - 2)
    metrics = watcher.metrics()
    for service, share in ((NEWS, 1), (SHOP, 0)):
        assert metrics[f'coverage_ratio{{{service},format="hdr-vivid"}}'] == share
    assert promtool(watcher.ask()[1]) == (0, "")
    assert watcher.health("?service=3") == (503, "No service 3 yet\n")

    # On a loaded machine the probe may come too late, so the feed is sent again.
    for _ in range(20):
        send(mx.news_alone(make), port, pause=0.0005)
        answers = watcher.health("?service=1"), watcher.health(), watcher.metrics()
        if answers[0][0] == 200 and answers[2][f"service_on_air{{{NEWS}}}"]:
            break
    assert answers[:2] == (
        (200, "OK\n"), (503, "service 2 (Shop): No picture: the PAT no longer lists it\n"))
    assert answers[2][f"service_on_air{{{SHOP}}}"] == 0
    *events, summary = map(json.loads, watcher.stop(code=1).splitlines())
    assert [event["service_name"] for event in events if event.get("rule") == "service-left"] == [
        "Shop"]
    assert {("format-required", 2), ("service-left", 2)} <= errors_of(summary)


def test_pictures_that_were_held_do_not_make_a_stopped_service_healthy(watch, make):
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}")
    send(mx.without(make, mx.NEWS_VIDEO, after=0.55), port, pause=0.0005)
    watcher.wait_for(f'findings_total{{{NEWS},rule="video-stopped",severity="error"}}', 1)
    assert watcher.health("?service=1")[0] == 503


def test_a_chosen_service_is_never_swapped_for_another(watch, make, promtool):
    port, name = free_port(), 'a\\\\\\"b'
    watcher = watch(f"udp://127.0.0.1:{port}", "--program", "2")
    send(mx.joined(make, multiplex(make, name=name), mx.news_alone(make)), port, pause=0.0005)
    deadline = time.monotonic() + 60
    while "no longer lists" not in watcher.health()[1]:
        assert time.monotonic() < deadline
        time.sleep(0.05)
    page = watcher.ask()[1]
    assert promtool(page) == (0, "")
    assert f'hdrcast_pictures_total{{service_id="2",service_name="a\\\\\\"b"}} {PICTURES}\n' in page


def test_a_service_may_leave_by_plan(watch, make):
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}", "--ignore", "service-left")
    send(multiplex(make), port, pause=0.0005)
    for _ in range(20):
        send(mx.news_alone(make), port, pause=0.0005)
        answers = watcher.health("?service=2")[0], watcher.health()[0]
        if answers == (503, 200):
            break
    assert answers == (503, 200)


def test_a_lone_service_goes_on_under_a_new_number(hdrcast, make):
    path = mx.joined(make, mx.news_alone(make), mx.news_alone(make, 7))
    verdict = hdrcast.json("check", path, code=1)
    assert (verdict["service_id"], verdict["pictures"]) == (7, 2 * PICTURES)
    assert errors_of(verdict) == {("service-left", None)}


def test_a_feed_with_no_tables_is_told_of(watch, make):
    port = free_port()
    watcher = watch(f"udp://127.0.0.1:{port}")
    send(mx.without(make, mx.PAT), port, pause=0.0005)
    watcher.wait_for('findings_total{rule="table-missing",severity="error"}', 1)
    assert "no PAT for" in watcher.stop(code=1)


def test_a_blocked_log_stops_nothing(watch, make):
    reader, writer = os.pipe()
    try:
        os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)))
        port = free_port()
        watcher = watch(f"udp://127.0.0.1:{port}", "--require", "sl-hdr1", stdout=writer)
        send(mx.news_alone(make), port, pause=0.0005)
        metrics = watcher.wait_for("pictures_total", PICTURES - 2)
        assert metrics['findings_total{rule="format-required",severity="error"}'] >= PICTURES - 2
        watcher.process.terminate()
        assert watcher.process.wait(60) == 4  # Its summary is lost.
    finally:
        os.close(reader)
        os.close(writer)
