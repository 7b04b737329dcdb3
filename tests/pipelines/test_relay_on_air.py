"""A constant-rate multiplex goes through `hdrcast relay` on loopback, in real time and each mode.

Every case has a relay of its own, and all are on air at once. The delay is long, so that a busy
machine changes nothing. The benchmark measures the one that the relay chooses.
"""

import contextlib
import socket
import threading
import time
from collections import namedtuple

import numpy as np
import pytest

import multiplexer as mux
import relay
import relaying
from multiplexer import GOP, PART, PICTURES, SCHEDULE, VIDEO, VIDEO_2, pes_packets
from relaying import OTHERS, RATE, VIDEOS, messages, number_of, of_pids, paced, slices
from tools import launch

NEW_PID = 0x60

Aired = namedtuple("Aired", "sent got counts warnings path before after")


def harmed(packets, harm):
    return [(each.time, each.packets) for each in harm([
        relay.Datagram(data, when) for when, data in paced(packets)])]


def shifted(packets, ticks, flagged=False):
    """Each service's PCR gets the flag."""
    moved = list(packets)
    for pid in (*VIDEOS, mux.SOUND, mux.SOUND_2, mux.SUBTITLES):
        places, own = zip(*of_pids(packets, [pid]) or [(None, None)])
        for place, packet in zip(places, relay.shifted(
                [relay.Packet(data, data[3] & 0x10) for data in own if data], ticks, flagged)):
            moved[place] = packet.data
    return moved


def start_of(packets, number):
    return next(unit.first for unit in pes_packets(packets, VIDEO) if number_of(unit) == number)


def jump(packets, seconds, flagged):
    """With the flag, the new time base starts at its PCR, as H.222.0 2.4.3.5 demands."""
    at = start_of(packets, GOP + 4)
    while flagged and not relay.adaptation_flags(packets[at]) & 0x10:
        at += 1
    return paced(packets[:at] + shifted(packets[at:], seconds * 90000, flagged))


def new_pmt(packets, pid):
    at = max(place for place, _ in of_pids(packets[:start_of(packets, GOP)], [relay.PMT_PID]))
    moved = relay.with_pmt(map(relay.Packet, packets[at:]), 7, pid)
    return paced(packets[:at] + [packet.data for packet in moved])


def lost_idr(packets):
    at = start_of(packets, 2 * PART)
    return [(when, data) for index, (when, data) in enumerate(paced(packets)) if index != at // 7]


def restart(packets):
    """The sender dies inside a picture, and is away for longer than the relay waits."""
    first = paced(packets[:start_of(packets, GOP + 4) + 1])
    return first + paced(shifted(packets, 500_000), start=first[-1][0] + 0.8)


# With the least number of pictures that can be decoded, in both services together.
CASES = {
    "clean": (paced, 2 * PICTURES),
    "1% lost": (lambda p: harmed(p, lambda d: relay.lossy(d, 0.01, seed=1)), 90),
    "10% lost": (lambda p: harmed(p, lambda d: relay.lossy(d, 0.1, seed=1)), 10),
    "bursts lost": (lambda p: harmed(p, lambda d: relay.lossy(d, 0.2, seed=1, burst=16)), 30),
    "reordered": (lambda p: harmed(p, lambda d: relay.reordered(d, 0.03, seed=2)), 60),
    "repeated": (lambda p: harmed(p, lambda d: relay.repeated(d, 0.03, seed=2)), 60),
    "joined": (lambda p: paced(p[start_of(p, 4) + 1:]), 2 * (PICTURES - GOP)),
    "wrap": (lambda p: paced(shifted(p, relay.WRAP - mux.START - 18 * relay.TICKS)), 2 * PICTURES),
    "jump ahead": (lambda p: jump(p, 600, flagged=True), 2 * PICTURES),
    "jump back": (lambda p: jump(p, -600, flagged=False), 2 * PICTURES),
    "new PID": (lambda p: new_pmt(p, NEW_PID), 2 * PICTURES - GOP),
    "IDR lost at a splice": (lost_idr, 2 * (PICTURES - GOP) - 8),
    "restart": (restart, 2 * (PICTURES + GOP)),
}

each_case = pytest.mark.parametrize("case", CASES)


@pytest.fixture(scope="module")
def clean(services, tmp_path_factory):
    path = tmp_path_factory.mktemp("clean") / "in.ts"
    path.write_bytes(b"".join(mux.multiplex(services, RATE)))
    return path


@pytest.fixture(scope="module")
def peaks(clean):
    """Of each service's pictures. None for SDR."""
    schedules = {VIDEO: np.repeat(SCHEDULE, PART), VIDEO_2: [SCHEDULE[0]] * PICTURES}
    return {pid: [None if transfer == "bt709" else relaying.peak_code(luma, transfer)
                  for luma, transfer in zip(relaying.lumas(clean, pid), schedule, strict=True)]
            for pid, schedule in schedules.items()}


def listen(inlet, path):
    with path.open("wb") as recording:
        while data := inlet.recv(2048):
            recording.write(data)


@pytest.fixture(scope="module")
def feeds(clean):
    """For each case: its timed datagrams, its packets, and what tshark finds in them."""
    timed = [make(mux.split(clean.read_bytes())) for make, _ in CASES.values()]
    sent = [mux.split(b"".join(data for _, data in feed)) for feed in timed]
    return timed, sent, relaying.by_tshark(sent, clean.parent)


def air(hdrcast, feeds, folder, *options):
    """The clean case goes out by UDP, and the others are recorded."""
    timed, sent, before = feeds
    paths = [folder / f"{index}.ts" for index in range(len(CASES))]
    with contextlib.ExitStack() as stack:
        inlet = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        inlet.bind(("127.0.0.1", 0))
        inlet.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        listener = threading.Thread(target=listen, args=(inlet, paths[0]), daemon=True)
        listener.start()
        relays = [stack.enter_context(relaying.Relay(hdrcast, "-o", to, "--latency", 10, *options))
                  for to in ("udp://127.0.0.1:%d" % inlet.getsockname()[1], *paths[1:])]
        relaying.send({each.port: feed for each, feed in zip(relays, timed)})
        for each in relays:
            relaying.await_empty_socket(each.port)
        time.sleep(0.4)  # For the last datagram to get from the socket into the relay.
        for each in relays:
            each.process.terminate()
        results = [each.result() for each in relays]
        inlet.sendto(b"", inlet.getsockname())
        listener.join()
    got = [mux.split(path.read_bytes()) for path in paths]
    return dict(zip(CASES, map(Aired, sent, got, *zip(*results), paths, before,
                               relaying.by_tshark(got, folder))))


@pytest.fixture(scope="module")
def annotated(hdrcast, feeds, tmp_path_factory):
    return air(hdrcast, feeds, tmp_path_factory.mktemp("annotated"),
               "--formats", "hdr-vivid+st2094-10", "--tuning", "smoothing=0")


@pytest.fixture(scope="module")
def encoded(hdrcast, feeds, tmp_path_factory):
    return air(hdrcast, feeds, tmp_path_factory.mktemp("encoded"),
               "--formats", "sl-hdr1", "--tuning", "mastering-peak=1000 n-threads=1")


@pytest.fixture(params=["annotated", "encoded"])
def aired(request):
    return request.getfixturevalue(request.param)


def units_of(packets, pid):
    return pes_packets(packets, pid) + (pes_packets(packets, NEW_PID) if pid == VIDEO else [])


def owed(sent, services, pid):
    """Each picture that has come whole, like all since an IDR, as (its PTS, its number)."""
    places = {unit.data: place for place, unit in enumerate(services[pid])}
    found, last = [], None
    for unit in [*pes_packets(sent, pid), None, *pes_packets(sent, NEW_PID) * (pid == VIDEO)]:
        place = unit and places.get(unit.data)
        last = place if place is not None and (place % GOP == 0 or place - 1 == last) else None
        if last is not None:
            found.append((unit.pts, number_of(services[pid][place])))
    return found


@each_case
def test_every_other_pid_stays_with_no_new_continuity_or_pcr_error(aired, case):
    run = aired[case]
    assert of_pids(run.got, OTHERS) == of_pids(run.sent, OTHERS)
    assert len(run.got) == len(run.sent) == run.counts["packets"]
    assert run.after.pcrs == run.before.pcrs != []
    assert not run.after.drops - run.before.drops
    if case == "clean":
        assert not +run.before.drops
    elif "lost" in case:
        assert +run.before.drops


@each_case
def test_without_encoding_slices_stay_and_each_has_its_message(annotated, services, peaks, case):
    run, count, bare = annotated[case], 0, 0
    for pid, hevc in zip(VIDEOS, (True, False)):
        before, after = units_of(run.sent, pid), units_of(run.got, pid)
        assert ([(unit.pts, unit.dts, slices(unit, hevc)) for unit in after]
                == [(unit.pts, unit.dts, slices(unit, hevc)) for unit in before])
        by_time = {unit.pts: unit for unit in reversed(after)}
        for pts, number in owed(run.sent, services, pid):
            peak = relaying.vivid_peak(by_time[pts], hevc)
            if peak is None and peaks[pid][number]:
                bare += 1
                continue
            assert peak == pytest.approx(peaks[pid][number], abs=2), (pid, number)
            is_pq = not hevc or number < PART
            assert len(messages(by_time[pts], hevc, relaying.ST2094_10)) == is_pq
            count += 1
    assert count + bare >= CASES[case][1]
    # There a picture ends with too few null packets before the break, which its data may not pass.
    assert bare <= run.counts["no_room"] <= {"jump ahead": 2, "restart": 1}.get(case, 0)


@each_case
def test_with_encoding_each_picture_keeps_its_time_and_captions(encoded, services, case):
    run, count = encoded[case], 0
    for pid in VIDEOS:
        by_time = {unit.pts: unit for unit in units_of(run.got, pid)}
        for pts, number in owed(run.sent, services, pid):
            assert len(messages(by_time[pts], True, relaying.SL_HDR)) == 1, (pid, number)
            if pid == VIDEO:
                assert {mux.captions(number), mux.AFD} < {*mux.user_data(by_time[pts].data, True)}
            count += 1
    assert count >= CASES[case][1]
    assert run.counts["encoded"] + run.counts["dropped"] >= run.counts["pictures"] - 2 * GOP


def test_ffmpeg_finds_the_sound_and_subtitles_as_they_were_and_in_sync(aired, clean):
    run = aired["clean"]
    before, after = relaying.by_ffmpeg(clean), relaying.by_ffmpeg(run.path)
    for pid in OTHERS[1:]:
        assert after[pid] == before[pid] != []
    for pid in VIDEOS:
        assert sorted(pts for pts, *_ in after[pid]) == sorted(pts for pts, *_ in before[pid])
        assert relaying.late_pictures(run.got, pid) == []


def test_the_tables_tell_of_the_formats(hdrcast, annotated, encoded):
    for runs, name in ((annotated, "hdr-vivid"), (encoded, "sl-hdr1")):
        counts = runs["clean"].counts
        assert counts["held"] == counts["missed"] == counts["no_room"] == counts["dropped"] == 0
        hdrcast("check", runs["clean"].path, "--track", 0)
        hdrcast("check", runs["clean"].path, "--track", 1, "--require", name)


def test_sl_hdr1_rebuilds_each_picture(encoded, clean, tmp_path):
    launch(f"filesrc location={encoded['clean'].path} ! hdr-ts-video track=1 ! h265parse "
           "! sei-parse ! avdec_h265 ! slhdr-post ! video/x-raw,format=I420_10LE "
           f"! filesink location={tmp_path}/hdr.yuv")
    rebuilt = np.fromfile(tmp_path / "hdr.yuv", "<u2").reshape(PICTURES, -1, mux.WIDTH)
    patches = [each[:, 24:40, 48:80].mean(axis=(1, 2))
               for each in (rebuilt, relaying.lumas(clean, VIDEO_2))]
    assert np.abs(patches[0] - patches[1]).max() < 12


def test_an_idr_stands_at_each_splice_point_and_where_the_input_had_one(encoded):
    got = encoded["clean"].got
    idrs = {pid: [number_of(unit) for unit in pes_packets(got, pid)
                  if slices(unit, True)[0][0] >> 1 in (19, 20)] for pid in VIDEOS}
    assert idrs[VIDEO] == sorted({*mux.SPLICES, *range(0, PICTURES, GOP)})
    assert idrs[VIDEO_2] == [*range(0, PICTURES, GOP)]
