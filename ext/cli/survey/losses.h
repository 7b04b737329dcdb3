// Finds pictures that are missing from a transport stream whose counters are in order, as behind a
// remultiplexer. A gap in the timestamps alone may be a splice or a variable frame rate, so it
// takes a second sign: a hole in the picture order, or the rhythm of the random access points.
#pragma once

#include "cli/io/pictures.h"

namespace hdrcast::survey {

class LossFinder {
 public:
  // Every sample, in decoding order.
  void decode(const io::Track& track, const io::Sample& sample,
              const io::PictureFollower::Seen& seen);
  // No more samples will come, so the pictures still to be shown may have holes between them.
  void end() { has_ended_ = true; }
  // Every picture, in display order. It gains a fault if pictures before it are missing. The
  // result is then the first sample after them.
  std::optional<std::uint64_t> show(io::Picture& picture);

 private:
  // A step that recurs.
  template <class T>
  struct Rhythm {
    void follow(T next, bool is_same) {
      repeats = is_same ? repeats + 1 : 0;
      step = next;
    }

    T step{};
    std::int64_t repeats = 0;
  };

  struct Gap {
    std::uint64_t sample = 0;  // The first after it.
    std::int64_t pictures = 0;
    bool is_certain = false;
  };

  void weigh_gap(Duration step, const io::Sample& sample, const io::PictureFollower::Seen& seen);

  std::uint64_t samples_ = 0;
  std::uint64_t quiet_until_ = 0;  // A sample. The container has told of a loss itself.
  std::optional<Duration> last_dts_;
  Duration latest_pts_{};
  Rhythm<Duration> time_;
  codecs::VideoFormat format_;
  metadata::ColourCodes colour_;
  std::optional<std::uint64_t> last_entry_;
  std::int64_t entry_interval_ = 0;
  std::optional<Gap> gap_;

  bool awaits_entry_ = false;  // The last has yet to be shown.
  bool has_ended_ = false;
  bool order_counts_pictures_ = false;
  std::optional<std::int64_t> last_order_;
  Rhythm<std::int64_t> order_;
};

}  // namespace hdrcast::survey
