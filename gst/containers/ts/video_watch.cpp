#include "containers/ts/video_watch.h"

#include <algorithm>

#include "containers/ts/profiles.h"

namespace hdrcast::ts {
namespace {

// Parameter sets and metadata come before the slices, so the start of a PES packet is enough.
constexpr std::size_t most_pes_bytes = 65536;
constexpr std::size_t pes_header_size = 9;
constexpr int clear_pes_marker = 0x80;  // '10', and a PES_scrambling_control of 0.

// A format has gone once it has been missing this long. Metadata may persist unsent until the next
// IDR, and is usually repeated where a receiver can tune in.
Time longest_absence(const codecs::AccessUnit& unit) {
  if (unit.idr) return std::chrono::seconds(1);
  return std::chrono::seconds(unit.picture && unit.picture->random_access ? 5 : 30);
}

Change change_between(const VideoTraits& before, const VideoTraits& after) {
  if (before == after) return Change::none;
  const bool retracted =
      (before.formats & ~after.formats).any() || (before.colour && before.colour != after.colour) ||
      (before.profile && before.profile != after.profile) ||
      (before.vvc && before.vvc != after.vvc) || (before.avs3 && before.avs3 != after.avs3);
  return retracted ? Change::retraction : Change::addition;
}

}  // namespace

Change VideoWatch::read(const Packet& packet, Time now) {
  if (!read_unit_ || !packet.has_payload()) return Change::none;
  const int previous = std::exchange(counter_, packet.counter());
  if (counter_ == previous && !packet.starts_unit()) return Change::none;  // A duplicate.

  const bool readable = !packet.has_error() && !packet.scrambled();
  const bool continues =
      readable && !packet.starts_unit() && packet.follows(previous) && pes_.size() < most_pes_bytes;
  const Change change = continues ? Change::none : close_unit(now);
  if (!pes_.empty() || (readable && packet.starts_unit())) append(pes_, packet.payload());
  return change;
}

Change VideoWatch::close_unit(Time now) {
  const ByteView pes = pes_;
  const bool has_data = pes.size() > pes_header_size && read16(pes, 0) == 0 && pes[2] == 1 &&
                        (pes[6] & 0xF0) == clear_pes_marker &&
                        pes.size() > pes_header_size + pes[8];
  Change change = Change::none;
  if (has_data) {
    const VideoTraits before = findings_;
    const ByteView bytes = pes.subspan(pes_header_size + pes[8]);
    const codecs::AccessUnit unit = read_unit_(bytes);
    read_formats(unit, now);
    if (unit.picture) {
      if (unit.picture->random_access || !has_profile_) read_profile(bytes);
      findings_.height = unit.format.height;
      had_random_access_ = had_random_access_ || unit.picture->random_access;
      read_frame_period(pes.first(pes_header_size + pes[8]));
      findings_.colour = stream_.read(unit, {}).metadata.colour;
      stream_.timeline().take_settled();
    }
    change = change_between(before, findings_);
  }
  pes_.clear();
  return change;
}

// The mean of the first steps of the DTS, or of the PTS where it stands alone (H.222.0 2.4.3.7).
void VideoWatch::read_frame_period(ByteView pes_header) {
  constexpr std::size_t stamp_size = 5;
  constexpr int shortest = 90'000 / 300;
  constexpr int longest = 90'000;
  constexpr int enough_steps = 32;
  const int flags = pes_header[7] >> 6;
  const std::size_t at = pes_header_size + (flags == 3 ? stamp_size : 0);
  if (flags < 2 || pes_header.size() < at + stamp_size) return;
  const std::int64_t time =
      (read16(pes_header, at + 1) >> 1) << 15 | read16(pes_header, at + 3) >> 1;
  const std::int64_t step = time - std::exchange(decoding_time_, time).value_or(time);
  if (step < shortest || step > longest || steps_ == enough_steps) return;
  stepped_ += step;
  findings_.frame_period = static_cast<int>(stepped_ / ++steps_);
}

void VideoWatch::read_profile(ByteView access_unit) {
  const auto follow = [&](auto& known, const auto& found) {
    if (!found) return;
    has_profile_ = true;
    if (std::exchange(known, found) != found) steps_ = stepped_ = 0;
  };
  if (type_ == StreamType::hevc) follow(findings_.profile, find_hevc_profile(access_unit));
  if (type_ == StreamType::vvc) follow(findings_.vvc, find_vvc_profile(access_unit));
  if (type_ == StreamType::avs3) follow(findings_.avs3, find_avs3_video(access_unit));
}

void VideoWatch::read_formats(const codecs::AccessUnit& unit, Time now) {
  for (const metadata::SeiMessage& message : unit.sei) {
    if (message.type != metadata::SeiType::registered_user_data) continue;
    if (const auto kind = metadata::recognise(message.payload)) {
      last_seen_[{kind->format, kind->version}] = now;
    }
  }
  const Time absence = longest_absence(unit);
  std::erase_if(last_seen_, [&](const auto& seen) { return now - seen.second >= absence; });

  findings_.formats.reset();
  findings_.vivid_versions = 0;
  for (const auto& [kind, time] : last_seen_) {
    const auto [format, version] = kind;
    findings_.formats.set(index_of(format));
    if (format == metadata::Format::hdr_vivid) findings_.vivid_versions |= 1 << (version - 1);
  }
}

}  // namespace hdrcast::ts
