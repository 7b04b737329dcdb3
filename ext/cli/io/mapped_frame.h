// The pixels of a decoded frame as the core sees them, for as long as this lives.
#pragma once

#include "common/video_frame.h"

namespace hdrcast::io {

class MappedFrame {
 public:
  // Throws InputError if the core has no layout for the frame's format.
  explicit MappedFrame(GstSample* decoded);
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }

  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  [[nodiscard]] pixel::SourceFrame pixels() const {
    return common::source_frame(frame_, info_, caps_);
  }

 private:
  const GstCaps* caps_;
  GstVideoInfo info_{};
  GstVideoFrame frame_{};
};

}  // namespace hdrcast::io
