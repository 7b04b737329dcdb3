// Each operation against its plain form, on Orc and on every vector target.
#include "core/plan/operations.h"

#include <algorithm>
#include <cmath>

#include "core/adapt/sdr_curves.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "kernels/back_ends.h"
#include "kernels/cubes.h"
#include "support/gamuts.h"

namespace hdrcast::test {
namespace {

using namespace plan;
using colour::Model;
using colour::pq_peak;
using colour::Signal;
using colour::Transfer;
using colour::Vector;
using List = std::vector<Operation>;

// ---- The plain forms. Light is in cd/m².

Vector each(const Vector& v, const auto& function) {
  return {function(v[0]), function(v[1]), function(v[2])};
}

Vector clamped(const Vector& v, double top) {
  return each(v, [&](double c) { return std::clamp(c, 0.0, top); });
}

Vector ootf(const Vector& light, const Signal& signal, double gamma, double least = 0) {
  const double luminance =
      std::max(colour::dot(signal.luminance_weights(), light), least * std::ranges::max(light));
  return luminance > 0 ? colour::scaled(light, std::pow(luminance, gamma - 1)) : Vector{};
}

struct Plain {
  Vector v;
  Place place;

  Vector operator()(const Mix& mix) const { return colour::transform(mix.matrix, v); }

  Vector operator()(const ToSignals& to) const {
    return each(colour::transform(colour::inverse(to.input.components_from_signals()), v),
                [&](double c) { return std::clamp(c, to.bottom, to.top); });
  }

  Vector operator()(const Reshape& from) const { return reshape(from.stage, from.input, v); }

  Vector operator()(const ToLight& law) const {
    const Transfer transfer = law.signal.transfer;
    if (law.pq_ootf) {
      return colour::scaled(each(each(v, colour::nits_from_pq), colour::inverse_pq_ootf),
                            law.white);
    }
    if (transfer == Transfer::pq) return each(v, colour::nits_from_pq);
    if (transfer == Transfer::linear) return colour::scaled(v, law.white);
    if (transfer == Transfer::sdr) {
      return each(v, [&](double c) { return law.white * sdr_light(law.signal.law, c); });
    }
    const Vector scene =
        each(v, [&](double c) { return colour::scene_from_hlg(std::lerp(law.black_lift, 1, c)); });
    return colour::scaled(ootf(scene, law.signal, law.system_gamma, law.least_luminance),
                          law.white);
  }

  Vector operator()(const Rebuild& rebuild) const {
    const auto code = [](double c) { return static_cast<int>(std::lround(1023 * c)); };
    return reconstruct(rebuild.tables, {code(v[0]), code(8 * v[1]), code(8 * v[2])});
  }

  Vector operator()(const GamutMatrix& gamut) const {
    Vector light = colour::scaled(colour::transform(gamut.matrix, v), gamut.gain);
    if (!gamut.luminance) return clamped(light, pq_peak);
    for (std::size_t c = 0; c < 3; ++c) {
      const Vector taken = each(gamut.matrix[c], [](double k) { return std::max(-k, 0.0); });
      const double noise = gamut.noise * gamut.gain * colour::dot(taken, v);
      const double size = std::abs(light[c]);
      if (size < 4 * noise) light[c] *= std::pow(std::max(size - noise, 0.0) / (3 * noise), 2);
    }
    const double grey = std::max(colour::dot(*gamut.luminance, light), 0.0);
    const double lowest = std::ranges::min(light);
    const double kept = lowest < 0 ? grey / (grey - lowest) : 1;
    const Vector fitted = each(light, [&](double c) { return std::lerp(grey, c, kept); });
    return colour::scaled(fitted, pq_peak / std::max(std::ranges::max(fitted), pq_peak));
  }

  Vector operator()(const GamutMapping& mapping) const { return apply(mapping, v); }
  Vector operator()(const LumaMap& map) const { return apply(map, v); }
  Vector operator()(const LuminanceMap& map) const { return apply(map, v); }
  Vector operator()(const Lut& lut) const { return apply(lut, v); }
  Vector operator()(const AreaLooks& looks) const { return apply(looks, v, place); }

  Vector operator()(const Tone& tone) const {
    const bool by_largest = tone.map.style == ToneMap::Style::max_rgb;
    const double measure =
        by_largest ? std::ranges::max(v) : colour::dot(colour::bt2020_weights, v);
    const ToneMap::Value node = tone.map.at(colour::pq_from_nits(measure));
    const double nits = node.level * node.level * pq_peak;
    if (by_largest) return map_max_rgb(v, nits, node.saturation);
    const Vector signal = each(clamped(colour::scaled(v, nits / std::max(measure, 1e-6)), 100),
                               [](double c) { return std::pow(c / 100, 1 / 2.2); });
    const double luma = colour::dot(colour::bt2020_weights, signal);
    return each(signal,
                [&](double c) { return 100 * std::pow(std::lerp(luma, c, node.saturation), 2.2); });
  }

  Vector operator()(const FromLight& law) const {
    const Transfer transfer = law.signal.transfer;
    const Vector light = clamped(colour::scaled(v, 1 / law.white), law.headroom);
    if (law.pq_ootf) return each(each(light, colour::pq_ootf), colour::pq_from_nits);
    if (transfer == Transfer::pq) return each(v, colour::pq_from_nits);
    if (transfer == Transfer::linear) return light;
    if (transfer == Transfer::sdr) {
      return each(light, [&](double c) { return sdr_signal(law.signal.law, c); });
    }
    return each(ootf(light, law.signal, 1 / law.system_gamma), [&](double c) {
      return std::max(colour::hlg_from_scene(c) - law.black_lift, 0.0) / (1 - law.black_lift);
    });
  }

  Vector operator()(const FromSignals& from) const {
    return colour::transform(from.output.components_from_signals(), v);
  }

  Vector operator()(const Decompose& to) const { return decompose(to.tables, v); }
};

// ---- Running a list

constexpr Signal linear{.transfer = Transfer::linear, .model = Model::rgb};
constexpr Signal full_range{.full_range = true};
constexpr Signal pq{Transfer::pq};
constexpr Place first_place{0, 3};

using Pixels = std::vector<Vector>;

Pixels run_deep(const Operations& operations, const pixel::Passes& passes, Pixels pixels) {
  std::array<pixel::StripBuffer<float>, 3> rows{};
  for (std::size_t i = 0; i < 3 * pixels.size(); ++i) rows[i % 3][i / 3] = pixels[i / 3][i % 3];
  make_deep_kernel(operations, passes)
      .run({{rows[0].data(), rows[1].data(), rows[2].data()}, pixels.size(), {first_place}});
  for (std::size_t i = 0; i < 3 * pixels.size(); ++i) pixels[i / 3][i % 3] = rows[i % 3][i / 3];
  return pixels;
}

// Both ends are in the codes of full range.
Pixels run_words(const Operations& operations, const pixel::Passes& passes, Pixels pixels) {
  constexpr Vector span{1023, 8 * 1023, 8 * 1023};
  std::array<pixel::StripBuffer<std::int16_t>, 3> rows{};
  for (std::size_t i = 0; i < 3 * pixels.size(); ++i) {
    rows[i % 3][i / 3] = std::lround(pixels[i / 3][i % 3] * span[i % 3]);
  }
  make_float_kernel(operations, passes)
      .run({rows[0].data(), rows[1].data(), rows[2].data(), pixels.size(), {first_place}});
  for (std::size_t i = 0; i < 3 * pixels.size(); ++i) {
    pixels[i / 3][i % 3] = rows[i % 3][i / 3] / span[i % 3];
  }
  return pixels;
}

Vector any_codes(Random& random) {
  const auto chroma = [&] { return pick(random, -4096, 4088) / (8 * 1023.0); };
  return {pick(random, 0, 1023) / 1023.0, chroma(), chroma()};
}

// A list whose errors are counted in codes of 10 bits, or else as a share of a pixel's light.
struct Trial {
  List list;
  Vector (*draw)(Random&) = random_rgb;
  bool gives_light = false;
  decltype(&run_deep) run = run_deep;
};

double error_of(const Trial& trial, const pixel::Passes& passes, bool fine) {
  Random random(9);
  Pixels pixels(pixel::strip_capacity);
  for (Vector& pixel : pixels) pixel = trial.draw(random);
  const Pixels found = trial.run({trial.list, fine}, passes, pixels);
  double largest = 0;
  for (int x = 0; x < std::ssize(pixels); ++x) {
    Vector expected = pixels[x];
    for (const Operation& operation : trial.list) {
      expected = std::visit(Plain{expected, {x, first_place.y}}, operation);
    }
    constexpr double faint = 0.01 / pq_peak;
    const double unit = trial.gives_light ? std::max(std::ranges::max(expected), faint) : 1 / 1023.;
    for (std::size_t c = 0; c < expected.size(); ++c) {
      EXPECT_TRUE(std::isfinite(found[x][c]));
      largest = std::max(largest, std::abs(found[x][c] - expected[c]) / unit);
    }
  }
  return largest;
}

void expect_plain(const Trial& trial, double tolerance) {
  for_each_back_end([&](const BackEnd& back_end) {
    ASSERT_EQ(back_end.passes().name(), back_end.passes_name());
    for (const bool fine : {false, true}) {
      EXPECT_LE(error_of(trial, back_end.passes(), fine), tolerance) << back_end.name() << fine;
    }
  });
}

// Linear light at both ends leaves the operation nothing to hide behind.
Trial on_light(Operation operation) {
  return {.list = {ToSignals{linear}, ToLight{{linear}}, std::move(operation), FromLight{{linear}},
                   FromSignals{linear}},
          .gives_light = true};
}

std::vector<Law> laws() {
  const auto sdr = [](colour::SdrLaw law) { return Law{{.model = Model::rgb, .law = law}, 203}; };
  const Signal hlg{.transfer = Transfer::hlg, .model = Model::rgb};
  return {{{.transfer = Transfer::pq, .model = Model::rgb}},
          {linear, 1000},
          {hlg, 1000, 1.2},
          {hlg, 400, 1.03, 0.02},
          {hlg, 766, 1},
          sdr(colour::SdrLaw::square),
          sdr(colour::SdrLaw::gamma_2_2),
          sdr(colour::SdrLaw::bt1886),
          sdr(colour::SdrLaw::bt709),
          sdr(colour::SdrLaw::srgb)};
}

// Rolls off towards 500 cd/m².
ToneMap roll_off(ToneMap::Style style, bool desaturates) {
  ToneMap tone{.style = style, .desaturates = desaturates};
  for (int i = 0; i <= ToneMap::segments; ++i) {
    const double signal = 1.0 * i / ToneMap::segments;
    const double nits = colour::nits_from_pq(signal);
    tone.nodes.push_back({static_cast<float>(std::sqrt(nits / (1 + nits / 500) / pq_peak)),
                          static_cast<float>(desaturates ? 1 - signal / 4 : 1)});
  }
  return tone;
}

// ---- One test for each

TEST(Operation, Mix) {
  expect_plain({{Mix{{{{1, -2, 0.5}, {0.25, 1, 3}, {-1, 0, 0.125}}}}}, any_codes}, 0.001);
}

TEST(Operation, ToSignals) {
  for (const Model model : {Model::ycbcr, Model::ictcp}) {
    const Signal input{.transfer = Transfer::pq, .full_range = true, .model = model};
    for (const double top : {1, 2}) {
      expect_plain({{ToSignals{input, top}}, any_codes}, 0.001);
      expect_plain({{ToSignals{input, top}, FromSignals{full_range}}, any_codes, false, run_words},
                   0.51);
    }
  }
}

// The pieces do not meet, and one starts at a code that occurs.
TEST(Operation, Reshape) {
  Reshaping stage{.full_range = true,
                  .neutral = {0, 0.5, 0.5},
                  .to_signals = {{{1, 0.1, 0.2}, {1, -0.1, 0.1}, {1, 0, -0.7}}}};
  stage.curves[0] = {
      0.05, 0.9, {{0, {0.1, 0.9, -0.2}}, {(300 - 1.0 / 64) / 1024, {0.3, 0.5}}, {0.7, {0, 0, 1}}}};
  stage.curves[1].pieces = {
      {0,
       {0.2},
       {{0.1, 0.5, 0, 0.1, 0, -0.2, 0.3}, {0, 0.1, -0.1, 0, 0.2}, {0.1, 0, 0, 0, 0, 0.3, -1}}}};
  stage.curves[2].pieces = {{0, {0.4, 0.2}}, {0.4999, {0.3}, {{0, 0, 0.4}}}};
  expect_plain({{Reshape{full_range, stage}}, any_codes}, 0.01);
  expect_plain({{Reshape{full_range, stage}, FromSignals{full_range}}, any_codes, false, run_words},
               0.51);
}

TEST(Operation, ToLight) {
  for (const Law& law : laws()) {
    expect_plain({{ToSignals{law.signal}, ToLight{law}, FromLight{{linear}}}, random_rgb, true},
                 1e-3);
  }
  // One of the weights of L, M and S is negative, and a dim display's OOTF has a negative power.
  const ToLight lms{{{.transfer = Transfer::hlg, .model = Model::ictcp}, 200, 0.94}, 0.05};
  expect_plain({{ToSignals{lms.signal}, lms, FromLight{{linear}}}, any_codes, true}, 1e-3);
}

TEST(Operation, Rebuild) {
  auto info = slhdr_info();
  for (const std::array k : {std::array{0, 0, 0}, std::array{40, 100, 200}}) {
    info.k_coefficient_value = k;
    const Rebuild rebuild{full_range, slhdr::make_reconstruction(info, 1000, 1000)};
    expect_plain({{rebuild, FromLight{{linear}}}, any_codes, true}, 1e-3);
    expect_plain({{rebuild, FromLight{{pq}}, FromSignals{full_range}}, any_codes, false, run_words},
                 1);
  }
}

TEST(Operation, GamutMatrix) {
  for (const auto& to : {colour::bt2020, colour::bt709}) {
    for (const double gain : {1, 10}) {
      const colour::Matrix matrix = colour::gamut_matrix(colour::bt2020, to);
      expect_plain(on_light(GamutMatrix{matrix, gain}), 1e-5);
      for (const double noise : {0.0, 0.0175}) {
        const Vector weights = Signal{.primaries = to}.luminance_weights();
        expect_plain(on_light(GamutMatrix{matrix, gain, weights, noise}), 1e-5);
      }
    }
  }
}

TEST(Operation, GamutMapping) {
  for (const GamutCase& preset : {p3_preset, bt2020_preset}) {
    expect_plain(on_light(preset.forward(4000)), 1e-4);
    expect_plain(on_light(preset.inverse(4000)), 1e-4);
  }
}

// Its table is indexed in PQ, so its errors are counted there.
TEST(Operation, Tone) {
  for (const bool desaturates : {false, true}) {
    for (const auto style : {ToneMap::Style::max_rgb, ToneMap::Style::luminance}) {
      const Tone tone{roll_off(style, desaturates)};
      expect_plain({{ToSignals{linear}, ToLight{{linear}}, tone, FromLight{{pq}}}}, 0.5);
    }
    const Tone of_input{roll_off(ToneMap::Style::max_rgb, desaturates), true};
    expect_plain({{ToSignals{pq}, ToLight{{pq}}, of_input, FromLight{{pq}}}, any_codes}, 0.5);
  }
}

TEST(Operation, LumaMapAndLuminanceMap) {
  for (const auto method : {adapt::Method::bt2446_a, adapt::Method::bt2446_c}) {
    for (const bool up : {false, true}) {
      const Operation map = std::visit([](const auto& kind) { return Operation(kind); },
                                       adapt::bt2446_stage({method, 0.1}, up).map);
      const Law sdr{{.model = Model::rgb}, up ? 130.0 : 2000.0};
      expect_plain({{ToSignals{sdr.signal}, ToLight{sdr}, map, FromLight{{pq}}}}, 0.5);
    }
  }
}

TEST(Operation, Lut) {
  Random random(3);
  for (int trial = 0; trial < 24; ++trial) {
    const List list{ToSignals{full_range, 4, -4}, random_lut(random), FromSignals{full_range}};
    expect_plain({list, any_codes}, 0.2);
    expect_plain({list, any_codes, false, run_words}, 0.7);
  }
}

// The two parts of BT.709's curve do not quite meet, which is worth 0.7 of a PQ code.
TEST(Operation, PqOotf) {
  const Law scene{
      .signal = {.transfer = Transfer::pq, .model = Model::rgb}, .white = 6600, .pq_ootf = true};
  expect_plain({{ToSignals{scene.signal}, ToLight{scene}, FromLight{{pq}}}}, 0.7);
  expect_plain({{ToSignals{pq}, ToLight{{pq}}, FromLight{scene}}, any_codes}, 0.7);
}

TEST(Operation, AreaLooks) {
  const Look plain{.curve = {0, 1, 0.001}};
  const Look trimmed{
      .curve = {-0.05, 0.8, 0.002}, .trim = {1.1, 0.01, 0.9, 0.1, -0.1}, .peak = 400};
  // Only the first area has the row, and neither of its ends is at the end of a vector.
  expect_plain(on_light(AreaLooks{{{{37, 0}, {301, 3}, trimmed}, {{0, 4}, {511, 9}, {}}}, plain}),
               1e-3);
}

TEST(Operation, FromLight) {
  for (const Law& law : laws()) {
    expect_plain({{ToSignals{linear}, ToLight{{linear, 2 * law.white}}, FromLight{law}}}, 0.2);
    if (law.signal.transfer != Transfer::sdr && law.signal.transfer != Transfer::hlg) continue;
    expect_plain({{ToSignals{linear}, ToLight{{linear, 2 * law.white}}, FromLight{law, 1.5}}}, 0.4);
  }
}

TEST(Operation, FromSignals) {
  for (const Model model : {Model::ycbcr, Model::ictcp}) {
    const Signal output{.transfer = Transfer::hlg, .full_range = true, .model = model};
    expect_plain({{FromSignals{output}}}, 0.001);
    expect_plain({{ToSignals{full_range}, FromSignals{output}}, any_codes, false, run_words}, 0.51);
  }
}

TEST(Operation, Decompose) {
  const Plan plan =
      slhdr::make_plan(*metadata::read_message(slhdr::write(slhdr_info())), pq, full_range);
  const Decompose to{full_range, std::get<Decomposition>(plan.target)};
  expect_plain({{ToSignals{linear}, ToLight{{linear, 2000}}, to}}, 0.5);
  expect_plain({{ToSignals{{.transfer = Transfer::pq, .full_range = true}}, ToLight{{pq}}, to},
                any_codes,
                false,
                run_words},
               1);
}

// ---- Kernels for whole lists

TEST(Fusing, NeverPassesOverAnOperation) {
  const Reconstruction tables = slhdr::make_reconstruction(slhdr_info(), 1000, 1000);
  const Plan in_16_bits{.source = tables, .output = pq};
  const Plan from_bt709{.input = {.primaries = colour::bt709}, .source = tables, .output = pq};
  const Plan tone{.input = pq, .tone = roll_off(ToneMap::Style::max_rgb, true), .output = pq};
  for_each_back_end([&](const BackEnd& back_end) {
    const pixel::Passes& passes = back_end.passes();
    EXPECT_EQ(passes.fuse(lower(in_16_bits)).name, "16-bit");
    EXPECT_EQ(passes.fuse(lower(tone)).name, "16-bit");
    EXPECT_EQ(passes.fuse(lower(from_bt709)).name, back_end.target <= HWY_AVX3 ? "fused" : "");
    for (const Plan& plan : {in_16_bits, from_bt709, tone}) {
      const Operations whole = lower(plan);
      for (int at = 0; at <= std::ssize(whole.list); ++at) {
        for (const Operation& extra :
             List{AreaLooks{}, Mix{}, GamutMatrix{.luminance = colour::bt2020_weights}}) {
          Operations longer = whole;
          longer.list.insert(longer.list.begin() + at, extra);
          EXPECT_FALSE(passes.fuse(longer).run) << back_end.name() << " " << at;
        }
      }
    }
  });
}

}  // namespace
}  // namespace hdrcast::test
