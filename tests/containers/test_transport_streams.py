"""Reading and rewriting transport streams."""

import pytest

import t35
from json_lines import FRAMES, extract, numbered, payloads_of
from stream_clips import (AUDIO_PID, VIDEO_PID, first_pmt_entry, packets, pid_of, places_by_pid,
                          times, ts_packets, with_sound)
from tools import ffmpeg, hevc_clip, picture_hashes, run

VIVID = [[t35.vivid_payload(frame)] for frame in range(FRAMES)]
CUVV_REGISTRATION = b"\x05\x04cuvv"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ts")
    with_sound(hevc_clip(folder / "in.mp4"), folder / "in.ts")
    numbered(folder / "a.jsonl", make=t35.vivid_payload)
    return folder


def remuxed(folder, path, *options):
    ffmpeg("-i", folder / "in.ts", "-c", "copy", *options, path)
    return path


def counter_gaps(path):
    gaps = 0
    for pid, found in places_by_pid(path).items():
        counters = [packet[3] & 15 for _, packet in found if packet[3] & 0x10 and pid != 0x1FFF]
        gaps += sum((after - before) % 16 != 1 for before, after in zip(counters, counters[1:]))
    return gaps


def clock_references(path):
    return [(place, packet[6:12]) for place, packet in enumerate(ts_packets(path))
            if packet[3] & 0x20 and packet[4] and packet[5] & 0x10]


@pytest.mark.parametrize("name, options", [
    ("a.ts", []), ("a.m2ts", []), ("lengths.ts", ["-omit_video_pes_length", 0]),
    ("wrap.ts", ["-output_ts_offset", 2 ** 33 / 90000 - 1.9])])
def test_pictures_sound_and_times_stay(hdrcast, folder, tmp_path, name, options):
    source, output = remuxed(folder, tmp_path / name, *options), tmp_path / f"out-{name}"
    hdrcast("inject", source, folder / "a.jsonl", "-o", output)
    lines = extract(hdrcast, output)
    assert payloads_of(lines) == VIVID
    assert {b["pts"] - a["pts"] for a, b in zip(lines, lines[1:])} <= {39999999, 40000000, 40000001}
    assert picture_hashes(output) == picture_hashes(source)
    assert times(output, "v") == times(source, "v")
    assert ([(p["pts"], p["data_hash"]) for p in packets(output, "a")]
            == [(p["pts"], p["data_hash"]) for p in packets(source, "a")])


def test_a_constant_rate_stream_keeps_its_size_and_other_packets_their_places(hdrcast, folder,
                                                                              tmp_path):
    source, output = remuxed(folder, tmp_path / "cbr.ts", "-muxrate", "1M"), tmp_path / "out.ts"
    hdrcast("inject", source, folder / "a.jsonl", "-o", output)
    assert output.stat().st_size == source.stat().st_size
    assert places_by_pid(output)[AUDIO_PID] == places_by_pid(source)[AUDIO_PID] != []
    assert clock_references(output) == clock_references(source) != []
    assert counter_gaps(output) == 0
    assert payloads_of(extract(hdrcast, output)) == VIVID


def test_the_tables_follow_the_content(hdrcast, folder, tmp_path):
    def components(path):
        return set(run("tshark", "-r", path, "-T", "fields", "-e",
                       "mpeg_descr.component.content_type").replace(",", " ").split())

    hdrcast("inject", folder / "in.ts", folder / "a.jsonl", "-o", tmp_path / "vivid.ts")
    hdrcast("strip", tmp_path / "vivid.ts", "-o", tmp_path / "plain.ts")
    assert CUVV_REGISTRATION in first_pmt_entry(tmp_path / "vivid.ts")[1]
    assert CUVV_REGISTRATION not in first_pmt_entry(tmp_path / "plain.ts")[1]
    assert components(tmp_path / "vivid.ts") - components(tmp_path / "plain.ts") == {"0xfb0a"}


def test_only_the_chosen_programme_changes(hdrcast, folder, tmp_path):
    source = remuxed(folder, tmp_path / "two.ts", "-map", "0:v", "-map", "0:v",
                     "-program", "st=0", "-program", "st=1")
    hdrcast("inject", source, folder / "a.jsonl", "--track", 1, "-o", tmp_path / "out.ts")
    assert payloads_of(extract(hdrcast, tmp_path / "out.ts", "--track", 1)) == VIVID
    assert ([packet for _, packet in places_by_pid(tmp_path / "out.ts")[VIDEO_PID]]
            == [packet for _, packet in places_by_pid(source)[VIDEO_PID]])
    assert CUVV_REGISTRATION not in first_pmt_entry(tmp_path / "out.ts")[1]
    assert "no video track 2" in hdrcast("inspect", source, "--track", 2, code=2).stderr
    assert "more than one programme" in hdrcast(
        "strip", source, "-o", tmp_path / "out.mp4", code=2).stderr


def video_middles(all_packets):
    return [place for place, packet in enumerate(all_packets)
            if pid_of(packet) == VIDEO_PID and not packet[1] & 0x40]


def test_a_lost_packet_is_told_and_not_hidden(hdrcast, folder, tmp_path):
    kept = ts_packets(folder / "in.ts")
    lost = video_middles(kept)[-4]
    del kept[lost]
    noticed = next(at for at in range(lost, len(kept)) if pid_of(kept[at]) == VIDEO_PID)
    (tmp_path / "lossy.ts").write_bytes(b"".join(kept))
    told = hdrcast("inject", tmp_path / "lossy.ts", folder / "a.jsonl", "-o", tmp_path / "out.ts")
    assert f"lost packets, at offset {noticed * 188}" in told.stderr
    assert counter_gaps(tmp_path / "out.ts") == 1
    assert payloads_of(extract(hdrcast, tmp_path / "out.ts")) == VIVID


def test_scrambled_video_is_refused_by_name(hdrcast, folder, tmp_path):
    (tmp_path / "a.ts").write_bytes(b"".join(
        packet[:3] + bytes([packet[3] | 0x80]) + packet[4:] if pid_of(packet) == VIDEO_PID
        else packet for packet in ts_packets(folder / "in.ts")))
    told = hdrcast("strip", tmp_path / "a.ts", "-o", tmp_path / "b.ts", code=3).stderr
    assert "scrambled" in told and not (tmp_path / "b.ts").exists()


def test_a_stream_without_our_video_says_what_it_has(hdrcast, folder, tmp_path):
    radio = remuxed(folder, tmp_path / "radio.ts", "-vn")
    assert "only AAC audio on PID 256" in hdrcast("inspect", radio, code=3).stderr


def test_an_off_air_multiplex_keeps_every_other_pid(hdrcast, streams, tmp_path):
    def others(path):
        video, sdt, pmt = 120, 17, 110
        return [packet for packet in ts_packets(path) if pid_of(packet) not in (video, sdt, pmt)]

    source = streams / "ts/test-026.ts"
    hdrcast("inject", source, numbered(tmp_path / "a.jsonl", 12), "-o", tmp_path / "out.ts")
    assert others(tmp_path / "out.ts") == others(source)
    assert len({pid_of(packet) for packet in others(source)}) > 4


def test_a_capture_that_is_cut_at_both_ends_gets_an_account(hdrcast, streams, tmp_path):
    told = hdrcast("strip", streams / "ts/loewe.ts", "-o", tmp_path / "out.ts").stderr
    assert "of its 20 coded pictures cannot be shown" in told
    assert f"{(streams / 'ts/loewe.ts').stat().st_size % 188} bytes" in told
    assert times(tmp_path / "out.ts", "v") == times(streams / "ts/loewe.ts", "v")
