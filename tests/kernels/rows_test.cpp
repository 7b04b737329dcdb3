// What surrounds the kernels: layouts, chroma filters, threads, and Orc itself.
#include <gtest/gtest.h>
#include <orc/orc.h>
#include <orc/orcparse.h>

#include "core/formats/slhdr/tables.h"
#include "core/pixel/renderer.h"
#include "core/pixel/upsampler.h"
#include "support/image.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using colour::Transfer;
using pixel::Backend;
using pixel::Layout;

constexpr std::array back_ends{Backend::reference, Backend::orc, Backend::highway};

plan::Plan slhdr_plan() {
  return {.source = slhdr::make_reconstruction(slhdr_info(), 1000, 1000),
          .output = {.transfer = Transfer::pq}};
}

Image render(const plan::Plan& plan, Backend backend, const pixel::SourceFrame& in,
             int threads = 1) {
  Image out(Layout::i420_10, in.width, in.height);
  pixel::Renderer renderer;
  renderer.prepare(plan, backend);
  renderer.render(in, out.target(), threads);
  return out;
}

// Otherwise Orc falls back to slow C without a word.
TEST(Orc, EveryProgramCompiles) {
  orc_init();
  for (const char* file : {"resample.orc", "colour.orc", "fixed.orc", "grade.orc", "sites.orc"}) {
    Bytes text = read_file(std::filesystem::path(HDRCAST_ORC_DIR) / file);
    text.push_back(0);
    OrcProgram** programs = nullptr;
    const int count = orc_parse(reinterpret_cast<const char*>(text.data()), &programs);
    const std::unique_ptr<OrcProgram*, decltype(&std::free)> list(programs, std::free);
    EXPECT_GT(count, 0);
    for (OrcProgram* program : std::span(programs, count)) {
      EXPECT_TRUE(ORC_COMPILE_RESULT_IS_SUCCESSFUL(orc_program_compile(program)))
          << orc_program_get_name(program) << ": " << orc_program_get_error(program);
      orc_program_free(program);
    }
  }
}

void expect_exact_expansion(const pixel::RowSteps& steps) {
  for (const Layout layout : {Layout::i420, Layout::nv12, Layout::i420_10, Layout::p010}) {
    for (const bool full_range : {false, true}) {
      const int depth = depth_of(layout);
      const int codes = 1 << depth;
      Image ramp(layout, 2 * codes, 1);
      ramp.for_each_sample([&](int c, int x, int y) { ramp.set(c, x, y, x % codes); });
      plan::Plan plan = slhdr_plan();
      plan.input = {.full_range = full_range, .depth = depth};
      pixel::RowMemory memory;
      memory.reserve(1 << 16);
      pixel::RowAllocator allocator = memory.allocator();
      pixel::Upsampler<std::int16_t> upsampler(ramp.source(), grid_of(ramp.source()), plan.input,
                                               true, steps, allocator);
      const auto rows = upsampler.read(0);

      const colour::Quantisation q = plan.input.quantisation_at_10_bits();
      for (int x = 0; x < codes; ++x) {
        const int code = x << (10 - depth);
        ASSERT_EQ(rows[0][x], plan::full_range_luma(code, q)) << code;
        ASSERT_EQ(rows[1][2 * x], 8 * plan::full_range_chroma(code - 512, q)) << code;
        ASSERT_EQ(rows[2][2 * x], rows[1][2 * x]);
      }
    }
  }
}

TEST(Upsampler, ExpandsEveryCodeToFullRangeExactly) {
  expect_exact_expansion(pixel::orc_row_steps());
  expect_exact_expansion(pixel::highway_row_steps());
}

// It keeps a plan from leaving chroma as it is.
plan::ToneMap unchanging_tone() {
  plan::ToneMap tone;
  for (int i = 0; i <= plan::ToneMap::segments; ++i) {
    const double nits = colour::nits_from_pq(1.0 * i / plan::ToneMap::segments);
    tone.nodes.push_back({static_cast<float>(std::sqrt(nits / colour::pq_peak))});
  }
  return tone;
}

// Up and down together are [1 6 1] / 8 in each direction.
TEST(ChromaFilters, SpreadAnImpulseEvenly) {
  const plan::Plan unchanged{.input = {.transfer = Transfer::pq},
                             .tone = unchanging_tone(),
                             .output = {.transfer = Transfer::pq}};
  Image in(Layout::i420_10, 10, 10);
  in.fill({500, 512, 512});
  in.set(1, 2, 2, 512 + 64);
  constexpr std::array taps{0, 1, 6, 1, 0};
  for (const Backend backend : back_ends) {
    const Image out = render(unchanged, backend, in.source());
    out.for_each_sample([&](int c, int x, int y) {
      const int spread = c == 1 ? taps[x] * taps[y] : 0;
      EXPECT_EQ(out.code(c, x, y), c == 0 ? 500 : 512 + spread) << c << " " << x << " " << y;
    });
  }
}

TEST(Renderer, GivesTheSameBytesWithAnyNumberOfThreads) {
  Random random(3);
  Image in(Layout::i420_10, 101, 203);
  in.randomise(random);
  for (const Backend backend : back_ends) {
    const Image single = render(slhdr_plan(), backend, in.source());
    for (const int threads : {0, 2, 3, 7, 1000}) {
      EXPECT_EQ(render(slhdr_plan(), backend, in.source(), threads).bytes(), single.bytes());
    }
  }
}

TEST(Renderer, TakesWordsAbove1023As1023) {
  Image wild(Layout::i420_10, 64, 4);
  Image tame = wild;
  wild.fill({65535, 40000, 1024});
  tame.fill({1023, 1023, 1023});
  const plan::Plan plain{.source = plan::Decoding{203}, .output = {.transfer = Transfer::pq}};
  for (const Backend backend : back_ends) {
    for (const plan::Plan& plan : {slhdr_plan(), plain}) {
      EXPECT_EQ(render(plan, backend, wild.source()).bytes(),
                render(plan, backend, tame.source()).bytes());
    }
  }
}

TEST(Renderer, KeepsBlackAndGreyExactlyNeutral) {
  for (const Backend backend : back_ends) {
    Image in(Layout::i420_10, 1024, 2);
    in.fill({0, 512, 512});
    for (int x = 0; x < 1024; ++x) in.set(0, x, 0, x);
    const Image out = render(slhdr_plan(), backend, in.source());
    EXPECT_EQ(out.code(0, 64, 0), 64);
    EXPECT_EQ(out.code(0, 940, 0), 723);  // 1000 cd/m²
    for (int x = 1; x < 1024; ++x) {
      ASSERT_GE(out.code(0, x, 0), out.code(0, x - 1, 0));
      ASSERT_EQ(out.code(1, x / 2, 0), 512);
      ASSERT_EQ(out.code(2, x / 2, 0), 512);
    }
  }
}

}  // namespace
}  // namespace hdrcast::test
