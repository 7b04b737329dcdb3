#include "cli/io/mapped_frame.h"

#include <algorithm>

#include "cli/errors.h"
#include "common/gst_ptr.h"

namespace hdrcast::io {

MappedFrame::MappedFrame(GstSample* decoded) : caps_(gst_sample_get_caps(decoded)) {
  using common::RawFormat;
  if (!gst_video_info_from_caps(&info_, caps_) ||
      std::ranges::count(common::raw_formats, info_.finfo->format, &RawFormat::format) == 0 ||
      !gst_video_frame_map(&frame_, &info_, gst_sample_get_buffer(decoded), GST_MAP_READ)) {
    throw cli::InputError("These pictures cannot be measured: " +
                          common::take_string(gst_caps_to_string(caps_)));
  }
}

}  // namespace hdrcast::io
