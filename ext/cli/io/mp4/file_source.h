// A file, for the core's box readers.
#pragma once

#include "containers/mp4/box.h"
#include "files/input_file.h"

namespace hdrcast::io::mp4_file {

namespace boxes = mp4;

class FileSource final : public boxes::ByteSource {
 public:
  explicit FileSource(files::InputFile file, std::uint64_t end = UINT64_MAX)
      : file_(std::move(file)), end_(std::min(end, file_.size())) {}

  [[nodiscard]] std::uint64_t begin() const override { return 0; }
  [[nodiscard]] std::uint64_t end() const override { return end_; }

  // Runs `work`, and puts the file's name to what the core finds wrong.
  auto naming_errors(const auto& work) const {
    try {
      return work();
    } catch (const boxes::Error& error) {
      throw files::InputError(file_.path() + ": " + error.what());
    }
  }

 private:
  void fetch(std::uint64_t offset, std::span<std::uint8_t> into) const override;

  files::InputFile file_;
  std::uint64_t end_;
  // Saves a system call for each small box.
  mutable Bytes block_;
  mutable std::uint64_t block_at_ = 0;
};

}  // namespace hdrcast::io::mp4_file
