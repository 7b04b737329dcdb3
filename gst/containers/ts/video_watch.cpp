#include "containers/ts/video_watch.h"

#include <algorithm>
#include <cstdlib>

#include "codecs/nal.h"
#include "codecs/own_units.h"
#include "containers/ts/profiles.h"

namespace hdrcast::ts {
namespace {

using Status = metadata::Standing::Status;

// Parameter sets and metadata come before the slices, so the start of a PES packet is enough.
constexpr std::size_t most_pes_bytes = 65536;
// Only a message in a NAL unit of its own comes after them, at the very end.
constexpr std::size_t tail_bytes = 2048;

// A format that no one ends has gone once it has been missing this long. Metadata may persist
// unsent until the next IDR, and is usually repeated where a receiver can tune in.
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
  const PesPiece piece = pes_.read(packet);
  if (piece.kind == PesPiece::Kind::duplicate) return Change::none;
  const bool readable = piece.kind == PesPiece::Kind::inside && !piece.damage;
  const bool continues = readable && !piece.starts && !piece.loss && unit_.size() < most_pes_bytes;
  const Change change = continues ? Change::none : close_unit(now);
  if (piece.starts) read_tail(now);
  if (readable && type_ == StreamType::hevc) {
    if (tail_.size() > 8 * tail_bytes) tail_.erase(tail_.begin(), tail_.end() - tail_bytes);
    append(tail_, piece.data);
  }
  is_open_ = is_open_ || (readable && piece.starts);
  if (is_open_) append(unit_, piece.data);
  if (is_open_ && piece.stamps) unit_time_ = piece.stamps->dts;
  return change;
}

Change VideoWatch::close_unit(Time now) {
  is_open_ = false;
  const auto time = std::exchange(unit_time_, {});
  if (unit_.empty()) return Change::none;
  const VideoTraits before = findings_;
  codecs::AccessUnit unit = read_unit_(unit_);
  // The unit may be cut before such a message, which would then seem to have stopped.
  std::erase_if(unit.sei, codecs::has_own_unit);
  metadata::PictureMetadata picture;
  if (unit.picture) {
    picture = stream_.read(unit, {}).metadata;
    if (unit.picture->random_access || !has_profile_) read_profile(unit_);
    findings_.width = unit.format.width;
    findings_.height = unit.format.height;
    had_random_access_ = had_random_access_ || unit.entry_point;
    if (time) read_frame_period(*time);
    findings_.colour = picture.colour;
    stream_.timeline().take_settled();
  }
  if (unit_.size() < most_pes_bytes) read_tail(now);
  read_formats(unit, picture, now);
  unit_.clear();
  return change_between(before, findings_);
}

// What it finds counts from the next unit that is closed.
void VideoWatch::read_tail(Time now) {
  const ByteView end = ByteView(tail_).last(std::min(tail_.size(), tail_bytes));
  for (const ByteView nal : codecs::split_byte_stream(end).units) {
    const auto payload = metadata::payload_of_unit(nal);
    if (!payload) continue;
    const metadata::Kind kind = metadata::recognise(*payload).value();
    last_seen_[{kind.format, kind.version}] = now;
    try {
      metadata::PictureMetadata picture;
      picture.colour = findings_.colour.value_or(metadata::ColourCodes{});
      picture.add(metadata::read_message(*payload));
      dolby_vision::follow(dolby_vision_, picture);
    } catch (const syntax::Error&) {  // NOLINT(bugprone-empty-catch): the last one's stands.
    }
  }
  tail_.clear();
}

// The mean of the first steps of the decoding time, until as many in a row show another rate.
void VideoWatch::read_frame_period(Time time) {
  constexpr int shortest = 90'000 / 300;
  constexpr int longest = 90'000;
  constexpr int enough_steps = 32;
  const Time before = std::exchange(decoding_time_, time).value_or(time);
  const std::int64_t step = std::chrono::round<Ticks>(time - before).count();
  if (step < shortest || step > longest) return;
  if (knows_period_ && std::abs(step - findings_.frame_period) * 50 <= findings_.frame_period) {
    steps_ = stepped_ = 0;
    return;
  }
  stepped_ += step;
  const auto mean = static_cast<int>(stepped_ / ++steps_);
  if (!knows_period_ || steps_ == enough_steps) findings_.frame_period = mean;
  if (steps_ < enough_steps) return;
  knows_period_ = true;
  steps_ = stepped_ = 0;
}

void VideoWatch::read_profile(ByteView access_unit) {
  const auto follow = [&](auto& known, const auto& found) {
    if (!found) return;
    has_profile_ = true;
    if (std::exchange(known, found) == found) return;
    knows_period_ = false;
    steps_ = stepped_ = 0;
  };
  if (type_ == StreamType::hevc) follow(findings_.profile, find_hevc_profile(access_unit));
  if (type_ == StreamType::vvc) follow(findings_.vvc, find_vvc_profile(access_unit));
  if (type_ == StreamType::avs3) follow(findings_.avs3, find_avs3_video(access_unit));
}

void VideoWatch::read_formats(const codecs::AccessUnit& unit,
                              const metadata::PictureMetadata& picture, Time now) {
  for (const metadata::SeiMessage& message : unit.sei) {
    if (message.type != metadata::SeiType::registered_user_data) continue;
    const auto kind = metadata::recognise(message.payload);
    // A sender may go on cancelling a format for as long as it is off air.
    if (kind && picture.standing(kind->format).status != Status::cancelled) {
      last_seen_[{kind->format, kind->version}] = now;
    }
  }
  const Time absence = longest_absence(unit);
  const bool random_access = unit.picture && unit.picture->random_access;
  std::erase_if(last_seen_, [&](const auto& seen) {
    const auto [format, version] = seen.first;
    if (seen.second == now) return false;
    const metadata::Standing standing = picture.standing(format);
    if (standing.in_force() && definition_of(format).states_persistence) return false;
    const bool withdrawn = standing.status != Status::absent && !standing.message;
    return (withdrawn && random_access) || now - seen.second >= absence;
  });

  findings_.formats.reset();
  findings_.dolby_vision.reset();
  findings_.vivid_versions = 0;
  for (const auto& [kind, time] : last_seen_) {
    const auto [format, version] = kind;
    findings_.formats.set(index_of(format));
    if (format == metadata::Format::dolby_vision) findings_.dolby_vision = dolby_vision_;
    if (format == metadata::Format::hdr_vivid) findings_.vivid_versions |= 1 << (version - 1);
  }
}

}  // namespace hdrcast::ts
