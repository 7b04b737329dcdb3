"""hdrcast manifest, on what FFmpeg and hlssink2 package."""

import re
import shutil
import signal
import socket
import subprocess
import time
from xml.dom import minidom

import pytest

from tools import ffmpeg, ffprobe, hevc_clip, picture_hashes

CICP = "urn:mpeg:mpegB:cicp:"


@pytest.fixture(scope="module")
def clips(tmp_path_factory, hdrcast):
    """HDR10 with sound, and the same with HDR Vivid."""
    folder = tmp_path_factory.mktemp("clips")
    silent = hevc_clip(folder / "silent.mp4", x265="open-gop=0")
    ffmpeg("-i", silent, "-f", "lavfi", "-i", "sine=duration=0.96", "-c:v", "copy", "-c:a", "aac",
           "-tag:v", "hvc1", folder / "hdr10.mp4")
    hdrcast("generate", folder / "hdr10.mp4", "-o", folder / "vivid.mp4")
    return folder


def hevc_string(path, entry="hvc1"):
    """ISO/IEC 14496-15 E.3 for x265's progressive Main 10, at the level that FFmpeg reads."""
    level = ffprobe(path, "-select_streams", "v", "-show_streams")["streams"][0]["level"]
    return f"{entry}.2.4.L{level}.90"


def hls(clip, folder, *options):
    ffmpeg("-i", clip, "-c", "copy", "-f", "hls", "-hls_time", "0.4", "-hls_playlist_type", "vod",
           *options, folder / "media.m3u8")
    return folder / "media.m3u8"


def dash(clip, folder, *options):
    ffmpeg("-i", clip, "-c", "copy", "-f", "dash", "-seg_duration", "0.4", *options,
           folder / "stream.mpd")
    return folder / "stream.mpd"


def with_cuvv(hdrcast, manifest):
    """FFmpeg drops the box."""
    for path in manifest.parent.glob("init*"):
        if b"hvcC" in path.read_bytes():
            hdrcast("signal", path, "--formats", "hdr-vivid", "--in-place")
    return manifest


def variants(path):
    lines = path.read_text().splitlines()
    return [{**dict(re.findall(r'([A-Z-]+)="?((?<=")[^"]*|[^,]*)', line)), "address": after}
            for line, after in zip(lines, lines[1:]) if line.startswith("#EXT-X-STREAM-INF")]


def elements(path, name):
    return minidom.parse(str(path)).getElementsByTagNameNS("*", name)


def colour(element):
    return {(child.localName, child.getAttribute("schemeIdUri").removeprefix(CICP),
             child.getAttribute("value")) for child in element.childNodes
            if child.localName in ("EssentialProperty", "SupplementalProperty")}


def keeps_everything(before, after):
    """Whether the one text is the other with insertions."""
    rest = iter(after)
    return all(character in rest for character in before)


def assert_second_run_changes_nothing(hdrcast, path):
    before = path.read_bytes()
    assert not hdrcast.json("manifest", path, "--in-place")["changed"]
    assert path.read_bytes() == before


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("options", [
    [], ["-hls_segment_type", "fmp4"], ["-hls_flags", "single_file"]])
def test_makes_a_master_that_ffmpeg_plays(hdrcast, clips, tmp_path, options):
    master = tmp_path / "master.m3u8"
    media = with_cuvv(hdrcast, hls(clips / "vivid.mp4", tmp_path, *options))
    hdrcast("manifest", media, "-o", master)
    plain, vivid = variants(master)
    assert plain["CODECS"] == hevc_string(clips / "vivid.mp4") + ",mp4a.40.2"
    assert vivid == {**plain, "CODECS": "cuvv.1,mp4a.40.2"}
    assert (plain["VIDEO-RANGE"], plain["RESOLUTION"], plain["FRAME-RATE"]) == (
        "PQ", "128x72", "25.000")
    size = sum(f.stat().st_size for f in tmp_path.iterdir() if f.suffix in (".ts", ".m4s"))
    assert int(plain["AVERAGE-BANDWIDTH"]) == pytest.approx(size * 8 / 0.96, rel=0.25)
    assert int(plain["BANDWIDTH"]) >= int(plain["AVERAGE-BANDWIDTH"])
    assert picture_hashes(master) == picture_hashes(clips / "vivid.mp4")
    assert_second_run_changes_nothing(hdrcast, master)


def package_with_hlssink2(folder):
    """The source is live: GStreamer 1.22 can stall if hlssink2's input ends before it plays."""
    line = ("videotestsrc is-live=true num-buffers=20 ! video/x-raw,width=128,height=72,"
            "format=I420_10LE,colorimetry=bt2100-hlg ! x264enc key-int-max=10 ! h264parse "
            "! sink.video hlssink2 name=sink send-keyframe-requests=false "
            f"location={folder}/s%d.ts playlist-location={folder}/playlist.m3u8")
    subprocess.run(["gst-launch-1.0", "-q", *line.split()], check=True, timeout=60)


def test_gives_hlssink2_its_master(hdrcast, tmp_path):
    package_with_hlssink2(tmp_path)
    (tmp_path / "top").mkdir()
    hdrcast("manifest", tmp_path / "playlist.m3u8", "-o", tmp_path / "top" / "master.m3u8")
    [variant] = variants(tmp_path / "top" / "master.m3u8")
    level = ffprobe(tmp_path / "s0.ts", "-show_streams")["streams"][0]["level"]
    assert variant["CODECS"] == f"avc1.6e00{level:02x}"
    assert (variant["VIDEO-RANGE"], variant["address"]) == ("HLG", "../playlist.m3u8")


def test_master_changes_only_where_it_must_and_follows_a_strip(hdrcast, clips, tmp_path):
    hls(clips / "vivid.mp4", tmp_path)
    codec = hevc_string(clips / "vivid.mp4")

    def text(*lines):
        return "\r\n".join(["\ufeff#EXTM3U", "# a, comment", "", *lines, ""]).encode()

    def variant(codecs, more=""):
        return (f'#EXT-X-STREAM-INF:BANDWIDTH=9,CODECS="{codecs}",X-NOTE="a,b=c"{more}\r\n'
                "media.m3u8?token=1")

    def i_frames(more):
        return f'#EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=1,URI="media.m3u8"{more}'

    master = tmp_path / "master.m3u8"
    master.write_bytes(text(variant("ac-3,hvc1"), i_frames("")))
    hdrcast("manifest", master, "--in-place")
    pq = ",VIDEO-RANGE=PQ"
    plain = [variant(f"ac-3,{codec}", pq), i_frames(f',CODECS="{codec}"{pq}')]
    assert master.read_bytes() == text(plain[0], variant("ac-3,cuvv.1", pq),
                                       plain[1], i_frames(f',CODECS="cuvv.1"{pq}'))
    assert_second_run_changes_nothing(hdrcast, master)

    hls(clips / "hdr10.mp4", tmp_path)
    hdrcast("manifest", master, "--in-place")
    assert master.read_bytes() == text(*plain)


@pytest.mark.parametrize("options", [
    [], ["-use_timeline", "0"], ["-use_template", "0"],
    ["-media_seg_name", "$RepresentationID$-$Bandwidth$-$Time$.m4s"]])
def test_mpd_gains_codecs_colour_and_a_twin(hdrcast, clips, tmp_path, options):
    mpd = with_cuvv(hdrcast, dash(clips / "vivid.mp4", tmp_path, *options))
    original = shutil.copy(mpd, tmp_path / "original.mpd")
    hdrcast("manifest", mpd, "--in-place")
    assert keeps_everything(original.read_text(), mpd.read_text())
    assert [(r.getAttribute("id"), r.getAttribute("codecs"))
            for r in elements(mpd, "Representation")] == [
        ("0", hevc_string(clips / "vivid.mp4")), ("0-cuvv", "cuvv.1"), ("1", "mp4a.40.2")]
    video, audio = elements(mpd, "AdaptationSet")
    assert colour(video) == {("EssentialProperty", "ColourPrimaries", "9"),
                             ("EssentialProperty", "MatrixCoefficients", "9"),
                             ("EssentialProperty", "TransferCharacteristics", "16")}
    assert not colour(audio)
    assert_second_run_changes_nothing(hdrcast, mpd)
    # FFmpeg 5.1 misses a segment of some of these forms.
    pictures = picture_hashes(original if options else clips / "vivid.mp4")
    assert pictures
    # Under its new id, the twin must still lead to the segments.
    assert picture_hashes(mpd) == picture_hashes(mpd, stream=1) == pictures


def test_hdr_vivid_is_announced_only_with_its_box(hdrcast, clips, tmp_path):
    media = hls(clips / "vivid.mp4", tmp_path, "-hls_segment_type", "fmp4", "-hls_flags",
                "single_file")
    master, mpd = tmp_path / "master.m3u8", dash(clips / "vivid.mp4", tmp_path)
    assert "hdrcast signal" in hdrcast("manifest", media, "-o", master).stderr
    assert picture_hashes(master) == picture_hashes(clips / "vivid.mp4")
    assert "hdrcast signal" in hdrcast("manifest", mpd, "--in-place").stderr
    assert "cuvv" not in master.read_text() + mpd.read_text()
    init = tmp_path / "init-stream0.m4s"
    plain = init.read_bytes()
    assert hdrcast("manifest", with_cuvv(hdrcast, mpd), "--in-place").stderr == ""
    assert "cuvv.1" in mpd.read_text()
    init.write_bytes(plain)
    hdrcast("manifest", mpd, "--in-place")
    assert "cuvv" not in mpd.read_text()


def box_types(data, stated):
    first, last = map(int, stated.split("-"))
    types = []
    while first <= last:
        types.append(data[first + 4:first + 8].decode("latin-1"))
        first += max(int.from_bytes(data[first:first + 4], "big"), 8)
    return types if first == last + 1 else None


@pytest.mark.parametrize("form", ["list", "base"])
def test_byte_ranges_follow_their_file(hdrcast, clips, tmp_path, form):
    def ranges(representation):
        return [box_types(media.read_bytes(), stated) for stated in re.findall(
            r'[rR]ange="(.*?)"', representation.toxml())]

    mpd = dash(clips / "silent.mp4", tmp_path, "-single_file", 1,
               "-global_sidx", int(form == "base"))
    media = tmp_path / "stream-stream0.mp4"
    if form == "base":
        data = media.read_bytes()
        index, fragment = data.index(b"sidx") - 4, data.index(b"moof") - 4
        mpd.write_text(re.sub(
            "<SegmentList.*</SegmentList>", f'<SegmentBase indexRange="{index}-{fragment - 1}">'
            f'<Initialization range="0-{index - 1}"/></SegmentBase>', mpd.read_text(), flags=re.S))
    [before] = map(ranges, elements(mpd, "Representation"))
    hdrcast("generate", media, "--in-place")
    assert all(before) and not any(ranges(elements(mpd, "Representation")[0]))
    assert hdrcast("manifest", mpd, "--in-place").stderr == ""
    assert [*map(ranges, elements(mpd, "Representation"))] == [before, before]
    assert_second_run_changes_nothing(hdrcast, mpd)


def test_hdr10plus_is_a_supplemental_codec_in_hls(hdrcast, clips, tmp_path):
    def supplemental(stated):
        master.write_text(f'#EXTM3U\n#EXT-X-STREAM-INF:{stated}BANDWIDTH=1\nmedia.m3u8\n')
        hdrcast("manifest", master, "--in-place")
        assert_second_run_changes_nothing(hdrcast, master)
        assert variants(master)[0]["BANDWIDTH"] == "1" and ":," not in master.read_text()
        return variants(master)[0].get("SUPPLEMENTAL-CODECS")

    master, codec = tmp_path / "master.m3u8", hevc_string(clips / "hdr10.mp4")
    hdrcast("generate", clips / "hdr10.mp4", "--formats", "hdr10plus", "-o", tmp_path / "plus.mp4")
    hdrcast("manifest", hls(tmp_path / "plus.mp4", tmp_path, "-hls_segment_type", "fmp4"),
            "-o", master)
    assert variants(master)[0]["SUPPLEMENTAL-CODECS"] == supplemental("") == f"{codec}/cdm4"
    assert supplemental('SUPPLEMENTAL-CODECS="hvc1.1/cdm4,abcd/efgh",') == f"abcd/efgh,{codec}/cdm4"
    hls(clips / "hdr10.mp4", tmp_path, "-hls_segment_type", "fmp4")
    for before in "", "X-A=1,":
        assert supplemental(f'{before}SUPPLEMENTAL-CODECS="{codec}/cdm4",') is None
    assert supplemental(f'SUPPLEMENTAL-CODECS="{codec}/cdm4/efgh",') == f"{codec}/efgh"


@pytest.mark.parametrize("stated", ["", "".join(
    f'<{kind}Property schemeIdUri="{CICP}TransferCharacteristics" value="{value}"/>'
    for kind, value in (("Essential", 14), ("Supplemental", 18)))], ids=["new", "of-0.1.0"])
def test_hlg_in_the_vui_is_essential(hdrcast, tmp_path, stated):
    hevc_clip(tmp_path / "hlg.mp4", frames=2, transfer="arib-std-b67", x265="atc-sei=18")
    mpd = tmp_path / "a.mpd"
    mpd.write_text(f'<MPD><Period><AdaptationSet>{stated}<Representation id="1"><BaseURL>hlg.mp4'
                   "</BaseURL></Representation></AdaptationSet></Period></MPD>")
    hdrcast("manifest", mpd, "--in-place")
    [video] = elements(mpd, "AdaptationSet")
    assert {each for each in colour(video) if "Transfer" in each[1]} == {
        ("EssentialProperty", "TransferCharacteristics", "18")}
    assert_second_run_changes_nothing(hdrcast, mpd)


PREFIXED = """\ufeff<?xml version='1.0'?>\r
<!DOCTYPE d:MPD [<!ENTITY name "expanded"><!ENTITY file SYSTEM "secret.txt">]>\r
<d:MPD xmlns:d="urn:mpeg:dash:schema:mpd:2011" type='static'><!-- &name; -->\r
 <d:Title>&name; &file; &amp; <![CDATA[<x>]]></d:Title>\r
 <d:Period>\r
  <d:AdaptationSet mimeType="video/mp4" codecs="hvc1">\r
   <d:EssentialProperty schemeIdUri="urn:mpeg:mpegB:cicp:TransferCharacteristics" value="1"/>\r
   <d:SegmentTemplate initialization='init-stream0.m4s'\r
     media="$RepresentationID$$Number%05d$.m4s"/>\r
   <d:Representation   id='a&amp;b' bandwidth="1"/>\r
   <d:Representation id="a&amp;b-cuvv" bandwidth="2"></d:Representation>\r
  </d:AdaptationSet></d:Period></d:MPD>"""


def test_mpd_as_people_save_it(hdrcast, clips, tmp_path):
    mpd = with_cuvv(hdrcast, dash(clips / "vivid.mp4", tmp_path))
    (tmp_path / "chunk-stream0-00001.m4s").rename(tmp_path / "a&b00001.m4s")
    (tmp_path / "secret.txt").write_text("classified")
    mpd.write_bytes(PREFIXED.encode())
    hdrcast("manifest", mpd, "--in-place")
    after = mpd.read_bytes().decode()
    assert keeps_everything(PREFIXED, after)
    assert after.count("expanded") == 1 and "classified" not in after
    assert after.count("\n") == after.count("\r\n")
    assert after.count("TransferCharacteristics") == 1
    assert '<d:EssentialProperty schemeIdUri="' + CICP + 'ColourPrimaries"' in after
    twin = elements(mpd, "Representation")[1]
    assert twin.getAttribute("id") == "a&b-cuvv2"
    [template] = twin.getElementsByTagName("d:SegmentTemplate")
    assert template.getAttribute("media") == "a&b$Number%05d$.m4s"
    assert_second_run_changes_nothing(hdrcast, mpd)


def test_representations_of_different_colours_each_get_their_own(hdrcast, tmp_path):
    hevc_clip(tmp_path / "pq.mp4", frames=2)
    hevc_clip(tmp_path / "hlg.mp4", frames=2, transfer="bt2020-10", x265="atc-sei=18")
    mpd = tmp_path / "two.mpd"
    mpd.write_text("<MPD><Period><AdaptationSet>" + "".join(
        f'<Representation id="{name}"><BaseURL>{name}.mp4</BaseURL></Representation>'
        for name in ("pq", "hlg")) + "</AdaptationSet></Period></MPD>")
    hdrcast("manifest", mpd, "--in-place")
    pq, hlg = map(colour, elements(mpd, "Representation"))
    assert pq - hlg == {("EssentialProperty", "TransferCharacteristics", "16")}
    assert hlg - pq == {("EssentialProperty", "TransferCharacteristics", "14"),
                        ("SupplementalProperty", "TransferCharacteristics", "18")}
    assert_second_run_changes_nothing(hdrcast, mpd)


@pytest.mark.parametrize("name", ["slhdr/atsc3_mpd.xml", "vivid/cuvv_index.mpd"])
def test_real_manifests_without_their_segments_stay_the_same(hdrcast, streams, tmp_path, name):
    result = hdrcast("manifest", streams / name, "-o", tmp_path / "out.mpd")
    assert (tmp_path / "out.mpd").read_bytes() == (streams / name).read_bytes()
    assert "is left as it is" in result.stderr


def test_real_manifests_with_segments_lose_nothing(hdrcast, streams, clips, tmp_path):
    capture = (streams / "slhdr/atsc3_slhdr1_160.mp4").read_bytes()
    header_end = capture.index(b"moov") - 4
    header_end += int.from_bytes(capture[header_end:header_end + 4], "big")
    (tmp_path / "video-init.mp4v").write_bytes(capture[:header_end])
    (tmp_path / "video-796069160.mp4v").write_bytes(capture[header_end:])
    shutil.copy(clips / "vivid.mp4", tmp_path / "media-video-1.mp4")

    atsc = shutil.copy(streams / "slhdr/atsc3_mpd.xml", tmp_path / "atsc.mpd")
    before = atsc.read_text()
    [variant] = hdrcast.json("manifest", atsc, "--in-place")["variants"]
    assert variant["formats"] == ["sl-hdr1"]
    # The broadcaster's string has 90 where the stream's constraint flags begin with b0.
    assert capture[capture.index(b"hvcC") + 10] == 0xb0
    assert variant["codecs"] == ["hev1.2.4.L123.B0"]
    assert keeps_everything(before.replace("L123.90", "L123.B0"), atsc.read_text())

    cuvv = shutil.copy(streams / "vivid/cuvv_index.mpd", tmp_path / "cuvv.mpd")
    before = cuvv.read_text().replace("hev1.1.6.L90.90", "")
    hdrcast("manifest", cuvv, "--in-place")
    assert keeps_everything(before, cuvv.read_text())
    # It uses a prefix that it does not declare, so Python's XML parsers refuse it.
    twins = re.findall(r'<Representation [^>]*codecs="cuvv.1"[^>]*>', cuvv.read_text())
    assert [re.search(r' id="(.*?)"', twin)[1] for twin in twins] == [
        "video-1-cuvv", "video-1-cuvv2"]
    assert_second_run_changes_nothing(hdrcast, cuvv)


@pytest.mark.parametrize("name, codec", [
    ("static/hdr10-av1.mp4", r"av01\.0\.\d\dM\.10\.0\.11\d\.09\.16\.09\.0"),
    ("static/sample_vvc.mp4", r"vv[ci]1\.1\.L\d+")])
def test_other_codec_strings(hdrcast, streams, tmp_path, name, codec):
    (tmp_path / "clip.mp4").symlink_to(streams / name)
    mpd = tmp_path / "a.mpd"
    mpd.write_text('<MPD><Period><AdaptationSet><Representation id="1"><BaseURL>clip.mp4</BaseURL>'
                   "</Representation></AdaptationSet></Period></MPD>")
    hdrcast("manifest", mpd, "--in-place")
    assert re.fullmatch(codec, elements(mpd, "Representation")[0].getAttribute("codecs"))


def test_no_address_is_fetched(hdrcast, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a"
        for name, text in {
            "a.m3u8": f"#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=1\n{url}\n",
            "a.mpd": f'<!DOCTYPE MPD SYSTEM "{url}"><MPD><BaseURL>{url}</BaseURL><Period>'
                     '<AdaptationSet><Representation id="1"/></AdaptationSet></Period></MPD>',
        }.items():
            (tmp_path / name).write_text(text)
            assert "nothing is fetched" in hdrcast("manifest", tmp_path / name, "--in-place").stderr
            assert (tmp_path / name).read_text() == text
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("text, complaint", [
    (b"<MPD>\n<Period>\n<AdaptationSet id=", "line 3"),
    (b"<MPD>\n<Period>\n</MPD>", "line 3"),
    (b"<MPD><Period><AdaptationSet>\n<Representation/></AdaptationSet></Period></MPD>", "line 2"),
    (b"\n<html/>", "line 2: the root element is not MPD"),
    (b'#EXTM3U\n#EXT-X-STREAM-INF:CODECS="hvc1\na.m3u8\n', "line 2: a quoted value has no end"),
    (b"#EXTM3U\n\n#EXT-X-STREAM-INF:BANDWIDTH=1\n", "line 3: no address follows"),
    (b"#EXTM3U\n#EXTINF:soon,\na.ts\n", "line 2: a number"),
    (b"#EXTM3U\r#EXTINF:2,\ra.ts\r", "end in CR alone"),
    ("<MPD/>".encode("utf-16"), "UTF-16"),
    (b"", "neither"),
    (b" " * (17 << 20), "the limit for a manifest"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_manifests_leave_no_output(hdrcast, tmp_path, text, complaint):
    (tmp_path / "bad").write_bytes(text)
    result = hdrcast("manifest", tmp_path / "bad", "-o", tmp_path / "out", code=3)
    assert complaint in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["bad"]


def test_follows_a_live_manifest(hdrcast, clips, tmp_path):
    source, public = tmp_path / "stream.mpd", tmp_path / "public.mpd"
    with subprocess.Popen([hdrcast.path, "manifest", source, "-o", public, "--follow",
                           "--interval", "0.02"]) as follower:
        try:
            dash(clips / "hdr10.mp4", tmp_path)
            wait_until(lambda: public.exists() and "cicp" in public.read_text())
            assert "cuvv" not in public.read_text()
            with public.open() as held:
                old = public.read_text()
                with_cuvv(hdrcast, dash(clips / "vivid.mp4", tmp_path))
                wait_until(lambda: "cuvv.1" in public.read_text())
                assert held.read() == old, "a reader keeps the whole manifest that it opened"
        finally:
            follower.send_signal(signal.SIGTERM)
    assert follower.returncode == 0


def test_following_outlasts_a_playlist_that_is_half_written(hdrcast, clips, tmp_path):
    whole, late = hls(clips / "hdr10.mp4", tmp_path), tmp_path / "late.m3u8"
    late.touch()
    master = tmp_path / "master.m3u8"
    with subprocess.Popen([hdrcast.path, "manifest", whole, late, "-o", master, "--follow",
                           "--interval", "0.02"], stderr=subprocess.PIPE, text=True) as follower:
        try:
            assert "warning" in follower.stderr.readline()
            shutil.copy(whole, late)
            wait_until(master.exists)
        finally:
            follower.send_signal(signal.SIGTERM)
    assert [variant["address"] for variant in variants(master)] == ["media.m3u8", "late.m3u8"]


def test_variants_of_sound_alone_stay_as_they_are(hdrcast, clips, tmp_path):
    ffmpeg("-i", clips / "hdr10.mp4", "-map", "0:v", "-map", "0:a", "-c", "copy", "-f", "hls",
           "-var_stream_map", "v:0,agroup:a a:0,agroup:a", "-master_pl_name", "master.m3u8",
           tmp_path / "s%v.m3u8")
    ffmpeg("-i", clips / "hdr10.mp4", "-vn", "-c", "copy", tmp_path / "packed.aac")
    (tmp_path / "packed.m3u8").write_text("#EXTM3U\n#EXTINF:1,\npacked.aac\n")
    master = tmp_path / "master.m3u8"
    master.write_text(master.read_text() + "#EXT-X-STREAM-INF:BANDWIDTH=1\npacked.m3u8\n")
    before = variants(master)
    assert "only AAC audio" in hdrcast("manifest", master, "--in-place").stderr
    video, *sounds = variants(master)
    assert video["VIDEO-RANGE"] == "PQ"
    assert sounds == before[1:] and len(sounds) == 2


def test_what_the_packager_knows_better_stays(hdrcast, clips, streams, tmp_path):
    """Dolby Vision's codec string, and the range of video that states no transfer function."""
    hls(clips / "vivid.mp4", tmp_path)
    (tmp_path / "mute").mkdir()
    hls(hevc_clip(tmp_path / "mute.mp4", frames=2, transfer="unknown"), tmp_path / "mute")
    (tmp_path / "dolby.mp4").symlink_to(streams / "dovi/video_dovi_3840x2160_30fps_dav1_10.mp4")
    for name, text in {
        "dolby.m3u8": '#EXTM3U\n#EXT-X-STREAM-INF:CODECS="dvh1.08.01"\nmedia.m3u8\n',
        "mute.m3u8": f'#EXTM3U\n#EXT-X-STREAM-INF:CODECS="{hevc_string(tmp_path / "mute.mp4")}",'
                     "VIDEO-RANGE=PQ\nmute/media.m3u8\n",
        "dolby.mpd": '<MPD><Period><AdaptationSet><Representation id="1"><BaseURL>dolby.mp4'
                     "</BaseURL></Representation></AdaptationSet></Period></MPD>",
    }.items():
        (tmp_path / name).write_text(text)
        result = hdrcast("manifest", tmp_path / name, "-o", "-")
        assert result.stdout == text
        assert ("Dolby Vision" in result.stderr) == name.startswith("dolby")


def test_an_encrypted_file_is_described_by_its_header(hdrcast, clips, tmp_path):
    ffmpeg("-i", clips / "hdr10.mp4", "-an", "-c", "copy", "-encryption_scheme", "cenc-aes-ctr",
           "-encryption_key", "12" * 16, "-encryption_kid", "34" * 16, tmp_path / "locked.mp4")
    mpd = tmp_path / "a.mpd"
    mpd.write_text("<MPD><Period><AdaptationSet>" + "".join(
        f'<Representation id="{codec}" codecs="{codec}"><BaseURL>locked.mp4</BaseURL>'
        "</Representation>" for codec in ("hvc1", "cuvv.1")) + "</AdaptationSet></Period></MPD>")
    [variant] = hdrcast.json("manifest", mpd, "--in-place")["variants"]
    assert variant["codecs"] == [hevc_string(clips / "hdr10.mp4")]
    assert variant["video_range"] == "PQ"
    assert 'codecs="cuvv.1"' in mpd.read_text(), "nothing shows that the packager is wrong"


def test_webm_chunks_are_read_with_their_header(hdrcast, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=64x64", "-frames:v", 3, "-pix_fmt", "yuv420p10le",
           "-color_primaries", "bt2020", "-colorspace", "bt2020nc", "-color_trc", "smpte2084",
           "-c:v", "libvpx-vp9", "-deadline", "realtime", tmp_path / "vp9.webm")
    mpd = dash(tmp_path / "vp9.webm", tmp_path, "-dash_segment_type", "webm")
    hdrcast("manifest", mpd, "--in-place")
    [video] = elements(mpd, "AdaptationSet")
    assert ("EssentialProperty", "TransferCharacteristics", "16") in colour(video)
    assert_second_run_changes_nothing(hdrcast, mpd)


def test_a_cut_segment_is_named(hdrcast, clips, tmp_path):
    mpd = dash(clips / "hdr10.mp4", tmp_path)
    segment = tmp_path / "chunk-stream0-00002.m4s"
    segment.write_bytes(segment.read_bytes()[:100])
    told = hdrcast("manifest", mpd, "--in-place", code=3).stderr
    assert segment.name in told and "offset" in told


def test_an_i_frame_playlist_is_listed_as_one(hdrcast, clips, tmp_path):
    media = hls(clips / "hdr10.mp4", tmp_path)
    trick = tmp_path / "trick.m3u8"
    trick.write_text(media.read_text().replace("#EXTINF", "#EXT-X-I-FRAMES-ONLY\n#EXTINF", 1))
    hdrcast("manifest", media, trick, "-o", tmp_path / "master.m3u8")
    last = (tmp_path / "master.m3u8").read_text().splitlines()[-1]
    assert last.startswith("#EXT-X-I-FRAME-STREAM-INF:") and last.endswith(',URI="trick.m3u8"')
    assert "mp4a" not in last and "FRAME-RATE" not in last


def test_a_media_playlist_is_not_overwritten(hdrcast, clips, tmp_path):
    media = hls(clips / "hdr10.mp4", tmp_path)
    before = media.read_text()
    hdrcast("manifest", media, "-o", tmp_path / "master.m3u8")
    told = hdrcast("manifest", tmp_path / "master.m3u8", "-o", media, code=2).stderr
    assert "would be lost" in told and media.read_text() == before
