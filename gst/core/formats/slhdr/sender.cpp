#include "core/formats/slhdr/sender.h"

#include <algorithm>
#include <cmath>

#include "core/adapt/conversion.h"
#include "core/formats/slhdr/decomposition.h"
#include "core/formats/slhdr/gamut_stage.h"
#include "core/formats/slhdr/greys.h"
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

double peak_of(const Info& info) { return info.src_mdcv.value().max_mastering_luminance; }

int injection_code(double injection) {
  constexpr int unit = 1 << plan::Reconstruction::injection_bits;
  return std::min(rounded(injection * unit), unit / 2 - 1);
}

// The variables of C.3.2 mean nothing to a curve that is fitted to a look.
bool shapes_curve(const SenderSettings& s) {
  return s.white_stretch > 0 || std::max({s.black_level_offset, s.white_level_offset, s.shadow_gain,
                                          s.highlight_gain, s.mid_tone_width}) >= 0;
}

// All but the target.
plan::Plan plan_to_gamut(const Info& info, const colour::Signal& input,
                         const colour::Signal& output) {
  const double peak = peak_of(info);
  return {.input = input,
          .source = plan::Decoding{peak},
          .compression = gamut_mapping_for(info, {}, peak, plan::GamutMapping::Direction::forward),
          .output = output};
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
  const analysis::Change change = cuts_.follow(picture, elapsed);
  decision.begins_scene = change.cut;

  Info info = message_head(conversion.output, mastering_for(conversion, peak));
  if (gamut_mapping_enabled(info, {})) {
    auto advice = choose_gamut_mapping(info, settings.gamut_method, settings.gamut_parameters);
    if (advice) decision.advice.push_back(*std::move(advice));
  }
  const Groundwork::Setup setup{
      write(info),       conversion.input,        conversion.output,
      conversion.stated, settings.mastering_peak, shapes_curve(settings) ? 0 : settings.sdr_white,
      settings.look};
  if (!groundwork_ || groundwork_->setup != setup) groundwork_.emplace(setup, info);
  const std::optional<FittedLook>& look = groundwork_->look;
  if (look) {
    filter_ = {};
    info.parameters = look->luminance;
  } else {
    info.parameters = parameters_for(
        filter_.follow(picture, peak, settings.white_stretch, elapsed, change), peak, settings);
  }
  if (look && !look->follows_greys) {
    decision.advice.emplace_back(
        "The SDR picture's greys are over 1 % from the look's, since SL-HDR1 needs greys that rise "
        "from black all the way to the peak. Check that the lut is for this input, and lut-range.");
  }

  info.chroma_to_luma_injection = {injection_code(settings.cb_injection),
                                   injection_code(settings.cr_injection)};
  Saturations saturations = look ? look->saturations : unchanged_saturation;
  for (double& gain : saturations) gain = std::clamp(gain * settings.saturation, 0.1, 2.0);
  info.parameters.saturation_gain =
      limiter_.follow(groundwork_->picker.pick(frame), info, saturations, change, elapsed);
  return settings.payload_mode == PayloadMode::tables ? in_table_mode(info, peak) : info;
}

Sender::Groundwork::Groundwork(Setup wanted, const Info& head)
    : setup(std::move(wanted)),
      picker(plan_to_gamut(head, setup.input, setup.output), peak_of(head)) {
  const double peak = peak_of(head);
  if (!setup.look.is_usual()) {
    // At the defaults, it is the very conversion that the same look gives elsewhere.
    const adapt::Settings same{
        .source_peak = setup.mastering_peak,
        .sdr_white = setup.sdr_white == usual_sdr_white ? 0 : setup.sdr_white,
        .look = setup.look};
    look = fit_look(adapt::conversion::make_plan(setup.input, setup.stated, setup.output, same),
                    plan_to_gamut(head, setup.input, setup.output), peak);
  } else if (setup.sdr_white > 0) {
    look = {parameters_for(anchored_greys(setup.sdr_white, peak), peak), unchanged_saturation};
  }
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
  const double peak = peak_of(info);
  plan::Plan plan = plan_to_gamut(info, input, output);
  plan.target = invert(make_reconstruction(info, peak, peak));
  return plan;
}

}  // namespace hdrcast::slhdr
