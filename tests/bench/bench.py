"""Times the elements beside FFmpeg's nearest filters, on the same frames, in the same run.

Prints tables, and exits with 1 if a target is missed. Start it with run.sh.
"""

import argparse
import json
import os
import re
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import channel
import jobs
from clips import Clips
from peers import Peer
from tables import print_tables

ROUNDS = 9
PARSER = "h265parse"


class Bench:
    """Takes measurements, and keeps each round's median in milliseconds."""

    def __init__(self, options):
        self.options = options
        self.clips = Clips(options.build / "bench", options.pictures, options.broadcast)
        self.cpu = defaultdict(list)
        self.wall = defaultdict(list)
        self.slowest = defaultdict(list)  # Of the pictures that are cycled, by the wall.
        self.vectors = self.frame_times(replace(jobs.COPY, frames=1))["vectors"]

    def stopwatch(self, avx512=True, **arguments):
        arguments["avx512"] = None if avx512 and not self.options.no_avx512 else "no"
        words = [f"{name}={value}" for name, value in arguments.items() if value is not None]
        return json.loads(subprocess.check_output(
            [self.options.build / "tests" / "bench_elements", *words]))

    def frame_times(self, job):
        source = job.video(job.takes)
        return self.stopwatch(
            element=job.element and f"{self.clips.filled(job.element)} n-threads={job.threads}",
            threads=job.threads, avx512=job.avx512,
            clip=self.clips.path(source), frames=job.frames, message=job.message,
            moving=job.moving, to=job.video(job.gives).caps, **{"from": source.caps})

    def measure(self, what):
        if isinstance(what, Peer):
            self.wall[what].append(what.measure(self.clips))
        elif isinstance(what, jobs.StreamJob):
            times = self.stopwatch(
                element=what.name, message=what.message, frames=2000,
                clip=channel.elementary_stream(self.clips, with_messages=not what.message),
                **{"from": "video/x-h265,stream-format=byte-stream"})
            self.cpu[what].append(statistics.mean(times["cpu"]))
            self.cpu[what, PARSER].append(sum(times["parser_cpu"]) / len(times["cpu"]))
        else:
            times = self.frame_times(what)
            self.cpu[what].append(statistics.median(times["cpu"]))
            self.wall[what].append(statistics.median(times["wall"]))
            pictures = 16 if what.content == "broadcast" else 4
            self.slowest[what].append(max(min(times["wall"][i::pictures]) for i in range(pictures)))

    def take_turns(self, subjects):
        """Each in turn, round after round, so that a busy spell on the host decides nothing."""
        for number in range(self.options.rounds):
            print(f"Round {number + 1} of {self.options.rounds}", file=sys.stderr)
            for subject in subjects:
                self.measure(subject)

    def swscale_times(self, peers):
        ffmpeg = self.options.ffmpeg8
        return {peer: summary(peer.measure_swscale(ffmpeg, self.clips, self.options.rounds))
                for peer in dict.fromkeys(peers) if ffmpeg and peer.swscale}


def summary(times):
    return {"median": statistics.median(times), "lowest": min(times), "highest": max(times)}


def row(job, ours, against, theirs, ratio, at_least=None, at_most=None):
    """`ratio` is a function of the two times. A neighbour on the host can double a round's time,
    so the target must hold both for the fastest rounds and for the medians."""
    ours, theirs = summary(ours), theirs and summary(theirs)
    value, of_medians = (ratio(ours[k], theirs and theirs[k]) for k in ("lowest", "median"))
    low, high = sorted((value, of_medians))
    met = low >= at_least if at_least else high <= at_most if at_most else None
    return {"job": job.name, "ms": ours, "against": against, "against_ms": theirs, "ratio": value,
            "ratio_of_medians": of_medians, "target": at_least or at_most, "met": met}


def speed_up(ours, theirs):
    return theirs / ours


def share(ours, theirs):
    return ours / theirs


def on_two_threads(job):
    return replace(job, threads=2)


def without_avx512(job):
    return replace(job, avx512=False)


def run(bench, wanted):
    def chosen(rows, title=""):
        return [entry for entry in rows if wanted(entry[0].name + title)]

    wide = bench.vectors.startswith("AVX3")

    peers, ourselves = chosen(jobs.AGAINST_PEERS), chosen(jobs.AGAINST_OURSELVES)
    threads, streams = chosen(jobs.ON_TWO_THREADS, ", two threads"), chosen(jobs.BESIDE_THE_PARSER)
    tables = chosen(jobs.TABLES)
    peers = [entry for entry in peers if entry[0].content != "broadcast" or bench.clips.broadcast]
    bench.take_turns(list(dict.fromkeys([
        jobs.COPY, *(s for job, other, *_ in peers + ourselves for s in (job, other)),
        *(without_avx512(job) for job, *_ in peers if wide),
        *(s for job, _ in threads for s in (job, on_two_threads(job))),
        *(job for job, _ in streams + tables)])))
    cpu, wall = bench.cpu, bench.wall
    swscale = bench.swscale_times(peer for _, peer, *_ in peers) if peers else {}

    # FFmpeg's stopwatch goes by the clock on the wall, so here ours does too.
    def against_peer(job, peer, least):
        return row(job, wall[job], peer.name, wall[peer], speed_up, at_least=least) | {
            "slowest_ms": min(bench.slowest[job])}

    def against_peers(job, peer, least, least_if_wide):
        return against_peer(job, peer, least_if_wide if wide else least) | {
            "swscale_ms": swscale.get(peer),
            "without_avx512": against_peer(without_avx512(job), peer, least) if wide else None}

    def for_each_pixel(job, other):
        scale = other.video(other.takes).pixels / job.video(job.takes).pixels
        return lambda ours, theirs: scale * ours / theirs

    def steadiness(job, most):
        times = bench.frame_times(job)["cpu"]
        slow = float(np.percentile(times, 99.9))
        return row(job, [slow], "median", [statistics.median(times)], share, at_most=most)

    return {
        "frame_copy_ms": summary(cpu[jobs.COPY]),
        "peers": [against_peers(*entry) for entry in peers],
        "ourselves": [row(job, cpu[job], other.name, cpu[other], for_each_pixel(job, other),
                          at_most=most) for job, other, most in ourselves],
        "threads": [row(job, wall[on_two_threads(job)], "one thread", wall[job], speed_up,
                        at_least=least) for job, least in threads],
        "streams": [row(job, cpu[job], PARSER, cpu[job, PARSER], share, at_most=most)
                    for job, most in streams],
        "tables": [row(job, cpu[job], None, None, lambda ours, _: ours, at_most=most)
                   for job, most in tables],
        "steadiness": [steadiness(job, most) for job, most in chosen(jobs.STEADINESS)],
        "channel": channel.measure(bench.clips) if wanted("channel") else None,
    }


def machine(bench):
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    versions = [subprocess.check_output([program, "-version"], text=True).split()[2]
                for program in ("ffmpeg", bench.options.ffmpeg8) if program]
    return {"processor": processor and processor[1], "vectors": bench.vectors,
            "ffmpeg": " and ".join(versions)}


def main():
    parser = argparse.ArgumentParser(prog="tests/bench/run.sh", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--only", metavar="REGEX", help="run only the rows whose names match")
    parser.add_argument("--rounds", type=int, default=ROUNDS, choices=range(1, 100), metavar="N")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the results here")
    parser.add_argument("--no-avx512", action="store_true",
                        help="stand in for a processor without it; FFmpeg still uses it")
    parser.add_argument("--ffmpeg8", metavar="PROGRAM", default=os.environ.get("HDRCAST_FFMPEG8"),
                        help="FFmpeg 8 or later, whose swscale is then a second peer")
    parser.add_argument("--broadcast", metavar="FILE", help="a recording in 1080p BT.709")
    parser.add_argument("pictures", nargs="*", help="in linear light, such as OpenEXR files")
    options = parser.parse_args()

    bench = Bench(options)
    results = run(bench, lambda name: re.search(options.only or "", name))
    rows = [entry for part in results.values() if isinstance(part, list) for entry in part]
    if not rows and not results["channel"]:
        parser.error(f"no row's name matches {options.only}")
    results = {"machine": machine(bench)} | results
    print_tables(results)
    if options.json:
        options.json.write_text(json.dumps(results, indent=1, ensure_ascii=False) + "\n")
    return 1 if any(entry["met"] is False for entry in rows) else 0


if __name__ == "__main__":
    sys.exit(main())
