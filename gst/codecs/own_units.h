// Messages that H.265 carries in NAL units of their own: see metadata::OwnUnit.
#pragma once

#include "codecs/sei_editor.h"

namespace hdrcast::codecs {

bool has_own_unit(const metadata::SeiMessage& message);

// Adds to `edit` what the changes ask of such units. A further layer goes with the messages that
// need it.
void edit_own_units(ByteView access_unit, const NalLayout& layout, const SeiChanges& changes,
                    SeiEdit& edit, std::vector<std::string>& faults);

// Of these formats, those whose messages the unit's picture cannot be watched without.
metadata::FormatSet essential_in(const AccessUnit& unit, metadata::FormatSet formats);

}  // namespace hdrcast::codecs
