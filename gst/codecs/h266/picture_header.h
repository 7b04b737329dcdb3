// H.266's picture header (7.3.2.8), up to its output flag.
#pragma once

#include "codecs/h266/picture_set.h"
#include "codecs/h266/sequence.h"
#include "core/base/header_bits.h"

namespace hdrcast::codecs::vvc {

struct PictureHeader {
  bool non_reference = false;
  bool gdr = false;
  int picture_set_id = 0;

  int order_lsb = 0;
  int recovery_distance = 0;  // Of a GDR picture, in picture order.
  std::optional<int> order_msb_cycle;
  bool output = true;
};

// It is read in two steps, since the first names the sets that the second needs. Both throw
// syntax::Error.
PictureHeader read_picture_header_start(syntax::HeaderBits& bits);
void read_picture_header_rest(syntax::HeaderBits& bits, const SequenceSet& sequence,
                              const PictureSet& set, PictureHeader& header);

}  // namespace hdrcast::codecs::vvc
