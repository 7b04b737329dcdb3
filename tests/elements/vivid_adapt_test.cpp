#include <gmock/gmock.h>
#include <hdrcast/meta.h>

#include <cmath>

#include "elements/grey_pictures.h"
#include "support/coded_clip.h"

namespace hdrcast::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

constexpr int half_signal = 502;
constexpr const char* mastered_at_1000 =
    ",mastering-display-info=(string)34000:16000:13250:34500:7500:3000:15635:16450:10000000:50"
    ",content-light-level=(string)1000:400";

// For these statistics and a 4000 cd/m² master, public implementations take a signal of 0.5 to
// 0.435909 on a 500 cd/m² display, and to 0.340009 in SDR.
Bytes known_message() { return vivid::write({1, 0, 1893, 4055, 4094, {}, std::vector{38, 25}}); }
constexpr int adapted_to_500 = 446;
constexpr double nits_in_sdr = 16.3878;

GreyPictures for_500(const std::string& properties = "") {
  return {"vivid-adapt display-peak=500 " + properties, raw_caps("bt2100-pq"), half_signal};
}

TEST(VividAdapt, HoldsTheLastMessageUnderOneCaps) {
  auto adapt = for_500();
  EXPECT_EQ(adapt.next(), half_signal);  // Below the static curve's knee.
  EXPECT_EQ(adapt.next(known_message()), adapted_to_500);
  for (int frame = 0; frame < 200; ++frame) ASSERT_EQ(adapt.next(), adapted_to_500);
  EXPECT_THAT(adapt.caps_history(), ElementsAre(HasSubstr(":5000000:0")));
  EXPECT_EQ(stat(adapt.element(), "held"), 200U);
  EXPECT_EQ(stat(adapt.element(), "plans"), 2U);
}

TEST(VividAdapt, HoldingCanBeLimited) {
  for (const auto& [properties, held] : {std::pair{"max-age=80000000", 2}, {"on-loss=static", 0}}) {
    auto adapt = for_500(properties);
    adapt.next(known_message());
    for (int frame = 0; frame < held; ++frame) EXPECT_EQ(adapt.next(), adapted_to_500);
    EXPECT_EQ(adapt.next(), half_signal);
  }
}

TEST(VividAdapt, AnIdrWithoutMetadataEndsTheHoldButACraDoesNot) {
  const TemporaryFolder folder;
  for (const auto& [open_gop, held] : {std::pair{false, 18U}, {true, 54U}}) {
    CodedClip clip({.frames = 60, .open_gop = open_gop, .colorimetry = "bt2100-pq"});
    clip.add_t35(5, known_message());
    clip.write("mp4mux", folder / "clip.mp4");
    Pipeline pipeline(
        "filesrc location=" + folder / "clip.mp4" +
        " ! qtdemux ! h265parse ! sei-parse ! avdec_h265 ! vivid-adapt name=adapt ! fakesink");
    ASSERT_TRUE(pipeline.run());
    EXPECT_EQ(stat(pipeline.element("adapt").get(), "held"), held);
    EXPECT_EQ(stat(pipeline.element("adapt").get(), "static"), 59 - held);
  }
}

TEST(VividAdapt, TheStaticCurveTakesTheMasteringPeakToTheDisplays) {
  const std::string caps = raw_caps("bt2100-pq") + mastered_at_1000;
  EXPECT_EQ(GreyPictures("vivid-adapt display-peak=400", caps, pq_1000).next(), pq_400);
  EXPECT_EQ(GreyPictures("vivid-adapt display-peak=4000", caps, pq_600).next(), pq_600);
  EXPECT_LT(GreyPictures("vivid-adapt display-peak=400", raw_caps("bt2100-pq"), pq_1000).next(),
            pq_400);
  // 75 % HLG is reference white.
  EXPECT_EQ(GreyPictures("vivid-adapt", raw_caps("bt2100-hlg"), 721).next(), pq_203);
}

TEST(VividAdapt, SdrFollowsTheChosenLaw) {
  const double light = nits_in_sdr / 100;
  for (const auto& [law, signal] : {std::pair{"", std::pow(light, 1 / 2.2)},
                                    {"sdr-law=bt1886", std::pow(light, 1 / 2.4)},
                                    {"sdr-law=bt709", 1.099 * std::pow(light, 0.45) - 0.099}}) {
    GreyPictures adapt(std::string("vivid-adapt ") + law, raw_caps("bt2100-pq"), half_signal,
                       "video/x-raw,colorimetry=bt709");
    EXPECT_NEAR(adapt.next(known_message()), 64 + 876 * signal, 0.6) << law;
  }
}

TEST(VividAdapt, SdrOutputKeepsNothingOfHdr) {
  for (const std::string colorimetry : {"bt709", "bt2020-10"}) {
    Harness adapt("vivid-adapt",
                  raw_caps("bt2100-pq") + mastered_at_1000 + ",dynamic-hdr=<hdr-vivid>",
                  "video/x-raw,colorimetry=" + colorimetry);
    auto in = buffer_of(Image(pixel::Layout::i420_10, 16, 16));
    attach(in.get(), known_message());
    attach(in.get(), hdr10plus_payload(1));
    EXPECT_EQ(gst_buffer_get_meta(adapt.process(std::move(in)).get(), HDRCAST_META_API_TYPE),
              nullptr);
    EXPECT_THAT(
        adapt.caps_history(),
        ElementsAre(testing::AllOf(HasSubstr(colorimetry), Not(HasSubstr("mastering")),
                                   Not(HasSubstr("light-level")), Not(HasSubstr("dynamic-hdr")))));
  }
}

TEST(VividAdapt, ADegenerateCurveCostsAWarningAndNoPicture) {
  auto metadata = vivid::read(known_message());
  metadata.sets = {{0, vivid::BaseCurve{6000, 24, 700, 0, 10, 1, 1, 1, 0, 0}, {}}};
  auto adapt = for_500();
  EXPECT_EQ(adapt.next(vivid::write(metadata)), adapted_to_500);
  EXPECT_THAT(adapt.log().warnings, ElementsAre(HasSubstr("frame 0: hdr-vivid")));
  EXPECT_EQ(stat(adapt.element(), "faults"), 1U);
}

TEST(VividAdapt, SaysThatLaterVersionsAreNotApplied) {
  auto adapt = for_500();
  EXPECT_EQ(adapt.next(from_hex("2600040006ffff")), half_signal);
  EXPECT_THAT(adapt.log().warnings, ElementsAre(HasSubstr("versions 2 to 4")));
}

TEST(VividAdapt, ShowsSdrAtReferenceWhiteWithOneWarning) {
  GreyPictures white("vivid-adapt", raw_caps("bt709"), 940);
  for (int frame = 0; frame < 2; ++frame) EXPECT_EQ(white.next(), pq_203);
  EXPECT_EQ(stat(white.element(), "converted"), 2U);
  EXPECT_THAT(white.log().warnings, ElementsAre(HasSubstr("is SDR")));
}

}  // namespace
}  // namespace hdrcast::test
