#include "cli/io/mapped_frame.h"

#include <algorithm>

#include "cli/errors.h"
#include "common/gst_ptr.h"

namespace hdrcast::io {

media::InputColour colour_of(GstSample* frame, std::span<const colour::Transfer> transfers) {
  const GstStructure* caps = gst_caps_get_structure(gst_sample_get_caps(frame), 0);
  media::InputColour stated = media::input_colour(caps, transfers);
  if (!stated.signal) return stated;
  const auto [signal, remark] =
      media::with_matrix_of(gst_sample_get_buffer(frame), caps, *stated.signal);
  if (!signal) throw cli::InputError(remark);
  return {signal, stated.remark};
}

MappedFrame::MappedFrame(const GstCaps* caps, GstBuffer* buffer, GstMapFlags access) : caps_(caps) {
  using common::RawFormat;
  if (!gst_video_info_from_caps(&info_, caps_) ||
      std::ranges::count(common::raw_formats, info_.finfo->format, &RawFormat::format) == 0 ||
      !gst_video_frame_map(&frame_, &info_, buffer, access)) {
    throw cli::InputError("These pictures cannot be measured: " +
                          common::take_string(gst_caps_to_string(caps_)));
  }
}

}  // namespace hdrcast::io
