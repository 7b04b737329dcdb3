#include "codecs/track_content.h"

#include <algorithm>

namespace hdrcast::codecs {

using metadata::Format;

void TrackContent::add(const metadata::PictureMetadata& picture) {
  for (const metadata::MessagePtr& message : picture.own()) {
    if (message->effect() == metadata::Effect::cancels) continue;
    formats |= only(message->kind.format);
    if (message->kind.format == Format::hdr_vivid) {
      vivid_versions |= 1U << (message->kind.version - 1);
    }
  }
  dolby_vision::follow(dolby_vision, picture);
  if (colour.transfer == metadata::ColourCodes::unspecified) colour = picture.colour;
  if (!statics.mastering) statics.mastering = picture.mastering;
  if (!statics.light_level) statics.light_level = picture.light_level;
}

void TrackContent::add_unit(const AccessUnit& unit, FrameRate rate, metadata::FormatSet lost) {
  if (!frame_rate) frame_rate = rate;
  const auto is_rpu = [](const metadata::SeiMessage& message) {
    const auto kind = message.kind();
    return kind && kind->format == Format::dolby_vision;
  };
  has_rpus = has_rpus == true ||
             (!lost[index_of(Format::dolby_vision)] && std::ranges::any_of(unit.sei, is_rpu));
}

DolbyRecord TrackContent::dolby_record(const DolbyRecord& stated, Id codec, int width,
                                       int height) const {
  if (!can_carry(codec, Format::dolby_vision)) return stated;
  if (!dolby_vision) {
    const bool is_gone = has_rpus == false && !formats[index_of(Format::dolby_vision)];
    // That of a base layer whose RPUs lie in another track promises none.
    return is_gone && stated && stated->has_rpu ? std::nullopt : stated;
  }
  const auto [frames, seconds] = frame_rate.value_or(FrameRate{});
  const auto wanted =
      for_video(*dolby_vision, codec == Id::av1, width, height, 1.0 * frames / seconds);
  return stated && wanted.is_met_by(*stated) ? stated : wanted;
}

}  // namespace hdrcast::codecs
