#include "core/pixel/row_io.h"

#include <cstring>
#include <utility>

#include "resample_orc.h"

namespace hdrcast::pixel {
namespace {

// With room for the last vector of each component.
template <class Byte>
std::int16_t* take_mixed_row(const BasicFrame<Byte>& frame, RowAllocator& memory) {
  const LayoutInfo& info = frame.info();
  const int ways = info.components_in(info.plane[1]);
  const bool needed = ways > 1 && info.storage != Storage::v210;
  return memory.take<std::int16_t>(needed ? ways * whole_granules(frame.chroma_width()) : 0);
}

bool has_misaligned_words(const SourceFrame& frame) {
  return frame.info().storage != Storage::bytes &&
         !std::ranges::all_of(std::span(frame.planes).first(frame.info().planes()),
                              &SourceFrame::Plane::aligns_words);
}

// The rows of the components in a plane, in the order that they have there.
class Turns {
 public:
  Turns(const LayoutInfo& info, int plane, const std::array<std::int16_t*, 4>& rows) {
    for (int c = 0; c < info.components(); ++c) {
      if (info.plane[c] != plane) continue;
      rows_[info.order[c]] = rows[c];
      ++count_;
    }
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] std::span<std::int16_t* const> rows() const {
    return std::span(rows_).first(count_);
  }

 private:
  std::array<std::int16_t*, 4> rows_{};
  int count_ = 0;
};

}  // namespace

RowReader::RowReader(const SourceFrame& frame, const RowSteps& steps, RowAllocator& memory)
    : frame_(frame),
      steps_(&steps),
      misaligned_(has_misaligned_words(frame)),
      mixed_(take_mixed_row(frame, memory)) {
  const LayoutInfo& info = frame.info();
  if (info.storage == Storage::words && is_planar(frame.layout) && !misaligned_) return;
  for (int c = 0; c < info.components(); ++c) own_[c] = memory.take<std::int16_t>(frame.columns(c));
}

void RowReader::unpack(int plane, int row) {
  const LayoutInfo& info = frame_.info();
  const std::uint8_t* bytes = frame_.row(plane, row);
  if (info.storage == Storage::v210) {
    const int skipped = frame_.left % v210_group_pixels;
    steps_->unpack_v210(own_, bytes + info.row_bytes(0, frame_.left - skipped),
                        info.row_bytes(0, skipped + frame_.width) / v210_group_bytes);
    found_ = {own_[0] + skipped, own_[1] + skipped / 2, own_[2] + skipped / 2};
    return;
  }

  const Turns turns(info, plane, own_);
  const int first = info.first_component_in(plane);
  const int count = frame_.columns(first);
  if (info.storage == Storage::tens) {  // By way of a copy, as the frame may not be aligned.
    std::memcpy(mixed_, bytes + info.row_bytes(0, frame_.left), info.row_bytes(0, count));
    hdrcast_orc_unpack_tens(turns.rows()[0], turns.rows()[1], turns.rows()[2], mixed_, count);
    found_ = {own_[0], own_[1], own_[2]};
    return;
  }
  bytes += (frame_.left >> info.x_shift(first)) * turns.count() * info.sample_size();
  std::int16_t* spare = turns.count() > 1 ? mixed_ : own_[first];
  const std::int16_t* words = spare;
  if (misaligned_) {
    bytes = static_cast<std::uint8_t*>(
        std::memcpy(spare, bytes, sizeof *spare * count * turns.count()));
  }
  if (info.storage == Storage::bytes) {
    hdrcast_orc_unpack_8(spare, bytes, count * turns.count());
  } else if (info.storage == Storage::high_words) {
    steps_->unpack_high(spare, bytes, count * turns.count());
  } else {
    words = reinterpret_cast<const std::int16_t*>(bytes);
  }
  if (turns.count() > 1) steps_->split(turns.rows(), words, count);
  for (int c = first; c < info.components(); ++c) {
    if (info.plane[c] == plane) found_[c] = turns.count() > 1 ? own_[c] : words;
  }
}

const std::int16_t* RowReader::words(int component, int row) {
  const int plane = frame_.info().plane[component];
  if (std::exchange(unpacked_[plane], row) != row) unpack(plane, row);
  return found_[component];
}

void RowReader::read(int component, int row, float* out, int zero, float unit) {
  const LayoutInfo& info = frame_.info();
  const std::int16_t* in = words(component, row);
  const int count = frame_.columns(component);
  if (info.storage == Storage::halves) {
    for (int i = 0; i < count; ++i) out[i] = float_from_half(in[i]) * unit;
    return;
  }
  const int gain = info.storage == Storage::bytes ? 4 : 1;
  steps_->to_floats(
      out, in,
      {gain * info.top_code(), static_cast<float>(gain * zero), unit / static_cast<float>(gain)},
      count);
}

RowWriter::RowWriter(const TargetFrame& frame, const RowSteps& steps, RowAllocator& memory,
                     bool takes_floats)
    : frame_(frame), steps_(&steps), mixed_(take_mixed_row(frame, memory)) {
  for (int c = takes_floats ? 0 : fourth_component; c < frame.info().components(); ++c) {
    own_[c] = memory.take<std::int16_t>(frame.columns(c));
  }
}

void RowWriter::pack(int plane, int row) {
  const LayoutInfo& info = frame_.info();
  std::uint8_t* bytes = frame_.row(plane, row);
  if (info.storage == Storage::v210) {
    // The last group can reach past the picture.
    for (int c = 0; c < 3; ++c) std::fill_n(given_[c] + frame_.columns(c), v210_group_pixels, 0);
    steps_->pack_v210(bytes, given_, info.row_bytes(0, frame_.width) / v210_group_bytes);
    return;
  }

  if (info.fourth != Fourth::none && !given_[fourth_component]) {
    given_[fourth_component] = own_[fourth_component];
    std::fill_n(own_[fourth_component], frame_.width, static_cast<std::int16_t>(info.top_code()));
  }
  const Turns turns(info, plane, given_);
  const int columns = frame_.columns(info.first_component_in(plane));
  if (info.storage == Storage::tens) {
    hdrcast_orc_pack_tens(mixed_, turns.rows()[0], turns.rows()[1], turns.rows()[2], columns);
    std::memcpy(bytes, mixed_, info.row_bytes(0, columns));
    return;
  }
  const int count = columns * turns.count();
  if (turns.count() > 1) steps_->merge(mixed_, turns.rows(), columns);
  std::int16_t* words = turns.count() > 1 ? mixed_ : turns.rows()[0];
  if (info.storage == Storage::bytes) {
    hdrcast_orc_pack_8(bytes, words, count);
  } else if (info.storage == Storage::high_words) {
    steps_->pack_high(bytes, words, count);
  } else {
    std::memcpy(bytes, words, count * sizeof *words);
  }
}

void RowWriter::write(int component, int row, std::int16_t* codes) {
  given_[component] = codes;
  const auto& plane = frame_.info().plane;
  if (component == 2 || (component < 2 && plane[component] != plane[2])) {
    pack(plane[component], row);
  }
}

void RowWriter::write(int component, int row, const float* values, Coding coding, CodeRange range,
                      const Thresholds& thresholds) {
  std::int16_t* codes = own_[component];
  const int count = frame_.columns(component);
  const auto span = static_cast<float>(coding.span);
  if (frame_.info().storage == Storage::halves) {
    for (int i = 0; i < count; ++i) codes[i] = half_from_float(values[i] * span);
  } else {
    Thresholds offsets = thresholds;
    for (float& offset : offsets) offset += static_cast<float>(coding.zero);
    steps_->to_codes(codes, values, span, offsets, range, count);
  }
  write(component, row, codes);
}

}  // namespace hdrcast::pixel
