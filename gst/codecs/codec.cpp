#include "codecs/codec.h"

#include <algorithm>
#include <string_view>

namespace hdrcast::codecs {

std::unique_ptr<Codec> make_codec(Id id, ByteView record) {
  // In the order of Id.
  constexpr std::array makers{make_h264, make_h265, make_h266, make_av1,
                              make_avs2, make_avs3, make_vp9};
  auto codec = makers[static_cast<std::size_t>(id)]();
  codec->configure(record);
  return codec;
}

AccessUnit Codec::read(ByteView access_unit) {
  AccessUnit unit = read_head(access_unit);
  read_tail(access_unit, unit);
  return unit;
}

std::size_t Codec::fingerprint_of(ByteView slice) {
  // The end may gain or lose zeros with the framing.
  ByteView start = slice.first(std::min(slice.size(), telling_bytes));
  while (!start.empty() && start.back() == 0) start = start.first(start.size() - 1);
  return std::hash<std::string_view>{}({reinterpret_cast<const char*>(start.data()), start.size()});
}

}  // namespace hdrcast::codecs
