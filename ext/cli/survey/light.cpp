#include "cli/survey/light.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::survey {

Light light_of(const metadata::PictureMetadata& picture, metadata::Format format) {
  const metadata::Standing standing = picture.standing(format);
  return standing.in_force() ? light_of(*standing.message, picture.mastering) : Light{};
}

void LightRange::add(const Light& light) {
  if (light.min) light_.min = std::min(*light.min, light_.min.value_or(*light.min));
  if (light.max) light_.max = std::max(*light.max, light_.max.value_or(*light.max));
  if (light.average) {
    light_.average = std::lerp(light_.average.value_or(0), *light.average,
                               1.0 / static_cast<double>(++averages_));
  }
}

}  // namespace hdrcast::survey
