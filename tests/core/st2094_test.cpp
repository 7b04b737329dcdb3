// The curves of ST 2094-10 and HDR10+, against arithmetic done apart from them.
#include <gtest/gtest.h>

#include <cmath>

#include "core/dm/looks.h"
#include "core/formats/hdr10plus/curve.h"
#include "support/st2094.h"

namespace hdrcast::test {
namespace {

using namespace st2094_10;
using adapt::Display;
using colour::Vector;
using hdr10plus::ToneCurve;

constexpr int code_100 = 2081;
constexpr int code_600 = 2851;
constexpr int code_1000 = 3079;
constexpr int code_4000 = 3696;
constexpr ContentRange bright_scene{0, code_4000, 1500};

plan::AreaLooks grade_of(std::vector<Block> blocks, const Display& display = {100}) {
  return dm::make_grade(blocks, display, 4000, {100, 50}).grade;
}

double grey_through(const plan::AreaLooks& grade, double nits, plan::Place place = {}) {
  return plan::apply(grade, {nits, nits, nits}, place)[1];
}

double grey_through(const plan::ToneMap& tone, double nits) {
  return colour::pq_peak * std::pow(tone.at(colour::pq_from_nits(nits)).level, 2);
}

// Over every eighth 10-bit signal. Gives the last value.
double expect_rising_within(const auto& stage, double peak) {
  double last = 0;
  for (int i = 0; i <= 128 && !testing::Test::HasFailure(); ++i) {
    const double nits = grey_through(stage, colour::nits_from_pq(i / 128.0));
    EXPECT_TRUE(nits >= last * (1 - 1e-6) && nits <= peak * (1 + 1e-6))
        << nits << " after " << last << ", at step " << i;
    last = nits;
  }
  return last;
}

Display random_display(Random& random) {
  return {static_cast<double>(pick(random, 20, pick(random, 0, 1) ? 200 : 10000)),
          pick(random, 0, 1) * pick(random, 0, 1000) / 100.0};
}

TEST(St2094Part10, MeetsTheStandardsExample) {
  const auto curve = dm::curve_through({0.005, 120, 4000}, {100, 0.5});
  EXPECT_NEAR(curve(120), 29.1295, 5e-5);
  EXPECT_NEAR(curve.c1, 0.498375, 5e-7);
  EXPECT_NEAR(curve.c2, 0.326436, 5e-7);
  EXPECT_NEAR(curve.c3, 0.00301560, 5e-9);
  EXPECT_NEAR(curve(1000), 81.416, 5e-4);
}

TEST(St2094Part10, TheMiddleAnchorIsNeitherBlackNorAboveThePeak) {
  using dm::curve_through;
  EXPECT_NEAR(curve_through({0, 120, 4000}, {100, 0})(120), 19.480, 1e-3);
  EXPECT_NEAR(curve_through({0, 2000, 4000}, {100, 0.5})(2000), 80, 1e-9);
}

TEST(St2094Part10, ASceneThatFitsTheDisplayIsLeftAlone) {
  for (const ContentRange range : {ContentRange{0, 0, 0}, {2000, 2000, 2000}, {500, 2800, 900}}) {
    const auto grade = grade_of({range}, {1000});
    for (const double nits : {0.0, 0.01, 5.0, 203.0, 1000.0}) {
      EXPECT_NEAR(grey_through(grade, nits), nits, 1e-9) << range.max_pq;
    }
  }
}

TEST(St2094Part10, AnyAnchorsGiveARisingCurveWithNoPole) {
  Random random(1);
  const auto nits = [&] { return colour::nits_from_pq(pick(random, -2, 12) / 10.0); };
  for (int trial = 0; trial < 20000; ++trial) {
    const Display display = random_display(random);
    const dm::Anchors scene{nits(), nits(), nits()};
    const auto curve = dm::curve_through(scene, display);
    ASSERT_GE(curve.c3, 0);
    ASSERT_GT(curve.c2, curve.c1 * curve.c3);
    ASSERT_NEAR(curve(std::max(scene.maximum, display.peak)), display.peak, 1e-6);
  }
}

TEST(St2094Part10, AnyMessageGivesFiniteRisingGreys) {
  Random random(2);
  for (int trial = 0; trial < 2000 && !HasFailure(); ++trial) {
    const Display display = random_display(random);
    const auto grade = grade_of(random_st2094_10(random, 100, 50).blocks, display);
    EXPECT_GT(expect_rising_within(grade, display.peak), 0);
  }
}

TEST(St2094Part10, TrimsFollowTheStandardsSteps) {
  // g = 1.25, o = 0.125, p = 0.75, w = 0.25 and s = -0.25, after a curve that changes nothing.
  const auto grade =
      grade_of({ContentRange{0, 2000, 1000}, TrimPass{code_100, 3072, 2560, 1024, 3072, 1024}});
  const Vector f{std::pow(0.625, 0.75), std::pow(0.375, 0.75), std::pow(0.25, 0.75)};
  const double luminance = 0.2627 * f[0] + 0.6780 * f[1] + 0.0593 * f[2];
  const Vector result = plan::apply(grade, {40, 20, 10}, {});
  for (std::size_t c = 0; c < f.size(); ++c) {
    EXPECT_NEAR(result[c], 100 * f[c] * std::pow(1.25 * f[c] / luminance, -0.25), 1e-3);
  }
}

TEST(St2094Part10, ANegativeOffsetReachesBlackThroughAShortToe) {
  const auto grade =
      grade_of({ContentRange{0, 2000, 1000}, TrimPass{code_100, 2048, 1536}}, {100, 0, true});
  EXPECT_EQ(grey_through(grade, 11.9), 0);
  EXPECT_LT(grey_through(grade, 12.5), 0.1);
  EXPECT_NEAR(grey_through(grade, 12.7), 0.2, 1e-9);
}

TEST(St2094Part10, TrimsAreInterpolatedAndFadeTowardsTheMaster) {
  const auto gain_at = [](double peak) {
    return grade_of({bright_scene, TrimPass{code_1000, 1024}, TrimPass{code_100, 3072}}, {peak})
        .elsewhere.trim.gain;
  };
  EXPECT_EQ(gain_at(50), 1.25);
  EXPECT_EQ(gain_at(100), 1.25);
  EXPECT_NEAR(gain_at(600), 1.25 - 0.5 * (code_600 - code_100) / (code_1000 - code_100), 1e-9);
  EXPECT_EQ(gain_at(1000), 0.75);
  EXPECT_NEAR(gain_at(2000), 0.875, 0.001);
  EXPECT_EQ(gain_at(4000), 1);
  EXPECT_EQ(gain_at(10000), 1);
}

TEST(St2094Part10, Level3MovesTheAnchors) {
  // An offset's code is worth two of level 1's.
  const auto moved = grade_of({ContentRange{0, 3000, 1700}, ContentRangeOffsets{2198, 2348, 1948}});
  const auto plain = grade_of({ContentRange{300, 3600, 1500}});
  for (const double nits : {1.0, 20.0, 1000.0}) {
    EXPECT_NEAR(grey_through(moved, nits) / grey_through(plain, nits), 1, 1e-3);
  }
}

TEST(St2094Part10, Level4StandsInOnlyForAMissingLevel1) {
  const double expected = grey_through(grade_of({ContentRange{0, 3300, 1800}}), 200);
  EXPECT_EQ(grey_through(grade_of({FilteredLevel{1800, 500}}), 200), expected);
  EXPECT_EQ(grey_through(grade_of({ContentRange{0, 3300, 1800}, FilteredLevel{900, 100}}), 200),
            expected);
}

TEST(St2094Part10, ALaterAreaCoversAnEarlierOneWithItsOwnBlocksAlone) {
  const TrimPass lift{code_100, 2048, 3072};
  const ContentRange dim_scene{0, 2000, 1000};
  const auto grade = grade_of(
      {bright_scene, lift, ActiveArea{10, 30, 5, 5}, dim_scene, ActiveArea{50, 10, 20, 0}});
  const double first = grey_through(grade_of({bright_scene, lift}), 50);
  EXPECT_EQ(grey_through(grade, 50, {10, 5}), first);
  EXPECT_EQ(grey_through(grade, 50, {69, 19}), first);
  EXPECT_EQ(grey_through(grade, 50, {49, 44}), first);
  EXPECT_NEAR(grey_through(grade, 50, {50, 20}), 50, 1e-9);
  EXPECT_NEAR(grey_through(grade, 50, {89, 49}), 50, 1e-9);
  for (const plan::Place bar : {plan::Place{9, 5}, {10, 4}, {70, 19}, {49, 45}, {90, 49}}) {
    EXPECT_EQ(grey_through(grade, 0, bar), 0);
    EXPECT_GT(grey_through(grade, 203, bar), 40) << "a subtitle";
  }
}

// With a knee at (0.2, 0.4), and P1 = 2/3 and P2 = 1.
ToneCurve cubic() { return {819, 1638, {682, 1023}}; }

plan::ToneMap tone_of(const hdr10plus::Metadata& metadata, const Display& display) {
  return hdr10plus::hdr10plus_tone_map(metadata, display, 4000);
}

TEST(Hdr10Plus, TheTargetDisplayGetsTheCurveAsItWasMade) {
  const auto tone = tone_of(hdr10plus_scene(2000, 500, cubic()), {500});
  EXPECT_NEAR(grey_through(tone, 200), 100, 0.01);
  // Half way from the knee, the sum is 3/8 × 2/3 + 3/8 + 1/8.
  EXPECT_NEAR(grey_through(tone, 1200), 500 * (0.4 + 0.6 * 0.75), 0.01);
  EXPECT_NEAR(grey_through(tone, 2000), 500, 1);
}

TEST(Hdr10Plus, ABrighterDisplayGetsLessOfTheCurve) {
  const auto metadata = hdr10plus_scene(2000, 500, cubic());
  EXPECT_NEAR(grey_through(tone_of(metadata, {1250}), 1200), (425 + 1200) / 2.0, 0.1);
  EXPECT_NEAR(grey_through(tone_of(metadata, {2000}), 1200), 1200, 0.1);
  EXPECT_NEAR(grey_through(tone_of(metadata, {9000}), 1200), 1200, 0.1);
}

TEST(Hdr10Plus, ADimmerDisplayKeepsTheTargetsShadowsAndItsHighlightsApart) {
  const auto tone = tone_of(hdr10plus_scene(2000, 500, cubic()), {200});
  EXPECT_NEAR(grey_through(tone, 30), 15, 0.01);
  EXPECT_LT(grey_through(tone, 600), grey_through(tone, 1200) - 5);
  EXPECT_NEAR(grey_through(tone, 2000), 200, 0.2);
}

TEST(Hdr10Plus, AKneeAtZeroKeepsBlack) {
  EXPECT_NEAR(hdr10plus::bezier_curve({0, 0, {1023}}, 0.5), 0.75, 1e-12);
  EXPECT_EQ(hdr10plus::bezier_curve({0, 0, {1023}}, 0), 0);
  EXPECT_LT(hdr10plus::bezier_curve({0, 2000, {500}}, 1e-6), 1e-5);
}

// From 4000 to 1000 cd/m² the knee is at 250, and 1000 becomes 250 + 750 / (2 - 750 / 3750).
TEST(Hdr10Plus, ProfileARollsOffTheScenesPeak) {
  EXPECT_NEAR(grey_through(tone_of(hdr10plus_scene(4000), {1000}), 1000), 666.7, 0.1);
  EXPECT_NEAR(grey_through(tone_of(hdr10plus_scene(4000), {1000}), 240), 240, 0.1);
  EXPECT_NEAR(grey_through(tone_of(hdr10plus_scene(900), {1000}), 800), 800, 0.1);
}

TEST(Hdr10Plus, TheBrightestSceneKeepsItsMidTonesOn400) {
  EXPECT_NEAR(grey_through(tone_of(hdr10plus_scene(10000), {400}), 100), 100, 0.1);
}

TEST(Hdr10Plus, WithoutMaxsclTheTopPercentileOrTheMasterGivesThePeak) {
  auto metadata = hdr10plus_scene(0);
  EXPECT_NEAR(grey_through(tone_of(metadata, {1000}), 1000), 666.7, 0.1);
  metadata.windows[0].distribution_maxrgb = {{5, 90000}, {10, 80}, {99, 9000}};
  EXPECT_NEAR(grey_through(tone_of(metadata, {1000}), 800), 800, 0.1);
}

TEST(Hdr10Plus, AnyMessageGivesFiniteRisingGreys) {
  Random random(3);
  const auto knee = [&] { return std::clamp(pick(random, -2000, 6000), 0, 4095); };
  for (int trial = 0; trial < 1000 && !HasFailure(); ++trial) {
    auto metadata = random_hdr10plus(random);
    auto& window = metadata.windows[0];
    if (pick(random, 0, 3) == 0) window.maxscl = {0, pick(random, 0, 1), 0};
    if (window.tone_mapping) {
      window.tone_mapping->knee_point_x = knee();
      window.tone_mapping->knee_point_y = knee();
    }
    const Display display = random_display(random);
    expect_rising_within(tone_of(metadata, display), display.peak);
  }
}

}  // namespace
}  // namespace hdrcast::test
