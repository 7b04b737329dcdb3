#include "core/formats/slhdr/syntax.h"

#include <algorithm>
#include <functional>

namespace hdrcast::slhdr {
namespace {

using syntax::legal;
using syntax::Rule;
using syntax::usable;
using syntax::Walker;

void require_rising(Walker& w, std::string_view name, const std::vector<Pivot>& pivots,
                    int Pivot::* coordinate, Rule rule) {
  const bool rises =
      std::ranges::adjacent_find(pivots, std::greater_equal{}, coordinate) == pivots.end();
  w.require(rises, name, "must rise from pivot to pivot", rule);
}

// A.2.2.4 binds only "bitstreams conforming to the present document" to some limits. Parts 2 and 3
// share the syntax, and set their own.
bool is_part_1(const Info& info) { return info.sl_hdr_mode_value_minus1 == 0; }

syntax::Limits in_part_1(const Info& info, int only_value) {
  return is_part_1(info) ? legal(only_value, only_value) : syntax::Limits{};
}

void walk_header(Walker& w, Info& info) {
  w.constant("itu_t_t35_country_code", 0xB5, 8);
  w.constant("terminal_provider_code", 0x003A, 16);
  w.u("terminal_provider_oriented_code_message_idc",
      info.terminal_provider_oriented_code_message_idc, 8, usable(hevc_form, avc_form));
  w.u("sl_hdr_mode_value_minus1", info.sl_hdr_mode_value_minus1, 4, usable(0, 2));
  // Services on air send version 0.0 with the layout of 1.1.
  w.u("sl_hdr_spec_major_version_idc", info.sl_hdr_spec_major_version_idc, 4, usable(0, 1));
  w.u("sl_hdr_spec_minor_version_idc", info.sl_hdr_spec_minor_version_idc, 7, in_part_1(info, 1));
  w.require(!is_part_1(info) || info.sl_hdr_spec_major_version_idc == 1,
            "sl_hdr_spec_major_version_idc", "must be 1", Rule::legal);
}

void walk_original(Walker& w, PictureInfo& picture) {
  w.u("original_picture_primaries", picture.primaries, 8);
  w.u("original_picture_max_luminance", picture.max_luminance, 16);
  w.u("original_picture_min_luminance", picture.min_luminance, 16);
}

void walk_target(Walker& w, const Info& info, PictureInfo& picture) {
  w.u("target_picture_primaries", picture.primaries, 8);
  w.require(picture.primaries == target_bt709 || picture.primaries == target_bt2020,
            "target_picture_primaries", "must be 1 or 9", Rule::legal);
  w.u("target_picture_max_luminance", picture.max_luminance, 16, in_part_1(info, 100));
  w.u("target_picture_min_luminance", picture.min_luminance, 16, in_part_1(info, 0));
}

void walk_source(Walker& w, SourceDisplay& display) {
  constexpr syntax::Limits chromaticity = legal(0, 50000);
  w.each(display.primaries, [&](metadata::CodedChromaticity& primary) {
    w.u("src_mdcv_primaries_x", primary.x, 16, chromaticity);
    w.u("src_mdcv_primaries_y", primary.y, 16, chromaticity);
  });
  w.u("src_mdcv_ref_white_x", display.ref_white.x, 16, chromaticity);
  w.u("src_mdcv_ref_white_y", display.ref_white.y, 16, chromaticity);
  // A lower peak rounds to 100 cd/m², where equations E.3 and E.20 divide by zero.
  w.u("src_mdcv_max_mastering_luminance", display.max_mastering_luminance, 16, usable(125, 65535));
  w.u("src_mdcv_min_mastering_luminance", display.min_mastering_luminance, 16);
}

void walk_coefficients(Walker& w, Info& info) {
  w.u_each("matrix_coefficient_value", info.matrix_coefficient_value, 16, usable(0, 1023));
  w.u_each("chroma_to_luma_injection", info.chroma_to_luma_injection, 16, usable(0, 8191));
  int largest = 63;  // Then 127, then 255.
  w.each(info.k_coefficient_value, [&](int& k) {
    w.u("k_coefficient_value", k, 8, usable(0, largest));
    largest = 2 * largest + 1;
  });
}

void walk_parameters(Walker& w, Parameters& p) {
  w.u("tone_mapping_input_signal_black_level_offset",
      p.tone_mapping_input_signal_black_level_offset, 8);
  w.u("tone_mapping_input_signal_white_level_offset",
      p.tone_mapping_input_signal_white_level_offset, 8);
  w.u("shadow_gain_control", p.shadow_gain_control, 8);
  w.u("highlight_gain_control", p.highlight_gain_control, 8);
  w.u("mid_tone_width_adjustment_factor", p.mid_tone_width_adjustment_factor, 8);
  auto& tuning = p.tone_mapping_output_fine_tuning;
  w.count("tone_mapping_output_fine_tuning_num_val", tuning, 4, usable(0, 10));
  w.count("saturation_gain_num_val", p.saturation_gain, 4, usable(0, 6));
  w.each(tuning, [&](Pivot& pivot) {
    w.u("tone_mapping_output_fine_tuning_x", pivot.x, 8);
    w.u("tone_mapping_output_fine_tuning_y", pivot.y, 8);
  });
  w.each(p.saturation_gain, [&](Pivot& pivot) {
    w.u("saturation_gain_x", pivot.x, 8);
    w.u("saturation_gain_y", pivot.y, 8);
  });

  // 6.3.5.8, 6.3.5.9 and 6.3.6.3.
  require_rising(w, "tone_mapping_output_fine_tuning_x", tuning, &Pivot::x, Rule::usable);
  require_rising(w, "tone_mapping_output_fine_tuning_y", tuning, &Pivot::y, Rule::legal);
  w.require(tuning.empty() || tuning[0].x > 0 || tuning[0].y == 0,
            "tone_mapping_output_fine_tuning_y", "must be 0 where x is 0", Rule::legal);
  require_rising(w, "saturation_gain_x", p.saturation_gain, &Pivot::x, Rule::usable);
}

struct TableSyntax {
  std::string_view uniform, count, x, y;
  int full_scale;
};

constexpr TableSyntax luminance_syntax{"lm_uniform_sampling_flag", "luminance_mapping_num_val",
                                       "luminance_mapping_x", "luminance_mapping_y", 8192};
constexpr TableSyntax colour_syntax{"cc_uniform_sampling_flag", "colour_correction_num_val",
                                    "colour_correction_x", "colour_correction_y", 2048};

void walk_table(Walker& w, Table& table, const TableSyntax& names) {
  const bool uniform = w.flag(names.uniform, table.uniform_sampling_flag);
  w.count(names.count, table.pivots, 7, usable(0, 65));
  w.each(table.pivots, [&](Pivot& pivot) {
    if (!uniform) w.u(names.x, pivot.x, 16, usable(0, names.full_scale));
    w.u(names.y, pivot.y, 16, usable(0, names.full_scale - 1));
  });
  if (!uniform) require_rising(w, names.x, table.pivots, &Pivot::x, Rule::usable);
}

void walk_gamut(Walker& w, Info& info) {
  int& mode = info.gamut_mapping_mode;
  w.u("gamut_mapping_mode", mode, 8, legal(0, 127));
  // Table 11 leaves part 1 the modes up to 3. A.2.2.4 reserves them for all parts only from 8.
  const int first_reserved = is_part_1(info) ? 4 : 8;
  w.require(mode < first_reserved || mode >= 64, "gamut_mapping_mode", "is reserved", Rule::legal);
  if (mode == gamut_explicit) walk(w, info.gamut_mapping_params);
}

void walk_extension(Walker& w, Extension& extension) {
  w.u("sl_hdr_extension_6bits", extension.sl_hdr_extension_6bits, 6);
  w.count("sl_hdr_extension_length", extension.sl_hdr_extension_data_byte, 10);
  w.u_each("sl_hdr_extension_data_byte", extension.sl_hdr_extension_data_byte, 8);
}

}  // namespace

ColourSpace colour_space_of(const metadata::CodedPrimaries& primaries) {
  const metadata::CodedPrimaries ordered = metadata::in_standard_order(primaries);
  const auto distance = [&](const metadata::CodedPrimaries& row) {
    std::int64_t sum = 0;
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::int64_t dx = ordered[c].x - row[c].x;
      const std::int64_t dy = ordered[c].y - row[c].y;
      sum += dx * dx + dy * dy;
    }
    return sum;
  };
  const std::array rows{metadata::bt709_primaries, metadata::bt2020_primaries,
                        metadata::p3_primaries};
  return static_cast<ColourSpace>(std::ranges::min_element(rows, {}, distance) - rows.begin());
}

std::optional<metadata::MasteringDisplay> mastering_display(
    const Info& info, const std::optional<metadata::MasteringDisplay>& sei) {
  if (!info.src_mdcv) return sei;
  const SourceDisplay& own = *info.src_mdcv;
  return metadata::MasteringDisplay{own.primaries, own.ref_white,
                                    static_cast<std::uint32_t>(own.max_mastering_luminance) * 10000,
                                    static_cast<std::uint32_t>(own.min_mastering_luminance)};
}

bool gamut_mapping_enabled(const Info& info, const std::optional<metadata::MasteringDisplay>& sei) {
  const auto display = mastering_display(info, sei);
  return info.target_picture && info.target_picture->primaries == target_bt709 && display &&
         colour_space_of(display->display_primaries) != ColourSpace::bt709;
}

std::optional<GamutMappingParams> gamut_parameters(const Info& info) {
  if (info.gamut_mapping_mode == gamut_preset_1) return preset_1;
  if (info.gamut_mapping_mode == gamut_preset_2) return preset_2;
  const GamutMappingParams& own = info.gamut_mapping_params;
  if (info.gamut_mapping_mode == gamut_explicit && own.sat_mapping_mode <= 2) return own;
  return std::nullopt;
}

void walk(Walker& w, Info& info, const std::optional<metadata::MasteringDisplay>& sei) {
  walk_header(w, info);
  if (w.flag("sl_hdr_cancel_flag", info.sl_hdr_cancel_flag)) return;
  if (info.terminal_provider_oriented_code_message_idc == avc_form) {
    w.u("sl_hdr_repetition_period", info.sl_hdr_repetition_period, 17, legal(0, 16384));
  } else {
    w.flag("sl_hdr_persistence_flag", info.sl_hdr_persistence_flag);
  }
  const syntax::Limits never_written = in_part_1(info, 0);
  auto* original =
      w.presence("original_picture_info_present_flag", info.original_picture, never_written);
  auto* target = w.presence("target_picture_info_present_flag", info.target_picture);
  auto* source = w.presence("src_mdcv_info_present_flag", info.src_mdcv);
  auto* extension = w.presence("sl_hdr_extension_present_flag", info.extension, never_written);
  w.u("sl_hdr_payload_mode", info.sl_hdr_payload_mode, 3, usable(parameter_mode, table_mode));
  if (original) walk_original(w, *original);
  if (target) walk_target(w, info, *target);
  if (source) walk_source(w, *source);
  w.require(source || sei, "src_mdcv_info_present_flag",
            "must be 1 without a mastering display SEI message", Rule::legal);
  walk_coefficients(w, info);
  if (info.sl_hdr_payload_mode == parameter_mode) {
    walk_parameters(w, info.parameters);
  } else {
    walk_table(w, info.luminance_mapping, luminance_syntax);
    walk_table(w, info.colour_correction, colour_syntax);
  }
  if (gamut_mapping_enabled(info, sei)) walk_gamut(w, info);
  if (extension) walk_extension(w, *extension);
}

Info read(ByteView payload, const std::optional<metadata::MasteringDisplay>& sei) {
  return syntax::read_fields<Info>(payload, sei);
}

Bytes write(Info info, const std::optional<metadata::MasteringDisplay>& sei,
            syntax::Strictness strictness) {
  syntax::Writer writer(strictness);
  walk(writer, info, sei);
  // The gamut parameters can end inside a byte, which is then closed as H.265 D.2.1 has it.
  if (writer.bits().position() % 8 != 0) writer.bits().write(1, 1);
  return writer.bits().bytes();
}

}  // namespace hdrcast::slhdr
