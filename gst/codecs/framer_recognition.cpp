// Tells the codec of an elementary stream from its first bytes.
#include <algorithm>

#include "codecs/avs/headers.h"
#include "codecs/framer.h"
#include "codecs/nal.h"
#include "core/base/walker.h"

namespace hdrcast::codecs {
namespace {

// A temporal delimiter, then an OBU with a size field.
bool is_av1(ByteView start) {
  return start.size() > 3 && start[0] == 0x12 && start[1] == 0 && (start[2] & 0x83) == 2;
}

// The two differ in the marker bits of the sequence header, of which AVS3 has more.
std::optional<Id> recognise_avs(const std::vector<ByteView>& units) {
  using avs::Generation;
  const auto header = std::ranges::find(units, avs::StartCode::sequence_header,
                                        [](ByteView unit) { return avs::StartCode{unit[0]}; });
  if (header == units.end()) return std::nullopt;
  for (const Generation generation : {Generation::avs3, Generation::avs2}) {
    try {
      avs::read_sequence_header(header->subspan(1), generation);
      return generation == Generation::avs3 ? Id::avs3 : Id::avs2;
    } catch (const syntax::Error&) {
      continue;
    }
  }
  return std::nullopt;
}

// A stream that was cut anywhere starts with the rest of a unit, and no unit has three zeros in a
// row. The headers of containers do.
bool starts_in_stream(ByteView start, ByteView first_unit) {
  ByteView lead = start.first(first_unit.data() - start.data() - 1);
  while (!lead.empty() && lead.back() == 0) lead = lead.first(lead.size() - 1);
  return std::ranges::search_n(lead, 3, 0).empty();
}

std::size_t count_usual(Id codec, const std::vector<ByteView>& units) {
  return std::ranges::count_if(units,
                               [&](ByteView unit) { return read_header(codec, unit).usual; });
}

}  // namespace

std::optional<Id> recognise_stream(ByteView start) {
  if (is_av1(start)) return Id::av1;
  const std::vector<ByteView> units = split_byte_stream(start).units;
  if (units.empty() || !starts_in_stream(start, units.front())) return std::nullopt;
  // Any file may have a start code somewhere by chance.
  const bool starts_with_code = units.front().data() - start.data() <= 4;
  if (!starts_with_code && units.size() < 3) return std::nullopt;
  if (const auto avs = recognise_avs(units)) return avs;
  // No NAL unit has its first bit set, as the start codes of MPEG-2 video and the like do.
  const auto is_foreign = [](ByteView unit) { return unit[0] >= 0x80; };
  if (is_foreign(units.front())) return std::nullopt;

  // From the strictest header, which wins a tie.
  constexpr std::array candidates{Id::h266, Id::h265, Id::h264};
  const auto score = [&](Id codec) { return count_usual(codec, units); };
  const Id best = *std::ranges::max_element(candidates, {}, score);
  return 2 * score(best) > units.size() ? std::optional(best) : std::nullopt;
}

}  // namespace hdrcast::codecs
