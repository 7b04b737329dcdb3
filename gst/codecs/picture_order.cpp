#include "codecs/picture_order.h"

#include <algorithm>
#include <numeric>

namespace hdrcast::codecs {

using Structure = AvcOrderFields::Structure;

std::int64_t WrappingCount::nearest(std::int64_t low_bits, int bit_count) const {
  const std::int64_t period = std::int64_t{1} << bit_count;
  const std::int64_t ahead = (low_bits - anchor_) & (period - 1);
  return anchor_ + (ahead > period / 2 ? ahead - period : ahead);
}

// 8.2.1.1
AvcOrder::FieldCounts AvcOrder::type_0(const AvcOrderFields& picture) {
  const std::int64_t count =
      count_.nearest(picture.pic_order_cnt_lsb, picture.log2_max_pic_order_cnt_lsb);
  if (picture.reference) count_.anchor_at(count);
  const bool frame = picture.structure == Structure::frame;
  return {count, frame ? count + picture.delta_pic_order_cnt_bottom : count};
}

// 8.2.1.2
AvcOrder::FieldCounts AvcOrder::type_1(const AvcOrderFields& picture) const {
  const auto& cycle = picture.offset_for_ref_frame;
  std::int64_t frames = cycle.empty() ? 0 : frame_num_offset_ + picture.frame_num;
  if (!picture.reference && frames > 0) --frames;

  std::int64_t expected = picture.reference ? 0 : picture.offset_for_non_ref_pic;
  if (frames > 0) {
    const auto sum = [&](std::int64_t length) {
      return std::accumulate(cycle.begin(), cycle.begin() + length, std::int64_t{0});
    };
    const std::int64_t length = std::ssize(cycle);
    expected += (frames - 1) / length * sum(length) + sum((frames - 1) % length + 1);
  }
  const std::int64_t top = expected + picture.delta_pic_order_cnt[0];
  const std::int64_t bottom = top + picture.offset_for_top_to_bottom_field;
  const bool frame = picture.structure == Structure::frame;
  return {top, frame ? bottom + picture.delta_pic_order_cnt[1] : bottom};
}

// 8.2.1.3
AvcOrder::FieldCounts AvcOrder::type_2(const AvcOrderFields& picture) const {
  const std::int64_t count =
      2 * (frame_num_offset_ + picture.frame_num) - (picture.reference ? 0 : 1);
  return {count, count};
}

std::int64_t AvcOrder::next(const AvcOrderFields& picture) {
  if (picture.idr) *this = {};
  if (previous_frame_num_ > picture.frame_num) {
    frame_num_offset_ += std::int64_t{1} << picture.log2_max_frame_num;
  }
  previous_frame_num_ = picture.frame_num;

  FieldCounts counts;
  if (picture.pic_order_cnt_type == 0) counts = type_0(picture);
  if (picture.pic_order_cnt_type == 1) counts = type_1(picture);
  if (picture.pic_order_cnt_type == 2) counts = type_2(picture);
  if (picture.structure == Structure::top_field) counts.bottom = counts.top;
  if (picture.structure == Structure::bottom_field) counts.top = counts.bottom;
  std::int64_t count = std::min(counts.top, counts.bottom);

  if (picture.resets_memory) {
    // Counting starts again from this picture, which follows all earlier ones. Later pictures may
    // still precede it by up to half the period of the low bits.
    constexpr std::int64_t room_for_leading_pictures = 1 << 15;
    count_.anchor_at(counts.top - count);
    frame_num_offset_ = 0;
    previous_frame_num_ = 0;
    origin_ = highest_ + room_for_leading_pictures;
    count = 0;
  }
  highest_ = std::max(highest_, origin_ + count);
  return origin_ + count;
}

}  // namespace hdrcast::codecs
