"""Prints what the shaders cost on Mesa's software renderer, beside libplacebo's.

    gl_bench.py BUILD

Operations and texture reads are counted in Mesa's own listing of the linked fragment shaders.
"""

import os
import re
import subprocess
import sys

FRAMES = 7
# A title, the arguments of bench_gl, and whether libplacebo has the job too.
JOBS = [("HDR10 to SDR", "none pq sdr", True), ("HDR10 to 600 cd/m²", "none pq pq", True),
        ("HLG to SDR", "none hlg sdr", True), ("SL-HDR1", "sl-hdr1-bt709 sdr pq", False),
        ("SL-HDR1 with Annex D", "sl-hdr1-annex-d sdr pq", False),
        ("HDR Vivid", "hdr-vivid pq pq", False), ("HDR10+", "hdr10plus pq pq", False),
        ("ST 2094-10 to SDR", "st2094-10 pq sdr", False)]


def counted(listing):
    """Scalar operations and texture reads. Moves and loads of constants do not count."""
    operations = reads = 0
    for shader in listing.split("shader: MESA_SHADER_")[1:]:
        if not shader.startswith("FRAGMENT") or "usampler2D pixels" in shader:
            continue
        for size, name in re.findall(r"vec(\d+) +\d+ +(?:div |con )?ssa_\d+ = !?(?:\(\w+\))?(\w+)",
                                     shader):
            if name in ("tex", "txf", "txl"):
                reads += 1
            elif not re.fullmatch(r"mov|vec\d+|load_const|intrinsic|deref_\w+|phi|undefined", name):
                operations += int(size)
    return operations, reads


def measure(build, side, job):
    result = subprocess.run(
        [f"{build}/tests/bench_gl", side, *job.split(), str(FRAMES)], capture_output=True,
        text=True, check=True,
        env=os.environ | {"ST_DEBUG": "nir", "MESA_SHADER_CACHE_DISABLE": "true",
                          "LP_NUM_THREADS": "1"})
    return [*result.stdout.splitlines()[-1].split(), *counted(result.stderr)]


def main(build):
    print("| Job | New metadata, ms | Operations | Reads | Frame, ms "
          "| libplacebo: operations | Reads | Frame, ms |")
    print("|---|" + "--:|" * 7)
    for title, job, has_peer in JOBS:
        frame, update, *counts = measure(build, "hdrcast", job)
        peer, *peer_counts = measure(build, "libplacebo", job) if has_peer else ("", "", "")
        cells = [title, update, *counts, frame, *peer_counts, peer]
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
