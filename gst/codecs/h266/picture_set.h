// H.266's picture parameter set (7.3.2.5), as far as the picture header's output flag needs it.
#pragma once

#include "core/base/bits.h"

namespace hdrcast::codecs::vvc {

struct PictureSet {
  int id = 0;
  int sequence_id = 0;
  bool mixed_nal_types = false;
  bool has_output_flag = false;
  bool alf_in_picture_header = false;  // Read only if there is an output flag, which lies past it.
};

// `nal` is from its header on, still escaped. Throws syntax::Error.
PictureSet read_picture_set(ByteView nal);

}  // namespace hdrcast::codecs::vvc
