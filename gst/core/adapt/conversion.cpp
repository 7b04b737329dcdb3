#include "core/adapt/conversion.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "core/adapt/sdr_curves.h"
#include "core/colour/bt2446.h"

namespace hdrcast::adapt::conversion {
namespace {

using colour::Transfer;
using metadata::MasteringDisplay;
using metadata::StaticMetadata;

// For PQ and linear light that come with no usable static metadata.
constexpr double assumed_source_peak = 4000;
// The highest signal of narrow range, which is code 1019.
constexpr double super_white = 955.0 / 876;
// With no gamut compression, BT.2446's signals go as far as Y'CbCr has codes for them.
constexpr double unfitted_signal = 1.75;

bool is_absolute(Transfer transfer) {
  return transfer == Transfer::pq || transfer == Transfer::linear;
}

double white_for(Transfer transfer, const Settings& settings) {
  if (transfer == Transfer::sdr) return settings.reference_white;
  if (transfer == Transfer::linear) return settings.linear_peak;
  if (transfer == Transfer::pq) return colour::pq_peak;
  return settings.display_peak > 0 ? std::max(settings.display_peak, colour::sdr_peak)
                                   : colour::hlg_reference_peak;
}

// The most light that an output shows.
double peak_for(Transfer transfer, const Settings& settings) {
  const double white = white_for(transfer, settings);
  const bool limited = is_absolute(transfer) && settings.display_peak > 0;
  return limited ? std::min(white, settings.display_peak) : white;
}

// Beyond a few hundredths of the peak, β would reach 1.
double hlg_black(double white, const Settings& settings) {
  return std::min(settings.display_black, white / 50);
}

// Streams do carry zeros here, or whole cd/m² by mistake.
std::optional<double> stated_peak(const StaticMetadata& stated, const Settings& settings) {
  const auto usable = [](double nits) { return nits >= 50; };
  if (settings.source_peak > 0) return settings.source_peak;
  double peak = stated.light_level ? stated.light_level->max_content_light_level : 0;
  if (!usable(peak) && stated.mastering) peak = stated.mastering->peak_nits();
  return usable(peak) ? std::optional(std::min(peak, colour::pq_peak)) : std::nullopt;
}

plan::ToneMap eetf(double source_peak, double display_peak, double display_black) {
  return static_tone_map(0, std::max(source_peak, display_peak),
                         {display_peak, std::min(display_black, display_peak / 50)});
}

// How many times the light of its white an output holds.
double headroom_of(const colour::Signal& output, const plan::Encoding& encoding,
                   double highest_signal = super_white) {
  if (output.full_range || is_absolute(output.transfer)) return 1;
  if (output.transfer == Transfer::sdr) return sdr_light(output.law, highest_signal);
  const double lift = colour::hlg_black_lift(encoding.black, encoding.white);
  const double scene = colour::scene_from_hlg(std::lerp(lift, 1, highest_signal));
  return std::min(std::pow(scene, system_gamma_of(encoding)), colour::pq_peak / encoding.white);
}

// The method that has a meaning between two signals.
Method method_between(Transfer from, Transfer to, const Look& look) {
  const bool scene = look.method == Method::scene_light || look.method == Method::scene_light_bt709;
  const bool applies = scene ? from != to : (from == Transfer::sdr) != (to == Transfer::sdr);
  return applies ? look.method : Method::display_light;
}

bool is_bt2446(Method method) { return method == Method::bt2446_a || method == Method::bt2446_c; }

// To SDR. Only HLG has super-whites to go on with above its peak.
plan::ToneMap curve_to_sdr(const plan::Plan& plan, double peak, const Settings& settings) {
  const bool super_whites = plan.input.transfer == Transfer::hlg && !plan.output.full_range;
  return knee_curve({settings.reference_white, peak, settings.sdr_white,
                     super_whites ? super_white : 1, plan.output.law});
}

bool needs_curve_to_sdr(const plan::Plan& plan, double peak, const Settings& settings) {
  return plan.output.transfer == Transfer::sdr && plan.input.transfer != Transfer::sdr &&
         (peak > settings.reference_white || settings.sdr_white > 0);
}

// The display that an input is decoded for. One for SDR is not what HLG's system gamma is meant
// for.
Settings viewing_for(Transfer output, const Settings& settings) {
  if (output != Transfer::sdr) return settings;
  return {.reference_white = settings.reference_white, .linear_peak = settings.linear_peak};
}

// The peak of an input's light, if it is known.
std::optional<double> peak_of(Transfer input, double white, const StaticMetadata& stated,
                              const Settings& settings) {
  const std::optional<double> known = is_absolute(input) ? stated_peak(stated, settings) : white;
  return known ? std::optional(std::min(*known, white)) : std::nullopt;
}

plan::Plan by_display_light(const colour::Signal& input, const StaticMetadata& stated,
                            const colour::Signal& output, const Settings& settings) {
  const Settings viewing = viewing_for(output.transfer, settings);
  const bool hlg = input.transfer == Transfer::hlg;
  const bool has_display = is_absolute(output.transfer) && settings.display_peak > 0;
  const double white = white_for(input.transfer, viewing);
  plan::Plan plan{.input = input,
                  .source = plan::Decoding{.white = white,
                                           .black = hlg ? hlg_black(white, viewing) : 0,
                                           .keeps_overshoot = !(hlg && has_display),
                                           .keeps_sub_blacks = true},
                  .working = input.primaries,
                  .output = output};

  const std::optional<double> known = peak_of(input.transfer, white, stated, settings);
  // With nothing known, PQ and HLG meet at the HLG display's peak.
  const double assumed =
      output.transfer == Transfer::hlg ? peak_for(output.transfer, settings) : assumed_source_peak;
  const double peak = known.value_or(std::min(assumed, white));
  finish(plan, peak, settings);

  // With no highlights to roll off, the EETF still limits a guessed peak.
  if (!plan.tone && has_display && !known)
    plan.tone = eetf(peak, peak_for(output.transfer, settings), 0);
  auto& encoding = std::get<plan::Encoding>(plan.target);
  const bool ends_at_white = plan.tone && !hlg;
  if (!ends_at_white) encoding.headroom = headroom_of(output, encoding);
  return plan;
}

// Scene light has no unit. Here the diffuse white of every signal is the reference white.
double scene_white(Transfer transfer, const Settings& settings) {
  const double white = settings.reference_white;
  if (transfer == Transfer::pq) return white / colour::inverse_pq_ootf(white);
  if (transfer == Transfer::hlg) return white / colour::scene_from_hlg(colour::hlg_white);
  return white_for(transfer, settings);
}

// In that scene light.
double scene_peak(Transfer input, const StaticMetadata& stated, const Settings& settings) {
  const double white = scene_white(input, settings);
  if (!is_absolute(input)) return white;
  const double peak = stated_peak(stated, settings).value_or(assumed_source_peak);
  return input == Transfer::pq ? white * colour::inverse_pq_ootf(peak) : std::min(peak, white);
}

plan::Plan by_scene_light(colour::Signal input, const StaticMetadata& stated, colour::Signal output,
                          const Settings& settings) {
  input.law = output.law =
      settings.look.method == Method::scene_light ? colour::SdrLaw::square : colour::SdrLaw::bt709;
  plan::Encoding encoding{
      .white = scene_white(output.transfer, settings),
      .compresses_gamut = settings.compresses_gamut && (is_absolute(input.transfer) ||
                                                        !holds(output.primaries, input.primaries)),
      .scene_light = true};
  encoding.headroom = headroom_of(output, encoding);
  plan::Plan plan{.input = input,
                  .source = plan::Decoding{.white = scene_white(input.transfer, settings),
                                           .keeps_overshoot = true,
                                           .keeps_sub_blacks = true,
                                           .scene_light = true},
                  .working = input.primaries,
                  .output = output,
                  .target = encoding};
  const double peak = scene_peak(input.transfer, stated, settings);
  if (needs_curve_to_sdr(plan, peak, settings)) {
    plan.tone = curve_to_sdr(plan, peak, settings);
  } else if (output.transfer == Transfer::hlg && peak > encoding.white * encoding.headroom) {
    plan.tone = eetf(peak, encoding.white, 0);
  }
  return plan;
}

// Its SDR is for 100 cd/m² and its HDR for 1000, whatever the reference white.
plan::Plan by_bt2446(const colour::Signal& input, const StaticMetadata& stated,
                     const colour::Signal& output, Settings settings) {
  constexpr double hdr_peak = colour::bt2446::hdr_peak;
  settings.reference_white = colour::sdr_peak;
  const bool up = input.transfer == Transfer::sdr;
  const double white = white_for(input.transfer, viewing_for(output.transfer, settings));
  plan::Plan plan{
      .input = input,
      .source = plan::Decoding{.white = white, .keeps_overshoot = true, .keeps_sub_blacks = true},
      .method = bt2446_stage(settings.look, up),
      .output = output,
      .target = plan::Encoding{.compresses_gamut = settings.compresses_gamut}};
  const double peak = peak_of(input.transfer, white, stated, settings).value_or(hdr_peak);
  if (up) {
    finish(plan, hdr_peak, settings);
  } else if (peak > hdr_peak) {
    plan.tone = eetf(peak, hdr_peak, 0);
  }
  auto& encoding = std::get<plan::Encoding>(plan.target);
  encoding.headroom = headroom_of(output, encoding,
                                  up || settings.compresses_gamut ? super_white : unfitted_signal);
  return plan;
}

// Of PQ output, where a look sets it.
std::optional<double> peak_by_look(Transfer input, const StaticMetadata& stated,
                                   const Settings& settings) {
  if (const auto lut = settings.look.lut()) {
    return std::max(colour::nits_from_pq(lut->to_signal()(lut->cube->highest)), colour::sdr_peak);
  }
  const Method method = method_between(input, Transfer::pq, settings.look);
  if (method == Method::display_light) return std::nullopt;
  if (is_bt2446(method))
    return std::min(colour::bt2446::hdr_peak, peak_for(Transfer::pq, settings));
  const double scene = scene_peak(input, stated, settings) / scene_white(Transfer::pq, settings);
  return colour::pq_ootf(std::min(scene, 1.0));
}

metadata::CodedChromaticity coded(colour::Chromaticity c) {
  constexpr double unit = 50000;
  return {static_cast<int>(std::lround(c.x * unit)), static_cast<int>(std::lround(c.y * unit))};
}

}  // namespace

plan::ToneMap static_tone_map(double mastering_black, double mastering_peak,
                              const Display& display) {
  using colour::pq_from_nits;
  // The EETF would also pull black down to a display that is darker than the master. Leave it.
  const double black = std::min(mastering_black, display.black);
  const colour::PqRange source{pq_from_nits(black), pq_from_nits(mastering_peak)};
  const colour::PqRange target{pq_from_nits(display.black), pq_from_nits(display.peak)};
  plan::ToneMap tone{.nodes = std::vector<plan::ToneMap::Node>(plan::ToneMap::segments + 1)};
  // Its black term alone would make it fall at first, on a display with little contrast.
  double highest = 0;
  for (double step = 0; plan::ToneMap::Node& node : tone.nodes) {
    const double mapped = colour::eetf(step++ / plan::ToneMap::segments, source, target);
    highest = std::max(highest, colour::nits_from_pq(mapped));
    node.level = static_cast<float>(std::sqrt(std::min(highest, display.peak) / colour::pq_peak));
  }
  return tone;
}

void finish(plan::Plan& plan, double peak, const Settings& settings) {
  const Transfer transfer = plan.output.transfer;
  const double shown = peak_for(transfer, settings);
  const double black = is_absolute(transfer) ? settings.display_black : 0;
  // A plan's own curve, and HLG's EOTF, have allowed for the display's black already.
  const bool lifts = black > 0 && !plan.tone && !plan.grade && plan.input.transfer != Transfer::hlg;
  if (needs_curve_to_sdr(plan, peak, settings)) {
    plan.tone = curve_to_sdr(plan, peak, settings);
  } else if (peak > shown || lifts) {
    plan.tone = eetf(peak, shown, black);
  }

  const colour::Primaries& gamut =
      plan.expansion || plan.method ? plan.working : plan.input.primaries;
  // Static metadata can be wrong, and then light passes the top of SDR or HLG.
  const bool may_overflow =
      is_absolute(plan.input.transfer) && !is_absolute(transfer) && !plan.tone && !plan.grade;
  const double white = white_for(transfer, settings);
  plan.target =
      plan::Encoding{.white = white,
                     .black = transfer == Transfer::hlg ? hlg_black(white, settings) : 0,
                     .compresses_gamut = settings.compresses_gamut &&
                                         (may_overflow || !holds(plan.output.primaries, gamut))};
}

plan::Plan make_plan(const colour::Signal& input, const StaticMetadata& stated,
                     const colour::Signal& output, const Settings& settings) {
  if (auto lut = settings.look.lut()) {
    if (output.model == colour::Model::ictcp) {
      throw std::invalid_argument("A lut gives R'G'B', so its output cannot be ICtCp.");
    }
    return {.input = input, .output = output, .lut = std::move(lut)};
  }
  const Method method = method_between(input.transfer, output.transfer, settings.look);
  if (is_bt2446(method)) return by_bt2446(input, stated, output, settings);
  plan::Plan plan = method == Method::display_light
                        ? by_display_light(input, stated, output, settings)
                        : by_scene_light(input, stated, output, settings);
  // A tone map must see the components as the output will have them.
  if (plan.tone && !holds(output.primaries, input.primaries)) plan.working = output.primaries;
  return plan;
}

StaticMetadata describe_output(const colour::Signal& input, const StaticMetadata& stated,
                               const Settings& settings) {
  const double shown = peak_for(Transfer::pq, settings);
  if (const auto peak = peak_by_look(input.transfer, stated, settings)) {
    return {MasteringDisplay::bt2020(std::round(*peak), settings.display_black)};
  }
  const colour::Primaries& p = input.primaries;
  MasteringDisplay display = MasteringDisplay::bt2020(shown, settings.display_black);
  display.display_primaries = {coded(p.green), coded(p.blue), coded(p.red)};
  display.white_point = coded(p.white);
  if (!is_absolute(input.transfer)) {
    return {display.with_peak(std::min(white_for(input.transfer, settings), shown))};
  }
  const std::optional<double> known = stated_peak(stated, settings);
  if (settings.display_peak == 0 || (known && *known <= shown)) return stated;
  if (stated.mastering) display.display_primaries = stated.mastering->display_primaries;
  return {display};
}

}  // namespace hdrcast::adapt::conversion
