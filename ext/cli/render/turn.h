// Shows a picture the way up that its container asks for, as in a phone's recording.
#pragma once

#include "cli/io/turn.h"
#include "common/gst_ptr.h"

namespace hdrcast::render {

// For RGB and planar 4:2:0. Stock videoflip has no 16-bit RGB.
common::Ptr<GstSample> turned(common::Ptr<GstSample> picture, io::Turn turn);

}  // namespace hdrcast::render
