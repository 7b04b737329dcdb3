#!/usr/bin/python3
"""Measures the speed and the memory of the hdrcast command and of hdr-mp4-desc.

Usage: command.py BUILD [TEXT]. With TEXT, only the carriages that have it in their name are run.
Times are CPU time, user and system, of the whole process with its start-up. The encoded clips are
kept in BUILD/bench-clips. It prints Markdown, and fails if a target is missed.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
import command_streams as streams  # noqa: E402
from command_streams import CLIP_FRAMES, FRAME_RATE, Carriage  # noqa: E402

LEAST_TIMES_FASTER = 20
LEAST_GIGABITS = 1
MOST_MEGABYTES = 100

LONG = 60 * FRAME_RATE // CLIP_FRAMES  # Repeats of the clip that make a minute.
SHORT = LONG // 10
COMMANDS = ("inspect", "extract", "inject", "strip")
COUNTED_AS = {"inject": "written", "extract": "messages", "strip": "removed"}
OTHER_CONTAINERS = {streams.ELEMENTARY: ".mp4", streams.TS: ".mkv", streams.MP4: ".ts"}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    input_size: int
    output: str

    @property
    def gigabits(self) -> float:
        return 8 * self.input_size / self.seconds / 1e9


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(source: Path, *arguments: str | Path) -> Run:
    """A child of Python would count Python's memory as its own, so GNU time starts it."""
    before = children_seconds()
    result = subprocess.run(["/usr/bin/time", "-f", "%M", *arguments], capture_output=True,
                            text=True, timeout=600)
    if result.returncode != 0:
        sys.exit(f"{' '.join(map(str, arguments))} failed:\n{result.stderr}")
    return Run(children_seconds() - before, int(result.stderr.split()[-1]) * 1024 / 1e6,
               source.stat().st_size, result.stdout)


class Table:
    def __init__(self, title: str, *heads: str) -> None:
        self.lines = [title, ""]
        self.add(*heads)
        self.lines.append("|---|" + "--:|" * (len(heads) - 1))
        self.head_size = len(self.lines)

    def add(self, *cells: str) -> None:
        self.lines.append(f"| {' | '.join(cells)} |")

    def print(self) -> None:
        if len(self.lines) > self.head_size:
            print("\n".join(self.lines), end="\n\n")


class Benchmark:
    def __init__(self, build: Path, folder: Path) -> None:
        self.program = build / "ext/cli/hdrcast"
        self.cache = build / "bench-clips"
        self.cache.mkdir(exist_ok=True)
        self.folder = folder
        self.misses: list[str] = []
        self.peer = Table("Against `ffprobe -show_frames` on 2160p H.265, in CPU ms a picture:",
                          "Mb/s", "`ffprobe`", "`extract`", "Times faster")
        heads = [f"`{command}`" for command in COMMANDS]
        self.speed = Table("Gb/s of input, on a minute of video:", "Carriage", "Mb/s", *heads)
        self.memory = Table("Peak MB, on six seconds and on a minute:", "Carriage", *heads)
        self.signalling = Table("Signalling, on a minute:", "Job", "Gb/s", "Peak MB")
        self.remuxing = Table("Into another container, through libavformat, with no target for "
                              "speed:", "Job", "Gb/s", "Peak MB")

    def hdrcast(self, command: str, source: Path, *arguments: str | Path) -> Run:
        return measure(source, self.program, command, source, *arguments, "--json")

    def run_commands(self, carriage: Carriage, repeats: int) -> dict[str, Run]:
        """Leaves `plain`, `full` and `list.jsonl` in the folder."""
        plain, full = (self.folder / (name + carriage.extension) for name in ("plain", "full"))
        payloads, listed = self.folder / "payloads.jsonl", self.folder / "list.jsonl"
        pictures = repeats * CLIP_FRAMES
        carriage.write(self.cache, plain, repeats)
        carriage.write_list(payloads, pictures)
        # With the fields too, as in a list that was extracted.
        self.hdrcast("extract", payloads, "-o", listed)
        runs = {"inject": self.hdrcast("inject", plain, listed, "-o", full),
                "inspect": self.hdrcast("inspect", full),
                "extract": self.hdrcast("extract", full, "-o", listed),
                "strip": self.hdrcast("strip", full, "-o", plain)}
        for command, key in COUNTED_AS.items():
            if json.loads(runs[command].output)[key] != dict.fromkeys(carriage.formats, pictures):
                sys.exit(f"{carriage.name}: {command} lost messages: {runs[command].output}")
        return runs

    def judge_speed(self, job: str, run: Run) -> None:
        if run.gigabits < LEAST_GIGABITS:
            self.misses.append(f"{job}: {run.gigabits:.2f} Gb/s, under {LEAST_GIGABITS}")

    def judge_memory(self, job: str, run: Run) -> None:
        if run.megabytes >= MOST_MEGABYTES:
            self.misses.append(f"{job}: {run.megabytes:.0f} MB, over {MOST_MEGABYTES}")

    def add_row(self, table: Table, job: str, run: Run) -> None:
        self.judge_memory(job, run)
        if table is not self.remuxing:
            self.judge_speed(job, run)
        table.add(job, f"{run.gigabits:.1f}", f"{run.megabytes:.0f}")

    def compare_with_ffprobe(self, full: Path, extract: Run) -> None:
        """ffprobe reads two short parts, and their difference leaves out its start-up."""
        def seconds(pictures: int) -> float:
            run = measure(full, "ffprobe", "-v", "error", "-read_intervals", f"%+#{pictures}",
                          "-show_frames", full)
            if run.output.count("[FRAME]") != pictures:
                sys.exit(f"ffprobe did not show {pictures} pictures")
            return run.seconds

        theirs = (seconds(3 * CLIP_FRAMES) - seconds(CLIP_FRAMES)) / (2 * CLIP_FRAMES)
        ours = extract.seconds / (LONG * CLIP_FRAMES)
        self.peer.add(megabits(extract), f"{theirs * 1000:.1f}", f"{ours * 1000:.3f}",
                      f"{theirs / ours:.0f}")
        if theirs < LEAST_TIMES_FASTER * ours:
            self.misses.append(f"extract is only {theirs / ours:.1f} times faster than ffprobe")

    def run_others(self, carriage: Carriage) -> None:
        plain, full = (self.folder / (name + carriage.extension) for name in ("plain", "full"))
        if extension := OTHER_CONTAINERS.get(carriage):
            run = self.hdrcast("inject", plain, self.folder / "list.jsonl",
                               "-o", plain.with_suffix(extension))
            self.add_row(self.remuxing, f"`inject` from {carriage.extension} to {extension}", run)
        if carriage is streams.MP4:
            run = self.hdrcast("signal", full, "-o", plain)
            self.add_row(self.signalling, f"`signal`, {carriage.name}", run)
        if carriage.extension == ".mp4":
            # A muxer's buffers are pictures, which are about this large.
            run = measure(full, "gst-launch-1.0", "-q", "filesrc", f"location={full}",
                          "blocksize=65536", "!", "hdr-mp4-desc", "!", "filesink",
                          f"location={plain}")
            self.add_row(self.signalling, f"`hdr-mp4-desc`, {carriage.name}", run)

    def run(self, carriage: Carriage) -> None:
        short, long = (self.run_commands(carriage, repeats) for repeats in (SHORT, LONG))
        for command in COMMANDS:
            self.judge_speed(f"{command}, {carriage.name}", long[command])
            self.judge_memory(f"{command}, {carriage.name}", long[command])
        self.speed.add(carriage.name, megabits(long["inject"]),
                       *(f"{long[command].gigabits:.1f}" for command in COMMANDS))
        self.memory.add(carriage.name, *(
            f"{short[name].megabytes:.0f}, {long[name].megabytes:.0f}" for name in COMMANDS))
        if carriage is streams.ELEMENTARY:
            self.compare_with_ffprobe(self.folder / "full.hevc", long["extract"])
        self.run_others(carriage)
        for path in self.folder.iterdir():
            path.unlink()


def megabits(run: Run) -> str:
    return f"{8 * run.input_size * FRAME_RATE / (LONG * CLIP_FRAMES) / 1e6:.0f}"


def main(build_folder: str, text: str = "") -> int:
    build = Path(build_folder).resolve()
    chosen = [carriage for carriage in streams.CARRIAGES if text in carriage.name]
    if not chosen:
        sys.exit(f"No carriage has '{text}' in its name")
    os.environ["GST_PLUGIN_PATH"] = f"{build}/gst:{build}/ext"
    os.environ["GST_REGISTRY"] = f"{build}/registry.bin"
    # Else the first pipeline would pay for scanning the plugins.
    subprocess.run(["gst-inspect-1.0", "hdr-mp4-desc"], check=True, stdout=subprocess.DEVNULL)
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(build, Path(folder))
        for carriage in chosen:
            benchmark.run(carriage)
    for table in (benchmark.peer, benchmark.speed, benchmark.memory, benchmark.signalling,
                  benchmark.remuxing):
        table.print()
    for miss in benchmark.misses:
        print("Missed:", miss)
    return 1 if benchmark.misses else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else __doc__)
