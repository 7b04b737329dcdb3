"""What all subcommands share: help, the man page, exit codes, and whole outputs."""

import os
import pty
import re
import resource
import shlex
import signal
import subprocess

import pytest

from tools import hevc_clip

COMMANDS = ["inspect", "check", "extract", "inject", "strip", "signal", "generate", "convert",
            "report", "grade", "manifest"]


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return hevc_clip(tmp_path_factory.mktemp("command") / "clip.mp4")


@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_the_help_are_understood(hdrcast, tmp_path, command):
    assert f"\n  {command} " in hdrcast("--help").stdout
    examples = re.findall(rf"^  hdrcast ({command} .*)$", hdrcast(command, "--help").stdout, re.M)
    on_files = [line for line in examples if "://" not in line and "--follow" not in line]
    assert on_files
    for line in on_files:
        # Their files are not there, which is found out after the arguments have been accepted.
        hdrcast(*shlex.split(line.split("|")[0]), code=3, cwd=tmp_path)


def test_the_man_page_is_sound_and_complete(hdrcast):
    page = subprocess.run(["man", "--warnings", "-l", "-"], input=hdrcast("--man").stdout,
                          capture_output=True, text=True, check=True,
                          env={**os.environ, "LC_ALL": "C.UTF-8"})
    assert page.stderr == ""
    for word in [*COMMANDS, "--display-peak", "EXIT STATUS"]:
        assert word in page.stdout


@pytest.mark.parametrize("arguments, complaint", [
    ([], "Name a command"),
    (["play"], "'play' is not a command"),
    (["extract"], "FILE is required"),
    (["inspect", "a", "--colour"], "--colour"),
    (["inspect", "a", "--track", "one"], "'one' is not a whole number"),
    (["convert", "a", "-o", "b", "--display-peak", "nan"], "'nan' is not a number"),
    (["convert", "a", "-o", "b", "--display-peak", "5"], "5 is not from 100 to 10000"),
    (["convert", "a", "-o", "b", "--to", "hdr"], "none of sdr, pq, hlg"),
    (["generate", "a", "-o", "b", "--formats", "vivid"], "'vivid' is none of sl-hdr1"),
])
def test_wrong_arguments_are_named(hdrcast, arguments, complaint):
    assert complaint in hdrcast(*arguments, code=2).stderr


def test_unreadable_inputs_are_named(hdrcast, tmp_path):
    (tmp_path / "empty").touch()
    (tmp_path / "text").write_text("no video here\n" * 100)
    os.mkfifo(tmp_path / "pipe")
    for name, complaint in {"absent": "No such file", ".": "a folder", "empty": "is empty",
                            "text": "is not an elementary stream", "pipe": "regular"}.items():
        assert complaint in hdrcast("inspect", tmp_path / name, code=3).stderr


def test_the_input_is_not_overwritten_under_another_name(hdrcast, clip, tmp_path):
    (tmp_path / "link.mp4").symlink_to(clip)
    assert "also an input" in hdrcast("strip", clip, "-o", tmp_path / "link.mp4", code=2).stderr


def test_a_link_leads_the_output_to_a_file_that_is_not_there_yet(hdrcast, clip, tmp_path):
    (tmp_path / "link.mp4").symlink_to("new.mp4")
    hdrcast("strip", clip, "-o", tmp_path / "link.mp4")
    assert (tmp_path / "link.mp4").is_symlink() and (tmp_path / "new.mp4").is_file()


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
def test_a_replaced_file_keeps_its_owner_and_mode(hdrcast, clip, tmp_path):
    out = tmp_path / "out.mp4"
    out.touch(0o640)
    os.chown(out, 33, 34)
    hdrcast("strip", clip, "-o", out)
    assert (out.stat().st_uid, out.stat().st_gid, out.stat().st_mode & 0o777) == (33, 34, 0o640)


def test_the_standard_output_by_its_path_gets_no_summary(hdrcast, clip):
    assert (hdrcast("generate", clip, "-o", "/dev/stdout").stdout ==
            hdrcast("generate", clip, "-o", "-").stdout)


@pytest.mark.parametrize("at_the_limit", [signal.SIG_IGN, signal.SIG_DFL])
def test_a_limit_on_file_size_leaves_the_old_output(hdrcast, clip, tmp_path, at_the_limit):
    def limit_files():
        signal.signal(signal.SIGXFSZ, at_the_limit)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    out = tmp_path / "out.mp4"
    out.write_text("old")
    hdrcast("strip", clip, "-o", out, code=4, preexec_fn=limit_files, restore_signals=False)
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "old"


def test_progress_shows_only_on_a_terminal(hdrcast, clip, tmp_path):
    arguments = ["generate", clip, "-o", tmp_path / "a.jsonl"]
    assert hdrcast(*arguments).stderr == ""
    ours, theirs = pty.openpty()
    subprocess.run([hdrcast.path, *arguments], stderr=theirs, check=True)
    assert re.search(rb"\[[# ]+\] +\d+%", os.read(ours, 4096))
