"""Every command that writes, over containers, sound codecs, subtitles, trims and rotations: the
output has all that the input has, or the command names it. HDRCAST_SEEDS asks for more cases."""

import json
import os
import random

import pytest
from pytest import approx

from grading import Grading
from json_lines import numbered
from programmes import Played, ingredients, programme
from tools import ffmpeg, run

SOUNDS = {
    "mp4": ["aac", "ac3", "eac3", "libopus", "flac", "libmp3lame", "alac"],
    "mov": ["aac", "pcm_s16le", "ac3"],
    "mkv": ["aac", "ac3", "eac3", "libopus", "flac", "truehd", "mp2", "pcm_s16le", "libvorbis"],
    "ts": ["aac", "ac3", "eac3", "mp2", "libopus"],
    "m2ts": ["ac3", "eac3"],
}
SUBTITLES = {"mp4": ["mov_text"], "mov": ["mov_text"], "mkv": ["srt", "ass"]}
NOT_IN = {"mp4": {"pcm_s16le"}, "mkv": set(), "ts": {"flac", "alac", "pcm_s16le", "libvorbis"}}
COMMANDS = ["strip", "inject", "signal", "generate", "convert", "grade"]
SEEDS = int(os.environ.get("HDRCAST_SEEDS", 18))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return ingredients(tmp_path_factory.mktemp("ingredients"))


def write(hdrcast, command, source, output, pictures, code):
    if command == "grade":
        with Grading(hdrcast.path, source):
            return hdrcast("grade", source, "--export", output, code=code).stderr
    more = [numbered(output.with_suffix(".jsonl"), pictures)] if command == "inject" else []
    return hdrcast(command, source, *more, "-o", output, code=code).stderr


def roll_of(path):
    """FFmpeg 5.1 does not read Matroska's."""
    tracks = json.loads(run("mkvmerge", "-J", path))["tracks"]
    return tracks[0]["properties"].get("projection_pose_roll", 0)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_output_has_all_that_the_input_has(hdrcast, folder, tmp_path, seed):
    chance = random.Random(seed)
    command, target = COMMANDS[seed % 6], list(NOT_IN)[seed // 6 % 3]
    kind = chance.choice([*SOUNDS, "mp4", "mkv"])
    codecs = chance.choices(SOUNDS[kind], k=chance.choice([1, 2]))
    source = programme(folder, tmp_path / f"whole.{kind}", codecs,
                       chance.choice([None, *SUBTITLES.get(kind, []) * 2]))
    if kind in ("mp4", "mov"):
        whole, source = source, tmp_path / f"in.{kind}"
        ffmpeg("-ss", chance.choice([0, 0.4, 0.52]), "-i", whole, "-map", 0, "-dn", "-c", "copy",
               "-strict", -2, "-metadata:s:v", f"rotate={chance.choice([0, 90, 180, 270])}", source)
    before, output = Played(source), tmp_path / f"out.{target}"
    print(command, kind, codecs, target)

    misfits = NOT_IN[target] & set(codecs) if (kind, target) != ("mov", "mp4") or (
        command == "convert") else set()
    if misfits and command != "convert":
        told = write(hdrcast, command, source, output, len(before.pictures), code=2)
        assert "audio track" in told and "--video-only" in told and not output.exists()
        return
    told = write(hdrcast, command, source, output, len(before.pictures), code=0)
    after = Played(output)

    reappear = len(after.pictures) - len(before.pictures)
    assert reappear == 0 or (target != "mp4" and command != "convert"
                             and f"{reappear} hidden pictures" in told)
    assert after.pictures[reappear:] == approx(before.pictures, abs=0.0011)

    assert len(after.sounds) == len(before.sounds)
    for codec, old, new in zip(codecs, before.sounds, after.sounds):
        assert ("encoded anew" in told and new.codec == "aac" if codec in misfits
                else new.codec.replace("mp3", "mp2") == old.codec.replace("mp3", "mp2"))
        assert new.tone == approx(old.tone, abs=0.002)
        assert new.start < old.start + 0.002 and old.end - 0.002 < new.end < old.end + 0.05
        # Of hidden sound before the first picture, only a packet or two is left.
        assert new.start > min(old.start, after.pictures[0]) - 0.07
        assert new.language == old.language
        if target == "ts":
            assert new.flags >= old.flags - {"default"}
        else:
            # A transport stream has no default, so one track gains that flag.
            assert old.flags <= new.flags <= old.flags | ({"default"} if "ts" in kind else set())

    if target == "ts":
        assert ("subtitle track" in told) == bool(before.subtitles)
        assert ("chapters" in told) == bool(before.chapters)
    else:
        assert after.subtitles == [(language, approx(time, abs=0.002), text)
                                   for language, time, text in before.subtitles]
        assert list(after.chapters) == list(before.chapters) and after.title == before.title
        assert after.chapters.get("Two") == approx(before.chapters.get("Two"), abs=0.002)
        assert "cannot be put" not in told or misfits or reappear

    if command == "convert":
        assert (after.video["width"], after.rotation) == (64 if before.rotation % 180 else 96, 0)
    elif target == "ts":
        assert ("rotation" in told) == (before.rotation != 0)
    else:
        assert (roll_of(output) if target == "mkv" else after.rotation) % 360 == (
            before.rotation % 360)
