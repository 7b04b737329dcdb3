// .cube files, and pixels through the tables that they hold.
#include <cmath>

#include "core/adapt/conversion.h"
#include "core/pixel/renderer.h"
#include "core/plan/cube_file.h"
#include "fuzz/target.h"
#include "support/image.h"

namespace hdrcast::fuzz {
namespace {

void render(const adapt::Look& look, bool deep) {
  const auto layout = deep ? pixel::Layout::i444_12 : pixel::Layout::i420_10;
  const colour::Signal signal{.depth = deep ? 12 : 10};
  const plan::Plan plan = adapt::conversion::make_plan(signal, {}, signal, {.look = look});
  test::Image in(layout, 32, 4);
  in.for_each_sample([&](int c, int x, int y) {
    in.set(c, x, y, (x * 131 + y * 977 + c * 331) % (1 << signal.depth));
  });
  for (const auto backend :
       {pixel::Backend::reference, pixel::Backend::orc, pixel::Backend::highway}) {
    test::Image out(layout, 32, 4);
    pixel::Renderer renderer;
    renderer.prepare(plan, backend);
    renderer.render(in.source(), out.target(), 1);
    require(out.padding_is_untouched(), "only the picture is written");
  }
  for (const double c : apply(look.lut().value(), {0.3, -0.5, 2})) {
    require(std::isfinite(c), "a table gives finite signals");
  }
}

bool run_cube(ByteView input, unsigned job) {
  try {
    render({.cube = std::make_shared<plan::Cube>(plan::read_cube(input)),
            .lut_range = static_cast<adapt::LutRange>(job / 2 % 4)},
           job % 2 == 1);
    return true;
  } catch (const plan::CubeError& error) {
    require(std::string_view(error.what()).starts_with("line "), "a refusal names its line");
    return false;
  }
}

std::vector<Bytes> cube_seeds() {
  const std::string curves = "0 0 0\n0.7 0.6 0.5\n1 1 1.5\n";
  const std::string lattice = "0 0 0\n1 0 .1\n0 1 0\n1 1 0\n0 -0.1 1\n1 0 1\n0 1 1\n1 1 1e0\n";
  return {bytes_of("TITLE \"A\"\r\nLUT_3D_SIZE 2 # B\r\n" + lattice),
          bytes_of("LUT_1D_SIZE 3\nDOMAIN_MIN 0 -1 0\nDOMAIN_MAX 1 2 3\n" + curves),
          bytes_of("LUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE 0 1\nLUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0 2\n"
                   "LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE\n" +
                   curves + lattice)};
}

}  // namespace

const Target cube_target{"cube", run_cube, cube_seeds};

}  // namespace hdrcast::fuzz
