#include "core/dm/looks.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/polyline.h"
#include "core/colour/transfer.h"

namespace hdrcast::dm {
namespace {

constexpr double top_code = 4095;
constexpr double grey_card = 26;  // cd/m², BT.2408

// The blocks of levels 1 to 4 that belong to one area. Of two alike, the later counts.
struct Group {
  std::optional<ContentRange> range;
  std::map<int, TrimPass> trims;  // By target.
  ContentRangeOffsets offsets;
  std::optional<FilteredLevel> level;
  bool empty = true;

  void take(const Block& block) {
    if (const auto* b = std::get_if<ContentRange>(&block)) range = *b;
    if (const auto* b = std::get_if<TrimPass>(&block)) trims[b->target_max_pq] = *b;
    if (const auto* b = std::get_if<ContentRangeOffsets>(&block)) offsets = *b;
    if (const auto* b = std::get_if<FilteredLevel>(&block)) level = *b;
    empty = empty && std::holds_alternative<UnknownBlock>(block);
  }
};

int code_of(double nits) {
  return static_cast<int>(std::lround(top_code * colour::pq_from_nits(nits)));
}

ContentRange range_of(const Group& group, double mastering_peak) {
  if (group.range) return *group.range;
  if (!group.level) return {.max_pq = code_of(mastering_peak), .avg_pq = code_of(grey_card)};
  const auto [mean, deviation] = *group.level;
  return {.max_pq = std::min(mean + 3 * deviation, code_of(mastering_peak)), .avg_pq = mean};
}

// Eq. 1 to 3 and 9 to 11.
Anchors anchors_of(const Group& group, double mastering_peak) {
  const auto nits = [](int code, int offset) {
    return colour::nits_from_pq(code / top_code + offset / 2048.0 - 1);
  };
  const ContentRange range = range_of(group, mastering_peak);
  return {nits(range.min_pq, group.offsets.min_pq_offset),
          nits(range.avg_pq, group.offsets.avg_pq_offset),
          nits(range.max_pq, group.offsets.max_pq_offset)};
}

// Linear over the targets' PQ codes. The mastering display needs no trim, so it ends the list.
plan::Trim trim_for(std::map<int, TrimPass> trims, double display_peak, double mastering_peak) {
  const int master = code_of(mastering_peak);
  if (trims.empty() || trims.rbegin()->first < master) trims[master] = {};
  const auto value = [&](int TrimPass::* field) {
    Polyline line;
    for (const auto& [target, trim] : trims) {
      line.points.push_back({static_cast<double>(target), trim.*field / 4096.0});
    }
    return line(code_of(display_peak));
  };
  // Eq. 4 to 8.
  return {.gain = value(&TrimPass::trim_slope) + 0.5,
          .offset = value(&TrimPass::trim_offset) - 0.5,
          .power = value(&TrimPass::trim_power) + 0.5,
          .chroma_weight = value(&TrimPass::trim_chroma_weight) - 0.5,
          .saturation_gain = value(&TrimPass::trim_saturation_gain) - 0.5};
}

plan::Look look_of(const Group& group, const Display& display, double mastering_peak) {
  plan::Look look{curve_through(anchors_of(group, mastering_peak), display),
                  trim_for(group.trims, display.peak, mastering_peak), display.peak};
  // SDR has few codes near black, so it can keep closer to the standard's corner.
  if (display.sdr) look.toe_share = 1.0 / 64;
  return look;
}

}  // namespace

plan::RationalCurve curve_through(const Anchors& scene, const Display& display) {
  // The anchors must rise strictly, and a dim scene is not stretched to the display's peak.
  const double y3 = display.peak;
  const double x3 = std::max(scene.maximum, y3);
  const double x2 = std::clamp(scene.average, 0.01, 0.9 * x3);
  const double x1 = std::min(scene.minimum, x2 / 20);
  const double y1 = std::max(display.black, x1 * y3 / x3);
  const double b = (y3 - y1) / (x3 - x1);

  // A true black would pull the middle down to nothing.
  const double middle = std::sqrt(y3 * std::max(display.black, y3 / 1000));
  const double y2 = std::min({std::sqrt(x2 * middle), 0.8 * y3, x2 + display.black});
  // A middle anchor below the line between the other two would make c3 negative.
  const double a = std::max((y2 - y1) / (x2 - x1), b);

  const double c3 = (a - b) / (b * x3 - a * x2);
  const double c2 = (y3 * (1 + c3 * x3) - y1 * (1 + c3 * x1)) / (x3 - x1);
  return {y1 * (1 + c3 * x1) - c2 * x1, c2, c3};
}

Grading make_grade(std::span<const Block> blocks, const Display& display, double mastering_peak,
                   PictureSize size) {
  Grading result;
  Group group;
  bool has_areas = false;
  for (const Block& block : blocks) {
    const auto* area = std::get_if<ActiveArea>(&block);
    if (!area) {
      group.take(block);
      continue;
    }
    const plan::Place first{area->left_offset, area->top_offset};  // Eq. 18
    const plan::Place last{size.width - 1 - area->right_offset,
                           size.height - 1 - area->bottom_offset};
    if (first.x <= last.x && first.y <= last.y) {
      result.grade.areas.push_back({first, last, look_of(group, display, mastering_peak)});
    } else {
      result.fault = "the active_area offsets leave nothing of a picture of " +
                     std::to_string(size.width) + "x" + std::to_string(size.height);
    }
    has_areas = true;
    group = {};
  }
  if (has_areas && !group.empty) {
    result.fault = "ext_block_level 1 to 4 follows the last block of level 5";
  }
  // Bars get no trim and no lift, so they stay black, and a subtitle in them stays steady.
  result.grade.elsewhere = has_areas ? look_of({}, {.peak = display.peak}, mastering_peak)
                                     : look_of(group, display, mastering_peak);
  return result;
}

}  // namespace hdrcast::dm
