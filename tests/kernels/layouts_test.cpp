// Layouts, depths, siting, fields and dither, on every back end.
#include <set>

#include "core/adapt/conversion.h"
#include "core/analysis/meter.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "kernels/back_ends.h"

namespace hdrcast::test {
namespace {

using colour::Signal;
using colour::Transfer;
using pixel::Backend;
using pixel::Layout;
using pixel::Scan;
using pixel::Siting;
using plan::Plan;

constexpr std::array back_ends{Backend::reference, Backend::orc, Backend::highway};
constexpr std::array scans{Scan::progressive, Scan::interleaved, Scan::top_field,
                           Scan::bottom_field};
constexpr std::array<Siting, 4> sitings{
    {{true, false}, {true, true}, {false, false}, {false, true}}};

Signal signal_in(Layout layout, Transfer transfer = Transfer::pq, bool full_range = false) {
  return {.transfer = layout == Layout::rgb_half ? Transfer::linear : transfer,
          .full_range = full_range,
          .depth = depth_of(layout),
          .model = is_rgb(layout) ? colour::Model::rgb : colour::Model::ycbcr};
}

Plan conversion(const Signal& input, const Signal& output) {
  return adapt::conversion::make_plan(input, {}, output, {});
}

Plan same_light(Layout from, Layout to) { return conversion(signal_in(from), signal_in(to)); }

struct Route {
  Plan plan;
  Layout layout;
  Siting siting;
  bool dither = false;

  [[nodiscard]] Image render(const pixel::SourceFrame& in, Backend backend, int threads = 1) const {
    Image out(layout, in.width, in.height);
    out.siting = siting;
    pixel::Renderer renderer;
    renderer.prepare(plan, backend);
    renderer.set_dither(dither);
    renderer.render(in, out.target(), threads);
    EXPECT_TRUE(out.padding_is_untouched());
    return out;
  }
};

Layout any_layout(Random& random, bool halves) {
  return pixel::layouts[pick(random, 0, std::ssize(pixel::layouts) - (halves ? 1 : 2))].layout;
}

Image any_image(Random& random, Layout layout, int width, int height) {
  Image image(layout, width, height);
  image.randomise(random);
  image.siting = sitings[pick(random, 0, 3)];
  image.scan = scans[pick(random, 0, 3)];
  return image;
}

pixel::SourceFrame any_crop(Random& random, const Image& image) {
  const pixel::SourceFrame whole = image.source();
  if (pick(random, 0, 1)) return whole;
  const int x = pick(random, 0, std::min(13, whole.width - 1));
  const int y = pick(random, 0, std::min(5, whole.height - 1));
  return whole.cropped(x, y, pick(random, 1, whole.width - x), pick(random, 1, whole.height - y));
}

// In codes of the layout, or of `depth` bits if that is less. Half floats are compared in PQ.
struct Errors {
  int depth;
  double largest = 0;
  std::size_t samples = 0;
  std::size_t beyond_one_code = 0;

  void add(const Image& a, const Image& b) {
    const Layout layout = a.source().layout;
    const auto value = [&](int code) {
      if (layout != Layout::rgb_half)
        return std::ldexp(code, std::min(depth - depth_of(layout), 0));
      return 876 * colour::pq_from_nits(pixel::float_from_half(code));
    };
    a.for_each_sample([&](int c, int x, int y) {
      const double error = std::abs(value(a.code(c, x, y)) - value(b.code(c, x, y)));
      largest = std::max(largest, error);
      beyond_one_code += error > 1 ? 1 : 0;
      ++samples;
    });
  }
};

using PlanMaker = std::function<Plan(Random&, Layout from, Layout to)>;

// Every pair of layouts, with any size, crop, siting and scan.
Errors compare_back_ends(const PlanMaker& make_plan, int depth, bool halves) {
  Random random(4);
  Errors errors{depth};
  const auto all = std::span(pixel::layouts).first(pixel::layouts.size() - (halves ? 0 : 1));
  for (std::size_t pair = 0; pair < all.size() * all.size(); ++pair) {
    const Layout from = all[pair / all.size()].layout;
    const Layout to = all[pair % all.size()].layout;
    const Image in =
        any_image(random, from, pick(random, 1, pair % 8 ? 80 : 700), pick(random, 1, 14));
    const pixel::SourceFrame source = any_crop(random, in);
    const Route route{make_plan(random, from, to), to,
                      pick(random, 0, 1) ? in.siting : sitings[pick(random, 0, 3)],
                      pick(random, 0, 1) == 0};
    const Image expected = route.render(source, Backend::reference);
    for_each_back_end([&](const BackEnd& back_end) {
      errors.add(expected, route.render(source, back_end.backend));
    });
  }
  std::cout << errors.beyond_one_code << " of " << errors.samples
            << " samples beyond one code, and the largest error is " << errors.largest << "\n";
  return errors;
}

Signal any_range(Random& random, Layout layout, Transfer transfer) {
  return signal_in(layout, transfer, pick(random, 0, 2) == 0);
}

TEST(Layouts, AnyToAnyKeepsTheSignalWithinOneCodeOfItsOwnDepth) {
  const auto plan = [](Random& random, Layout from, Layout to) {
    Signal output = any_range(random, to, Transfer::pq);
    if (pick(random, 0, 3) == 0) output.weights = colour::bt709_weights;
    return conversion(any_range(random, from, Transfer::pq), output);
  };
  EXPECT_LE(compare_back_ends(plan, 16, false).largest, 1);
}

TEST(Layouts, AnyToAnyChangesTheTransferWithinOneCode) {
  const auto plan = [](Random& random, Layout from, Layout to) {
    const auto transfer = static_cast<Transfer>(pick(random, 0, 3));
    return conversion(
        any_range(random, from, transfer),
        any_range(random, to, transfer == Transfer::pq ? Transfer::hlg : Transfer::pq));
  };
  EXPECT_LE(compare_back_ends(plan, 10, true).largest, 1);
}

TEST(Layouts, AnyToAnyThroughSlHdr) {
  const auto tables = slhdr::make_reconstruction(slhdr_info(), 1000, 1000);
  const auto post = [&](Random& random, Layout from, Layout to) {
    return Plan{.input = any_range(random, from, Transfer::sdr),
                .source = tables,
                .output = any_range(random, to, Transfer::pq)};
  };
  const Errors after = compare_back_ends(post, 10, false);
  EXPECT_LE(after.beyond_one_code, after.samples / 1000);
  EXPECT_LE(after.largest, 64);  // Where rounding picks the next entry of a steep table.

  const auto message = metadata::read_message(slhdr::write(slhdr_info()));
  const auto pre = [&](Random& random, Layout from, Layout to) {
    return slhdr::make_plan(*message, any_range(random, from, Transfer::pq),
                            any_range(random, to, Transfer::sdr));
  };
  const Errors before = compare_back_ends(pre, 10, false);
  EXPECT_LE(before.beyond_one_code, before.samples / 1000);
  EXPECT_LE(before.largest, 16);
}

// From and to every layout, with rows at odd addresses and chroma at each siting.
Errors errors_of_row_steps() {
  Random random(9);
  Errors errors{10};
  for (const pixel::LayoutInfo& info : pixel::layouts) {
    for (const Siting siting : sitings) {
      for (const auto [from, to] :
           {std::array{info.layout, Layout::i420_10}, {Layout::p010, info.layout}}) {
        const Image in = any_image(random, from, 37, 4);
        const Route route{conversion(signal_in(from, Transfer::hlg), signal_in(to)), to, siting};
        const Image expected = route.render(in.source(), Backend::reference);
        for (const Backend backend : {Backend::orc, Backend::highway}) {
          errors.add(expected, route.render(in.source(), backend));
        }
      }
    }
  }
  return errors;
}

// Orc emulates where it cannot compile, and then crashes on any array that is misaligned. It reads
// ORC_CODE only once, so this runs in a new process.
TEST(Layouts, WorkInOrcsEmulator) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto emulate = [] {
    setenv("ORC_CODE", "emulate", 1);
    std::exit(errors_of_row_steps().largest <= 1 ? 0 : 1);
  };
  EXPECT_EXIT(emulate(), testing::ExitedWithCode(0), "");
}

TEST(Layouts, BytesDoNotDependOnThreads) {
  Random random(5);
  for (int trial = 0; trial < 60; ++trial) {
    const Layout from = any_layout(random, true);
    // Only 4:2:0 takes rows from the next band.
    const Layout to = trial % 2 ? any_layout(random, true) : pixel::layouts[trial % 5].layout;
    const Image in = any_image(random, from, pick(random, 1, 20), pick(random, 130, 260));
    const pixel::SourceFrame source = any_crop(random, in);
    const Route route{
        conversion(signal_in(from, trial % 3 ? Transfer::hlg : Transfer::pq), signal_in(to)), to,
        sitings[pick(random, 0, 3)], true};
    for (const Backend backend : back_ends) {
      EXPECT_EQ(route.render(source, backend, 3).bytes(), route.render(source, backend).bytes())
          << trial;
    }
  }
}

void expect_same_codes(const Image& a, const Image& b) {
  Difference difference;
  difference.add(a, b);
  EXPECT_EQ(difference.largest, 0);
}

TEST(Layouts, TheSameSignalOnTheSameGridKeepsEveryCode) {
  Random random(6);
  for (const pixel::LayoutInfo& from : std::span(pixel::layouts).first(pixel::layouts.size() - 1)) {
    for (const pixel::LayoutInfo& via :
         std::span(pixel::layouts).first(pixel::layouts.size() - 1)) {
      const bool loses_alpha = has_alpha(from.layout) && !has_alpha(via.layout);
      if (via.sampling != from.sampling || via.depth < from.depth || loses_alpha) continue;
      Image in = any_image(random, from.layout, 75, 19);
      if (via.depth > from.depth) in.avoid_timing_codes();  // Rounding down leaves them free.
      for (const Backend backend : back_ends) {
        Image there = Route{same_light(from.layout, via.layout), via.layout, in.siting}.render(
            in.source(), backend);
        there.scan = in.scan;
        const Route back{same_light(via.layout, from.layout), from.layout, in.siting, true};
        expect_same_codes(back.render(there.source(), backend), in);
      }
    }
  }
}

TEST(Layouts, ChromaIsFilteredOnlyInTheDirectionThatChanges) {
  Image in(Layout::i422_10, 16, 8);
  in.for_each_sample([&](int c, int x, int y) { in.set(c, x, y, x % 2 ? 400 : 600); });
  Plan other_matrix = same_light(Layout::i422_10, Layout::i422_10);
  other_matrix.output.weights = colour::bt709_weights;
  for (const Backend backend : back_ends) {
    const Image out = Route{same_light(Layout::i422_10, Layout::i420_10), Layout::i420_10}.render(
        in.source(), backend);
    out.for_each_sample(
        [&](int c, int x, int y) { ASSERT_EQ(out.code(c, x, y), in.code(c, x, y)); });
    // A filter would halve the step.
    const Image mixed = Route{other_matrix, Layout::i422_10}.render(in.source(), backend);
    EXPECT_NEAR(mixed.code(1, 2, 2) - mixed.code(1, 3, 2), 200, 20);
  }
}

TEST(Layouts, AlphaIsKeptOrOpaque) {
  for (const Backend backend : back_ends) {
    const auto alpha_from = [&](Layout layout) {
      Image in(layout, 3, 1);
      in.fill({1, 2, 3});
      if (has_alpha(layout)) in.set(3, 1, 0, 0x40);
      const Plan plan = conversion(signal_in(layout, Transfer::hlg), signal_in(Layout::argb64));
      return Route{plan, Layout::argb64}.render(in.source(), backend).code(3, 1, 0);
    };
    EXPECT_EQ(alpha_from(Layout::bgra), 0x4040);
    EXPECT_EQ(alpha_from(Layout::bgrx), 0xFFFF);
    EXPECT_EQ(alpha_from(Layout::i420), 0xFFFF);
  }
}

TEST(Layouts, FullRangeWhiteOfEightBitsReachesWhite) {
  for (const Layout from : {Layout::i420, Layout::i444, Layout::rgb}) {
    Image in(from, 2, 2);
    in.fill(is_rgb(from) ? std::array{255, 255, 255} : std::array{255, 128, 128});
    for (const Backend backend : back_ends) {
      const auto white_in = [&](Layout to, Transfer transfer, bool full_range) {
        const Plan plan{.input = signal_in(from, Transfer::sdr, true),
                        .source = plan::Decoding{100},
                        .output = signal_in(to, transfer, full_range)};
        return Route{plan, to}.render(in.source(), backend).code(0, 1, 1);
      };
      EXPECT_EQ(white_in(Layout::v210, Transfer::sdr, false), 940);
      EXPECT_EQ(white_in(Layout::i420_10, Transfer::sdr, true), 1023);
      EXPECT_EQ(white_in(Layout::rgba64, Transfer::sdr, true), 65535);
      EXPECT_EQ(white_in(Layout::i420_10, Transfer::linear, true), 1023);
    }
  }
}

// BT.2100 table 9: video data runs from 4 to 1019 at 10 bits, and from 16 to 4079 at 12.
TEST(Layouts, NarrowRangeLeavesTheTimingCodesFree) {
  struct Case {
    Layout from, to;
    int lowest, highest;
  };
  for (const auto [from, to, lowest, highest] : {Case{Layout::i420_10, Layout::v210, 4, 1019},
                                                 Case{Layout::i444_12, Layout::i444_10, 4, 1019},
                                                 Case{Layout::i420_10, Layout::i444_12, 16, 4079},
                                                 Case{Layout::i444_10, Layout::i444, 1, 254}}) {
    Image in(from, 6, 2);
    const int top = info_of(from).top_code();
    in.fill({top, 0, top});
    for (const Backend backend : back_ends) {
      const Image out = Route{same_light(from, to), to}.render(in.source(), backend);
      EXPECT_EQ((std::array{out.code(0, 1, 1), out.code(1, 1, 1), out.code(2, 1, 1)}),
                (std::array{highest, lowest, highest}));
    }
  }
}

// A picture whose chroma is a plane over the frame: Cb rises along x, and Cr along y. Samples lie
// as in H.265 figure E.1, where alternate rows of chroma belong to alternate fields.
Image slopes(Layout layout, Siting siting, Scan scan) {
  Image image(layout, 24, 24);
  image.siting = siting;
  image.scan = scan;
  const pixel::SourceFrame frame = image.source();
  image.for_each_sample([&](int c, int x, int y) {
    const double across = frame.info().x_shift(c) ? 2 * x + (siting.left ? 0 : 0.5) : x;
    const int row = frame.frame_row(y);
    const double down = frame.info().y_shift(c) ? 2 * row + (siting.top ? 0 : 0.5) : row;
    const double code = c == 0 ? 500 : 300 + 8 * (c == 1 ? across : down);
    image.set(c, x, y, static_cast<int>(std::ldexp(code, depth_of(layout) - 10)));
  });
  return image;
}

void expect_slopes(const Image& in, Layout to, Siting siting) {
  const Image expected = slopes(to, siting, in.scan);
  const pixel::SourceFrame frame = expected.source();
  for (const Backend backend : back_ends) {
    const Image out =
        Route{same_light(in.source().layout, to), to, siting}.render(in.source(), backend);
    out.for_each_sample([&](int c, int x, int y) {
      if (std::min({x, y, frame.columns(c) - 1 - x, frame.rows(c) - 1 - y}) < 4) return;
      ASSERT_EQ(out.code(c, x, y), expected.code(c, x, y)) << c << " " << x << " " << y;
    });
  }
}

TEST(Siting, ChromaKeepsItsPlaceBetweenAnyTwoGrids) {
  constexpr std::array grids{Layout::i420_10, Layout::i420_12, Layout::v210, Layout::i444_10};
  for (const Scan scan : scans) {
    for (std::size_t from = 0; from < 16; ++from) {
      const Image in = slopes(grids[from / 4], sitings[from % 4], scan);
      for (std::size_t to = 0; to < 16; ++to) expect_slopes(in, grids[to / 4], sitings[to % 4]);
    }
  }
}

TEST(Siting, ACropAtAnyCornerLeavesChromaWhereItWas) {
  Random random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const Image in = any_image(random, any_layout(random, false), 40, 24);
    const int left = pick(random, 0, 13);
    const int top = pick(random, 0, 7);
    const Route route{same_light(in.source().layout, Layout::i444_16), Layout::i444_16};
    const Image whole = route.render(in.source(), Backend::reference);
    const Image part = route.render(in.source().cropped(left, top, 20, 14), Backend::reference);
    part.for_each_sample([&](int c, int x, int y) {
      if (std::min({x, y, 19 - x, 13 - y}) < 4) return;
      ASSERT_EQ(part.code(c, x, y), whole.code(c, left + x, top + y)) << trial;
    });
  }
}

Image field_of(const Image& frame, int parity) {
  Image field(frame.source().layout, frame.source().width, frame.source().height / 2);
  field.siting = frame.siting;
  field.scan = parity == 0 ? Scan::top_field : Scan::bottom_field;
  field.for_each_sample(
      [&](int c, int x, int y) { field.set(c, x, y, frame.code(c, x, 2 * y + parity)); });
  return field;
}

TEST(Fields, InterleavedOnesComeOutAsTheyDoAlone) {
  Random random(8);
  for (const Layout to : {Layout::i420_10, Layout::nv12, Layout::i420_12, Layout::v210}) {
    Image in = any_image(random, Layout::i420_10, 40, 72);
    in.scan = Scan::interleaved;
    const Route route{conversion(signal_in(Layout::i420_10, Transfer::hlg), signal_in(to)), to,
                      sitings[pick(random, 0, 3)], true};
    for (const Backend backend : back_ends) {
      const Image both = route.render(in.source(), backend);
      for (const int parity : {0, 1}) {
        expect_same_codes(field_of(both, parity),
                          route.render(field_of(in, parity).source(), backend));
      }
    }
  }
}

TEST(Fields, BarsAreCountedInRowsOfTheFrame) {
  Image frame(Layout::v210, 48, 96);
  frame.fill({64, 512, 512});
  for (int i = 11 * 48; i < (96 - 13) * 48; ++i) frame.set(0, i % 48, i / 48, 500);
  analysis::Meter meter;
  const analysis::SourceLight source{signal_in(Layout::v210)};
  meter.measure(field_of(frame, 0).source(), source, {});
  for (const int parity : {1, 0, 1}) {
    EXPECT_EQ(meter.measure(field_of(frame, parity).source(), source, {}).bars,
              (analysis::Bars{0, 0, 11, 13}));
  }
}

TEST(Dither, KeepsTheMeanOfEveryLevelAndLeavesWholeCodes) {
  for (const Backend backend : back_ends) {
    for (const Layout to : {Layout::i444, Layout::nv12}) {
      const Route route{same_light(Layout::i444_12, to), to, {}, true};
      for (int level = 256; level < 290; ++level) {
        Image in(Layout::i444_12, 16, 16);
        in.fill({level, 1792 + level, 2048});
        const Image out = route.render(in.source(), backend);
        std::array<int, 3> sums{};
        out.for_each_sample([&](int c, int x, int y) {
          ASSERT_LT(std::abs(16 * out.code(c, x, y) - in.code(c, 0, 0)), 16);
          sums[c] += x < 8 && y < 8 ? out.code(c, x, y) : 0;
        });
        for (int c = 0; c < 3; ++c) ASSERT_EQ(sums[c], 4 * in.code(c, 0, 0)) << level;
      }
    }
  }
}

TEST(Dither, LeavesBlackThroughAConversionAndActsOnlyWhenAskedAndBitsAreDropped) {
  Image in(Layout::i420_10, 16, 32);
  in.fill({64, 512, 512});
  for (int i = 0; i < 16 * 16; ++i) in.set(0, i % 16, i / 16, 402);
  for (const Backend backend : back_ends) {
    const auto levels = [&](Layout to, bool dither) {
      const Plan plan = conversion(signal_in(Layout::i420_10), signal_in(to, Transfer::sdr));
      const Image out = Route{plan, to, {}, dither}.render(in.source(), backend);
      std::array<std::set<int>, 3> found;
      out.for_each_sample([&](int c, int x, int y) { found[c].insert(out.code(c, x, y)); });
      EXPECT_EQ(found[1].size() + found[2].size(), 2U);
      EXPECT_EQ(*found[0].begin(), 1 << (depth_of(to) - 4));
      return found[0].size();
    };
    EXPECT_EQ(levels(Layout::i420, true), 3U);
    EXPECT_EQ(levels(Layout::i420, false), 2U);
    EXPECT_EQ(levels(Layout::i420_10, true), 2U);
  }
}

TEST(HalfFloats, FollowIeee754) {
  for (const auto& [bits, value] : std::map<int, float>{
           {0x0001, 0x1p-24F}, {0x0400, 0x1p-14F}, {0x3C00, 1}, {0xC100, -2.5}, {0x7BFF, 65504}}) {
    EXPECT_EQ(pixel::float_from_half(bits), value);
  }
  for (int bits = 0; bits < 0x7BFF; ++bits) {
    const float value = pixel::float_from_half(bits);
    ASSERT_EQ(pixel::half_from_float(value), bits);
    const float tie = (value + pixel::float_from_half(bits + 1)) / 2;
    ASSERT_EQ(pixel::half_from_float(-tie), 0x8000 + bits + bits % 2);
  }
  EXPECT_EQ(pixel::float_from_half(0x7E00), 0);
  EXPECT_EQ(pixel::float_from_half(0xFC00), -65504);
  EXPECT_EQ(pixel::half_from_float(1e9F), 0x7BFF);
}

TEST(HalfFloats, OneIsOneCandelaPerSquareMetre) {
  constexpr int one = 0x3C00;
  constexpr int hundred = 0x5640;
  constexpr int thousand = 0x63D0;
  Image light(Layout::rgb_half, 1, 1);
  light.fill({one, hundred, thousand});
  for (const Backend backend : back_ends) {
    const Image pq = Route{same_light(Layout::rgb_half, Layout::gbr_12), Layout::gbr_12}.render(
        light.source(), backend);
    const Image back = Route{same_light(Layout::gbr_12, Layout::rgb_half), Layout::rgb_half}.render(
        pq.source(), backend);
    for (const auto& [c, signal] :
         std::map<int, double>{{0, 0.14995}, {1, 0.50808}, {2, 0.75183}}) {
      EXPECT_NEAR(pq.code(c, 0, 0), 256 + 3504 * signal, 1);
      EXPECT_NEAR(
          pixel::float_from_half(back.code(c, 0, 0)) / pixel::float_from_half(light.code(c, 0, 0)),
          1, 0.005);
    }
  }
}

TEST(Layouts, AllAreMeasuredAlike) {
  // PQ signals of R', G' and B'.
  constexpr colour::Vector rgb{0.7, 0.5, 0.3};
  const double luma = 0.2627 * rgb[0] + 0.678 * rgb[1] + 0.0593 * rgb[2];
  const colour::Vector ycbcr{16 + 219 * luma, 128 + 224 * (rgb[2] - luma) / 1.8814,
                             128 + 224 * (rgb[0] - luma) / 1.4746};
  for (const pixel::LayoutInfo& info : std::span(pixel::layouts).first(pixel::layouts.size() - 1)) {
    Image image(info.layout, 70, 48);
    image.for_each_sample([&](int c, int x, int y) {
      const bool colour = c < 3;
      double code = !colour || is_rgb(info.layout) ? 16 + 219 * rgb[c % 3] : ycbcr[c];
      const int row = y << info.y_shift(c);
      if (row < 8 || row >= 40) code = c == 0 || is_rgb(info.layout) ? 16 : 128;
      image.set(c, x, y, std::lround(std::ldexp(code, info.depth - 8)));
    });
    for (const Backend backend : back_ends) {
      const analysis::Statistics measured =
          analysis::Meter().measure(image.source(), {signal_in(info.layout)}, {.backend = backend});
      EXPECT_EQ(measured.bars, (analysis::Bars{0, 0, 8, 8}));
      for (int c = 0; c < 3 && info.y_shift(1) == 0; ++c) {
        EXPECT_NEAR(colour::pq_from_nits(measured.peak_nits[c]), rgb[c],
                    1.5 / 219 / (info.depth == 8 ? 1 : 4));
      }
      EXPECT_NEAR(measured.max_rgb.percentile(50), rgb[0], 1.5 / 219 / (info.depth == 8 ? 1 : 4));
    }
  }
}

void expect_same_levels(const analysis::Histogram& found, const analysis::Histogram& exact) {
  for (const double percent : {1, 10, 50, 90, 100}) {
    EXPECT_NEAR(found.percentile(percent), exact.percentile(percent), 0.5 / 876) << percent;
  }
}

TEST(Layouts, IctcpIsMeasuredAlikeByEveryBackEnd) {
  Random random(10);
  for (const Layout layout : {Layout::i420_10, Layout::i444_12}) {
    for (const Transfer transfer : {Transfer::pq, Transfer::hlg}) {
      const Image image = any_image(random, layout, 70, 12);
      Signal signal = signal_in(layout, transfer);
      signal.model = colour::Model::ictcp;
      const auto measure = [&](Backend backend) {
        return analysis::Meter().measure(image.source(), {signal},
                                         {.detect_bars = false, .backend = backend});
      };
      const analysis::Statistics exact = measure(Backend::reference);
      for_each_back_end([&](const BackEnd& back_end) {
        const analysis::Statistics found = measure(back_end.backend);
        expect_same_levels(found.max_rgb, exact.max_rgb);
        expect_same_levels(found.luminance, exact.luminance);
      });
    }
  }
}

}  // namespace
}  // namespace hdrcast::test
