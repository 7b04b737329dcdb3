// Published check values and invariants of the colour maths.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/adapt/conversion.h"
#include "core/adapt/reception.h"
#include "core/formats/registry.h"
#include "core/formats/slhdr/tables.h"
#include "core/plan/reference.h"
#include "support/messages.h"

namespace hdrcast::test {
namespace {

using namespace colour;

TEST(Colour, PqAndHlgMatchBt2408) {
  for (const auto [nits, pq, hlg] : {Vector{26, 0.38003, 0.3786},
                                     {100, 0.50808, 0.6296},
                                     {203, 0.58069, 0.7499},
                                     {1000, 0.75183, 1}}) {
    EXPECT_NEAR(pq_from_nits(nits), pq, 1e-5);
    EXPECT_NEAR(nits_from_pq(pq), nits, nits * 1e-4);
    EXPECT_NEAR(1000 * std::pow(scene_from_hlg(hlg), 1.2), nits, nits * 1e-3);
  }
}

TEST(Colour, GamutMatrixMatchesBt2087) {
  const Matrix expected{
      {{0.6274, 0.3293, 0.0433}, {0.0691, 0.9195, 0.0114}, {0.0164, 0.0880, 0.8956}}};
  const Matrix ours = gamut_matrix(bt709, bt2020);
  for (std::size_t i = 0; i < 9; ++i) EXPECT_NEAR(ours[i / 3][i % 3], expected[i / 3][i % 3], 5e-5);
}

TEST(Colour, EetfFrom4000To1000) {
  const auto map = [](double nits) {
    return nits_from_pq(eetf(pq_from_nits(nits), {0, pq_from_nits(4000)}, {0, pq_from_nits(1000)}));
  };
  EXPECT_NEAR(map(499), 499, 1e-6);
  EXPECT_NEAR(map(2000), 974.9, 0.05);
  EXPECT_NEAR(map(4000), 1000, 1e-6);
}

TEST(SlHdrMapping, PeaksAreRoundedAndLimited) {
  EXPECT_EQ(slhdr::rounded_peak(1020), 1000);
  EXPECT_EQ(slhdr::rounded_peak(1490), 1500);
  EXPECT_EQ(slhdr::rounded_peak(65535), 10000);
  for (const auto [master, highest] : {std::array{400, 800}, {1200, 2000}, {4000, 5000}}) {
    EXPECT_EQ(slhdr::output_peak({}, master, 10000), highest);
    EXPECT_EQ(slhdr::output_peak({}, master, 1), 100);
  }
}

TEST(SlHdrMapping, RecoveredShadowGains) {
  for (const auto [peak, gain] : {std::array{400, 172}, {1000, 115}, {4000, 51}, {10000, 18}}) {
    EXPECT_EQ(slhdr::recovery_message({}, peak).parameters.shadow_gain_control, gain);
  }
}

TEST(SlHdrMapping, AdaptingTo100NitsGivesTheSdrPicture) {
  const auto tables = slhdr::make_reconstruction(slhdr_info(), 1000, 100);
  for (int y = 8; y < 1024; ++y) {
    EXPECT_NEAR(plan::reconstruct(tables, {y})[1], 100 * std::pow(y / 1023.0, 2.4), 1e-6);
  }
}

TEST(SlHdrMapping, AnyLegalMessageGivesFiniteTables) {
  Random random(5);
  const auto usable = [](double value) { return value >= 0 && value < 1e6; };
  for (int i = 0; i < 1500; ++i) {
    const auto info = random_slhdr(random);
    const double peak = slhdr::rounded_peak(pick(random, 125, i % 2 == 0 ? 400 : 10000));
    const auto tables = slhdr::make_reconstruction(
        info, peak, slhdr::output_peak(info, peak, pick(random, 0, 3000)));
    ASSERT_TRUE(std::ranges::all_of(tables.lut_map_y, usable)) << i;
    ASSERT_TRUE(std::ranges::all_of(tables.lut_cc, usable)) << i;
  }
}

TEST(VividMapping, AnyLegalMessageGivesACurveWithinTheDisplay) {
  Random random(6);
  int fallbacks = 0;
  for (int i = 0; i < 1000; ++i) {
    const adapt::Choice choice{.message =
                                   metadata::read_message(vivid::write(random_vivid(random)))};
    const double peak = pick(random, 20, 10000);
    const auto [plan, fault, light] = vivid::reception.make_plan(
        choice, {{Transfer::pq}, {Transfer::pq}, {peak, pick(random, 0, 10) / 1.0}});
    fallbacks += fault ? 1 : 0;
    for (const auto [level, saturation] : plan.tone.value().nodes) {
      ASSERT_TRUE(level >= 0 && level * level * pq_peak <= peak * 1.0001) << i;
      ASSERT_TRUE(saturation >= 0 && saturation <= 1) << i;
    }
  }
  EXPECT_GT(fallbacks, 0);
}

// From code to code, in 10-bit narrow range.
double luma_of_grey(const plan::ReferenceMapper& mapper, int code) {
  return 64 + 876 * mapper({(code - 64) / 876.0, 0, 0}, {})[0];
}

TEST(VividMapping, HlgWithoutMetadataBecomesSdr) {
  const auto plan = vivid::reception.make_plan({}, {{Transfer::hlg}, {Transfer::sdr}}).plan;
  const plan::ReferenceMapper map(plan);
  // Below the knee, display light over 350 cd/m², to the power 1/2.2.
  EXPECT_NEAR(luma_of_grey(map, 502),
              64 + 876 * std::pow(1000 * std::pow(1.0 / 12, 1.2) / 350, 1 / 2.2), 0.05);
  EXPECT_NEAR(luma_of_grey(map, 940), 940, 0.5);
}

TEST(Conversion, EveryCurveIsFiniteAndRises) {
  Random random(4);
  const auto nits = [&](int most) {
    return pick(random, 0, 1) * std::pow(most, pick(random, -20, 100) / 100.0);
  };
  for (int trial = 0; trial < 300; ++trial) {
    const metadata::StaticMetadata stated{
        metadata::MasteringDisplay::bt2020(nits(20000), nits(100)),
        {{static_cast<int>(nits(65535)), 0}}};
    const auto signal = [&] {
      return colour::Signal{static_cast<colour::Transfer>(pick(random, 0, 3))};
    };
    const plan::Plan plan = adapt::conversion::make_plan(
        signal(), stated, signal(),
        {.display_peak = nits(10000), .display_black = nits(10), .source_peak = nits(10000)});
    const plan::ReferenceMapper mapper(plan);
    double last = 0;
    for (int y = 64; y < 1024; y += 3) {
      const double luma = luma_of_grey(mapper, y);
      ASSERT_TRUE(luma >= last - 0.05 && luma < 1024)
          << trial << ": " << y << " gives " << luma << " after " << last;
      last = luma;
    }
  }
}

}  // namespace
}  // namespace hdrcast::test
