// A file that is read at any offset. It is not mapped, so memory does not grow with its size.
#pragma once

#include <stdexcept>

#include "core/base/bits.h"
#include "files/descriptor.h"

namespace hdrcast::files {

// Input that cannot be read or makes no sense. The text names the cause and the place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class InputFile {
 public:
  explicit InputFile(std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }

  // Gives the count, which is short only at the file's end.
  [[nodiscard]] std::size_t read_some(std::uint64_t offset, std::span<std::uint8_t> into) const;
  // These throw if the file ends first.
  void read(std::uint64_t offset, std::span<std::uint8_t> into) const;
  [[nodiscard]] Bytes read(std::uint64_t offset, std::size_t count) const;

 private:
  void require_within(std::uint64_t offset, std::size_t count, std::uint64_t end) const;

  std::string path_;
  Descriptor descriptor_;
  std::uint64_t size_ = 0;
};

}  // namespace hdrcast::files
