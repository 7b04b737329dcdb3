// Mapping at the chroma sites: what it must give, and the fast back ends against the reference.
#include "kernels/back_ends.h"
#include "kernels/cubes.h"
#include "support/usual_plans.h"

namespace hdrcast::test {
namespace {

using pixel::Backend;
using pixel::ChromaRate;
using pixel::Layout;
using pixel::Scan;

constexpr std::array subsampled{Layout::i420,    Layout::nv12,    Layout::i420_10,
                                Layout::p010,    Layout::i420_12, Layout::i422,
                                Layout::i422_10, Layout::i422_12, Layout::v210};

struct Rendering {
  Image image;
  bool by_sites;
};

struct How {
  Backend backend = Backend::reference;
  ChromaRate rate = ChromaRate::site;
  int threads = 1;
  bool dither = false;
};

// Aligned rows of some widths are read and written where they are, and others in copies.
int padding_for(int width) { return width % 32 == 0 ? 6 : 7; }

Rendering render(const plan::Plan& plan, const pixel::SourceFrame& in, Layout layout, How how) {
  Image out(layout, in.width, in.height, padding_for(in.width));
  out.siting = in.siting;
  pixel::Renderer renderer;
  renderer.prepare(plan, how.backend);
  renderer.set_chroma_rate(how.rate);
  renderer.set_dither(how.dither);
  renderer.render(in, out.target(), how.threads);
  EXPECT_TRUE(out.padding_is_untouched());
  return {std::move(out), renderer.went_by_sites()};
}

plan::Plan plan_named(const std::string& name, int from = 10, int to = 10) {
  const auto plans = usual_plans(from, to);
  return std::ranges::find(plans, name, &UsualPlan::name)->plan;
}

// Coloured slopes with a little noise, and some patches of any codes at all.
Image scene(Random& random, Layout layout, int width, int height) {
  Image image(layout, width, height, padding_for(width));
  image.randomise(random);
  const int unit = 1 << (depth_of(layout) - 8);
  const std::array start{pick(random, 0, 200), pick(random, 90, 140), pick(random, 90, 140)};
  const int patch = pick(random, 0, 7);
  image.for_each_sample([&](int c, int x, int y) {
    const int column = x << info_of(layout).x_shift(c);
    const int row = y << info_of(layout).y_shift(c);
    if ((column / 40 + row / 12) % 8 == patch) return;
    const int slope = c == 0 ? (column + 3 * row) / 16 % 50 : (column + row) / 32 % 25;
    image.set(c, x, y, (start[c] + slope) * unit + pick(random, 0, unit));
  });
  return image;
}

template <class T, std::size_t size>
T any_of(Random& random, const std::array<T, size>& list) {
  return list[pick(random, 0, size - 1)];
}

int any_width(Random& random) {
  const int width = pick(random, 1, pick(random, 0, 5) ? 200 : 1200);
  return pick(random, 0, 2) == 0 ? (width + 63) / 64 * 64 : width;
}

// A source and a target of any two layouts that have the same sites.
struct Trial {
  explicit Trial(Random& random)
      : image(scene(random, any_of(random, subsampled), any_width(random), pick(random, 1, 40))) {
    image.siting = {pick(random, 0, 2) > 0, pick(random, 0, 1) == 0};
    image.scan = static_cast<Scan>(std::max(pick(random, -2, 3), 0));
    const pixel::SourceFrame all = image.source();
    const int step = all.width % 64 == 0 ? 64 : 2;
    const int left = step * pick(random, 0, all.width / 4 / step);
    const int top = 4 * pick(random, 0, (all.height - 1) / 8);
    source = all.cropped(left, top, all.width - left, all.height - top);
    do {
      target = any_of(random, subsampled);
    } while (info_of(target).sampling != all.info().sampling);
  }

  Image image;
  pixel::SourceFrame source;
  Layout target{};
};

// Errors are in codes of 10 bits or fewer. Luma has those of three results of a kernel.
void expect_agreement(int trials, int largest, const auto& make_plan) {
  Random random(1);
  std::map<std::string, Difference> differences;
  int by_sites = 0;
  for (int i = 0; i < trials; ++i) {
    const Trial trial(random);
    const plan::Plan plan = make_plan(random, trial);
    How how{.dither = pick(random, 0, 1) == 0};
    const Rendering expected = render(plan, trial.source, trial.target, how);
    by_sites += expected.by_sites ? 1 : 0;
    for_each_back_end([&](const BackEnd& back_end) {
      how.backend = back_end.backend;
      const Rendering got = render(plan, trial.source, trial.target, how);
      ASSERT_EQ(got.by_sites, expected.by_sites) << back_end.name() << ", trial " << i;
      const int finer = std::max(depth_of(trial.target) - 10, 0);
      Difference& sum = differences[back_end.name()];
      got.image.for_each_sample([&](int c, int x, int y) {
        const int error = std::abs(got.image.code(c, x, y) - expected.image.code(c, x, y)) >> finer;
        sum.largest = std::max(sum.largest, error);
        sum.beyond_one_code += error > 1 ? 1 : 0;
        ++sum.samples;
      });
    });
  }
  EXPECT_GT(by_sites, trials / 2);
  for (const auto& [name, found] : differences) {
    std::cout << name << ": " << found.beyond_one_code << " of " << found.samples
              << " samples beyond one code, by up to " << found.largest << "\n";
    EXPECT_LE(found.beyond_one_code, found.samples / 10000) << name;
    EXPECT_LE(found.largest, largest) << name;
  }
}

TEST(Sites, FastBackEndsFollowTheReferenceInEveryLayout) {
  expect_agreement(400, 16, [](Random& random, const Trial& trial) {
    const auto plans = usual_plans(depth_of(trial.source.layout), depth_of(trial.target));
    plan::Plan plan = plans[pick(random, 0, static_cast<int>(plans.size()) - 1)].plan;
    plan.input.full_range = pick(random, 0, 4) == 0;
    plan.output.full_range = pick(random, 0, 4) == 0;
    return plan;
  });
}

TEST(Sites, FastBackEndsFollowTheReferenceThroughATable) {
  expect_agreement(60, 2, [](Random& random, const Trial& trial) {
    return plan::Plan{.input = {.depth = depth_of(trial.source.layout)},
                      .output = {.depth = depth_of(trial.target)},
                      .lut = random_lut(random)};
  });
}

// A dim window off the middle, in a picture with black bars.
plan::Plan plan_with_areas(Random& random, const pixel::SourceFrame& frame, Layout target) {
  plan::Plan plan = plan_named("ST 2094-10 to SDR", depth_of(frame.layout), depth_of(target));
  plan::AreaLooks& grade = plan.grade.value();
  plan::Look dim = grade.elsewhere;
  dim.trim.gain = 0.3;
  const int height = frame.frame_row(frame.height);
  const plan::Place corner{pick(random, 0, frame.width / 4), pick(random, 0, height / 4)};
  grade.areas = {{{0, height / 20}, {frame.width - 1 - frame.width / 50, height}, grade.elsewhere},
                 {corner, {corner.x + frame.width / 5, corner.y + height / 5}, dim}};
  grade.elsewhere.trim = {.gain = 0};
  return plan;
}

TEST(Sites, FastBackEndsFollowTheReferenceWithAreas) {
  expect_agreement(100, 16, [](Random& random, const Trial& trial) {
    return plan_with_areas(random, trial.source, trial.target);
  });
}

void expect_luma_as_by_the_pixel(const plan::Plan& plan, const Image& in, bool chroma_too) {
  const Layout layout = in.source().layout;
  const Rendering by_site = render(plan, in.source(), layout, {});
  ASSERT_TRUE(by_site.by_sites);
  const Image by_pixel = render(plan, in.source(), layout, {.rate = ChromaRate::pixel}).image;
  int differences = 0;
  by_pixel.for_each_sample([&](int c, int x, int y) {
    if ((c == 0 || chroma_too) && by_site.image.code(c, x, y) != by_pixel.code(c, x, y)) {
      ++differences;
    }
  });
  EXPECT_EQ(differences, 0);
}

TEST(Sites, AreExactOnFlatColourAndOnGrey) {
  Random random(2);
  for (const auto& [name, plan] : usual_plans()) {
    SCOPED_TRACE(name);
    for (int i = 0; i < 40; ++i) {
      Image flat(Layout::i420_10, 6, 4);
      flat.fill({pick(random, 4, 1019), pick(random, 64, 960), pick(random, 64, 960)});
      expect_luma_as_by_the_pixel(plan, flat, true);
    }
    Image grey(Layout::i420_10, 128, 16);
    grey.for_each_sample(
        [&](int c, int x, int y) { grey.set(c, x, y, c == 0 ? pick(random, 0, 1023) : 512); });
    expect_luma_as_by_the_pixel(plan, grey, true);
  }
}

TEST(Sites, KeepTheEdgesOfAreasSharp) {
  Random random(3);
  for (int i = 0; i < 20; ++i) {
    Image flat(Layout::i420_10, 200, 90);
    flat.siting.top = i % 2 == 0;
    flat.scan = i % 4 < 2 ? Scan::progressive : Scan::interleaved;
    flat.fill({500, 450, 600});
    expect_luma_as_by_the_pixel(plan_with_areas(random, flat.source(), Layout::i420_10), flat,
                                false);
  }
}

TEST(Sites, LeaveAnEdgeOfChromaSharp) {
  const plan::Plan plan = plan_named("PQ to HLG");
  Image edge(Layout::i420_10, 64, 8);
  edge.for_each_sample(
      [&](int c, int x, int y) { edge.set(c, x, y, c == 2 && x >= 16 ? 600 : 512); });
  const Image out = render(plan, edge.source(), Layout::i420_10, {Backend::highway}).image;
  EXPECT_EQ(out.code(2, 15, 2), 512);
  EXPECT_EQ(out.code(2, 16, 2), out.code(2, 31, 2));
  EXPECT_GT(out.code(2, 16, 2), 600);
}

TEST(Sites, MapColouredDetailByThePixel) {
  const plan::Plan plan = plan_named("PQ to SDR");
  Image in(Layout::i420_10, 96, 8);
  in.fill({400, 420, 640});
  for (int y = 0; y < 8; ++y) {
    for (int x = 32; x < 48; ++x) in.set(0, x, y, x % 2 == 0 ? 300 : 500);
  }
  expect_luma_as_by_the_pixel(plan, in, false);
}

TEST(Sites, GiveTheSameBytesWithAnyNumberOfThreads) {
  Random random(5);
  for (int trial = 0; trial < 8; ++trial) {
    const Layout layout = trial % 2 == 0 ? Layout::nv12 : Layout::i420_10;
    const plan::Plan plan = plan_named("Vivid to SDR", 10, depth_of(layout));
    Image in = scene(random, Layout::i420_10, 128, 202);
    in.scan = trial / 2 % 2 == 0 ? Scan::progressive : Scan::interleaved;
    in.siting.top = trial < 4;
    for (const Backend backend : {Backend::reference, Backend::orc, Backend::highway}) {
      How how{.backend = backend, .dither = true};
      const Rendering single = render(plan, in.source(), layout, how);
      EXPECT_TRUE(single.by_sites);
      for (const int threads : {2, 1000}) {
        how.threads = threads;
        EXPECT_EQ(render(plan, in.source(), layout, how).image.bytes(), single.image.bytes());
      }
    }
  }
}

// The mean of a flat area is the 10-bit result, to an eighth of an 8-bit code.
TEST(Sites, DitherToEightBits) {
  for (const int luma : {300, 401, 402, 403, 520}) {
    Image in(Layout::p010, 32, 32);
    in.fill({luma, 490, 541});
    const Image fine =
        render(plan_named("PQ to SDR", 10, 12), in.source(), Layout::i420_12, {}).image;
    for_each_back_end([&](const BackEnd& back_end) {
      const Rendering out = render(plan_named("PQ to SDR", 10, 8), in.source(), Layout::nv12,
                                   {.backend = back_end.backend, .dither = true});
      EXPECT_TRUE(out.by_sites);
      std::array<double, 3> mean{};
      out.image.for_each_sample([&](int c, int x, int y) {
        mean[c] += out.image.code(c, x, y) / (c == 0 ? 1024.0 : 256.0);
      });
      for (const int c : {0, 1, 2}) EXPECT_NEAR(mean[c], fine.code(c, 0, 0) / 16.0, 0.125) << c;
    });
  }
}

TEST(Sites, AreChosenWhereTheGridsAgree) {
  Random random(6);
  Image in(Layout::i420_10, 64, 16);
  in.fill({400, 480, 530});
  const auto by_sites = [&](const std::string& name, ChromaRate rate,
                            const pixel::SourceFrame& from, Layout to = Layout::p010) {
    return render(plan_named(name), from, to, {Backend::highway, rate}).by_sites;
  };
  for (const auto& [name, plan] : usual_plans()) {
    EXPECT_EQ(by_sites(name, ChromaRate::automatic, in.source()), name != "SL-HDR1 rebuilt")
        << name;
    EXPECT_TRUE(by_sites(name, ChromaRate::site, in.source())) << name;
    EXPECT_FALSE(by_sites(name, ChromaRate::pixel, in.source())) << name;
  }
  EXPECT_FALSE(by_sites("PQ to SDR", ChromaRate::site, in.source(), Layout::v210));
  EXPECT_FALSE(by_sites("PQ to SDR", ChromaRate::site, in.source().cropped(1, 0, 60, 16)));
  EXPECT_FALSE(by_sites("PQ to SDR", ChromaRate::site, in.source().cropped(0, 1, 64, 12)));

  Image noise = in;
  noise.randomise(random);
  EXPECT_FALSE(by_sites("PQ to SDR", ChromaRate::site, noise.source()));
}

}  // namespace
}  // namespace hdrcast::test
