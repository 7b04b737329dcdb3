#include "containers/mp4/extent.h"

#include <algorithm>

namespace hdrcast::mp4 {
namespace {

// A moof box starts with an mfhd box of 16 bytes.
bool has_fragment_from(const ByteSource& source, std::uint64_t offset) {
  constexpr auto mark =
      std::to_array<std::uint8_t>({'m', 'o', 'o', 'f', 0, 0, 0, 16, 'm', 'f', 'h', 'd'});
  constexpr std::uint64_t step = 1 << 20;
  Bytes piece;
  for (; offset < source.end(); offset += step) {
    source.read(offset, std::min(step + mark.size(), source.end() - offset), piece);
    if (!std::ranges::search(piece, mark).empty()) return true;
  }
  return false;
}

}  // namespace

Extent extent_of(const ByteSource& source, const Movie& movie) {
  Extent extent{movie.moov.end()};
  Bytes header;
  while (extent.end < source.end()) {
    const std::uint64_t room = source.end() - extent.end;
    source.read(extent.end, std::min<std::uint64_t>(room, Box::long_header), header);
    const std::optional<Box> box = read_header(header, extent.end);
    const bool is_known = box && (may_start_file(box->type) || box->type == "mfra"_cc);
    if (is_known && box->open_ended) return {source.end(), true};
    if (box && box->size >= box->header_size && box->size <= room) {
      extent = {box->end(), box->type == "moof"_cc};
      continue;
    }
    const bool is_damage =
        (is_known && box->size <= room) ||
        (movie.fragmented && has_fragment_from(source, extent.end + Box::short_header));
    if (is_damage) return {source.end()};
    return {extent.end, extent.may_be_cut || is_known, is_known};
  }
  return extent;
}

}  // namespace hdrcast::mp4
