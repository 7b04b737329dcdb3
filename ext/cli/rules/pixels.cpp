#include "cli/rules/pixels.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/survey/words.h"
#include "core/base/time.h"
#include "core/colour/transfer.h"
#include "core/review/examiner.h"

namespace hdrcast::rules {
namespace {

using colour::pq_from_nits;
using metadata::Format;

// As PQ signals: 0.05 is a factor of about 1.6 in light.
constexpr double tolerance = 0.05;
constexpr double headroom_tolerance = 0.1;
// Coding makes single pixels overshoot, and filters let small lights pass.
constexpr double area_percentile = 95;
constexpr double highlight_percentile = 99.9;
// A filter has caught up by then.
constexpr auto settling_time = std::chrono::milliseconds(1000);
// So that the rest of a picture stays steady, an average may ignore a light that is on for less.
constexpr auto longest_flash = std::chrono::seconds(3);

std::string level_text(double level) { return survey::nits_text(colour::nits_from_pq(level)); }

// Whether there was a level to compare.
bool check_light_level(const io::Picture& picture, const analysis::Histogram& max_rgb,
                       double lit_share, Findings& findings) {
  const auto& level = picture.metadata.light_level;
  if (!level || picture.metadata.colour.transfer != metadata::ColourCodes::pq) return false;
  const auto compare = [&](const char* name, int stated, double measured) {
    if (stated == 0 || measured <= pq_from_nits(stated) + tolerance) return;
    findings.add("pixels-light-level", name,
                 fmt::format("{} is {}, but the picture has {}", name, survey::nits_text(stated),
                             level_text(measured)),
                 picture.place());
  };
  compare("MaxCLL", level->max_content_light_level, max_rgb.percentile(highlight_percentile));
  compare("MaxFALL", level->max_pic_average_light_level,
          pq_from_nits(max_rgb.mean_nits() * lit_share));
  return level != metadata::ContentLightLevel{};
}

}  // namespace

void PixelRules::Excess::add(const io::Picture& picture, double measured_level,
                             double stated_level) {
  // In a fade, filtered metadata is always behind. That is no fault if it soon reaches each level.
  if (run.first_level <= stated_level + tolerance && run.length <= settling_time) {
    pictures -= run.pictures;
    run = {};
  }
  if (measured_level <= stated_level + tolerance) {
    run = {};
    return;
  }
  if (pictures++ == 0) {
    first = picture.place();
    measured = measured_level;
    stated = stated_level;
  }
  if (run.pictures++ == 0) run.first_level = measured_level;
  run.length = time_sum(run.length, picture.duration);
  lasted = lasted || run.length > settling_time;
}

void PixelRules::add(const io::Picture& picture, const analysis::Statistics& measured,
                     double lit_share, Findings& findings) {
  if (scenes_.begins_scene(picture.metadata) && length_ >= settling_time) close_stretches(findings);
  length_ = time_sum(length_, picture.duration);
  const analysis::Histogram& max_rgb = measured.max_rgb;
  bool compared = check_light_level(picture, max_rgb, lit_share, findings);
  for (const Format format : metadata::all_formats) {
    if (review::examiner_of(format).middle) continue;  // It states no average.
    if (!review::examiner_of(format).describes_coded_pixels) continue;
    const survey::Light stated = survey::light_of(picture.metadata, format);
    if (!stated.max || !stated.average) continue;
    compared = true;
    Stretch& stretch = stretches_[index_of(format)];
    if (stretch.pictures++ == 0) stretch.first = picture.place();
    const double stated_max = pq_from_nits(*stated.max);
    stretch.area.add(picture, max_rgb.percentile(area_percentile), stated_max);
    stretch.highlights.add(picture, max_rgb.percentile(highlight_percentile), stated_max);
    stretch.lowest_stated_max = std::min(stretch.lowest_stated_max, stated_max);
    stretch.highest_max = std::max(stretch.highest_max, max_rgb.max());
    stretch.stated_average_sum += pq_from_nits(*stated.average);
    // The lowest way to take an average is in PQ with the bars; the highest, in light without.
    stretch.lowest_average = std::min(stretch.lowest_average, max_rgb.mean() * lit_share);
    stretch.highest_average = std::max(stretch.highest_average, pq_from_nits(max_rgb.mean_nits()));
  }
  compared_ += compared;
  last_average_ = max_rgb.mean() * lit_share;
}

void PixelRules::judge(Format format, const Stretch& stretch, Findings& findings) {
  const char* title = survey::title_of(format);
  const auto report_excess = [&](RuleId rule, const Excess& excess, const char* share) {
    if (!excess.lasted && 2 * excess.pictures <= stretch.pictures) return false;
    findings.add(rule, name_of(format),
                 fmt::format("{} states a maximum of {}, but {} of the pixels reach {}", title,
                             level_text(excess.stated), share, level_text(excess.measured)),
                 excess.first, excess.pictures);
    return true;
  };
  if (!report_excess("pixels-peak", stretch.area, "5%")) {
    report_excess("pixels-highlights", stretch.highlights, "0.1%");
  }
  if (stretch.lowest_stated_max > stretch.highest_max + headroom_tolerance) {
    findings.add(
        "pixels-headroom", name_of(format),
        fmt::format("{} states a maximum of at least {}, but no pixel exceeds {}", title,
                    level_text(stretch.lowest_stated_max), level_text(stretch.highest_max)),
        stretch.first, stretch.pictures);
  }
  const double average = stretch.stated_average_sum / static_cast<double>(stretch.pictures);
  const bool too_low = average < stretch.lowest_average - tolerance;
  if (too_low || average > stretch.highest_average + tolerance) {
    findings.add(
        "pixels-average", name_of(format),
        fmt::format("{} states averages around {}, but the pictures have {} {}", title,
                    level_text(average), too_low ? "at least" : "at most",
                    level_text(too_low ? stretch.lowest_average : stretch.highest_average)),
        stretch.first, stretch.pictures);
  }
}

void PixelRules::close_stretches(Findings& findings) {
  for (const Format format : metadata::all_formats) {
    Stretch& stretch = stretches_[index_of(format)];
    if (length_ < longest_flash) {
      stretch.lowest_average = std::min(stretch.lowest_average, average_before_);
    }
    if (stretch.pictures > 0) judge(format, stretch, findings);
  }
  stretches_ = {};
  average_before_ = last_average_;
  length_ = {};
  has_judged_ = true;
}

void PixelRules::finish(Findings& findings) {
  // A few pictures at the end may show only a filter's lag.
  if (!has_judged_ || 2 * length_ >= settling_time) close_stretches(findings);
}

}  // namespace hdrcast::rules
