#include <gmock/gmock.h>
#include <hdrcast/meta.h>

#include "elements/grey_pictures.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

namespace st2094 = st2094_10;
using metadata::Format;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

constexpr int width = 128;
constexpr int height = 72;
constexpr const char* everything = "hdr-analyze formats=hdr-vivid+st2094-10+hdr10plus";

std::string caps_of(const std::string& colorimetry = "bt2100-pq") {
  return raw_caps(colorimetry, "I420_10LE", width, height);
}

Image grey(int luma) {
  Image image(pixel::Layout::i420_10, width, height);
  image.fill({luma, 512, 512});
  return image;
}

vivid::Metadata vivid_of(const Ptr<GstBuffer>& buffer) {
  return vivid::read(payload_of(buffer.get(), Format::hdr_vivid));
}

std::vector<st2094::Block> blocks_of(const Ptr<GstBuffer>& buffer) {
  return st2094::read(payload_of(buffer.get(), Format::st2094_10)).blocks;
}

double nits_in_stats(const Harness& harness, const char* name) {
  GstStructure* stats = nullptr;
  g_object_get(harness.element(), "stats", &stats, nullptr);
  double value = -1;
  gst_structure_get_double(own(stats).get(), name, &value);
  return value;
}

TEST(HdrAnalyze, SharesTheMemoryOfABufferThatOthersHold) {
  Harness analyze(everything, caps_of());
  const Image image = landscape(width, height, 1);
  const auto input = buffer_of(image);
  const auto output = analyze.process(own(gst_buffer_ref(input.get())));
  EXPECT_EQ(gst_buffer_peek_memory(output.get(), 0), gst_buffer_peek_memory(input.get(), 0));
  EXPECT_EQ(bytes_of(output.get()), image.bytes());
  EXPECT_THAT(payload_of(input.get(), Format::hdr_vivid), IsEmpty());
  for (const Format format : {Format::hdr_vivid, Format::st2094_10, Format::hdr10plus}) {
    bool is_own = false;
    payload_of(output.get(), format, &is_own);
    EXPECT_TRUE(is_own);
  }
  EXPECT_THAT(analyze.caps_history(),
              ElementsAre(HasSubstr("< hdr-vivid, st2094-10, hdr10plus >")));
  EXPECT_THAT(analyze.log().warnings, IsEmpty());
}

TEST(HdrAnalyze, ReplacesItsOwnFormatsAndKeepsOthers) {
  Harness analyze("hdr-analyze", caps_of() + ",dynamic-hdr=(string)<hdr10plus>");
  auto input = buffer_of(grey(pq_1000));
  attach(input.get(), hdr10plus_payload(7));
  attach(input.get(), vivid::write(vivid_statistics(7)));
  const auto output = analyze.process(std::move(input));
  EXPECT_EQ(payload_of(output.get(), Format::hdr10plus), hdr10plus_payload(7));
  EXPECT_EQ(vivid_of(output).minimum_maxrgb_pq, 3081);  // (723 - 64) / 876 * 4095
  EXPECT_THAT(analyze.caps_history(), ElementsAre(HasSubstr("< hdr-vivid, hdr10plus >")));
}

TEST(HdrAnalyze, MeasuresHlgAsLightAndDropsWhatDescribedPq) {
  Harness first("hdr-analyze formats=hdr10plus", caps_of());
  Harness second("hdr-analyze", caps_of("bt2100-hlg"));
  const auto output = second.process(first.process(buffer_of(grey(721))));
  EXPECT_NEAR(vivid_of(output).maximum_maxrgb_pq, 2378, 1);  // 75 % is 203 cd/m².
  EXPECT_THAT(payload_of(output.get(), Format::hdr10plus), IsEmpty());
  EXPECT_THAT(second.log().warnings, ElementsAre(HasSubstr("describes colorimetry bt2100-pq")));
  GstVideoColorimetry described;
  ASSERT_TRUE(hdrcast_buffer_get_colorimetry(output.get(), &described));
  EXPECT_TRUE(gst_video_colorimetry_matches(&described, "bt2100-hlg"));
}

TEST(HdrAnalyze, FormatsChangeWhilePlaying) {
  Harness analyze("hdr-analyze", caps_of());
  analyze.process(buffer_of(grey(pq_100)));
  gst_util_set_object_arg(G_OBJECT(analyze.element()), "formats", "hdr10plus+sl-hdr1");
  const auto output = analyze.process(buffer_of(grey(pq_100)));
  EXPECT_THAT(payload_of(output.get(), Format::hdr_vivid), IsEmpty());
  EXPECT_THAT(payload_of(output.get(), Format::hdr10plus), SizeIs(49));
  EXPECT_THAT(analyze.caps_history(),
              ElementsAre(HasSubstr("< hdr-vivid >"), HasSubstr("< hdr10plus >")));
  EXPECT_THAT(analyze.log().warnings, ElementsAre(HasSubstr("slhdr-pre")));
}

TEST(HdrAnalyze, BarsAreLevel5AndStayOutOfTheStatistics) {
  Image image = grey(64);
  paint(image, {6, 10, width - 14, height - 22}, pq_100);
  Harness analyze(everything, caps_of());
  const auto blocks = blocks_of(analyze.process(buffer_of(image)));
  EXPECT_THAT(std::get<st2094::ContentRange>(blocks.front()), FieldsAre(2080, 2080, 2080));
  EXPECT_THAT(std::get<st2094::ActiveArea>(blocks.back()), FieldsAre(6, 8, 10, 12));
  EXPECT_NEAR(nits_in_stats(analyze, "max-fall"), 100, 0.5);

  Harness whole("hdr-analyze formats=st2094-10 detect-bars=false", caps_of());
  const auto plain = blocks_of(whole.process(buffer_of(image)));
  EXPECT_EQ(std::get<st2094::ContentRange>(plain.front()).min_pq, 0);
  EXPECT_TRUE(std::holds_alternative<st2094::FilteredLevel>(plain.back()));
}

TEST(HdrAnalyze, ExactSeesEveryPixel) {
  Image image(pixel::Layout::i420_10, 1920, 1080);
  image.fill({pq_100, 512, 512});
  paint(image, {501, 501, 1, 1}, 940);
  for (const auto& [exact, maximum] : {std::pair{"false", 2080}, {"true", 4095}}) {
    Harness analyze(std::string("hdr-analyze exact=") + exact,
                    raw_caps("bt2100-pq", "I420_10LE", 1920, 1080));
    EXPECT_EQ(vivid_of(analyze.process(buffer_of(image))).maximum_maxrgb_pq, maximum);
  }
}

TEST(HdrAnalyze, BadTrimsLeaveTheLastGoodOnes) {
  Harness analyze("hdr-analyze formats=st2094-10 trims=target=600,slope=1.25", caps_of());
  analyze.process(buffer_of(grey(pq_100)));
  g_object_set(analyze.element(), "trims", "target=600,slope=9", nullptr);
  for (int frame = 0; frame < 2; ++frame) {
    EXPECT_THAT(std::get<st2094::TrimPass>(blocks_of(analyze.process(buffer_of(grey(pq_100))))[1]),
                FieldsAre(2851, 3072, 2048, 2048, 2048, 2048, -1));
  }
  EXPECT_THAT(analyze.log().warnings, ElementsAre(HasSubstr("slope must be a number from 0.5")));
  EXPECT_EQ(stat(analyze.element(), "faults"), 1U);
}

TEST(HdrAnalyze, StatsHoldTheLightLevelsAndCuts) {
  Harness analyze("hdr-analyze", caps_of());
  Image half_lit = grey(pq_100);
  paint(half_lit, {0, 0, width, height / 2}, pq_1000);
  for (const Image& image : {grey(pq_203), half_lit, grey(pq_100)}) {
    analyze.process(buffer_of(image));
  }
  EXPECT_NEAR(nits_in_stats(analyze, "max-cll"), 1004.2, 1.5);
  EXPECT_NEAR(nits_in_stats(analyze, "max-fall"), (1004.2 + 99.9) / 2, 1);
  EXPECT_EQ(stat(analyze.element(), "scene-cuts"), 2U);
  EXPECT_EQ(stat(analyze.element(), "pictures"), 3U);
}

TEST(HdrAnalyze, ASeekForgetsEarlierPictures) {
  Harness analyze("hdr-analyze", caps_of());
  Image lit = grey(pq_100);
  paint(lit, {8, 8, 4, 4}, 940);
  analyze.process(buffer_of(lit));
  EXPECT_GT(vivid_of(analyze.process(buffer_of(grey(pq_100)))).maximum_maxrgb_pq, 4090);
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  for (GstEvent* event : {gst_event_new_flush_start(), gst_event_new_flush_stop(TRUE),
                          gst_event_new_segment(&segment)}) {
    gst_harness_push_event(analyze.get(), event);
  }
  EXPECT_EQ(vivid_of(analyze.process(buffer_of(grey(pq_100)))).maximum_maxrgb_pq, 2080);
}

TEST(HdrAnalyze, SaysWhatItAssumesAndWhatCannotWork) {
  Harness linear("hdr-analyze", caps_of("2:6:1:7"));
  EXPECT_FALSE(linear.process(buffer_of(grey(pq_100))));
  EXPECT_THAT(linear.log().errors, testing::Contains(HasSubstr("takes PQ, HLG or SDR")));

  Harness to_sdr("hdr-analyze", caps_of(), "video/x-raw,colorimetry=bt709");
  EXPECT_FALSE(to_sdr.process(buffer_of(grey(pq_100))));
  EXPECT_THAT(to_sdr.log().errors, testing::Contains(HasSubstr("bt2100-pq or bt2100-hlg")));

  Harness untagged("hdr-analyze", caps_of(""));
  EXPECT_EQ(vivid_of(untagged.process(buffer_of(grey(pq_100)))).maximum_maxrgb_pq, 2080);
  EXPECT_THAT(untagged.log().warnings, ElementsAre(HasSubstr("taking it as PQ")));
  EXPECT_THAT(untagged.caps_history(), ElementsAre(HasSubstr("bt2100-pq")));
}

TEST(HdrAnalyze, AShortBufferGoesOn) {
  Harness analyze("hdr-analyze", caps_of());
  EXPECT_EQ(bytes_of(analyze.process(buffer_of(Bytes(9, 1))).get()), Bytes(9, 1));
  EXPECT_EQ(stat(analyze.element(), "unreadable"), 1U);
}

struct Blink {
  Rectangle area;
  int luma;
  int frames;  // On, and as many off.
};

// The largest step of any sample away from the highlight, from one adapted picture to the next.
int flicker(const std::string& analysis, const std::string& display, const Image& still,
            const Blink& blink) {
  const bool sdr = display.empty();
  Harness analyze("hdr-analyze " + analysis, caps_of());
  Harness adapt("vivid-adapt n-threads=1 " + display, caps_of(),
                sdr ? "video/x-raw,colorimetry=bt709" : "ANY");
  Image lit = still;
  paint(lit, blink.area, blink.luma);
  std::optional<Image> last;
  int largest = 0;
  for (int frame = 0; frame < 100; ++frame) {
    const auto output =
        adapt.process(analyze.process(buffer_of(frame / blink.frames % 2 == 1 ? lit : still)));
    const Image now = image_of(output.get(), adapt.caps_history().back());
    now.for_each_sample([&](int component, int x, int y) {
      const int row = component == 0 ? y : 2 * y;
      if (!last || row < blink.area.y + blink.area.height + 2) return;
      largest =
          std::max(largest, std::abs(now.code(component, x, y) - last->code(component, x, y)));
    });
    last = now;
  }
  return largest;
}

TEST(HdrAnalyze, ABlinkingHighlightLeavesTheRestSteady) {
  const std::array<Blink, 4> blinks{{{{60, 2, 4, 4}, pq_1000, 1},
                                     {{10, 2, 20, 10}, 940, 7},
                                     {{90, 2, 10, 10}, pq_4000, 35},
                                     {{20, 8, 92, 3}, 940, 12}}};  // The last is 3% of the picture.
  for (const char* mode : {"vivid-mode=statistics", "vivid-mode=curve"}) {
    for (const char* display : {"", "display-peak=400", "display-peak=1000"}) {
      for (int scene = 0; scene < 4; ++scene) {
        for (const Blink& blink : blinks) {
          EXPECT_LE(flicker(mode, display, landscape(width, height, scene), blink), 2)
              << mode << " " << display << ", scene " << scene << ", every " << blink.frames;
        }
      }
    }
    Image boxed = landscape(width, height, 1);
    for (const int x : {0, width - 17}) paint(boxed, {x, 0, 17, height}, 64);
    EXPECT_LE(flicker(mode, "", boxed, {{6, 2, 4, 4}, 940, 5}), 2) << mode << ", in a bar";
    const std::string unfiltered = std::string(mode) + " smoothing=0";
    EXPECT_GT(flicker(unfiltered, "", landscape(width, height, 1), blinks[1]), 20);
  }
}

TEST(HdrAnalyze, FollowsABrightAreaInAStillPictureWithTheTimeConstant) {
  constexpr int smoothing = 10;  // 0.4 s, in pictures.
  constexpr int target = 3081;   // (723 - 64) / 876 * 4095
  const Image still = landscape(width, height, 2);
  // A fifth of the picture and a twentieth at once, then a twentieth over two seconds.
  for (const auto& [columns, frames] : {std::pair{52, 1}, {13, 1}, {13, 50}}) {
    Harness analyze("hdr-analyze formats=st2094-10", caps_of());
    const auto peak_for = [&](const Image& image) {
      return std::get<st2094::ContentRange>(blocks_of(analyze.process(buffer_of(image)))[0]).max_pq;
    };
    const int gap = target - peak_for(still);
    Image lit = still;
    for (int frame = 1; frame <= frames; ++frame) {
      paint(lit, {30, 20, columns * frame / frames, height / 2}, pq_1000);
      peak_for(lit);
    }
    for (int frame = 1; frame < smoothing; ++frame) peak_for(lit);
    // One time constant leaves 1/e. The chroma under the area adds to its peak.
    EXPECT_GT(peak_for(lit), target - 0.37 * gap) << columns << " in " << frames;
    EXPECT_EQ(stat(analyze.element(), "scene-cuts"), 0U);
  }
}

}  // namespace
}  // namespace hdrcast::test
