#include <gmock/gmock.h>

#include "elements/grey_pictures.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Bytes rendered(const std::string& line, const std::string& colorimetry, const std::string& output) {
  Harness chain(line, raw_caps(colorimetry, "I420_10LE", 64, 48),
                "video/x-raw,colorimetry=" + output);
  return bytes_of(chain.process(buffer_of(landscape(64, 48, 3))).get());
}

TEST(HdrAuto, GivesTheSameBytesAsTheElementMadeForTheJob) {
  struct Row {
    std::string maker, element, input;
  };
  for (const Row& row :
       {Row{"hdr-analyze vivid-mode=curve", "vivid-adapt", "bt2100-pq"},
        Row{"hdr-analyze", "vivid-adapt", "bt2100-hlg"},
        Row{"hdr-analyze formats=hdr10plus", "st2094-adapt", "bt2100-pq"},
        Row{"hdr-analyze formats=st2094-10", "st2094-adapt", "bt2100-pq"},
        Row{"identity", "hdr-convert", "bt2100-pq"}, Row{"identity", "hdr-convert", "bt2100-hlg"},
        Row{"identity", "hdr-convert", "bt709"}}) {
    for (const char* output : {"bt2100-pq", "bt709"}) {
      EXPECT_EQ(rendered(row.maker + " ! hdr-auto display-peak=400", row.input, output),
                rendered(row.maker + " ! " + row.element + " display-peak=400", row.input, output))
          << row.maker << ", " << row.input << " to " << output;
    }
  }
  EXPECT_EQ(rendered("slhdr-pre ! hdr-auto display-peak=400", "bt2100-pq", "bt2100-pq"),
            rendered("slhdr-pre ! slhdr-post display-peak=400", "bt2100-pq", "bt2100-pq"));
  EXPECT_EQ(rendered("slhdr-pre ! hdr-auto", "bt2100-pq", "bt2020-10"),
            rendered("slhdr-pre", "bt2100-pq", "bt2020-10"));
}

TEST(HdrAuto, PreferOrdersTheFormats) {
  const auto chosen = [](const std::string& made, const std::string& prefer) {
    GreyPictures chain("hdr-analyze formats=" + made + " ! hdr-auto " + prefer,
                       raw_caps("bt2100-pq"), 500);
    chain.next();
    return processes_in(chain.log()).at(0) +
           (chain.log().warnings.empty() ? "" : " " + chain.log().warnings[0]);
  };
  const std::string all = "hdr-vivid+hdr10plus+st2094-10";
  EXPECT_EQ(chosen(all, ""), "hdr-vivid@0");
  EXPECT_EQ(chosen(all, "prefer=st2094-10"), "st2094-10@0");
  EXPECT_EQ(chosen(all, "prefer=sl-hdr1+hdr10plus+st2094-10"), "hdr10plus@0");
  EXPECT_EQ(chosen("hdr-vivid+st2094-10", "prefer=hdr10plus,st2094-10"), "st2094-10@0");
  EXPECT_EQ(chosen("hdr10plus", "prefer=hdr-vivid"), "hdr10plus@0");
  EXPECT_THAT(chosen(all, "prefer=dolby"),
              testing::AllOf(HasSubstr("hdr-vivid@0"), HasSubstr("'dolby'")));
}

TEST(HdrAuto, HoldsLostSlHdrForTwoSecondsAndThenShowsPlainSdr) {
  GreyPictures white("hdr-auto", raw_caps("bt2020-10"), 940);
  EXPECT_EQ(white.next(), pq_203);
  EXPECT_EQ(white.next(slhdr::write(slhdr_info())), pq_1000);
  for (int frame = 0; frame < 50; ++frame) ASSERT_EQ(white.next(), pq_1000);
  EXPECT_EQ(white.next(), pq_203);
  EXPECT_THAT(processes_in(white.log()), ElementsAre("sdr@0", "sl-hdr1@1", "sdr@52"));
  EXPECT_EQ(stat(white.element(), "switches"), 2U);
  EXPECT_EQ(white.caps_history().size(), 1U);
}

TEST(HdrAuto, ShowsTheBasePictureOfSlHdr2WithOneNotice) {
  auto info = slhdr_info();
  info.sl_hdr_mode_value_minus1 = 1;
  GreyPictures grey("hdr-auto", raw_caps("bt2100-pq"), pq_400);
  for (int frame = 0; frame < 3; ++frame) EXPECT_EQ(grey.next(slhdr::write(info)), pq_400);
  EXPECT_THAT(grey.log().warnings, ElementsAre(HasSubstr("SL-HDR2")));
}

TEST(HdrAuto, CapsChangeOnlyWithThePicturesShape) {
  Harness automatic("hdr-auto", raw_caps("bt709", "NV12"));
  const auto push = [&](const std::string& caps, pixel::Layout layout, int width = 16) {
    gst_harness_set_src_caps_str(automatic.get(), caps.c_str());
    EXPECT_TRUE(automatic.process(buffer_of(Image(layout, width, 16))));
    return automatic.caps_history().size();
  };
  EXPECT_EQ(push(raw_caps("bt709", "NV12"), pixel::Layout::nv12), 1U);
  EXPECT_EQ(push(raw_caps("bt2100-hlg") + ",chroma-site=cosited", pixel::Layout::i420_10), 1U);
  EXPECT_EQ(
      push(raw_caps("bt2100-pq") + ",content-light-level=(string)500:50", pixel::Layout::i420_10),
      1U);
  EXPECT_EQ(push(raw_caps("bt2100-pq", "I420_10LE", 32), pixel::Layout::i420_10, 32), 2U);
}

TEST(HdrAuto, FollowsANewFrameRateInTheSameSignal) {
  Harness automatic("hdr-auto", raw_caps("bt709", "NV12"));
  ASSERT_TRUE(automatic.process(buffer_of(Image(pixel::Layout::nv12, 16, 16))));
  gst_harness_set_src_caps_str(automatic.get(),
                               (raw_caps("bt2100-hlg") + ",framerate=50/1").c_str());
  ASSERT_TRUE(automatic.process(buffer_of(Image(pixel::Layout::i420_10, 16, 16))));
  std::string first = automatic.caps_history().at(0);
  EXPECT_EQ(automatic.caps_history().at(1), first.replace(first.find("25/1"), 4, "50/1"));
  EXPECT_THAT(automatic.log().warnings, testing::IsEmpty());
}

TEST(HdrAuto, ARefusedFrameRateOrANewDisplayLeavesTheOtherCapsAlone) {
  for (const auto& [output, count] : {std::pair{"bt709", 1U}, {"bt2100-pq", 2U}}) {
    Harness automatic("hdr-auto", raw_caps("bt2100-pq"),
                      std::string("video/x-raw,framerate=25/1,colorimetry=") + output);
    gst_harness_push_event(automatic.get(), gst_event_new_gap(0, GST_SECOND));
    const auto push = [&] {
      EXPECT_TRUE(automatic.process(buffer_of(Image(pixel::Layout::i420_10, 16, 16))));
    };
    push();
    g_object_set(automatic.element(), "display-peak", 600.0, nullptr);
    push();
    gst_harness_set_src_caps_str(automatic.get(),
                                 (raw_caps("bt709") + ",framerate=50/1,chroma-site=jpeg").c_str());
    push();
    EXPECT_EQ(automatic.caps_history().size(), count) << output;
    EXPECT_THAT(automatic.log().warnings, ElementsAre(HasSubstr("add videorate")));
  }
}

TEST(HdrAuto, DisplayBlackLiftsEveryProcessInHdrAndNoneInSdr) {
  for (const std::string maker : {"identity", "slhdr-pre", "hdr-analyze formats=hdr10plus"}) {
    const auto shown = [&](const std::string& black, const std::string& output) {
      return GreyPictures(maker + " ! hdr-auto display-black=" + black, raw_caps("bt2100-pq"), 83,
                          "video/x-raw,colorimetry=" + output)
          .next();
    };
    EXPECT_NEAR(shown("1", "bt2100-pq"), 198, 5) << maker;  // 1 cd/m² is 195.
    EXPECT_EQ(shown("1", "bt709"), shown("0", "bt709")) << maker;
  }
}

}  // namespace
}  // namespace hdrcast::test
