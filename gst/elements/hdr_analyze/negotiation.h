// hdr-analyze's caps are its input's, with more formats in `dynamic-hdr`.
#pragma once

#include "media/video_caps.h"

namespace hdrcast::elements::hdr_analyze {

// Caps for the other pad.
common::Ptr<GstCaps> caps_across(const GstCaps* caps, GstCaps* filter);

// The same raw caps, with formats of 10 bits or more ahead of the rest. Encoders list 8 bits first,
// which is too few for HDR, and a converter upstream takes the first.
common::Ptr<GstCaps> deep_formats_first(GstCaps* caps);

// Fixed caps from downstream's offers. Formats that an offer names already stay as they are.
common::Ptr<GstCaps> choose_output(const GstCaps* input, common::Ptr<GstCaps> offers,
                                   metadata::FormatSet added);

}  // namespace hdrcast::elements::hdr_analyze
