#include "codecs/avs/headers.h"

#include <algorithm>

#include "core/base/header_bits.h"

namespace hdrcast::codecs::avs {
namespace {

using syntax::HeaderBits;

// By frame_rate_code, from 1.
constexpr std::array<FrameRate, 14> frame_rates{{{24000, 1001},
                                                 {24, 1},
                                                 {25, 1},
                                                 {30000, 1001},
                                                 {30, 1},
                                                 {50, 1},
                                                 {60000, 1001},
                                                 {60, 1},
                                                 {100, 1},
                                                 {120, 1},
                                                 {200, 1},
                                                 {240, 1},
                                                 {300, 1},
                                                 {120000, 1001}}};

// From horizontal_size to low_delay. The two differ only in AVS3's added marker bits.
void read_format(HeaderBits& bits, SequenceHeader& header) {
  constexpr int main_10_bit = 0x22;
  constexpr int high_10_bit = 0x32;
  const auto avs3_marker = [&] {
    if (header.generation == Generation::avs3) bits.marker();
  };
  avs3_marker();
  header.format.width = bits.u("horizontal_size", 14, 1, 16383);
  avs3_marker();
  header.format.height = bits.u("vertical_size", 14, 1, 16383);
  header.chroma_format = bits.u(2);
  header.format.chroma_format = std::array{400, 420, 422, 444}[header.chroma_format];
  header.sample_precision = bits.u("sample_precision", 3, 1, 3);
  const bool deep = header.profile_id == main_10_bit || header.profile_id == high_10_bit;
  header.format.bit_depth = 6 + 2 * (deep ? bits.u("encoding_precision", 3, 1, 3) : 1);
  avs3_marker();
  bits.skip(4);  // aspect_ratio
  header.frame_rate_code = bits.u("frame_rate_code", 4, 1, 15);
  if (header.frame_rate_code <= std::ssize(frame_rates)) {
    header.format.frame_rate = frame_rates[header.frame_rate_code - 1];
  }
  avs3_marker();
  bits.skip(18);  // bit_rate_lower
  bits.marker();
  bits.skip(12);  // bit_rate_upper
  header.low_delay = bits.flag();
}

void read_avs2_rest(HeaderBits& bits, SequenceHeader& header) {
  bits.marker();
  header.temporal_id_enable_flag = bits.flag();
  bits.skip(18 + 3);  // bbv_buffer_size, lcu_size
  const bool weighted_quantisation = bits.flag();
  if (weighted_quantisation && bits.flag()) bits.skip_ue(4 * 4 + 8 * 8);
  header.has_scene_pictures = !bits.flag();
  bits.skip(10);  // Coding tools.
  bits.marker();
  for (int sets = bits.u(6); sets > 0; --sets) {
    bits.skip(1);
    bits.skip(6 * bits.u(3));  // The pictures referred to,
    bits.skip(6 * bits.u(3));  // and those removed.
    bits.marker();
  }
  if (!header.low_delay) header.reorder_depth = bits.u(5);
}

void read_avs3_rest(HeaderBits& bits, SequenceHeader& header) {
  header.temporal_id_enable_flag = bits.flag();
  bits.marker();
  bits.skip(18);  // bbv_buffer_size
  bits.marker();
  const int buffered_pictures = bits.u(4) + 1;
  if (!header.low_delay) header.reorder_depth = buffered_pictures;
}

// In a picture header, an encoder follows 22 zeros from a byte boundary with the bits 10.
Bytes without_stuffing(ByteView body) {
  constexpr std::size_t needed_bytes = 24;
  syntax::BitWriter plain;
  for (std::size_t i = 0; i < std::min(body.size(), needed_bytes); ++i) {
    const bool stuffed = i >= 2 && body[i] == 2 && body[i - 1] == 0 && body[i - 2] == 0;
    plain.write(stuffed ? 0 : body[i], stuffed ? 6 : 8);
  }
  return plain.bytes();
}

}  // namespace

SequenceHeader read_sequence_header(ByteView body, Generation generation) {
  HeaderBits bits(body);
  SequenceHeader header{.generation = generation, .profile_id = bits.u(8), .level_id = bits.u(8)};
  bits.skip(2);  // progressive_sequence, field_coded_sequence
  if (generation == Generation::avs2) {
    read_format(bits, header);
    read_avs2_rest(bits, header);
    return header;
  }
  header.library_stream_flag = bits.flag();
  header.library_picture_enable_flag = !header.library_stream_flag && bits.flag();
  if (header.library_picture_enable_flag) bits.skip(1);
  read_format(bits, header);
  read_avs3_rest(bits, header);
  return header;
}

metadata::ColourCodes DisplayExtension::colour() const {
  constexpr int none = metadata::ColourCodes::unspecified;
  constexpr std::array primaries{none, 1, none, none, 4, 5, 6, 7, 8, 9};
  constexpr std::array transfers{none,
                                 1,
                                 none,
                                 none,
                                 4,
                                 5,
                                 6,
                                 7,
                                 8,
                                 9,
                                 10,
                                 14,
                                 metadata::ColourCodes::pq,
                                 none,
                                 metadata::ColourCodes::hlg};
  constexpr std::array matrices{none, 1, none, none, 4, 5, 6, 7, 9, 10};
  const auto look_up = [](std::span<const int> table, std::size_t code) {
    return code < table.size() ? table[code] : metadata::ColourCodes::unspecified;
  };
  return {look_up(primaries, colour_primaries), look_up(transfers, transfer_characteristics),
          look_up(matrices, matrix_coefficients), full_range};
}

DisplayExtension read_display_extension(ByteView body) {
  HeaderBits bits(body);
  bits.skip(4 + 3);  // extension_id, video_format
  DisplayExtension display{.full_range = bits.flag()};
  if (bits.flag()) {
    display.colour_primaries = bits.u(8);
    display.transfer_characteristics = bits.u(8);
    display.matrix_coefficients = bits.u(8);
  }
  bits.skip(14);
  bits.marker();
  bits.skip(14);
  display.td_mode_flag = bits.flag();
  return display;
}

PictureHeader read_picture_header(ByteView body, bool intra, const SequenceHeader& sequence) {
  constexpr int p_picture = 1;
  constexpr int f_picture = 3;
  const Bytes plain = without_stuffing(body);
  HeaderBits bits(plain);
  PictureHeader header;
  if (!intra && sequence.generation == Generation::avs3) bits.skip(1);
  bits.skip(32);  // bbv_delay
  if (intra) {
    if (bits.flag()) bits.skip(24);  // time_code
    if (sequence.has_scene_pictures && bits.flag()) header.shown = bits.flag();
  } else {
    const int type = bits.u("picture_coding_type", 2, p_picture, f_picture);
    if (sequence.has_scene_pictures && (type == f_picture || (type == p_picture && !bits.flag()))) {
      bits.skip(1);  // scene_reference_enable_flag
    }
  }
  header.decode_order_index = bits.u(8);
  if (intra && sequence.library_stream_flag) bits.ue();
  if (sequence.temporal_id_enable_flag) bits.skip(3);
  if (!sequence.low_delay && header.shown) {
    header.picture_output_delay = bits.ue("picture_output_delay", 255);
  }
  return header;
}

}  // namespace hdrcast::codecs::avs
