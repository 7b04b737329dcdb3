// Where x265 repeats its headers, as it does with static metadata, x265enc of GStreamer 1.22 starts
// a stream with parameter sets, each SEI twice, and some uninitialised memory. The first access
// unit follows, and is whole without all that.
#pragma once

#include "common/gst_ptr.h"

namespace hdrcast::elements::sei_insert {

class X265Start {
 public:
  // The next buffer may be an encoder's first. `length_size` is 0 for a byte stream.
  void expect(std::size_t length_size) { length_size_ = length_size; }
  // The buffer without that start. Null if it has nothing else: a parser takes start codes in the
  // memory for pictures. Its times and metas then pass to the real one.
  common::Ptr<GstBuffer> mend(common::Ptr<GstBuffer> buffer);

 private:
  std::optional<std::size_t> length_size_;
  common::Ptr<GstBuffer> first_;  // While the access unit is still to come.
  Bytes video_set_;
  int dropped_ = 0;
};

}  // namespace hdrcast::elements::sei_insert
