"""The C library's display links."""

import ctypes as c
import struct

import c_library as api
import numpy as np
import pytest
from c_library import HLG, PQ, VIVID, Failure, LinkSettings, Receiver, call
from tools import run

RECEIVER, MONITOR, HDR, SDR = 1, 2, 3, 4
STATIC_INFOFRAME, VIVID_VSIF, VIVID_EMDS = 0, 1, 2


def edid_bytes(modes=0xC0):
    """A PQ and HLG display of 800 cd/m² in BT.2020, whose HDR Vivid block says 730."""
    vivid = b"\xee\x01\x03\x75\x04\x01\x10" + struct.pack("<IHB", 7_300_000, 0, modes) + b"\0"
    blocks = b"\xe3\x05\xc0\x00" + b"\xe4\x06\x0d\x01\x80" + vivid
    base = (b"\0" + b"\xff" * 6 + b"\0").ljust(18, b"\0") + b"\1\3"
    parts = [base.ljust(126, b"\0") + b"\1", bytes([2, 3, 4 + len(blocks), 0]) + blocks]
    return b"".join(part.ljust(127, b"\0") + bytes([-sum(part) % 256]) for part in parts)


def read_edid(data):
    return api.new("edid", "edid_read", data, c.c_size_t(len(data)))


def link_to(data, **settings):
    return api.new("link", "link_new", read_edid(data), LinkSettings(**settings))


class Sent:
    def __init__(self, link, *picture, **options):
        self.handle = api.new("transmission", "link_next", link, api.picture(*picture, **options))
        self.decision = call("transmission_get_decision", self.handle).contents
        self.plan = c.c_void_p(call("transmission_get_plan", self.handle))
        self.packets = api.listed("transmission_get_packets", self.handle)

    def read(self):
        signalling = api.Signalling()
        message = api.new("message", "packets_read", (api.Packet * 16)(*self.packets),
                          c.c_size_t(len(self.packets)), signalling)
        return signalling, message


def test_capabilities(streams):
    edids = read_edid(edid_bytes()), read_edid(
        (streams / "edid/samsung-q800t-hdmi2.1.bin").read_bytes().hex(" ").encode())
    made, real = (call("edid_get_capabilities", edid).contents for edid in edids)
    assert (made.usable, made.pq, made.hlg, made.bt2020, made.vivid_monitor_mode) == (1,) * 5
    assert (made.peak, made.vivid_peak, made.formats) == (800, 730, b"hdr-vivid")
    assert (real.name, real.formats, real.vivid_monitor_mode) == (b"SAMSUNG", b"hdr10plus", 0)
    assert call("edid_get_fault", edids[0]) is None


def test_in_mode_receiver_the_picture_and_its_metadata_reach_the_display():
    stated = api.mastered(4000)
    stated.max_cll, stated.max_fall = 1200, 300
    sent = Sent(link_to(edid_bytes(), graphics_level=203), PQ, VIVID, stated=stated)
    assert (sent.decision.mode, sent.decision.adapts) == (RECEIVER, 0)
    assert bytes(sent.decision.stated) == bytes(stated)
    assert [p.type for p in sent.packets].count(VIVID_EMDS) == 3
    assert api.map_pixel(sent.plan, [.9, .1, -.2]) == pytest.approx([.9, .1, -.2])

    signalling, message = sent.read()
    assert (signalling.mode, signalling.transfer) == (RECEIVER, 16)
    assert 203 <= signalling.graphics_level < 203 * 1.04  # A PQ code of 8 bits, rounded up.
    payload = bytes(api.listed("message_get_payload", message))
    by_link, direct = (Receiver(PQ, 730).next(PQ, *source[:1], stated=source[1])
                       for source in [(payload, signalling.stated), (VIVID, stated)])
    assert api.raw(api.render(by_link, api.noise(1))) == api.raw(api.render(direct, api.noise(1)))


def test_in_mode_monitor_the_plan_is_for_the_stated_peak():
    sent = Sent(link_to(edid_bytes(0x80), mode=RECEIVER), HLG, VIVID)
    assert (sent.decision.mode, sent.decision.peak, sent.decision.adapts) == (MONITOR, 730, 1)
    assert bytes(sent.decision.signal) == bytes(PQ)
    assert b"Mode receiver is not possible" in sent.decision.refusal
    assert np.array_equal(api.curve_of(sent.plan, 65),
                          api.curve_of(Receiver(PQ, 730).next(HLG, VIVID), 65))
    vsif, = (bytes(p.data[:p.size]) for p in sent.packets if p.type == VIVID_VSIF)
    assert vsif[:2] + vsif[4:7] == b"\x81\x01\x03\x75\x04" and sum(vsif) % 256 == 0
    assert sent.read()[1].value is None


def test_a_wrong_checksum_is_named():
    sent = Sent(link_to(edid_bytes(0x80)), PQ, VIVID)
    sent.packets[0].data[9] ^= 1
    with pytest.raises(Failure, match=f"^{api.BAD_DATA}: .*checksum"):
        sent.read()


def test_a_hot_plug_keeps_the_metadata_and_changes_the_plan():
    link = link_to(edid_bytes())
    sent = [Sent(link, PQ, VIVID), Sent(link, PQ)]
    broken = read_edid(edid_bytes()[:100])
    assert "cut" in call("edid_get_fault", broken)
    call("link_set_edid", link, broken)
    sent.append(Sent(link, PQ))
    call("link_set_settings", link, LinkSettings(sdr_primaries=6, depth=8, rgb=1, full_range=1))
    with pytest.raises(Failure, match="settings.depth is 7"):
        call("link_set_settings", link, LinkSettings(depth=7))
    api.lib.hdrcast_link_reset(link)
    sent.append(Sent(link, PQ))

    assert [s.decision.mode for s in sent] == [RECEIVER, RECEIVER, SDR, SDR]
    assert [call("plan_get_process", s.plan) for s in sent] == ["pq", "pq", "hdr-vivid", "pq"]
    ids = [call("plan_get_id", s.plan) for s in sent]
    assert [ids.index(id) for id in ids] == [0, 0, 2, 3]
    assert bytes(sent[2].decision.signal) == bytes(api.BT709)
    assert bytes(sent[3].decision.signal) == bytes(api.Signal(6, 6, 0, 1, 8))


@pytest.mark.parametrize("converts_hlg, transfer", [(0, 18), (1, 16)])
def test_hlg_is_kept_unless_asked(converts_hlg, transfer):
    sent = Sent(link_to(edid_bytes(0), converts_hlg=converts_hlg), HLG)
    assert (sent.decision.mode, sent.decision.signal.transfer) == (HDR, transfer)
    assert sent.read()[0].transfer == transfer


def test_a_graphics_level_holds_a_grey_while_the_curve_moves():
    other = bytes.fromhex("260004000501000400400c005130c8")
    spreads = []
    for level in (0, 203):
        receiver = Receiver(PQ, 500, graphics_level=level)
        greys = [api.map_pixel(receiver.next(PQ, p), [.58, 0, 0])[0] for p in (VIVID, other)]
        spreads.append(876 * abs(greys[0] - greys[1]))
    assert spreads[0] > 10 and spreads[1] <= 1


def test_the_example_prints_the_packets(tmp_path):
    (tmp_path / "edid").write_bytes(edid_bytes(0))
    text = run(api.build_example("link", tmp_path), tmp_path / "edid", "pq", VIVID.hex())
    assert "the display's stated peak of 800 cd/m²" in text
    assert f"type {STATIC_INFOFRAME}: 87011a" in text
