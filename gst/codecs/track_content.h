// What a video track really holds, which its container's signalling must agree with.
#pragma once

#include "codecs/access_unit.h"
#include "codecs/id.h"
#include "core/formats/dolby_vision/configuration.h"

namespace hdrcast::codecs {

using DolbyRecord = std::optional<dolby_vision::Configuration>;

struct TrackContent {
  void add(const metadata::PictureMetadata& picture);
  // For those who see every picture of the track. `lost` are the formats taken from this one.
  void add_unit(const AccessUnit& unit, FrameRate rate, metadata::FormatSet lost = {});

  // For a container that now has `stated`, which stays unless it is known to be wrong.
  [[nodiscard]] DolbyRecord dolby_record(const DolbyRecord& stated, Id codec, int width,
                                         int height) const;

  metadata::FormatSet formats;
  std::uint16_t vivid_versions = 0;  // Bit 0 stands for version 1, as does no bit.
  // The first that were stated. What is unknown stays as the container has it.
  metadata::ColourCodes colour;
  metadata::StaticMetadata statics;
  DolbyRecord dolby_vision;  // With no level.
  std::optional<FrameRate> frame_rate;
  std::optional<bool> has_rpus;  // Even unreadable ones. Empty unless every picture was seen.
};

}  // namespace hdrcast::codecs
