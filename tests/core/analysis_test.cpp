// Statistics, bars and scene cuts, against the arithmetic of BT.2100 written out here.
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/analysis/meter.h"
#include "core/analysis/scene_cuts.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

using analysis::Bars;
using analysis::Meter;
using analysis::SourceLight;
using analysis::Statistics;
using colour::Transfer;
using pixel::Backend;
using pixel::Layout;
using testing::ElementsAre;

constexpr double code = 1.0 / 4095;
constexpr SourceLight pq{{.transfer = Transfer::pq}};
constexpr analysis::MeterSettings all_pixels{.exact = true, .detect_bars = false};

double eotf(double signal) {
  const double e = std::pow(signal, 32.0 / 2523);
  return 1e4 * std::pow(std::max(e - 0.8359375, 0.0) / (18.8515625 - 18.6875 * e), 8192.0 / 1305);
}

double inverse_eotf(double nits) {
  const double y = std::pow(nits / 1e4, 1305.0 / 8192);
  return std::pow((0.8359375 + 18.8515625 * y) / (1 + 18.6875 * y), 2523.0 / 32);
}

double luminance_of(const colour::Vector& c) {
  return 0.2627 * c[0] + 0.678 * c[1] + 0.0593 * c[2];
}

colour::Vector light_at(const Image& image, const colour::Signal& signal, int x, int y) {
  const pixel::SourceFrame frame = image.source();
  const double top = (1 << signal.depth) - 1;
  const double unit = 1 << (signal.depth - 8);
  const auto chroma = [&](int component) {
    const int other = std::clamp(y / 2 + (y % 2 == 0 ? -1 : 1), 0, frame.chroma_height() - 1);
    double sum = 0;
    for (const int i : {x / 2, std::min((x + 1) / 2, frame.chroma_width() - 1)}) {
      sum += 0.375 * image.code(component, i, y / 2) + 0.125 * image.code(component, i, other);
    }
    return (sum - 128 * unit) / (signal.full_range ? top : 224 * unit);
  };
  const int luma_code = image.code(0, x, y);
  const double luma = signal.full_range ? luma_code / top : (luma_code / unit - 16) / 219;
  const double r = luma + 1.4746 * chroma(2);
  const double b = luma + 1.8814 * chroma(1);
  colour::Vector light{r, (luma - 0.2627 * r - 0.0593 * b) / 0.678, b};
  for (double& c : light) {
    c = std::clamp(c, 0.0, 1.0);
    if (signal.transfer == Transfer::pq) {
      c = eotf(c);
    } else {
      c = c <= 0.5 ? c * c / 3 : (std::exp((c - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    }
  }
  if (signal.transfer == Transfer::pq) return light;
  return colour::scaled(light, 1000 * std::pow(luminance_of(light), 0.2));
}

void expect_describes(const analysis::Histogram& histogram, std::vector<double> nits) {
  ASSERT_EQ(histogram.total(), nits.size());
  const auto count = static_cast<double>(nits.size());
  std::ranges::sort(nits);
  for (const double percent : {0.0, 1.0, 10.0, 50.0, 90.0, 99.98, 100.0}) {
    const auto rank = static_cast<std::size_t>(std::max(1.0, std::ceil(count * percent / 100)));
    EXPECT_NEAR(histogram.percentile(percent), inverse_eotf(nits[rank - 1]), code) << percent;
  }
  const double mean_nits = std::reduce(nits.begin(), nits.end()) / count;
  EXPECT_NEAR(inverse_eotf(histogram.mean_nits()), inverse_eotf(mean_nits), code);
  double sum = 0;
  double squares = 0;
  for (const double level : nits) {
    sum += inverse_eotf(level);
    squares += std::pow(inverse_eotf(level), 2);
  }
  EXPECT_NEAR(histogram.mean(), sum / count, code);
  EXPECT_NEAR(histogram.standard_deviation(),
              std::sqrt(std::max(0.0, squares / count - std::pow(sum / count, 2))), code);
}

TEST(Meter, AgreesWithBt2100InEveryLayoutAndBackEnd) {
  Random random(1);
  for (int trial = 0; trial < 64; ++trial) {
    SCOPED_TRACE(trial);
    const auto layout = static_cast<Layout>(trial % 4);
    const colour::Signal signal{.transfer = trial & 4 ? Transfer::hlg : Transfer::pq,
                                .full_range = (trial & 8) != 0,
                                .depth = depth_of(layout)};
    const int width = pick(random, 1, trial < 48 ? 70 : 1100);
    const int height = pick(random, 1, 12);
    Image image(layout, width, height);
    image.randomise(random);

    std::vector<double> max_rgb;
    std::vector<double> luminance;
    colour::Vector peaks{};
    for (int i = 0; i < width * height; ++i) {
      const colour::Vector light = light_at(image, signal, i % width, i / width);
      max_rgb.push_back(std::ranges::max(light));
      luminance.push_back(luminance_of(light));
      std::ranges::transform(peaks, light, peaks.begin(), std::ranges::max);
    }
    for (const Backend backend : {Backend::reference, Backend::orc, Backend::highway}) {
      const Statistics measured = Meter().measure(
          image.source(), {signal}, {.exact = true, .detect_bars = false, .backend = backend});
      expect_describes(measured.max_rgb, max_rgb);
      expect_describes(measured.luminance, luminance);
      for (std::size_t c = 0; c < peaks.size(); ++c) {
        EXPECT_NEAR(inverse_eotf(measured.peak_nits[c]), inverse_eotf(peaks[c]), code);
      }
    }
  }
}

TEST(Meter, TheGridIsCloseToTheExactPassAndFindsThinLines) {
  Image image = landscape(1920, 1080, 1);
  paint(image, {1001, 300, 1, 8}, 900);
  const Statistics exact = Meter().measure(image.source(), pq, all_pixels);
  const Statistics grid = Meter().measure(image.source(), pq, {});
  EXPECT_EQ(exact.max_rgb.total(), 1920U * 1080);
  EXPECT_EQ(grid.max_rgb.total(), 960U * 540);
  EXPECT_NEAR(grid.max_rgb.max(), exact.max_rgb.max(), 4 * code);
  EXPECT_NEAR(grid.max_rgb.mean(), exact.max_rgb.mean(), 2 * code);
  EXPECT_NEAR(grid.luminance.percentile(90), exact.luminance.percentile(90), 2 * code);
}

TEST(Meter, TheCoarseGridIsCloseTooAndFindsHighlightsOfFourPixels) {
  Image image = landscape(1920, 1080, 1);
  paint(image, {1001, 301, 4, 4}, 900);
  const Statistics exact = Meter().measure(image.source(), pq, all_pixels);
  const Statistics grid = Meter().measure(image.source(), pq, {.coarse = true});
  EXPECT_EQ(grid.max_rgb.total(), 480U * 270);
  EXPECT_NEAR(grid.max_rgb.max(), exact.max_rgb.max(), 4 * code);
  EXPECT_NEAR(grid.max_rgb.mean(), exact.max_rgb.mean(), 2 * code);
  EXPECT_NEAR(grid.luminance.percentile(90), exact.luminance.percentile(90), 2 * code);
}

TEST(Meter, ThreadsChangeNothing) {
  const Image image = landscape(640, 360, 2);
  EXPECT_TRUE(Meter().measure(image.source(), pq, {.threads = 1}) ==
              Meter().measure(image.source(), pq, {.threads = 5}));
}

Image with_bars(const Bars& bars, int width = 320, int height = 180) {
  Image image(Layout::i420_10, width, height);
  image.fill({66, 512, 512});
  paint(image,
        {bars.left, bars.top, width - bars.left - bars.right, height - bars.top - bars.bottom},
        502);
  return image;
}

TEST(Bars, AreFoundToThePixelAndLeftOut) {
  for (const Bars& bars :
       {Bars{}, {0, 0, 138, 139}, {240, 240, 0, 0}, {656, 657, 0, 0}, {31, 50, 17, 101}}) {
    const Statistics measured = Meter().measure(with_bars(bars, 1920, 1080).source(), pq, {});
    EXPECT_EQ(measured.bars, bars);
    EXPECT_NEAR(measured.max_rgb.min(), 0.5, code);
  }
}

TEST(Bars, AreNotTheDarkAroundAnObject) {
  Image image = with_bars({0, 0, 90, 90});
  EXPECT_EQ(Meter().measure(image.source(), pq, {}).bars, Bars{});
  paint(image, {110, 60, 100, 56}, 700);
  EXPECT_EQ(Meter().measure(image.source(), pq, {}).bars, Bars{});
}

TEST(Bars, AreNotTheBlackEndOfAGreyScale) {
  EXPECT_EQ(Meter().measure(with_bars({40, 0, 0, 20}).source(), pq, {}).bars, Bars{});
}

TEST(Bars, OutlastBlackPicturesAndEndWithAFullOne) {
  Meter meter;
  const Bars letterbox{0, 0, 22, 22};
  meter.measure(with_bars(letterbox).source(), pq, {});
  EXPECT_EQ(meter.measure(with_bars({0, 0, 90, 90}).source(), pq, {}).bars, letterbox);
  EXPECT_EQ(meter.measure(with_bars({}).source(), pq, {}).bars, Bars{});
  EXPECT_EQ(meter.measure(with_bars(letterbox).source(), pq, {}).bars, letterbox);
}

TEST(Bars, MakeRoomForSubtitlesAndDoNotFlap) {
  Meter meter;
  const Image plain = with_bars({0, 0, 22, 22});
  Image subtitled = plain;
  paint(subtitled, {120, 164, 80, 8}, 573);
  meter.measure(plain.source(), pq, {});
  for (int frame = 0; frame < 300; ++frame) {
    const Image& image = frame / 30 % 2 == 0 ? subtitled : plain;
    ASSERT_EQ(meter.measure(image.source(), pq, {}).bars, (Bars{0, 0, 22, 8})) << frame;
  }
  for (int frame = 0; frame < 100; ++frame) meter.measure(plain.source(), pq, {});
  EXPECT_EQ(meter.measure(plain.source(), pq, {}).bars.bottom, 22);
}

std::vector<int> scene_starts(int frames, const std::function<Image(int)>& picture) {
  Meter meter;
  analysis::SceneCutDetector detector;
  std::vector<int> starts;
  for (int frame = 0; frame < frames; ++frame) {
    if (detector.follow(meter.measure(picture(frame).source(), pq, {})).cut) {
      starts.push_back(frame);
    }
  }
  return starts;
}

TEST(SceneCuts, AreFoundOnTheirFirstPictureAmidMotion) {
  EXPECT_THAT(scene_starts(40, [](int f) { return landscape(160, 90, f / 10, f); }),
              ElementsAre(0, 10, 20, 30));
}

TEST(SceneCuts, AreNotPansFadesOrBlinks) {
  EXPECT_THAT(
      scene_starts(40, [](int f) { return landscape(160, 90, 1, 3 * std::max(f - 10, 0)); }),
      ElementsAre(0));
  EXPECT_THAT(scene_starts(50, [](int f) { return landscape(160, 90, 1, 0, 1 - f / 50.0); }),
              ElementsAre(0));
  const auto blinking = [](int frame) {
    Image image = landscape(160, 90, 1);
    if (frame / 3 % 2 == 1) paint(image, {50, 30, 36, 20}, 940);
    return image;
  };
  EXPECT_THAT(scene_starts(20, blinking), ElementsAre(0));
}

TEST(SceneCuts, AreNotFlashesButAreFoundAmidThem) {
  const auto flashing = [](const Rectangle& lamp, int pan) {
    return scene_starts(40, [&](int frame) {
      Image image = landscape(160, 90, frame < 30 ? 2 : 1, pan * frame);
      if (frame / 6 % 2 == 1) paint(image, lamp, 723);
      return image;
    });
  };
  for (const int pan : {0, 1}) EXPECT_THAT(flashing({36, 20, 88, 49}, pan), ElementsAre(0, 30));
  // Over most of the picture, it passes for a cut until it goes off again.
  EXPECT_THAT(flashing({0, 0, 160, 56}, 0), ElementsAre(0, 6, 30));
}

TEST(SceneCuts, AreNotALampThatLightsTheRoomToo) {
  const auto flashing = [](int frame) {
    const bool on = frame / 10 % 2 == 1;
    Image image = landscape(160, 90, 2, 0, on ? 1.15 : 1);
    if (on) paint(image, {36, 20, 88, 49}, 723);
    return image;
  };
  EXPECT_THAT(scene_starts(50, flashing), ElementsAre(0, 10));
}

TEST(SceneCuts, AreNotAStrobeButAreShotsThatAlternate) {
  const auto strobe = [](int f) { return landscape(160, 90, 1, 0, f % 8 == 4 ? 1.3 : 0.5); };
  EXPECT_THAT(scene_starts(30, strobe), ElementsAre(0, 4));
  const auto shots = [](int f) { return landscape(160, 90, 1, 0, f / 8 % 2 == 1 ? 1.3 : 0.5); };
  EXPECT_THAT(scene_starts(30, shots), ElementsAre(0, 8, 16, 24));
}

}  // namespace
}  // namespace hdrcast::test
