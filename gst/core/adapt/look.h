// The conversion that a broadcaster has named, where no dynamic metadata leads it.
#pragma once

#include <optional>

#include "core/plan/lut.h"

namespace hdrcast::adapt {

enum class Method : std::uint8_t {
  display_light,
  scene_light,        // SDR is from a camera with a square-root curve,
  scene_light_bt709,  // or with BT.709's.
  bt2446_a,
  bt2446_c,
};

// What 0 and 1 mean to a table. See plan::Lut.
enum class LutRange : std::uint8_t { automatic, nominal, nominal_to_video, video };

struct Look {
  Method method = Method::display_light;
  double crosstalk = 0;                    // α of method C.
  std::shared_ptr<const plan::Cube> cube;  // It replaces the method.
  LutRange lut_range = LutRange::automatic;

  [[nodiscard]] bool is_usual() const { return method == Method::display_light && !cube; }
  [[nodiscard]] std::optional<plan::Lut> lut() const {
    if (!cube) return std::nullopt;
    if (lut_range == LutRange::automatic) {
      return plan::Lut{cube, cube->video_input, cube->video_output};
    }
    return plan::Lut{cube, lut_range == LutRange::video, lut_range != LutRange::nominal};
  }

  bool operator==(const Look&) const = default;
};

}  // namespace hdrcast::adapt
