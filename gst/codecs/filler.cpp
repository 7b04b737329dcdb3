#include "codecs/filler.h"

namespace hdrcast::codecs {

void take_filler(Id codec, Bytes& access_unit, std::size_t size) {
  if (codec != Id::h264 && codec != Id::h265) return;
  const std::ptrdiff_t header_size = codec == Id::h264 ? 1 : 2;
  auto end = access_unit.end();
  while (end != access_unit.begin() && end[-1] == 0) --end;
  constexpr std::uint8_t stop_bit = 0x80;
  if (end == access_unit.begin() || end[-1] != stop_bit) return;
  auto begin = --end;
  while (begin != access_unit.begin() && begin[-1] == 0xFF) --begin;
  constexpr std::array<std::uint8_t, 3> start_code{0, 0, 1};
  if (begin - access_unit.begin() < std::ssize(start_code) + header_size) return;
  const auto header = begin - header_size;
  const bool is_filler = codec == Id::h264 ? *header == 12 : *header >> 1 == 38;
  if (!is_filler || !std::equal(start_code.begin(), start_code.end(), header - 3)) return;
  access_unit.erase(end - std::min(end - begin, static_cast<std::ptrdiff_t>(size)), end);
}

}  // namespace hdrcast::codecs
