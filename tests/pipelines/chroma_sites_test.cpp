// How near mapping at the chroma sites comes to the truth, beside mapping every pixel. The truth is
// a 4:4:4 picture that is mapped first, and subsampled afterwards, to 12 bits: rounded to 10, it
// would count a whole code wherever a result lies near a half.
#define FMT_HEADER_ONLY
#include <fmt/core.h>
#include <fmt/format.h>

#include <cmath>

#include "core/drawing/font.h"
#include "core/pixel/renderer.h"
#include "support/photographs.h"
#include "support/shared.h"
#include "support/usual_plans.h"

namespace hdrcast::test {
namespace {

using pixel::ChromaRate;
using pixel::Layout;

constexpr colour::Signal pq{colour::Transfer::pq};

struct Grid {
  const char* name;
  Layout layout;
  pixel::Siting siting;
  Layout finer;
};
constexpr std::array grids{Grid{"4:2:0", Layout::i420_10, {}, Layout::i420_12},
                           Grid{"4:2:0, top left", Layout::i420_10, {.top = true}, Layout::i420_12},
                           Grid{"4:2:2", Layout::i422_10, {}, Layout::i422_12}};
constexpr Grid whole{"4:4:4", Layout::i444_10, {}};

Image render(const plan::Plan& plan, const pixel::SourceFrame& in, const Grid& grid,
             ChromaRate rate = ChromaRate::pixel) {
  Image out(plan.output.depth == 10 ? grid.layout : grid.finer, in.width, in.height, 0);
  out.siting = grid.siting;
  pixel::Renderer renderer;
  renderer.prepare(plan, pixel::Backend::automatic);
  renderer.set_chroma_rate(rate);
  renderer.render(in, out.target(), 1);
  if (std::getenv("V") && renderer.went_by_sites() != (rate == ChromaRate::site))
    std::cout << "fell back BAD\n";
  return out;
}

Image subsampled(const colour::Signal& signal, const pixel::SourceFrame& in, const Grid& grid) {
  return render(adapt::conversion::make_plan(signal, {}, signal, {}), in, grid);
}

// BT.709 graphics, at reference white.
Image in_pq(const drawing::Canvas& canvas) {
  Image rgb(Layout::rgbx, canvas.width(), canvas.height());
  rgb.for_each_sample([&](int c, int x, int y) {
    const drawing::Colour colour = canvas.pixels()[y * canvas.width() + x];
    rgb.set(c, x, y, std::array{colour.red, colour.green, colour.blue}[c]);
  });
  const colour::Signal graphics{
      .primaries = colour::bt709, .full_range = true, .depth = 8, .model = colour::Model::rgb};
  return render(adapt::conversion::make_plan(graphics, {}, pq, {}), rgb.source(), whole);
}

// Half of them are the purest that there are.
drawing::Colour any_colour(Random& random) {
  const bool pure = pick(random, 0, 1) == 0;
  const auto level = [&] {
    return static_cast<std::uint8_t>(pure ? 255 * pick(random, 0, 1) : pick(random, 0, 255));
  };
  return {level(), level(), level()};
}

Image chart() {
  Random random(1);
  drawing::Canvas canvas(960, 540);
  canvas.fill({0, 0, 960, 540}, {40, 40, 40});
  for (int i = 0; i < 150; ++i) {
    canvas.fill(
        {pick(random, 0, 900), pick(random, 0, 500), pick(random, 2, 200), pick(random, 2, 120)},
        any_colour(random));
  }
  return in_pq(canvas);
}

Image text() {
  Random random(2);
  drawing::Canvas canvas(960, 540);
  for (int y = 0; y < 540; y += 45) {
    canvas.fill({0, y, 960, 45}, any_colour(random));
    drawing::Font(pick(random, 9, 26))
        .write(canvas, "Home 2 - 1 Away, 87:15. Rain in the west, 14 degrees", 20, y + 36,
               any_colour(random));
  }
  return in_pq(canvas);
}

std::vector<std::pair<std::string, Image>> pictures() {
  std::vector<std::pair<std::string, Image>> list{{"chart", chart()}, {"text", text()}};
  for (const std::string& name : photograph_names()) {
    list.emplace_back(name.substr(0, name.find_first_of(".-_")), photograph(name, false));
  }
  return list;
}

// The picture as the job's input. A receiver of SL-HDR1 gets what the job before it makes.
Image input_of(std::span<const UsualPlan> jobs, std::size_t job, const Image& picture) {
  const plan::Plan& plan = jobs[job].plan;
  const bool rebuilds = std::holds_alternative<plan::Reconstruction>(plan.source);
  return render(
      rebuilds ? jobs[job - 1].plan : adapt::conversion::make_plan(pq, {}, plan.input, {}),
      picture.source(), whole);
}

// Of an image with no padding, luma first.
std::span<const std::int16_t> codes_of(const Image& image) {
  return {reinterpret_cast<const std::int16_t*>(image.bytes().data()), image.bytes().size() / 2};
}

struct Errors {
  Errors(const Image& image, const Image& truth) {
    const auto got = codes_of(image);
    const auto wanted = codes_of(truth);
    const auto rms = [&](std::size_t count) {
      std::int64_t sum = 0;
      for (std::size_t i = 0; i < count; ++i) {
        const int error = 4 * got[i] - wanted[i];
        sum += error * error;
      }
      return std::sqrt(static_cast<double>(sum) / static_cast<double>(count)) / 4;
    };
    luma = rms(static_cast<std::size_t>(image.source().width) * image.source().height);
    all = rms(got.size());
  }

  double luma;
  double all;
};

using ChromaSites = SharedTest;

TEST_F(ChromaSites, ComeNearerToTheTruthThanPixels) {
  const auto list = pictures();
  const auto jobs = usual_plans();
  const auto finer_jobs = usual_plans(10, 12);
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    const auto& [name, plan] = jobs[job];
    std::array<double, grids.size()> mean{};
    double worst = 0;
    for (const auto& [title, picture] : list) {
      const Image master = input_of(jobs, job, picture);
      for (std::size_t g = 0; g < grids.size(); ++g) {
        const Grid& grid = grids[g];
        const Image truth = render(finer_jobs[job].plan, master.source(), grid);
        const Image in = subsampled(plan.input, master.source(), grid);
        const Errors pixel(render(plan, in.source(), grid), truth);
        const Errors site(render(plan, in.source(), grid, ChromaRate::site), truth);
        SCOPED_TRACE(name + ", " + title + ", " + grid.name);
        if (std::getenv("V"))
          std::cout << fmt::format(
              "{:18} {:12} {:16} luma {:.2f} {:.2f} all {:.2f} {:.2f} {:.2f} {}\n", name, title,
              grid.name, pixel.luma, site.luma, pixel.all, site.all, site.all / pixel.all,
              site.all > 1.25 * pixel.all || site.luma > 1.1 * pixel.luma + 0.4 ? "BAD" : "");
        EXPECT_LE(site.all, 1.25 * pixel.all);
        EXPECT_LE(site.luma, 1.1 * pixel.luma + 0.4);
        mean[g] += site.all / pixel.all / static_cast<double>(list.size());
        worst = std::max(worst, site.all / pixel.all);
      }
    }
    std::cout << fmt::format("{}: {:.2f}, {:.2f} and {:.2f} on average, and at most {:.2f}\n", name,
                             mean[0], mean[1], mean[2], worst);
    EXPECT_LE(std::ranges::max(mean), 0.9) << name;
  }
}

}  // namespace
}  // namespace hdrcast::test
