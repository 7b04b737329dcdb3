// Turns AV1's metadata OBUs (5.8) into the SEI messages that say the same, and back.
#pragma once

#include "core/metadata/sei.h"

namespace hdrcast::codecs::av1 {

// Empty for the types other than T.35, mastering display and light level. Throws syntax::Error.
std::optional<metadata::SeiMessage> read_metadata(ByteView payload);
// Empty if AV1 has no such OBU.
std::optional<Bytes> write_metadata(const metadata::SeiMessage& message);

}  // namespace hdrcast::codecs::av1
