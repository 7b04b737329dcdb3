#include "codecs/sequence_sets.h"

#include <algorithm>

namespace hdrcast::codecs {
namespace {

using Timing = SequenceEditor::Timing;

constexpr std::uint32_t chroma_420 = 1;

// From vui_parameters_present_flag to the chroma's location, which both codecs have alike.
void edit_vui_start(BitCopy& bits, const Presentation& wanted, std::uint32_t chroma) {
  const int chroma_location = chroma == chroma_420 ? wanted.chroma_location : 0;
  constexpr std::uint32_t extended_sar = 255;
  bits.is_inventing = bits.take(1) == 0;
  bits.put(1, 1);
  if (bits.flag() && bits.u(8) == extended_sar) bits.pass(32);
  if (bits.flag()) bits.pass(1);  // Overscan.
  if (bits.flag()) {              // video_signal_type_present_flag
    bits.pass(4);
    if (bits.flag()) {
      bits.pass(16);
      const std::uint32_t stated = bits.take(8);
      bits.put(wanted.matrix.value_or(stated), 8);
    }
  }
  const bool is_stated = bits.take(1) != 0;
  bits.put(is_stated || chroma_location != 0 ? 1 : 0, 1);
  if (is_stated) {
    bits.pass_ue(2);
  } else if (chroma_location != 0) {
    bits.put_ue(chroma_location);  // For the top field and the bottom one.
    bits.put_ue(chroma_location);
  }
}

// H.264 7.3.2.1.1.1
void pass_avc_scaling_list(BitCopy& bits, int size) {
  int scale = 8;
  for (int index = 0; index < size && scale != 0; ++index) {
    const auto code = static_cast<int>(bits.ue(256));
    scale = (scale + (code % 2 == 1 ? (code + 1) / 2 : -code / 2) + 256) % 256;
  }
}

// Gives chroma_format_idc.
std::uint32_t pass_avc_sampling(BitCopy& bits) {
  const std::uint32_t chroma = bits.ue(3);
  if (chroma == 3) bits.pass(1);
  bits.pass_ue(2);  // Bit depths.
  bits.pass(1);
  const int lists = chroma == 3 ? 12 : 8;
  if (bits.flag()) {
    for (int list = 0; list < lists; ++list) {
      if (bits.flag()) pass_avc_scaling_list(bits, list < 6 ? 16 : 64);
    }
  }
  return chroma;
}

// H.264 E.1.2
void pass_avc_hrd(BitCopy& bits, Timing& timing) {
  const std::uint32_t buffers = bits.ue(31) + 1;
  bits.pass(8);
  for (std::uint32_t buffer = 0; buffer < buffers; ++buffer) {
    bits.pass_ue(2);
    bits.pass(1);
  }
  bits.pass(5);
  timing.delay_bits = static_cast<int>(bits.u(5)) + 1;
  timing.delay_bits += static_cast<int>(bits.u(5)) + 1;
  timing.offset_bits = static_cast<int>(bits.u(5));
}

// H.265 7.3.3
void edit_hevc_profile(BitCopy& bits, std::uint32_t sub_layers, const Presentation& wanted) {
  const auto edit_one = [&] {
    constexpr std::uint32_t interlaced_source = 0b01;
    bits.pass(40);
    const std::uint32_t source = bits.take(2);
    bits.put(wanted.scan == Scan::progressive ? source : interlaced_source, 2);
    bits.pass(46);
  };
  edit_one();
  bits.pass(8);
  const std::uint32_t present = sub_layers > 0 ? bits.u(16) : 0;
  for (std::uint32_t layer = 0; layer < sub_layers; ++layer) {
    if (present >> (15 - 2 * layer) & 1) edit_one();
    if (present >> (14 - 2 * layer) & 1) bits.pass(8);
  }
}

// H.265 7.3.4
void pass_hevc_scaling_lists(BitCopy& bits) {
  for (int size = 0; size < 4; ++size) {
    for (int matrix = 0; matrix < 6; matrix += size == 3 ? 3 : 1) {
      const int coefficients = (size == 0 ? 16 : 64) + (size > 1 ? 1 : 0);
      bits.pass_ue(bits.flag() ? coefficients : 1);
    }
  }
}

constexpr std::uint32_t farthest_reference = 1 << 15;

// These two give the distances of a set's pictures.
std::vector<int> pass_stated_set(BitCopy& bits) {
  std::vector<int> distances;
  const std::array counts{bits.ue(16), bits.ue(16)};
  for (const int sign : {-1, 1}) {
    int distance = 0;
    for (std::uint32_t left = counts[sign < 0 ? 0 : 1]; left > 0; --left) {
      distances.push_back(distance += sign * static_cast<int>(bits.ue(farthest_reference) + 1));
      bits.pass(1);
    }
  }
  return distances;
}

std::vector<int> pass_predicted_set(BitCopy& bits, std::vector<int> before) {
  std::vector<int> distances;
  const int sign = bits.flag() ? -1 : 1;
  const int shift = sign * static_cast<int>(bits.ue(farthest_reference) + 1);
  before.push_back(0);
  for (const int distance : before) {
    const bool is_used = bits.flag();
    const bool is_kept = is_used || bits.flag();
    if (is_kept && distance + shift != 0) distances.push_back(distance + shift);
  }
  return distances;
}

// H.265 7.3.7 and 7.4.8. A set may be predicted from the one before, so its distances are followed.
void pass_hevc_reference_sets(BitCopy& bits) {
  const std::uint32_t sets = bits.ue(64);
  std::vector<int> distances;
  for (std::uint32_t set = 0; set < sets; ++set) {
    distances =
        set > 0 && bits.flag() ? pass_predicted_set(bits, distances) : pass_stated_set(bits);
    std::ranges::sort(distances, {},
                      [](int distance) { return std::pair(distance > 0, std::abs(distance)); });
  }
}

// H.265 7.3.2.2.1, from sps_seq_parameter_set_id to the VUI. Gives chroma_format_idc.
std::uint32_t pass_hevc_tools(BitCopy& bits, std::uint32_t sub_layers) {
  bits.ue();
  const std::uint32_t chroma = bits.ue(3);
  if (chroma == 3) bits.pass(1);
  bits.pass_ue(2);                   // The size,
  if (bits.flag()) bits.pass_ue(4);  // and the conformance window.
  bits.pass_ue(2);                   // Bit depths.
  const std::uint32_t order_bits = bits.ue(12) + 4;
  bits.pass_ue(3 * (bits.flag() ? sub_layers + 1 : 1));
  bits.pass_ue(6);  // The sizes of blocks.
  if (const bool scales = bits.flag(); scales && bits.flag()) pass_hevc_scaling_lists(bits);
  bits.pass(2);
  if (bits.flag()) {  // pcm_enabled_flag
    bits.pass(8);
    bits.pass_ue(2);
    bits.pass(1);
  }
  pass_hevc_reference_sets(bits);
  if (bits.flag()) bits.pass(bits.ue(32) * (order_bits + 1));  // Long-term pictures.
  bits.pass(2);
  return chroma;
}

// H.265 E.2.1 and E.2.2, from default_display_window_flag on.
int hevc_delay_bits(BitCopy& bits) {
  if (bits.flag()) bits.pass_ue(4);
  if (!bits.flag()) return 0;  // vui_timing_info_present_flag
  bits.pass(64);
  if (bits.flag()) bits.ue();
  if (!bits.flag() || bits.u(2) == 0) return 0;
  if (bits.flag()) throw syntax::Error("its timing SEI has decoding units");
  bits.pass(13);
  const std::uint32_t removal = bits.u(5) + 1;
  return static_cast<int>(removal + bits.u(5) + 1);
}

}  // namespace

// H.264 7.3.2.1.1 and E.1.1
Timing edit_avc_sps(BitCopy& bits, const Presentation& wanted) {
  constexpr std::array with_sampling{100U, 110U, 122U, 244U, 44U,  83U, 86U,
                                     118U, 128U, 138U, 139U, 134U, 135U};
  bits.pass(8);
  const std::uint32_t profile = bits.u(8);
  bits.pass(16);
  bits.ue();
  const std::uint32_t chroma =
      std::ranges::count(with_sampling, profile) > 0 ? pass_avc_sampling(bits) : chroma_420;
  bits.ue();
  const std::uint32_t order_type = bits.ue(2);
  if (order_type == 0) bits.ue();
  if (order_type == 1) {
    bits.pass(1);
    bits.pass_ue(2);
    bits.pass_ue(bits.ue(255));
  }
  bits.ue();
  bits.pass(1);
  bits.pass_ue(2);  // The size.
  const bool frames_only = bits.flag();
  bits.pass(frames_only ? 1 : 2);
  if (bits.flag()) bits.pass_ue(4);  // Cropping.

  edit_vui_start(bits, wanted, chroma);
  if (bits.flag()) bits.pass(65);  // timing_info_present_flag
  Timing timing;
  for (int kind = 0; kind < 2; ++kind) {
    if (bits.flag()) pass_avc_hrd(bits, timing);
  }
  if (timing.delay_bits > 0) bits.pass(1);
  timing.has_structure = bits.take(1) != 0;
  // An encoder that may code fields knows of them, and we do not know which pictures are.
  timing.adds_structure = !timing.has_structure && frames_only &&
                          (wanted.has_time_codes || wanted.scan != Scan::progressive);
  bits.put(timing.has_structure || timing.adds_structure ? 1 : 0, 1);
  bits.flag();  // bitstream_restriction_flag
  bits.is_inventing = false;
  return timing;
}

Timing edit_hevc_sps(BitCopy& bits, const Presentation& wanted) {
  bits.pass(20);
  const std::uint32_t sub_layers = bits.u(3);
  bits.pass(1);
  edit_hevc_profile(bits, sub_layers, wanted);
  const std::uint32_t chroma = pass_hevc_tools(bits, sub_layers);

  edit_vui_start(bits, wanted, chroma);
  bits.pass(2);
  Timing timing{.has_structure = bits.take(1) != 0};
  timing.adds_structure = !timing.has_structure && wanted.scan != Scan::progressive;
  bits.put(timing.has_structure || timing.adds_structure ? 1 : 0, 1);
  if (timing.adds_structure || bits.is_inventing) timing.delay_bits = hevc_delay_bits(bits);
  if (bits.is_inventing) bits.flag();  // bitstream_restriction_flag
  bits.is_inventing = false;
  return timing;
}

// H.265 7.3.2.1
void edit_hevc_vps(BitCopy& bits, const Presentation& wanted) {
  bits.pass(28);
  const std::uint32_t sub_layers = bits.u(3);
  bits.pass(17);
  edit_hevc_profile(bits, sub_layers, wanted);
}

}  // namespace hdrcast::codecs
