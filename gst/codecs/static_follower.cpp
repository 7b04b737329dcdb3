#include "codecs/static_follower.h"

#include <string_view>
#include <utility>

namespace hdrcast::codecs {
namespace {

using metadata::Access;

// With its option dhdr10-opt, x265 leaves out a message that equals the one it coded last.
// Those gaps follow decoding order, and only the encoder's list of its options says so.
std::optional<bool> x265_thins(ByteView user_data) {
  const std::string_view text(reinterpret_cast<const char*>(user_data.data()), user_data.size());
  if (text.find("x265 (build") == std::string_view::npos) return std::nullopt;
  return text.find(" dhdr10-opt") != std::string_view::npos;
}

void read_into(SequenceMetadata& sent, const metadata::SeiMessage& message) {
  if (message.type == metadata::SeiType::alternative_transfer && !message.payload.empty()) {
    sent.preferred_transfer = message.payload.front();
  } else if (message.type == metadata::SeiType::unregistered_user_data && !sent.thinned) {
    sent.thinned = x265_thins(message.payload);
  } else if (message.type == metadata::SeiType::mastering_display) {
    sent.mastering = metadata::read_mastering_display(message.payload);
  } else if (message.type == metadata::SeiType::content_light_level) {
    sent.light_level = metadata::read_content_light_level(message.payload);
  }
}

void update(SequenceMetadata& held, const SequenceMetadata& sent) {
  if (sent.mastering) held.mastering = sent.mastering;
  if (sent.light_level) held.light_level = sent.light_level;
  if (sent.preferred_transfer) held.preferred_transfer = sent.preferred_transfer;
  if (sent.thinned) held.thinned = sent.thinned;
}

template <class T>
bool differ(const std::optional<T>& a, const std::optional<T>& b) {
  return a && b && a != b;
}

}  // namespace

SequenceMetadata read_static(std::span<const metadata::SeiMessage> sei,
                             std::vector<std::string>& faults) {
  SequenceMetadata sent;
  for (const metadata::SeiMessage& message : sei) {
    try {
      if (message.missing == 0) read_into(sent, message);
    } catch (const syntax::Error& error) {
      const bool display = message.type == metadata::SeiType::mastering_display;
      faults.push_back(std::string(display ? "mastering display: " : "content light level: ") +
                       error.what());
    }
  }
  return sent;
}

const SequenceMetadata& StaticFollower::follow(const AccessUnit& unit,
                                               std::vector<std::string>& faults, bool in_order) {
  update(sent_, read_static(unit.sei, faults));
  if (unit.picture && !unit.picture->second_field) {
    // After a seek a CRA picture starts a sequence too, but what was sent once still holds there.
    const bool fresh = unit.idr || unit.follows_end || !in_order;
    const Access otherwise = unit.entry_point ? Access::open : Access::none;
    follow_picture(unit, fresh ? Access::fresh : otherwise);
  }
  if (unit.picture) update(held_, std::exchange(sent_, {}));
  now_ = held_;
  update(now_, sent_);
  if (now_.preferred_transfer == metadata::ColourCodes::unspecified)
    now_.preferred_transfer.reset();
  return now_;
}

// These messages belong at random access points, so only those count.
bool StaticFollower::breaks_a_habit(Access access) {
  if (access == Access::none) return false;
  bool broken = habits_[0].stops(sent_.mastering.has_value(), access);
  broken |= habits_[1].stops(sent_.light_level.has_value(), access);
  broken |= habits_[2].stops(sent_.preferred_transfer.has_value(), access);
  // x265 may list its options just once, for all sequences.
  return habits_[3].stops(sent_.thinned.has_value(), Access::open) || broken;
}

void StaticFollower::follow_picture(const AccessUnit& unit, Access access) {
  const bool new_colour = differ(std::exchange(coded_colour_, unit.colour), coded_colour_);
  // Such a picture cannot go on from the one before, whatever its type.
  if (new_colour && access == Access::none) access = Access::open;
  metadata::Programme::Picture picture{.access = access, .differs = breaks_a_habit(access)};
  if (access != Access::none) {
    picture.differs |= differ(std::exchange(format_, unit.format), format_) || new_colour ||
                       differ(held_.mastering, sent_.mastering) ||
                       differ(held_.preferred_transfer, sent_.preferred_transfer) ||
                       differ(held_.thinned, sent_.thinned);
  }
  for (const metadata::SeiMessage& message : unit.sei) {
    if (const auto kind = message.kind()) picture.sent.set(index_of(kind->format));
  }
  for (const metadata::Format format : metadata::all_formats) {
    picture.irregular[index_of(format)] =
        held_.thinned.value_or(false) && definition_of(format).thinned_by_x265;
  }

  if (programme_.follow(picture)) {
    if (held_.mastering) outdated_.mastering = held_.mastering;
    if (held_.light_level) outdated_.light_level = held_.light_level;
    held_ = {};
    habits_ = {};
    breaks_a_habit(access);
  } else if (access == Access::fresh) {
    // H.265 D.3.28, D.3.35 and D.3.38: each lasts to the end of its sequence.
    held_ = {.thinned = held_.thinned};
  } else if (differ(held_.mastering, sent_.mastering)) {
    held_.light_level.reset();
  }
  if (sent_.mastering) outdated_.mastering.reset();
  if (sent_.light_level) outdated_.light_level.reset();
}

metadata::ColourCodes StaticFollower::colour() const {
  metadata::ColourCodes colour = coded_colour_.value_or(metadata::ColourCodes{});
  colour.transfer = now_.preferred_transfer.value_or(colour.transfer);
  return colour;
}

}  // namespace hdrcast::codecs
