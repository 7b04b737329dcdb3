// hdr-analyze chooses its output signal once, and keeps it whatever the source becomes.
#pragma once

#include "media/video_caps.h"

namespace hdrcast::elements::hdr_analyze {

struct Request {
  const GstCaps* input;
  colour::Signal source;     // The input's.
  metadata::FormatSet made;  // The dynamic metadata that the element adds.
  GstCaps* offers;
  const GstCaps* downstream;  // All that it takes, in its order.
  const GstCaps* before;      // The output so far, or null.
};

// Fixed caps, with the static metadata and the formats that hold for the output. At first they are
// the input's, if that is HDR of 10 bits or more. Null if downstream takes neither PQ nor HLG.
common::Ptr<GstCaps> choose_output(const Request& request);

}  // namespace hdrcast::elements::hdr_analyze
