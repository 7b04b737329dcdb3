#pragma once

#include <gst/gst.h>

namespace hdrcast::matroska {

// hdr-matroska-parse, and hdr-vp9-parse around it.
bool register_parsers(GstPlugin* plugin);

}  // namespace hdrcast::matroska
