// ST 2094-10 and HDR10+ on the fast back ends against the reference.
#include "core/adapt/reception.h"
#include "core/formats/registry.h"
#include "kernels/back_ends.h"
#include "support/st2094.h"

namespace hdrcast::test {
namespace {

using adapt::PictureSize;
using colour::Transfer;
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

void expect_accuracy(MakePayload make_payload) {
  const char* wanted = std::getenv("HDRCAST_TRIALS");
  for (const Transfer to : {Transfer::pq, Transfer::sdr}) {
    Random random(4);
    Comparison comparison;
    for (int left = wanted ? std::stoi(wanted) : 200; left > 0; --left) {
      const PictureSize size{pick(random, 1, 700), pick(random, 1, 24)};
      const plan::Plan plan = random_plan(random, make_payload(random, size), to, size);
      Image in(Layout::i420_10, size.width, size.height);
      in.randomise(random);
      comparison.add(plan, in, Layout::i420_10);
    }
    comparison.expect_kernel("float", 0.25);
    // SDR's pure power is infinitely steep at black, where the gamut matrix takes many components.
    comparison.expect_within(to == Transfer::pq ? 1 : 24);
  }
}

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
