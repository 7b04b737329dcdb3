// A file that is written whole or not at all. Until commit() it has no name, so neither a failure
// nor a kill leaves a trace, and what had the name before stays as it was.
#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>

#include "core/base/bits.h"
#include "files/descriptor.h"

namespace hdrcast::files {

class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class OutputFile {
 public:
  // "-" is the standard output. That, a pipe and a device are written as the bytes come.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // These append, through a buffer.
  void write(ByteView bytes);
  void write(std::string_view text);
  // Changes what has been written. It fails on a pipe.
  void write_at(std::uint64_t offset, ByteView bytes);
  void flush();

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  // Where others in this process, such as a filesink, can open the unfinished file.
  [[nodiscard]] std::string working_path() const;

  // False for a pipe, a device and the standard output.
  [[nodiscard]] bool is_file() const { return !target_.empty(); }

  // `last_check` may throw, when the file is on the disk and only lacks its name.
  void commit(const std::function<void()>& last_check = {});

 private:
  void create_unnamed();
  void put(ByteView bytes, std::optional<std::uint64_t> offset = {});
  [[noreturn]] void fail() const;

  std::string path_;
  std::filesystem::path target_;     // With links followed. Empty for a pipe or a device.
  std::filesystem::path temporary_;  // Its name meanwhile, where a file must have one.
  Descriptor descriptor_;
  Bytes buffer_;
  std::uint64_t size_ = 0;
};

// Whether both names lead to one existing file.
bool is_same_file(const std::string& a, const std::string& b);

}  // namespace hdrcast::files
