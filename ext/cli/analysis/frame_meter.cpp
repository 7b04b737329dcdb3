#include "cli/analysis/frame_meter.h"

#include <utility>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/mapped_frame.h"
#include "media/video_caps.h"

namespace hdrcast::cli {

analysis::Statistics FrameMeter::measure(GstSample* frame) {
  const GstCaps* caps = gst_sample_get_caps(frame);
  const auto [signal, remark] = media::input_colour(
      gst_caps_get_structure(caps, 0), std::array{colour::Transfer::pq, colour::Transfer::hlg});
  if (!signal) throw UsageError(remark + " Only PQ and HLG pictures can be analysed.");
  if (!remark.empty() && !std::exchange(remarked_, true)) warn(remark);
  return meter_.measure(io::MappedFrame(frame).pixels(), {*signal}, settings_);
}

}  // namespace hdrcast::cli
