// SL-HDR1's gamut mapping: properties over random parameters, and the standard's own arithmetic.
#include <gmock/gmock.h>

#include "core/formats/slhdr/gamut_text.h"
#include "support/gamuts.h"

namespace hdrcast::test {
namespace {

using colour::Vector;
using plan::GamutMapping;
using plan::annex_d::Chroma;
using plan::annex_d::Colour;
using plan::annex_d::Gamut;
using slhdr::edited;
using testing::AllOf;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::Ge;
using testing::HasSubstr;
using testing::Le;
using testing::Pointwise;

// The presets get a tenth of all the colours each.
void for_many_cases(const auto& check) {
  Random random(4);
  for (int trial = 0; trial < 2000 && !testing::Test::HasFailure(); ++trial) {
    SCOPED_TRACE(trial);
    const std::array cases{p3_preset, bt2020_preset, random_gamut_case(random)};
    check(cases.at(std::min(trial % 10, 2)), random);
  }
}

Colour yuv_of(const Vector& rgb, const colour::Primaries& primaries) {
  const auto [y, u, v] = colour::transform(plan::annex_d::yuv_from_rgb(primaries), rgb);
  return {y, {u, v}};
}

// Before the clip that ends the stage, which would make any result fit.
Vector unclipped_forward(const GamutMapping& m, const Colour& colour) {
  const auto [y, chroma] = m.compression.forward({colour.y, m.hue.forward(colour)});
  return colour::transform(m.from_yuv, {y, chroma.u, chroma.v});
}

bool is_grey(const Vector& rgb) { return rgb[0] == rgb[1] && rgb[1] == rgb[2]; }

bool fits(const Vector& rgb) {
  const auto [lowest, highest] = std::ranges::minmax(rgb);
  return lowest >= -1e-9 * highest && highest <= 1 + 1e-9;
}

GamutCase explicit_case(const std::string& text) {
  return {edited({}, text), slhdr::ColourSpace::bt2020};
}

// Without chrominance mapping nothing is compressed, and only what happens to fit can come back.
TEST(AnnexD, ForwardFitsBt709AndInverseReturnsTheColour) {
  double worst = 0;
  for_many_cases([&](const GamutCase& c, Random& random) {
    const GamutMapping forward = c.forward();
    const GamutMapping inverse = c.inverse();
    for (int i = 0; i < 200; ++i) {
      const Vector rgb = random_rgb(random);
      if (is_grey(rgb)) continue;
      const Vector mapped = unclipped_forward(forward, yuv_of(rgb, c.primaries()));
      if (c.params.sat_mapping_mode == 0 && !fits(mapped)) continue;
      ASSERT_TRUE(fits(mapped)) << testing::PrintToString(std::pair(rgb, mapped));

      const Vector light =
          colour::transform(colour::gamut_matrix(c.primaries(), colour::bt2020), rgb);
      const Vector back = plan::apply(inverse, plan::apply(forward, light));
      for (int k = 0; k < 3; ++k) {
        // P3's red lies just outside BT.2020.
        const double error = std::abs(back[k] - std::max(light[k], 0.0)) / std::ranges::max(rgb);
        ASSERT_LT(error, 1e-7) << testing::PrintToString(std::pair(light, back));
        worst = std::max(worst, error);
      }
    }
  });
  std::cout << "largest relative error " << worst << "\n";
}

TEST(AnnexD, AnyLightGivesFiniteLegalLight) {
  for_many_cases([](const GamutCase& c, Random& random) {
    const double peak = pick(random, 100, 10000);
    const GamutMapping forward = c.forward(peak);
    const GamutMapping inverse = c.inverse(peak);
    for (int i = 0; i < 50; ++i) {
      const Vector light = colour::scaled(random_rgb(random), i % 2 ? peak : 1e6);
      ASSERT_THAT(plan::apply(forward, light), Each(AllOf(Ge(0), Le(peak))));
      ASSERT_THAT(plan::apply(inverse, light), Each(AllOf(Ge(0), Le(10000))));
    }
    for (const double grey : {0.0, 1e-3, 18.0, peak}) {
      ASSERT_THAT(plan::apply(forward, {grey, grey, grey}), Each(DoubleNear(grey, 1e-6)));
      ASSERT_THAT(plan::apply(inverse, {grey, grey, grey}), Each(DoubleNear(grey, 1e-6)));
    }
  });
}

TEST(AnnexD, ThePresetsAreAppliedAsPrinted) {
  EXPECT_FALSE(p3_preset.forward().hue.eased);
  EXPECT_FALSE(bt2020_preset.forward().hue.eased);
}

// Their default indices align a corner's hue, lightness mode 2 lowers a warm one to BT.709's, and
// the boundary goes to the boundary.
TEST(AnnexD, ThePresetsTakeRedToRed) {
  for (const GamutCase& c : {p3_preset, bt2020_preset}) {
    const Vector red =
        colour::transform(colour::gamut_matrix(c.primaries(), colour::bt2020), {1000, 0, 0});
    EXPECT_THAT(plan::apply(c.forward(1000), red), Pointwise(DoubleNear(1e-6), {1000, 0, 0}));
  }
}

TEST(AnnexD, FullMappingTakesEveryCornerToItsOwn) {
  const GamutMapping m =
      explicit_case("sat_mapping_mode=1 lightness_mapping_mode=1 hue_adjustment_mode=1").forward();
  for (const Vector& corner :
       {Vector{1, 0, 0}, {1, 0, 1}, {0, 0, 1}, {0, 1, 1}, {0, 1, 0}, {1, 1, 0}}) {
    EXPECT_THAT(plan::apply(m, corner), Pointwise(DoubleNear(1e-9), corner));
  }
}

TEST(AnnexD, ThePresetsLeaveAPaleBlueAlone) {
  // BT.709's (20, 30, 50), by the matrix of BT.2087.
  for (const GamutCase& c : {p3_preset, bt2020_preset}) {
    EXPECT_THAT(plan::apply(c.forward(1000), {24.592, 29.537, 47.748}),
                Pointwise(DoubleNear(0.02), {20, 30, 50}));
  }
}

// With figure D.11's elbow at 7/64 and 56/64, and half of the BT.709 boundary preserved.
TEST(AnnexD, ChromaFollowsThreeSegments) {
  const GamutMapping m =
      explicit_case(
          "sat_mapping_mode=1 sat_global_1seg_ratio=4 sat_global_2seg_ratio_wcg=0 "
          "sat_global_2seg_ratio_scg=7")
          .forward();
  // From grey 0.2 along V, BT.709's green ends at 0.2 / 0.4681, and BT.2020's where G is 0.
  const double standard = 0.2 / 0.468124;
  const double wide = 0.2 / (0.919540 * 0.468124 - 0.069097 * 1.5748);
  const auto mapped = [&](double v) { return m.compression.forward({0.2, {0, v}}).chroma.v; };
  const double kept = standard / 2;
  EXPECT_NEAR(mapped(0.9 * kept), 0.9 * kept, 1e-5);
  EXPECT_NEAR(mapped(kept + (wide - kept) * 7 / 64), kept + kept * 56 / 64, 1e-4);
  EXPECT_NEAR(mapped(kept + (wide - kept) * 71 / 128), kept + kept * 60 / 64, 1e-4);
}

// BT.2020's red has lightness 0.2627, and BT.709's 0.2126.
TEST(AnnexD, LightnessFallsWithTheSquareOfChroma) {
  const GamutMapping m =
      explicit_case("lightness_mapping_mode=3 lm_weight_factor=3 hue_adjustment_mode=1").forward();
  const Vector half_red = unclipped_forward(m, yuv_of({0.5, 0, 0}, colour::bt2020));
  EXPECT_NEAR(colour::dot(colour::bt709_weights, half_red),
              0.2627 / 2 - (0.2627 - 0.2126) * 0.5 / 4, 1e-4);
}

TEST(AnnexD, CroppingMovesACornerAlongItsEdge) {
  const auto corner = [](const std::string& mode, int hue) {
    return explicit_case("hue_adjustment_mode=1 " + mode)
        .forward()
        .compression.cropped.corners.at(hue);
  };
  EXPECT_NEAR(corner("cropping_mode_scg=1", 0).chroma.v, 0.5 * (1 - 0.2627) / (1 - 0.2126), 1e-4);
  EXPECT_NEAR(corner("cropping_mode_scg=2", 0).y, 0.2126, 1e-4);
  EXPECT_NEAR(corner("cropping_mode_scg=2", 2).chroma.u, 0.5 * 0.0593 / 0.0722, 5e-4);
  EXPECT_NEAR(corner("cropping_mode_scg=3 cm_weight_factor=4", 0).y,
              0.2126 + (0.2627 - 0.2126) * 36 / 64, 1e-4);
}

TEST(AnnexD, HueIndicesAndGainsMoveTheCorners) {
  const auto green = [](const std::string& fields) {
    return explicit_case("hue_adjustment_mode=1 " + fields).forward().hue.rotated.corners[4].chroma;
  };
  const auto angle = [](Chroma c) { return std::atan2(c.v, c.u); };
  const Chroma wide = Gamut::of(colour::bt2020).corners[4].chroma;
  const Chroma halfway = green(
      "hue_adjustment_correction_info_present_flag=1 hue_alignment_correction=3 "
      "chrom_adjustment_info_present_flag=1 chrom_adjustment_param=3");
  EXPECT_NEAR(angle(halfway), (angle(wide) + std::atan2(-0.4542, -0.3854)) / 2, 1e-4);
  EXPECT_NEAR(std::sqrt(dot(halfway, halfway) / dot(wide, wide)), 18.0 / 16, 1e-9);
}

TEST(GamutText, SetsOnlyTheNamedFields) {
  const auto params =
      edited(slhdr::preset_2, " hue_preservation_ratio=1,2,3,4,5,6  sat_1seg_ratio=5 ");
  EXPECT_THAT(params.hue_preservation_ratio, ElementsAre(1, 2, 3, 4, 5, 6));
  EXPECT_EQ(params.sat[5].first_segment, 5);
  EXPECT_EQ(params.sat[0].second_segment_scg, 6);
}

TEST(GamutText, NamesEachMistake) {
  for (const auto& [text, complaint] :
       {std::pair{"sat_mapping_mode", "is not name=value"},
        {"sat_mapping_mode=3", "sat_mapping_mode must be from 0 to 2"},
        {"sat_1seg_ratio=-1", "from 0 to 7"},
        {"sat_1seg_ratio=0.5", "whole numbers"},
        {"sat_1seg_ratio=", "whole numbers"},
        {"sat_1seg_ratio=1,2", "one value or six"},
        {"saturation=1", "saturation is not a field"},
        {"lm_weight_factor=1", "leave it out"}}) {
    const auto edit = [edits = text] { edited(slhdr::preset_2, edits); };
    EXPECT_THAT(edit, testing::ThrowsMessage<syntax::Error>(HasSubstr(complaint))) << text;
  }
}

}  // namespace
}  // namespace hdrcast::test
