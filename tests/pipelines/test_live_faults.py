"""From the whole headend to the whole receiver, through a relay that does harm."""

from functools import cache

import pytest

import relay
from on_air import GOP, broadcast, receive
from playback import Gst
from relay import datagrams, shifted, spliced, start_of

LONG, SHORT = 12 * GOP, 5 * GOP
ANALYZE = "hdr-analyze smoothing=0 n-threads=1 formats="
# Named after the process that hdr-auto should choose.
HEADENDS = {
    "sl-hdr1": dict(process="slhdr-pre mastering-peak=1000 sdr-white=0 n-threads=1", count=LONG,
                    open_gop=False),
    "hdr-vivid": dict(process=ANALYZE + "hdr-vivid+st2094-10", count=LONG),
    "hdr10plus": dict(process=ANALYZE + "hdr10plus"),
    "st2094-10": dict(process=ANALYZE + "st2094-10", size=(192, 108)),
    "pq": {},
    "hlg": dict(colorimetry="bt2100-hlg"),
    "sdr": dict(colorimetry="bt2020-10"),
}
DEMUXERS = {"tsdemux": "tsdemux", "hdr-ts-video": "hdr-ts-video name=demux",
            "relayed": "hdr-tsmux-desc name=demux ! tsdemux"}

each_chain = pytest.mark.parametrize("name", ["sl-hdr1", "hdr-vivid"])
each_demuxer = pytest.mark.parametrize("demuxer", DEMUXERS)


@cache
def programme(name):
    usual = dict(process="identity", colorimetry="bt2100-pq", count=SHORT)
    return broadcast(name, seed=list(HEADENDS).index(name), **usual | HEADENDS[name])


def packets(name, end=None):
    """Up to the picture of that number."""
    whole = programme(name).packets
    return whole[:start_of(whole, end)] if end else whole


@cache
def unharmed(name):
    return receive(datagrams(packets(name)), "tsdemux")


def check(arrived, demuxer, at_least, excused=lambda name, number: False):
    """Every picture that can be decoded is shown, as it is with no fault."""
    reception = receive(arrived, DEMUXERS[demuxer])
    owed = [picture for picture in relay.decodable(arrived) if not excused(*picture)]
    assert len(owed) >= at_least
    missing = [(name, number) for name, number in set(owed)
               if reception.pictures.count(unharmed(name).pictures[number])
               < owed.count((name, number))]
    assert not sorted(missing)

    count = reception.stats["auto"].get_value
    assert count("pictures") == count("dynamic") + count("static") == len(reception.pictures)
    assert count("switches") == len(reception.processes) - 1
    assert reception.stats["parse"].get_value("pictures") >= len(reception.pictures)
    return reception


def check_damage(arrived, demuxer, at_least):
    reception = check(arrived, demuxer, at_least)
    assert len(reception.caps) == 1
    if demuxer == "hdr-ts-video":
        assert reception.stats["demux"].get_value("faults") > 0


@pytest.mark.parametrize("name", HEADENDS)
def test_with_no_fault_each_picture_has_the_messages_made_for_it(name):
    made, reception = programme(name).made, unharmed(name)
    assert [picture.messages for picture in reception.pictures] == made
    assert reception.processes == [name]
    assert len({picture.shown for picture in reception.pictures}) == len(made)
    assert len(relay.decodable(datagrams(packets(name)))) == len(made)
    assert reception.stats["parse"].get_value("faults") == 0
    if made[0]:
        assert reception.stats["parse"].get_value(name) == len(made)
        assert len({messages[name] for messages in made}) > len(made) / 3


@each_chain
@each_demuxer
@pytest.mark.parametrize("share, burst, at_least",
                         [(0.01, 1, 100), (0.03, 1, 60), (0.1, 1, 20), (0.2, 16, 60)])
def test_loss(name, demuxer, share, burst, at_least):
    sent = datagrams(packets(name))
    # The last datagram is never lost. It must have video, or nothing would show a cut picture.
    while not any(packet.picture for packet in sent[-1].packets):
        sent.pop()
    check_damage(relay.lossy(sent, share, seed=1, burst=burst), demuxer, at_least)


@each_chain
@each_demuxer
@pytest.mark.parametrize("harm", [relay.reordered, relay.repeated])
def test_datagrams_out_of_order_or_twice(name, demuxer, harm):
    check_damage(harm(datagrams(packets(name)), 0.03, seed=2), demuxer, at_least=60)


@each_chain
@each_demuxer
def test_joining_inside_a_picture(name, demuxer):
    sent = packets(name, 4 * GOP)
    reception = check(datagrams(sent[start_of(sent, 4) + 2:]), demuxer, at_least=2 * GOP)
    assert reception.pictures[0] == unharmed(name).pictures[GOP]


@each_chain
@each_demuxer
def test_the_wrap_of_33_bits(name, demuxer):
    sent = packets(name, 4 * GOP)
    to_wrap = relay.WRAP - relay.pts_of(sent[start_of(sent, 18)].data)
    check(datagrams(shifted(sent, to_wrap)), demuxer, at_least=3 * GOP)


@each_demuxer
@pytest.mark.parametrize("flagged", [False, True])
@pytest.mark.parametrize("seconds", [600, -600])
def test_a_jump_of_the_clock(demuxer, seconds, flagged):
    sent = packets("hdr-vivid", 4 * GOP)
    at = start_of(sent, 16)
    check(datagrams(sent[:at] + shifted(sent[at:], seconds * 90000, flagged)), demuxer,
          at_least=3 * GOP)


@each_demuxer
def test_no_message_outlives_a_splice(demuxer):
    names = ["sl-hdr1", "sdr", "hdr-vivid", "pq", "hdr10plus", "hlg"]
    arrived = datagrams(spliced(*(packets(name, GOP) for name in names)))
    reception = check(arrived, demuxer, at_least=6 * 8)
    assert reception.processes == names
    assert len(reception.caps) == 1


def check_unmarked_splice(arrived, demuxer, before, after, entry):
    """A stream that starts with no IDR is owed from its first random access point on."""
    reception = check(arrived, demuxer, at_least=GOP,
                      excused=lambda name, number: name == after and number < entry)
    assert (reception.processes[0], reception.processes[-1]) == (before, after)
    assert sum(before in picture.messages for picture in reception.pictures) <= len(
        {p.picture for datagram in arrived for p in datagram.packets
         if p.picture and p.picture[0] == before})


@each_demuxer
@pytest.mark.parametrize("before, after", [("sl-hdr1", "sdr"), ("hdr-vivid", "pq")])
def test_a_splice_whose_idr_is_lost(demuxer, before, after):
    sent = spliced(packets(before, 2 * GOP), packets(after))
    arrived = [datagram for datagram in datagrams(sent)
               if all(packet.picture != (after, 0, True) for packet in datagram.packets)]
    check_unmarked_splice(arrived, demuxer, before, after, entry=GOP)


@each_demuxer
@pytest.mark.parametrize("leaves, enters", [(2 * GOP, GOP), (GOP, 3 * GOP)])
@pytest.mark.parametrize("before, after",
                         [("sl-hdr1", "sdr"), ("hdr-vivid", "pq"), ("hdr-vivid", "hdr10plus")])
def test_a_switch_to_an_open_gop(demuxer, before, after, leaves, enters):
    """The picture order steps back, or forward."""
    sent = spliced(packets(before, leaves), packets(after)[start_of(packets(after), enters):])
    check_unmarked_splice(datagrams(sent), demuxer, before, after, enters)


@each_demuxer
def test_a_new_resolution(demuxer):
    arrived = datagrams(spliced(packets("hdr10plus"), packets("st2094-10"), packets("pq")))
    reception = check(arrived, demuxer, at_least=3 * SHORT - 2)
    assert reception.processes == ["hdr10plus", "st2094-10", "pq"]
    assert ["width=(int)192" in caps for caps in reception.caps] == [False, True, False]


@pytest.mark.parametrize("demuxer, pid", [*((name, relay.VIDEO_PID) for name in DEMUXERS),
                                          ("hdr-ts-video", 0x100)])
def test_a_new_pmt(demuxer, pid):
    """For a new PID tsdemux makes a new pad, which only an application can link."""
    sent = packets("hdr10plus")
    at = next(at for at in range(start_of(sent, 4), len(sent))
              if relay.pid_of(sent[at].data) == relay.PMT_PID)
    moved = relay.with_pmt(sent[at:], 7, pid)
    if pid != relay.VIDEO_PID:
        moved = [p._replace(place=p.place + 1) if p.picture else p for p in moved]
    check(datagrams(sent[:at] + moved), demuxer, at_least=2 * GOP)


@each_demuxer
@pytest.mark.parametrize("before, after",
                         [("hdr10plus", "hdr10plus"), ("hdr-vivid", "pq"), ("sl-hdr1", "sdr")])
def test_a_sender_dies_inside_a_picture_and_starts_again(demuxer, before, after):
    first = datagrams(packets(before)[:start_of(packets(before), 20) + 2])
    arrived = first + datagrams(packets(after), start=first[-1].time + 50)
    # 1.28's tsdemux also drops the picture that follows a gap, which here is the IDR.
    lost = GOP if "tsdemux" in DEMUXERS[demuxer] and Gst.version()[:2] > (1, 22) else 0
    reception = check(arrived, demuxer, at_least=GOP + SHORT - 2 * lost,
                      excused=lambda _, number: number < lost)
    assert reception.processes[-1] == after
    if not lost:  # With no IDR, the decoder mixes the two programmes for a while.
        assert reception.processes == list(dict.fromkeys([before, after]))
