#include "core/formats/dolby_vision/syntax.h"

#include <bit>
#include <cmath>

#include "core/formats/dolby_vision/levels.h"
#include "core/formats/dolby_vision/wrappers.h"

namespace hdrcast::dolby_vision {
namespace {

using syntax::legal;
using syntax::usable;
using syntax::Walker;

// The length of a list, coded in ue(v) as length - bias.
template <class T>
void walk_count(Walker& w, std::string_view name, std::vector<T>& list, syntax::Limits limits,
                int bias = 0) {
  std::int64_t coded = std::ssize(list) - bias;
  w.ue(name, coded, limits);
  list.resize(coded + bias);
}

// Each function that gives a bool gives false where the rest of the syntax is not known.
bool walk_header(Walker& w, Header& h) {
  w.u("rpu_type", h.rpu_type, 6);
  if (h.rpu_type != Header{}.rpu_type) return false;
  w.u("rpu_format", h.rpu_format, 11);
  w.u("vdr_rpu_profile", h.vdr_rpu_profile, 4);
  w.u("vdr_rpu_level", h.vdr_rpu_level, 4);
  if (!w.flag("vdr_seq_info_present_flag", h.vdr_seq_info_present_flag)) return false;
  w.flag("chroma_resampling_explicit_filter_flag", h.chroma_resampling_explicit_filter_flag);
  w.u("coefficient_data_type", h.coefficient_data_type, 2);
  if (h.coefficient_data_type > 1) return false;
  if (h.coefficient_data_type == 0)
    w.ue("coefficient_log2_denom", h.coefficient_log2_denom, usable(13, 32));
  w.u("vdr_rpu_normalized_idc", h.vdr_rpu_normalized_idc, 2);
  w.flag("bl_video_full_range_flag", h.bl_video_full_range_flag);
  if ((h.rpu_format & 0x700) != 0) return false;
  w.ue("bl_bit_depth_minus8", h.bl_bit_depth_minus8, usable(0, 8));
  w.ue("el_bit_depth_minus8", h.el_bit_depth_minus8, legal(0, 0xFFFF));
  if ((h.el_bit_depth_minus8 & 0xFF) > 8) return false;
  w.ue("vdr_bit_depth_minus8", h.vdr_bit_depth_minus8, legal(0, 8));
  w.flag("spatial_resampling_filter_flag", h.spatial_resampling_filter_flag);
  w.u("dm_compression", h.dm_compression, 3);
  if (h.dm_compression > 1) return false;
  w.flag("el_spatial_resampling_filter_flag", h.el_spatial_resampling_filter_flag);
  w.flag("disable_residual_flag", h.disable_residual_flag);
  return true;
}

class MappingWalk {
 public:
  MappingWalk(Walker& walker, const Header& header) : w_(walker), header_(header) {}

  bool run(Mapping& mapping) {
    const int depth = header_.bl_bit_depth_minus8 + 8;
    const bool has_residual = !header_.disable_residual_flag;
    w_.ue("vdr_rpu_id", mapping.vdr_rpu_id, usable(0, 15));
    w_.ue("mapping_color_space", mapping.mapping_color_space);
    w_.ue("mapping_chroma_format_idc", mapping.mapping_chroma_format_idc);
    w_.each(mapping.curves, [&](Curve& curve) {
      walk_count(w_, "num_pivots_minus2", curve.pivot_steps, usable(0, 7), 2);
      w_.u_each("pred_pivot_value", curve.pivot_steps, depth);
      curve.pieces.resize(curve.pivot_steps.size() - 1);
    });
    if (has_residual) {
      w_.u("nlq_method_idc", mapping.nlq_method_idc, 3);
      if (mapping.nlq_method_idc != 0) return false;
      w_.u_each("nlq_pred_pivot_value", mapping.nlq_pivot_steps, depth);
    }
    w_.ue("num_x_partitions_minus1", mapping.num_x_partitions_minus1);
    w_.ue("num_y_partitions_minus1", mapping.num_y_partitions_minus1);

    bool known = true;
    w_.each(mapping.curves, [&](Curve& curve) {
      w_.each(curve.pieces, [&](Piece& piece) { known = known && walk_piece(piece); });
    });
    if (known && has_residual) w_.each(mapping.nlq, [&](Nlq& nlq) { walk_nlq(nlq); });
    return known;
  }

 private:
  enum class Sign : std::uint8_t { any, positive };

  void walk_coefficient(std::string_view whole, std::string_view fraction, Coefficient& value,
                        Sign sign = Sign::any) {
    const bool is_float = header_.coefficient_data_type == 1;
    if (!is_float && sign == Sign::any) w_.se(whole, value.whole);
    if (!is_float && sign == Sign::positive) w_.ue(whole, value.whole);
    w_.u(fraction, value.fraction, is_float ? 32 : header_.coefficient_log2_denom);
  }

  bool walk_piece(Piece& piece) {
    w_.ue("mapping_idc", piece.is_mmr, usable(0, 1));
    if (piece.is_mmr) {
      w_.count("mmr_order_minus1", piece.mmr, 2, usable(0, 2), 1);
      walk_coefficient("mmr_constant_int", "mmr_constant", piece.mmr_constant);
      w_.each(piece.mmr, [&](auto& order) {
        w_.each(order, [&](Coefficient& c) { walk_coefficient("mmr_coef_int", "mmr_coef", c); });
      });
      return true;
    }
    walk_count(w_, "poly_order_minus1", piece.polynomial, usable(0, 1), 2);
    if (piece.polynomial.size() == 2 && w_.flag("linear_interp_flag", piece.linear_interp_flag))
      return false;
    w_.each(piece.polynomial,
            [&](Coefficient& c) { walk_coefficient("poly_coef_int", "poly_coef", c); });
    return true;
  }

  void walk_nlq(Nlq& nlq) {
    w_.u("nlq_offset", nlq.offset, (header_.el_bit_depth_minus8 & 0xFF) + 8);
    walk_coefficient("vdr_in_max_int", "vdr_in_max", nlq.vdr_in_max, Sign::positive);
    walk_coefficient("linear_deadzone_slope_int", "linear_deadzone_slope", nlq.slope,
                     Sign::positive);
    walk_coefficient("linear_deadzone_threshold_int", "linear_deadzone_threshold", nlq.threshold,
                     Sign::positive);
  }

  Walker& w_;
  const Header& header_;
};

void walk_colour(Walker& w, Colour& c) {
  w.each(c.ycc_to_rgb_coef, [&](int& value) { w.i("ycc_to_rgb_coef", value, 16); });
  w.u_each("ycc_to_rgb_offset", c.ycc_to_rgb_offset, 32);
  w.each(c.rgb_to_lms_coef, [&](int& value) { w.i("rgb_to_lms_coef", value, 16); });
  w.u("signal_eotf", c.signal_eotf, 16);
  w.u("signal_eotf_param0", c.signal_eotf_param0, 16);
  w.u("signal_eotf_param1", c.signal_eotf_param1, 16);
  w.u("signal_eotf_param2", c.signal_eotf_param2, 32);
  w.u("signal_bit_depth", c.signal_bit_depth, 5, legal(8, 16));
  w.u("signal_color_space", c.signal_color_space, 2);
  w.u("signal_chroma_format", c.signal_chroma_format, 2);
  w.u("signal_full_range_flag", c.signal_full_range_flag, 2);
  w.u("source_min_PQ", c.source_min_pq, 12);
  w.u("source_max_PQ", c.source_max_pq, 12);
  w.u("source_diagonal", c.source_diagonal, 10);
}

void walk_display(Walker& w, DisplayData& data, const Header& header) {
  w.ue("affected_dm_metadata_id", data.affected_dm_metadata_id, legal(0, 15));
  w.ue("current_dm_metadata_id", data.current_dm_metadata_id, legal(0, 15));
  w.ue("scene_refresh_flag", data.scene_refresh_flag);
  if (header.dm_compression == 0) walk_colour(w, data.colour);

  w.each(data.lists, [&](std::vector<dm::Block>& list) {
    const bool is_second = &list == &data.lists.back();
    // No flag announces the second list. Even an empty first one is aligned.
    const auto has_room = [](std::size_t left) -> std::int64_t { return left >= 16 ? 1 : 0; };
    if (is_second && w.implied("ext_blocks_present", list.empty() ? 0 : 1, 1, has_room) == 0) {
      list.clear();
      return;
    }
    walk_count(w, "num_ext_blocks", list, usable(is_second ? 1 : 0, 255));
    w.pad_to_byte("dm_alignment_zero_bit");
    w.each(list, [&](dm::Block& block) { walk_block(w, block, walk_further_level); });
  });
}

bool walk_known(Walker& w, Rpu& rpu) {
  if (!walk_header(w, rpu.header)) return false;
  DisplayData* display = w.presence("vdr_dm_metadata_present_flag", rpu.display);
  if (int* id = w.presence("use_prev_vdr_rpu_flag", rpu.prev_vdr_rpu_id)) {
    w.ue("prev_vdr_rpu_id", *id, usable(0, 15));
  } else if (!MappingWalk(w, rpu.header).run(rpu.mapping)) {
    return false;
  }
  if (display) walk_display(w, *display, rpu.header);
  return true;
}

}  // namespace

double value_of(Coefficient coefficient, const Header& header) {
  if (header.coefficient_data_type == 1) return std::bit_cast<float>(coefficient.fraction);
  return coefficient.whole + std::ldexp(coefficient.fraction, -header.coefficient_log2_denom);
}

void walk(Walker& w, Rpu& rpu) {
  rpu.understood = walk_known(w, rpu);
  if (rpu.understood) {
    w.pad_to_byte("rpu_alignment_zero_bit");
  } else {
    const auto odd_bits = [](std::size_t left) { return static_cast<std::int64_t>(left % 8); };
    rpu.unread_bits.resize(w.implied("num_unread_bits", std::ssize(rpu.unread_bits), 3, odd_bits));
    w.u_each("unread_bit", rpu.unread_bits, 1);
  }
  const auto bytes = [](std::size_t left) { return static_cast<std::int64_t>(left / 8); };
  rpu.unread_bytes.resize(w.implied("num_unread_bytes", std::ssize(rpu.unread_bytes), 14, bytes));
  w.u_each("unread_byte", rpu.unread_bytes, 8);
}

Rpu read(ByteView payload) { return syntax::read_fields<Rpu>(checked_data_of(payload)); }

Bytes write(Rpu rpu, syntax::Strictness strictness) {
  return payload_of_data(write_fields(std::move(rpu), strictness));
}

}  // namespace hdrcast::dolby_vision
