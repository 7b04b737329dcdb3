#include "codecs/static_follower.h"

#include <string_view>

namespace hdrcast::codecs {
namespace {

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
                                               std::vector<std::string>& faults) {
  const SequenceMetadata sent = read_static(unit.sei, faults);
  if (unit.picture) {
    // All these messages end with their sequence. But many encoders send the mastering display and
    // light level only once, so they are kept until something shows that the content is another.
    // After a seek, the lack of SEI 147 at a CRA says something only if the stream repeats it.
    const bool ends =
        unit.idr || unit.follows_end || (unit.picture->starts_sequence && repeats_transfer_);
    if (coded_colour_ && ends) held_.preferred_transfer.reset();
    if (unit.entry_point && !unit.idr) repeats_transfer_ = sent.preferred_transfer.has_value();
    if (coded_colour_ && *coded_colour_ != unit.colour) held_ = {};
    coded_colour_ = unit.colour;
  }
  if (sent.mastering && held_.mastering && sent.mastering != held_.mastering) {
    held_.light_level.reset();
  }
  if (sent.thinned) held_.thinned = sent.thinned;
  if (sent.mastering) held_.mastering = sent.mastering;
  if (sent.light_level) held_.light_level = sent.light_level;
  if (sent.preferred_transfer) held_.preferred_transfer = sent.preferred_transfer;
  if (held_.preferred_transfer == metadata::ColourCodes::unspecified)
    held_.preferred_transfer.reset();
  return held_;
}

metadata::ColourCodes StaticFollower::colour() const {
  metadata::ColourCodes colour = coded_colour_.value_or(metadata::ColourCodes{});
  colour.transfer = held_.preferred_transfer.value_or(colour.transfer);
  return colour;
}

}  // namespace hdrcast::codecs
