"""`hdrcast relay` on files, pipes and each kind of address. See also test_relay_on_air.py."""

import re
import signal
import socket
import subprocess
import time
from urllib.request import ProxyHandler, build_opener

import pytest

import multiplexer as mux
import relay
import relaying
import t35
from json_lines import write_list
from multiplexer import GOP, PART, PICTURES, VIDEO, VIDEO_2, pes_packets
from relaying import (OTHERS, RATE, VIDEOS, late_pictures, number_of, of_pids, paced, slices,
                      vivid_peak)
from tools import ffmpeg, ffprobe, free_port, picture_hashes

HDR_PICTURES = 2 * PICTURES - PART
ALL_THREE = ("--formats", "hdr-vivid+st2094-10+hdr10plus")


@pytest.fixture(scope="module")
def clean(services):
    return mux.multiplex(services, RATE)


@pytest.fixture
def through(hdrcast, tmp_path):
    """The packets that come out, the counters, and the warnings."""
    def run(packets, *options):
        (tmp_path / "in.ts").write_bytes(b"".join(packets))
        result = hdrcast("relay", tmp_path / "in.ts", "-o", tmp_path / "out.ts", "--json", *options)
        return (mux.split((tmp_path / "out.ts").read_bytes()), relaying.counters(result.stdout),
                result.stderr)
    return run


def with_no_room(packets, keep=lambda place: False):
    """Null packets become those of another service."""
    return [data if relay.pid_of(data) != mux.NULL or keep(place) else b"\x47\x01\0" + data[3:]
            for place, data in enumerate(packets)]


def test_only_the_chosen_programme_changes(through, clean):
    got, counts, _ = through(clean, "--program", 2)
    untouched = (*OTHERS, VIDEO, relay.PMT_PID)
    assert of_pids(got, untouched) == of_pids(clean, untouched)
    assert counts["described"] == counts["pictures"] == PICTURES


def test_a_service_that_the_file_lacks_is_refused(hdrcast, clean, tmp_path):
    (tmp_path / "in.ts").write_bytes(b"".join(clean))
    result = hdrcast("relay", tmp_path / "in.ts", "-o", tmp_path / "out.ts", "--program", 3, code=2)
    assert "no service 3, only 1, 2" in result.stderr and not (tmp_path / "out.ts").exists()


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost"])
def test_it_does_not_feed_itself(hdrcast, host):
    port = free_port()
    result = hdrcast("relay", f"udp://127.0.0.1:{port}", "-o", f"udp://{host}:{port}", code=2)
    assert "would feed itself" in result.stderr


def test_a_restart_keeps_the_recording(hdrcast, clean, tmp_path):
    recording = tmp_path / "air.ts"
    recording.write_bytes(clean[0])
    with subprocess.Popen([hdrcast.path, "relay", f"udp://127.0.0.1:{free_port()}", "-o", recording,
                           "--tuning", "no-such=1"], stderr=subprocess.PIPE) as process:
        assert process.wait(60) == 2  # It opens its outputs before it tries its settings.
    assert recording.read_bytes() == clean[0]


def test_stripping_gives_back_the_access_units_that_were(through, clean):
    got, counts, _ = through(through(clean, *ALL_THREE)[0], "--strip", ALL_THREE[1])
    assert len(got) == len(clean) and counts["described"] == 0
    for pid in VIDEOS:
        assert [unit[:3] for unit in pes_packets(got, pid)] == [
            unit[:3] for unit in pes_packets(clean, pid)]


def test_a_second_relay_replaces_the_messages_of_the_first(through, clean):
    once = through(clean)[0]
    assert of_pids(through(once)[0], VIDEOS) == of_pids(once, VIDEOS)


def test_with_no_null_packets_fewer_messages_are_sent_and_the_rate_stays(through, clean):
    full = with_no_room(clean)
    got, counts, told = through(full, *ALL_THREE)
    assert "Fewer messages are sent" in told
    assert len(got) == len(full) and counts["packets_inserted"] == 0
    assert counts["no_room"] > 0 and counts["described"] + counts["no_room"] == HDR_PICTURES
    assert counts["described"] == sum(vivid_peak(unit, pid == VIDEO) is not None
                                      for pid in VIDEOS for unit in pes_packets(got, pid))


def test_filler_makes_room(through, services):
    filler = {VIDEO: b"\0\0\1\x4c\1", VIDEO_2: b"\0\0\1\x0c"}
    full = with_no_room(mux.multiplex(services | {
        pid: [unit._replace(data=unit.data + header + b"\xff" * 300 + b"\x80")
              for unit in services[pid]] for pid, header in filler.items()}, RATE))
    got, counts, _ = through(full, *ALL_THREE)
    assert counts["described"] == HDR_PICTURES and len(got) == len(full)
    for pid in VIDEOS:
        assert [len(unit.data) for unit in pes_packets(got, pid)] == [
            len(unit.data) for unit in pes_packets(full, pid)]


@pytest.fixture(scope="module")
def tight(services):
    """Pictures come just in time, and null packets come in bunches."""
    packets = with_no_room(mux.multiplex({VIDEO: services[VIDEO]}, RATE, lead=0.025),
                           keep=lambda place: place % 80 < 8)
    assert late_pictures(packets, VIDEO) == []
    return packets


def test_no_picture_comes_late_in_a_tight_multiplex(through, tight):
    got, counts, _ = through(tight, *ALL_THREE)
    assert late_pictures(got, VIDEO) == []
    assert len(got) == len(tight) and counts["no_room"] > 0 and counts["described"] > 0


def test_nor_does_one_when_a_file_is_rewritten(hdrcast, tight, tmp_path):
    """Here every message must go in, so the rate rises."""
    (tmp_path / "in.ts").write_bytes(b"".join(tight))
    listed = write_list(tmp_path / "a.jsonl",
                        [[*t35.all_formats(frame).values()][1:] for frame in range(PICTURES)])
    told = hdrcast("inject", tmp_path / "in.ts", listed, "-o", tmp_path / "out.ts").stderr
    got = mux.split((tmp_path / "out.ts").read_bytes())
    assert late_pictures(got, VIDEO) == []
    assert all(mux.user_data(unit.data, True)[2:] for unit in pes_packets(got, VIDEO))
    assert "too few null packets" in told


def test_a_variable_rate_grows_by_its_messages(through, clean):
    lean = [data for data in clean if relay.pid_of(data) != mux.NULL]
    got, counts, told = through(lean, *ALL_THREE)
    assert counts["described"] == HDR_PICTURES and "null packets" not in told
    assert len(got) == len(lean) + counts["packets_inserted"] > len(lean)
    assert [data for _, data in of_pids(got, OTHERS)] == [data for _, data in of_pids(lean, OTHERS)]


def test_an_encoder_of_the_users_gives_its_own_codec(hdrcast, through, clean, tmp_path):
    got, counts, told = through(clean, "--encoder", "x264enc bitrate=150 speed-preset=ultrafast",
                                "--tuning", "smoothing=0")
    assert counts["encoded"] == 2 * PICTURES and len(got) == len(clean) and told == ""
    streams = ffprobe(tmp_path / "out.ts", "-select_streams", "v", "-show_streams")["streams"]
    assert [(each["codec_name"], each["color_transfer"]) for each in streams] == [
        ("h264", "smpte2084")] * 2
    shown = sorted(pes_packets(got, VIDEO_2), key=number_of)
    assert [vivid_peak(unit, False) for unit in shown] == pytest.approx(
        [relaying.peak_code(luma, "smpte2084")
         for luma in relaying.lumas(tmp_path / "in.ts", VIDEO_2)], abs=2)
    hdrcast("check", tmp_path / "out.ts", "--require", "hdr-vivid")


def test_an_encoder_that_does_not_fit_raises_the_rate_and_says_so(through, clean):
    got, counts, told = through(clean, "--encoder", "x264enc bitrate=3000 speed-preset=ultrafast")
    assert "raises its rate" in told and len(got) == len(clean) + counts["packets_inserted"]


def test_an_encoder_that_cannot_take_the_video_leaves_it_as_it_came(through, clean):
    got, counts, told = through(clean, "--encoder", "video/x-raw,width=64 ! x264enc")
    assert "passes as it came" in told and counts["faults"] > 0
    assert of_pids(got, VIDEOS) == of_pids(clean, VIDEOS)


def test_encoding_leaves_a_service_alone_until_it_is_hdr(through, services):
    late = mux.multiplex(services | {VIDEO: services[VIDEO][PART:]}, RATE)
    got, _, _ = through(late, "--formats", "sl-hdr1", "--program", 1)
    assert all(relaying.messages(unit, True, relaying.SL_HDR) for unit in pes_packets(got, VIDEO))
    units = pes_packets(through(late, "--formats", "sl-hdr1")[0], VIDEO)
    assert [unit.data for unit in units[:PART]] == [
        unit.data for unit in services[VIDEO][PART:-PART]]
    assert [len(relaying.messages(unit, True, relaying.SL_HDR))
            for unit in units[PART:]] == [1] * PART
    assert all(before.dts < after.dts for before, after in zip(units, units[1:]))


@pytest.mark.parametrize("formats", ["hdr-vivid", "sl-hdr1"])
def test_scrambled_video_passes_untouched(through, clean, formats):
    scrambled = [data[:3] + bytes([data[3] | 0x80]) + data[4:] if relay.pid_of(data) == VIDEO
                 and data[3] & 0x10 else data for data in clean]
    got, counts, told = through(scrambled, "--formats", formats)
    assert of_pids(got, (VIDEO, relay.PMT_PID)) == of_pids(scrambled, (VIDEO, relay.PMT_PID))
    assert "scrambled" in told and counts["described"] + counts["encoded"] == PICTURES


@pytest.mark.parametrize("formats", ["hdr-vivid", "sl-hdr1"])
def test_it_follows_a_new_codec_and_size(through, tmp_path, formats):
    parts = []
    for version, (codec, size) in enumerate((("libx265", "128x72"), ("libx264", "192x108"),
                                             ("mpeg2video", "128x72"))):
        ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={size}:rate=25", "-frames:v", GOP, "-color_trc",
               "smpte2084", "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-c:v", codec,
               "-x265-params", "log-level=none", "-muxrate", "2M", "-tables_version", version,
               "-output_ts_offset", 10 * version, tmp_path / "part.ts")
        # FFmpeg ends with the last picture, which would have no room before the next PMT.
        parts.append(mux.split((tmp_path / "part.ts").read_bytes()) + [mux.NULL_PACKET] * 4)
    got, counts, _ = through(sum(parts, []), "--formats", formats)
    assert counts["described"] + counts["encoded"] == counts["pictures"] == 2 * GOP
    assert ([unit[:3] for unit in pes_packets(got, 0x100)[-GOP:]]
            == [unit[:3] for unit in pes_packets(parts[2], 0x100)])
    (tmp_path / "last.ts").write_bytes(b"".join(got[-len(parts[2]):]))
    assert len(picture_hashes(tmp_path / "last.ts")) == GOP


@pytest.mark.parametrize("formats", ["hdr-vivid", "sl-hdr1"])
@pytest.mark.parametrize("name", ["loewe.ts", "test-015.pack.ts", "test-026.ts", "test-100.1.ts",
                                  "test-115.pack.ts", "test-148.ts", "test-184.ts"])
def test_off_air_files_pass_byte_for_byte(hdrcast, streams, tmp_path, name, formats):
    """None of them has HDR. One starts with a stray byte, and ends inside a packet."""
    data = (streams / "ts" / name).read_bytes()[name == "loewe.ts":]
    hdrcast("relay", streams / "ts" / name, "-o", tmp_path / "out.ts", "--formats", formats)
    assert (tmp_path / "out.ts").read_bytes() == data[:len(data) // 188 * 188]


def test_pipes_and_copies_give_the_same_as_a_file(hdrcast, through, clean, tmp_path):
    piped = subprocess.run([hdrcast.path, "relay", "-", "-o", "-", "-o", tmp_path / "copy.ts"],
                           input=b"".join(clean), capture_output=True, check=True, timeout=60)
    assert piped.stdout == (tmp_path / "copy.ts").read_bytes() == b"".join(through(clean)[0])


@pytest.mark.parametrize("options, code, words", [
    (("--formats", "sl-hdr1+hdr-vivid"), 2, "sl-hdr1 alone"),
    (("--formats", "hdr-vivid", "--strip", "hdr-vivid"), 2, "in both"),
    (("--encoder", "nonesuch"), 2, 'no element "nonesuch"'),
    (("--encoder", "vp9enc"), 2, "H.264 or H.265"),
    (("--tuning", "nonesuch=1"), 2, "nonesuch"),
    (("-o", "udp://127.0.0.1"), 2, "needs a port"),
    (("-o", "udp://127.0.0.1:9?ttl=0"), 2, "ttl=1 to 255"),
    (("--metrics", "0"), 2, "address as the input"),
    ((), 3, "no transport packets")])
def test_what_cannot_work_is_refused_and_writes_nothing(hdrcast, tmp_path, options, code, words):
    (tmp_path / "in.ts").write_text("no stream" * 500)
    told = hdrcast("relay", tmp_path / "in.ts", "-o", tmp_path / "out.ts", *options, code=code)
    assert words in told.stderr and not (tmp_path / "out.ts").exists()


def test_bad_settings_do_not_wait_for_the_feed(hdrcast, tmp_path):
    told = hdrcast("relay", f"udp://127.0.0.1:{free_port()}", "-o", tmp_path / "out.ts",
                   "--encoder", "nonesuch", code=2)
    assert "nonesuch" in told.stderr


@pytest.mark.parametrize("scheme, query", [("rtp", ""), ("srt", "?mode=listener")])
def test_a_file_goes_at_its_own_pace_to_a_relay_that_records_it(hdrcast, clean, tmp_path, scheme,
                                                                query):
    (tmp_path / "in.ts").write_bytes(b"".join(clean))
    with relaying.Relay(hdrcast, "-o", tmp_path / "out.ts", "--strip", "hdr10plus", scheme=scheme,
                        query=query) as far:
        start = time.monotonic()
        hdrcast("relay", tmp_path / "in.ts", "-o", f"{scheme}://127.0.0.1:{far.port}", "--strip",
                "hdr10plus")
        assert time.monotonic() - start > 0.9 * PICTURES / 25
        time.sleep(0.5)
        far.process.terminate()
        far.result()
    got, sent = (tmp_path / "out.ts").read_bytes(), b"".join(clean)
    # SRT drops what is sent before it has connected, and what is unsent when it closes.
    assert got == sent if scheme == "rtp" else got in sent and len(got) > len(sent) / 2


def test_a_stream_goes_out_whole_when_no_picture_is_decoded_in_time(hdrcast, clean, tmp_path):
    """The delay is less than the reordering."""
    with relaying.Relay(hdrcast, "-o", tmp_path / "out.ts", "--latency", 0.05) as box:
        relaying.send({box.port: [*paced(clean), (3.7, b"")]})
        box.process.terminate()
        counts, told = box.result()
    got = mux.split((tmp_path / "out.ts").read_bytes())
    assert of_pids(got, OTHERS) == of_pids(clean, OTHERS) and counts["delay"] == 0.05
    assert counts["held"] + counts["missed"] > HDR_PICTURES / 2 and "raise the latency" in told
    assert sum(counts[name] for name in ("described", "held", "missed", "no_room")) == HDR_PICTURES
    for pid in VIDEOS:
        assert [slices(unit, pid == VIDEO) for unit in pes_packets(got, pid)] == [
            slices(unit, pid == VIDEO) for unit in pes_packets(clean, pid)]
    assert {vivid_peak(unit, True) for unit in pes_packets(got, VIDEO)[PART:2 * PART]} == {None}


def test_metrics_and_health_tell_of_what_goes_out(hdrcast, clean, promtool):
    with socket.socket(type=socket.SOCK_DGRAM) as inlet:
        inlet.bind(("127.0.0.1", 0))
        with relaying.Relay(hdrcast, "-o", "udp://127.0.0.1:%d?ttl=1" % inlet.getsockname()[1],
                            "--metrics", 0, "--latency", 1) as box:
            address = re.search(r"http://[\d.:]+", box.process.stderr.readline())[0]
            web = build_opener(ProxyHandler({}))
            with pytest.raises(OSError, match="503"):
                web.open(address + "/health", timeout=60)
            relaying.send({box.port: paced(clean)})
            assert web.open(address + "/health", timeout=60).status == 200
            text = web.open(address + "/metrics", timeout=60).read().decode()
            box.process.send_signal(signal.SIGINT)
            box.result()
    assert promtool(text) == (0, "")
    assert "hdrcast_relay_delay_seconds 1\n" in text
    assert re.search(r'hdrcast_relay_pictures_total{outcome="described"} [1-9]', text)
    assert re.search(r'hdrcast_pictures_with_message_total{(?=.*"Two").*"hdr-vivid".*} [1-9]', text)
