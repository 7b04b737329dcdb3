#!/usr/bin/env bash
# Installs the build into an empty folder, and uses it as an outside program would.
set -euo pipefail

build=$1 python=$2
project=$(cd "$(dirname "$0")/../.." && pwd)
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT

meson install -C "$build" --no-rebuild --quiet --destdir "$root"
plugins=$(dirname "$(find "$root" -name libgsthdrcast.so)")
libdir=$(dirname "$plugins")
test "$(basename "$plugins")" = gstreamer-1.0

# The plugin finds the meta library by itself.
export GST_PLUGIN_PATH=$plugins GST_REGISTRY=$root/registry.bin
for element in sei-parse slhdr-post vivid-adapt; do
  gst-inspect-1.0 "$element" | grep -F "$plugins/libgsthdrcast.so"
done

# The staged pkg-config file names its final prefix, so point it at the stage.
export PKG_CONFIG_PATH=$libdir/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH} LD_LIBRARY_PATH=$libdir
sed -i "s|^prefix=|prefix=$root|" "$libdir/pkgconfig/hdrcast-meta-1.0.pc"
read -ra flags < <(pkg-config --cflags --libs hdrcast-meta-1.0)
cc -std=c99 -Wall -Wextra -Werror "$project/docs/examples/meta.c" "${flags[@]}" -o "$root/meta"
test "$("$root/meta")" = "hdr-vivid own 26000400050100076c9c4e1020"

sed -i "s|^prefix=|prefix=$root|" "$libdir/pkgconfig/hdrcast-1.0.pc"
read -ra box_flags < <(pkg-config --cflags --libs hdrcast-1.0)
cc -std=c99 -Wall -Wextra -Werror "$project/docs/examples/box/link.c" "${box_flags[@]}" -o "$root/link"
"$root/link" "$root/no-edid" pq 26000400050100076c9c4e1020 | grep -F "converted to SDR"

# The same from the build folder.
read -ra box_flags < <(PKG_CONFIG_PATH=$build/meson-uninstalled pkg-config --cflags --libs hdrcast-1.0)
cc "$project/docs/examples/box/link.c" "${box_flags[@]}" -o "$root/link"
LD_LIBRARY_PATH=$build/gst/api "$root/link" "$root/no-edid" pq 26000400050100076c9c4e1020 |
  grep -F "converted to SDR"

# A vendor's sink may use both libraries, and C++.
find "$root" -path '*/hdrcast/*.h' -not -path '*/api/*' -printf '#include <hdrcast/%f>\n' |
  c++ -fsyntax-only -Wall -Werror "${flags[@]}" -x c++ -

# A GPMI display in monitor mode, and table 17's packet for it.
cc -std=c99 -Wall -Wextra -Werror "$project/docs/examples/link_sink.c" "${flags[@]}" -o "$root/link_sink"
printf '1c0119 0110 a0636f00 f401 80 %032d' 0 | tr -d ' ' >"$root/dccd"
[[ $("$root/link_sink" "$root/dccd") == $'monitor\n4 040010050000000118'* ]]

GI_TYPELIB_PATH=$libdir/girepository-1.0 "$python" "$project/tests/api/meta_test.py"
