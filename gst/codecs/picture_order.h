// Picture order counts, which put coded pictures in output order without timestamps.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace hdrcast::codecs {

// Rebuilds a count from its low bits: H.265 8.3.1, and type 0 of H.264 8.2.1.1.
class WrappingCount {
 public:
  // The count with these low bits that lies nearest to the anchor.
  [[nodiscard]] std::int64_t nearest(std::int64_t low_bits, int bit_count) const;
  void anchor_at(std::int64_t count) { anchor_ = count; }

 private:
  std::int64_t anchor_ = 0;
};

// What H.264 8.2.1 needs from a sequence parameter set and a picture's first slice.
struct AvcOrderFields {
  enum class Structure : std::uint8_t { frame, top_field, bottom_field };

  int pic_order_cnt_type = 0;
  int log2_max_frame_num = 4;
  int log2_max_pic_order_cnt_lsb = 4;
  int offset_for_non_ref_pic = 0;
  int offset_for_top_to_bottom_field = 0;
  std::vector<int> offset_for_ref_frame;

  bool idr = false;
  bool reference = false;
  bool resets_memory = false;  // memory_management_control_operation 5
  Structure structure = Structure::frame;
  int frame_num = 0;
  int pic_order_cnt_lsb = 0;
  int delta_pic_order_cnt_bottom = 0;
  std::array<int, 2> delta_pic_order_cnt{};
};

class AvcOrder {
 public:
  // Takes the pictures in decoding order. The result differs from PicOrderCnt() only in that it
  // goes on rising across a memory reset, which starts no new sequence.
  std::int64_t next(const AvcOrderFields& picture);

 private:
  struct FieldCounts {
    std::int64_t top = 0;
    std::int64_t bottom = 0;
  };

  FieldCounts type_0(const AvcOrderFields& picture);
  [[nodiscard]] FieldCounts type_1(const AvcOrderFields& picture) const;
  [[nodiscard]] FieldCounts type_2(const AvcOrderFields& picture) const;

  WrappingCount count_;
  std::int64_t frame_num_offset_ = 0;
  int previous_frame_num_ = 0;
  std::int64_t origin_ = 0;
  std::int64_t highest_ = 0;
};

}  // namespace hdrcast::codecs
