#include "core/formats/hdr10plus/syntax.h"

namespace hdrcast::hdr10plus {
namespace {

using syntax::legal;
using syntax::usable;
using syntax::Walker;

void walk_geometry(Walker& w, Geometry& g) {
  w.u("window_upper_left_corner_x", g.window_upper_left_corner_x, 16);
  w.u("window_upper_left_corner_y", g.window_upper_left_corner_y, 16);
  w.u("window_lower_right_corner_x", g.window_lower_right_corner_x, 16);
  w.u("window_lower_right_corner_y", g.window_lower_right_corner_y, 16);
  w.u("center_of_ellipse_x", g.center_of_ellipse_x, 16);
  w.u("center_of_ellipse_y", g.center_of_ellipse_y, 16);
  w.u("rotation_angle", g.rotation_angle, 8);
  w.u("semimajor_axis_internal_ellipse", g.semimajor_axis_internal_ellipse, 16);
  w.u("semimajor_axis_external_ellipse", g.semimajor_axis_external_ellipse, 16);
  w.u("semiminor_axis_external_ellipse", g.semiminor_axis_external_ellipse, 16);
  w.flag("overlap_process_option", g.overlap_process_option);
}

struct GridSyntax {
  std::string_view flag, rows, columns, value;
};

constexpr GridSyntax targeted_grid{"targeted_system_display_actual_peak_luminance_flag",
                                   "num_rows_targeted_system_display_actual_peak_luminance",
                                   "num_cols_targeted_system_display_actual_peak_luminance",
                                   "targeted_system_display_actual_peak_luminance"};
constexpr GridSyntax mastering_grid{"mastering_display_actual_peak_luminance_flag",
                                    "num_rows_mastering_display_actual_peak_luminance",
                                    "num_cols_mastering_display_actual_peak_luminance",
                                    "mastering_display_actual_peak_luminance"};

void walk_grid(Walker& w, std::optional<PeakGrid>& optional_grid, const GridSyntax& names) {
  PeakGrid* grid = w.presence(names.flag, optional_grid);
  if (!grid) return;
  w.count(names.rows, *grid, 5, usable(2, 25));
  w.count(names.columns, grid->front(), 5, usable(2, 25));
  const std::size_t columns = grid->front().size();
  w.each(*grid, [&](std::vector<int>& row) {
    w.require(row.empty() || row.size() == columns, names.value, "differs in length from row 0",
              syntax::Rule::usable);
    row.resize(columns);
    w.u_each(names.value, row, 4);
  });
}

void walk_statistics(Walker& w, Window& window) {
  constexpr syntax::Limits luminance = legal(0, 100000);
  w.u_each("maxscl", window.maxscl, 17, luminance);
  w.u("average_maxrgb", window.average_maxrgb, 17, luminance);
  w.count("num_distribution_maxrgb_percentiles", window.distribution_maxrgb, 4);
  w.each(window.distribution_maxrgb, [&](Percentile& percentile) {
    w.u("distribution_maxrgb_percentages", percentile.percentage, 7, legal(0, 100));
    w.u("distribution_maxrgb_percentiles", percentile.value, 17, luminance);
  });
  w.u("fraction_bright_pixels", window.fraction_bright_pixels, 10, legal(0, 1000));
}

void walk_mapping(Walker& w, Window& window) {
  if (auto* curve = w.presence("tone_mapping_flag", window.tone_mapping)) {
    w.u("knee_point_x", curve->knee_point_x, 12);
    w.u("knee_point_y", curve->knee_point_y, 12);
    w.count("num_bezier_curve_anchors", curve->bezier_curve_anchors, 4);
    w.u_each("bezier_curve_anchors", curve->bezier_curve_anchors, 10);
  }
  // Once per window, as in FFmpeg. Others read it once per message; with one window all agree.
  if (auto* weight = w.presence("color_saturation_mapping_flag", window.color_saturation_weight)) {
    w.u("color_saturation_weight", *weight, 6);
  }
}

}  // namespace

void walk(Walker& w, Metadata& metadata) {
  w.constant("itu_t_t35_country_code", 0xB5, 8);
  w.constant("itu_t_t35_terminal_provider_code", 0x003C, 16);
  w.constant("itu_t_t35_terminal_provider_oriented_code", 0x0001, 16);
  w.constant("application_identifier", 4, 8);
  w.u("application_version", metadata.application_version, 8, legal(0, 1));
  auto& windows = metadata.windows;
  w.count("num_windows", windows, 2, usable(1, 3));
  w.each(windows, [&](Window& window) {
    if (&window != &windows.front()) walk_geometry(w, window.geometry);
  });
  w.u("targeted_system_display_maximum_luminance",
      metadata.targeted_system_display_maximum_luminance, 27, legal(0, 10000));
  walk_grid(w, metadata.targeted_system_display_actual_peak_luminance, targeted_grid);
  w.each(windows, [&](Window& window) { walk_statistics(w, window); });
  walk_grid(w, metadata.mastering_display_actual_peak_luminance, mastering_grid);
  w.each(windows, [&](Window& window) { walk_mapping(w, window); });
}

Bytes write(Metadata metadata, syntax::Strictness strictness) {
  return write_fields(std::move(metadata), strictness);
}

}  // namespace hdrcast::hdr10plus
