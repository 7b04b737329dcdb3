// The shaders on Mesa against the reference, over random plans, layouts and pixels.
#include <gtest/gtest.h>

#include "core/adapt/adapter.h"
#include "core/adapt/conversion.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "core/pixel/renderer.h"
#include "kernels/cubes.h"
#include "support/gamuts.h"
#include "support/gpu.h"
#include "support/image.h"
#include "support/st2094.h"

namespace hdrcast::test {
namespace {

using colour::Signal;
using colour::Transfer;
using pixel::Layout;
using plan::Plan;

constexpr adapt::PictureSize size{61, 22};

// Fills `out`, whose three components are read back as they are.
void render(Gpu& gpu, const Plan& plan, const pixel::SourceFrame& whole,
            const pixel::SourceFrame& in, Image& out, std::span<const drawing::Layer> layers = {}) {
  const int depth = plan.output.depth;
  std::vector<std::uint32_t> words;
  gpu.run([&] {
    const std::vector<guint> planes = gpu.upload(whole);
    const gl::Renderer::Target target = gpu.new_target(in.width, in.height, depth);
    gpu.renderer().use(glsl::make_shader(plan, in, {.dither = true}));
    gpu.renderer().render(planes, target, layers);
    words = gpu.download(target);
    gpu.delete_textures();
  });
  out.for_each_sample([&](int c, int x, int y) {
    out.set(c, x, y, static_cast<int>(words[y * in.width + x] >> (c * depth)) & ((1 << depth) - 1));
  });
}

// It lasts, so that a shader is compiled only once.
Gpu& gpu_for(GstGLAPI api) {
  // Never destroyed, since Mesa may be gone by then.
  static auto* const all = new std::map<GstGLAPI, Gpu>;
  return all->try_emplace(api, api).first->second;
}

bool sometimes(Random& random) { return pick(random, 0, 3) == 0; }

Signal input_signal(Random& random, Transfer transfer) {
  Signal signal{.transfer = transfer, .full_range = sometimes(random)};
  if (transfer == Transfer::sdr && pick(random, 0, 1) == 1) {
    signal.primaries = colour::bt709;
    signal.weights = colour::bt709_weights;
  }
  signal.depth = std::array{8, 10, 10, 10, 10, 12}.at(pick(random, 0, 5));
  return signal;
}

// R'G'B' in full range, as a display takes it.
Signal output_signal(Transfer transfer) {
  return {.transfer = transfer,
          .primaries = transfer == Transfer::sdr ? colour::bt709 : colour::bt2020,
          .full_range = true,
          .model = colour::Model::rgb};
}

Layout layout_for(Random& random, int depth) {
  if (depth == 8) return Layout::nv12;
  if (depth == 10) return Layout::p010;
  return sometimes(random) ? Layout::i444_12 : Layout::i420_12;
}

// What hdr-gl-auto would do with a picture.
Plan channel_plan(Random& random, const Bytes& payload, Transfer from, Transfer to) {
  metadata::PictureMetadata picture;
  picture.mastering = metadata::MasteringDisplay::bt2020(pick(random, 500, 4000), 0.005);
  if (!payload.empty()) picture.add(metadata::read_message(payload));
  const adapt::Settings settings{.display_peak = 1.0 * pick(random, 100, 2000),
                                 .display_black = sometimes(random) ? 0.05 : 0};
  Signal input = input_signal(random, from);
  input.depth = std::min(input.depth, 10);
  return adapt::make_plan(adapt::Adapter().follow(picture, {from}, {}),
                          {input, output_signal(to), settings, size})
      .plan;
}

Transfer any_of(Random& random, std::initializer_list<Transfer> transfers) {
  return std::data(transfers)[pick(random, 0, static_cast<int>(transfers.size()) - 1)];
}

Transfer any_display(Random& random) { return any_of(random, {Transfer::pq, Transfer::sdr}); }

Plan slhdr_plan(Random& random) {
  auto info = random_slhdr(random);
  info.sl_hdr_mode_value_minus1 = 0;
  info.src_mdcv.value().max_mastering_luminance = pick(random, 125, 4000);
  Plan plan = channel_plan(random, slhdr::write(info), Transfer::sdr, Transfer::pq);
  plan.expansion.reset();
  return plan;
}

class Shaders : public testing::TestWithParam<GstGLAPI> {
 protected:
  void SetUp() override {
    if (GetParam() == GST_GL_API_GLES2 && !GST_GL_HAVE_GLES2) GTEST_SKIP() << "no OpenGL ES here";
  }

  // 99.9 % of samples are within 2 codes, and all within `largest`. HDRCAST_TRIALS makes a longer
  // run by hand.
  static void expect_accuracy(int largest, const std::function<Plan(Random&)>& make_plan) {
    const char* wanted = std::getenv("HDRCAST_TRIALS");
    Random random(17);
    std::map<int, std::size_t> errors;
    std::size_t samples = 0;
    // The time goes into compiling, and both kinds of context get the same text.
    const int usual = GetParam() == GST_GL_API_GLES2 ? 16 : 2;
    for (int left = wanted ? std::stoi(wanted) : usual; left > 0; --left) {
      const Plan plan = make_plan(random);
      Image in(layout_for(random, plan.input.depth), size.width + 4, size.height + 6, 0);
      in.randomise(random);
      in.siting = {!sometimes(random), sometimes(random)};
      if (sometimes(random)) in.scan = static_cast<pixel::Scan>(pick(random, 1, 3));
      const pixel::SourceFrame source =
          in.source().cropped(pick(random, 0, 4), pick(random, 0, 6), size.width, size.height);
      const Layout deep =
          plan.output.model == colour::Model::rgb ? Layout::gbr_10 : Layout::i444_10;
      Image expected(plan.output.depth == 8 ? Layout::gbr : deep, size.width, size.height);
      Image found = expected;
      pixel::Renderer reference;
      reference.prepare(plan, pixel::Backend::reference);
      reference.set_dither(true);
      reference.render(source, expected.target(), 1);
      render(gpu_for(GetParam()), plan, in.source(), source, found);
      found.for_each_sample([&](int c, int x, int y) {
        ++errors[std::abs(found.code(c, x, y) - expected.code(c, x, y))];
        ++samples;
      });
    }
    const std::size_t beyond = samples - errors[0] - errors[1] - errors[2];
    const int worst = std::ranges::find_if(errors.rbegin(), errors.rend(), [](auto e) {
                        return e.second > 0;
                      })->first;
    std::cout << "Of " << samples << " samples, " << samples - errors[0] << " differ, " << beyond
              << " by more than 2 codes, and none by more than " << worst << "\n";
    EXPECT_LE(beyond * 1000, samples);
    EXPECT_LE(worst, largest);
    // An error in the rounding or the dither would stay within a code, but touch many more.
    EXPECT_LE((samples - errors[0]) * 50, samples);
  }
};

TEST_P(Shaders, SlHdr) { expect_accuracy(2, slhdr_plan); }

TEST_P(Shaders, AnnexD) {
  expect_accuracy(64, [](Random& random) {
    Plan plan = slhdr_plan(random);
    const GamutCase gamut = sometimes(random) ? bt2020_preset : random_gamut_case(random);
    plan.expansion = gamut.inverse(std::get<plan::Reconstruction>(plan.source).peak);
    return plan;
  });
}

TEST_P(Shaders, Vivid) {
  expect_accuracy(16, [](Random& random) {
    const Bytes payload = vivid::write(random_vivid(random));
    const Transfer from = any_of(random, {Transfer::pq, Transfer::hlg});
    return channel_plan(random, payload, from, any_display(random));
  });
}

TEST_P(Shaders, Hdr10Plus) {
  expect_accuracy(16, [](Random& random) {
    const Bytes payload = hdr10plus::write(random_hdr10plus(random));
    return channel_plan(random, payload, Transfer::pq, any_display(random));
  });
}

TEST_P(Shaders, St2094Part10WithTrimsAndAreas) {
  expect_accuracy(16, [](Random& random) {
    const Bytes payload = st2094_10::write(random_st2094_10(random, size.width, size.height));
    return channel_plan(random, payload, Transfer::pq, any_display(random));
  });
}

TEST_P(Shaders, Reshaping) {
  expect_accuracy(16, [](Random& random) {
    const auto near = [&](double value, int thousandths) {
      return value + pick(random, -thousandths, thousandths) / 1000.0;
    };
    Plan plan = channel_plan(random, st2094_10_payload(0), Transfer::pq, any_display(random));
    plan::Reshaping& stage = plan.reshaping.emplace(sometimes(random));
    stage.neutral = {0.06, 0.5, 0.5};
    stage.to_signals = colour::inverse(colour::ycbcr_from_rgb(colour::bt2020_weights));
    for (plan::Reshaping::Curve& curve : stage.curves) {
      curve = {near(0.05, 50), near(0.95, 50)};
      for (int i = 0, count = pick(random, 1, 8); i < count; ++i) {
        // Between two codes, as a message's pivots are.
        auto& piece = curve.pieces.emplace_back(
            120 * i / 1024.0 - 1e-5, std::array{near(0, 50), near(1, 100), near(0, 100)});
        piece.cross_terms.resize(pick(random, 0, 3));
        for (auto& terms : piece.cross_terms)
          std::ranges::generate(terms, [&] { return near(0, 50); });
      }
    }
    return plan;
  });
}

TEST_P(Shaders, ConversionsInAnyRangeAndDepth) {
  expect_accuracy(16, [](Random& random) {
    const auto any = [&] { return static_cast<Transfer>(pick(random, 0, 3)); };
    Signal input = input_signal(random, any());
    const bool hdr = input.transfer == Transfer::pq || input.transfer == Transfer::hlg;
    if (hdr && sometimes(random)) input.model = colour::Model::ictcp;
    Signal output = output_signal(any());
    output.full_range = sometimes(random);
    if (sometimes(random)) output.law = colour::SdrLaw::srgb;
    if (sometimes(random)) output.depth = 8;
    return adapt::conversion::make_plan(input, {}, output,
                                        {.display_peak = 500.0 * pick(random, 0, 3)});
  });
}

// No receiver makes these, but every operation has a shader form.
TEST_P(Shaders, MethodsTablesAndDecomposition) {
  int turn = 0;
  expect_accuracy(64, [&](Random& random) {
    const Signal hdr{any_of(random, {Transfer::pq, Transfer::hlg})};
    const Signal sdr{Transfer::sdr, colour::bt709, colour::bt709_weights};
    const int kind = turn++ % 8;
    if (kind == 0) return Plan{.input = hdr, .output = sdr, .lut = random_lut(random)};
    if (kind <= 4) {
      const bool up = turn / 8 % 2 == 0;
      return adapt::conversion::make_plan(up ? sdr : Signal{Transfer::pq}, {},
                                          up ? Signal{Transfer::pq} : sdr,
                                          {.look = {static_cast<adapt::Method>(kind)}});
    }
    if (kind == 5) {
      Plan plan = channel_plan(random, {}, Transfer::pq, Transfer::sdr);
      plan.tone.value().style = plan::ToneMap::Style::luminance;
      return plan;
    }
    Plan plan = slhdr::make_plan(*metadata::read_message(slhdr::write(slhdr_info())), hdr, sdr);
    if (kind == 7) plan.compression = random_gamut_case(random).forward(1000);
    return plan;
  });
}

TEST_P(Shaders, LayersAreBlendedAsOnTheProcessor) {
  Random random(3);
  drawing::Canvas canvas(40, 12);
  for (int i = 0; i < 40 * 12; ++i) {
    const auto byte = [&] { return static_cast<std::uint8_t>(pick(random, 0, 255)); };
    canvas.plot(i % 40, i / 40, {byte(), byte(), byte(), byte()});
  }
  for (const int depth : {8, 10}) {
    Plan plan{.input = {Transfer::pq}, .output = output_signal(Transfer::pq)};
    plan.output.depth = depth;
    const auto overlay = std::make_shared<drawing::Overlay>();
    drawing::Palette(plan.output).encode(canvas, *overlay);
    const std::array<drawing::Layer, 2> layers{{{overlay, -3, -2}, {overlay, 30, 15}}};
    Image in(Layout::p010, size.width, size.height, 0);
    in.randomise(random);
    Image expected(depth == 8 ? Layout::gbr : Layout::gbr_10, size.width, size.height);
    Image found = expected;
    render(gpu_for(GetParam()), plan, in.source(), in.source(), expected);
    for (const drawing::Layer& layer : layers)
      overlay->blend_onto(expected.target(), layer.left, layer.top);
    render(gpu_for(GetParam()), plan, in.source(), in.source(), found, layers);
    Difference difference;
    difference.add(found, expected);
    EXPECT_LE(difference.largest, 1) << depth;
  }
}

INSTANTIATE_TEST_SUITE_P(On, Shaders, testing::Values(GST_GL_API_GLES2, GST_GL_API_OPENGL3),
                         [](const auto& api) { return api.index == 0 ? "Gles" : "Desktop"; });

TEST(UsualTexts, CoverEveryPictureOfAChannel) {
  Random random(5);
  const pixel::SourceFrame frame{Layout::p010, size.width, size.height};
  for (const Transfer to : {Transfer::sdr, Transfer::pq, Transfer::hlg}) {
    const std::vector usual = glsl::usual_texts(output_signal(to), frame, {.dither = true});
    for (int trial = 0; trial < 200; ++trial) {
      auto info = random_slhdr(random);
      info.sl_hdr_mode_value_minus1 = 0;
      const std::array<Bytes, 5> payloads{
          {{},
           slhdr::write(info),
           vivid::write(random_vivid(random)),
           hdr10plus::write(random_hdr10plus(random)),
           st2094_10::write(random_st2094_10(random, size.width, size.height))}};
      const Plan plan =
          channel_plan(random, payloads[trial % 5], static_cast<Transfer>(trial % 3), to);
      const std::string text = glsl::make_shader(plan, frame, {.dither = true}).text;
      ASSERT_EQ(std::ranges::count(usual, text), 1) << text.substr(text.find("void main"));
    }
  }
}

}  // namespace
}  // namespace hdrcast::test
