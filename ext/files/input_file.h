// A file that is read at any offset. It is not mapped, so memory does not grow with its size.
#pragma once

#include <ctime>
#include <memory>
#include <stdexcept>

#include "core/base/bits.h"
#include "files/descriptor.h"

namespace hdrcast::files {

// Input that cannot be read or makes no sense. The text names the cause and the place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Copies share the open file.
class InputFile {
 public:
  explicit InputFile(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  // How much of it lies before the offset, from 0 to 1.
  [[nodiscard]] double share(std::uint64_t offset) const {
    return size_ == 0 ? 1 : static_cast<double>(offset) / static_cast<double>(size_);
  }

  // Gives the count, which is short only at the file's end.
  [[nodiscard]] std::size_t read_some(std::uint64_t offset, std::span<std::uint8_t> into) const;
  // Its first bytes, or all of a shorter file.
  [[nodiscard]] Bytes start(std::size_t most = 1 << 16) const;
  // These throw if the file ends first.
  void read(std::uint64_t offset, std::span<std::uint8_t> into) const;
  [[nodiscard]] Bytes read(std::uint64_t offset, std::size_t count) const;

  // Throws if its name now leads to another file, or if it has been written to since it was opened.
  void require_unchanged() const;
  // Throws if a program on this machine has it open for writing, as far as the kernel tells.
  void require_no_writer() const;

 private:
  void require_within(std::uint64_t offset, std::size_t count, std::uint64_t end) const;

  std::string path_;
  std::shared_ptr<const Descriptor> descriptor_;
  std::uint64_t size_ = 0;
  std::timespec written_{};
};

// A file from its start, in pieces small enough to stay in the cache on their way through.
class Chunks {
 public:
  static constexpr std::size_t size = 1 << 16;

  explicit Chunks(InputFile file) : file_(std::move(file)) {}

  // Good until the next call. Empty at the end.
  ByteView next();
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  [[nodiscard]] double progress() const { return file_.share(offset_); }

 private:
  InputFile file_;
  Bytes chunk_ = Bytes(size);
  std::uint64_t offset_ = 0;
};

}  // namespace hdrcast::files
