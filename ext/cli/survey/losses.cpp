#include "cli/survey/losses.h"

#include <fmt/core.h>

#include "cli/survey/words.h"

namespace hdrcast::survey {
namespace {

using namespace std::chrono_literals;

constexpr Duration rounding = 2ms;  // Times may have been through Matroska.
constexpr std::int64_t fair_run = 2;
constexpr std::int64_t long_run = 8;
constexpr std::uint64_t reach = 32;  // In samples: more than any reordering.
// Up to a random access point, a longer gap is taken for a splice with no discontinuity flag, and
// a shorter one for the splicer's slack.
constexpr Duration longest_loss = 2s;
constexpr std::int64_t fewest_lost = 3;

std::int64_t periods_in(Duration time, Duration period) { return (time + period / 2) / period; }

}  // namespace

void LossFinder::decode(const io::Track& track, const io::Sample& sample,
                        const io::PictureFollower::Seen& seen) {
  if (track.container != io::Container::transport_stream) return;
  // In H.264 the order may follow the fields, or the references.
  order_counts_pictures_ = track.codec == codecs::Id::h265 || track.codec == codecs::Id::h266;
  if (sample.discontinuity || !sample.faults.empty()) quiet_until_ = samples_ + reach;
  if (gap_ && samples_ > gap_->sample + reach) gap_.reset();

  const auto before = std::exchange(last_dts_, sample.dts);
  const Duration step = before && sample.dts ? *sample.dts - *before : Duration();
  if (last_entry_ && time_.repeats >= fair_run && step > time_.step * 7 / 4 &&
      !sample.new_time_base && samples_ >= quiet_until_) {
    weigh_gap(step, sample, seen);
  }
  time_.follow(step, step > rounding && abs(step - time_.step) <= rounding);
  if (sample.pts) latest_pts_ = step > 0s ? std::max(latest_pts_, *sample.pts) : *sample.pts;
  if (seen.entry_point) {
    entry_interval_ = static_cast<std::int64_t>(samples_ - last_entry_.value_or(samples_));
    last_entry_ = samples_;
    awaits_entry_ = true;
    format_ = seen.format;
    colour_ = seen.colour;
  }
  ++samples_;
}

void LossFinder::weigh_gap(Duration step, const io::Sample& sample,
                           const io::PictureFollower::Seen& seen) {
  const Duration period = time_.step;
  const std::int64_t missing = periods_in(step, period) - 1;
  const bool has_rhythm = entry_interval_ >= long_run && time_.repeats >= entry_interval_;
  if (!seen.entry_point) {
    // Whole groups of pictures leave no hole in the order.
    gap_ = {samples_, missing, has_rhythm && missing % entry_interval_ == 0};
    return;
  }
  const bool is_same_source = seen.format == format_ && seen.colour == colour_ &&
                              abs(step - (missing + 1) * period) <= rounding * (1 + missing / 8);
  if (!is_same_source || step > longest_loss + period) return;
  // A new source that reorders less leaves a gap in decoding, and none on the screen.
  const std::int64_t unseen =
      periods_in(sample.pts.value_or(latest_pts_) - latest_pts_, period) - 1;
  const auto since_entry = static_cast<std::int64_t>(samples_ - last_entry_.value_or(0));
  const bool keeps_rhythm = has_rhythm && (since_entry + missing) % entry_interval_ == 0;
  const bool is_certain = std::min(missing, unseen) >= (keeps_rhythm ? 1 : fewest_lost);
  // Out of rhythm, a hole in the order may be a splicer's cut among the B pictures.
  if (is_certain || keeps_rhythm) gap_ = {samples_, missing, is_certain};
}

std::optional<std::uint64_t> LossFinder::show(io::Picture& picture) {
  if (!last_entry_ || !picture.unit.picture) return std::nullopt;
  const std::int64_t order = picture.unit.picture->order;
  const bool leads = awaits_entry_ && picture.sample > *last_entry_;
  const bool is_cut = awaits_entry_ || has_ended_;  // Maybe inside a group of B pictures.
  std::int64_t missing = 0;
  if (last_order_ && !picture.unit.entry_point && !leads) {
    const std::int64_t step = order - *last_order_;
    if (step != order_.step && order_.repeats >= fair_run && gap_) {
      missing = gap_->pictures;
    } else if (order_counts_pictures_ && order_.repeats >= long_run && !is_cut &&
               step > order_.step && step % order_.step == 0 && samples_ > quiet_until_) {
      missing = step / order_.step - 1;  // The remultiplexer has made new timestamps.
    }
    order_.follow(step, step > 0 && step == order_.step);
  }
  last_order_ = order;
  if (picture.sample == *last_entry_) awaits_entry_ = false;
  if (gap_ && gap_->is_certain && picture.sample >= gap_->sample) missing = gap_->pictures;
  if (missing == 0) return std::nullopt;
  const std::uint64_t after = gap_ ? gap_->sample : picture.sample;
  gap_.reset();
  picture.faults.push_back(
      fmt::format("{} missing near offset {}, though no continuity counter shows it",
                  counted(missing, "picture") + (missing == 1 ? " is" : " are"), picture.offset));
  return after;
}

}  // namespace hdrcast::survey
