#include "cli/survey/scenes.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/colour/transfer.h"
#include "core/review/examiner.h"

namespace hdrcast::survey {
namespace {

using metadata::Format;

// As PQ signals. Metadata that is made scene by scene stands still and then steps, however little.
// Metadata that follows each picture moves all the time, so only a leap counts.
constexpr double step = 0.005;
constexpr double leap = 0.05;
constexpr std::uint64_t pictures_of_a_standstill = 3;

// The levels by which two messages are compared. A minimum would be too noisy.
std::vector<double> marks_of(const metadata::Message& message,
                             const std::optional<metadata::MasteringDisplay>& mastering) {
  const Light light = light_of(message, mastering);
  const auto own_middle = review::examiner_of(message.kind.format).middle;
  const auto middle = own_middle ? own_middle(message, mastering) : light.average;
  return {colour::pq_from_nits(middle.value_or(0)), colour::pq_from_nits(light.max.value_or(0))};
}

}  // namespace

std::optional<Format> leading_format(const metadata::PictureMetadata& picture) {
  std::optional<Format> leader;
  const auto rank = [](Format format) { return review::examiner_of(format).scene_rank; };
  for (const Format format : metadata::all_formats) {
    if ((!leader || rank(format) < rank(*leader)) && picture.standing(format).in_force())
      leader = format;
  }
  return leader;
}

bool SceneFinder::begins_scene(const metadata::PictureMetadata& picture) {
  const auto format = leading_format(picture);
  const metadata::MessagePtr now = format ? picture.standing(*format).message : nullptr;
  const metadata::MessagePtr before = std::exchange(message_, now);
  const bool same = now && before ? now->payload == before->payload : now == before;
  if (same && held_ > 0) {
    ++held_;
    return false;
  }
  const bool stood_still = std::exchange(held_, 1) >= pictures_of_a_standstill;
  const auto old_marks = std::exchange(marks_, {});
  if (now) marks_ = marks_of(*now, picture.mastering);
  if (!now || !before || now->kind != before->kind) return true;
  if (stood_still) {
    return std::abs(marks_[0] - old_marks[0]) > step || std::abs(marks_[1] - old_marks[1]) > step;
  }
  // A single picture's peak comes and goes with every glint.
  return std::abs(marks_[0] - old_marks[0]) > leap || std::abs(marks_[1] - old_marks[1]) > 3 * leap;
}

}  // namespace hdrcast::survey
