// What the metadata says about the light of a picture, and of many.
#pragma once

#include "core/metadata/picture_metadata.h"
#include "core/review/examiner.h"

namespace hdrcast::survey {

using namespace review;
using review::light_of;

// Of the message in force. All empty if there is none.
Light light_of(const metadata::PictureMetadata& picture, metadata::Format format);

// The light of many pictures: the lowest minimum, the mean average and the highest maximum.
class LightRange {
 public:
  void add(const Light& light);
  [[nodiscard]] const Light& light() const { return light_; }

 private:
  Light light_;
  std::uint64_t averages_ = 0;
};

}  // namespace hdrcast::survey
