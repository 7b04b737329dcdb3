#!/usr/bin/env bash
# Installs what it needs, builds with sanitizers, and runs tests under them. Any report fails it.
#
#   tests/sanitizers/run.sh [address|thread] [SUITE...]
#
# `address` adds the leak and undefined-behaviour sanitizers. A suite is core, kernels, elements,
# pipelines, or a path of Python tests as pytest takes it.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"
here=$project/tests/sanitizers

kind=${1:-address}
suites=("${@:2}")
case $kind in
  address) all=(core kernels elements pipelines "$project/tests") ;;
  thread)
    # The files whose tests bring two threads to the same code of ours.
    all=("$project"/tests/elements/test_{element_behaviour,threads}.py
      "$project"/tests/cli/test_{monitor,grade,containers,manifest}.py
      "$project"/tests/{api/test_c_library,pipelines/test_playbin}.py)
    ;;
  *)
    say "There is no sanitizer '$kind' here: give address or thread" >&2
    exit 2
    ;;
esac
((${#suites[@]} > 0)) || suites=("${all[@]}")

programs=()
python_tests=()
for suite in "${suites[@]}"; do
  if [[ $suite =~ ^(core|kernels|elements|pipelines)$ ]]; then
    programs+=("tests/${suite}_test")
  elif [[ -e ${suite%%::*} ]]; then
    python_tests+=("$suite")
  else
    say "There is no suite '$suite': give core, kernels, elements, pipelines or a test's path" >&2
    exit 2
  fi
done

install_packages build run test sanitizer
if [[ $kind == address ]]; then
  configure_sanitized
  clang-19 -shared -fPIC "$here/keep_loaded.c" -o "$build/keep_loaded.so"
  preload=$(sanitizer_library asan):$build/keep_loaded.so
else
  build=$project/build-threads
  preload=$(sanitizer_library tsan)
  linking="-shared-libsan -Wl,-rpath,$(dirname "$preload")"
  CC=clang-19 CXX=clang++-19 configure -Db_sanitize=thread -Db_lundef=false -Doptimization=1 \
    -Dtests=enabled -Dintrospection=disabled -Dc_args=-gline-tables-only \
    -Dcpp_args=-gline-tables-only -Dc_link_args="$linking" -Dcpp_link_args="$linking"
  read -ra glib < <(pkg-config --cflags --libs gio-2.0)
  clang-19 -O1 -fno-optimize-sibling-calls -shared -fPIC "$here/glib_locks.c" "${glib[@]}" \
    -o "$build/glib_locks.so"
  preload+=:$build/glib_locks.so
fi
compile gst/libgsthdrcast.so gst/api/libhdrcast-1.0.so.0.1.0 ext/cli/hdrcast ext/json/print-schema \
  ext/json/libgsthdrcastjson.so ext/matroska/libgsthdrcastmatroska.so ext/gl/libgsthdrcastgl.so \
  "${programs[@]}"
# The monitor's tests look for it in the folder of the build that they test.
unpack_promtool

# Every process writes its reports to a file, so that a test which expects a failure hides none.
# That includes crashes and failed assertions; gst-launch must not take SIGSEGV for itself.
results=$build/results
rm -rf "$results"
mkdir -p "$results/reports"
common=log_exe_name=1:handle_segv=2:handle_abort=1:handle_sigill=1:handle_sigtrap=1:exitcode=0
# reports.py judges leaks, and looks up symbols only for what it shows. The fill stands in for the
# MALLOC_PERTURB_ of tests/meson.build.
export ASAN_OPTIONS=$common:abort_on_error=1:symbolize=0:malloc_fill_byte=85
ASAN_OPTIONS+=:check_initialization_order=1:log_path=$results/reports/process
export LSAN_OPTIONS=report_objects=1 UBSAN_OPTIONS=print_stacktrace=1
export TSAN_OPTIONS=$common:suppressions=$here/threads.supp:log_path=$results/reports/process
# Neither GLib nor Python may keep memory in pools of its own.
export G_SLICE=always-malloc PYTHONMALLOC=malloc G_DEBUG=fatal-criticals
export HDRCAST=$build/ext/cli/hdrcast
ulimit -c 0

# The scanner can load our plugins only after the sanitizer's library. What the many other plugins
# leak or lock as they load is not ours to judge.
LD_PRELOAD=$preload ASAN_OPTIONS=$ASAN_OPTIONS:detect_leaks=0 \
  TSAN_OPTIONS=$TSAN_OPTIONS:report_bugs=0 gst-inspect-1.0 hdrcast >/dev/null

say "Testing"
status=0
for program in "${programs[@]}"; do
  # It asks glibc's allocator, which the sanitizers replace.
  GTEST_FILTER=${GTEST_FILTER:--VideoFilter.NeedsLittleMemoryBeyondItsPool} \
    LD_PRELOAD=$([[ $kind == address ]] || echo "$preload") \
    "$build/$program" --gtest_brief=1 --gtest_output="xml:$results/" || status=1
done
if ((${#python_tests[@]} > 0)); then
  LD_PRELOAD=$preload PYTHONPATH=$here /usr/bin/python3 -B -m pytest -q -p no:cacheprovider \
    -p under_sanitizer --junit-xml "$results/python.xml" "${python_tests[@]}" || status=1
fi
python3 "$project/tests/summary.py" "$results"/*.xml || status=1
python3 "$here/reports.py" "$results/reports" || status=1
exit "$status"
