#include "codecs/pacer.h"

#include <cmath>

namespace hdrcast::codecs {
namespace {

// Far more than any real stream decodes before it shows a picture.
constexpr std::size_t most_waiting = 256;

Duration length_of(std::int64_t pictures, FrameRate rate) {
  const long double seconds =
      static_cast<long double>(pictures) * rate.denominator / rate.numerator;
  return Duration(std::llround(seconds * 1e9L));
}

}  // namespace

std::optional<FrameRate> to_fraction(double hertz) {
  const bool plausible = hertz >= 0.001 && hertz <= 1000;
  if (!plausible) return std::nullopt;
  // Half the way from a whole rate to its 1000/1001 twin.
  const double tolerance = hertz * 0.0005;
  const auto whole = static_cast<int>(std::lround(hertz));
  if (std::abs(hertz - whole) < tolerance) return {{whole, 1}};
  if (std::abs(hertz - whole / 1.001) < tolerance) return {{whole * 1000, 1001}};
  return FrameRate::of(std::lround(hertz * 1000), 1000);
}

void Pacer::add(const std::optional<metadata::CodedPicture>& picture, FrameRate rate,
                std::optional<Duration> pts) {
  const Duration number(taken_ + std::ssize(waiting_));
  const bool is_frame = picture && !picture->second_field;
  waiting_.push_back({rate, picture && !is_frame ? std::nullopt : pts, !is_frame});
  if (is_frame) {
    // A picture that decoders skip needs a time too. The timeline hands our number back.
    metadata::CodedPicture shown = *picture;
    shown.shown = true;
    depth_ = std::max(depth_, shown.reorder_depth);
    timeline_.add(shown, {}, rate.period(), number);
    settle();
  }
  if (waiting_.size() > most_waiting) finish();
}

void Pacer::finish() {
  timeline_.end_sequence();
  settle();
}

void Pacer::settle() {
  for (const metadata::OutputPicture& output : timeline_.take_settled()) {
    Waiting& unit = waiting_.at(output.timestamp.value_or(Duration()).count() - taken_);
    const Duration due = anchor_ + length_of(since_anchor_, rate_);
    if (unit.pts || unit.rate != rate_) {
      anchor_ = unit.pts.value_or(due);
      rate_ = unit.rate;
      since_anchor_ = 0;
    }
    ++since_anchor_;
    unit.pts = unit.pts.value_or(due);
    unit.settled = true;
    if (!first_shown_) first_shown_ = unit.pts;
  }
}

std::optional<Pacer::Times> Pacer::take() {
  const Waiting unit = waiting_.front();
  waiting_.pop_front();
  ++taken_;
  if (!unit.pts) return std::nullopt;
  const Duration period = length_of(1, unit.rate);
  return Times{*unit.pts, next_dts(*unit.pts, period), period};
}

// Each picture is decoded as the earliest of those that wait is shown.
Duration Pacer::next_dts(Duration pts, Duration period) {
  unshown_.push(pts);
  Duration dts{};
  if (unshown_.size() > depth_) {
    dts = unshown_.top();
    unshown_.pop();
  } else {
    const auto early = static_cast<std::int64_t>(depth_ + 1 - unshown_.size());
    dts = std::min(first_shown_.value_or(pts), pts) - early * period;
  }
  // Where the reordering deepens, decoding must hurry.
  constexpr int haste = 32;
  dts_ = dts_ && dts <= *dts_ ? *dts_ + period / haste : dts;
  return *dts_;
}

}  // namespace hdrcast::codecs
