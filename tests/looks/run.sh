#!/usr/bin/env bash
# Builds, and prints the score card of how pictures look. Arguments go to score_card.py: see --help.
# With micromamba on the PATH, it installs conda-forge's FFmpeg in the build folder, for libplacebo.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"

install_packages build run test looks
configure -Dtests=enabled
compile gst/libgsthdrcast.so ext/cli/hdrcast

peer=()
prefix=$build/tools/ffmpeg
if [[ ! -x $prefix/bin/ffmpeg ]] && command -v micromamba >/dev/null; then
  micromamba create -y -q -p "$prefix" --override-channels -c conda-forge ffmpeg
fi
if [[ -x $prefix/bin/ffmpeg ]]; then
  peer=(--libplacebo "$prefix/bin/ffmpeg")
else
  say "There is no micromamba, so libplacebo is left out"
fi
HDRCAST=$build/ext/cli/hdrcast LD_LIBRARY_PATH=$build/gst/hdrmeta \
  exec /usr/bin/python3 -B "$project/tests/looks/score_card.py" "${peer[@]}" "$@"
