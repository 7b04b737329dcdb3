// The configuration records that MP4 and Matroska want, made from a stream's own headers.
#pragma once

#include "codecs/access_unit.h"
#include "codecs/id.h"
#include "codecs/nal.h"

namespace hdrcast::codecs {

// For H.264, H.265 and H.266. `nal` is not empty.
int nal_type_of(Id codec, ByteView nal);
bool is_parameter_set(Id codec, ByteView nal);
// The messages of a prefix SEI NAL unit. None for any other.
std::vector<metadata::SeiMessage> prefix_sei_in(Id codec, ByteView nal);
// An access unit delimiter that allows every type of slice. It lies in the sub-layer of `nal`.
Bytes delimiter_for(Id codec, ByteView nal, bool random_access);

DecoderConfiguration read_record(Id codec, ByteView record);

// An avcC, hvcC or vvcC for lengths of 4 bytes (ISO/IEC 14496-15), the last without its box's
// version and flags. `complete` says that the samples have no parameter sets. Throws syntax::Error.
Bytes make_record(Id codec, const std::vector<Bytes>& parameter_sets, const VideoFormat& format,
                  bool complete);

// An av1C. Empty unless the temporal unit has a sequence header that can be read.
Bytes make_av1_record(ByteView temporal_unit);

}  // namespace hdrcast::codecs
