// The stretches in which a viewer has no picture, or a damaged one.
#pragma once

#include <deque>

#include "cli/io/pictures.h"

namespace hdrcast::survey {

struct Outage {
  [[nodiscard]] Duration length() const { return end - start; }

  Duration start{};
  Duration end{};      // Of the last missing or damaged picture.
  Duration missing{};  // So much of it has no picture at all.
  // The damaged pictures. With none, it is the frame after the outage.
  std::uint64_t first_frame = 0;
  std::uint64_t frames = 0;
};

// A picture is taken as damaged if it is decoded after a loss, until the next random access point.
// A gap in the times counts beside a loss, or if the decoding times have it too and it is long.
class OutageFinder {
 public:
  // These three name a sample by its number in decoding order. Here it is damaged or lost itself.
  void note_damage(std::uint64_t sample) { note({sample, Sign::damaged}); }
  void note_loss_before(std::uint64_t sample) { note({sample, Sign::follows_loss}); }
  // For every sample. `is_lost` if a fault keeps it from being shown.
  void decode(std::uint64_t number, const io::Sample& sample, bool is_lost);

  // In display order. These two give the outages that are over.
  std::vector<Outage> show(const io::Picture& picture);
  std::vector<Outage> finish();

 private:
  struct Sign {
    enum Kind : std::uint8_t { follows_pause, follows_loss, damaged };

    std::uint64_t sample = 0;
    Kind kind = damaged;
  };

  struct Shown {
    io::Place place;
    Duration duration{};
    Duration pts{};
    std::uint64_t sample = 0;
    bool entry_point = false;
  };

  void note(Sign sign);
  [[nodiscard]] bool has_sign_near(std::uint64_t sample) const;
  [[nodiscard]] Duration usual_duration() const;
  bool is_damaged(const Shown& picture);
  void judge_oldest(std::vector<Outage>& over);
  Outage& open_at(io::Place place);

  std::optional<Duration> next_dts_;
  std::optional<Duration> lost_until_;  // A timestamp: the end of the last sample, if that is lost.
  std::deque<Sign> signs_;
  std::deque<Shown> waiting_;  // A loss can come to light some pictures late.
  std::optional<Shown> last_;
  Duration period_{};
  std::uint64_t entry_ = 0;      // The sample of the last random access point that was shown.
  bool has_old_damage_ = false;  // Since then, by a sign that has been dropped.
  bool was_damaged_ = false;
  std::optional<Outage> open_;
};

}  // namespace hdrcast::survey
