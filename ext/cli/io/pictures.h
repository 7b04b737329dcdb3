// From samples in decoding order to pictures in display order, each with its final metadata.
#pragma once

#include <deque>

#include "cli/io/reader.h"
#include "cli/io/stream_clock.h"
#include "codecs/codec.h"
#include "media/track_follower.h"

namespace hdrcast::io {

struct Picture {
  [[nodiscard]] Place place() const { return {frame, time}; }

  // In display order, from 0, as a player would count. A hidden one has that of the next.
  std::uint64_t frame = 0;
  bool hidden = false;
  std::uint64_t hidden_before = 0;  // How many are, in display order.
  std::uint64_t sample = 0;         // In decoding order, from 0.
  Duration pts{};                   // Where the input has none, it follows from the picture before.
  Duration time{};                  // By the StreamClock: the one to show people.
  Duration duration{};
  std::uint64_t offset = 0;  // In the input.
  std::size_t size = 0;
  // Where the bitstream says nothing of colour or static metadata, this has the container's.
  metadata::PictureMetadata metadata;
  metadata::ColourCodes shown_as;     // Its colour, or the PQ that its formats imply.
  codecs::AccessUnit unit;            // Its `sei` includes Sample::additions.
  bool alternative_transfer = false;  // SEI 147 set the transfer.
  std::vector<std::string> faults;    // Also those of the samples before it that show no picture.
};

// The container's, else the bitstream's, else 25 Hz.
codecs::FrameRate frame_rate_of(const Track& track, const codecs::AccessUnit& unit);

// A codec for the track's samples, which is renewed when the track changes.
class TrackCodec {
 public:
  codecs::Codec& of(const Track& track);

 private:
  std::unique_ptr<codecs::Codec> codec_;
  codecs::Id id_{};
  Bytes configuration_;
};

// Whether to give the pictures that an edit list hides. If not, their faults go to the next.
enum class Hidden : std::uint8_t { skipped, given };

class PictureFollower {
 public:
  explicit PictureFollower(Hidden hidden = Hidden::skipped) : hidden_(hidden) {}

  struct Seen {
    bool shows_picture = false;  // take() will give one for it.
    codecs::NalLayout layout;
    bool entry_point = false;
    codecs::VideoFormat format;
    metadata::ColourCodes colour;
  };

  Seen add(const Track& track, const Sample& sample);
  void finish();

  // The next picture in display order, once its place is settled.
  std::optional<Picture> take();
  // So far.
  [[nodiscard]] std::uint64_t hidden() const { return hidden_count_; }
  // Those of samples that no picture has followed yet.
  [[nodiscard]] const std::vector<std::string>& loose_faults() const { return loose_faults_; }

 private:
  struct Waiting {
    Picture picture;
    StreamClock::Reading reading;
  };

  void settle();

  Hidden hidden_;
  TrackCodec codec_;
  media::TrackFollower stream_;
  std::deque<Waiting> waiting_;
  std::deque<Waiting> settled_;
  StreamClock clock_;
  std::uint64_t time_base_ = 0;
  bool has_ended_ = false;
  std::vector<std::string> loose_faults_;
  std::uint64_t samples_ = 0;
  std::uint64_t frames_ = 0;
  std::uint64_t hidden_count_ = 0;
  Duration next_pts_{};
};

class PictureReader {
 public:
  explicit PictureReader(const Input& input, Hidden hidden = Hidden::skipped)
      : reader_(open(input)), follower_(hidden) {}
  explicit PictureReader(std::unique_ptr<Reader> reader) : reader_(std::move(reader)) {}

  std::optional<Picture> next();

  [[nodiscard]] const Track& track() const { return reader_->track(); }
  [[nodiscard]] double progress() const { return reader_->progress(); }
  // Read so far. At the end, those beyond the count of pictures could not be shown.
  [[nodiscard]] std::uint64_t samples() const { return samples_; }
  [[nodiscard]] std::uint64_t hidden() const { return follower_.hidden(); }
  // At the end, the faults that no picture has.
  [[nodiscard]] const std::vector<std::string>& loose_faults() const {
    return follower_.loose_faults();
  }

 private:
  std::unique_ptr<Reader> reader_;
  PictureFollower follower_;
  Sample sample_;
  std::uint64_t samples_ = 0;
  bool ended_ = false;
};

}  // namespace hdrcast::io
