#!/usr/bin/env bash
# Builds for AArch64 in build-aarch64, and runs the core, kernel and element tests under qemu.
# Emulation shows that NEON gives the right codes. It says nothing about speed.
#
#   tests/aarch64/run.sh [core] [kernels] [elements]
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"

suites=("$@")
((${#suites[@]} > 0)) || suites=(core kernels elements)
for suite in "${suites[@]}"; do
  [[ $suite =~ ^(core|kernels|elements)$ ]] || {
    say "There is no suite '$suite' here: give core, kernels or elements" >&2
    exit 2
  }
done

# qemu does floating point in software, so each of these would take from ten seconds to many minutes.
# GTEST_FILTER='*' HDRCAST_TRIALS=150 leaves nothing out.
left_out=(
  # Long runs of pictures through the sender's analysis.
  '*BlinkingHighlight*' 'SlHdrPre.WithWhiteStretchEveryOtherArea*' 'Generation.AnyPictureGives*'
  'Bars.*' 'SceneCuts.*' 'Meter.TheGridIsClose*'
  # Eight frames of 4K.
  VideoFilter.NeedsLittleMemoryBeyondItsPool
  # Sweeps of code that has no vectors.
  'AnnexD.AnyLightGives*' 'AnnexD.ForwardFitsBt709*' '*/Director.AnyGrade*' '*/Director.EachControl*'
  # GamutPass.InTheReceiver and slhdr-pre's tests still run Annex D's kernels.
  GamutPass.FollowsTheReference GamutPass.InTheSender
)
# This starts itself again, which the kernel cannot do for a program of another processor.
left_out+=(Layouts.WorkInOrcsEmulator)
# Random plans for each accuracy test, in place of 150 or 200.
export HDRCAST_TRIALS=${HDRCAST_TRIALS:-20}
# Scanning all of GStreamer's plugins would be slow too.
plugins=(
  app coreelements isomp4 libav png videoconvertscale videofilter videoparsersbad videorate
  videotestsrc x264 x265
)

install_packages aarch64
build=$project/build-aarch64
sysroot=$build/sysroot
"$project/tests/aarch64/sysroot.sh" "$sysroot"
printf "[constants]\nsysroot = '%s'\n" "$sysroot" >"$build/sysroot.ini"

export PATH=/usr/lib/ccache:$PATH
configure --cross-file "$build/sysroot.ini" --cross-file "$project/tests/aarch64/cross.ini" \
  -Dwerror=true -Dtests=enabled -Dcli=disabled -Djson=enabled -Dmatroska=disabled
targets=(gst/api/libhdrcast-1.0.so.0.1.0 ext/json/libgsthdrcastjson.so)
for suite in "${suites[@]}"; do targets+=("tests/${suite}_test"); done
compile -k 0 gst/libgsthdrcast.so "${targets[@]}"

# Without its NEON kernels Highway would fall back on Orc's, and the tests would still pass.
aarch64-linux-gnu-nm -C "$build/gst/libgsthdrcast.so" | grep 'pixel::N_NEON::' >/dev/null || {
  say "The plugin has no NEON kernels" >&2
  exit 1
}

mkdir -p "$build/plugins"
for plugin in "${plugins[@]}"; do
  ln -sf "$sysroot/usr/lib/aarch64-linux-gnu/gstreamer-1.0/libgst$plugin.so" "$build/plugins/"
done
export GST_PLUGIN_SYSTEM_PATH=$build/plugins GST_REGISTRY_FORK=no
GTEST_FILTER=${GTEST_FILTER:--$(IFS=: && echo "${left_out[*]}")}
export GTEST_FILTER

say "Testing, which takes some minutes"
ulimit -c 0
report=$build/meson-logs/testlog.junit.xml
rm -f "$report"
status=0
meson test -C "$build" --no-rebuild --print-errorlogs --timeout-multiplier 4 "${suites[@]}" ||
  status=$?
python3 "$project/tests/summary.py" "$report" || status=1
exit "$status"
