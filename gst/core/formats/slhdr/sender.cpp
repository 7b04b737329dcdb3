#include "core/formats/slhdr/sender.h"

#include <algorithm>
#include <cmath>

#include "core/formats/slhdr/decomposition.h"
#include "core/formats/slhdr/tables.h"

namespace hdrcast::slhdr {
namespace {

using metadata::MasteringDisplay;

int rounded(double value) { return static_cast<int>(std::lround(value)); }

// Eq. F.1
std::array<int, 4> matrix_codes(const colour::Vector& weights) {
  const colour::Matrix m = colour::inverse(colour::ycbcr_from_rgb(weights));
  const auto code = [](double value) { return rounded(value * 256) + 512; };
  return {code(m[0][2]), code(m[1][1]), code(m[1][2]), code(m[2][1])};
}

SourceDisplay source_display(const Conversion& conversion) {
  const MasteringDisplay& display = conversion.mastering;
  // BT.709 input holds no wider colours, whatever it was mastered on.
  const bool bt709 =
      conversion.input.primaries == colour::bt709 && conversion.output.primaries == colour::bt709;
  return {.primaries = bt709 ? metadata::bt709_primaries
                             : metadata::in_standard_order(display.display_primaries),
          .ref_white = display.white_point,
          .max_mastering_luminance = rounded(display.peak_nits()),
          .min_mastering_luminance =
              static_cast<int>(std::min(display.min_display_mastering_luminance, 0xFFFFU))};
}

// In the form that shipping receivers accept: not persistent, and with both kinds of display
// information.
Info message_for(const Levels& levels, const Conversion& conversion,
                 const SenderSettings& settings) {
  constexpr int injection_unit = 1 << plan::Reconstruction::injection_bits;
  const double peak = conversion.mastering.peak_nits();
  Info info;
  info.target_picture = {.primaries = conversion.output.primaries == colour::bt709 ? target_bt709
                                                                                   : target_bt2020};
  info.src_mdcv = source_display(conversion);
  info.matrix_coefficient_value = matrix_codes(conversion.output.weights);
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

}  // namespace

MasteringDisplay mastering_for(const std::optional<MasteringDisplay>& stated,
                               const SenderSettings& settings) {
  double peak = stated && is_hdr(stated) ? stated->peak_nits() : assumed_hdr_peak;
  if (settings.mastering_peak > 0) peak = settings.mastering_peak;
  peak = std::max(rounded_peak(peak), lowest_hdr_peak);
  return stated && has_real_colours(*stated) ? stated->with_peak(peak)
                                             : MasteringDisplay::bt2020(peak, 0);
}

Sender::Decision Sender::decide(const pixel::SourceFrame& frame, const Conversion& conversion,
                                const SenderSettings& settings,
                                const analysis::MeterSettings& metering,
                                std::chrono::nanoseconds elapsed) {
  const double peak = conversion.mastering.peak_nits();
  const analysis::Statistics picture = meter_.measure(frame, {conversion.input, peak}, metering);
  const bool begins_scene = cuts_.begins_scene(picture);
  if (begins_scene) filter_.forget();
  Info info = message_for(filter_.follow(picture, peak, settings.white_stretch, elapsed),
                          conversion, settings);
  std::optional<std::string> advice;
  if (gamut_mapping_enabled(info, {})) {
    advice = choose_gamut_mapping(info, settings.gamut_method, settings.gamut_parameters);
  }
  const Bytes payload = write(info);
  if (!last_ || last_->payload != payload) last_ = metadata::read_message(payload);
  return {last_, begins_scene, advice};
}

void Sender::forget() {
  meter_.forget();
  cuts_.forget();
}

plan::Plan make_plan(const metadata::Message& message, const colour::Signal& input,
                     const colour::Signal& output) {
  const Info& info = message.get<Info>();
  const double peak = info.src_mdcv.value().max_mastering_luminance;
  return {.input = input,
          .source = plan::Decoding{peak},
          .compression =
              plan::gamut_mapping_for(info, {}, peak, plan::GamutMapping::Direction::forward),
          .output = output,
          .target = invert(make_reconstruction(info, peak, peak))};
}

}  // namespace hdrcast::slhdr
