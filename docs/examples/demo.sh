#!/usr/bin/env bash
# Builds hdrcast, and runs the whole chain from a headend to a receiver. With a file, it plays that
# instead. The results go to ./demo-output.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../../tests/setup.sh"

fail() {
  printf 'demo: %s\n' "$*" >&2
  exit 1
}

if (($# > 1)) || [[ ${1:-} == -h || ${1:-} == --help ]]; then
  echo "usage: $0 [FILE]    FILE holds H.264 or H.265, bare or in MP4, Matroska or a transport stream"
  exit $(($# > 1 ? 2 : 0))
fi
[[ $# == 0 || (-f $1 && -r $1) ]] || fail "cannot read the file '$1'"

install_packages build run
[[ -f $build/build.ninja ]] || configure -Dtests=auto
compile gst/libgsthdrcast.so ext/cli/hdrcast

out=$PWD/demo-output
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; rm -rf "$work"' EXIT
mkdir -p "$out"

if (($# == 0)); then
  cd "$work"
  # shellcheck source=docs/examples/whole_chain.sh
  source "$project/docs/examples/whole_chain.sh"
else
  file=$1
  # Launch lines have quoting rules of their own, so they get a plain name.
  ln -s "$(realpath -- "$file")" "$work/input"
  cd "$work"
  # shellcheck source=docs/examples/play_file.sh
  source "$project/docs/examples/play_file.sh"
fi
