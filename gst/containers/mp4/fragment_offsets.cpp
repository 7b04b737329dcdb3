// The OffsetBoxes of fragments and their indexes (ISO/IEC 14496-12 8.8 and 8.16).
#include "containers/mp4/offset_boxes.h"

namespace hdrcast::mp4 {
namespace {

constexpr std::size_t full_box_fields = 4;

struct SegmentIndex {
  struct Reference {
    bool is_index;
    std::uint32_t size;
    std::uint64_t timing;
  };

  int version = 0;
  std::uint64_t stream = 0;  // Its ID and timescale.
  std::uint64_t earliest_time = 0;
  std::uint64_t first_offset = 0;  // From the end of the box.
  std::vector<Reference> references;
  Bytes rest;
};

SegmentIndex read_segment_index(Fields fields) {
  SegmentIndex index{fields.version, fields.number(8), fields.versioned(), fields.versioned()};
  fields.skip(2);
  index.references.resize(fields.count(96, 2));
  for (SegmentIndex::Reference& reference : index.references) {
    const std::uint32_t word = fields.u32();
    reference = {word >> 31 != 0, word & INT32_MAX, fields.number(8)};
  }
  fields.append_rest(index.rest);
  return index;
}

Bytes start_full_box(int version, std::uint32_t flags) {
  Bytes body{static_cast<std::uint8_t>(version)};
  append_number(body, flags, 3);
  return body;
}

}  // namespace

NewBox OffsetBoxes::fragment_header(const Box& tfhd, const TrackFragment& fragment) const {
  Bytes body = body_of(source_, tfhd);
  if (fragment.states_base) {
    put_number(std::span(body).subspan(full_box_fields + 4, 8), relocation_.moved(fragment.base));
  }
  return {tfhd.type, std::move(body)};
}

// Samples that leave the default size get a column of their own.
NewBox OffsetBoxes::run(const Run& run, const TrackFragment& fragment, bool is_edited) const {
  std::vector<std::uint32_t> sizes;
  bool changed = false;
  std::uint64_t offset = run.data;
  for (std::uint32_t i = 0; is_edited && i < run.count; ++i) {
    const std::uint32_t size = run.value(Run::has_sizes, i, fragment.defaults.size);
    sizes.push_back(static_cast<std::uint32_t>(relocation_.resized(offset, size)));
    changed |= sizes.back() != size;
    offset += size;
  }

  Fields fields = Fields::of_full_box(source_, run.box);
  Bytes body = start_full_box(fields.version, run.flags | (changed ? Run::has_sizes : 0));
  append_number(body, fields.u32(), 4);
  if (run.has(Run::has_data_offset)) {
    const std::uint64_t distance = relocation_.moved(run.data) - relocation_.moved(fragment.base);
    require_fit(run.box, std::min(distance, ~distance), 31);
    append_number(body, distance, 4);
    fields.skip(4);
  }
  if (run.has(Run::has_first_flags)) append_number(body, fields.u32(), 4);
  for (std::uint32_t i = 0; changed && i < run.count; ++i) {
    if (run.has(Run::has_durations)) append_number(body, fields.u32(), 4);
    if (run.has(Run::has_sizes)) fields.skip(4);
    append_number(body, sizes[i], 4);
    if (run.has(Run::has_flags)) append_number(body, fields.u32(), 4);
    if (run.has(Run::has_composition_offsets)) append_number(body, fields.u32(), 4);
  }
  fields.append_rest(body);
  return {run.box.type, std::move(body)};
}

NewBox OffsetBoxes::segment_index(const Box& sidx) const {
  const SegmentIndex index = read_segment_index(Fields::of_full_box(source_, sidx));
  const std::uint64_t first_offset = relocation_.resized(sidx.end(), index.first_offset);
  const bool is_wide = index.version != 0 || must_widen(sidx, first_offset);
  Bytes body = start_full_box(is_wide ? 1 : 0, 0);
  append_number(body, index.stream, 8);
  append_number(body, index.earliest_time, is_wide ? 8 : 4);
  append_number(body, first_offset, is_wide ? 8 : 4);
  append_number(body, index.references.size(), 4);
  std::uint64_t offset = sidx.end() + index.first_offset;
  for (const auto& [is_index, old_size, timing] : index.references) {
    const std::uint64_t size = relocation_.resized(offset, old_size);
    require_fit(sidx, size, 31);
    append_number(body, (is_index ? 1U << 31 : 0) | size, 4);
    append_number(body, timing, 8);
    offset += old_size;
  }
  append_bytes(body, index.rest);
  return {sidx.type, std::move(body)};
}

NewBox OffsetBoxes::subsegment_index(const Box& ssix, const Box& sidx) const {
  const SegmentIndex index = read_segment_index(Fields::of_full_box(source_, sidx));
  Bytes body = body_of(source_, ssix);
  Fields fields = Fields::of_full_box(source_, ssix);
  if (fields.u32() != index.references.size()) ssix.fail("does not match the sidx box before it");
  std::uint64_t start = sidx.end() + index.first_offset;
  for (const SegmentIndex::Reference& subsegment : index.references) {
    std::uint64_t offset = start;
    for (std::uint32_t ranges = fields.count(32); ranges > 0; --ranges) {
      fields.skip(1);
      const std::uint64_t old_size = fields.number(3);
      const std::uint64_t size = relocation_.resized(offset, old_size);
      require_fit(ssix, size, 24);
      put_number(std::span(body).subspan(fields.position() - 3, 3), size);
      offset += old_size;
    }
    start += subsegment.size;
  }
  return {ssix.type, std::move(body)};
}

NewBox OffsetBoxes::random_access(const Box& tfra) const {
  Fields fields = Fields::of_full_box(source_, tfra);
  const std::uint64_t track_and_widths = fields.number(8);
  // The numbers of the traf, the trun and the sample.
  const std::array<std::size_t, 3> widths{
      (track_and_widths >> 4 & 3) + 1, (track_and_widths >> 2 & 3) + 1, (track_and_widths & 3) + 1};
  const std::size_t numbers_size = widths[0] + widths[1] + widths[2];
  const std::uint32_t count = fields.count(8 * ((fields.version == 0 ? 8 : 16) + numbers_size));

  Fields ahead = fields;
  std::uint64_t last = 0;
  for (std::uint32_t i = 0; i < count; ++i) {
    ahead.versioned();
    last = std::max(last, ahead.versioned());
    ahead.skip(numbers_size);
  }
  const bool is_wide = fields.version != 0 || must_widen(tfra, relocation_.moved(last));

  Bytes body = start_full_box(is_wide ? 1 : 0, fields.flags);
  append_number(body, track_and_widths, 8);
  append_number(body, count, 4);
  for (std::uint32_t i = 0; i < count; ++i) {
    append_number(body, fields.versioned(), is_wide ? 8 : 4);
    append_number(body, relocation_.moved(fields.versioned()), is_wide ? 8 : 4);
    for (const std::size_t width : widths) append_number(body, fields.number(width), width);
  }
  fields.append_rest(body);
  return {tfra.type, std::move(body)};
}

NewBox OffsetBoxes::random_access_size(const Box& mfro, const Box& mfra) const {
  Fields fields = Fields::of_full_box(source_, mfro);
  fields.skip(4);
  Bytes body = start_full_box(fields.version, fields.flags);
  append_number(body, relocation_.resized(mfra.offset, mfra.size), 4);
  fields.append_rest(body);
  return {mfro.type, std::move(body)};
}

}  // namespace hdrcast::mp4
