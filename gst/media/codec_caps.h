// Coded video as GStreamer's caps and buffers.
#pragma once

#include "codecs/codec.h"
#include "common/gst_ptr.h"

namespace hdrcast::media {

// Gives the codec the caps' codec_data, or tells it that there is none. False if the stream is
// length-prefixed and so needs it.
bool configure(codecs::Codec& codec, codecs::Id id, const GstStructure* caps);

// `record` is empty for a byte stream. What `format` leaves unknown is left out.
common::Ptr<GstCaps> coded_caps_of(codecs::Id id, ByteView record,
                                   const codecs::VideoFormat& format = {},
                                   bool sets_in_samples = false);
// For coded or raw caps: stock parsers and decoders miss that an H.265 frame has two fields.
void describe_scan(GstStructure* caps, codecs::Scan woven);
// A copy of the bytes, with no times.
common::Ptr<GstBuffer> coded_buffer(ByteView data, bool entry_point);

}  // namespace hdrcast::media
