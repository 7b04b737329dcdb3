// Annex D's fast pass against the reference, alone and in the plans of slhdr-pre and slhdr-post.
#include <algorithm>

#include "core/adapt/adapter.h"
#include "core/formats/slhdr/receiver.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "kernels/back_ends.h"
#include "support/gamuts.h"

namespace hdrcast::test {
namespace {

using colour::Vector;
using plan::GamutMapping;

constexpr colour::Signal pq{colour::Transfer::pq};
constexpr colour::Signal sdr{colour::Transfer::sdr, colour::bt709, colour::bt709_weights};

GamutCase some_case(Random& random, bool preset) {
  if (!preset) return random_gamut_case(random);
  return pick(random, 0, 1) ? p3_preset : bt2020_preset;
}

// In light, against each colour's largest component.
std::vector<double> errors_of_pass(const GamutMapping& stage, Random& random) {
  std::array<pixel::StripBuffer<float>, 3> roots{};
  std::vector<Vector> expected;
  for (std::size_t i = 0; i < pixel::strip_capacity; ++i) {
    Vector light = colour::scaled(random_rgb(random), stage.peak * (i % 8 ? 1 : 3));
    for (std::size_t c = 0; c < 3; ++c) {
      roots[c][i] = static_cast<float>(std::sqrt(light[c] / 10000));
      light[c] = std::pow(roots[c][i], 2) * 10000;
    }
    expected.push_back(plan::apply(stage, light));
  }
  pixel::make_gamut_pass(stage)({roots[0], roots[1], roots[2]}, {});

  std::vector<double> errors;
  for (std::size_t i = 0; i < pixel::strip_capacity; ++i) {
    for (std::size_t c = 0; c < 3; ++c) {
      EXPECT_TRUE(roots[c][i] >= 0 && roots[c][i] <= 1);
      errors.push_back(std::abs(std::pow(roots[c][i], 2) * 10000 - expected[i][c]) /
                       std::max(std::ranges::max(expected[i]), 1e-4));
    }
  }
  return errors;
}

TEST(GamutPass, FollowsTheReference) {
  for (const bool preset : {true, false}) {
    for_each_back_end([&](const BackEnd& back_end) {
      if (back_end.backend == pixel::Backend::orc) return;  // It has no pass of its own.
      const std::string name = back_end.name();
      Random random(6);
      std::vector<double> errors;
      for (int trial = 0; trial < 400; ++trial) {
        const GamutCase c = some_case(random, preset);
        const double peak = pick(random, 100, 10000);
        std::ranges::copy(errors_of_pass(trial % 2 ? c.forward(peak) : c.inverse(peak), random),
                          std::back_inserter(errors));
      }
      const double largest = std::ranges::max(errors);
      std::cout << name << (preset ? ", presets: " : ", random: ") << largest << "\n";
      EXPECT_LE(largest, preset ? 1e-5 : 3e-4) << name;
    });
  }
}

metadata::MessagePtr message_of(const GamutCase& c, Random& random) {
  auto info = slhdr::recovery_message(slhdr::ColourSpace::bt709, 1000);
  info.parameters.shadow_gain_control = pick(random, 0, 255);
  info.target_picture = {.primaries = slhdr::target_bt709};
  info.src_mdcv = {.max_mastering_luminance = 50 * pick(random, 8, 80)};
  if (c.display == p3_preset.display) info.src_mdcv->primaries = metadata::p3_primaries;
  info.gamut_mapping_mode = slhdr::gamut_explicit;
  info.gamut_mapping_params = c.params;
  return metadata::read_message(write(info));
}

plan::Plan receiver_plan(const metadata::MessagePtr& message) {
  metadata::PictureMetadata picture;
  picture.add(message);
  return slhdr::rebuilding_plan(adapt::Adapter().follow(picture, {sdr.transfer}, {}), {sdr, pq});
}

// A pure power and PQ are infinitely steep at black, where the surface of a gamut has a component.
void compare_plans(bool preset, bool sender) {
  Random random(7);
  Comparison comparison;
  for (int trial = 0; trial < 100; ++trial) {
    const auto message = message_of(some_case(random, preset), random);
    const plan::Plan plan = sender ? slhdr::make_plan(*message, pq, sdr) : receiver_plan(message);
    ASSERT_TRUE(sender ? plan.compression : plan.expansion);
    Image in(pixel::Layout::i420_10, 300, 16);
    in.randomise(random);
    comparison.add(plan, in, pixel::Layout::i420_10);
  }
  comparison.expect_kernel("float");
  comparison.expect_within(sender ? 32 : 12, 2000);
}

TEST(GamutPass, InTheSender) {
  compare_plans(true, true);
  compare_plans(false, true);
}

TEST(GamutPass, InTheReceiver) {
  compare_plans(true, false);
  compare_plans(false, false);
}

}  // namespace
}  // namespace hdrcast::test
