// Follows a coded stream's programmes, and what each says about whole sequences of pictures.
#pragma once

#include "codecs/access_unit.h"
#include "core/metadata/programme.h"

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
  // Takes the access units in decoding order, and gives what holds for this one. `in_order` is
  // false at a random access point whose picture order shows that another sequence has begun.
  const SequenceMetadata& follow(const AccessUnit& unit, std::vector<std::string>& faults,
                                 bool in_order = true);

  // Of the last picture, with the preferred transfer if there is one.
  [[nodiscard]] metadata::ColourCodes colour() const;
  [[nodiscard]] const metadata::Programme& programme() const { return programme_; }
  // What has ended, and has not been sent since. Stock parsers keep it in their caps.
  [[nodiscard]] const metadata::StaticMetadata& outdated() const { return outdated_; }

 private:
  void follow_picture(const AccessUnit& unit, metadata::Access access);
  bool breaks_a_habit(metadata::Access access);

  metadata::Programme programme_;
  std::optional<metadata::ColourCodes> coded_colour_;
  std::optional<VideoFormat> format_;
  SequenceMetadata sent_;  // Since the last picture.
  SequenceMetadata held_;  // Up to the last picture.
  SequenceMetadata now_;
  metadata::StaticMetadata outdated_;
  std::array<metadata::Habit, 4> habits_;  // One for each member of SequenceMetadata.
};

}  // namespace hdrcast::codecs
