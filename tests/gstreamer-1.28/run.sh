#!/usr/bin/env bash
# Builds against GStreamer 1.28 from conda-forge in build-1.28, and runs the tests on it.
#
#   tests/gstreamer-1.28/run.sh [--prefix DIR] [--borrow-x265] [ARGUMENTS FOR meson test]
#
# --prefix       A conda environment with the packages below. If it is not there, micromamba makes it.
# --borrow-x265  Loads Debian's x265 plugin into 1.28, so that the tests which need it run too.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"

# Each has its version: left free, the solver takes gst-plugins-good 1.14.
gstreamer_packages=(gstreamer gst-plugins-{base,good,bad,ugly} gst-libav)
# Debian's Python would load Debian's GStreamer, so the tests get one of their own.
other_packages=(
  ffmpeg=8 glib zlib expat gobject-introspection patchelf
  pygobject=3.50 pytest pytest-xdist numpy jsonschema selenium markdown-it-py
)

fail() {
  say "$*" >&2
  exit 2
}

build=$project/build-1.28
prefix=$build/prefix
borrow_x265=false
while (($# > 0)); do
  case $1 in
    --prefix) prefix=$(realpath -m "${2:?--prefix needs a folder}") && shift ;;
    --borrow-x265) borrow_x265=true ;;
    *) break ;;
  esac
  shift
done

if [[ ! -e $prefix ]]; then
  command -v micromamba >/dev/null || fail "This needs micromamba, or --prefix with an environment"
  say "Installing GStreamer 1.28 from conda-forge in $prefix"
  micromamba create -y -q -p "$prefix" --override-channels -c conda-forge \
    "${gstreamer_packages[@]/%/=1.28}" "${other_packages[@]}"
fi
for package in "${gstreamer_packages[@]/%/=1.28}" "${other_packages[@]}"; do
  [[ $package == *=* ]] && record="${package/=/-}.*" || record="$package-[0-9]*"
  compgen -G "$prefix/conda-meta/$record.json" >/dev/null ||
    fail "$prefix lacks the conda package $package. Install it there, or give a new folder"
done
install_packages build run test
debian_plugins=$(pkg-config --variable pluginsdir gstreamer-1.0)

# Only GStreamer and Python come from the prefix: the judges, such as FFmpeg 5.1, stay the same.
# So does Highway, of which the prefix has a copy for its JPEG XL library.
rm -rf "$build"/{programs,pkgconfig,borrowed}
mkdir -p "$build"/{programs,pkgconfig,borrowed}
ln -s "$prefix"/bin/{gst-*-1.0,python3} "$build/programs"
ln -s "$(pkg-config --path libhwy)" "$build/pkgconfig"
printf "[binaries]\n/usr/bin/python3 = '%s'\n" "$prefix/bin/python3" >"$build/python.ini"
export PATH=$build/programs:$PATH
export PKG_CONFIG_PATH=$build/pkgconfig:$prefix/lib/pkgconfig:$prefix/share/pkgconfig
export LD_RUN_PATH=$prefix/lib # For the C programs that tests compile.
export __EGL_VENDOR_LIBRARY_DIRS=/usr/share/glvnd/egl_vendor.d # Debian's Mesa.
export HDRCAST_FFMPEG8=$prefix/bin/ffmpeg
export GST_PLUGIN_SYSTEM_PATH=$prefix/lib/gstreamer-1.0:$build/borrowed
export GST_PLUGIN_SCANNER=$prefix/libexec/gstreamer-1.0/gst-plugin-scanner

# A test that asks for one of these is skipped. Any other missing element fails it.
# The last two are no elements: this GStreamer has no OpenGL ES, and its GLib lacks that alphabet.
export HDRCAST_LACKING="av1enc av1dec srtsrc srtsink gles2 iso6937"
if $borrow_x265; then
  # Without a path of its own it would load 1.22's libraries, which 1.28's plugins then get too.
  "$prefix/bin/patchelf" --set-rpath "$prefix/lib" --output "$build/borrowed/libgstx265.so" \
    "$debian_plugins/libgstx265.so"
else
  HDRCAST_LACKING+=" x265enc"
fi

linking="-L$prefix/lib -Wl,-rpath,$prefix/lib"
configure --native-file "$build/python.ini" -Dtests=enabled -Dintrospection=enabled -Dwerror=true \
  -Dc_link_args="$linking" -Dcpp_link_args="$linking"
compile all
"$prefix/bin/python3" -B "$project/tests/gstreamer-1.28/check_version.py" "$build"
run_tests "$@"
