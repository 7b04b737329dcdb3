#include "codecs/avs/units.h"

#include <algorithm>

#include "codecs/nal.h"

namespace hdrcast::codecs::avs {
namespace {

// The first slice's code is zero. With only zeros between it and the next start code, it is
// stuffing.
bool is_slice(ByteView unit) {
  const auto data = std::ranges::find_if(unit, [](std::uint8_t byte) { return byte != 0; });
  const bool empty = data == unit.end() || (*data == 1 && data - unit.begin() >= 2);
  return !empty && Unit{StartCode{unit[0]}}.is_slice();
}

}  // namespace

std::vector<Unit> split_head(ByteView access_unit, std::size_t reach) {
  constexpr std::size_t prefix_size = 3;
  std::vector<Unit> units;
  for (const ByteView unit : split_byte_stream(access_unit, is_slice, reach).units) {
    const std::size_t offset = unit.data() - access_unit.data() - prefix_size;
    units.push_back({StartCode{unit[0]}, {offset, prefix_size + unit.size()}, unit.subspan(1)});
  }
  return units;
}

}  // namespace hdrcast::codecs::avs
