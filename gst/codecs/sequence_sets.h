// The walks through the parameter sets of H.264 and H.265 that SequenceEditor needs. Each starts at
// the NAL unit header, and stops behind the last field that matters. They throw syntax::Error.
#pragma once

#include "codecs/bit_copy.h"
#include "codecs/sequence_editor.h"

namespace hdrcast::codecs {

SequenceEditor::Timing edit_avc_sps(BitCopy& bits, const Presentation& wanted);
SequenceEditor::Timing edit_hevc_sps(BitCopy& bits, const Presentation& wanted);
void edit_hevc_vps(BitCopy& bits, const Presentation& wanted);

}  // namespace hdrcast::codecs
