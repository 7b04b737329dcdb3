#include "containers/mp4/sample_table.h"

namespace hdrcast::mp4 {
namespace {

Fields open_table(const ByteSource& source, const Children& tables, FourCc usual, FourCc other) {
  const auto box = tables.find(other);
  return Fields::of_full_box(source, box ? *box : tables.require(usual));
}

}  // namespace

SampleTable::RunLengths::RunLengths(const ByteSource& source, const std::optional<Box>& box) {
  if (!box) return;
  fields_ = Fields::of_full_box(source, *box);
  entries_ = fields_->count(64);
}

std::uint32_t SampleTable::RunLengths::next() {
  for (; fields_ && repeats_ == 0 && entries_ > 0; --entries_) {
    repeats_ = fields_->u32();
    value_ = fields_->u32();
  }
  if (repeats_ > 0) --repeats_;
  return value_;
}

SampleTable::SampleTable(const ByteSource& source, const Children& tables)
    : sizes_(open_table(source, tables, "stsz"_cc, "stz2"_cc)),
      chunk_offsets_(open_table(source, tables, "stco"_cc, "co64"_cc)),
      chunk_layout_(Fields::of_full_box(source, tables.require("stsc"_cc))),
      durations_(source, tables.require("stts"_cc)),
      composition_offsets_(source, tables.find("ctts"_cc)),
      offset_size_(chunk_offsets_.box().type == "co64"_cc ? 8 : 4),
      chunk_count_(chunk_offsets_.count(8 * offset_size_)),
      changes_left_(chunk_layout_.count(96)) {
  if (sizes_.box().type == "stsz"_cc) {
    constant_size_ = sizes_.u32();
  } else {
    size_bits_ = sizes_.u32() & 0xFF;
    if (size_bits_ != 4 && size_bits_ != 8 && size_bits_ != 16) {
      sizes_.box().fail("has sizes of " + std::to_string(size_bits_) + " bits");
    }
  }
  sample_count_ = sizes_.count(constant_size_ == 0 ? size_bits_ : 0);
  if (sample_count_ > max_samples) {
    sizes_.box().fail("has more than the limit of " + std::to_string(max_samples) + " samples");
  }
  read_next_change();
}

std::optional<SamplePlace> SampleTable::next() {
  if (samples_read_ == sample_count_) return std::nullopt;
  while (left_in_chunk_ == 0) start_chunk();
  const SamplePlace place{
      .offset = offset_,
      .size = next_size(),
      .description = description_,
      .composition_offset = static_cast<std::int32_t>(composition_offsets_.next()),
      .duration = durations_.next()};
  offset_ = place.end();
  --left_in_chunk_;
  ++samples_read_;
  return place;
}

std::uint32_t SampleTable::next_size() {
  if (constant_size_ != 0) return constant_size_;
  if (size_bits_ != 4) return static_cast<std::uint32_t>(sizes_.number(size_bits_ / 8));
  if (samples_read_ % 2 == 1) return size_pair_ & 0x0F;
  size_pair_ = static_cast<std::uint32_t>(sizes_.number(1));
  return size_pair_ >> 4;
}

void SampleTable::start_chunk() {
  if (chunk_ == chunk_count_) {
    chunk_offsets_.box().fail("has chunks for only " + std::to_string(samples_read_) + " of " +
                              std::to_string(sample_count_) + " samples");
  }
  ++chunk_;
  while (next_change_ && *next_change_ <= chunk_) {
    samples_per_chunk_ = chunk_layout_.u32();
    description_ = chunk_layout_.u32();
    read_next_change();
  }
  left_in_chunk_ = samples_per_chunk_;
  offset_ = chunk_offsets_.number(offset_size_);
}

void SampleTable::read_next_change() {
  next_change_.reset();
  if (changes_left_ == 0) return;
  --changes_left_;
  next_change_ = chunk_layout_.u32();
}

}  // namespace hdrcast::mp4
