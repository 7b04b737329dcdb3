#!/usr/bin/env bash
# Builds and runs the benchmark of the elements. Arguments go to bench.py: see --help.
# With --all first, it goes on to transport streams, the C library, the command, the relay and
# director mode.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"

all=false
if [[ ${1-} == --all ]]; then
  all=true
  shift
fi

install_packages build run test
configure -Dtests=enabled
compile gst/libgsthdrcast.so tests/bench_elements
if $all; then compile ext/cli/hdrcast tests/bench_transport_stream tests/bench_tables; fi

shopt -s nullglob
photographs=("$project"/../shared/streams/pictures/*.exr)
((${#photographs[@]} > 0)) || say "No photographs in ../shared: using generated pictures"
status=0
measure() { "$@" || status=$?; }
script() { measure /usr/bin/python3 -B "$project/tests/bench/$1" "${@:2}"; }

broadcast=("$project"/../shared/streams/slhdr/*_161-165.mp4)
((${#broadcast[@]} > 0)) || say "No broadcast in ../shared: the off-air rows are left out"
script bench.py --build "$build" "${broadcast[@]/#/--broadcast=}" "$@" "${photographs[@]}"
if $all; then
  echo
  measure "$build/tests/bench_transport_stream"
  echo
  measure "$build/tests/bench_tables"
  echo
  script command.py "$build"
  echo
  script relay_bench.py "$build" "${photographs[@]}"
  echo
  script preview.py "$build/ext/cli/hdrcast"
fi
exit "$status"
