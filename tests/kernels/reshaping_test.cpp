// Whole plans that reshape, on each back end against the reference.
#include <gtest/gtest.h>

#include "core/adapt/adapter.h"
#include "kernels/back_ends.h"
#include "support/dolby_vision.h"

namespace hdrcast::test {
namespace {

using colour::Transfer;
using pixel::Layout;

plan::Plan plan_for(const dolby_vision::Rpu& rpu, int depth, Transfer output,
                    const adapt::Policy& policy) {
  const colour::Signal input{
      .transfer = Transfer::pq, .full_range = rpu.header.bl_video_full_range_flag, .depth = depth};
  metadata::PictureMetadata picture;
  picture.add(metadata::read_message(write(rpu)));
  const adapt::Choice choice = adapt::Adapter().follow(picture, {Transfer::pq}, {}, policy);
  const colour::Signal shown{output, output == Transfer::sdr ? colour::bt709 : colour::bt2020};
  return make_plan(choice, {input, shown, {600}, {128, 64}}).plan;
}

TEST(Reshaping, EveryBackEndFollowsTheReference) {
  Random random(5);
  Comparison comparison;
  for (const auto& [layout, depth] : {std::pair{Layout::i444_10, 10}, {Layout::i444_16, 16}}) {
    Image picture(layout, 128, 64);
    picture.randomise(random);
    for (const Transfer output : {Transfer::pq, Transfer::sdr}) {
      for (const plan::Plan& plan :
           {plan_for(dolby_profile_5(), depth, output, {}),
            plan_for(dolby_profile_5(), depth, output, {metadata::FormatSet{}}),
            plan_for(dolby_with_mmr(), depth, output, {})}) {
        ASSERT_TRUE(plan.reshaping);
        comparison.add(plan, picture, Layout::i444_10);
      }
    }
  }
  comparison.expect_within(1);
}

}  // namespace
}  // namespace hdrcast::test
