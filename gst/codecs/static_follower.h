// Follows what a coded stream says about whole sequences of pictures.
#pragma once

#include "codecs/access_unit.h"

namespace hdrcast::codecs {

struct SequenceMetadata {
  std::optional<metadata::MasteringDisplay> mastering;
  std::optional<metadata::ContentLightLevel> light_level;
  std::optional<int> preferred_transfer;  // SEI 147
  std::optional<bool> thinned;            // See CodedPicture.
};

// What these messages say. Adds a fault for each that is too short.
SequenceMetadata read_static(std::span<const metadata::SeiMessage> sei,
                             std::vector<std::string>& faults);

class StaticFollower {
 public:
  // Takes the access units in decoding order, and gives what holds for this one.
  const SequenceMetadata& follow(const AccessUnit& unit, std::vector<std::string>& faults);

  // Of the last picture, with the preferred transfer if there is one.
  [[nodiscard]] metadata::ColourCodes colour() const;

 private:
  std::optional<metadata::ColourCodes> coded_colour_;
  SequenceMetadata held_;
  bool repeats_transfer_ = false;
};

}  // namespace hdrcast::codecs
