"""inject and strip on MP4 files of every layout."""

import subprocess

import mp4_boxes as mp4
import pytest
from coded import sei
from json_lines import extracted
from mp4_boxes import bodies, box, find, full, number, u32
from mp4_clips import (FRAMES, assert_no_formats, assert_signalled, packets, payloads,
                       qtdemux_pictures, write_metadata)
from tools import ffmpeg, hevc_clip, picture_hashes, read_lines

COUNT = 6


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mp4")


@pytest.fixture(scope="module")
def movie(folder):
    """B pictures, an edit list and sound."""
    ffmpeg("-i", hevc_clip(folder / "video.mp4"), "-f", "lavfi", "-i", "sine=d=1:r=8000",
           "-c:v", "copy", folder / "movie.mp4")
    return folder / "movie.mp4"


@pytest.fixture(scope="module")
def parts(folder):
    """A sample entry, samples that filler makes equal in size, and their pictures."""
    clip = hevc_clip(folder / "parts.mp4", frames=COUNT, x265="bframes=0:info=0")
    data = clip.read_bytes()
    table, at = find(data, "stsz")[0].body, number(find(data, "stco")[0].body, 8)
    sizes = [number(table, 12 + 4 * i) for i in range(COUNT)]
    samples = []
    for size in sizes:
        filler = b"\x4c\1" + b"\xff" * (max(sizes) - size) + b"\x80"
        samples.append(data[at:at + size] + u32(len(filler)) + filler)
        at += size
    return find(data, "stsd")[0].body[8:], samples, picture_hashes(clip)


@pytest.fixture
def inject(hdrcast, tmp_path):
    def run(source, frames=COUNT, code=0):
        if isinstance(source, bytes):
            (tmp_path / "in.mp4").write_bytes(source)
            source = tmp_path / "in.mp4"
        output = tmp_path / "out.mp4"
        result = hdrcast("inject", source, write_metadata(tmp_path / "m.jsonl", frames),
                         "-o", output, code=code)
        assert output.exists() == (code == 0)
        return output if code == 0 else result.stderr
    return run


@pytest.mark.parametrize("flags", [
    "-faststart", "faststart", "frag_keyframe", "frag_keyframe+empty_moov+omit_tfhd_offset",
    "frag_every_frame+empty_moov+default_base_moof", "frag_keyframe+dash+global_sidx"])
def test_muxers_layouts_keep_pictures_sound_and_times(hdrcast, inject, movie, tmp_path, flags):
    source, stripped = tmp_path / "source.mp4", tmp_path / "stripped.mp4"
    ffmpeg("-i", movie, "-c", "copy", "-movflags", flags, source)
    output = inject(source, FRAMES)
    assert_signalled(output)
    mp4.check_indexes(output.read_bytes())
    assert extracted(hdrcast, output) == [payloads(frame) for frame in range(FRAMES)]
    assert picture_hashes(output) == picture_hashes(source)
    assert qtdemux_pictures(output) == qtdemux_pictures(source)

    hdrcast("strip", output, "-o", stripped)
    assert_no_formats(stripped)
    assert packets(stripped) == packets(source)
    assert packets(output, "a") == packets(source, "a")


@pytest.mark.parametrize("options", [{"sizes": "constant"}, {"sizes": "stz2", "mdat": "open"},
                                     {"wide": True, "mdat": "long"}], ids=str)
def test_rare_tables_are_corrected(inject, parts, options):
    entry, samples, pictures = parts
    output = inject(mp4.plain([entry], samples, **options))
    data = output.read_bytes()
    assert picture_hashes(output) == pictures
    width = 8 if "wide" in options else 4
    chunks = bodies(output, "co64" if "wide" in options else "stco")[1]
    assert number(chunks, 8, width) == data.index(mp4.AUDIO)
    assert number(bodies(output, "saio")[0], 8) == data.index(mp4.AUXILIARY)
    assert bodies(output, "iloc")[0][-16:] == mp4.u64(data.index(mp4.ITEM), len(mp4.ITEM))


@pytest.mark.parametrize("base", ["stated", "moof", "implied"])
def test_fragments_with_default_sizes_and_indexes_are_corrected(inject, parts, tmp_path, base):
    entry, samples, pictures = parts
    source = mp4.fragmented(entry, samples, base)
    mp4.check_indexes(source)
    output = inject(source)
    data = output.read_bytes()
    mp4.check_indexes(data)
    assert picture_hashes(output) == pictures
    assert packets(output, "a") == packets(tmp_path / "in.mp4", "a")
    for moof, saio in zip(find(data, "moof"), find(data, "saio"), strict=True):
        origin = data.index(mp4.AUDIO, moof.offset) if base == "implied" else moof.offset
        assert origin + number(saio.body, 8) == data.index(mp4.AUXILIARY, moof.offset)


def test_offsets_and_the_mdat_box_grow_to_64_bits(hdrcast, inject, parts, tmp_path):
    """The input is sparse and just fits 32 bits. Only the head of the output is read."""
    entry, samples, _ = parts
    samples = [*samples[:-1], samples[-1] + u32(4000) + b"\x4c\1" + b"\xff" * 3997 + b"\x80"]
    edited = bodies(inject(mp4.plain([entry], samples)), "mdat")[0]
    data = mp4.plain_data(samples)
    head_size = len(mp4.FTYP + mp4.plain_header([entry], samples, 0))
    data_at = 0xFFFFFFFF - (len(data) - len(samples[-1]))
    padding = box("free", bytes(len(samples[-1]) - head_size - 8))
    gap = data_at - head_size - len(padding) - 8
    with (tmp_path / "large.mp4").open("wb") as file:
        file.write(mp4.FTYP + mp4.plain_header([entry], samples, data_at) + padding)
        file.write(u32(8 + gap + len(data)) + b"mdat")
        file.seek(data_at)
        file.write(data)
    line = [hdrcast.path, "inject", tmp_path / "large.mp4", tmp_path / "m.jsonl", "-o", "-"]
    with subprocess.Popen(line, stdout=subprocess.PIPE) as process:
        start = process.stdout.read(1 << 16)
        process.kill()

    head, _, rest = start.partition(u32(1) + b"mdat")
    assert number(rest, 0, 8) == 16 + gap + len(edited)
    first = len(head) + 16 + gap
    audio, auxiliary, item = (first + edited.index(text)
                              for text in (mp4.AUDIO, mp4.AUXILIARY, mp4.ITEM))
    assert audio > 0xFFFFFFFF
    assert [found.body[8:] for found in find(head, "co64")] == [
        mp4.u64(first, item + len(mp4.ITEM)), mp4.u64(audio)]
    assert find(head, "saio")[0].body == u32(1 << 24, 1) + mp4.u64(auxiliary)


def test_each_sample_entry_is_signalled(hdrcast, inject, parts):
    entry, samples, _ = parts
    output = inject(mp4.plain([entry, entry], samples))
    assert len(bodies(output, "cuvv")) == 2
    assert extracted(hdrcast, output) == [payloads(frame) for frame in range(COUNT)]


def test_strip_clears_the_configuration_and_only_the_named_format(hdrcast, inject, parts, tmp_path):
    entry, samples, pictures = parts
    record = find(entry, "hvcC")[0].body
    units = [b"\x4e\1" + sei(payload) for payload in payloads(0).values()]
    array = b"\x27\0\2" + b"".join(len(unit).to_bytes(2, "big") + unit for unit in units)
    copied = record[:22] + bytes([record[22] + 1]) + record[23:] + array
    output = inject(mp4.plain([box("hev1", entry[8:86], box("hvcC", copied))], samples))

    hdrcast("strip", output, "--formats", "hdr-vivid", "--in-place")
    assert bodies(output, "cuvv") == [] and "slh1" in mp4.brands(output)
    assert [unit in bodies(output, "hvcC")[0] for unit in units] == [True, False]
    hdrcast("strip", output, "--in-place")
    assert bodies(output, "hvcC") == [record]
    assert picture_hashes(output) == pictures


@pytest.mark.parametrize("name, kind", [("hdr10-av1.mp4", "av1C"), ("sample_vvc.mp4", "vvcC")])
def test_strip_clears_the_other_configurations(hdrcast, streams, tmp_path, name, kind):
    data = (streams / "static" / name).read_bytes()
    entry = next(mp4.children(find(data, "stsd")[0].body[8:]))
    record, payload = find(data, kind)[0].body, payloads(0)["hdr-vivid"]
    if kind == "av1C":
        copied, left = record + bytes([0x2A, len(payload) + 2, 4]) + payload + b"\x80", record
    else:
        unit = b"\0\xb9" + sei(payload)
        arrays_at = record.index(b"\x8f\0\1") - 1  # Those of the SPS come first.
        more = record[:arrays_at] + bytes([record[arrays_at] + 1]) + record[arrays_at + 1:]
        copied, left = more + b"\x17\0\1\0" + bytes([len(unit)]) + unit, more + b"\x17\0\0"
    at, size = number(find(data, "stco")[0].body, 8), number(find(data, "stsz")[0].body, 12)
    path = tmp_path / "copied.mp4"
    path.write_bytes(mp4.plain([box(entry.type, entry.body[:78], box(kind, copied))],
                               [data[at:at + size]] * 2))
    hdrcast("strip", path, "--in-place")
    assert bodies(path, kind) == [left]


def test_what_cannot_be_rewritten_is_refused_by_name(inject, movie, parts, tmp_path):
    entry, samples, _ = parts
    ffmpeg("-i", movie, "-c", "copy", "-encryption_scheme", "cenc-aes-ctr", "-encryption_key",
           "11" * 16, "-encryption_kid", "22" * 16, tmp_path / "encrypted.mp4")
    assert "encrypted track (cenc)" in inject(tmp_path / "encrypted.mp4", FRAMES, code=3)
    whole = mp4.plain([entry], samples)
    outside = whole.replace(mp4.OWN_FILE, full("url ", b"other.mp4\0"))
    assert "in another file" in inject(outside, code=3)
    backwards = with_field(whole, "stco", 20, number(find(whole, "stco")[0].body, 8))
    assert "overlaps or precedes" in inject(backwards, code=3)
    assert "hint track" in inject(whole.replace(b"soun", b"hint"), code=3)
    divided = mp4.plain([entry], samples, more=[full("subs", u32(0))])
    assert "The subs box" in inject(divided, code=3)


def with_field(data, kind, at, value):
    start = find(data, kind)[0].offset + at
    return data[:start] + u32(value) + data[start + 4:]


@pytest.mark.parametrize("kind, at, value, complaint", [
    ("stsz", 16, 1 << 20, "is too short for its 1048576 entries"),
    ("stco", 12, 1, "has chunks for only 5 of 6 samples"),
    ("stts", 0, 4, "is shorter than its header"),
    ("hvcC", 0, 1 << 20, "is cut"),
    ("mdhd", 20, 0, "has a timescale of 0")])
def test_inconsistent_boxes_are_named_with_their_offset(inject, parts, kind, at, value, complaint):
    data = mp4.plain([parts[0]], parts[1])
    expected = f"The {kind} box at offset {find(data, kind)[0].offset} {complaint}"
    assert expected in inject(with_field(data, kind, at, value), code=3)


def test_cut_files_and_limits(inject, parts):
    entry, samples, _ = parts
    data = mp4.plain([entry], samples)
    astray = with_field(data, "stco", 20, len(data))
    assert f"cut at offset {len(data)}" in inject(astray, code=3)
    assert "no moov box" in inject(mp4.FTYP + box("mdat", samples[0]), code=3)
    assert "initialisation segment" in inject(mp4.fragment(samples, 0, 0, "moof"), code=3)
    endless = with_field(mp4.plain([entry], samples, sizes="constant"), "stsz", 16, 0xFFFFFFFF)
    assert "limit of 16777216 samples" in inject(endless, code=3)
    twice = mp4.plain([entry], samples, more=[mp4.size_table("stsz", samples)])
    assert "is the second of its stbl box" in inject(twice, code=3)
    nest = b""
    for _ in range(20):
        nest = full("meta", nest)
    assert "deeper than the limit of 16" in inject(data + nest, code=3)


@pytest.mark.parametrize("name", ["slhdr/atsc3_slhdr1_161-165.mp4", "static/sample_vvc.mp4",
                                  "static/hdr10-av1.mp4", "static/fragmented_captions_h265.mp4",
                                  "vivid/audiovivid_hdrvivid_1s_fmp4.mp4"])
def test_times_of_real_files_are_ffmpegs(hdrcast, streams, tmp_path, name):
    hdrcast("extract", streams / name, "-o", tmp_path / "m.jsonl")
    ours = [line["pts"] / 1e9 for line in read_lines(tmp_path / "m.jsonl")]
    theirs = sorted(float(p["pts_time"]) for p in packets(streams / name, "v", "pts_time"))
    assert ours == pytest.approx(theirs, rel=0, abs=2e-6)


def test_the_lossy_capture_is_read_to_its_end(hdrcast, streams, tmp_path):
    source = streams / "slhdr/atsc3_slhdr1_159_lossy.mp4"
    result = hdrcast("strip", source, "-o", tmp_path / "out.mp4")
    assert "zero-filled from offset" in result.stderr
    assert len(packets(tmp_path / "out.mp4", "v", "pts")) == 120
    assert packets(tmp_path / "out.mp4", "v", "pts") == packets(source, "v", "pts")


def test_a_cut_obu_in_a_sample_is_refused(hdrcast, inject, streams, tmp_path):
    data = (streams / "static/hdr10-av1.mp4").read_bytes()
    at, size = number(find(data, "stco")[0].body, 8), number(find(data, "stsz")[0].body, 12)
    whole = data[at:at + size]
    cut = mp4.plain([find(data, "stsd")[0].body[8:]], [whole, whole[:-1]])
    assert f"offset {cut.rindex(whole[:-1])} is damaged" in inject(cut, 1, code=3)
    assert hdrcast.json("extract", tmp_path / "in.mp4", "-o", tmp_path / "a.jsonl")["faults"] == 1


def test_a_still_image_is_named(hdrcast, streams):
    image = streams / "pictures/cosmos1650_yuv444_10bpc_p3pq.avif"
    assert "still image" in hdrcast("extract", image, "-o", "-", code=3).stderr
