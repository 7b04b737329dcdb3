// TS 103 433-1 E.4.
#include <gmock/gmock.h>

#include "core/formats/slhdr/tables.h"
#include "support/messages.h"

namespace hdrcast::test {
namespace {

using slhdr::make_reconstruction;
using slhdr::Tuning;
using testing::DoubleNear;
using testing::Pointwise;

TEST(SlHdrTuning, BlendsOnThePerceptualScale) {
  const auto shadow_gain = [](const Tuning& tuning, double display_peak) {
    return slhdr::tuned({.shadow_gain = 1}, tuning, 1000, display_peak).shadow_gain;
  };
  const Tuning tuning{.alt_shadow_gain = 2};
  EXPECT_EQ(shadow_gain(tuning, 100), 1);
  EXPECT_EQ(shadow_gain(tuning, 500), 2);
  // By eq. 2, v(L / 1000, 1000) is in proportion to this.
  const auto v = [](double nits) { return std::log(1 + 32 * std::pow(nits / 10000, 1 / 2.4)); };
  EXPECT_NEAR(shadow_gain(tuning, 250), 1 + (v(250) - v(100)) / (v(500) - v(100)), 1e-12);

  const Tuning reversed{.alt_shadow_gain = 2, .untuned_peak = 400, .tuned_peak = 300};
  EXPECT_EQ(shadow_gain(reversed, 400), 1);
  EXPECT_EQ(shadow_gain(reversed, 401), 2);
}

TEST(SlHdrTuning, EachAlternativeReplacesItsOwnVariable) {
  const auto [black, white, shadow, highlight, width] =
      slhdr::tuned({1, 1, 1, 1.5, 1}, {0.1, 0.2, 0.3, Tuning::as_sent, 0.5}, 1000, 600);
  EXPECT_THAT((std::array{black, white, shadow, highlight, width}),
              Pointwise(DoubleNear(1e-12), {0.1, 0.2, 0.3, 1.5, 0.5}));
}

TEST(SlHdrTuning, ChangesOnlyTheAdaptation) {
  const Tuning brighter{.alt_shadow_gain = 2};
  const auto table = [](double display_peak, const Tuning& tuning) {
    return make_reconstruction(slhdr_info(), 1000, display_peak, tuning).lut_map_y;
  };
  EXPECT_EQ(table(1000, brighter), table(1000, {}));
  EXPECT_EQ(table(100, brighter), table(100, {}));
  EXPECT_GT(table(400, brighter)[300], 1.02 * table(400, {})[300]);
  EXPECT_THAT(table(400, {.alt_shadow_gain = 115 * 2.0 / 255}),
              Pointwise(DoubleNear(1e-12), table(400, {})));
}

TEST(SlHdrTuning, AnyTuningGivesFiniteTables) {
  Random random(5);
  const auto value = [&](double top) { return top * std::clamp(pick(random, -3, 13), 0, 10) / 10; };
  for (int trial = 0; trial < 500; ++trial) {
    const auto info = random_slhdr(random);
    const double peak = 50 * pick(random, 3, 200);
    const Tuning tuning{value(1), value(1),         value(2),    value(2),
                        value(2), 100 + value(900), value(10000)};
    const double shown = slhdr::output_peak(info, peak, pick(random, 100, 4000));
    for (const double entry : make_reconstruction(info, peak, shown, tuning).lut_map_y) {
      ASSERT_TRUE(std::isfinite(entry) && entry >= 0) << trial;
    }
  }
}

}  // namespace
}  // namespace hdrcast::test
