// A Dolby Vision RPU. Dolby's specification is not public: this matches public implementations,
// whose names the fields have. The defaults are those of profile 8.1.
#pragma once

#include <array>

#include "core/base/coders.h"
#include "core/dm/blocks.h"

namespace hdrcast::dolby_vision {

struct Header {
  int rpu_type = 2;
  int rpu_format = 18;
  int vdr_rpu_profile = 1;
  int vdr_rpu_level = 0;
  bool vdr_seq_info_present_flag = true;
  bool chroma_resampling_explicit_filter_flag = false;
  int coefficient_data_type = 0;
  int coefficient_log2_denom = 23;
  int vdr_rpu_normalized_idc = 1;
  bool bl_video_full_range_flag = false;
  int bl_bit_depth_minus8 = 2;
  int el_bit_depth_minus8 = 2;  // Its second byte is ext_mapping_idc.
  int vdr_bit_depth_minus8 = 4;
  bool spatial_resampling_filter_flag = false;
  int dm_compression = 0;
  bool el_spatial_resampling_filter_flag = false;
  bool disable_residual_flag = true;
};

// The fraction always adds. With coefficient_data_type 1 it is all there is: the bits of a float.
struct Coefficient {
  int whole = 0;
  std::uint32_t fraction = 0;
};

double value_of(Coefficient coefficient, const Header& header);

// Between two pivots: a polynomial, or a multivariate multiple regression on all three components.
struct Piece {
  bool is_mmr = false;
  std::vector<Coefficient> polynomial{{0}, {1}};
  bool linear_interp_flag = false;
  Coefficient mmr_constant;
  std::vector<std::array<Coefficient, 7>> mmr{1};  // By order.
};

struct Curve {
  std::vector<int> pivot_steps{0, 1023};  // The pivots are their running sum.
  std::vector<Piece> pieces{1};
};

// How the enhancement layer's residual is dequantised.
struct Nlq {
  int offset = 0;
  Coefficient vdr_in_max;
  Coefficient slope;
  Coefficient threshold;
};

struct Mapping {
  int vdr_rpu_id = 0;
  int mapping_color_space = 0;
  int mapping_chroma_format_idc = 0;
  std::array<Curve, 3> curves;
  int nlq_method_idc = 0;
  std::array<int, 2> nlq_pivot_steps{0, 1023};
  int num_x_partitions_minus1 = 0;
  int num_y_partitions_minus1 = 0;
  std::array<Nlq, 3> nlq;
};

// What the reshaped components stand for.
struct Colour {
  static constexpr int pq_eotf = 65535;

  std::array<int, 9> ycc_to_rgb_coef{9574, 0, 13802, 9574, -1540, -5348, 9574, 17610, 0};
  std::array<std::uint32_t, 3> ycc_to_rgb_offset{1 << 24, 1 << 27, 1 << 27};
  std::array<int, 9> rgb_to_lms_coef{7222, 8771, 390, 2654, 12430, 1300, 0, 422, 15962};
  int signal_eotf = pq_eotf;
  int signal_eotf_param0 = 0;
  int signal_eotf_param1 = 0;
  std::uint32_t signal_eotf_param2 = 0;
  int signal_bit_depth = 12;
  int signal_color_space = 0;
  int signal_chroma_format = 0;
  int signal_full_range_flag = 1;
  int source_min_pq = 62;
  int source_max_pq = 3696;
  int source_diagonal = 42;
};

struct DisplayData {
  int affected_dm_metadata_id = 0;
  int current_dm_metadata_id = 0;
  int scene_refresh_flag = 1;
  Colour colour;  // Not sent with dm_compression.
  // "CM v2.9", and "CM v4.0" unless that is empty.
  std::array<std::vector<dm::Block>, 2> lists;
};

struct Rpu {
  Header header;
  std::optional<int> prev_vdr_rpu_id;  // The mapping is that one's, and is not sent.
  Mapping mapping;
  std::optional<DisplayData> display;
  // False if a field has selected a syntax that is not known. All after it is then unread.
  bool understood = true;
  std::vector<int> unread_bits;  // Up to a byte boundary.
  Bytes unread_bytes;

  // Whether it leans on an earlier RPU.
  [[nodiscard]] bool is_abridged() const { return prev_vdr_rpu_id || header.dm_compression != 0; }
};

// All up to the CRC.
void walk(syntax::Walker& w, Rpu& rpu);

// These are for the T.35 form.
Rpu read(ByteView payload);
Bytes write(Rpu rpu, syntax::Strictness strictness = syntax::Strictness::strict);

}  // namespace hdrcast::dolby_vision
