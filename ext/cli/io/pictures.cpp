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
    waiting_.push_back({std::move(picture), sample.pts});
  }
  if (coded) settle();
  return seen;
}

void PictureFollower::finish() {
  stream_.timeline().end_sequence();
  settle();
}

void PictureFollower::settle() {
  for (const metadata::OutputPicture& output : stream_.timeline().take_settled()) {
    const auto waiting = std::ranges::find(waiting_, output.slot.get(), [](const Waiting& entry) {
      return entry.picture.metadata.slot();
    });
    if (waiting == waiting_.end()) continue;
    Picture& picture = settled_.emplace_back(std::move(waiting->picture));
    picture.frame = frames_;
    picture.hidden_before = hidden_count_;
    ++(picture.hidden ? hidden_count_ : frames_);
    picture.pts = waiting->pts.value_or(next_pts_);
    next_pts_ = time_sum(picture.pts, picture.duration);
    waiting_.erase(waiting);
    if (picture.hidden && hidden_ == Hidden::skipped) settled_.pop_back();
  }
}

std::optional<Picture> PictureFollower::take() {
  if (settled_.empty()) return std::nullopt;
  Picture picture = std::move(settled_.front());
  settled_.pop_front();
  return picture;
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
