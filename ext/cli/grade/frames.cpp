#include "cli/grade/frames.h"

#include <fmt/core.h>
#include <gst/video/video.h>

#include <algorithm>
#include <cmath>

namespace hdrcast::grade {
namespace {

// Further ahead, a new start at a random access point is likely to be quicker.
constexpr std::uint64_t longest_skip = 24;

// With square pixels, and never larger than the picture.
Size size_within(Size largest, GstSample* sample) {
  GstVideoInfo info;
  if (!gst_video_info_from_caps(&info, gst_sample_get_caps(sample))) return largest;
  const double width = static_cast<double>(info.width) * info.par_n / info.par_d;
  const double height = info.height;
  const double scale = std::min({largest.width / width, largest.height / height, 1.0});
  const auto even = [&](double side) {
    return 2 * std::max(static_cast<int>(std::lround(side * scale / 2)), 1);
  };
  return {even(width), even(height)};
}

}  // namespace

const Frames::Kept* Frames::at(std::uint64_t frame) {
  if (!find(frame)) decode_up_to(frame);
  return find(frame);
}

const Frames::Kept* Frames::find(std::uint64_t frame) const {
  const auto found =
      std::ranges::find(kept_, frame, [](const Kept& kept) { return kept.picture.frame; });
  return found == kept_.end() ? nullptr : &*found;
}

void Frames::decode_up_to(std::uint64_t frame) {
  const std::uint64_t first =
      find(frame + 1) ? frame - std::min(frame, settings_.read_back) : frame;
  if (!decoder_ || first < next_ || frame > std::min(last_, next_ + longest_skip)) {
    next_ = first;
    last_ = frame + settings_.read_ahead;
    decoder_.emplace(input_, io::Selection{[first](auto n) { return n >= first; }, last_});
  }
  while (next_ <= frame) {
    auto decoded = decoder_.value().next();
    next_ = decoded ? decoded->picture.frame + 1 : UINT64_MAX;
    if (decoded && decoded->picture.frame >= first) keep(std::move(*decoded));
  }
  if (next_ > last_) decoder_.reset();
}

void Frames::keep(io::Frame frame) {
  const Size size = size_within(settings_.largest, frame.sample.get());
  if (!scaler_ || size != scaled_size_) {
    scaler_.emplace(
        fmt::format("videoscale method=bilinear2 add-borders=false n-threads=0"
                    " ! video/x-raw,width={},height={},pixel-aspect-ratio=1/1",
                    size.width, size.height));
    scaled_size_ = size;
  }
  auto scaled = scaler_->run(frame.sample.get());
  if (!settings_.keeps_whole) frame.sample.reset();
  if (kept_.size() > 2 * settings_.read_back) kept_.pop_front();
  kept_.push_back({std::move(frame.picture), std::move(scaled), std::move(frame.sample)});
}

}  // namespace hdrcast::grade
