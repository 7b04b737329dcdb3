#!/usr/bin/env bash
# Sourced inside the clean root: uses an installed hdrcast, with nothing but GStreamer's tools and cc.

pictures=50 width=128 height=72
# A grey ramp over all of PQ's codes, from 0 to 10000 cd/m².
source_line="videotestsrc pattern=gradient num-buffers=$((2 * pictures)) ! video/x-raw,format=I420_10LE"
source_line+=",width=$width,height=$height,framerate=25/1,colorimetry=bt2100-pq"
vivid=26000400050100076c9c4e1020

# Takes what is checked, then a command that must succeed.
check() {
  if "${@:2}"; then echo "ok: $1"; else echo "FAILED: $1" >&2 && exit 1; fi
}

# Takes a name and the rest of a launch line. Sets `port` and `listener`.
listen() {
  : >"$1.log"
  # Without --foreground, gst-launch would get the signal that ends it twice.
  timeout --foreground 300 gst-launch-1.0 -e -v udpsrc address=127.0.0.1 port=0 reuse=false \
    caps=video/mpegts,systemstream=true ! queue max-size-buffers=0 max-size-time=0 ! "${@:2}" \
    >"$1.log" 2>&1 &
  listener=$! port=''
  until [[ $port ]]; do
    sleep 0.1
    kill -0 "$listener" || { cat "$1.log" && exit 1; }
    port=$(sed -n 's/.*udpsrc0: port = \([1-9][0-9]*\).*/\1/p' "$1.log")
  done
}

encoder="x265enc speed-preset=ultrafast tune=zerolatency qp=4 key-int-max=25 log-level=error"

# Takes a format, the display's peak, and further options of the relay.
# Leaves what was sent in FORMAT.ts, and what was shown in FORMAT.yuv.
broadcast() {
  local port listener
  listen receiver tsdemux ! h265parse ! sei-parse ! avdec_h265 ! hdr-auto "display-peak=$2" \
    ! video/x-raw,colorimetry=bt2100-pq ! identity eos-after=$((pictures + 1)) \
    ! filesink "location=$1.yuv"
  hdrcast relay feed.ts -o "udp://127.0.0.1:$port" -o "$1.ts" --formats "$1" "${@:3}"
  wait "$listener" || { cat receiver.log && exit 1; }

  check "$pictures pictures with $1 arrive" \
    test "$(stat -c %s "$1.yuv")" -ge $((pictures * width * height * 3))
  check "hdrcast check finds $1, and no error" hdrcast check "$1.ts" --require "$1"
  hdrcast extract "$1.ts" -o "$1.jsonl"
  check "hdrcast extract finds it on each picture" \
    test "$(head -$pictures "$1.jsonl" | grep -c "\"format\":\"$1\"")" = $pictures
}

# The luma codes of the last picture in a file, one on each line.
luma() { tail -c $((width * height * 3)) "$1" | od -An -v -tu2 -w2 -N $((width * height * 2)); }

run_main_job() {
  local error peak
  # shellcheck disable=SC2086 # It is a part of a launch line.
  gst-launch-1.0 -q $source_line ! filesink location=source.yuv
  # shellcheck disable=SC2086 # Likewise.
  gst-launch-1.0 -q $source_line ! $encoder ! h265parse ! sei-insert ! mpegtsmux \
    ! filesink location=feed.ts

  broadcast sl-hdr1 10000 --tuning mastering-peak=10000 --encoder "$encoder"
  error=$(paste <(luma source.yuv) <(luma sl-hdr1.yuv) |
    awk '{ sum += $1 > $2 ? $1 - $2 : $2 - $1 } END { printf "%.1f", sum / NR }')
  check "the rebuilt picture's mean error, $error codes, is under 2" test "${error%.*}" -lt 2

  # By BT.2100's tables 4 and 9, 300 and 600 cd/m² are the codes 609 and 674.
  broadcast hdr-vivid 600
  peak=$(luma hdr-vivid.yuv | sort -n | tail -1)
  check "the adapted picture's peak, code $((peak)), suits 600 cd/m²" \
    test $((peak > 609 && peak <= 675)) = 1

  for element in hdr-json-dump hdr-matroska-src; do
    check "$element is found" grep -q ^Pads: <(gst-inspect-1.0 "$element")
  done
}

# Takes a C file and a pkg-config name. Makes ./program.
compile_against() {
  local flags
  read -ra flags < <(pkg-config --cflags --libs "$2")
  cc -std=c99 -Wall -Werror "$1" "${flags[@]}" -o program
}

# These two take the folder of the examples.
use_c_library() {
  compile_against "$1/box/link.c" hdrcast-1.0
  check "a C program uses hdrcast-1.0" grep -q "converted to SDR" <(./program no-edid pq $vivid)
}

use_meta_library() {
  compile_against "$1/meta.c" hdrcast-meta-1.0
  check "a C program uses hdrcast-meta-1.0" test "$(./program)" = "hdr-vivid own $vivid"
}
