// A video track's edited samples, framed as the target wants them and each with its times.
#pragma once

#include "cli/io/pictures.h"
#include "cli/io/remux/nal_lister.h"
#include "cli/io/remux/outline.h"
#include "cli/io/remux/target.h"
#include "cli/io/rewrite.h"
#include "codecs/pacer.h"

namespace hdrcast::io::remux {

class Frames {
 public:
  struct Frame {
    Bytes data;
    Duration pts{};
    Duration dts{};
    Duration duration{};
    bool entry_point = false;
  };

  // `edit` may be null.
  Frames(const Input& input, Outline outline, SampleEdit edit, const Target& target);

  // In decoding order.
  std::optional<Frame> next();

  [[nodiscard]] const Outline& outline() const { return outline_; }
  // The configuration record that goes with these frames, if the target has one.
  [[nodiscard]] const Bytes& record() const { return record_; }
  [[nodiscard]] bool has_sets_in_frames() const { return has_sets_in_frames_; }
  [[nodiscard]] double progress() const { return reader_->progress(); }
  // So far: the frames with a picture that can be read, and whether any had metadata beside it
  // that they leave out.
  [[nodiscard]] std::uint64_t pictures() const { return pictures_; }
  [[nodiscard]] bool has_additions() const { return has_additions_; }
  // By how much the first frame's `pts` was given too early, for restore_first_time().
  [[nodiscard]] Duration first_advance() const { return first_advance_; }

 private:
  struct Waiting {
    Frame frame;
    std::optional<Duration> dts;
    std::optional<Duration> duration;
    std::uint64_t offset = 0;
  };

  void choose_record();
  void read_sample();
  Bytes reframe(const Sample& sample, const codecs::AccessUnit& unit);
  Frame take();
  void fit_edit_list(Frame& frame);
  void report_losses() const;

  std::string name_;
  std::unique_ptr<Reader> reader_;
  Outline outline_;
  SampleEdit edit_;
  const Target* target_;
  bool is_stream_;  // The target has start codes, and no record.
  bool keeps_framing_ = false;
  bool has_sets_in_frames_ = true;
  Bytes record_;

  TrackCodec codec_;
  NalLister lister_;
  codecs::Pacer pacer_;
  std::deque<Waiting> waiting_;
  bool ended_ = false;
  bool has_picture_ = false;
  bool has_additions_ = false;
  std::optional<Duration> last_dts_;
  Duration first_advance_{};
  Duration first_dts_{};
  Duration end_ = Duration::min();  // Of the latest picture so far.
  std::uint64_t pictures_ = 0;
  std::uint64_t left_out_ = 0;
  std::uint64_t cut_ = 0;
};

}  // namespace hdrcast::io::remux
