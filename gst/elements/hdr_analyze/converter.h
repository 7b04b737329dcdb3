// Brings a source that differs to the signal that hdr-analyze sends, as hdr-convert would.
#pragma once

#include "common/in_place_filter.h"
#include "core/pixel/renderer.h"

namespace hdrcast::elements::hdr_analyze {

class Converter {
 public:
  using Side = common::InPlaceFilter::Input;

  // False if the same bytes are the same picture on both sides.
  static bool is_needed(const Side& from, const Side& to);

  Converter(const Side& from, const Side& to);

  // Whether metadata of the source still describes the picture.
  [[nodiscard]] bool keeps_light() const {
    return from_.signal.transfer == to_.signal.transfer &&
           from_.signal.primaries == to_.signal.primaries;
  }

  // For one picture of the output.
  common::Ptr<GstBuffer> new_buffer();
  // The target has the source's flags already. False if the source does not hold its picture.
  bool convert(GstBuffer* source, GstBuffer* target, pixel::Backend backend, pixel::ChromaRate rate,
               int threads);

 private:
  Side from_;
  Side to_;
  common::Ptr<GstBufferPool> pool_;
  pixel::Renderer renderer_;
  std::optional<std::pair<metadata::StaticMetadata, pixel::Backend>> prepared_for_;
};

}  // namespace hdrcast::elements::hdr_analyze
