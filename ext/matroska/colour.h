// A track's Colour element, with its MasteringMetadata (TS 103 433-1 K.3).
#pragma once

#include "core/metadata/picture_metadata.h"
#include "matroska/ebml.h"

namespace hdrcast::matroska {

struct Colour {
  [[nodiscard]] std::optional<metadata::ColourCodes> stated() const {
    return codes == metadata::ColourCodes{} ? std::nullopt : std::optional(codes);
  }

  metadata::ColourCodes codes;
  metadata::StaticMetadata statics;
};

Colour read_colour(const Master& colour);
// Changes the children that `truth` contradicts, and adds those that are missing.
void correct_colour(Master& colour, const Colour& truth);

}  // namespace hdrcast::matroska
