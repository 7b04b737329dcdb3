#include "elements/sei_insert/x265_start.h"

#include <algorithm>

#include "codecs/records.h"

namespace hdrcast::elements::sei_insert {
namespace {

constexpr int vps_type = 32;
constexpr int delimiter_type = 35;
constexpr int sei_type = 39;
// The memory is about 100 bytes.
constexpr int most_pieces = 32;

int type_of(ByteView nal) { return nal_type_of(codecs::Id::h265, nal); }

// An IDR or CRA picture's header, of the lowest layer, and the flag of a first slice.
bool starts_random_access_point(ByteView nal) {
  return nal.size() > 2 && (nal[0] == 0x26 || nal[0] == 0x28 || nal[0] == 0x2A) && nal[1] == 1 &&
         nal[2] >= 0x80;
}

// The VPS, if the units have the fault's mark: the sets are followed by the same run of SEI twice,
// of which the last goes on into the memory.
ByteView marked_video_set(std::span<const ByteView> nals) {
  constexpr std::size_t sets = 3;
  if (!nals.empty() && type_of(nals.front()) == delimiter_type) nals = nals.subspan(1);
  if (nals.size() < sets || type_of(nals.front()) != vps_type) return {};
  const auto rest = nals.subspan(sets);
  const auto is_other = [](ByteView nal) { return type_of(nal) != sei_type; };
  const auto seis = rest.first(std::ranges::find_if(rest, is_other) - rest.begin());
  const auto starts_with = [](ByteView copy, ByteView nal) {
    return std::ranges::mismatch(nal, copy).in1 == nal.end();
  };
  for (std::size_t count = 1; 2 * count <= seis.size(); ++count) {
    if (std::ranges::equal(seis.subspan(count, count), seis.first(count), starts_with))
      return nals.front();
  }
  return {};
}

}  // namespace

common::Ptr<GstBuffer> X265Start::mend(common::Ptr<GstBuffer> buffer) {
  if (!length_size_) return buffer;
  const std::size_t length_size = *length_size_;
  const auto input = common::own(gst_buffer_ref(buffer.get()));
  const common::MappedBuffer mapped(input.get());
  ByteView rest = mapped.bytes();
  const auto nals = length_size > 0 ? codecs::split_length_prefixed(rest, length_size)
                                    : codecs::split_byte_stream(rest);
  if (!first_) {
    const ByteView set = marked_video_set(nals.units);
    video_set_.assign(set.begin(), set.end());
    first_ = common::own(gst_buffer_ref(input.get()));
    if (!set.empty()) rest = {set.end(), rest.end()};
  }
  const bool has_picture = std::ranges::any_of(nals.units, starts_random_access_point);
  // The memory can hold a copy of the set too.
  const auto again = std::ranges::find_end(rest, video_set_);
  if (again.empty() && !video_set_.empty() && !has_picture && ++dropped_ < most_pieces)
    return nullptr;

  const X265Start done = std::exchange(*this, {});
  if (again.empty()) return buffer;
  const std::size_t framing = length_size > 0 ? length_size : 4;
  const auto offset = static_cast<std::size_t>(&again.front() - mapped.bytes().data());
  auto mended = common::own(gst_buffer_new());
  gst_buffer_copy_into(mended.get(), done.first_.get(), GST_BUFFER_COPY_METADATA, 0, -1);
  gst_buffer_copy_into(mended.get(), input.get(), GST_BUFFER_COPY_MEMORY,
                       offset - std::min(offset, framing), -1);
  GST_BUFFER_FLAG_UNSET(mended.get(), GST_BUFFER_FLAG_DELTA_UNIT);
  return mended;
}

}  // namespace hdrcast::elements::sei_insert
