// How near mapping at the chroma sites comes to the truth, beside mapping every pixel. The truth is
// a 4:4:4 picture that is mapped first, and subsampled afterwards, to 12 bits: rounded to 10, it
// would count a whole code wherever a result lies near a half.
#include <cmath>
#include <iomanip>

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

// Root mean squares, in 10-bit codes. Each plane counts the same.
struct Errors {
  Errors(const Image& image, const Image& truth) {
    const std::int16_t* got = codes_of(image).data();
    const std::int16_t* wanted = codes_of(truth).data();
    std::array<double, 3> squares{};
    for (const int c : {0, 1, 2}) {
      const int count = image.source().columns(c) * image.source().rows(c);
      std::int64_t sum = 0;
      for (int i = 0; i < count; ++i) {
        const std::int64_t error = 4 * *got++ - *wanted++;
        sum += error * error;
      }
      squares[c] = static_cast<double>(sum) / count / 16;
    }
    luma = std::sqrt(squares[0]);
    all = std::sqrt((squares[0] + squares[1] + squares[2]) / 3);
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
    double mean = 0;
    double worst = 0;
    for (const auto& [title, picture] : list) {
      const Image master = input_of(jobs, job, picture);
      for (const Grid& grid : grids) {
        const Image truth = render(finer_jobs[job].plan, master.source(), grid);
        const Image in = subsampled(plan.input, master.source(), grid);
        const Errors pixel(render(plan, in.source(), grid), truth);
        const Errors site(render(plan, in.source(), grid, ChromaRate::site), truth);
        SCOPED_TRACE(name + ", " + title + ", " + grid.name);
        EXPECT_LE(site.all, 1.25 * pixel.all);
        EXPECT_LE(site.luma, 1.1 * pixel.luma + 0.4);
        mean += site.all / pixel.all / static_cast<double>(list.size() * grids.size());
        worst = std::max(worst, site.all / pixel.all);
      }
    }
    std::cout << std::fixed << std::setprecision(3) << name << ": " << mean
              << " on average, and at most " << worst << "\n";
    EXPECT_LE(mean, 0.9) << name;
  }
}

// Of luma, in a frame that is a crop of the picture.
class PanErrors {
 public:
  PanErrors(const plan::Plan& plan, const plan::Plan& finer, const Image& master, int left,
            ChromaRate rate)
      : width_(master.source().width / 64 * 64 - 64), height_(master.source().height) {
    const pixel::SourceFrame view = master.source().cropped(left, 0, width_, height_);
    const Image truth = render(finer, view, grids[0]);
    const Image out = render(plan, subsampled(plan.input, view, grids[0]).source(), grids[0], rate);
    std::ranges::transform(codes_of(out), codes_of(truth), std::back_inserter(errors_),
                           [](int got, int wanted) { return got - wanted / 4.0; });
  }

  // Against a frame's error one pixel to the right, in every `step`th column.
  [[nodiscard]] double change(const PanErrors& other, int first = 0, int step = 1) const {
    double sum = 0;
    int count = 0;
    for (int y = 0; y < height_; ++y) {
      for (int x = 16 + first; x < width_ - 16; x += step, ++count) {
        const double difference = errors_[y * width_ + x] - other.errors_[y * width_ + x + 1];
        sum += difference * difference;
      }
    }
    return std::sqrt(sum / count);
  }

 private:
  int width_;
  int height_;
  std::vector<double> errors_;
};

// Sites and blocks stay where they are while the picture moves under them, a pixel a frame. What
// the eye follows is a point of the picture, so flicker is the change of its error. A block's edge
// would be a step in the error that mapping by the pixel does not have there.
TEST_F(ChromaSites, ShowNoFlickerAndNoBlockEdgesInASlowPan) {
  const auto jobs = usual_plans();
  const auto finer_jobs = usual_plans(10, 12);
  for (const auto& [title, picture] : pictures()) {
    for (const std::size_t job : {0, 2, 8}) {
      SCOPED_TRACE(jobs[job].name + ", " + title);
      struct Pan {
        double flicker = 0;
        double edges = 0;
      };
      const auto pan = [&, &master = picture](ChromaRate rate) {
        constexpr int frames = 6;
        Pan means;
        PanErrors last(jobs[job].plan, finer_jobs[job].plan, master, 0, rate);
        for (int left = 1; left <= frames; ++left) {
          PanErrors now(jobs[job].plan, finer_jobs[job].plan, master, left, rate);
          means.flicker += now.change(last) / frames;
          means.edges += now.change(now, 15, 16) / frames;
          last = std::move(now);
        }
        return means;
      };
      const Pan site = pan(ChromaRate::site);
      const Pan pixel = pan(ChromaRate::pixel);
      EXPECT_LE(site.flicker, 1.1 * pixel.flicker + 0.2);
      EXPECT_LE(site.edges, 1.1 * pixel.edges + 0.2);
    }
  }
}

}  // namespace
}  // namespace hdrcast::test
