#!/usr/bin/env bash
# Runs inside the clean root. Each package is used as soon as it is installed, with none that it only
# recommends, so that a gap in its Depends shows.
set -euo pipefail
here=$(dirname "$0")
# shellcheck source=tests/clean-root/main_job.sh
source "$here/main_job.sh"
cd "$(mktemp -d)"

apt_get() {
  echo "==> apt-get $*"
  DEBIAN_FRONTEND=noninteractive apt-get -y -qq --no-install-recommends "$@" >apt.log 2>&1 ||
    { cat apt.log && exit 1; }
}

echo 'deb [trusted=yes] file:/srv/packages ./' >/etc/apt/sources.list.d/hdrcast.list
apt_get update

dpkg-deb --extract /srv/packages/hdrcast_*.deb unpacked
apt_get install libhdrcast-dev gcc libc6-dev pkgconf
check "the C library brings neither GStreamer nor GLib" \
  test -z "$(dpkg-query --show 'libgstreamer*' 'libglib*' 2>/dev/null | awk 'NF == 2')"
use_c_library unpacked/usr/share/doc/hdrcast/docs/examples

apt_get install hdrcast
run_main_job
check "the man page is there" zgrep -q '^.TH HDRCAST' /usr/share/man/man1/hdrcast.1.gz

apt_get install curl
mkdir tutorial
check "the tutorial works as its installed page says" \
  env -C tutorial "$here/tutorial.sh" /usr/share/doc/hdrcast/docs/tutorial.md
for picture in viewer report; do
  check "it has its picture of the $picture" test -s /usr/share/doc/hdrcast/docs/tutorial-$picture.png
done

apt_get install gstreamer1.0-hdrcast-gl
check "the GL plugin loads" grep -q ^Pads: <(gst-inspect-1.0 hdr-gl-auto)
check "it has an uploader" gst-inspect-1.0 --exists glupload

apt_get install gir1.2-hdrcast-1.0 python3-gi
check "Python uses the typelib" python3 "$here/meta_test.py"

apt_get install libhdrcast-meta-dev
use_meta_library /usr/share/doc/hdrcast/docs/examples

apt_get purge '~nhdrcast'
check "purging leaves nothing" test -z "$(find /etc /usr -iname '*hdrcast*' -not -path '/etc/apt/*')"
