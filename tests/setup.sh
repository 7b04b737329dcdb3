#!/usr/bin/env bash
# Sourced by the demo, the tests, the benchmark and CI: installs Debian 12's packages and builds.

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$project/build

build_packages=(
  g++ meson ninja-build pkg-config
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev libgstreamer-plugins-bad1.0-dev
  liborc-0.4-dev liborc-0.4-dev-bin libhwy-dev
  gobject-introspection libgirepository1.0-dev
  nlohmann-json3-dev libcli11-dev libsoup-3.0-dev libfmt-dev libmatroska-dev libpugixml-dev
  libspng-dev zlib1g-dev libavformat-dev libavcodec-dev libswresample-dev
)
run_packages=(
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
  gstreamer1.0-plugins-bad gstreamer1.0-libav
  ffmpeg fonts-dejavu-core python3 python3-numpy
)
test_packages=(
  libgtest-dev libgmock-dev python3-pytest python3-pytest-xdist python3-jsonschema
  gstreamer1.0-plugins-ugly gstreamer1.0-plugins-base-apps
  edid-decode mediainfo tshark mkvtoolnix man-db time systemd
  chromium chromium-driver python3-selenium
  libegl-dev libgles-dev libegl-mesa0 libgl1-mesa-dri gstreamer1.0-gl gstreamer1.0-x libplacebo-dev
  python3-gi gir1.2-gstreamer-1.0 gir1.2-gst-plugins-base-1.0
  python3-markdown-it jq curl abigail-tools
)
aarch64_packages=(
  g++-aarch64-linux-gnu qemu-user ccache meson ninja-build pkg-config liborc-0.4-dev-bin ffmpeg
)
looks_packages=(python3-pil mesa-vulkan-drivers)
sanitizer_packages=(clang-19 libclang-rt-19-dev llvm-19)
debian_packages=(build-essential debhelper lintian rsync)
clean_root_packages=(debootstrap debian-archive-keyring dpkg-dev git)
lint_packages=(clang-format-22 clang-tidy-22 shellcheck flake8 mypy git)

say() { printf '==> %s\n' "$*"; }

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Debian has promtool only in the package prometheus, whose installation starts a daemon. So the one
# program is unpacked into the build folder, where the tests look for it.
unpack_promtool() (
  if command -v promtool >/dev/null || [[ -x $build/tools/promtool ]]; then return; fi
  say "Unpacking promtool from Debian's package prometheus, which is not installed"
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch" || return
  if ! apt-get download -qq prometheus 2>/dev/null; then
    as_root apt-get update -qq
    apt-get download -qq prometheus
  fi
  dpkg-deb -x prometheus_*.deb .
  install -D usr/bin/promtool "$build/tools/promtool"
)

# Takes the groups to install: any of build, run, test, looks, aarch64, sanitizer, debian, clean-root
# and lint.
install_packages() {
  local wanted=() missing=() group package
  for group in "$@"; do
    case $group in
      build) wanted+=("${build_packages[@]}") ;;
      run) wanted+=("${run_packages[@]}") ;;
      test) wanted+=("${test_packages[@]}") ;;
      looks) wanted+=("${looks_packages[@]}") ;;
      aarch64) wanted+=("${aarch64_packages[@]}") ;;
      sanitizer) wanted+=("${sanitizer_packages[@]}") ;;
      debian) wanted+=("${debian_packages[@]}") ;;
      clean-root) wanted+=("${clean_root_packages[@]}") ;;
      lint) wanted+=("${lint_packages[@]}") ;;
    esac
  done
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian, so nothing is installed. You need the equivalents of: ${wanted[*]}"
    return
  fi
  for package in "${wanted[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  if ((${#missing[@]} > 0)); then
    say "Installing Debian packages, which on a new system take over 1 GB: ${missing[*]}"
    ((EUID == 0)) || say "That needs root, so sudo may ask for your password"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get install -y -qq --no-install-recommends "${missing[@]}"
  fi
  if [[ " $* " == *" test "* ]]; then unpack_promtool; fi
}

# Takes Meson options.
configure() {
  local again=()
  [[ -f $build/build.ninja ]] && again=(--reconfigure)
  say "Configuring in $build"
  local log
  log=$(meson setup "${again[@]}" "$build" "$project" "$@" 2>&1) || {
    printf '%s\n' "$log" >&2
    return 1
  }
}

# Takes asan or tsan.
sanitizer_library() { clang++-19 -print-file-name="libclang_rt.$1-$(uname -m).so"; }

# One build serves the tests under the address and undefined-behaviour sanitizers, and the fuzzers.
# The sanitizers' library is shared, so that programs of others can preload it and use the plugin.
# It must be the first library, so link a fuzzer with `-fsanitize=fuzzer -nostdlib++ -lstdc++`.
# The check of called functions reads the bytes before them, which code that Orc makes may not have.
configure_sanitized() {
  build=$project/build-sanitized
  local runtime unguided=$project/tests/fuzz/unguided.txt
  runtime=$(dirname "$(sanitizer_library asan)")
  local compiling="-gline-tables-only -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
  local coverage="-fsanitize=fuzzer-no-link -fsanitize-coverage-ignorelist=$unguided"
  local linking="-shared-libasan -Wl,-rpath,$runtime"
  CC=clang-19 CXX=clang++-19 configure -Db_sanitize=address,undefined -Db_lundef=false \
    -Doptimization=1 -Dtests=enabled -Dintrospection=disabled \
    -Dc_args="$compiling -fno-sanitize=function" -Dcpp_args="$compiling $coverage" \
    -Dc_link_args="$linking" -Dcpp_link_args="$linking"
}

# Takes Ninja targets, or none for all. Afterwards GStreamer's tools find the plugin.
compile() {
  say "Building"
  ninja -C "$build" "$@"
  export GST_PLUGIN_PATH=$build/gst:$build/ext GST_REGISTRY=$build/registry.bin
}

# Takes arguments for `meson test`, and ends with the totals.
run_tests() {
  [[ -d $project/../shared ]] ||
    say "There is no folder 'shared' beside the project, so some tests cannot run: see docs/test-files.md"
  say "Testing"
  local report=$build/meson-logs/testlog.junit.xml status=0
  rm -f "$report" "$build"/*.xml
  meson test -C "$build" --no-rebuild --print-errorlogs "$@" || status=$?
  python3 "$project/tests/summary.py" "$report" "$build"/{python,fuzz}.xml || status=1
  return "$status"
}
