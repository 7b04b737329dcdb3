// Pictures for the page, made by the elements that a receiver runs. Any thread may call.
#pragma once

#include <mutex>

#include "cli/grade/document.h"
#include "cli/grade/frames.h"

namespace hdrcast::grade {

// R'G'B'A of 8 bits for an sRGB monitor, row after row. Empty if the frame cannot be decoded.
struct Image {
  Size size;
  std::string pixels;
};

class Previewer {
 public:
  Previewer(const io::Input& input, const Analysis& analysis);

  Image source(std::uint64_t frame);
  Image adapted(std::uint64_t frame, director::Target target, const vivid::Metadata& metadata);
  // It has its own decoder, so it never holds up the other two.
  Image thumbnail(std::uint64_t frame);

 private:
  const Analysis* analysis_;
  std::mutex mutex_;
  Frames frames_;
  io::Filter source_view_;
  io::Filter hdr_view_;
  io::Filter sdr_view_;

  std::mutex thumbnail_mutex_;
  Frames thumbnails_;
  io::Filter thumbnail_view_;
};

}  // namespace hdrcast::grade
