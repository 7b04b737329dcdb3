// Changes the HDR extensions of an AVS2 or AVS3 access unit, and leaves every other byte as it is.
#pragma once

#include "codecs/sei_editor.h"

namespace hdrcast::codecs::avs {

// New HDR Vivid goes just before the first slice. Static metadata goes just before the picture
// header, and only where a sequence header precedes that.
SeiEdit edit_extensions(ByteView access_unit, const SeiChanges& changes,
                        std::vector<std::string>& faults);

}  // namespace hdrcast::codecs::avs
