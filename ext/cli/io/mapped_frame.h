// The pixels of a frame, for as long as this lives.
#pragma once

#include "common/video_frame.h"
#include "media/video_caps.h"

namespace hdrcast::io {

// As media::input_colour(), with the frame's own matrix. Throws InputError if we cannot process
// that.
media::InputColour colour_of(GstSample* frame, std::span<const colour::Transfer> transfers);

class MappedFrame {
 public:
  // Throws InputError if the core has no layout for the frame's format.
  MappedFrame(const GstCaps* caps, GstBuffer* buffer, GstMapFlags access);
  explicit MappedFrame(GstSample* sample)
      : MappedFrame(gst_sample_get_caps(sample), gst_sample_get_buffer(sample), GST_MAP_READ) {}
  MappedFrame(const MappedFrame&) = delete;
  MappedFrame& operator=(const MappedFrame&) = delete;
  ~MappedFrame() { gst_video_frame_unmap(&frame_); }

  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  [[nodiscard]] pixel::SourceFrame pixels() const {
    return common::source_frame(frame_, info_, caps_);
  }
  [[nodiscard]] std::uint8_t* pixel(unsigned plane, int x, int y) const {
    return static_cast<std::uint8_t*>(frame_.data[plane]) +
           std::ptrdiff_t{y} * frame_.info.stride[plane] +
           std::ptrdiff_t{x} * info_.finfo->pixel_stride[plane];
  }

 private:
  const GstCaps* caps_;
  GstVideoInfo info_{};
  GstVideoFrame frame_{};
};

}  // namespace hdrcast::io
