"""Prints the sanitizers' reports in a folder, and fails if there is one that is not excused."""

import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

# Leaks in other projects' code. LeakSanitizer's own suppressions match any frame of a stack, so
# they could hide a leak of ours that such code had called. These match the size of one object,
# then the libraries from the allocation outwards.
FOREIGN_LEAKS = {
    "GLib drops its table of quarks when that grows": r"(16384|32768) libglib-2\.0",
    "mp4mux keeps some blocks when it finalises fragments": r"4096 libglib-2\.0\S*$",
    "qtdemux keeps a buffer of an ATSC 3.0 recording": r"(167|280) libglib-2\.0\S*$",
    "playbin keeps a list node": r"24 libglib-2\.0\S*$",
    "x265 keeps some of each encoder's parameters": r"\S+ (libc\.\S+ )?libx265",
    "x265enc keeps the text of the mastering display": r"[67]\d libc\.\S+$",
    "Python does not free all its objects at exit": r"\S+ python3",
    "Fontconfig keeps a part of its configuration": r"(256|32) libfontconfig",
    "mktemp keeps the name that it prints": r"\S+ mktemp",
    "PyGObject keeps 32 bytes for each pad probe": r"32 libglib-2\.0\S*$",
}
# decodebin3 keeps the caps that it is given. Their sizes are those of any caps, so they are
# excused only as often as it is used: by the name of the report.
CAPS_SIZES = ["296", "296", "72", "40"]
DECODEBIN3_USES = {"test_the_examples_run_docs_box_md": 1, "process.python3.": 3}
SHOWN_LINES = 80  # Each costs a run of the symbolizer.

FRAME = re.compile(r"#\d+ 0x\w+ +\((/[^()]+)\+(0x\w+)\).*")
LEAK = re.compile(r"^(?:Direct|Indirect) leak of .*\n(?: +#.*\n)*"
                  r"(?:\nObjects leaked above:\n(?:0x.*\n)*)?", re.MULTILINE)
OBJECT = re.compile(r"^0x\w+ \((\d+) bytes\)", re.MULTILINE)
AROUND_LEAKS = re.compile(r"=+$|==.*LeakSanitizer: detected memory leaks|SUMMARY: .* leaked in .*",
                          re.MULTILINE)


def excuse_for(size, modules, spare_caps):
    for why, pattern in FOREIGN_LEAKS.items():
        if re.match(pattern, " ".join([size, *modules])):
            return why
    if size in spare_caps and modules == ["libglib-2.0.so.0"]:
        spare_caps.remove(size)
        return "decodebin3 keeps the caps that it is given"
    return None


def excuses_for(leak, spare_caps):
    """One for each object, or none if any lacks one."""
    modules = [Path(module).name for module, _ in FRAME.findall(leak)[1:]]
    if any("hdrcast" in module or module.endswith("_test") for module in modules):
        return []
    found = [excuse_for(size, modules, spare_caps) for size in OBJECT.findall(leak)]
    return found if all(found) else []


def with_symbols(frame):
    found = subprocess.run(["llvm-symbolizer-19", "--pretty-print", "--obj", *frame.groups()],
                           capture_output=True, text=True).stdout.strip()
    return f"{frame[0].split()[0]} {Path(frame[1]).name}: {found}"


def main(folder):
    excused, reports = Counter(), 0
    for path in sorted(Path(folder).iterdir()):
        text = path.read_text(errors="replace")
        spare_caps = CAPS_SIZES * sum(uses for name, uses in DECODEBIN3_USES.items()
                                      if path.name.startswith(name))
        for leak in LEAK.findall(text):
            if excuses := excuses_for(leak, spare_caps):
                excused.update(set(excuses))
                text = text.replace(leak, "", 1)
        if AROUND_LEAKS.sub("", text).strip():
            reports += 1
            print(path)
            if reports <= 5:
                start = re.sub(r"\n{3,}", "\n\n", text).splitlines()[:SHOWN_LINES]
                print(FRAME.sub(with_symbols, "\n".join(start)))
    for why, count in excused.items():
        print(f"Leaks excused, {count}: {why}")
    print(f"Processes with a sanitizer's report: {reports}")
    return 1 if reports else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
