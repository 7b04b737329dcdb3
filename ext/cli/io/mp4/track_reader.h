// The samples of one video track of an MP4 file.
#pragma once

#include "cli/io/mp4/description.h"
#include "cli/io/mp4/edit_list.h"
#include "containers/mp4/extent.h"

namespace hdrcast::io::mp4_file {

class TrackReader final : public Reader {
 public:
  // Without `media`, the samples are in `header` too.
  explicit TrackReader(const Input& header, const std::optional<files::InputFile>& media = {});

  // A file of its own may stop early, and its encrypted samples are refused: packagers leave the
  // metadata clear, but muxers may not, and then it would read as damage.
  void take_as_file() { is_file_ = true; }

  [[nodiscard]] const Track& track() const override { return track_; }
  bool next(Sample& sample) override;
  [[nodiscard]] double progress() const override;
  [[nodiscard]] bool hides_samples() const override;

 private:
  [[nodiscard]] const FileSource& media() const { return segment_ ? *segment_ : header_; }
  std::optional<boxes::SamplePlace> next_place();
  void use_entry(std::uint32_t description);
  void read(const boxes::SamplePlace& place, Sample& sample);

  Input input_;
  FileSource header_;
  std::unique_ptr<FileSource> segment_;
  boxes::Movie movie_;
  const boxes::Track& video_;
  EditList edits_;
  boxes::Extent extent_;
  boxes::SampleIndex index_;
  std::optional<boxes::SamplePlace> first_;  // Read ahead for its sample entry.
  Track track_;
  std::uint32_t description_ = 0;
  std::uint64_t reached_ = 0;
  bool is_file_ = false;
};

}  // namespace hdrcast::io::mp4_file
