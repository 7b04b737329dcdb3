// From statistics to messages.
#include <gmock/gmock.h>

#include <cmath>

#include "core/analysis/analyzer.h"
#include "core/analysis/meter.h"
#include "core/dm/looks.h"
#include "core/formats/hdr10plus/maker.h"
#include "core/formats/st2094_10/trims.h"
#include "core/formats/vivid/curve.h"
#include "core/formats/vivid/maker.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

namespace st2094 = st2094_10;
using analysis::Analyzer;
using analysis::Levels;
using analysis::Recipe;
using analysis::Statistics;
using colour::nits_from_pq;
using colour::pq_from_nits;
using metadata::Format;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr analysis::Seconds frame_time{1.0 / 48};
constexpr metadata::FormatSet all_three{0b111000};

// Grey, from pairs of a 12-bit code and a count of pixels.
Statistics picture_of(std::initializer_list<std::pair<int, std::uint32_t>> parts) {
  Statistics picture;
  for (const auto& [code, count] : parts) picture.max_rgb.counts()[code] = count;
  picture.luminance = picture.max_rgb;
  picture.peak_nits.fill(nits_from_pq(picture.max_rgb.max()));
  picture.thumbnail.fill(picture.max_rgb.percentile(50));
  return picture;
}

// As a receiver reads them from the bytes.
template <class Fields>
Fields fields_of(const Analyzer::Result& result, Format format) {
  return metadata::read_message(result.messages.find(format)->payload)->get<Fields>();
}

template <class Block>
Block block_of(const Analyzer::Result& result, std::size_t index) {
  return std::get<Block>(fields_of<st2094::Data>(result, Format::st2094_10).blocks.at(index));
}

TEST(Generation, EachFormatHasItsOwnStatistics) {
  // 1, 100.1, 1000.6 and 3999.7 cd/m². Their mean is 261.3, which is code 2487.
  Statistics picture = picture_of({{614, 2000}, {2081, 6000}, {3079, 1997}, {3696, 3}});
  picture.bars = {1, 2, 3, 9000};
  const auto result = Analyzer().follow(picture, frame_time, {.formats = all_three, .curves = {}});

  const auto vivid = fields_of<vivid::Metadata>(result, Format::hdr_vivid);
  EXPECT_EQ(vivid.minimum_maxrgb_pq, 614);
  EXPECT_EQ(vivid.average_maxrgb_pq, 2487);
  EXPECT_EQ(vivid.variance_maxrgb_pq, 3079 - 614);
  EXPECT_EQ(vivid.maximum_maxrgb_pq, 3696);
  EXPECT_TRUE(vivid.sets.empty());

  EXPECT_THAT(block_of<st2094::ContentRange>(result, 0), FieldsAre(614, 3696, 1987));
  EXPECT_THAT(block_of<st2094::FilteredLevel>(result, 6), FieldsAre(1987, 788));
  EXPECT_THAT(block_of<st2094::ActiveArea>(result, 7), FieldsAre(1, 2, 3, 8191));

  EXPECT_EQ(result.messages.find(Format::hdr10plus)->payload.size(), 49U);
  const auto plus = fields_of<hdr10plus::Metadata>(result, Format::hdr10plus);
  EXPECT_EQ(plus.targeted_system_display_maximum_luminance, 0);
  const auto& window = plus.windows.at(0);
  EXPECT_THAT(window.maxscl, ElementsAre(39997, 39997, 39997));
  EXPECT_EQ(window.average_maxrgb, 2613);
  EXPECT_THAT(window.distribution_maxrgb,
              ElementsAre(FieldsAre(1, 10), FieldsAre(5, 39997), FieldsAre(10, 80),
                          FieldsAre(25, 1001), FieldsAre(50, 1001), FieldsAre(75, 1001),
                          FieldsAre(90, 10006), FieldsAre(95, 10006), FieldsAre(99, 39997)));
  EXPECT_FALSE(window.tone_mapping);
}

TEST(Generation, Level4FollowsEquations12To17) {
  analysis::ImageLevelFilter filter;
  const auto follow = [&](int low, int high, bool cut) {
    return filter.follow(picture_of({{low, 1}, {high, 1}}).max_rgb, cut, frame_time);
  };
  EXPECT_THAT(follow(900, 1100, true), FieldsAre(1000, 100));
  // At 48 Hz alpha is 0.05, and at a cut 0.05 + 4 * 409 / 4095.
  EXPECT_THAT(follow(1500, 2500, false), FieldsAre(1050, 120));
  EXPECT_THAT(follow(2409, 2409, true), FieldsAre(1661, 66));
  EXPECT_THAT(follow(0, 20, true), FieldsAre(10, 10));
}

TEST(Generation, LevelsJumpAtACutAndFollowAFade) {
  Analyzer analyzer;
  const auto average_for = [&](int code) {
    const auto result = analyzer.follow(picture_of({{code, 1}}), frame_time, {});
    return fields_of<vivid::Metadata>(result, Format::hdr_vivid).average_maxrgb_pq;
  };
  EXPECT_EQ(average_for(1000), 1000);
  EXPECT_EQ(average_for(3000), 3000);
  EXPECT_EQ(average_for(3000), 3000);
  EXPECT_GT(average_for(2960), 2990);  // One step is no fade yet.
  for (int code = 2920; code >= 2000; code -= 40) EXPECT_EQ(average_for(code), code);
}

TEST(Generation, FlickerIsSmoothed) {
  Analyzer analyzer;
  for (int frame = 0; frame < 20; ++frame) {
    const auto result = analyzer.follow(picture_of({{2000 + frame % 2 * 40, 1}}), frame_time, {});
    EXPECT_LT(fields_of<vivid::Metadata>(result, Format::hdr_vivid).average_maxrgb_pq, 2020);
  }
}

TEST(Generation, ALampRaisesThePeakAtOnceAndTheAverageOnlyIfItStays) {
  const Statistics dark = picture_of({{1000, 64}});
  Statistics lit = picture_of({{1000, 48}, {3000, 16}});
  std::fill_n(lit.thumbnail.begin(), 16, analysis::Histogram::level_of(3000));
  Analyzer analyzer;
  const auto range_after = [&](const Statistics& picture, int frames) {
    Analyzer::Result result;
    while (frames-- > 0) result = analyzer.follow(picture, frame_time, {.formats = all_three});
    return block_of<st2094::ContentRange>(result, 0);
  };
  range_after(dark, 1);
  for (const int frames : {1, 5, 100}) {
    EXPECT_THAT(range_after(lit, frames), FieldsAre(1000, 3000, 1000));
    EXPECT_THAT(range_after(dark, frames), FieldsAre(1000, 3000, 1000));
  }
  EXPECT_NEAR(range_after(lit, 5 * 48).avg_pq, 1500, 10);
}

TEST(Generation, APeakThatChangesColourStaysInMaxscl) {
  Analyzer analyzer;
  Statistics picture = picture_of({{2081, 990}, {3079, 10}});  // 100 and 1000 cd/m²
  picture.peak_nits = {1000, 100, 100};
  for (int frame = 0; frame < 300; ++frame) {
    const auto result = analyzer.follow(picture, frame_time, {.formats = all_three});
    const auto fields = fields_of<hdr10plus::Metadata>(result, Format::hdr10plus);
    ASSERT_NEAR(std::ranges::max(fields.windows.at(0).maxscl), 10'000, 20) << frame;
    picture.peak_nits = {100, 1000, 100};
  }
}

TEST(Generation, TheMaximumKeepsUpWithAFadeIn) {
  Analyzer analyzer;
  int maximum = 0;
  // Four pictures at 48 Hz after a fade of one second.
  for (int code = 1000; code <= 3160; code += 40) {
    const auto result = analyzer.follow(picture_of({{std::min(code, 3000), 1}}), frame_time, {});
    maximum = fields_of<vivid::Metadata>(result, Format::hdr_vivid).maximum_maxrgb_pq;
  }
  EXPECT_EQ(maximum, 3000);
}

TEST(Generation, ALightThatStaysIsReachedUnlessSmoothingIsOff) {
  for (const auto& [smoothing, frames] : {std::pair{Recipe{}.smoothing, 400}, {{}, 1}}) {
    Analyzer analyzer;
    const Recipe recipe{.smoothing = smoothing};
    auto result = analyzer.follow(picture_of({{2000, 999}}), frame_time, recipe);
    for (int frame = 0; frame < frames; ++frame) {
      result = analyzer.follow(picture_of({{2000, 999}, {3079, 1}}), frame_time, recipe);
    }
    EXPECT_EQ(fields_of<vivid::Metadata>(result, Format::hdr_vivid).maximum_maxrgb_pq, 3079);
  }
}

Image any_picture(Random& random, pixel::Layout layout) {
  Image image(layout, pick(random, 1, 40), pick(random, 1, 40));
  const int top = (1 << depth_of(layout)) - 1;
  const int grey = (top + 1) / 2;
  const std::array<std::array<int, 3>, 4> flat{
      {{0, grey, grey},
       {top, grey, grey},
       {pick(random, 0, top), grey, grey},
       {pick(random, 0, top), pick(random, 0, top), pick(random, 0, top)}}};
  const int kind = pick(random, 0, 6);
  if (kind < std::ssize(flat)) {
    image.fill(flat[kind]);
  } else {
    image.randomise(random);
  }
  return image;
}

TEST(Generation, AnyPictureGivesLegalMessagesInOrder) {
  Random random(2);
  Analyzer analyzer;
  analysis::Meter meter;
  for (int trial = 0; trial < 2000; ++trial) {
    const auto layout = static_cast<pixel::Layout>(pick(random, 0, 3));
    const colour::Signal signal{.transfer = static_cast<colour::Transfer>(pick(random, 1, 2)),
                                .full_range = pick(random, 0, 1) == 1,
                                .depth = depth_of(layout)};
    const auto trims = st2094_10::parse_trims("target=100");
    const Recipe recipe{all_three, metadata::FormatSet(pick(random, 0, 63)),
                        1.0 * pick(random, 200, 4000), trims};
    const Statistics picture = meter.measure(any_picture(random, layout).source(), {signal}, {});
    const auto result = analyzer.follow(picture, frame_time * pick(random, 1, 99), recipe);

    // The writers are strict, and throw.
    const auto vivid = fields_of<vivid::Metadata>(result, Format::hdr_vivid);
    const auto plus = fields_of<hdr10plus::Metadata>(result, Format::hdr10plus);
    ASSERT_EQ(write(vivid), result.messages.find(Format::hdr_vivid)->payload);
    ASSERT_EQ(write(plus), result.messages.find(Format::hdr10plus)->payload);
    ASSERT_EQ(write(fields_of<st2094::Data>(result, Format::st2094_10)),
              result.messages.find(Format::st2094_10)->payload);

    const auto [min, max, mean] = block_of<st2094::ContentRange>(result, 0);
    ASSERT_TRUE(std::ranges::is_sorted(std::array{min, mean, vivid.average_maxrgb_pq, max}));
    auto percentiles = plus.windows[0].distribution_maxrgb;
    percentiles.erase(percentiles.begin() + 1, percentiles.begin() + 3);
    ASSERT_TRUE(std::ranges::is_sorted(percentiles, {}, &hdr10plus::Percentile::value));
  }
}

Levels scene(double white, double mean) {
  return {.mean = mean,
          .linear_mean = mean,
          .maximum = white,
          .highlights = white,
          .component_peaks = {white, 0, 0}};
}

TEST(Generation, VividCurvesRiseAndBarelyBrightenOnAnyDisplay) {
  Random random(3);
  double worst_fall = 0;
  double worst_lift = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const double white = pick(random, 0, 4095) / 4095.0;
    const Levels levels = scene(white, white * pick(random, 0, 100) / 100);
    const double target = trial % 2 == 0 ? 500 : pick(random, 200, 4000);
    const bool sdr = trial % 3 == 0;
    const vivid::Display display{sdr ? 100.0 : pick(random, 150, 4000), 0, sdr};
    const auto curve = make_tone_curve(vivid::vivid_with_curves(levels, target), display, 4000);
    const double peak = pq_from_nits(display.peak);
    double highest = 0;
    for (int code = 0; code < 4096; code += 15) {
      const double x = code / 4095.0;
      ASSERT_TRUE(std::isfinite(curve(x)));
      const double y = std::min(curve(x), peak);
      worst_fall = std::max(worst_fall, highest - y);
      worst_lift = std::max(worst_lift, y - x);
      highest = std::max(highest, y);
    }
  }
  EXPECT_EQ(worst_fall, 0);
  EXPECT_LT(worst_lift, 0.025);
}

TEST(Generation, VividCurvesTakeWhiteToThePeakAndLeaveWhatFits) {
  const auto output = [](double white, const vivid::Display& display, double nits) {
    const auto metadata = vivid::vivid_with_curves(scene(pq_from_nits(white), 0.4), 500);
    EXPECT_EQ(metadata.sets.at(0).targeted_system_display_maximum_luminance_pq, 2770);
    EXPECT_EQ(metadata.sets.at(1).targeted_system_display_maximum_luminance_pq, 2080);
    return nits_from_pq(make_tone_curve(metadata, display, 4000)(pq_from_nits(nits)));
  };
  for (const double white : {1000, 4000, 10000}) {
    EXPECT_NEAR(output(white, {500}, white), 500, 5);
    EXPECT_NEAR(output(white, {100, 0, true}, white), 100, 1);
  }
  for (const double nits : {0.1, 1.0, 26.0, 100.0, 203.0, 400.0}) {
    EXPECT_NEAR(output(400, {500}, nits), nits, 0.03 * nits);
    EXPECT_NEAR(output(1000, {1000}, nits), nits, 0.1 * nits);
  }
}

TEST(Generation, VividCurvesKeepMidTonesOnADimmerDisplayAndAnchorSdr) {
  for (int step = 0; step <= 48; ++step) {
    const double white = 100 * std::pow(1.1, step);
    SCOPED_TRACE(white);
    const auto metadata = vivid::vivid_with_curves(scene(pq_from_nits(white), 0.4), 500);
    const auto shown = [&](const vivid::Display& display, double nits) {
      return nits_from_pq(make_tone_curve(metadata, display, 4000)(pq_from_nits(nits)));
    };
    for (const double peak : {400, 500, 700, 1000, 2000}) {
      for (const double nits : {0.1, 1.0, 10.0, 26.0, 50.0, 100.0}) {
        EXPECT_NEAR(shown({peak}, nits), nits, 0.1 * nits) << peak;
      }
      EXPECT_NEAR(shown({peak}, 203), 203, white <= 1000 ? 3 : 31) << peak;
      if (white <= peak) {
        EXPECT_NEAR(shown({peak}, white), white, 0.1 * white) << peak;
      }
    }
    EXPECT_NEAR(std::pow(shown({100, 0, true}, 203) / 100, 1 / 2.2), 0.85, 0.005);
  }
}

TEST(Generation, TheHdr10PlusCurveKeepsLightUpToItsKneeAndThenBends) {
  for (const double peak : {100, 500, 1000, 2000, 10000}) {
    const auto metadata = hdr10plus::hdr10plus_profile_b(scene(pq_from_nits(peak), 0.4), 500);
    EXPECT_EQ(write(metadata).size(), 64U);
    EXPECT_EQ(metadata.targeted_system_display_maximum_luminance, 500);
    const auto [knee_x, knee_y, anchors] = metadata.windows[0].tone_mapping.value();
    EXPECT_NEAR(knee_x * std::max(peak, 500.0) / (knee_y * 500), 1, 0.01);
    EXPECT_TRUE(std::ranges::is_sorted(anchors));
    if (peak > 2000) continue;
    const double bezier_slope = 10 * anchors[0] / 1023.0 * (4095 - knee_y) / (4095 - knee_x);
    EXPECT_NEAR(bezier_slope * knee_x / knee_y, 1, 0.01);
  }
}

TEST(Generation, St2094Part10KeepsMidTonesOnEveryDisplayAndWhiteInSdr) {
  for (const int peak : {2400, 2700, 3079, 3400, 3696, 4095}) {
    for (const int rest : {0, 1200, 2300}) {
      const auto data = fields_of<st2094::Data>(
          Analyzer().follow(picture_of({{rest, 90}, {peak, 10}}), frame_time,
                            {.formats = all_three, .active_area = false}),
          Format::st2094_10);
      const auto shown = [&](double nits, const adapt::Display& display) {
        const auto grade = dm::make_grade(data.blocks, display, 10000, {2, 2}).grade;
        return plan::apply(grade, {nits, nits, nits}, {})[1];
      };
      SCOPED_TRACE(testing::Message() << peak << " over " << rest);
      EXPECT_NEAR(std::pow(shown(203, {100, 0, true}) / 100, 1 / 2.4), 0.85, 0.005);
      for (const double display : {400, 500, 600, 800, 1000, 2000}) {
        for (const double nits : {0.1, 1.0, 10.0, 50.0, 100.0}) {
          EXPECT_NEAR(shown(nits, {display}) / nits, 1, 0.1) << nits << " on " << display;
        }
      }
    }
  }
}

TEST(Generation, AUsersTrimsReplaceOursAndOurOffsets) {
  const auto trims = st2094::parse_trims("target=100");
  const auto result = Analyzer().follow(picture_of({{2081, 1}}), frame_time,
                                        {.formats = all_three, .trims = trims});
  EXPECT_EQ(fields_of<st2094::Data>(result, Format::st2094_10).blocks.size(), 4U);
}

TEST(Trims, AreCodedByEquations4To8) {
  EXPECT_THAT(
      st2094_10::parse_trims("target=100, slope=1.25,offset=-0.5,power=1.5,chroma-weight=0.1,"
                             "saturation-gain=-0.25; target=4000;"),
      ElementsAre(FieldsAre(2081, 3072, 0, 4095, 2458, 1024, -1),
                  FieldsAre(3696, 2048, 2048, 2048, 2048, 2048, -1)));
}

TEST(Trims, MistakesAreNamed) {
  std::string many;
  for (int i = 1; i <= 17; ++i) many += "target=" + std::to_string(100 * i) + ";";
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"slope=1", "has no target"},
      {"target=100,gain=1", "\"gain\" is none of"},
      {"target=100,slope=2", "slope must be a number from 0.5 to 1.5"},
      {"target=nan", "target must be"},
      {"target=100nits", "target must be"},
      {"target", "target must be"},
      {"target=100;target=100.01", "repeats a target"},
      {many, "more than 16"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { st2094_10::parse_trims(mistake.first); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(mistake.second)));
  }
}

}  // namespace
}  // namespace hdrcast::test
