#!/usr/bin/env bash
# A live HLS and DASH ladder with HDR Vivid on every rung, from a feed of H.265 with closed GOPs.
#
#   ladder.sh udp://239.1.0.1:5000 /var/www/news 1920x1080:6000 1280x720:3000
#
# The top rung is the feed's own video. Each further one is SIZE:KBIT/S. Players get live.m3u8 and
# live.mpd. It runs until it is stopped, or its input ends.
set -euo pipefail
input=${1:?usage: ladder.sh INPUT FOLDER SIZE:RATE...} site=${2:?}
shift 2
service=(--program "${PROGRAM:-1}")
pipes=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null; wait; rm -rf "$pipes"' EXIT
mkdir -p "$site"
rm -f "$site"/{packager,live}.{mpd,m3u8}

# The queue lets FFmpeg read one rung while it waits for another.
reading=(-analyzeduration 1M -thread_queue_size 8192)
# Every relay keeps the feed's timestamps and key frames, so the rungs line up.
copies=() inputs=() maps=() rung=0
for spec in "$@"; do
  size=${spec%:*} rate=${spec#*:} rung=$((rung + 1))
  mkfifo "$pipes/$rung"
  exec {fd}< <(exec hdrcast relay "$pipes/$rung" -o - "${service[@]}" --encoder "videoscale \
    ! video/x-raw,width=${size%x*},height=${size#*x} ! x265enc speed-preset=ultrafast \
    log-level=error bitrate=$rate option-string=open-gop=0:vbv-maxrate=$rate:vbv-bufsize=$rate")
  copies+=(-o "$pipes/$rung") inputs+=("${reading[@]}" -i "pipe:$fd")
  maps+=(-map "$rung:p:${service[1]}:v:0")
done
exec {top}< <(exec hdrcast relay "$input" -o - "${copies[@]}" "${service[@]}" \
  --latency "${LATENCY:-1}")
relay=$!
# The others end when their input does.
trap 'kill "$relay" 2>/dev/null || true' INT TERM

ffmpeg -nostdin -v error -copyts "${reading[@]}" -i "pipe:$top" "${inputs[@]}" \
  -map "0:p:${service[1]}:v:0" "${maps[@]}" -map "0:p:${service[1]}:a:0" \
  -c:v copy -tag:v hvc1 -c:a aac -ac 2 -f dash -seg_duration 2 -window_size 10 \
  -adaptation_sets "id=0,streams=v id=1,streams=a" -hls_playlist 1 -hls_master_name packager.m3u8 \
  "$site/packager.mpd" &
packager=$!
is_on_air() { kill -0 "$packager" 2>/dev/null; }

# FFmpeg knows nothing of HDR Vivid, so its box and the manifests' signalling are added here.
until [[ -e $site/packager.m3u8 ]]; do
  is_on_air || [[ -e $site/packager.m3u8 ]] || exit 1
  sleep 0.2
done
for ((each = 0; each <= rung; each++)); do
  gst-launch-1.0 -q fdsrc ! hdr-mp4-desc formats=hdr-vivid ! fdsink \
    <"$site/init-stream$each.m4s" >"$site/init.new"
  mv "$site/init.new" "$site/init-stream$each.m4s"
done
followers=()
for kind in mpd m3u8; do
  hdrcast manifest "$site/packager.$kind" -o "$site/live.$kind" --follow >/dev/null &
  followers+=($!)
done

while is_on_air; do wait "$packager" || true; done
kill "${followers[@]}"
wait "${followers[@]}" || true
for kind in mpd m3u8; do
  hdrcast manifest "$site/packager.$kind" -o "$site/live.$kind" >/dev/null
done
wait "$packager"
