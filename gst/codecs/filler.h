// The filler data with which an encoder keeps its rate (H.264 7.3.2.7, H.265 7.3.2.8).
#pragma once

#include "codecs/id.h"

namespace hdrcast::codecs {

// Takes up to `size` bytes out of the filler that ends an access unit of a byte stream. Its NAL
// unit stays, so that a stream that has as many bytes added keeps the very levels of its buffer.
void take_filler(Id codec, Bytes& access_unit, std::size_t size);

}  // namespace hdrcast::codecs
