// Changes the metadata OBUs of a temporal unit, and leaves every other byte as it is.
#pragma once

#include "codecs/sei_editor.h"

namespace hdrcast::codecs::av1 {

// `shown_frame` is the offset of the shown frame's first OBU. New T.35 messages go just before it,
// behind any hidden frames, and new static metadata before the first frame.
SeiEdit edit_metadata(ByteView temporal_unit, std::optional<std::size_t> shown_frame,
                      const SeiChanges& changes, std::vector<std::string>& faults);

}  // namespace hdrcast::codecs::av1
