#!/usr/bin/env bash
# Makes the tutorial's two pictures by following it. It needs hdrcast in PATH, the plugin in
# GST_PLUGIN_PATH, Chromium and FFmpeg.
set -euo pipefail
docs=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$docs/../tests/clean-root/tutorial.sh" "$docs/tutorial.md"
# Chromium has no sandbox for root, and the page is our own.
chromium --headless --no-sandbox --user-data-dir=browser --hide-scrollbars --window-size=900,1110 \
  --screenshot=report.png "file://$work/report.html" 2>/dev/null

# A palette keeps the files small.
for name in viewer report; do
  ffmpeg -nostdin -v error -y -i $name.png -bitexact \
    -vf 'split[a][b];[a]palettegen=reserve_transparent=0[p];[b][p]paletteuse=dither=none' \
    "$docs/tutorial-$name.png"
done
