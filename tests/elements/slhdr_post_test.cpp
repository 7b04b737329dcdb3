#include <gmock/gmock.h>

#include "elements/grey_pictures.h"
#include "support/coded_clip.h"

namespace hdrcast::test {
namespace {

using slhdr::write;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// SDR white, which comes out at the peak.
GreyPictures white(const std::string& properties = "") {
  return {"slhdr-post " + properties, raw_caps("bt2020-10"), 940};
}

// Its white stops well short of the peak, which tells it from Annex F's recovery.
slhdr::Info dim_message(int peak = 4000) {
  auto info = slhdr_info(50, peak);
  info.parameters.tone_mapping_input_signal_white_level_offset = 100;
  return info;
}

TEST(SlHdrPost, HoldsForTwoSecondsThenRecoversUnderOneCaps) {
  auto post = white();
  const int applied = post.next(write(dim_message()));
  EXPECT_LT(applied, pq_4000 - 50);
  for (int frame = 1; frame <= 50; ++frame) ASSERT_EQ(post.next(), applied) << frame;
  EXPECT_EQ(post.next(), pq_4000);
  EXPECT_EQ(post.next(write(dim_message())), applied);
  EXPECT_EQ(post.next(slhdr_cancel()), pq_203);
  EXPECT_EQ(post.next(), pq_203);

  EXPECT_THAT(post.caps_history(), ElementsAre(HasSubstr(":40000000:0")));
  EXPECT_EQ(stat(post.element(), "applied"), 2U);
  EXPECT_EQ(stat(post.element(), "held"), 50U);
  EXPECT_EQ(stat(post.element(), "recovered"), 1U);
  EXPECT_EQ(stat(post.element(), "plain-sdr"), 2U);
  EXPECT_EQ(stat(post.element(), "plans"), 4U);
}

TEST(SlHdrPost, APersistentMessageIsNeverLost) {
  auto info = dim_message();
  info.sl_hdr_persistence_flag = true;
  auto post = white("max-age=0 on-loss=sdr");
  const int applied = post.next(write(info));
  for (int frame = 0; frame < 100; ++frame) ASSERT_EQ(post.next(), applied);
}

TEST(SlHdrPost, StartsAsPlainSdrAndKeepsItsCaps) {
  auto post = white();
  EXPECT_EQ(post.next(), pq_203);
  EXPECT_EQ(post.next(write(slhdr_info())), pq_1000);
  EXPECT_THAT(post.caps_history(), ElementsAre(Not(HasSubstr("mastering"))));
}

TEST(SlHdrPost, CapsFollowANewMasteringDisplay) {
  auto post = white();
  EXPECT_EQ(post.next(write(slhdr_info(115, 1000))), pq_1000);
  EXPECT_EQ(post.next(write(slhdr_info(172, 400))), pq_400);
  EXPECT_THAT(post.caps_history(), ElementsAre(HasSubstr(":10000000:0"), HasSubstr(":4000000:0")));
}

TEST(SlHdrPost, OtherLossPoliciesActFromTheFirstFrame) {
  EXPECT_EQ(white("on-loss=recover").next(), pq_1000);
  EXPECT_EQ(white("on-loss=recover display-peak=600").next(), pq_600);
  auto post = white("on-loss=sdr");
  EXPECT_EQ(post.next(write(slhdr_info())), pq_1000);
  EXPECT_EQ(post.next(), pq_203);
}

TEST(SlHdrPost, AFlushForgetsTheHeldMessage) {
  auto post = white();
  post.next(write(slhdr_info()));
  gst_harness_push_event(post.get(), gst_event_new_flush_start());
  gst_harness_push_event(post.get(), gst_event_new_flush_stop(TRUE));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_harness_push_event(post.get(), gst_event_new_segment(&segment));
  EXPECT_EQ(post.next(), pq_203);
}

TEST(SlHdrPost, TheLossPolicyIsExactBehindDroppedFrames) {
  const TemporaryFolder folder;
  CodedClip clip({.frames = 100});
  clip.add_t35(1, write(slhdr_info()));
  clip.add_t35(81, slhdr_cancel());
  clip.write("mp4mux", folder / "clip.mp4");
  Pipeline pipeline("filesrc location=" + folder / "clip.mp4" +
                    " ! qtdemux ! h265parse ! sei-parse ! avdec_h265 ! videorate drop-only=true"
                    " ! video/x-raw,framerate=25/10 ! slhdr-post name=post ! fakesink");
  ASSERT_TRUE(pipeline.run());
  // Neither message's picture gets through.
  const auto post = pipeline.element("post");
  EXPECT_EQ(stat(post.get(), "applied"), 0U);
  EXPECT_EQ(stat(post.get(), "held"), 5U);
  EXPECT_EQ(stat(post.get(), "recovered"), 3U);
}

TEST(SlHdrPost, AdaptsToTheDisplayWithinAnnexE5) {
  auto post = white("display-peak=600");
  EXPECT_EQ(post.next(write(slhdr_info())), pq_600);
  EXPECT_THAT(post.caps_history(), ElementsAre(HasSubstr(":6000000:0")));
  EXPECT_THAT(post.log().warnings, IsEmpty());

  g_object_set(post.element(), "display-peak", 4000.0, nullptr);
  post.next(write(slhdr_info()));
  EXPECT_THAT(post.caps_history().back(), HasSubstr(":20000000:0"));
  EXPECT_THAT(post.log().warnings, ElementsAre(HasSubstr("peaks at 2000")));
}

TEST(SlHdrPost, SaysThatTablesAreNotAdapted) {
  auto info = slhdr_info();
  info.sl_hdr_payload_mode = slhdr::table_mode;
  auto post = white("display-peak=600");
  EXPECT_EQ(post.next(write(info)), pq_1000);
  EXPECT_THAT(post.log().warnings, ElementsAre(HasSubstr("Table-mode")));
}

slhdr::Info gamut_mapped(int mode) {
  auto info = slhdr_info();
  info.target_picture = {.primaries = slhdr::target_bt709};
  info.gamut_mapping_mode = mode;
  return info;
}

int cr_of_red(Harness& post, const slhdr::Info& info) {
  Image red(pixel::Layout::i420_10, 16, 16);
  red.fill({200, 440, 800});
  auto buffer = buffer_of(red);
  attach(buffer.get(), write(info, {}, syntax::Strictness::lenient));
  const auto out = post.process(std::move(buffer));
  return image_of(out.get(), post.caps_history().back()).code(2, 0, 0);
}

TEST(SlHdrPost, UsesThePlainMatrixForUndefinedGamutMappingAndSaysSoOnce) {
  Harness post("slhdr-post", raw_caps("bt709"));
  auto info = gamut_mapped(0);
  info.src_mdcv.value().primaries = metadata::bt709_primaries;
  const int plain = cr_of_red(post, info);
  EXPECT_GT(cr_of_red(post, gamut_mapped(3)), plain + 10);
  EXPECT_THAT(post.log().warnings, IsEmpty());

  for (const int mode : {0, 4, 64, 255}) EXPECT_EQ(cr_of_red(post, gamut_mapped(mode)), plain);
  info = gamut_mapped(1);
  info.gamut_mapping_params.sat_mapping_mode = 3;
  EXPECT_EQ(cr_of_red(post, info), plain);
  EXPECT_THAT(post.log().warnings, ElementsAre(HasSubstr("plain matrix")));
}

TEST(SlHdrPost, SaysOnceThatAFoldedGamutMappingIsEased) {
  auto info = gamut_mapped(1);
  info.gamut_mapping_params = slhdr::preset_2;
  info.gamut_mapping_params.hue_alignment_correction = {7, 7, 7, 7, 7, 7};
  auto post = white("display-peak=600");
  for (int frame = 0; frame < 2; ++frame) EXPECT_EQ(post.next(write(info)), pq_600);
  EXPECT_THAT(post.log().warnings, ElementsAre(HasSubstr("turned back less")));
}

TEST(SlHdrPost, AnAdaptedPictureHasLightLevelsOfZero) {
  auto post = white();
  post.next(write(slhdr_info()));
  g_object_set(post.element(), "display-peak", 600.0, nullptr);
  post.next(write(slhdr_info()));
  post.next(slhdr_cancel());
  EXPECT_THAT(post.caps_history(), ElementsAre(Not(HasSubstr("content-light-level")),
                                               HasSubstr("content-light-level=(string)0:0")));
}

TEST(SlHdrPost, TuningActsFromTheNextPicture) {
  GreyPictures post("slhdr-post display-peak=400", raw_caps("bt2020-10"), 400);
  const int untuned = post.next(write(slhdr_info()));
  g_object_set(post.element(), "tuning-shadow-gain", 2.0, nullptr);
  EXPECT_GT(post.next(write(slhdr_info())), untuned + 5);
  g_object_set(post.element(), "tuning-min-peak", 400.0, nullptr);
  EXPECT_EQ(post.next(write(slhdr_info())), untuned);
  EXPECT_THAT(post.log().warnings, IsEmpty());

  auto unadapted = white("tuning-shadow-gain=2");
  unadapted.next(write(slhdr_info()));
  EXPECT_THAT(unadapted.log().warnings, ElementsAre(HasSubstr("set display-peak")));
}

GreyPictures shown_as(const std::string& colorimetry, int luma,
                      const std::string& properties = "") {
  return {"slhdr-post " + properties, raw_caps("bt2020-10"), luma, raw_caps(colorimetry)};
}

TEST(SlHdrPost, GivesHlgForTheDisplay) {
  EXPECT_EQ(shown_as("bt2100-hlg", 940).next(write(slhdr_info())), 940);
  EXPECT_EQ(shown_as("bt2100-hlg", 940, "display-peak=600").next(write(slhdr_info())), 940);
  EXPECT_EQ(shown_as("bt2100-hlg", 940).next(), 721);  // BT.2408: 203 cd/m² is 75 %.
  // A brighter master comes down to 1000 cd/m² by E.2.
  const Bytes bright = write(slhdr_info(51, 4000));
  EXPECT_EQ(shown_as("bt2100-hlg", 800).next(bright),
            shown_as("bt2100-hlg", 800, "display-peak=1000").next(bright));
}

TEST(SlHdrPost, GivesLinearLight) {
  // Narrow range, BT.2020's matrix, a gamma of 1, BT.2020's primaries.
  EXPECT_EQ(shown_as("2:6:1:7", 940).next(write(slhdr_info())), 64 + 88);
}

TEST(SlHdrPost, GivesTheSdrPictureThatWasSent) {
  for (const char* colorimetry : {"bt2020-10", "bt709"}) {
    auto post = shown_as(colorimetry, 400, "display-peak=600");
    EXPECT_EQ(post.next(write(slhdr_info())), 400);
    EXPECT_EQ(post.next(slhdr_cancel()), 400);
    EXPECT_THAT(post.caps_history(), ElementsAre(Not(testing::ContainsRegex("mastering|light"))));
  }
}

TEST(SlHdrPost, NeverAppliesParts2And3) {
  auto post = white();
  for (const int mode : {1, 2}) {
    auto info = slhdr_info();
    info.sl_hdr_mode_value_minus1 = mode;
    EXPECT_EQ(post.next(write(info)), pq_203);
  }
  EXPECT_THAT(post.log().warnings, ElementsAre(HasSubstr("SL-HDR2")));
}

TEST(SlHdrPost, TakesAMissingMasteringDisplayFromTheCaps) {
  auto info = slhdr_info(172);
  info.src_mdcv.reset();
  const Bytes payload = write(info, metadata::MasteringDisplay::bt2020(400, 0));
  GreyPictures post("slhdr-post",
                    raw_caps("bt2020-10") +
                        ",mastering-display-info=(string)"
                        "35400:14600:8500:39850:6550:2300:15635:16450:4000000:0",
                    940);
  EXPECT_EQ(post.next(payload), pq_400);

  auto without = white();
  EXPECT_EQ(without.next(payload), pq_203);
  EXPECT_THAT(without.log().warnings, ElementsAre(HasSubstr("src_mdcv_info_present_flag")));
  EXPECT_EQ(stat(without.element(), "faults"), 1U);
}

TEST(SlHdrPost, FitsPqToTheDisplayWithOneWarning) {
  GreyPictures bright("slhdr-post display-peak=600", raw_caps("bt2100-pq"), pq_4000);
  for (int frame = 0; frame < 2; ++frame) EXPECT_EQ(bright.next(), pq_600);
  EXPECT_EQ(stat(bright.element(), "converted"), 2U);
  EXPECT_THAT(bright.caps_history(), ElementsAre(HasSubstr(":6000000:")));
  EXPECT_THAT(bright.log().warnings, ElementsAre(HasSubstr("is PQ")));
}

TEST(SlHdrPost, RefusesWhatCannotWork) {
  auto pq_in_bt709 = shown_as("2:3:14:1", 500);
  EXPECT_EQ(pq_in_bt709.next(), -1);
  EXPECT_THAT(pq_in_bt709.log().errors, Contains(HasSubstr("such as bt2100-pq")));
}

}  // namespace
}  // namespace hdrcast::test
