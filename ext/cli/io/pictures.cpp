#include "cli/io/pictures.h"

#include <algorithm>

#include "core/base/time.h"

namespace hdrcast::io {
namespace {

// A damaged stream may go on for hours without a picture.
constexpr std::size_t max_loose_faults = 1000;

}  // namespace

codecs::FrameRate frame_rate_of(const Track& track, const codecs::AccessUnit& unit) {
  return track.frame_rate.value_or(unit.format.frame_rate.value_or(codecs::FrameRate{}));
}

codecs::Codec& TrackCodec::of(const Track& track) {
  if (!codec_ || id_ != track.codec || configuration_ != track.configuration) {
    codec_ = codecs::make_codec(track.codec, track.configuration);
    id_ = track.codec;
    configuration_ = track.configuration;
  }
  return *codec_;
}

PictureFollower::Seen PictureFollower::add(const Track& track, const Sample& sample) {
  Picture picture{.hidden = sample.hidden,
                  .sample = samples_++,
                  .offset = sample.offset,
                  .size = sample.data.size()};
  time_base_ += sample.new_time_base;
  picture.unit = codec_.of(track).read(sample.data);
  picture.duration = sample.duration.value_or(frame_rate_of(track, picture.unit).period());

  auto result = stream_.read({track.codec, track.signalling.colour, track.signalling.statics},
                             picture.unit, sample.additions, picture.duration);
  if (loose_faults_.size() < max_loose_faults) {
    std::ranges::copy(sample.faults, std::back_inserter(loose_faults_));
    std::ranges::move(result.faults, std::back_inserter(loose_faults_));
  }
  const std::optional<metadata::CodedPicture> coded = picture.unit.picture;
  Seen seen{coded && coded->shown && !coded->second_field, picture.unit.layout,
            picture.unit.entry_point, picture.unit.format, picture.unit.colour};
  if (seen.shows_picture) {
    seen.shows_picture = !sample.hidden || hidden_ == Hidden::given;
    picture.metadata = std::move(result.metadata);
    picture.shown_as = result.shown_as;
    picture.alternative_transfer = result.alternative_transfer;
    if (seen.shows_picture) picture.faults = std::exchange(loose_faults_, {});
    const StreamClock::Reading reading{
        .pts = sample.pts,
        .duration = picture.duration,
        .sample = picture.sample,
        .time_base = time_base_,
        .entry_point = picture.unit.entry_point,
        .is_broadcast = track.container == Container::transport_stream};
    waiting_.push_back({std::move(picture), reading});
  }
  if (coded) settle();
  return seen;
}

void PictureFollower::finish() {
  stream_.timeline().end_sequence();
  settle();
  has_ended_ = true;
}

void PictureFollower::settle() {
  for (const metadata::OutputPicture& output : stream_.timeline().take_settled()) {
    const auto waiting = std::ranges::find(waiting_, output.slot.get(), [](const Waiting& entry) {
      return entry.picture.metadata.slot();
    });
    if (waiting == waiting_.end()) continue;
    auto& [picture, reading] = settled_.emplace_back(std::move(*waiting));
    picture.frame = frames_;
    picture.hidden_before = hidden_count_;
    ++(picture.hidden ? hidden_count_ : frames_);
    picture.pts = reading.pts.value_or(next_pts_);
    next_pts_ = time_sum(picture.pts, picture.duration);
    waiting_.erase(waiting);
    if (picture.hidden && hidden_ == Hidden::skipped) settled_.pop_back();
  }
}

std::optional<Picture> PictureFollower::take() {
  if (settled_.empty()) return std::nullopt;
  auto& [picture, reading] = settled_.front();
  if (!picture.hidden) {
    const StreamClock::Reading* next = settled_.size() > 1 ? &settled_[1].reading : nullptr;
    if (!next && !has_ended_ && clock_.is_surprise(reading)) return std::nullopt;
    picture.time = clock_.time_of(reading, next);
  }
  Picture taken = std::move(picture);
  settled_.pop_front();
  return taken;
}

std::optional<Picture> PictureReader::next() {
  while (true) {
    if (auto picture = follower_.take()) return picture;
    if (ended_) return std::nullopt;
    ended_ = !reader_->next(sample_);
    if (ended_) {
      follower_.finish();
    } else {
      ++samples_;
      follower_.add(reader_->track(), sample_);
    }
  }
}

}  // namespace hdrcast::io
