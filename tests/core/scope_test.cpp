#include "core/scope/scope.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/drawing/words.h"
#include "support/image.h"

namespace hdrcast::scope {
namespace {

using namespace std::chrono_literals;
using colour::Transfer;
using metadata::Format;
using metadata::PictureMetadata;
using State = Status::State;

PictureMetadata picture_with(std::initializer_list<Bytes> payloads) {
  PictureMetadata picture;
  for (const Bytes& payload : payloads) picture.add(metadata::read_message(payload));
  return picture;
}

Curve curve_of(const PictureMetadata& picture, Transfer transfer, double peak) {
  const adapt::Choice choice = adapt::Adapter().follow(picture, {transfer}, {});
  return trace_curve(choice, {peak}, {.transfer = transfer}, {64, 64});
}

std::string value_of(const Scope& scope, const std::string& label) {
  return std::ranges::find(scope.status().rows, label, &Status::Row::label)->value;
}

TEST(ScopeCurve, HlgFollowsTheSystemGammaOfTheDisplay) {
  const double gamma = 1.2 + 0.42 * std::log10(0.5);
  for (const auto [in, out] : curve_of({}, Transfer::hlg, 500).points) {
    EXPECT_NEAR(out, 500 * std::pow(in / 1000, gamma / 1.2), 0.01);
  }
}

TEST(ScopeCurve, SdrWhiteBecomesReferenceWhiteOnAnHdrDisplay) {
  EXPECT_NEAR(curve_of({}, Transfer::sdr, 1000).points.back().in, 100, 0.01);
  EXPECT_NEAR(curve_of({}, Transfer::sdr, 1000).points.back().out, 203, 0.01);
  EXPECT_NEAR(curve_of({}, Transfer::sdr, 100).points.back().out, 100, 0.01);
}

TEST(ScopeCurve, Hdr10PlusFollowsItsBezierCurve) {
  // From 2000 to 400 cd/m², with a knee at 0 and one anchor at 1: the curve is 2x - x².
  const hdr10plus::Window window{.maxscl = {20000, 20000, 20000}, .tone_mapping = {{0, 0, {1023}}}};
  const auto picture = picture_with(
      {hdr10plus::write({.windows = {window}, .targeted_system_display_maximum_luminance = 400},
                        syntax::Strictness::lenient)});
  for (const auto [in, out] : curve_of(picture, Transfer::pq, 400).points) {
    const double x = std::min(in / 2000, 1.0);
    EXPECT_NEAR(out, 400 * (2 * x - x * x), 0.1) << in;
  }
}

TEST(ScopeCurve, SlHdrIsRebuiltForTheDisplay) {
  const auto picture = picture_with({slhdr::write(test::slhdr_info())});
  EXPECT_NEAR(curve_of(picture, Transfer::sdr, 1000).points.back().out, 1000, 1);
  EXPECT_NEAR(curve_of(picture, Transfer::sdr, 600).points.back().out, 600, 1);
}

TEST(ScopeStatus, FollowsAMessageThroughItsLife) {
  Scope scope;
  const auto next = [&](const PictureMetadata& picture) {
    scope.follow(picture, {}, 40ms, {});
    return std::tuple(scope.status().state, value_of(scope, "Age"), value_of(scope, "Receiver"));
  };
  using Seen = std::tuple<State, std::string, std::string>;
  EXPECT_EQ(next({}), Seen(State::absent, "-", "static curve"));
  EXPECT_EQ(scope.status().format, std::nullopt);
  EXPECT_EQ(next(picture_with({test::slhdr_persistent(1)})),
            Seen(State::own, "0.00 s", "dynamic curve"));
  next({});
  EXPECT_EQ(next({}), Seen(State::persisting, "0.08 s", "dynamic curve"));
  next(picture_with({slhdr::write(test::slhdr_info())}));
  EXPECT_EQ(next({}), Seen(State::lapsed, "0.04 s", "holds the last curve"));
  for (int i = 0; i < 58; ++i) next({});
  EXPECT_EQ(next({}), Seen(State::lapsed, "2.40 s", "static curve"));
  EXPECT_EQ(next(picture_with({test::slhdr_cancel()})),
            Seen(State::cancelled, "-", "static curve"));
  EXPECT_EQ(scope.status().format, Format::sl_hdr1);
}

TEST(ScopeStatus, AFormatThatHasEndedIsAbsent) {
  metadata::Timeline timeline;
  const PictureMetadata first = picture_with({test::hdr10plus_payload(1)});
  timeline.add({.order = 0, .starts_sequence = true}, first.own(), 40ms);
  const PictureMetadata second(
      {}, timeline.add({.order = 1, .ended = only(Format::hdr10plus)}, {}, 40ms));
  Scope scope;
  for (const PictureMetadata& picture : {first, second})
    scope.follow(picture, {.transfer = Transfer::pq}, 40ms, {});
  EXPECT_EQ(scope.status().state, State::absent);
  EXPECT_EQ(value_of(scope, "Receiver"), "static curve");
}

TEST(ScopeStatus, TellsOfThePreferredFormat) {
  // The 12-bit PQ codes of 0, 100 and 10 000 cd/m².
  const Bytes vivid = vivid::write({.average_maxrgb_pq = 2081, .maximum_maxrgb_pq = 4095});
  const auto picture = picture_with({vivid, test::hdr10plus_payload(1)});
  Scope scope;
  scope.follow(picture, {.transfer = Transfer::pq}, 40ms, {});
  EXPECT_EQ(value_of(scope, "Min / avg / max"), "0 / 100 / 10000 cd/m²");
  EXPECT_EQ(value_of(scope, "Other formats"), "HDR10+");
  scope.follow(picture, {.transfer = Transfer::pq}, 40ms,
               {.preference = adapt::parse_preference("hdr10plus")});
  EXPECT_EQ(scope.status().format, Format::hdr10plus);
  scope.follow(picture, {.transfer = Transfer::sdr}, 40ms, {});
  EXPECT_EQ(value_of(scope, "Receiver"), "not applied");
}

TEST(ScopeProbe, ReadsLuminanceInEveryLayout) {
  struct Case {
    Transfer transfer;
    double signal;
    double nits;
  };
  for (const Case& known : {Case{Transfer::pq, 0.75183, 1000}, Case{Transfer::hlg, 0.75, 203},
                            Case{Transfer::sdr, 0.5, 18.95}}) {
    for (const pixel::LayoutInfo& info :
         std::span(pixel::layouts).first(pixel::layouts.size() - 1)) {
      const bool rgb = is_rgb(info.layout);
      const int step = 1 << (info.depth - 8);
      const auto grey = static_cast<int>(std::lround(step * (16 + 219 * known.signal)));
      test::Image image(info.layout, 36, 10);
      // The left half is black.
      image.for_each_sample([&](int c, int x, int y) {
        const int level = x < 18 ? 16 * step : grey;
        image.set(c, x, y, c == 0 || rgb ? level : 128 * step);
      });
      Probe probe;
      probe.prepare(plain_light({.transfer = known.transfer,
                                 .depth = info.depth,
                                 .model = rgb ? colour::Model::rgb : colour::Model::ycbcr}));
      const Readings& readings = probe.read(image.source(), 6, 100);
      ASSERT_EQ(readings.codes.size(), 60U);
      EXPECT_EQ(readings.codes[56], 0);
      EXPECT_NEAR(colour::nits_from_pq(readings.codes[57] / 4095.0) / known.nits, 1, 0.02);
      EXPECT_NEAR(readings.histogram.mean_nits() / known.nits, 0.5, 0.01);
    }
  }
}

TEST(ScopeArrangement, PanelsLieInsideAndApart) {
  test::Random random(3);
  for (int round = 0; round < 2000; ++round) {
    const int most = round % 2 ? 700 : 9000;
    const int width = test::pick(random, 1, most);
    const int height = test::pick(random, 1, most);
    const auto boxes = arrange(4, width, height, round % 3 ? Edge::bottom : Edge::top).boxes;
    if (width >= 640 && height >= 360) {
      ASSERT_EQ(boxes.size(), 4U) << width << 'x' << height;
    }
    for (const drawing::Box& a : boxes) {
      ASSERT_TRUE(a.left >= 0 && a.top >= 0 && a.right() <= width && a.bottom() <= height);
      ASSERT_EQ((a.left | a.top | a.width | a.height) % 4, 0);
      const auto meets = [&](const drawing::Box& b) {
        return a.left < b.right() && b.left < a.right() && a.top < b.bottom() && b.top < a.bottom();
      };
      ASSERT_EQ(std::ranges::count_if(boxes, meets), 1);
    }
  }
}

TEST(Scope, DrawsAnyLegalMessageAtAnySize) {
  test::Random random(4);
  Scope scope;
  for (int round = 0; round < 60; ++round) {
    const std::array payloads{slhdr::write(test::random_slhdr(random)),
                              vivid::write(test::random_vivid(random)),
                              hdr10plus::write(test::random_hdr10plus(random))};
    test::Image image(pixel::Layout::i420_10, test::pick(random, 120, 700),
                      test::pick(random, 80, 400));
    const Bytes before = image.bytes();
    scope.follow(picture_with({payloads[round % 3]}),
                 {.transfer = round % 3 == 0 ? Transfer::sdr : Transfer::pq}, 40ms,
                 {.show_status = round % 2 == 0, .show_histogram = true});
    scope.draw(image.source(), image.target());
    ASSERT_TRUE(image.bytes() != before && image.padding_is_untouched());
  }
}

TEST(ScopeWords, LuminancesHaveAboutThreeDigits) {
  for (const auto& [nits, text] : std::vector<std::pair<double, std::string>>{{0, "0"},
                                                                              {0.005, "0.005"},
                                                                              {0.7771, "0.777"},
                                                                              {26.44, "26.4"},
                                                                              {99.99, "100"},
                                                                              {4000, "4000"}}) {
    EXPECT_EQ(drawing::nits_text(nits), text);
  }
}

}  // namespace
}  // namespace hdrcast::scope
