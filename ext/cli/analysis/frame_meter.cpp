#include "cli/analysis/frame_meter.h"

#include <utility>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/mapped_frame.h"
#include "core/metadata/syntax.h"
#include "hdrmeta/content.h"

namespace hdrcast::cli {

std::optional<analysis::Statistics> FrameMeter::measure(GstSample* frame) {
  if (const auto essential = meta::content_of(gst_sample_get_buffer(frame)).essential()) {
    throw UsageError("The input cannot be analysed. " +
                     metadata::why_essential(only(essential->kind.format)));
  }
  const auto [signal, remark] = io::colour_of(
      frame, std::array{colour::Transfer::pq, colour::Transfer::hlg, colour::Transfer::sdr});
  if (!signal) throw UsageError(remark + " Only PQ and HLG pictures can be analysed.");
  if (!remark.empty() && !std::exchange(remarked_, true)) warn(remark);
  if (signal->transfer == colour::Transfer::sdr) return std::nullopt;
  return meter_.measure(io::MappedFrame(frame).pixels(), {*signal}, settings_);
}

}  // namespace hdrcast::cli
