// Muxers copy the first picture's messages into the decoder configuration, dynamic ones included.
#pragma once

#include "codecs/id.h"

namespace hdrcast::mp4 {

// A configuration record without the messages of these formats. One that cannot be read comes back
// as it is.
Bytes without_formats(codecs::Id codec, ByteView record, metadata::FormatSet gone);

}  // namespace hdrcast::mp4
