// What a video track really holds, which its container's signalling must agree with.
#pragma once

#include "core/formats/dolby_vision/configuration.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::codecs {

struct TrackContent {
  void add(const metadata::PictureMetadata& picture) {
    for (const metadata::MessagePtr& message : picture.own()) {
      if (message->effect() == metadata::Effect::cancels) continue;
      formats |= only(message->kind.format);
      if (message->kind.format == metadata::Format::hdr_vivid) {
        vivid_versions |= 1U << (message->kind.version - 1);
      }
    }
    dolby_vision::follow(dolby_vision, picture);
    if (colour.transfer == metadata::ColourCodes::unspecified) colour = picture.colour;
    if (!statics.mastering) statics.mastering = picture.mastering;
    if (!statics.light_level) statics.light_level = picture.light_level;
  }

  metadata::FormatSet formats;
  std::uint16_t vivid_versions = 0;  // Bit 0 stands for version 1, as does no bit.
  // The first that were stated. What is unknown stays as the container has it.
  metadata::ColourCodes colour;
  metadata::StaticMetadata statics;
  std::optional<dolby_vision::Configuration> dolby_vision;  // With no level.
};

}  // namespace hdrcast::codecs
