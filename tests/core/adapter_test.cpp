#include "core/adapt/adapter.h"

#include <gmock/gmock.h>

#include "core/plan/reference.h"
#include "support/messages.h"

namespace hdrcast::adapt {
namespace {

using namespace std::chrono_literals;
using colour::Transfer;
using metadata::Format;
using metadata::MasteringDisplay;
using metadata::PictureMetadata;
using Method = Choice::Method;
using testing::ElementsAre;
using testing::HasSubstr;

const Target pq_for_600{{Transfer::pq}, {Transfer::pq}, {600}, {64, 64}};

PictureMetadata picture_with(std::initializer_list<Bytes> payloads) {
  PictureMetadata picture;
  for (const Bytes& payload : payloads) picture.add(metadata::read_message(payload));
  return picture;
}

Bytes vivid_payload(int tag) { return vivid::write(test::vivid_statistics(tag)); }

// Of a picture with the payload, and of the three after it, a second apart, that have none.
std::vector<Method> methods_after(const Bytes& payload, Transfer transfer, const Policy& policy) {
  Adapter adapter;
  std::vector methods{adapter.follow(picture_with({payload}), {transfer}, 1s, policy).method};
  while (methods.size() < 4) methods.push_back(adapter.follow({}, {transfer}, 1s, policy).method);
  return methods;
}

TEST(Adapter, ChoosesTheBestFormatThatGoesWithTheTransfer) {
  const auto all = picture_with({test::st2094_10_payload(1), test::hdr10plus_payload(1),
                                 vivid_payload(1), test::slhdr_persistent(1)});
  const auto process = [&](Transfer transfer, const Policy& policy) {
    Adapter adapter;
    adapter.follow(all, {transfer}, {}, policy);
    return std::string(adapter.process());
  };
  const Policy reversed{.preference = parse_preference("st2094-10+hdr10plus")};
  EXPECT_EQ(process(Transfer::pq, {}), "hdr-vivid");
  EXPECT_EQ(process(Transfer::pq, reversed), "st2094-10");
  EXPECT_EQ(process(Transfer::hlg, reversed), "hdr-vivid");
  EXPECT_EQ(process(Transfer::sdr, reversed), "sl-hdr1");
  EXPECT_EQ(process(Transfer::linear, {}), "linear");
  EXPECT_EQ(process(Transfer::pq, {.dedicated = only(Format::hdr10plus)}), "hdr10plus");
  EXPECT_EQ(process(Transfer::pq, {.dedicated = metadata::FormatSet{}}), "pq");
}

TEST(Adapter, AFormatThatWasPassedOverIsReadyWhenItsTurnComes) {
  Adapter adapter;
  adapter.follow(picture_with({vivid_payload(1), test::hdr10plus_payload(1)}), {Transfer::pq}, {});
  const Choice& choice =
      adapter.follow({}, {Transfer::pq}, 40ms, {.preference = preferring(Format::hdr10plus)});
  EXPECT_EQ(choice.format(), Format::hdr10plus);
  EXPECT_EQ(choice.method, Method::held);
  adapter.forget();
  EXPECT_EQ(adapter.follow({}, {Transfer::pq}, 40ms).format(), std::nullopt);
}

TEST(Adapter, HoldsNothingIntoAnotherProgramme) {
  const Incoming first{Transfer::pq, colour::bt2020, {64, 64}};
  const auto holds_into = [&](const Incoming& next, std::uint32_t programme) {
    const Policy policy{.dedicated = only(Format::hdr_vivid)};
    Adapter adapter;
    PictureMetadata picture = picture_with({vivid_payload(1)});
    picture.programme = 1;
    adapter.follow(picture, first, {}, policy);
    picture = {};
    picture.programme = programme;
    const bool held = adapter.follow(picture, next, 40ms, policy).message != nullptr;
    EXPECT_NE(adapter.begins_programme(), held);
    return held;
  };
  EXPECT_TRUE(holds_into(first, 1));
  EXPECT_TRUE(holds_into(first, 0));
  EXPECT_FALSE(holds_into(first, 2));
  EXPECT_FALSE(holds_into({Transfer::hlg, colour::bt2020, {64, 64}}, 1));
  EXPECT_FALSE(holds_into({Transfer::pq, colour::bt709, {64, 64}}, 1));
  EXPECT_FALSE(holds_into({Transfer::pq, colour::bt2020, {64, 32}}, 1));
}

TEST(Adapter, AppliesTheLossPolicy) {
  constexpr auto own = Method::metadata;
  constexpr auto held = Method::held;
  constexpr auto fallback = Method::fallback;
  constexpr auto plain = Method::plain;
  const Bytes once = slhdr::write(test::slhdr_info());
  const auto after = [](const Bytes& payload, Transfer transfer, OnLoss on_loss) {
    return methods_after(payload, transfer,
                         {metadata::FormatSet().set(), usual_preference(), on_loss, 1s});
  };
  EXPECT_THAT(methods_after(once, Transfer::sdr, {}), ElementsAre(own, held, held, plain));
  EXPECT_THAT(methods_after(vivid_payload(1), Transfer::pq, {}),
              ElementsAre(own, held, held, held));
  EXPECT_THAT(after(once, Transfer::sdr, OnLoss::hold), ElementsAre(own, held, fallback, fallback));
  EXPECT_THAT(after(once, Transfer::sdr, OnLoss::plain), ElementsAre(own, plain, plain, plain));
  EXPECT_THAT(after(test::slhdr_persistent(1), Transfer::sdr, OnLoss::plain), testing::Each(own));
  EXPECT_THAT(after(vivid_payload(1), Transfer::hlg, OnLoss::hold),
              ElementsAre(own, held, fallback, fallback));
  EXPECT_THAT(after(test::hdr10plus_payload(1), Transfer::pq, OnLoss::fall_back),
              ElementsAre(own, fallback, fallback, fallback));
}

TEST(Adapter, AMessageWithNoMasteringDisplayIsAFaultAndALoss) {
  slhdr::Info info = test::slhdr_info();
  Adapter adapter;
  adapter.follow(picture_with({slhdr::write(info)}), {Transfer::sdr}, {});
  info.src_mdcv.reset();
  const Bytes bare = slhdr::write(info, {}, syntax::Strictness::lenient);
  const Choice& choice = adapter.follow(picture_with({bare}), {Transfer::sdr}, 40ms);
  EXPECT_EQ(choice.method, Method::held);
  EXPECT_THAT(choice.fault.value(), HasSubstr("src_mdcv_info_present_flag"));
}

TEST(Adapter, AsksForAPlanOnlyWhenItWouldDiffer) {
  Adapter adapter;
  const auto needs_plan = [&](const PictureMetadata& picture, const Target& target) {
    adapter.follow(picture, {Transfer::pq}, 40ms);
    return adapter.aim(target);
  };
  EXPECT_TRUE(needs_plan({}, pq_for_600));
  EXPECT_FALSE(needs_plan({}, pq_for_600));
  PictureMetadata picture;
  picture.light_level = {2000, 200};
  EXPECT_TRUE(needs_plan(picture, pq_for_600));
  EXPECT_TRUE(needs_plan(picture_with({vivid_payload(1)}), pq_for_600));
  EXPECT_FALSE(needs_plan(picture_with({vivid_payload(1)}), pq_for_600));
  EXPECT_FALSE(needs_plan(picture, pq_for_600));  // Held, and its curve ignores MaxCLL.
  picture.mastering = MasteringDisplay::bt2020(2000, 0);
  EXPECT_TRUE(needs_plan(picture, pq_for_600));
  Target other = pq_for_600;
  other.size.height = 32;
  EXPECT_TRUE(needs_plan(picture, other));
  other.settings.display_peak = 500;
  EXPECT_TRUE(needs_plan(picture, other));

  // This picture is dropped before it is aimed at.
  adapter.follow(picture_with({vivid_payload(2)}), {Transfer::pq}, 40ms);
  EXPECT_TRUE(needs_plan(picture, other));
}

TEST(Adapter, EveryFormatsPlanEndsAtTheDisplaysPeak) {
  const Bytes hdr10plus = hdr10plus::write({.windows = {{.maxscl = {40000, 40000, 40000}}}});
  for (const auto& [payload, transfer] : {std::pair{test::slhdr_persistent(115), Transfer::sdr},
                                          {vivid_payload(1), Transfer::pq},
                                          {hdr10plus, Transfer::pq},
                                          {test::st2094_10_payload(1), Transfer::pq}}) {
    Adapter adapter;
    ASSERT_TRUE(adapter.follow(picture_with({payload}), {transfer}, {}).message);
    Target target = pq_for_600;
    target.input = {transfer};
    adapter.aim(target);
    const plan::Plan plan = adapter.make_plan().plan;
    const double white = plan::ReferenceMapper(plan)(colour::Vector{1, 0, 0}, {32, 32})[0];
    EXPECT_NEAR(colour::nits_from_pq(white), 600, 6) << adapter.process();
  }
}

TEST(Adapter, MetadataThatIsPassedOnLeavesThePictureAlone) {
  Adapter adapter;
  adapter.follow(picture_with({vivid_payload(1)}), {Transfer::pq}, {});
  adapter.pass_on();
  adapter.aim({{Transfer::pq}, {Transfer::pq}});
  EXPECT_TRUE(keeps_signals(adapter.make_plan().plan));
  EXPECT_STREQ(adapter.process(), "pq");
}

TEST(Preference, IsReadFromNames) {
  EXPECT_EQ(usual_preference_text(), "hdr-vivid,hdr10plus,st2094-10,dolby-vision");
  const Preference order = parse_preference("st2094-10, hdr-vivid+st2094-10");
  EXPECT_EQ(order[0], Format::st2094_10);
  EXPECT_EQ(order[1], Format::hdr_vivid);
  EXPECT_THAT([] { parse_preference("hdr-vivid,dolby"); },
              testing::ThrowsMessage<std::invalid_argument>(testing::StrEq(
                  "'dolby' is not hdr-vivid, hdr10plus, st2094-10 or dolby-vision")));
}

}  // namespace
}  // namespace hdrcast::adapt
