// GStreamer's metas for captions, AFD, bar data and time codes, which most encoders pass by.
#pragma once

#include <gst/gst.h>

#include "codecs/sequence_editor.h"

namespace hdrcast::elements::sei_insert {

// The messages of ATSC A/53 for those of the buffer's metas whose kind the unit lacks.
std::vector<metadata::SeiMessage> lacking_user_data(GstBuffer* buffer,
                                                    const codecs::AccessUnit& unit);

std::optional<codecs::TimeCode> time_code_of(GstBuffer* buffer);

}  // namespace hdrcast::elements::sei_insert
