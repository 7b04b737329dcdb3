#include "cli/io/splices.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/io/pictures.h"
#include "core/base/time.h"

namespace hdrcast::io {
namespace {

using namespace std::chrono_literals;

// Between a packet's time and that of the video beside it in the file.
constexpr Duration usual_skew = 3s;
constexpr Duration clock_period{(std::int64_t{1} << 33) * 100'000 / 9};  // Of a PTS.

// The last that does not lie past the offset, or else the first.
const auto& last_before(const auto& list, std::uint64_t offset) {
  const auto after =
      std::ranges::upper_bound(list, offset, {}, [](const auto& item) { return item.offset; });
  return after == list.begin() ? *after : *std::prev(after);
}

}  // namespace

Splices Splices::of(const Input& input) {
  Splices splices;
  TrackCodec codec;
  const auto reader = open(input);
  for (Sample sample; reader->next(sample);) {
    splices.add(reader->track(), sample, codec.of(reader->track()).read_head(sample.data));
  }
  return splices;
}

bool Splices::jumps(const Sample& sample, Duration pts, bool entry_point) const {
  const Part& part = parts_.back();
  if (is_broadcast_ && pts > part.end + (sample.new_time_base ? 1s : longest_gap)) return true;
  // A random access point is shown after all that was decoded before it.
  if (entry_point && pts <= part.latest) return true;
  return sample.dts && last_dts_ && *sample.dts < *last_dts_ - 500ms;
}

void Splices::add(const Track& track, const Sample& sample, const codecs::AccessUnit& unit) {
  if (!sample.pts || sample.hidden || !unit.picture || unit.picture->second_field) return;
  is_broadcast_ = track.container == Container::transport_stream;
  const Duration pts = *sample.pts;
  if (parts_.empty() || jumps(sample, pts, unit.picture->random_access)) {
    const Duration laid_at =
        parts_.empty() ? pts : time_sum(parts_.back().end, parts_.back().shift());
    parts_.push_back({sample.offset, pts, pts, pts, laid_at});
  }
  last_dts_ = sample.dts;
  Part& part = parts_.back();
  part.start = std::min(part.start, pts);
  if (parts_.size() == 1) part.laid_at = part.start;
  part.latest = std::max(part.latest, pts);
  const Duration duration = sample.duration.value_or(frame_rate_of(track, unit).period());
  part.end = std::max(part.end, time_sum(pts, duration));
  if (part.offset == sample.offset || pts > marks_.back().time + 1s) {
    marks_.push_back({sample.offset, pts, parts_.size() - 1});
  }
}

Duration Splices::of_video(std::uint64_t offset, Duration time) const {
  return parts_.size() < 2 ? time : time_sum(time, last_before(parts_, offset).shift());
}

// Near a splice, a packet may belong to the part before or after the one that it lies in.
Duration Splices::of_other_track(std::uint64_t offset, Duration time) const {
  if (parts_.empty() || (parts_.size() == 1 && !is_broadcast_)) return time;
  const Mark& mark = last_before(marks_, offset);
  const Duration near = time_sum(mark.time, parts_[mark.part].shift());
  const auto skew_in = [&](std::size_t part) {
    const Duration skew = time_sum(time, parts_[part].shift()) - near;
    if (!is_broadcast_) return skew;
    return (skew % clock_period + clock_period * 3 / 2) % clock_period - clock_period / 2;
  };
  Duration skew = skew_in(mark.part);
  for (const std::size_t part : {mark.part - 1, mark.part + 1}) {
    if (part >= parts_.size() || abs(skew) <= usual_skew) continue;
    if (abs(skew_in(part)) <= usual_skew) skew = skew_in(part);
  }
  return near + skew;
}

bool Splices::is_astray(std::uint64_t offset, Duration time) const {
  if (!is_broadcast_) return false;
  const Mark& mark = last_before(marks_, offset);
  return abs(time - time_sum(mark.time, parts_[mark.part].shift())) > usual_skew;
}

void Splices::tell(const std::string& name) const {
  if (parts_.size() < 2) return;
  cli::warn(fmt::format("The clock of {} jumps at offset {}{}. The parts are laid end to end", name,
                        parts_[1].offset,
                        parts_.size() > 2 ? fmt::format(" and {} more", parts_.size() - 2) : ""));
}

}  // namespace hdrcast::io
