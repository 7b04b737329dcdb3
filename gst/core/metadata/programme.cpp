#include "core/metadata/programme.h"

#include <utility>

namespace hdrcast::metadata {
namespace {

// So many pictures in a row show that a message comes on every one. A sparse stream has runs too,
// as in a fade, so after a gap it takes a run that no fade lasts.
constexpr std::int64_t telling_run = 8;
constexpr std::int64_t telling_run_after_gap = 250;
// Between random access points, a shorter silence is taken for a loss.
constexpr std::int64_t telling_silence = 32;

}  // namespace

bool Habit::stops(bool sent, Access access) {
  if (sent) {
    if (std::exchange(missing_, 0) > 0) has_gaps_ |= std::exchange(run_, 0) > 0;
    ++run_;
    if (access != Access::none) ++access_points_;
    return false;
  }
  if (!began()) return false;
  ++missing_;
  const bool on_every_picture = run_ >= (has_gaps_ ? telling_run_after_gap : telling_run);
  if (access == Access::none) return on_every_picture && missing_ == telling_silence;
  // Many encoders send a message just once in a coded sequence.
  const std::int64_t telling_points = access == Access::fresh ? 1 : 2;
  const bool skipped_before = std::exchange(skips_access_points_, true);
  return on_every_picture ||
         (access_points_ >= telling_points && (!skipped_before || access == Access::fresh));
}

bool Programme::follow(const Picture& picture) {
  FormatSet stopped;
  FormatSet begun;
  for (const Format format : all_formats) {
    const std::size_t index = index_of(format);
    begun[index] = picture.sent[index] && !habits_[index].began();
    stopped[index] = habits_[index].stops(picture.sent[index], picture.access);
    // A format that states its persistence may rightly be silent until the next access point.
    if (picture.access == Access::none && definition_of(format).states_persistence) {
      stopped.reset(index);
    }
  }
  if (picture.access != Access::fresh) stopped &= ~picture.irregular;
  ended_ = stopped;
  if (picture.access == Access::none) return false;

  const bool first = !std::exchange(tuned_in_, true);
  if (!picture.differs && stopped.none() && (first || begun.none())) return false;
  ++number_;
  ended_.set();
  habits_ = {};
  for (std::size_t index = 0; index < habits_.size(); ++index) {
    habits_[index].stops(picture.sent[index], picture.access);
  }
  return true;
}

}  // namespace hdrcast::metadata
