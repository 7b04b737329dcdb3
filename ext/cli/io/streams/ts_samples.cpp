#include "cli/io/streams/ts_samples.h"

#include "cli/io/streams/elementary.h"
#include "cli/io/streams/live.h"
#include "containers/ts/announcement.h"

namespace hdrcast::io {

std::optional<ts::PlacedPacket> PacketReader::next() {
  while (true) {
    if (auto slot = framer_.next(); slot || ended_) return slot;
    const ByteView chunk = chunks_.next();
    framer_.add(chunk);
    ended_ = chunk.empty();
    if (ended_) framer_.end();
  }
}

Track track_of(const ts::Listing& video, std::size_t video_tracks) {
  ts::Announcement said = ts::announcement_of(video);
  Track track{.container = Container::transport_stream,
              .codec = ts::codec_of(static_cast<ts::StreamType>(video.type)),
              .signalling = {.formats = said.formats,
                             .expressible = said.expressible,
                             .vivid_versions = said.vivid_versions,
                             .hdr_wcg_idc = said.hdr_wcg_idc,
                             .dolby_vision = said.dolby_vision,
                             .details = std::move(said.details)},
              .video_tracks = static_cast<std::int64_t>(video_tracks)};
  // DVB's PQ10 and HLG10 are BT.2020.
  constexpr int bt2020 = metadata::ColourCodes::bt2020;
  if (said.transfer) track.signalling.colour = {bt2020, *said.transfer, bt2020};
  return track;
}

void fill_sample(ts::TsVideo::Unit& unit, Sample& sample) {
  clear(sample);
  sample.data.assign(unit.data.begin(), unit.data.end());
  if (unit.stamps) {
    sample.pts = unit.stamps->pts;
    sample.dts = unit.stamps->dts;
  }
  sample.duration = unit.duration;
  sample.offset = unit.offset;
  sample.discontinuity = unit.discontinuity;
  sample.new_time_base = unit.new_time_base;
  sample.faults = std::move(unit.faults);
}

void refuse_without_video(const Input& input, const ts::TsVideo& video) {
  const std::string text = "Cannot read " + public_name(input) + ": " + video.why_no_video();
  const std::size_t count = video.video_count();
  const bool is_wrong_choice =
      input.programmes.empty() ? std::cmp_greater_equal(input.track, count) : video.lacks_track();
  if (count > 0 && is_wrong_choice) throw cli::UsageError(text);
  throw cli::InputError(text);
}

}  // namespace hdrcast::io
