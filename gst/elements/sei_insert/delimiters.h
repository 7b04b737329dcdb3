// Access unit delimiters, which H.222.0 demands and most encoders leave out.
#pragma once

#include <gst/gst.h>

#include "codecs/id.h"
#include "codecs/sei_editor.h"

namespace hdrcast::elements::sei_insert {

// Whether what passes these pads comes from an encoder, or goes into a transport stream. Any other
// stream keeps its bytes.
bool needs_delimiters(GstPad* sink, GstPad* source);

// For a byte stream. A unit that starts with one is left alone.
void add_delimiter(codecs::Id codec, ByteView bytes, const codecs::AccessUnit& unit,
                   std::vector<codecs::Splice>& splices);

}  // namespace hdrcast::elements::sei_insert
