// HDR10+: SMPTE ST 2094-40 in its T.35 form, as public implementations read it.
#pragma once

#include <array>

#include "core/base/coders.h"

namespace hdrcast::hdr10plus {

// Sent for every window but the first, which is the whole picture.
struct Geometry {
  int window_upper_left_corner_x = 0;
  int window_upper_left_corner_y = 0;
  int window_lower_right_corner_x = 0;
  int window_lower_right_corner_y = 0;
  int center_of_ellipse_x = 0;
  int center_of_ellipse_y = 0;
  int rotation_angle = 0;
  int semimajor_axis_internal_ellipse = 0;
  int semimajor_axis_external_ellipse = 0;
  int semiminor_axis_external_ellipse = 0;
  bool overlap_process_option = false;
};

struct Percentile {
  int percentage = 0;
  int value = 0;  // 0.1 cd/m²
};

struct ToneCurve {
  int knee_point_x = 0;
  int knee_point_y = 0;
  std::vector<int> bezier_curve_anchors;
};

struct Window {
  Geometry geometry;
  std::array<int, 3> maxscl{};  // Red, green and blue, in 0.1 cd/m².
  int average_maxrgb = 0;
  std::vector<Percentile> distribution_maxrgb;
  int fraction_bright_pixels = 0;
  std::optional<ToneCurve> tone_mapping;
  std::optional<int> color_saturation_weight;
};

// Rows of equal length.
using PeakGrid = std::vector<std::vector<int>>;

struct Metadata {
  int application_version = 1;
  std::vector<Window> windows;                        // One to three.
  int targeted_system_display_maximum_luminance = 0;  // cd/m²
  std::optional<PeakGrid> targeted_system_display_actual_peak_luminance;
  std::optional<PeakGrid> mastering_display_actual_peak_luminance;
};

void walk(syntax::Walker& w, Metadata& metadata);

inline Metadata read(ByteView payload) { return syntax::read_fields<Metadata>(payload); }
Bytes write(Metadata metadata, syntax::Strictness strictness = syntax::Strictness::strict);

}  // namespace hdrcast::hdr10plus
