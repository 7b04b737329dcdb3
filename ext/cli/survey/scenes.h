// Scenes as the dynamic metadata shows them. No format marks a cut, so this looks for steps.
#pragma once

#include "cli/survey/light.h"

namespace hdrcast::survey {

struct Scene {
  std::uint64_t first_frame = 0;
  std::uint64_t frames = 0;
  Duration start{};                        // From the first picture of the stream.
  std::optional<metadata::Format> format;  // The one that `light` is from. Empty without metadata.
  LightRange light;
};

// The format that speaks for a picture with several. Those with statistics come first.
std::optional<metadata::Format> leading_format(const metadata::PictureMetadata& picture);

class SceneFinder {
 public:
  // Takes the pictures in display order. The first begins a scene.
  bool begins_scene(const metadata::PictureMetadata& picture);

 private:
  metadata::MessagePtr message_;
  std::vector<double> marks_;
  std::uint64_t held_ = 0;  // For so many pictures the message has stayed the same.
};

}  // namespace hdrcast::survey
