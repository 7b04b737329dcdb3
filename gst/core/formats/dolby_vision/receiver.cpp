// Dolby Vision on a display. Dolby's own display mapping is not public, so the reshaped picture is
// adapted as ST 2094-10 is, by the levels that the two share.
#include <cmath>

#include "core/dm/looks.h"
#include "core/formats/dolby_vision/profiles.h"
#include "core/formats/registry.h"

namespace hdrcast::dolby_vision {
namespace {

constexpr colour::Matrix bt2020_from_lms{{{3.06441879, -2.16597676, 0.10155818},
                                          {-0.65612108, 1.78554118, -0.12943749},
                                          {0.01736321, -0.04725154, 1.03004253}}};

colour::Matrix matrix_of(const std::array<int, 9>& coded, int fraction_bits) {
  colour::Matrix matrix{};
  for (std::size_t i = 0; i < coded.size(); ++i)
    matrix[i / 3][i % 3] = std::ldexp(coded[i], -fraction_bits);
  return matrix;
}

// No real coefficient comes near the limit, which keeps every sum finite.
double bounded(Coefficient coefficient, const Header& header) {
  constexpr double limit = 1e4;
  const double value = value_of(coefficient, header);
  return std::isnan(value) ? 0 : std::clamp(value, -limit, limit);
}

plan::Reshaping::Curve curve_of(const Curve& coded, const Header& header) {
  const double code = std::ldexp(1, -8 - header.bl_bit_depth_minus8);
  plan::Reshaping::Curve curve{.lowest = coded.pivot_steps.front() * code};
  curve.highest = curve.lowest;
  for (std::size_t i = 0; i < coded.pieces.size(); ++i) {
    const Piece& from = coded.pieces[i];
    // A little early, so that rounding cannot put a pivot's own code into the piece before.
    auto& piece = curve.pieces.emplace_back(curve.highest - code / 64);
    curve.highest += coded.pivot_steps[i + 1] * code;
    if (from.is_mmr) {
      piece.polynomial[0] = bounded(from.mmr_constant, header);
      for (const auto& order : from.mmr) {
        std::ranges::transform(order, piece.cross_terms.emplace_back().begin(),
                               [&](Coefficient c) { return bounded(c, header); });
      }
    } else {
      std::ranges::transform(from.polynomial, piece.polynomial.begin(),
                             [&](Coefficient c) { return bounded(c, header); });
    }
  }
  return curve;
}

std::optional<plan::Reshaping> reshaping(const metadata::Message& message, bool coded_full_range) {
  const Rpu& rpu = message.get<Rpu>();
  if (describes_hdr10(rpu)) return std::nullopt;
  const Colour& colour = rpu.display.value().colour;
  // Encoders often mislabel profile 5, and then its codes are still the ones that the RPU is for.
  const bool full_range = rpu.header.bl_video_full_range_flag;
  plan::Reshaping stage{
      .full_range = full_range && coded_full_range,
      .to_signals = matrix_of(colour.ycc_to_rgb_coef, 13),
      .to_bt2020 = colour::product(bt2020_from_lms, matrix_of(colour.rgb_to_lms_coef, 14))};
  for (std::size_t c = 0; c < stage.curves.size(); ++c) {
    stage.curves[c] = curve_of(rpu.mapping.curves[c], rpu.header);
    stage.neutral[c] = std::ldexp(colour.ycc_to_rgb_offset[c], -28);
  }
  return stage;
}

const char* objection_to(const metadata::Message& message, colour::Transfer transfer) {
  const Rpu& rpu = message.get<Rpu>();
  if (!is_usable(rpu)) return "dolby-vision: this kind of RPU is carried, but not applied";
  if (transfer == colour::Transfer::pq && reshapes_hlg(rpu))
    return "dolby-vision: the RPU is for HLG, and the picture is PQ";
  return describes_hdr10(rpu) && transfer != colour::Transfer::pq
             ? "dolby-vision: the RPU is for PQ, and the picture is not"
             : nullptr;
}

adapt::Reception::Mastering mastering_of(const metadata::Message& message,
                                         const adapt::Reception::Mastering&) {
  const Colour& colour = message.get<Rpu>().display.value().colour;
  const auto nits = [](int code) { return colour::nits_from_pq(code / 4095.0); };
  return metadata::MasteringDisplay::bt2020(nits(colour.source_max_pq), nits(colour.source_min_pq));
}

adapt::Adaptation make_plan(const adapt::Choice& choice, const adapt::Target& target) {
  adapt::Adaptation made = begin_pq_plan(choice, target);
  if (!choice.message) return made;
  std::vector<dm::Block> blocks = common_blocks(choice.message->get<Rpu>());
  // Tools scale a picture and leave its bars as they were. The other levels still hold.
  const auto [width, height] = target.size;
  const auto* area = dm::find<dm::ActiveArea>(blocks);
  if (area && !area->leaves_pixels_of(width, height)) {
    made.fault = "dolby-vision: level 5 leaves nothing of a picture of " + std::to_string(width) +
                 "x" + std::to_string(height) + ", and is ignored";
    std::erase_if(blocks, [](const dm::Block& block) { return level_of(block) == 5; });
  }
  made.plan.grade =
      make_grade(blocks, target.display(), choice.mastering_peak(), target.size).grade;
  return made;
}

}  // namespace

constexpr adapt::Reception reception{.rank = 40,
                                     .make_plan = make_plan,
                                     .mastering_of = mastering_of,
                                     .objection = objection_to,
                                     .reshaping = reshaping};

}  // namespace hdrcast::dolby_vision
