// Messages for tests: plain ones with a tag to tell them apart, and random legal ones.
#pragma once

#include <random>

#include "core/formats/hdr10plus/syntax.h"
#include "core/formats/slhdr/syntax.h"
#include "core/formats/st2094_10/syntax.h"
#include "core/formats/vivid/syntax.h"
#include "core/metadata/message.h"

namespace hdrcast::test {

using Random = std::mt19937;

int pick(Random& random, int min, int max);
Bytes from_hex(std::string_view text);
// From a text of 0s and 1s, in which spaces are ignored. Zeros fill the last byte.
Bytes from_bits(std::string_view text);

// The defaults of Annex F for BT.2020, with the tag as the shadow gain. It does not persist.
slhdr::Info slhdr_info(int tag = 115, int peak = 1000);
Bytes slhdr_persistent(int tag);
Bytes slhdr_cancel();
// Statistics only, with the tag as the minimum, which the mapping ignores.
vivid::Metadata vivid_statistics(int tag = 0);
// With a base curve and both splines, of the kind that real streams carry.
vivid::Metadata vivid_with_curve();
Bytes hdr10plus_payload(int tag);
Bytes st2094_10_payload(int tag);

slhdr::Info random_slhdr(Random& random);
vivid::Metadata random_vivid(Random& random);
hdr10plus::Metadata random_hdr10plus(Random& random);

}  // namespace hdrcast::test
