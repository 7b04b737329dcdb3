"""hdr-es-parse, hdr-ts-video, and hdr-tsmux-desc on H.266 and AVS."""

import re

import pytest

import avs_streams
import t35
from formulae import section_crc
from json_lines import numbered
from playback import Gst
from stream_clips import avs_file, first_pmt_entry, ts_packets
from tools import ffmpeg, hevc_clip, launch, picture_hashes

PERIOD = Gst.SECOND // 50


def play(path, chain):
    """The samples that reach the sink, and the messages on the bus."""
    pipeline = Gst.parse_launch(f"filesrc location={path} blocksize=777 ! {chain} ! "
                                "appsink name=out sync=false async=false wait-on-eos=false")
    samples, sink = [], pipeline.get_by_name("out")
    sink.props.emit_signals = True
    sink.connect("new-sample",
                 lambda _: samples.append(sink.emit("pull-sample")) or Gst.FlowReturn.OK)
    pipeline.set_state(Gst.State.PLAYING)
    messages, last = [], Gst.MessageType.EOS | Gst.MessageType.ERROR
    while not messages or not messages[-1].type & last:
        messages.append(pipeline.get_bus().timed_pop(60 * Gst.SECOND))
    pipeline.set_state(Gst.State.NULL)
    return samples, messages


def running_times(samples):
    return [s.get_segment().to_running_time(Gst.Format.TIME, s.get_buffer().pts) for s in samples]


def vivid_of(messages):
    return [bytes.fromhex(m.get_structure().get_string("hdr-vivid"))
            for m in messages if m.has_name("hdrcast-picture")]


@pytest.fixture(scope="module", params=[2, 3])
def avs(request, hdrcast, tmp_path_factory):
    """The generation, its stream with HDR Vivid, and that in a transport stream."""
    path = avs_file(tmp_path_factory.mktemp("avs"), request.param, vivid=True)
    hdrcast("strip", path, "--formats", "hdr10plus", "-o", path.with_suffix(".ts"))
    return request.param, path, path.with_suffix(".ts")


@pytest.mark.parametrize("element", ["hdr-es-parse", "hdr-ts-video"])
def test_filesrc_reaches_sei_parse_with_avs(avs, element):
    generation, stream, multiplex = avs
    samples, messages = play(stream if element == "hdr-es-parse" else multiplex,
                             f"{element} ! sei-parse post-messages=true")
    units = avs_streams.access_units(generation, vivid=True)
    buffers = [sample.get_buffer() for sample in samples]
    assert [b.extract_dup(0, b.get_size()) for b in buffers] == [unit.data for unit in units]
    assert [not b.has_flags(Gst.BufferFlags.DELTA_UNIT) for b in buffers] == [u.key for u in units]
    shown = running_times(samples)
    assert [time - shown[0] for time in shown] == [unit.frame * PERIOD for unit in units]
    assert vivid_of(messages) == [t35.vivid_payload(frame) for frame in range(len(units))]
    caps = samples[0].get_caps().to_string()
    assert caps.startswith(f"video/x-avs{generation}") and "framerate=(fraction)50/1" in caps


@pytest.mark.parametrize("name, element, pictures", [
    ("static/annexb.vvc", "hdr-es-parse", 6), ("ts/test-148.ts", "hdr-ts-video", 25)])
def test_filesrc_reaches_sei_parse_with_vvc(streams, name, element, pictures):
    samples, messages = play(streams / name, f"{element} ! sei-parse post-messages=true")
    assert sum(m.has_name("hdrcast-picture") for m in messages) == len(samples) == pictures
    assert "width=(int)1280" in samples[0].get_caps().to_string()


@pytest.fixture(scope="module")
def hevc(tmp_path_factory):
    path = hevc_clip(tmp_path_factory.mktemp("hevc") / "a.ts")
    ffmpeg("-i", path, "-c", "copy", path.with_suffix(".hevc"))
    return path


def test_a_stock_muxer_takes_the_times(hevc, tmp_path):
    launch(f"filesrc location={hevc.with_suffix('.hevc')} ! hdr-es-parse frame-rate=50 ! h265parse"
           f" ! mp4mux ! filesink location={tmp_path}/a.mp4")
    assert picture_hashes(tmp_path / "a.mp4") == picture_hashes(hevc)
    samples, _ = play(hevc.with_suffix(".hevc"), "hdr-es-parse frame-rate=50 ! avdec_h265")
    shown = running_times(samples)
    assert [time - shown[0] for time in shown] == [frame * PERIOD for frame in range(24)]


def test_a_stock_muxer_takes_a_change_of_format(hdrcast, hevc, tmp_path):
    plain, spliced = hevc.with_suffix(".hevc"), tmp_path / "in.hevc"
    hdrcast("inject", plain, numbered(tmp_path / "a.jsonl"), "-o", spliced)
    spliced.write_bytes(spliced.read_bytes() + plain.read_bytes())
    launch(f"filesrc location={spliced} ! hdr-es-parse ! h265parse ! sei-parse ! mp4mux"
           f" ! filesink location={tmp_path}/a.mp4")
    assert picture_hashes(tmp_path / "a.mp4") == picture_hashes(spliced)


@pytest.mark.parametrize("strip, stays", [("hdr10plus", False), ("hdr-vivid", True)])
def test_strip_reaches_a_message_in_the_codec_data(tmp_path, strip, stays):
    source, output = hevc_clip(tmp_path / "in.mp4"), tmp_path / "out.mp4"
    before, _, after = source.read_bytes().partition(b"hvcC")
    record = bytearray(after[:int.from_bytes(before[-4:], "big") - 8])
    message = t35.hdr10plus(0)
    sei = re.sub(b"\0\0(?=[\0-\3])", b"\0\0\3",
                 b"\x4e\x01\x04" + bytes([len(message)]) + message + b"\x80")
    record[22] += 1  # One more array, of one prefix SEI unit.
    record += b"\x27\0\1" + len(sei).to_bytes(2, "big") + sei
    launch(f"filesrc location={source} ! qtdemux"
           f" ! capssetter caps=video/x-h265,codec_data=(buffer){record.hex()}"
           f" ! sei-insert strip={strip} ! mp4mux ! filesink location={output}")
    assert (sei in output.read_bytes()) == stays
    assert picture_hashes(output) == picture_hashes(source)


def test_the_running_time_goes_on_across_a_splice(hevc, tmp_path):
    (tmp_path / "a.ts").write_bytes(hevc.read_bytes() * 2)
    shown = running_times(play(tmp_path / "a.ts", "hdr-ts-video")[0])
    assert len(shown) == 48 and max(shown[:24]) < min(shown[24:]) < max(shown[:24]) + Gst.SECOND


@pytest.mark.parametrize("suffix, element, words", [
    (".ts", "hdr-es-parse", "use hdr-ts-video"), (".hevc", "hdr-ts-video", "no transport packets"),
    (".ts", "hdr-ts-video track=1", "no video track 1")])
def test_the_wrong_input_is_an_error_that_says_why(hevc, suffix, element, words):
    samples, messages = play(hevc.with_suffix(suffix), element)
    assert not samples and words in messages[-1].parse_error()[0].message


def signalled_afresh(source, folder):
    """The video's descriptors after hdr-tsmux-desc, given a PMT that has none."""
    def bare(packet):
        payload = packet[5 + packet[4]:] if packet[3] & 0x20 else packet[4:]
        if not (packet[1] & 0x40 and payload[:2] == b"\0\2"):
            return packet
        type_and_pid = payload[13 + payload[12]:][:3]
        section = b"\2\xb0\x12" + payload[4:11] + b"\xf0\0" + type_and_pid + b"\xf0\0"
        header = packet[:3] + bytes([packet[3] & ~0x20, 0])
        return (header + section + section_crc(section)).ljust(188, b"\xff")

    (folder / "bare.ts").write_bytes(b"".join(map(bare, ts_packets(source))))
    assert first_pmt_entry(folder / "bare.ts")[1] == []
    launch(f"filesrc location={folder}/bare.ts ! hdr-tsmux-desc ! "
           f"filesink location={folder}/out.ts")
    _, descriptors = first_pmt_entry(folder / "out.ts")
    return {descriptor[0]: descriptor for descriptor in reversed(descriptors)}


def test_avs_gets_its_descriptors(avs, tmp_path):
    generation, _, multiplex = avs
    descriptors = signalled_afresh(multiplex, tmp_path)
    assert descriptors[0x05] == b"\5\4AVSV" and descriptors[0xF3][2:6] == b"cuvv"
    if generation == 3:
        assert descriptors[0xD1][2:4] == b"\x22\x42"
        assert tuple(descriptors[0xD1][6:9]) == avs_streams.PQ
    else:
        assert 0xD1 not in descriptors


def test_vvc_gets_the_profile_and_level_that_its_own_muxer_wrote(streams, tmp_path):
    source = streams / "ts/test-148.ts"
    [theirs] = [descriptor for descriptor in first_pmt_entry(source)[1] if descriptor[0] == 0x39]
    ours = signalled_afresh(source, tmp_path)[0x39]
    assert (ours[:4], ours[5]) == (theirs[:4], theirs[5])


def test_a_tee_with_plain_queues_prerolls(tmp_path):
    """The other branch's queue is full after 200 packets, long before the probe is."""
    ffmpeg("-i", hevc_clip(tmp_path / "a.mp4"), "-c", "copy", "-muxrate", "1M", tmp_path / "a.ts")
    launch(f"filesrc location={tmp_path}/a.ts ! hdr-tsmux-desc ! "
           f"filesink location={tmp_path}/alone.ts")
    launch(f"filesrc location={tmp_path}/a.ts blocksize=188 ! tee name=t ! queue ! hdr-tsmux-desc "
           f"! filesink location={tmp_path}/b.ts t. ! queue ! fakesink")
    assert (tmp_path / "b.ts").read_bytes() == (tmp_path / "alone.ts").read_bytes()


def test_only_an_input_that_is_really_cut_draws_a_warning(tmp_path):
    def warnings(path, chain):
        return [m for m in play(path, chain)[1] if m.type == Gst.MessageType.WARNING]

    whole, cut = tmp_path / "whole.ts", tmp_path / "cut.ts"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x72:duration=6", "-c:v", "libx264", whole)
    cut.write_bytes(whole.read_bytes()[:-100])
    assert warnings(cut, "hdr-ts-video")
    assert not warnings(whole, "hdr-ts-video ! identity eos-after=2")
