// Turns the HDR extensions of AVS2 and AVS3 into the SEI messages that say the same, and back.
// Bodies start after the four bytes of the start code. All functions may throw syntax::Error.
#pragma once

#include "core/metadata/static_metadata.h"

namespace hdrcast::codecs::avs {

enum class Extension : std::uint8_t { other, display, vivid, mastering };

Extension extension_of(ByteView body);

// T/UWA 005.2-1 tables 3 and 4, as a T.35 payload. Empty for a later version of another syntax,
// whose marker bits cannot be found.
std::optional<Bytes> read_vivid(ByteView body);
Bytes write_vivid(ByteView payload);
// The T.35 prefix, which has no marker bits and tells the version.
inline ByteView vivid_prefix(ByteView body) { return body.subspan(1); }

// mastering_display_and_content_metadata_extension(). A part that is all zeros is absent.
metadata::StaticMetadata read_mastering(ByteView body);
// The peak is rounded to whole cd/m².
Bytes write_mastering(const metadata::StaticMetadata& statics);

}  // namespace hdrcast::codecs::avs
