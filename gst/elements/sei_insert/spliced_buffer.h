// Applies an edit to a buffer without copying its slice data.
#pragma once

#include "codecs/sei_editor.h"
#include "common/gst_ptr.h"

namespace hdrcast::elements::sei_insert {

// A new buffer with the timestamps, flags and metas of `buffer`, whose mapped bytes are `bytes`.
common::Ptr<GstBuffer> spliced(GstBuffer* buffer, ByteView bytes,
                               std::span<const codecs::Splice> splices);

}  // namespace hdrcast::elements::sei_insert
