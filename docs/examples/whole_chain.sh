#!/usr/bin/env bash
# The demo without a file: a feed of plain HDR10 goes on air twice through the relay, over loopback
# UDP, and is received.
# demo.sh sources this in a scratch folder.
: "${out:?}" "${project:?}" "${build:?}"

width=960 height=540 pictures=75
scene=(/usr/bin/python3 "$project/docs/examples/scene.py")
mastering=34000:16000:13250:34500:7500:3000:15635:16450:10000000:50 # P3 at 1000 cd/m²

# Sets `raw` to the elements that read a file of PQ pictures.
read_raw() {
  raw=(filesrc "location=$1" ! rawvideoparse "width=$width" "height=$height" format=i420-10le
    framerate=25/1 colorimetry=bt2100-pq ! capssetter
    "caps=video/x-raw,mastering-display-info=(string)$mastering")
}
decode=(tsdemux ! h265parse ! sei-parse ! avdec_h265)
sdr='video/x-raw,colorimetry=bt709'

launch() { gst-launch-1.0 -q "$@" >log 2>&1 || fail "$(cat log)"; }

frame_rate() {
  local start=${EPOCHREALTIME/[.,]/}
  launch "$@" ! fakesink
  echo $((pictures * 1000000 / (${EPOCHREALTIME/[.,]/} - start)))
}

sound_of() { ffmpeg -nostdin -v error -i "$1" -map 0:a -c copy -f md5 -; }

# Relays the feed with these formats, and receives it through `receiver`. Leaves NAME.ts and NAME.yuv.
broadcast() {
  local name=$1 formats=$2 port='' listener
  gst-launch-1.0 -e -v udpsrc address=127.0.0.1 port=0 reuse=false buffer-size=4000000 \
    caps=video/mpegts,systemstream=true ! queue max-size-buffers=0 max-size-time=0 ! tee name=air \
    air. ! queue ! filesink "location=$name.ts" async=false \
    air. ! "${decode[@]}" ! "${receiver[@]}" ! filesink "location=$name.yuv" async=false \
    >"$name.log" 2>&1 &
  listener=$!
  until [[ $port ]]; do
    sleep 0.1
    kill -0 "$listener" 2>/dev/null || fail "$(cat "$name.log")"
    port=$(sed -n 's/.*udpsrc0: port = \([1-9][0-9]*\).*/\1/p' "$name.log")
  done

  say "On air: hdrcast relay feed.ts -o udp://127.0.0.1:$port --formats $formats"
  "$build/ext/cli/hdrcast" relay feed.ts -o "udp://127.0.0.1:$port" --formats "$formats"
  sleep 0.5 # UDP has no end of stream, so the receiver is told.
  kill -INT "$listener"
  wait "$listener" || fail "$(grep '^ERROR' "$name.log")"

  local received=$(($(stat -c %s "$name.yuv") / (width * height * 3)))
  ((received == pictures)) || fail "$received of $pictures pictures arrived"
  [[ $(sound_of "$name.ts") == "$(sound_of feed.ts)" ]] || fail "the sound has changed"
  echo "$name.ts: all $pictures pictures arrived, and the sound is unchanged. The receiver does" \
    "$(frame_rate filesrc "location=$name.ts" ! "${decode[@]}" ! "${receiver[@]}") frames a" \
    "second at ${width}x$height" >>results.txt
}

say "Making an HDR scene"
"${scene[@]}" make "$width" "$height" "$pictures" source.yuv
read_raw source.yuv
launch "${raw[@]}" ! x265enc speed-preset=ultrafast bitrate=4000 key-int-max=25 log-level=error \
  option-string=open-gop=0 ! h265parse ! sei-insert ! mpegtsmux ! filesink location=video.ts
ffmpeg -nostdin -v error -i video.ts -f lavfi -i "sine=sample_rate=48000:duration=$((pictures / 25))" \
  -c:v copy -c:a eac3 -muxrate 6M feed.ts

receiver=(slhdr-post)
broadcast sl-hdr1 sl-hdr1
receiver=(vivid-adapt ! "$sdr")
broadcast vivid hdr-vivid+st2094-10

read_raw source.yuv
launch "${raw[@]}" ! slhdr-pre ! slhdr-post ! filesink location=uncoded.yuv
{
  echo "Rebuilt HDR against the source, in 10-bit PQ codes"
  echo "  after both encoders:    $("${scene[@]}" compare source.yuv sl-hdr1.yuv)"
  echo "  without them:           $("${scene[@]}" compare source.yuv uncoded.yuv)"
} >>results.txt

# A PNG cannot show HDR, so the source and the rebuilt picture go through one fixed curve.
for name in source sl-hdr1; do
  read_raw $name.yuv
  launch "${raw[@]}" ! hdr-convert ! "$sdr" ! filesink location=$name-view.yuv
done
yuv=(-f rawvideo -pix_fmt yuv420p10le -s "${width}x$height")
tile() {
  echo "[$1]select=eq(n\,50),setpts=0,zscale=pin=$2:min=$3:tin=bt709:rin=tv:p=bt709:t=bt709," \
    "format=gbrp,drawtext=text='$4':x=16:y=16:fontsize=24:fontcolor=white:box=1" \
    ":boxcolor=black@0.6:boxborderw=8[t$1];"
}
ffmpeg -nostdin -v error "${yuv[@]}" -i source-view.yuv -i sl-hdr1.ts \
  "${yuv[@]}" -i sl-hdr1-view.yuv "${yuv[@]}" -i vivid.yuv -filter_complex "
    $(tile 0 bt709 bt709 'HDR source, through a fixed curve')
    $(tile 1 bt2020 bt2020nc 'SDR on air, from slhdr-pre')
    $(tile 2 bt709 bt709 'HDR rebuilt by slhdr-post, through the same curve')
    $(tile 3 bt709 bt709 'Adapted to SDR by vivid-adapt, with metadata from the relay')
    [t0][t1][t2][t3]xstack=inputs=4:layout=0_0|w0_0|0_h0|w0_h0,format=rgb24" \
  -frames:v 1 contact-sheet.png

cat results.txt
mv feed.ts sl-hdr1.ts vivid.ts contact-sheet.png results.txt "$out"
say "$out holds the feed, the two streams, contact-sheet.png and results.txt"
