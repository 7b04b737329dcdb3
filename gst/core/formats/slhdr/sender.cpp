#include "core/formats/slhdr/sender.h"

#include <algorithm>
#include <cmath>

#include "core/adapt/conversion.h"
#include "core/formats/slhdr/decomposition.h"
#include "core/formats/slhdr/gamut_stage.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {
namespace {

using colour::Transfer;
using metadata::MasteringDisplay;

int rounded(double value) { return static_cast<int>(std::lround(value)); }

// Eq. F.1
std::array<int, 4> matrix_codes(const colour::Vector& weights) {
  const colour::Matrix m = colour::inverse(colour::ycbcr_from_rgb(weights));
  const auto code = [](double value) { return rounded(value * 256) + 512; };
  return {code(m[0][2]), code(m[1][1]), code(m[1][2]), code(m[2][1])};
}

SourceDisplay source_display(const MasteringDisplay& display) {
  return {.primaries = metadata::in_standard_order(display.display_primaries),
          .ref_white = display.white_point,
          .max_mastering_luminance = rounded(display.peak_nits()),
          .min_mastering_luminance =
              static_cast<int>(std::min(display.min_display_mastering_luminance, 0xFFFFU))};
}

int target_of(const colour::Signal& output) {
  return output.primaries == colour::bt709 ? target_bt709 : target_bt2020;
}

// In the form that shipping receivers accept: not persistent, and with both kinds of display
// information.
Info message_head(const colour::Signal& output, const MasteringDisplay& mastering) {
  Info info;
  info.target_picture = {.primaries = target_of(output)};
  info.src_mdcv = source_display(mastering);
  info.matrix_coefficient_value = matrix_codes(output.weights);
  return info;
}

Info message_for(const Levels& levels, const colour::Signal& output,
                 const MasteringDisplay& mastering, const SenderSettings& settings) {
  constexpr int injection_unit = 1 << plan::Reconstruction::injection_bits;
  const double peak = mastering.peak_nits();
  Info info = message_head(output, mastering);
  info.chroma_to_luma_injection = {
      std::min(rounded(settings.cb_injection * injection_unit), injection_unit / 2 - 1),
      std::min(rounded(settings.cr_injection * injection_unit), injection_unit / 2 - 1)};
  info.parameters = parameters_for(levels, peak, settings);
  // Eq. C.39. A constant takes two pivots, since one alone is a ramp (6.3.6.4).
  const int gain = rounded(settings.saturation * 255 / 2);
  info.parameters.saturation_gain = {{0, gain}, {255, gain}};
  return settings.payload_mode == PayloadMode::tables ? in_table_mode(info, peak) : info;
}

bool has_real_colours(const MasteringDisplay& display) {
  const auto is_real = [](metadata::CodedChromaticity c) {
    constexpr int unit = 50000;
    return c.y > 0 && c.x <= unit && c.y <= unit;
  };
  return is_real(display.white_point) && std::ranges::all_of(display.display_primaries, is_real);
}

// The peak of the settings, else of the stated display, as one that receivers do not round
// (eq. A.9).
std::optional<double> known_peak(const std::optional<MasteringDisplay>& stated,
                                 const SenderSettings& settings) {
  if (settings.mastering_peak > 0) {
    return std::max(rounded_peak(settings.mastering_peak), lowest_hdr_peak);
  }
  return stated && is_hdr(stated) ? std::optional(rounded_peak(stated->peak_nits())) : std::nullopt;
}

MasteringDisplay mastering_for(const Conversion& conversion, double peak) {
  const std::optional<MasteringDisplay>& stated = conversion.stated.mastering;
  MasteringDisplay display = stated && has_real_colours(*stated)
                                 ? stated->with_peak(peak)
                                 : MasteringDisplay::bt2020(peak, 0);
  // BT.709 input holds no wider colours, whatever it was mastered on.
  if (conversion.input.primaries == colour::bt709 && conversion.output.primaries == colour::bt709) {
    display.display_primaries = metadata::bt709_primaries;
  }
  return display;
}

// BT.2408's direct mapping, which shows SDR white at reference white.
Info message_for_plain_sdr(const colour::Signal& output) {
  MasteringDisplay display = MasteringDisplay::bt2020(rounded_peak(colour::reference_white), 0);
  if (output.primaries == colour::bt709) display.display_primaries = metadata::bt709_primaries;
  return with_direct_mapping(message_head(output, display));
}

// The source's own message, in a form that needs neither its sequence nor the pictures before.
// Empty if it does not hold for the output, or breaks the standard's rules.
std::optional<Info> relayed_message(const Conversion& conversion) {
  const auto& [input, output, stated, message] = conversion;
  Info info = message->get<Info>();
  const auto mastering = mastering_display(info, stated.mastering);
  const bool same_colours =
      input.primaries == output.primaries && input.weights == output.weights &&
      (!info.target_picture || info.target_picture->primaries == target_of(output));
  if (!same_colours || !mastering || !is_hdr(mastering)) return std::nullopt;

  const Info usual;
  info.terminal_provider_oriented_code_message_idc = hevc_form;
  info.sl_hdr_spec_major_version_idc = usual.sl_hdr_spec_major_version_idc;
  info.sl_hdr_spec_minor_version_idc = usual.sl_hdr_spec_minor_version_idc;
  info.sl_hdr_persistence_flag = false;
  info.original_picture.reset();
  info.extension.reset();
  if (info.target_picture) info.target_picture = {.primaries = target_of(output)};
  info.src_mdcv = source_display(*mastering);
  try {
    write(info);
  } catch (const syntax::Error&) {
    return std::nullopt;
  }
  return info;
}

Info message_for_sdr(const Conversion& conversion, std::vector<std::string>& advice) {
  if (conversion.source_message) {
    if (auto info = relayed_message(conversion)) return *std::move(info);
    advice.emplace_back(
        "The input's own SL-HDR1 is not legal, or not for the output's colorimetry, so its "
        "pictures are sent as plain SDR. To send them as HDR, put slhdr-post in front.");
  }
  return message_for_plain_sdr(conversion.output);
}

std::optional<MasteringDisplay> mastering_in(const metadata::Message& message) {
  return mastering_display(message.get<Info>(), {});
}

}  // namespace

Info Sender::follow_hdr(const pixel::SourceFrame& frame, const Conversion& conversion,
                        const SenderSettings& settings, const analysis::MeterSettings& metering,
                        std::chrono::nanoseconds elapsed, Decision& decision) {
  const std::optional<double> known = known_peak(conversion.stated.mastering, settings);
  double peak = known.value_or(colour::hlg_reference_peak);
  const analysis::Statistics picture = meter_.measure(frame, {conversion.input, peak}, metering);
  if (!known && conversion.input.transfer == Transfer::pq) {
    peak = assumed_peak_.follow(conversion.stated.light_level, picture);
    decision.advice.emplace_back(
        "The input states no HDR mastering display, so its peak is taken from MaxCLL and from the "
        "pictures, and is at least 1000 cd/m². Set mastering-peak if you know it.");
  }
  decision.begins_scene = cuts_.begins_scene(picture);
  if (decision.begins_scene) filter_.forget();
  Info info = message_for(filter_.follow(picture, peak, settings.white_stretch, elapsed),
                          conversion.output, mastering_for(conversion, peak), settings);
  if (gamut_mapping_enabled(info, {})) {
    auto advice = choose_gamut_mapping(info, settings.gamut_method, settings.gamut_parameters);
    if (advice) decision.advice.push_back(*std::move(advice));
  }
  return info;
}

Sender::Decision Sender::decide(const pixel::SourceFrame& frame, const Conversion& conversion,
                                const SenderSettings& settings,
                                const analysis::MeterSettings& metering,
                                std::chrono::nanoseconds elapsed) {
  Decision decision;
  const Bytes payload =
      write(conversion.input.transfer == Transfer::sdr
                ? message_for_sdr(conversion, decision.advice)
                : follow_hdr(frame, conversion, settings, metering, elapsed, decision));
  decision.message = last_ && last_->payload == payload ? last_ : metadata::read_message(payload);
  decision.new_mastering = last_ && mastering_in(*last_) != mastering_in(*decision.message);
  last_ = decision.message;
  return decision;
}

void Sender::forget() {
  meter_.forget();
  cuts_.forget();
  assumed_peak_ = {};
}

plan::Plan make_plan(const metadata::Message& message, const colour::Signal& input,
                     const colour::Signal& output) {
  if (input.transfer == Transfer::sdr) return adapt::conversion::make_plan(input, {}, output, {});
  const Info& info = message.get<Info>();
  const double peak = info.src_mdcv.value().max_mastering_luminance;
  return {.input = input,
          .source = plan::Decoding{peak},
          .compression = gamut_mapping_for(info, {}, peak, plan::GamutMapping::Direction::forward),
          .output = output,
          .target = invert(make_reconstruction(info, peak, peak))};
}

}  // namespace hdrcast::slhdr
