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

  // From a time of the input to that of the output.
  using Retiming = std::function<Duration(Duration)>;

  // `edit` and `retiming` may be null.
  Frames(const Input& input, Outline outline, SampleEdit edit, const Target& target,
         Retiming retiming = {});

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
  // When the last picture that is shown ends.
  [[nodiscard]] Duration end() const { return end_; }
  // At the end, what only the input's container could say of them.
  [[nodiscard]] std::vector<std::string> losses() const;

 private:
  struct Waiting {
    Frame frame;
    std::optional<Duration> dts;
    std::optional<Duration> duration;
    std::uint64_t offset = 0;
    bool hidden = false;
  };

  void choose_record();
  void read_sample();
  Bytes reframe(const Sample& sample, const codecs::AccessUnit& unit);
  Frame take();
  [[nodiscard]] Duration retimed(Duration time) const { return retiming_ ? retiming_(time) : time; }
  void report_damage() const;

  std::string name_;
  std::unique_ptr<Reader> reader_;
  Outline outline_;
  SampleEdit edit_;
  Retiming retiming_;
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
  Duration end_ = Duration::min();
  std::uint64_t samples_ = 0;
  std::uint64_t hidden_ = 0;
  std::uint64_t pictures_ = 0;
  std::uint64_t left_out_ = 0;
  std::uint64_t delayed_ = 0;
  std::uint64_t cut_ = 0;
};

}  // namespace hdrcast::io::remux
