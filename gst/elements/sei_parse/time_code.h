// By its version, h265parse halves or doubles the frames of some time codes, and drops those that
// then pass the frame rate.
#pragma once

#include "codecs/access_unit.h"
#include "common/gst_ptr.h"

namespace hdrcast::elements::sei_parse {

// Gives a writable buffer the time code that its H.265 access unit states in full, if it has one.
void restate_time_code(GstBuffer* buffer, const codecs::AccessUnit& unit, const GstStructure* caps);

}  // namespace hdrcast::elements::sei_parse
