// Gets a dynamic metadata message ready to be written into a stream.
#pragma once

#include "core/metadata/message.h"

namespace hdrcast::codecs {

// SL-HDR has one form for AVC, and one for the later codecs.
enum class SlHdrForm : std::uint8_t {
  hevc,
  avc,
  // The HEVC form with neither persistence nor cancellation, so every picture needs a message. For
  // WebM and AV1 (TS 103 433-1 K.2 and L.2).
  single_picture,
};

// The message itself, unless it is SL-HDR in another form. Then only the persistence changes.
metadata::MessagePtr in_form(const metadata::MessagePtr& message, SlHdrForm form);

// The message that cancels a part of SL-HDR.
metadata::MessagePtr slhdr_cancellation(metadata::Format part, SlHdrForm form);

// Throws syntax::Error, naming the format and the field, if the message breaks a rule of its
// standard in a stream with this mastering display.
void require_legal(const metadata::Message& message,
                   const std::optional<metadata::MasteringDisplay>& mastering);

}  // namespace hdrcast::codecs
