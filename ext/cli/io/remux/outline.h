// What must be known of a whole video track before its first sample can go to another container.
#pragma once

#include <functional>

#include "cli/io/splices.h"

namespace hdrcast::io::remux {

struct Outline {
  Track track;  // At the first picture.
  codecs::VideoFormat format;
  metadata::ColourCodes colour;
  codecs::FrameRate rate;
  codecs::PixelShape pixel_shape;
  std::size_t reorder_depth = 0;
  codecs::Fields fields = codecs::Fields::none;

  Splices splices;
  Duration start{};            // When the first picture is shown.
  Duration earliest{};         // Likewise, if no picture were hidden.
  bool dts_goes_back = false;  // Other than at a splice, as where a stream sends only PTS.
  // The samples that those which are shown depend on, counted from 0.
  std::uint64_t first_needed = 0;
  std::uint64_t last_needed = UINT64_MAX;

  std::vector<Bytes> parameter_sets;  // Those up to the first picture.
  bool sets_change = false;           // Others follow.
  bool has_sets_in_samples = false;
  bool record_changes = false;
  Bytes av1_record;

  // What the container states, and the video does not.
  bool has_outside_colour = false;
  bool has_outside_statics = false;
  bool has_outside_shape = false;
};

// Reads the whole track. Throws InputError if it has no picture, or changes its codec.
Outline outline_of(const Input& input, const std::function<void(double)>& progress);

}  // namespace hdrcast::io::remux
