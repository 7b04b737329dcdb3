// Muxers copy the first picture's messages into the decoder configuration, dynamic ones included.
#pragma once

#include "containers/mp4/box.h"
#include "core/metadata/format.h"

namespace hdrcast::mp4 {

// The body of an hvcC, vvcC or av1C box without the messages of these formats. Another type, and
// a record that cannot be read, come back as they are.
Bytes without_formats(FourCc type, ByteView body, metadata::FormatSet gone);

}  // namespace hdrcast::mp4
