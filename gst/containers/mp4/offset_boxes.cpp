// Those of a moov or meta box. The fragments' are in fragment_offsets.cpp.
#include "containers/mp4/offset_boxes.h"

#include "containers/mp4/sample_table.h"

namespace hdrcast::mp4 {

std::optional<NewBox> OffsetBoxes::sample_sizes(const Box& stbl) const {
  SampleTable table(source_, stbl);
  Bytes body(8);  // No version, no flags, no size for all.
  body.reserve(12 + std::size_t{4} * table.size());
  append_number(body, table.size(), 4);
  bool changed = false;
  while (const auto place = table.next()) {
    const std::uint64_t size = relocation_.resized(place->offset, place->size);
    changed |= size != place->size;
    append_number(body, size, 4);
  }
  if (!changed) return std::nullopt;
  return NewBox{"stsz"_cc, std::move(body)};
}

NewBox OffsetBoxes::chunk_offsets(const Box& box) const {
  Bytes body(4);
  const bool is_wide =
      append_offsets(body, Fields::of_full_box(source_, box), box.type == "co64"_cc, 0);
  return {is_wide ? "co64"_cc : "stco"_cc, std::move(body)};
}

NewBox OffsetBoxes::auxiliary_offsets(const Box& saio, std::uint64_t base) const {
  constexpr std::uint32_t has_type = 1;
  Fields fields = Fields::of_full_box(source_, saio);
  if ((fields.flags & has_type) != 0) fields.skip(8);
  Bytes body;
  source_.read(saio.body(), fields.position(), body);
  const bool is_wide = append_offsets(body, fields, fields.version != 0, base);
  body[0] = is_wide ? 1 : 0;
  return {saio.type, std::move(body)};
}

// 8.11.3. Its fields have any width, so none is widened.
NewBox OffsetBoxes::item_locations(const Box& iloc) const {
  Bytes body = body_of(source_, iloc);
  Fields fields = Fields::of_full_box(source_, iloc);
  const std::uint64_t widths = fields.number(2);
  const auto width = [&](int shift) {
    const std::size_t size = widths >> shift & 0x0F;
    if (size > 8) iloc.fail("has a field of " + std::to_string(size) + " bytes");
    return size;
  };
  const std::size_t offset_size = width(12);
  const std::size_t length_size = width(8);
  const std::size_t base_size = width(4);
  const std::size_t index_size = fields.version == 0 ? 0 : width(0);
  const std::size_t id_size = fields.version < 2 ? 2 : 4;
  const auto replace_last = [&](std::size_t size, std::uint64_t value) {
    require_fit(iloc, value, 8 * size);
    put_number(std::span(body).subspan(fields.position() - size, size), value);
  };

  for (std::uint64_t items = fields.number(id_size); items > 0; --items) {
    fields.skip(id_size);
    const std::uint64_t method = fields.version == 0 ? 0 : fields.number(2) & 0x0F;
    const bool counts_in_file = fields.number(2) == 0 && method == 0;
    const std::uint64_t base = fields.number(base_size);
    if (counts_in_file) replace_last(base_size, relocation_.moved(base));
    std::uint64_t extents = fields.number(2);
    if (!counts_in_file || offset_size + length_size == 0) {
      fields.skip(extents * (index_size + offset_size + length_size));
      continue;
    }
    for (; extents > 0; --extents) {
      fields.skip(index_size);
      const std::uint64_t distance = fields.number(offset_size);
      replace_last(offset_size, relocation_.resized(base, distance));
      const std::uint64_t length = fields.number(length_size);
      replace_last(length_size, relocation_.resized(base + distance, length));
    }
  }
  return {iloc.type, std::move(body)};
}

bool OffsetBoxes::must_widen(const Box& box, std::uint64_t largest) const {
  return largest > UINT32_MAX || relocation_.resized(box.offset, box.size) != box.size;
}

bool OffsetBoxes::append_offsets(Bytes& body, Fields fields, bool is_wide,
                                 std::uint64_t base) const {
  const std::size_t old_size = is_wide ? 8 : 4;
  const std::uint32_t count = fields.count(8 * old_size);
  fields.box().require_at_most(count * old_size);
  if (!is_wide) {
    Fields ahead = fields;
    std::uint32_t last = 0;
    for (std::uint32_t i = 0; i < count; ++i) last = std::max(last, ahead.u32());
    is_wide = must_widen(fields.box(), relocation_.resized(base, last));
  }
  const std::size_t new_size = is_wide ? 8 : 4;
  append_number(body, count, 4);
  body.reserve(body.size() + count * new_size + fields.left() - count * old_size);
  for (std::uint32_t i = 0; i < count; ++i) {
    append_number(body, relocation_.resized(base, fields.number(old_size)), new_size);
  }
  fields.append_rest(body);
  return is_wide;
}

void OffsetBoxes::require_fit(const Box& box, std::uint64_t value, std::size_t bits) {
  if (bits >= 64 || value >> bits == 0) return;
  box.fail("cannot hold the new value " + std::to_string(value) + " in " + std::to_string(bits) +
           " bits");
}

}  // namespace hdrcast::mp4
