// A track as GStreamer's caps.
#pragma once

#include "cli/io/pictures.h"
#include "common/gst_ptr.h"

namespace hdrcast::io {

common::Ptr<GstCaps> coded_caps(const Track& track);
// The decoder's caps, with what we know better: colour, static metadata and frame rate.
common::Ptr<GstCaps> raw_caps(const GstCaps* decoded, const Track& track, const Picture& picture);

}  // namespace hdrcast::io
