#include <gmock/gmock.h>
#include <gst/video/video.h>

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

// The format and the colorimetry that a line gives PQ pictures in.
std::string output_of(const std::string& line, const std::string& downstream) {
  Harness chain(line, raw_caps("bt2100-pq"), downstream);
  if (!chain.process(buffer_of(Image(pixel::Layout::i420_10, 16, 16)))) return "nothing";
  const auto caps = common::own(gst_caps_from_string(chain.caps_history().at(0).c_str()));
  const GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  return std::string(gst_structure_get_string(fields, "format")) + " " +
         gst_structure_get_string(fields, "colorimetry");
}

TEST(HdrAuto, GivesHdrOnlyOnEvidence) {
  EXPECT_EQ(output_of("hdr-auto", "video/x-raw"), "I420_10LE bt709");
  EXPECT_EQ(output_of("hdr-auto", "video/x-raw,format=BGRx"), "BGRx 1:1:5:1");
  EXPECT_EQ(output_of("hdr-auto", "video/x-raw,colorimetry=bt2100-hlg"), "I420_10LE bt2100-hlg");
  EXPECT_EQ(output_of("hdr-auto", "video/x-raw,format=NV12,colorimetry=bt2100-pq"),
            "NV12 bt2100-pq");
  EXPECT_EQ(output_of("hdr-auto", "video/x-raw,format=NV12,colorimetry={bt2100-pq,bt709}"),
            "NV12 bt709");
}

TEST(Receivers, GivePqToWhatTakesTenBitsAndNamesNothing) {
  for (const std::string element :
       {"hdr-auto display-peak=600", "hdr-convert", "slhdr-post", "vivid-adapt", "st2094-adapt"}) {
    SCOPED_TRACE(element);
    EXPECT_EQ(output_of(element, "video/x-raw"), "I420_10LE bt2100-pq");
    EXPECT_EQ(output_of(element, "video/x-raw,format=BGR10A2_LE"), "BGR10A2_LE 1:1:14:7");
    EXPECT_EQ(output_of(element, "video/x-raw,format=NV12"), "NV12 bt709");
    EXPECT_EQ(output_of(element, "video/x-raw,format=NV12;video/x-raw,format=P010_10LE"),
              "P010_10LE bt2100-pq");
    // A converter takes 10 bits, but its sink does not.
    EXPECT_EQ(output_of(element + " ! videoconvert", "video/x-raw,format=NV12"), "NV12 bt709");
  }
}

TEST(HdrAuto, ADisplayPeakThatComesLaterBringsHdr) {
  GreyPictures white("hdr-auto", raw_caps("bt709"), 940);
  EXPECT_EQ(white.next(), 940);
  g_object_set(white.element(), "display-peak", 600.0, nullptr);
  EXPECT_EQ(white.next(), pq_203);
}

TEST(HdrAuto, GoesBeyondTheMasterOnlyIfAsked) {
  const auto white = [](const std::string& properties) {
    return GreyPictures("hdr-auto " + properties, raw_caps("bt2020-10"), 940,
                        "video/x-raw,colorimetry=bt2100-pq")
        .next(slhdr::write(slhdr_info(220, 500)));
  };
  constexpr int pq_500 = 657;
  EXPECT_EQ(white(""), pq_500);
  EXPECT_EQ(white("display-peak=1000"), pq_500);
  EXPECT_EQ(white("display-peak=400"), pq_400);
  EXPECT_EQ(white("display-peak=1000 expand=true"), pq_1000);
}

TEST(Receivers, DrawSubtitlesAtTheGraphicsLevel) {
  const auto shown = [](const std::string& line, const std::string& output) {
    Harness chain(line, raw_caps("bt2100-pq"),
                  "video/x-raw,format=I420_10LE,colorimetry=" + output);
    const auto white = common::own(gst_buffer_new_allocate(nullptr, 4, nullptr));
    gst_buffer_memset(white.get(), 0, 0xFF, 4);
    gst_buffer_add_video_meta(white.get(), GST_VIDEO_FRAME_FLAG_NONE,
                              GST_VIDEO_OVERLAY_COMPOSITION_FORMAT_RGB, 1, 1);
    GstVideoOverlayRectangle* rectangle = gst_video_overlay_rectangle_new_raw(
        white.get(), 12, -2, 8, 6, GST_VIDEO_OVERLAY_FORMAT_FLAG_NONE);
    GstVideoOverlayComposition* composition = gst_video_overlay_composition_new(rectangle);
    Image black(pixel::Layout::i420_10, 16, 16);
    black.fill({64, 512, 512});
    auto buffer = buffer_of(black);
    gst_buffer_add_video_overlay_composition_meta(buffer.get(), composition);
    gst_video_overlay_composition_unref(composition);
    gst_video_overlay_rectangle_unref(rectangle);
    const auto out = chain.process(std::move(buffer));
    EXPECT_FALSE(gst_buffer_get_video_overlay_composition_meta(out.get()));
    const Image image = image_of(out.get(), chain.caps_history().back());
    EXPECT_EQ(image.code(0, 11, 0), 64);
    EXPECT_EQ(image.code(0, 15, 4), 64);
    return image.code(0, 15, 3);
  };
  for (const char* element :
       {"hdr-auto", "hdr-convert", "vivid-adapt", "st2094-adapt", "slhdr-post"}) {
    EXPECT_EQ(shown(element, "bt2100-pq"), pq_203) << element;
    EXPECT_EQ(shown(element, "bt709"), 940) << element;
  }
  EXPECT_EQ(shown("hdr-auto", "bt2100-hlg"), 721);  // 75 %
  EXPECT_EQ(shown("hdr-auto graphics-level=400", "bt2100-pq"), pq_400);
  EXPECT_EQ(shown("hdr-auto reference-white=400", "bt2100-pq"), pq_400);
  EXPECT_EQ(shown("hdr-auto graphics-level=900 display-peak=400", "bt2100-pq"), pq_400);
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
  GreyPictures white("hdr-auto display-peak=1000", raw_caps("bt2020-10"), 940);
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
  GreyPictures grey("hdr-auto display-peak=1000", raw_caps("bt2100-pq"), pq_400);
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
