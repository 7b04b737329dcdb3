#include "core/plan/annex_d/compression.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::plan::annex_d {
namespace {

double cusp_lightness(const Gamut& gamut, Chroma hue) { return gamut.cusp(gamut.sector_of(hue)).y; }

// D.3.4.2
Colour cropped_corner(const GamutMappingParams& coded, int i, const Colour& s,
                      const Gamut& rotated) {
  const double delta = cusp_lightness(rotated, s.chroma) - s.y;
  const std::array weights{0.0, 1.0, delta < 0 ? 1.0 : 0.0,
                           9 * coded.cm_weight_factor[i] / 64.0};  // Eq. A.42
  const double y = s.y + delta * weights.at(coded.cropping_mode_scg);
  return {y, s.chroma * taper(s.y, y)};
}

// D.3.4.3
double lightness_weight(const GamutMappingParams& coded, int i, const Colour& r,
                        const Gamut& standard) {
  const std::array weights{0.0, 1.0, r.y > cusp_lightness(standard, r.chroma) ? 1.0 : 0.0,
                           (coded.lm_weight_factor[i] - 1) / 4.0};  // Eq. A.40
  return weights.at(coded.lightness_mapping_mode);
}

// The lightness mapping at one hue.
struct Warp {
  Warp(const Compression& c, Chroma chroma)
      : sector(c.rotated.sector_of(chroma)), cusp_y(c.rotated.cusp(sector).y) {
    delta = (cusp_y - cusp_lightness(c.lightness_target, chroma)) *
            sector.interpolate(c.lightness_weights);  // Eq. D.47 to D.50
    delta = std::clamp(delta, Compression::largest_shift * (cusp_y - 1),
                       Compression::largest_shift * cusp_y);
  }

  // Eq. D.51, for the chroma times a gain.
  [[nodiscard]] double drop(double gain) const { return delta * std::pow(gain * sector.t, 2); }

  // The gain that takes the chroma to the warped boundary. Eq. D.54 to D.63, in a form that does
  // not divide by α.
  [[nodiscard]] double room_at(double y) const {
    const bool upper = y >= cusp_y - delta;
    const double beta = upper ? 1 - cusp_y : cusp_y;
    const double height = upper ? 1 - y : y;
    const double root = std::sqrt(beta * beta + 4 * (upper ? delta : -delta) * height);
    return 2 * height / (beta + root) / sector.t;
  }

  Sector sector;
  double cusp_y;
  double delta = 0;  // δL
};

// One axis of figure D.11, in units of the colour's own chroma.
struct Axis {
  Axis(double preserved, double elbow_ratio, double room)
      : end(std::max(room, preserved)), elbow(std::lerp(preserved, end, elbow_ratio)) {}

  double end;
  double elbow;
};

enum class Way : std::uint8_t { compress, expand };

// D.3.5.4 and D.4.3
double chroma_gain(const Compression& c, const Warp& warp, const Colour& colour, Way way) {
  if (!c.maps_chroma) return 1;
  const double room = c.cropped.room_for(colour);
  const double preserved = warp.sector.interpolate(c.preserved) * room;
  if (preserved >= 1) return 1;
  Axis from(preserved, warp.sector.interpolate(c.wide_elbow), warp.room_at(colour.y));
  Axis to(preserved, warp.sector.interpolate(c.standard_elbow), room);
  if (way == Way::expand) std::swap(from, to);
  if (from.end <= 1) return to.end;
  if (from.elbow >= 1) {
    return std::lerp(preserved, to.elbow, (1 - preserved) / (from.elbow - preserved));
  }
  return std::lerp(to.elbow, to.end, (1 - from.elbow) / (from.end - from.elbow));
}

}  // namespace

Compression Compression::derive(const GamutMappingParams& coded, const Gamut& rotated,
                                const Gamut& standard) {
  const int mode = coded.sat_mapping_mode;
  Compression c{.rotated = rotated, .maps_chroma = mode == 1 || mode == 2};
  for (int i = 0; i < hues; ++i) {
    c.cropped.corners[i] = cropped_corner(coded, i, standard.corners[i], rotated);
    c.lightness_weights[i] = lightness_weight(coded, i, rotated.corners[i], standard);
    // Eq. A.33 to A.38
    const SaturationRatios& ratios = mode == 1 ? coded.sat_global : coded.sat[i];
    c.preserved[i] = ratios.first_segment / 8.0;
    c.wide_elbow[i] = 7 * (ratios.second_segment_wcg + 1) / 64.0;
    c.standard_elbow[i] = 7 * (ratios.second_segment_scg + 1) / 64.0;
  }
  c.lightness_target = coded.cm_cropped_lm_enabled_flag ? c.cropped : standard;
  return c;
}

Colour Compression::forward(const Colour& colour) const {
  const Warp warp(*this, colour.chroma);
  const Colour q{colour.y - warp.drop(1), colour.chroma};
  return {q.y, q.chroma * chroma_gain(*this, warp, q, Way::compress)};
}

Colour Compression::inverse(const Colour& colour) const {
  const Warp warp(*this, colour.chroma);
  const double gain =
      std::min(chroma_gain(*this, warp, colour, Way::expand), warp.room_at(colour.y));
  return {colour.y + warp.drop(gain), colour.chroma * gain};  // Eq. D.83
}

}  // namespace hdrcast::plan::annex_d
