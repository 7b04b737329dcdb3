#include "containers/ts/relay/encoder_schedule.h"

namespace hdrcast::ts::relay {
namespace {

constexpr std::size_t most_splices = 64;
// Far more than any encoder holds.
constexpr std::size_t most_admitted = 1024;
constexpr std::chrono::milliseconds shortest_gop{400};
// Steps beyond these are those of another clock.
constexpr std::chrono::seconds longest_step_back{1};
constexpr std::chrono::seconds longest_step{10};
// An encoder may round times.
constexpr std::chrono::microseconds tolerance{500};

}  // namespace

void EncoderSchedule::cue(Time splice) {
  splices_.insert(splice);
  if (splices_.size() > most_splices) splices_.erase(std::prev(splices_.end()));
}

std::optional<EncoderSchedule::Turn> EncoderSchedule::admit(Source source, Time period) {
  if (!source.pts && !last_) return std::nullopt;
  const Time before = last_ ? last_->pts.value_or(Time{}) : Time{};
  const Time pts = source.pts.value_or(before + period);
  const Time step = pts - before;
  const bool goes_on = last_ && step > 2 * tolerance && step <= longest_step;
  const bool has_passed =
      last_ && last_->epoch == source.epoch && step <= 2 * tolerance && step > -longest_step_back;
  if (has_passed) return std::nullopt;
  time_ += goes_on ? step : period;

  const auto spliced = splices_.lower_bound(pts + period / 2);
  const bool enters = source.entry_point && time_ - last_entry_point_ >= shortest_gop;
  const bool is_key = !goes_on || enters || spliced != splices_.begin();
  splices_.erase(splices_.begin(), spliced);
  if (enters) last_entry_point_ = time_;

  source.pts = pts;
  last_ = admitted_[time_] = source;
  if (admitted_.size() > most_admitted) admitted_.erase(admitted_.begin());
  return Turn{time_, is_key};
}

std::optional<NewPicture> EncoderSchedule::recall(Time pts, Time dts) {
  const auto found = admitted_.lower_bound(pts - tolerance);
  if (found == admitted_.end() || found->first > pts + tolerance) return std::nullopt;
  const Source source = admitted_.extract(found).mapped();
  const Time old = source.pts.value_or(Time{});
  return NewPicture{.source = source, .stamps = {old, old - std::max(pts - dts, Time::zero())}};
}

}  // namespace hdrcast::ts::relay
