// TS 103 433-1 C.3. Expected values are the standard's equations, worked out by hand.
#include <gmock/gmock.h>

#include "core/formats/slhdr/filter.h"
#include "core/formats/slhdr/tables.h"
#include "support/messages.h"

namespace hdrcast::test {
namespace {

using analysis::Histogram;
using analysis::Statistics;
using slhdr::Levels;
using slhdr::TemporalFilter;
using testing::ElementsAre;

constexpr std::chrono::milliseconds frame_time{40};
constexpr double stretch = 0.8;  // Eq. C.51

// Grey pixels, as pairs of cd/m² and a count.
Statistics greys(std::initializer_list<std::pair<double, int>> pixels) {
  Statistics picture;
  for (const auto& [nits, count] : pixels) {
    picture.max_rgb.counts()[std::lround(colour::pq_from_nits(nits) * Histogram::top_code)] +=
        count;
  }
  picture.luminance = picture.max_rgb;
  return picture;
}

std::array<int, 5> codes_of(const slhdr::Parameters& p) {
  return {p.tone_mapping_input_signal_black_level_offset,
          p.tone_mapping_input_signal_white_level_offset, p.shadow_gain_control,
          p.highlight_gain_control, p.mid_tone_width_adjustment_factor};
}

// At 1000 cd/m², rho is 13.26, and v is 0.0903 at 0.1 cd/m², 0.4735 at 20, 0.6731 at 100 and
// 0.8247 at 300.
TEST(SlHdrParameters, FollowClauseC32) {
  const Levels levels = slhdr::levels_of(greys({{0.1, 10}, {20, 70}, {300, 20}}), 1000, stretch);
  EXPECT_NEAR(levels.black, 0.6 * 0.0903, 0.0005);
  EXPECT_NEAR(levels.white, 0.8 * 0.8247 + 0.2, 0.0005);
  const double lightness = 0.1 * 0.0903 + 0.7 * 0.4735 + 0.2 * 0.8247;
  EXPECT_NEAR(levels.gain, 0.6731 * (2 - lightness / 0.7), 0.0005);

  // As coded, bg = 0.7412 and dg = 0.1901. Then xm = 0.8765 and xp = 0.247.
  EXPECT_THAT(codes_of(parameters_for(Levels{0.054, 0.86, 0.86}, 1000)),
              ElementsAre(110, 71, 123, 144, 63));
}

TEST(SlHdrParameters, ADarkSceneKeepsItsLuminance) {  // C.3.2.3, note 4
  auto info = slhdr_info();
  info.parameters = parameters_for(slhdr::levels_of(greys({{0, 1}, {2, 99}}), 1000, stretch), 1000);
  const auto tables = slhdr::make_reconstruction(info, 1000, 1000);
  for (const int y : {100, 200, 400}) {
    EXPECT_NEAR(1000 * std::pow(tables.lut_map_y[y], 2.4) / (100 * std::pow(y / 1023.0, 2.4)), 1,
                0.01);
  }
}

TEST(SlHdrParameters, AlwaysGiveARisingCurveThatReachesTheBrightestPixel) {
  Random random(3);
  for (int trial = 0; trial < 500; ++trial) {
    const int peak = 50 * pick(random, 3, 200);
    const auto any_nits = [&] { return peak * std::pow(pick(random, 0, 100) / 100.0, 4); };
    const std::array nits{any_nits(), any_nits(), any_nits()};
    const Statistics picture = greys({{nits[0], 1}, {nits[1], 30}, {nits[2], 1000}});
    auto info = slhdr_info();
    info.parameters = parameters_for(slhdr::levels_of(picture, peak, stretch), peak);
    const auto table = slhdr::make_reconstruction(info, peak, peak).lut_map_y;
    ASSERT_EQ(table.front(), 0);
    ASSERT_EQ(std::ranges::adjacent_find(table, std::greater_equal{}), table.end()) << trial;
    ASSERT_GE(peak * std::pow(table.back(), 2.4), 0.99 * std::ranges::max(nits)) << trial;
  }
}

TEST(SlHdrFilter, BrightensSlowlyAndDarkensFaster) {
  const Statistics dim = greys({{0, 1}, {20, 98}, {1000, 1}});
  const Statistics bright = greys({{0, 1}, {60, 98}, {1000, 1}});
  const auto pictures_to_reach = [](const Statistics& from, const Statistics& to) {
    TemporalFilter filter;
    filter.follow(from, 1000, stretch, frame_time);
    const double target = slhdr::levels_of(to, 1000, stretch).gain;
    int count = 1;
    while (std::abs(filter.follow(to, 1000, stretch, frame_time).gain - target) > 0.026 &&
           count < 99)
      ++count;
    return count;
  };
  // v(60 cd/m²) is 0.6077, so the gains are 0.126 apart. One rises by 0.002 in a picture.
  EXPECT_NEAR(pictures_to_reach(bright, dim), 50, 2);
  EXPECT_LT(pictures_to_reach(dim, bright), 25);
}

TEST(SlHdrFilter, MakesRoomForAHighlightInADarkSceneAtOnceAndHoldsIt) {
  const Statistics night = greys({{0, 100}, {1, 900}});
  TemporalFilter filter;
  EXPECT_NEAR(filter.follow(night, 1000, stretch, frame_time).white, 0.8 * 0.6731 + 0.2, 0.001);
  EXPECT_NEAR(
      filter.follow(greys({{0, 100}, {1, 899}, {1000, 1}}), 1000, stretch, frame_time).white, 1,
      0.001);
  for (int frame = 1; frame < 50; ++frame) {
    ASSERT_NEAR(filter.follow(night, 1000, stretch, frame_time).white, 1, 0.001);
  }
  EXPECT_NEAR(filter.follow(night, 1000, stretch, frame_time).white, 0.998, 0.001);
}

TEST(SlHdrFilter, NeverClipsALargeArea) {
  TemporalFilter filter;
  filter.follow(greys({{80, 100}}), 1000, stretch, frame_time);
  EXPECT_NEAR(filter.follow(greys({{80, 90}, {1000, 10}}), 1000, stretch, frame_time).white, 1,
              0.001);
}

}  // namespace
}  // namespace hdrcast::test
