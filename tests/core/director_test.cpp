// Director mode, against T/UWA 005.2-1 table 20. Curves are judged as a receiver reads them.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/colour/transfer.h"
#include "core/director/coding.h"
#include "core/director/fitting.h"
#include "core/formats/vivid/maker.h"

namespace hdrcast::director {
namespace {

namespace coded = vivid;
using vivid::ToneCurve;

enum Anchor : std::uint8_t { th1, th2, th3, th1_high, th2_high, th3_high };

class Director : public testing::TestWithParam<Target> {
 protected:
  double between(double low, double high) {
    return std::uniform_real_distribution(low, high)(random_);
  }

  coded::Metadata any_automatic() {
    const double maximum = between(0, 1);
    const double mean = between(0, maximum);
    const analysis::Levels levels{.mean = mean,
                                  .linear_mean = mean,
                                  .maximum = maximum,
                                  .highlights = between(std::max(mean, maximum - 0.1), maximum)};
    return vivid::vivid_with_curves(levels, 200 * std::pow(20, between(0, 1)));
  }

  CurveControls any_controls(double reach) {
    CurveControls controls;
    for (const auto& control : curve_controls) {
      if (between(0, 1) < 0.7)
        controls.*control.value = std::clamp(between(-reach, reach), -1., 1.);
    }
    return controls;
  }

  static Grade grade_of(const CurveControls& controls) {
    return GetParam() == Target::hdr ? Grade{.hdr = controls} : Grade{.sdr = controls};
  }

  static Fit fit_one(const coded::Metadata& automatic, double CurveControls::* control, double to) {
    CurveControls controls;
    controls.*control = to;
    return fit(automatic, grade_of(controls)).value();
  }

  // From the message's bytes, for the target's peak times `factor`.
  static ToneCurve received(const coded::Metadata& metadata, double factor = 1) {
    const bool sdr = GetParam() == Target::sdr;
    const int code = metadata.sets[0].targeted_system_display_maximum_luminance_pq;
    const double peak = sdr ? 100 : factor * colour::nits_from_pq(code / 4095.0);
    return vivid::make_tone_curve(coded::read(coded::write(metadata)), {.peak = peak, .sdr = sdr},
                                  1000);
  }

  static testing::AssertionResult rises(const ToneCurve& curve) {
    const double peak = anchors_of(curve).back().y;
    double highest = 0;
    for (int code = 0; code <= 1023; ++code) {
      const double y = curve(code / 1023.0);
      if (!std::isfinite(y) || y < highest - 0.25 / 1023) {
        return testing::AssertionFailure() << y << " at code " << code << ", after " << highest;
      }
      highest = std::clamp(y, highest, peak);
    }
    return testing::AssertionSuccess();
  }

 private:
  std::mt19937 random_{12};
};

TEST_P(Director, ControlsAtZeroGiveTheAutomaticBytes) {
  for (int trial = 0; trial < 200; ++trial) {
    const coded::Metadata automatic = any_automatic();
    ASSERT_TRUE(can_be_graded(automatic));
    EXPECT_EQ(coded::write(fit(automatic, {}).value().metadata), coded::write(automatic));
  }
  EXPECT_FALSE(can_be_graded(vivid::vivid_statistics({})));
}

TEST_P(Director, AnyGradeGivesALegalCurveOrNone) {
  int refused = 0;
  constexpr int trials = 600;
  for (int trial = 0; trial < trials; ++trial) {
    SCOPED_TRACE(trial);
    const coded::Metadata automatic = any_automatic();
    const auto result = fit(automatic, grade_of(any_controls(1.5)));
    if (!result) {
      ++refused;
      continue;
    }
    for (const double factor : {1.0, 0.6, 2.0})
      EXPECT_TRUE(rises(received(result->metadata, factor)));

    const ToneCurve curve = received(result->metadata);
    const ToneCurve drawn = curve_of(set_for(GetParam(), result->metadata));
    for (int i = 0; i <= 64; ++i) ASSERT_EQ(drawn(i / 64.0), curve(i / 64.0));
    const auto anchors = anchors_of(drawn);
    EXPECT_TRUE(std::ranges::is_sorted(anchors, {}, &Point::x));
    for (const Point anchor : anchors) EXPECT_NEAR(curve(anchor.x), anchor.y, 1e-9);

    // Nothing changes but this target's set.
    coded::Metadata restored = result->metadata;
    restored.sets[static_cast<std::size_t>(GetParam())] = set_for(GetParam(), automatic);
    EXPECT_EQ(coded::write(restored), coded::write(automatic));
  }
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, trials / 10);
}

TEST_P(Director, EachControlMovesItsAnchorOverItsWholeTravel) {
  struct Case {
    double CurveControls::* control;
    Anchor anchor;
    double Point::* axis;
  };
  constexpr std::array<Case, 8> table_20{{{&CurveControls::dark_offset, th3, &Point::x},
                                          {&CurveControls::dark_brightness, th1, &Point::y},
                                          {&CurveControls::dark_detail, th2, &Point::y},
                                          {&CurveControls::mid_brightness, th3, &Point::y},
                                          {&CurveControls::bright_offset, th1_high, &Point::x},
                                          {&CurveControls::bright_brightness, th1_high, &Point::y},
                                          {&CurveControls::bright_detail, th2_high, &Point::y},
                                          {&CurveControls::highlight, th3_high, &Point::x}}};
  int refused = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const coded::Metadata automatic = any_automatic();
    for (int number = 1; const auto& [control, anchor, axis] : table_20) {
      SCOPED_TRACE(testing::Message() << "trial " << trial << ", control " << number++);
      double before = -1;
      for (const double value : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
        CurveControls controls;
        controls.*control = value;
        const auto result = fit(automatic, grade_of(controls));
        refused += !result;
        if (!result) continue;
        const Point at = anchors_of(received(result->metadata))[anchor];
        // The automatic slope is already 1, and TH3_HIGH may be at the end of PQ's range.
        const bool capped = value > 0 && (control == &CurveControls::dark_brightness ||
                                          (control == &CurveControls::highlight && at.x > 0.98));
        EXPECT_GT(at.*axis, before + (capped ? -0.001 : 0.002)) << "at " << value;
        before = at.*axis;
      }
    }
  }
  EXPECT_LT(refused, 16) << "of 1600";
}

TEST_P(Director, AZonesControlsLeaveTheOtherZoneAlone) {
  for (int trial = 0; trial < 40; ++trial) {
    const coded::Metadata automatic = any_automatic();
    const ToneCurve reference = received(automatic);
    const auto anchors = anchors_of(reference);
    const auto expect_same = [&](double CurveControls::* control, double from, double to) {
      const ToneCurve curve = received(fit_one(automatic, control, between(-1, 1)).metadata);
      for (int i = 0; i <= 20; ++i) {
        const double x = std::lerp(from, to, i / 20.0);
        ASSERT_NEAR(curve(x), reference(x), 0.002) << "trial " << trial << " at " << x;
      }
    };
    expect_same(&CurveControls::dark_brightness, anchors[th3].x, anchors[th3_high].x);
    expect_same(&CurveControls::dark_detail, anchors[th3].x, anchors[th3_high].x);
    expect_same(&CurveControls::bright_detail, 0, anchors[th1_high].x);
    expect_same(&CurveControls::highlight, 0, anchors[th1_high].x);
  }
}

TEST_P(Director, TheSmallestMoveMakesNoJump) {
  for (int trial = 0; trial < 40; ++trial) {
    const coded::Metadata automatic = any_automatic();
    const ToneCurve reference = received(automatic);
    for (const auto& [name, control] : curve_controls) {
      const ToneCurve curve =
          received(fit_one(automatic, control, trial % 2 ? .01 : -.01).metadata);
      for (int i = 0; i <= 40; ++i) {
        const double x = anchors_of(reference).back().x * i / 40;
        ASSERT_NEAR(curve(x), reference(x), 0.01) << name << ", trial " << trial << " at " << x;
      }
    }
  }
}

TEST_P(Director, TheEndsOfTheRangesAreThoseOfTable20) {
  const auto automatic = vivid::vivid_with_curves({.maximum = 0.8, .highlights = 0.8}, 500);
  const auto reference = anchors_of(received(automatic));
  const auto splines = [&](double CurveControls::* control, double value) {
    return set_for(GetParam(), fit_one(automatic, control, value).metadata).splines;
  };
  const auto at_lowest = [&](double CurveControls::* control) {
    return anchors_of(received(fit_one(automatic, control, -1).metadata));
  };
  EXPECT_EQ(splines(&CurveControls::dark_brightness, -1)[0].mb, 0);
  EXPECT_EQ(splines(&CurveControls::dark_brightness, 1)[0].mb, 63 << 2);
  // A strength of -0.5 and of 0.5.
  EXPECT_EQ(splines(&CurveControls::dark_detail, -1)[0].strength, 64);
  EXPECT_EQ(splines(&CurveControls::dark_detail, 1)[0].strength, 191);
  EXPECT_EQ(splines(&CurveControls::bright_detail, -1)[1].strength, 64);
  EXPECT_EQ(splines(&CurveControls::bright_detail, 1)[1].strength, 191);
  EXPECT_NEAR(at_lowest(&CurveControls::dark_offset)[th3].x, reference[th2].x, 0.001);
  EXPECT_NEAR(at_lowest(&CurveControls::mid_brightness)[th3].y, reference[th2].y, 0.001);
  EXPECT_NEAR(at_lowest(&CurveControls::highlight)[th3_high].x, reference[th2_high].x, 0.001);
}

TEST_P(Director, TheLinkedSearchMovesTheOtherAnchorTheSameWay) {
  const auto automatic = vivid::vivid_with_curves({.maximum = 0.8, .highlights = 0.8}, 500);
  const ToneCurve reference = received(automatic);
  for (const auto& [control, link, follower] :
       {std::tuple{&CurveControls::mid_brightness, Link::th1_high, th1_high},
        std::tuple{&CurveControls::bright_brightness, Link::th3, th3}}) {
    for (const double value : {-1.0, -0.1, 0.1, 1.0}) {
      const Fit result = fit_one(automatic, control, value);
      const Point anchor = anchors_of(received(result.metadata))[follower];
      const double moved = anchor.y - reference(anchor.x);
      const bool far = std::abs(value) == 1;
      EXPECT_EQ(result.link(GetParam()), far ? link : Link::none) << value;
      EXPECT_TRUE(far ? moved * value > 0.002 : std::abs(moved) < 0.002) << value << ": " << moved;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Targets, Director, testing::ValuesIn(all_targets),
                         [](const auto& test) { return name_of(test.param); });

TEST(DirectorSaturation, GainsRunFrom0To255AndTheExponentHoldsStill) {
  const auto automatic = vivid::vivid_with_curves({.maximum = 0.8}, 500);
  const auto gains = [&](double overall, double bright) {
    const Fit result = fit(automatic, {.saturation = {overall, bright}}).value();
    return result.metadata.color_saturation_gain.value();
  };
  EXPECT_EQ(gains(-1, 0), (std::vector{0, 25}));
  EXPECT_EQ(gains(-0.5, 0), (std::vector{19, 25}));
  EXPECT_EQ(gains(1, -1), (std::vector{255, 0}));
  EXPECT_EQ(gains(0, 1), (std::vector{38, 255}));
  for (int step = -99; step <= 99; ++step) {
    const int gain = gains(0, step / 100.0)[1];
    EXPECT_EQ(gain & 3, 25 & 3);
    EXPECT_LE(gain, gains(0, (step + 1) / 100.0)[1]);
  }
}

}  // namespace
}  // namespace hdrcast::director
