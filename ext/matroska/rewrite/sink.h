// Where the data of one element goes: into the output, or only into a size and a CRC-32.
#pragma once

#include "files/output_file.h"
#include "matroska/file_window.h"

namespace hdrcast::matroska {

class Sink {
 public:
  static Sink measuring(bool with_crc) { return {nullptr, with_crc}; }
  static Sink writing(files::OutputFile& output) { return {&output, false}; }

  void write(ByteView bytes) {
    size_ += bytes.size();
    if (with_crc_) crc_ = add_to_crc(crc_, bytes);
    if (output_) output_->write(bytes);
  }

  void write(const Element& element) {
    write(write_header(element.header, element.data.size()));
    write(element.data);
  }

  void copy(FileWindow& source, std::uint64_t from, std::uint64_t to) {
    constexpr std::uint64_t piece = 512 << 10;
    if (!output_ && !with_crc_) {
      size_ += to - from;
      return;
    }
    for (; from < to; from += piece) write(source.view(from, std::min(piece, to - from)));
  }

  void copy(FileWindow& source, const Header& element) {
    copy(source, element.offset, element.end());
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::uint32_t crc() const { return crc_; }

 private:
  Sink(files::OutputFile* output, bool with_crc) : output_(output), with_crc_(with_crc) {}

  files::OutputFile* output_;
  bool with_crc_;
  std::uint64_t size_ = 0;
  std::uint32_t crc_ = 0;
};

}  // namespace hdrcast::matroska
