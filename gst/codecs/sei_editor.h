// Changes the SEI messages of an access unit, and leaves every other byte as it is.
#pragma once

#include "codecs/access_unit.h"

namespace hdrcast::codecs {

struct SeiChanges {
  // Each takes the place of the messages of its type, or for T.35 of its kind, and is then there
  // once. With none to replace, it goes behind all prefix SEI, so that timing SEI stays first.
  std::vector<metadata::SeiMessage> put;
  metadata::FormatSet strip;  // Removed, except for what `put` brings.
  // These two are only for NAL units.
  std::vector<metadata::SeiMessage> add;  // They take the place of nothing.
  std::vector<metadata::SeiType> drop;
};

// Whether the message may hold for its coded picture alone, so that each of two fields needs it.
bool is_per_field(const metadata::SeiMessage& message);

// Bytes that take the place of others. Either may be none.
struct Splice {
  Extent replaced;
  Bytes bytes;
};

struct SeiEdit {
  std::vector<Splice> splices;  // In order, and none overlaps another.
  std::size_t inserted = 0;     // These three count messages.
  std::size_t replaced = 0;
  std::size_t removed = 0;
};

// A message that does not fit the stream's NAL unit lengths is left out, with a fault.
SeiEdit edit_sei(ByteView access_unit, const NalLayout& layout, const SeiChanges& changes,
                 std::vector<std::string>& faults);

// The offset of a unit's length, or of its start code with the zero_byte if it has one.
std::size_t framing_of(ByteView access_unit, const NalLayout& layout, std::size_t nal);
// The NAL unit, after its length if the stream has lengths. Empty, with a fault, if that cannot be
// coded.
Bytes framed_nal(const NalLayout& layout, ByteView header, ByteView body,
                 std::vector<std::string>& faults);

Bytes spliced(ByteView access_unit, std::span<const Splice> splices);

}  // namespace hdrcast::codecs
