#include "core/adapt/conversion.h"

#include <algorithm>
#include <cmath>

namespace hdrcast::adapt::conversion {
namespace {

using colour::Transfer;
using metadata::MasteringDisplay;
using metadata::StaticMetadata;

// For PQ and linear light that come with no usable static metadata.
constexpr double assumed_source_peak = 4000;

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

// The EETF is flat at its top, and SDR has so little room that all highlights would end up there.
// So this takes the curve from all of PQ's range, for the display at which `peak` becomes `white`.
plan::ToneMap eetf_to_sdr(double peak, double white) {
  double low = colour::pq_from_nits(white);
  double high = 1;
  for (int step = 0; step < 30; ++step) {
    const double middle = (low + high) / 2;
    const double shown = colour::eetf(colour::pq_from_nits(peak), {}, {.peak = middle});
    (colour::nits_from_pq(shown) < white ? low : high) = middle;
  }
  plan::ToneMap tone = eetf(colour::pq_peak, colour::nits_from_pq(high), 0);
  const auto top = static_cast<float>(std::sqrt(white / colour::pq_peak));
  for (plan::ToneMap::Node& node : tone.nodes) node.level = std::min(node.level, top);
  return tone;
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
  if (peak > shown || lifts) {
    plan.tone = transfer == Transfer::sdr ? eetf_to_sdr(peak, shown) : eetf(peak, shown, black);
  }

  const colour::Primaries& gamut = plan.expansion ? plan.working : plan.input.primaries;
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
  // An SDR display is not the one that HLG's system gamma is meant for.
  const Settings viewing = output.transfer == Transfer::sdr
                               ? Settings{.reference_white = settings.reference_white,
                                          .linear_peak = settings.linear_peak}
                               : settings;
  const bool hlg = input.transfer == Transfer::hlg;
  const bool has_display = is_absolute(output.transfer) && settings.display_peak > 0;
  const double white = white_for(input.transfer, viewing);
  plan::Plan plan{.input = input,
                  .source = plan::Decoding{.white = white,
                                           .black = hlg ? hlg_black(white, viewing) : 0,
                                           .keeps_overshoot = !(hlg && has_display)},
                  .working = input.primaries,
                  .output = output};

  const std::optional<double> known =
      is_absolute(input.transfer) ? stated_peak(stated, settings) : white;
  // With nothing known, PQ and HLG meet at the HLG display's peak.
  const double assumed =
      output.transfer == Transfer::hlg ? peak_for(output.transfer, settings) : assumed_source_peak;
  const double peak = std::min(known.value_or(assumed), white);
  finish(plan, peak, settings);

  // With no highlights to roll off, the EETF still limits a guessed peak.
  if (!plan.tone && has_display && !known)
    plan.tone = eetf(peak, peak_for(output.transfer, settings), 0);
  // A tone map must see the components as the output will have them.
  if (plan.tone && !holds(output.primaries, input.primaries)) plan.working = output.primaries;
  return plan;
}

StaticMetadata describe_output(const colour::Signal& input, const StaticMetadata& stated,
                               const Settings& settings) {
  const double shown = peak_for(Transfer::pq, settings);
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
