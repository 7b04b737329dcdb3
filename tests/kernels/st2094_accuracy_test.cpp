// ST 2094-10 and HDR10+ on the fast back ends against the reference.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "core/adapt/reception.h"
#include "core/formats/registry.h"
#include "core/pixel/renderer.h"
#include "support/image.h"
#include "support/st2094.h"

namespace hdrcast::test {
namespace {

using adapt::PictureSize;
using colour::Transfer;
using pixel::Backend;
using pixel::Layout;
using MakePayload = Bytes (*)(Random&, PictureSize);

plan::Plan random_plan(Random& random, const Bytes& payload, Transfer to, PictureSize size) {
  const auto sometimes = [&] { return pick(random, 0, 3) == 0; };
  const adapt::Choice choice{
      .message = metadata::read_message(payload),
      .stated = {metadata::MasteringDisplay::bt2020(pick(random, 500, 10000), 0.005)}};
  const adapt::Settings settings{
      .display_peak = static_cast<double>(pick(random, 20, sometimes() ? 10000 : 1000)),
      .display_black = sometimes() ? pick(random, 1, 500) / 1000.0 : 0};
  const colour::Signal input{.transfer = Transfer::pq, .full_range = sometimes()};
  colour::Signal output{.transfer = to, .full_range = sometimes()};
  if (to == Transfer::sdr && !sometimes()) {
    output.primaries = colour::bt709;
    output.weights = colour::bt709_weights;
  }
  const auto* reception = formats::hook<&formats::Row::reception>(choice.message->kind.format);
  return reception->make_plan(choice, {input, output, settings, size}).plan;
}

// For Orc, and for Highway on each vector target that this processor has.
std::map<std::string, Difference> differences(MakePayload make_payload, Transfer to) {
  const char* wanted = std::getenv("HDRCAST_TRIALS");
  Random random(4);
  std::map<std::string, Difference> results;
  for (int left = wanted ? std::stoi(wanted) : 200; left > 0; --left) {
    const PictureSize size{pick(random, 1, 700), pick(random, 1, 24)};
    const plan::Plan plan = random_plan(random, make_payload(random, size), to, size);
    Image in(Layout::i420_10, size.width, size.height);
    in.randomise(random);
    const auto picture_by = [&](Backend backend) {
      Image out = in;
      pixel::Renderer renderer;
      renderer.prepare(plan, backend);
      renderer.render(in.source(), out.target(), 1);
      return out;
    };
    const Image exact = picture_by(Backend::reference);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      results[hwy::TargetName(target)].add(exact, picture_by(Backend::highway));
      hwy::SetSupportedTargetsForTest(0);
    }
    results["orc"].add(exact, picture_by(Backend::orc));
  }
  return results;
}

void expect_accuracy(MakePayload make_payload) {
  for (const auto& [name, found] : differences(make_payload, Transfer::pq)) {
    EXPECT_LE(found.largest, 1) << name << " to PQ: " << found.beyond_one_code << " samples";
  }
  // SDR's pure power is infinitely steep at black, where the gamut matrix takes many components.
  for (const auto& [name, found] : differences(make_payload, Transfer::sdr)) {
    EXPECT_LE(found.beyond_one_code, found.samples / 1000) << name << " to SDR";
    std::cout << name << " to SDR: " << found.beyond_one_code << " of " << found.samples
              << " samples beyond one code, by up to " << found.largest << "\n";
  }
}

// Otherwise Orc falls back to slow C without a word.
TEST(Accuracy, St2094Part10WithAnyMetadata) {
  expect_accuracy([](Random& random, PictureSize size) {
    return st2094_10::write(random_st2094_10(random, size.width, size.height));
  });
}

TEST(Accuracy, Hdr10PlusWithAnyMetadata) {
  expect_accuracy(
      [](Random& random, PictureSize) { return hdr10plus::write(random_hdr10plus(random)); });
}

}  // namespace
}  // namespace hdrcast::test
