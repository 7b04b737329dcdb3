#!/usr/bin/env bash
# Builds the Debian packages into build-debian/packages, and fails if lintian finds an error or a
# warning. With --debug, it also makes packages of debug symbols.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../../tests/setup.sh"

case $* in
  '') export DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS:-}" && objects=objects ;;
  --debug) objects=debug_objects ;;
  *) echo "usage: $0 [--debug]" >&2 && exit 2 ;;
esac
install_packages build debian

version=$(sed -n "s/^  version: '\(.*\)',$/\1/p" "$project/meson.build")
[[ $(dpkg-parsechangelog -l "$project/ext/debian/changelog" -S Version) == "$version" ]] || {
  say "ext/debian/changelog has no entry for version $version" >&2
  exit 1
}

# Debian's tools want a folder `debian` at the top, so they get a copy of the tree. A file there gets
# a new time only if its content differs, and so a second run compiles just what has changed.
work=$project/build-debian
tree=$work/hdrcast
copy() { rsync --recursive --links --perms --checksum --delete --exclude=__pycache__ "$@"; }
rm -rf "$work/packages"
mkdir -p "$tree"
copy --exclude=/ext/debian \
  "$project"/{gst,ext,tests,docs,meson.build,meson_options.txt,README.md,COPYING} "$tree"
copy --exclude=build.sh "$project/ext/debian" "$tree"

say "Building version $version"
(cd "$tree" && OBJECTS=../$objects dpkg-buildpackage --build=full --no-pre-clean --no-sign)
mkdir "$work/packages"
mv "$work"/*_"$version"[._]* "$work/packages"

say "lintian"
lintian --fail-on error,warning "$work"/packages/*.changes
say "The packages are in $work/packages"
