// A scaler tells what it does only to metas with the tag "size", and other filters drop those. So
// ours go without that tag, behind a private meta that has it and listens for them.
#pragma once

#include <gst/gst.h>

#include "core/metadata/scaling.h"

namespace hdrcast::meta {

// For a meta's init function, so that the listener is transformed before that meta.
void listen_for_scaling(GstBuffer* buffer);

// For a meta's transform function. Null unless the target is a scaled form of the source.
const metadata::Scaling* scaling_of(GstBuffer* target);

}  // namespace hdrcast::meta
