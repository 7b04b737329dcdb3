"""Prints the benchmark's results as Markdown."""

# Each part of the results, with the heading of its ratio and how its target binds.
PARTS = {
    "ourselves": ("Ratio for a pixel", "≤"),
    "threads": ("Times faster on two threads", "≥"),
    "streams": ("Adds", "≤"),
    "tables": (None, "≤"),
    "steadiness": ("Ratio", "≤"),
}


def milliseconds(times):
    digits = 1 if times["median"] >= 1 else 3
    median, lowest, highest = (f"{times[k]:.{digits}f}" for k in ("median", "lowest", "highest"))
    return median if times["lowest"] == times["highest"] else f"{median} ({lowest}–{highest})"


def cells(row, ratio_heading, relation):
    found = {"Job": row["job"], "ms": milliseconds(row["ms"])}
    if row["against"]:
        found |= {"Against": row["against"], "Its ms": milliseconds(row["against_ms"]),
                  ratio_heading: f"{row['ratio']:.2f}"}
        if row["against"] != "median":
            found["By medians"] = f"{row['ratio_of_medians']:.2f}"
    return found | {"Target": target(row, relation)}


def verdict(row):
    return "" if row["met"] else ", **missed**"


def target(row, relation):
    return f"{relation} {row['target']}{verdict(row)}" if row["target"] else ""


def peer_cells(row):
    """docs/performance.md takes the columns up to the peer's own time."""
    def speed(of):
        lower = f"{min(of['ratio'], of['ratio_of_medians']):.1f}"
        return f"{lower} ({of['target']}{verdict(of)})" if of["target"] else lower

    def median(times):
        return f"{times['median']:.1f}"

    found = {"Job": row["job"], "Against": row["against"], "ms": median(row["ms"]),
             "Times faster (target)": speed(row)}
    if narrow := row["without_avx512"]:
        found |= {"AVX2: ms": median(narrow["ms"]), "AVX2: times faster (target)": speed(narrow)}
    swscale = row["swscale_ms"]
    ratio = swscale and f"{swscale['median'] / row['ms']['median']:.0f}"
    return found | {"Its ms": median(row["against_ms"]),
                    "Slowest picture, ms": f"{row['slowest_ms']:.1f}",
                    "Times faster than swscale": ratio or ""}


def print_table(rows):
    words = ("Job", "Against", "Target", "Channel")
    print("\n| " + " | ".join(rows[0]) + " |")
    print("|" + "|".join("---" if heading in words else "--:" for heading in rows[0]) + "|")
    for row in rows:
        print("| " + " | ".join(row.values()) + " |")


def channel_cells(name, shares):
    ours = (shares["pixels"] + shares["metadata"]) / sum(shares.values())
    return {"Channel": name, "Our pixels, ms": f"{shares['pixels']:.1f}",
            "Our metadata, ms": f"{shares['metadata']:.2f}",
            "Codec and the rest, ms": f"{shares['codec']:.1f}", "Our share": f"{ours:.0%}"}


def print_tables(results):
    print("{processor}, Highway target {vectors}, FFmpeg {ffmpeg}".format(**results["machine"]))
    print(f"A frame copy takes {milliseconds(results['frame_copy_ms'])} ms.")
    if results["peers"]:
        print_table([peer_cells(row) for row in results["peers"]])
    for part, style in PARTS.items():
        if results[part]:
            print_table([cells(row, *style) for row in results[part]])
    if channel := results["channel"]:
        print_table([channel_cells(name, channel[name]) for name in ("sending", "receiving")])
        print(f"\nThe channel has {channel['megabits_per_second']:.1f} Mb/s.")
