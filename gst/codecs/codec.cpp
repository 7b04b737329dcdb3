#include "codecs/codec.h"

#include <algorithm>
#include <string_view>

namespace hdrcast::codecs {

std::unique_ptr<Codec> make_codec(Id id, ByteView record) {
  using Row = std::pair<Id, std::unique_ptr<Codec> (*)()>;
  constexpr std::array makers{Row{Id::h264, make_h264}, Row{Id::h265, make_h265},
                              Row{Id::h266, make_h266}, Row{Id::av1, make_av1},
                              Row{Id::avs2, make_avs2}, Row{Id::avs3, make_avs3},
                              Row{Id::vp9, make_vp9}};
  auto codec = std::ranges::find(makers, id, &Row::first)->second();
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
