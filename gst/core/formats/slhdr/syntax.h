// sl_hdr_info() of ETSI TS 103 433-1 table A.1 and Annex B. One syntax serves parts 1 to 3.
#pragma once

#include "core/formats/slhdr/gamut.h"
#include "core/metadata/static_metadata.h"

namespace hdrcast::slhdr {

// Values of terminal_provider_oriented_code_message_idc.
inline constexpr int hevc_form = 0;
inline constexpr int avc_form = 1;

// Values of sl_hdr_payload_mode.
inline constexpr int parameter_mode = 0;
inline constexpr int table_mode = 1;

// Values of gamut_mapping_mode, table 11.
inline constexpr int gamut_explicit = 1;
inline constexpr int gamut_preset_1 = 2;
inline constexpr int gamut_preset_2 = 3;

// Values of target_picture_primaries.
inline constexpr int target_bt709 = 1;
inline constexpr int target_bt2020 = 9;

struct PictureInfo {
  int primaries = target_bt2020;
  int max_luminance = 100;  // cd/m²
  int min_luminance = 0;    // 0.0001 cd/m²
};

struct SourceDisplay {
  metadata::CodedPrimaries primaries = metadata::bt2020_primaries;
  metadata::CodedChromaticity ref_white = metadata::d65_white;
  int max_mastering_luminance = 1000;  // cd/m²
  int min_mastering_luminance = 0;     // 0.0001 cd/m²
};

struct Pivot {
  int x = 0;
  int y = 0;
};

struct Parameters {
  int tone_mapping_input_signal_black_level_offset = 0;
  int tone_mapping_input_signal_white_level_offset = 0;
  int shadow_gain_control = 0;
  int highlight_gain_control = 0;
  int mid_tone_width_adjustment_factor = 0;
  std::vector<Pivot> tone_mapping_output_fine_tuning;
  std::vector<Pivot> saturation_gain;
};

struct Table {
  bool uniform_sampling_flag = true;  // If set, the pivots' x is not sent.
  std::vector<Pivot> pivots;
};

struct Extension {
  int sl_hdr_extension_6bits = 0;
  Bytes sl_hdr_extension_data_byte;
};

struct Info {
  int terminal_provider_oriented_code_message_idc = hevc_form;
  int sl_hdr_mode_value_minus1 = 0;
  int sl_hdr_spec_major_version_idc = 1;
  int sl_hdr_spec_minor_version_idc = 1;
  bool sl_hdr_cancel_flag = false;
  bool sl_hdr_persistence_flag = false;  // HEVC form
  int sl_hdr_repetition_period = 0;      // AVC form
  int sl_hdr_payload_mode = parameter_mode;
  std::optional<PictureInfo> original_picture;
  std::optional<PictureInfo> target_picture;
  std::optional<SourceDisplay> src_mdcv;
  std::array<int, 4> matrix_coefficient_value{};
  std::array<int, 2> chroma_to_luma_injection{};
  std::array<int, 3> k_coefficient_value{};
  Parameters parameters;    // Parameter mode
  Table luminance_mapping;  // Table mode
  Table colour_correction;  // Table mode
  int gamut_mapping_mode = 0;
  GamutMappingParams gamut_mapping_params;
  std::optional<Extension> extension;
};

// Table 15.
enum class ColourSpace : std::uint8_t { bt709, bt2020, p3 };

// Tables A.4 and A.5: the row closest to these primaries.
ColourSpace colour_space_of(const metadata::CodedPrimaries& primaries);

// `sei` below is the mastering display SEI message of the same sequence, if there is one. It
// stands in for a missing src_mdcv, and so can decide whether the gamut fields are present.

// A.2.2.4: the message's own mastering display wins.
std::optional<metadata::MasteringDisplay> mastering_display(
    const Info& info, const std::optional<metadata::MasteringDisplay>& sei);

// GamutMappingEnabledFlag of A.2.2.5.
bool gamut_mapping_enabled(const Info& info, const std::optional<metadata::MasteringDisplay>& sei);

// The message's own or a preset's. Nothing for a mode that the standard leaves open or reserves.
std::optional<GamutMappingParams> gamut_parameters(const Info& info);

void walk(syntax::Walker& w, Info& info, const std::optional<metadata::MasteringDisplay>& sei = {});

Info read(ByteView payload, const std::optional<metadata::MasteringDisplay>& sei = {});
Bytes write(Info info, const std::optional<metadata::MasteringDisplay>& sei = {},
            syntax::Strictness strictness = syntax::Strictness::strict);

}  // namespace hdrcast::slhdr
