// IVF, the bare wrapper of AV1 and VP9: a file header, then a size and a time before each frame.
#pragma once

#include "cli/io/containers.h"

namespace hdrcast::io {

// Makes a new file, whose times are in ticks of 90 kHz.
class IvfWriter {
 public:
  IvfWriter(files::OutputFile& output, codecs::Id codec, const codecs::VideoFormat& format);

  void write(ByteView frame, Duration pts);
  // Notes the number of frames in the header.
  void finish();

 private:
  files::OutputFile* output_;
  std::uint32_t frames_ = 0;
};

}  // namespace hdrcast::io
