// The fast back ends against the reference, over random legal metadata, formats and pixels.
#include "core/adapt/adapter.h"
#include "core/adapt/conversion.h"
#include "core/formats/registry.h"
#include "core/formats/slhdr/receiver.h"
#include "core/formats/slhdr/sender.h"
#include "core/formats/slhdr/tables.h"
#include "core/pixel/fixed_plan.h"
#include "kernels/back_ends.h"
#include "kernels/cubes.h"

namespace hdrcast::test {
namespace {

using colour::Signal;
using colour::Transfer;
using pixel::Layout;
using plan::Plan;

// HDRCAST_TRIALS makes a longer run by hand.
int trials() {
  const char* text = std::getenv("HDRCAST_TRIALS");
  return text ? std::stoi(text) : 150;
}

Signal random_signal(Random& random, Transfer transfer, bool bt709) {
  return {transfer, bt709 ? colour::bt709 : colour::bt2020,
          bt709 ? colour::bt709_weights : colour::bt2020_weights, pick(random, 0, 2) == 0,
          pick(random, 0, 4) == 0 ? 8 : 10};
}

Layout random_layout(Random& random, int depth) {
  const bool planar = pick(random, 0, 1) == 0;
  if (depth == 8) return planar ? Layout::i420 : Layout::nv12;
  return planar ? Layout::i420_10 : Layout::p010;
}

using PlanMaker = std::function<Plan(Random&)>;

Comparison compare_back_ends(const PlanMaker& make_plan) {
  Random random(2);
  Comparison comparison;
  for (int trial = 0; trial < trials(); ++trial) {
    const Plan plan = make_plan(random);
    Image in(random_layout(random, plan.input.depth), pick(random, 1, 700), pick(random, 1, 24));
    in.randomise(random);
    comparison.add(plan, in, random_layout(random, plan.output.depth));
  }
  return comparison;
}

// The kernel under test must run at least that share of the plans.
void expect_within_one_code(const PlanMaker& make_plan, const char* kernel = "float",
                            double share = 0.25) {
  const Comparison comparison = compare_back_ends(make_plan);
  comparison.expect_kernel(kernel, share);
  comparison.expect_within(1);
}

// A pure power is infinitely steep at black, where the gamut matrix takes many components.
void expect_nearly_all_within_one_code(int largest, const PlanMaker& make_plan) {
  const Comparison comparison = compare_back_ends(make_plan);
  comparison.expect_kernel("float", 0.5);
  comparison.expect_within(largest);
}

Plan slhdr_plan(Random& random, const std::optional<slhdr::Info>& info) {
  metadata::PictureMetadata picture;
  if (info) picture.add(metadata::read_message(slhdr::write(*info)));
  const adapt::Settings settings{pick(random, 0, 1) ? 0.0 : pick(random, 100, 4000)};
  const auto choice = adapt::Adapter().follow(picture, {Transfer::sdr}, {});
  const Signal input = random_signal(random, Transfer::sdr, pick(random, 0, 2) == 0);
  return slhdr::rebuilding_plan(choice,
                                {input, random_signal(random, Transfer::pq, false), settings});
}

Plan vivid_plan(Random& random, const std::optional<vivid::Metadata>& metadata, Transfer from,
                Transfer to) {
  adapt::Choice choice;
  if (metadata) choice.message = metadata::read_message(vivid::write(*metadata));
  choice.stated.mastering = metadata::MasteringDisplay::bt2020(pick(random, 500, 10000), 0.005);
  const adapt::Settings settings{
      .display_peak = static_cast<double>(pick(random, 100, pick(random, 0, 3) ? 1000 : 10000)),
      .display_black = pick(random, 0, 3) == 0 ? 0.05 : 0,
      .sdr_law = static_cast<colour::SdrLaw>(pick(random, 0, 2))};
  const Signal input = random_signal(random, from, pick(random, 0, 9) == 0);
  const Signal output = random_signal(random, to, to == Transfer::sdr && pick(random, 0, 2) > 0);
  return vivid::reception.make_plan(choice, {input, output, settings}).plan;
}

// Like real metadata, so that it is often fit for the 16-bit kernel.
vivid::Metadata plausible_vivid(Random& random) {
  auto metadata = pick(random, 0, 1) ? vivid_with_curve() : vivid_statistics();
  metadata.average_maxrgb_pq = pick(random, 0, 4095);
  metadata.variance_maxrgb_pq = pick(random, 0, 4095);
  metadata.color_saturation_gain = {pick(random, 0, 255), pick(random, 0, 255)};
  for (auto& set : metadata.sets) {
    set.base.value().m_p = pick(random, 4000, 12000);
    set.base.value().m_a = pick(random, 500, 1023);
  }
  return metadata;
}

TEST(Accuracy, SlHdrWithAnyMetadata) {
  expect_within_one_code([](Random& random) {
    auto info = random_slhdr(random);
    info.sl_hdr_mode_value_minus1 = 0;
    info.src_mdcv.value().max_mastering_luminance =
        pick(random, 125, pick(random, 0, 1) ? 600 : 10000);
    if (pick(random, 0, 1)) info.k_coefficient_value = {};
    Plan plan = slhdr_plan(random, info);
    plan.expansion.reset();  // Annex D has a bound of its own, in gamut_test.cpp.
    return plan;
  });
}

// Such tables rebuild some colours to millions of cd/m².
TEST(Accuracy, SlHdrWithAnyMetadataThroughAnnexD) {
  expect_nearly_all_within_one_code(32, [](Random& random) {
    for (;;) {
      auto info = random_slhdr(random);
      info.sl_hdr_mode_value_minus1 = 0;
      info.src_mdcv.value().max_mastering_luminance = pick(random, 125, 10000);
      if (Plan plan = slhdr_plan(random, info); plan.expansion) return plan;
    }
  });
}

TEST(Accuracy, SlHdrInSixteenBits) {
  const auto make = [](Random& random) {
    auto info = slhdr_info(0, pick(random, 125, 10000));
    const auto any = random_slhdr(random);
    if (any.sl_hdr_payload_mode == slhdr::parameter_mode) info.parameters = any.parameters;
    for (auto& pivot : info.parameters.saturation_gain) pivot.y = pick(random, 60, 255);
    info.chroma_to_luma_injection = any.chroma_to_luma_injection;
    if (pick(random, 0, 3) == 0) info.matrix_coefficient_value = any.matrix_coefficient_value;
    return slhdr_plan(random, info);
  };
  expect_within_one_code(make, "16-bit", 0.5);
}

Plan on_air_plan(Random& random) {
  auto info = slhdr_info(pick(random, 0, 255), pick(random, 125, 10000));
  if (pick(random, 0, 1)) info.k_coefficient_value = random_slhdr(random).k_coefficient_value;
  if (pick(random, 0, 1)) {
    info.target_picture = {.primaries = slhdr::target_bt709};
    info.src_mdcv.value().primaries = metadata::bt709_primaries;
    info.matrix_coefficient_value = {915, 464, 392, 987};
  }
  return slhdr_plan(random, info);
}

// The plans that AVX-512 has a kernel for: with k or from BT.709, and a gamma of 2 or more.
TEST(Accuracy, SlHdrAsOnAir) {
  const auto make = [](Random& random) {
    for (;;) {
      Plan plan = on_air_plan(random);
      const bool steep = std::get<plan::Reconstruction>(plan.source).gamma >= 2;
      if (steep && !pixel::fixed::Reconstruction::from(lower(plan))) return plan;
    }
  };
  expect_within_one_code(make, "fused", 1);
}

TEST(Accuracy, PlainSdr) {
  expect_within_one_code([](Random& random) { return slhdr_plan(random, std::nullopt); });
}

TEST(Accuracy, VividToPqWithAnyMetadata) {
  expect_within_one_code([](Random& random) {
    return vivid_plan(random, random_vivid(random), Transfer::pq, Transfer::pq);
  });
}

TEST(Accuracy, VividToPqInSixteenBits) {
  const auto make = [](Random& random) {
    return vivid_plan(random, plausible_vivid(random), Transfer::pq, Transfer::pq);
  };
  expect_within_one_code(make, "16-bit", 0.1);
}

TEST(Accuracy, VividFromHlgWithAnyMetadata) {
  expect_within_one_code([](Random& random) {
    return vivid_plan(random, random_vivid(random), Transfer::hlg, Transfer::pq);
  });
}

Transfer pq_or_hlg(Random& random) { return pick(random, 0, 1) ? Transfer::pq : Transfer::hlg; }

TEST(Accuracy, StaticCurveToPq) {
  expect_within_one_code([](Random& random) {
    return vivid_plan(random, std::nullopt, pq_or_hlg(random), Transfer::pq);
  });
}

TEST(Accuracy, VividToSdr) {
  expect_nearly_all_within_one_code(24, [](Random& random) {
    const auto metadata = pick(random, 0, 1) ? random_vivid(random) : plausible_vivid(random);
    return vivid_plan(random, metadata, pq_or_hlg(random), Transfer::sdr);
  });
}

TEST(Accuracy, StaticCurveToSdr) {
  expect_nearly_all_within_one_code(16, [](Random& random) {
    return vivid_plan(random, std::nullopt, pq_or_hlg(random), Transfer::sdr);
  });
}

Plan decomposition_plan(Random& random, bool bt709) {
  const double peak = 50 * pick(random, 3, pick(random, 0, 1) ? 20 : 200);
  const slhdr::Levels levels{pick(random, 0, 60) / 1000.0, pick(random, 60, 100) / 100.0,
                             pick(random, 50, 100) / 100.0};
  auto info = slhdr_info(0, static_cast<int>(peak));
  const auto any = random_slhdr(random);
  const bool wild = pick(random, 0, 2) == 0 && any.sl_hdr_payload_mode == info.sl_hdr_payload_mode;
  info.parameters = wild ? any.parameters : parameters_for(levels, peak);
  info.chroma_to_luma_injection = any.chroma_to_luma_injection;
  if (pick(random, 0, 2) == 0) info = slhdr::in_table_mode(info, peak);
  return slhdr::make_plan(*metadata::read_message(slhdr::write(info)),
                          random_signal(random, pq_or_hlg(random), pick(random, 0, 9) == 0),
                          random_signal(random, Transfer::sdr, bt709));
}

TEST(Accuracy, SlHdrDecomposition) {
  for (const bool bt709 : {false, true}) {
    expect_nearly_all_within_one_code(
        64, [&](Random& random) { return decomposition_plan(random, bt709); });
  }
}

Signal any_signal(Random& random, Transfer transfer) {
  constexpr colour::Primaries p3{{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.3127, 0.3290}};
  Signal signal = random_signal(random, transfer, pick(random, 0, 2) == 0);
  if (pick(random, 0, 5) == 0) signal.primaries = p3;
  if (pick(random, 0, 3) == 0) signal.law = colour::SdrLaw::srgb;
  const bool hdr = transfer == Transfer::pq || transfer == Transfer::hlg;
  if (hdr && signal.primaries == colour::bt2020 && pick(random, 0, 3) == 0) {
    signal.model = colour::Model::ictcp;
  }
  return signal;
}

Plan conversion_plan(Random& random, Transfer to) {
  const auto sometimes = [&](double value) { return pick(random, 0, 1) ? value : 0; };
  const adapt::conversion::Settings settings{
      .display_peak = sometimes(pick(random, 100, pick(random, 0, 3) ? 2000 : 10000)),
      .display_black = sometimes(sometimes(0.05)),
      .reference_white = static_cast<double>(pick(random, 100, 300)),
      .source_peak = sometimes(pick(random, 100, 10000)),
      .compresses_gamut = pick(random, 0, 2) > 0};
  const Signal input = any_signal(random, static_cast<Transfer>(pick(random, 0, 3)));
  return adapt::conversion::make_plan(input, {}, any_signal(random, to), settings);
}

// Whether one component of light is subtracted from another. What is left of a bright pixel can
// then be smaller than a float resolves.
bool subtracts_light(const Plan& plan) {
  return plan.input.model == colour::Model::ictcp ||
         !holds(plan.output.primaries, plan.input.primaries);
}

Plan hdr_conversion_plan(Random& random, bool subtracting) {
  for (;;) {
    Plan plan = conversion_plan(random, static_cast<Transfer>(pick(random, 1, 3)));
    if (subtracts_light(plan) == subtracting) return plan;
  }
}

TEST(Accuracy, ConversionToHdr) {
  expect_within_one_code([](Random& random) { return hdr_conversion_plan(random, false); });
}

TEST(Accuracy, ConversionToHdrInNarrowerPrimariesOrFromIctcp) {
  expect_nearly_all_within_one_code(
      32, [](Random& random) { return hdr_conversion_plan(random, true); });
}

TEST(Accuracy, ConversionToSdr) {
  expect_nearly_all_within_one_code(
      16, [](Random& random) { return conversion_plan(random, Transfer::sdr); });
}

TEST(Accuracy, ConversionByAMethod) {
  expect_nearly_all_within_one_code(32, [](Random& random) {
    const auto method = static_cast<adapt::Method>(pick(random, 1, 4));
    const Signal sdr = any_signal(random, Transfer::sdr);
    const Signal hdr = any_signal(random, static_cast<Transfer>(pick(random, 1, 3)));
    const bool up = pick(random, 0, 1) == 1;
    return adapt::conversion::make_plan(up ? sdr : hdr, {}, up ? hdr : sdr,
                                        {.display_peak = 600.0 * pick(random, 0, 1),
                                         .source_peak = 2000.0 * pick(random, 0, 2),
                                         .compresses_gamut = pick(random, 0, 2) > 0,
                                         .look = {method, 0.1 * pick(random, 0, 1)}});
  });
}

Plan lut_plan(Random& random, colour::Model model) {
  Plan plan{.input = random_signal(random, pq_or_hlg(random), false),
            .output = random_signal(random, Transfer::sdr, true),
            .lut = random_lut(random)};
  plan.input.model = model;
  return plan;
}

TEST(Accuracy, ConversionByATable) {
  expect_within_one_code([](Random& random) { return lut_plan(random, colour::Model::ycbcr); });
  expect_nearly_all_within_one_code(
      32, [](Random& random) { return lut_plan(random, colour::Model::ictcp); });
}

}  // namespace
}  // namespace hdrcast::test
