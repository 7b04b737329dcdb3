// GStreamer's frames as the core sees them.
#pragma once

#include "common/video_formats.h"
#include "core/pixel/frame.h"

namespace hdrcast::common {

// Output formats for this input, best first: its own layout at 10 bits or more, then what loses
// least, then what adds least.
std::array<GstVideoFormat, raw_formats.size()> formats_by_preference(GstVideoFormat input);

// The crop meta, if it cuts exactly the size that the caps state out of a larger frame.
const GstVideoCropMeta* crop_to_apply(GstBuffer* buffer, const GstVideoInfo& caps);

// Interlaced 4:2:0 of 4n + 2 rows has a row of chroma that GStreamer reads, but leaves out of
// P010's size. This asks for it as padding, so that raw files keep their layout.
void ask_for_extra_chroma_row(GstQuery* allocation);

// Whether the buffer's memory could go on as a picture of the output, with no meta to describe it.
bool can_stand_in(GstBuffer* buffer, const GstVideoInfo& input, const GstVideoInfo& output);

// Whether a meta of the buffer holds for the picture rendered from it. What describes the input's
// light or memory does not. Captions, time codes and regions do.
bool outlasts_rendering(const GstMeta& meta, GstBuffer* buffer, const GstVideoInfo& caps);

pixel::Siting siting_of(const GstVideoInfo& info, const GstCaps* stated);

// Both have the size of the input's `caps`, or of one field. A crop meta gives the source's corner.
//
// Chroma is sited as the frame's own caps, `stated`, say, or else as in MPEG-2. A GstVideoInfo
// would guess by the picture's size.
pixel::SourceFrame source_frame(const GstVideoFrame& frame, const GstVideoInfo& caps,
                                const GstCaps* stated);
pixel::TargetFrame target_frame(const GstVideoFrame& frame, const GstVideoInfo& caps,
                                const GstCaps* stated);

}  // namespace hdrcast::common
