// The samples of one video track of an MP4 file.
#pragma once

#include "cli/io/mp4/description.h"

namespace hdrcast::io::mp4_file {

class TrackReader final : public Reader {
 public:
  // Without `media`, the samples are in `header` too.
  explicit TrackReader(const Input& header, const std::optional<files::InputFile>& media = {});

  // Packagers leave the metadata clear, but muxers may not: then it would read as damage.
  void refuse_encrypted_samples() { refuses_encrypted_ = true; }

  [[nodiscard]] const Track& track() const override { return track_; }
  bool next(Sample& sample) override;
  [[nodiscard]] double progress() const override;

 private:
  [[nodiscard]] const FileSource& media() const { return segment_ ? *segment_ : header_; }
  void use_entry(std::uint32_t description);
  void read(const boxes::SamplePlace& place, Sample& sample);

  FileSource header_;
  std::unique_ptr<FileSource> segment_;
  boxes::Movie movie_;
  const boxes::Track& video_;
  boxes::SampleIndex index_;
  std::optional<boxes::SamplePlace> first_;  // Read ahead for its sample entry.
  Track track_;
  std::uint32_t description_ = 0;
  std::uint64_t reached_ = 0;
  bool refuses_encrypted_ = false;
};

}  // namespace hdrcast::io::mp4_file
