#include <gmock/gmock.h>

#include <cmath>

#include "elements/grey_pictures.h"
#include "support/scenes.h"
#include "support/st2094.h"

namespace hdrcast::test {
namespace {

using namespace st2094_10;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* sdr_caps = "video/x-raw,colorimetry=bt709";
// 0.005, 120 and 4000 cd/m², as in the standard's example.
constexpr ContentRange example_scene{.min_pq = 62, .max_pq = 3696, .avg_pq = 2156};

// For a 500 cd/m² display, these take 400 cd/m² to 203 and to 100.
Bytes by_st2094_10() {
  return write({.blocks = {ContentRange{0, 2000, 1000}, TrimPass{2771, 30}}});
}
Bytes by_hdr10plus() { return hdr10plus::write(hdr10plus_scene(2000, 500, {{819, 819, {}}})); }

GreyPictures for_500(const std::string& properties = "") {
  return {"st2094-adapt display-peak=500 " + properties, raw_caps("bt2100-pq"), pq_400};
}

Image pass(Harness& harness, const Image& image, const std::vector<Bytes>& payloads = {}) {
  auto buffer = buffer_of(image);
  for (const Bytes& payload : payloads) attach(buffer.get(), payload);
  const auto output = harness.process(std::move(buffer));
  return image_of(output.get(), harness.caps_history().back());
}

Image flat(int luma, int width = 16, int height = 16) {
  Image image(pixel::Layout::i420_10, width, height);
  image.fill({luma, 512, 512});
  return image;
}

TEST(St2094Adapt, SdrIsForABt1886Display) {
  GreyPictures adapt("st2094-adapt display-black=0.5", raw_caps("bt2100-pq"), pq_1000, sdr_caps);
  EXPECT_NEAR(adapt.next(write({.blocks = {example_scene}})), 64 + 876 * std::pow(0.81416, 1 / 2.4),
              1);
}

TEST(St2094Adapt, UsesThePreferredFormatOrElseTheOther) {
  for (const auto& [prefer, with_both] : {std::pair{"", pq_100}, {"prefer=st2094-10", pq_203}}) {
    EXPECT_NEAR(for_500(prefer).next(by_hdr10plus()), pq_100, 1);
    EXPECT_NEAR(for_500(prefer).next(by_st2094_10()), pq_203, 1);
    auto adapt = for_500(prefer);
    EXPECT_NEAR(pass(adapt, flat(pq_400), {by_st2094_10(), by_hdr10plus()}).code(0, 0, 0),
                with_both, 1);
    EXPECT_EQ(stat(adapt.element(), with_both == pq_100 ? "hdr10plus" : "st2094-10"), 1U);
  }
}

TEST(St2094Adapt, HoldsTheLastMessageUnderOneCapsUntilASeek) {
  for (const Bytes& message : {by_st2094_10(), by_hdr10plus()}) {
    auto adapt = for_500();
    const int by_static_curve = adapt.next();
    const int adapted = adapt.next(message);
    EXPECT_LT(adapted, by_static_curve - 20);
    for (int frame = 0; frame < 50; ++frame) ASSERT_EQ(adapt.next(), adapted);
    EXPECT_EQ(stat(adapt.element(), "held"), 50U);
    EXPECT_EQ(stat(adapt.element(), "plans"), 2U);
    adapt.flush();
    EXPECT_EQ(adapt.next(), by_static_curve);
    EXPECT_THAT(adapt.caps_history(), ElementsAre(HasSubstr(":5000000:0")));
  }
}

TEST(St2094Adapt, AMessageWithNoRefreshIsNotALoss) {
  for (const auto& [policy, held] : {std::pair{"on-loss=static", 0}, {"max-age=80000000", 2}}) {
    auto adapt = for_500(policy);
    const int adapted = adapt.next(by_st2094_10());
    for (int frame = 0; frame < 5; ++frame) {
      EXPECT_EQ(adapt.next(write({.metadata_refresh_flag = false})), adapted);
    }
    for (int frame = 0; frame < held; ++frame) EXPECT_EQ(adapt.next(), adapted);
    EXPECT_EQ(adapt.next(), for_500().next());
    EXPECT_EQ(stat(adapt.element(), "applied"), 6U);
  }
}

TEST(St2094Adapt, WithNoMetadataTheMasteringPeakBecomesTheDisplays) {
  const std::string mastered_at_1000 =
      raw_caps("bt2100-pq") + ",mastering-display-info=(string)0:0:0:0:0:0:0:0:10000000:0";
  EXPECT_EQ(GreyPictures("st2094-adapt display-peak=400", mastered_at_1000, pq_1000).next(),
            pq_400);
  EXPECT_NEAR(GreyPictures("st2094-adapt", raw_caps("bt2100-pq"), pq_4000).next(), pq_1000, 1);
}

TEST(St2094Adapt, BarsStayBlackUnderATrimOffsetAndADisplayBlack) {
  const Bytes message =
      write({.blocks = {example_scene, TrimPass{3079, 2048, 2400}, ActiveArea{35, 70, 3, 6}}});
  for (const std::string backend : {"reference", "orc", "highway"}) {
    for (const char* output : {"ANY", sdr_caps}) {
      Harness adapt("st2094-adapt display-black=0.5 backend=" + backend,
                    raw_caps("bt2100-pq", "I420_10LE", 1100, 20), output);
      // The same message at another size has other edges.
      for (const int width : {1100, 600}) {
        gst_harness_set_src_caps_str(adapt.get(),
                                     raw_caps("bt2100-pq", "I420_10LE", width, 20).c_str());
        const Image out = pass(adapt, flat(64, width, 20), {message});
        int wrong = 0;
        out.for_each_sample([&](int c, int x, int y) {
          const bool lifted = c == 0 && x >= 35 && x < width - 70 && y >= 3 && y < 14;
          const int code = out.code(c, x, y);
          const int black = c == 0 ? 64 : 512;
          if (lifted ? code <= 200 : code != black) ++wrong;
        });
        EXPECT_EQ(wrong, 0) << backend << " " << output << " " << width;
      }
    }
  }
}

TEST(St2094Adapt, MetadataThatCannotBeUsedCostsAWarningAndNoPicture) {
  const std::map<std::string, Bytes> faults{
      {"nothing of a picture of 16x16", write({.blocks = {example_scene, ActiveArea{8, 8}}})},
      {"follows the last block of level 5",
       write({.blocks = {example_scene, ActiveArea{}, example_scene}},
             syntax::Strictness::lenient)},
      {"maximum_luminance is 0", hdr10plus::write(hdr10plus_scene(900, 0, {{1, 1, {}}}))}};
  for (const auto& [text, message] : faults) {
    auto adapt = for_500();
    EXPECT_GT(adapt.next(message), pq_100);
    EXPECT_THAT(adapt.log().warnings, ElementsAre(HasSubstr(text)));
    EXPECT_EQ(stat(adapt.element(), "faults"), 1U);
  }
}

TEST(St2094Adapt, ConvertsHlgWithOneWarning) {
  GreyPictures white("st2094-adapt", raw_caps("bt2100-hlg"), 721);  // 75 %, by BT.2408.
  for (int frame = 0; frame < 2; ++frame) EXPECT_EQ(white.next(), pq_203);
  EXPECT_EQ(stat(white.element(), "converted"), 2U);
  EXPECT_THAT(white.log().warnings, testing::ElementsAre(HasSubstr("is HLG")));
}

// A small highlight is on for 7 pictures and off for 7. Gives the most pixels below it, of 7424,
// whose luma moves by more than 3 codes from one picture to the next.
int flickering_pixels(const std::string& analysis, const char* output, int scene,
                      const std::string& rate = "pixel") {
  const std::string caps = raw_caps("bt2100-pq", "I420_10LE", 128, 72);
  Harness analyze("hdr-analyze " + analysis, caps);
  Harness adapt("st2094-adapt display-peak=400 chroma-rate=" + rate, caps, output);
  std::array pictures{landscape(128, 72, scene), landscape(128, 72, scene)};
  paint(pictures[1], {10, 2, 10, 10}, 940);
  std::optional<Image> last;
  int most = 0;
  for (int frame = 0; frame < 60; ++frame) {
    const auto buffer = adapt.process(analyze.process(buffer_of(pictures[frame / 7 % 2])));
    const Image now = image_of(buffer.get(), adapt.caps_history().back());
    int count = 0;
    for (int y = 14; last && y < 72; ++y) {
      for (int x = 0; x < 128; ++x) {
        count += std::abs(now.code(0, x, y) - last->code(0, x, y)) > 3 ? 1 : 0;
      }
    }
    most = std::max(most, count);
    last = now;
  }
  EXPECT_EQ(stat(adapt.element(), "applied"), 60U);
  return most;
}

TEST(St2094Adapt, AnalysedPicturesStaySteadyUnderABlinkingHighlight) {
  for (const std::string analysis :
       {"formats=st2094-10", "formats=hdr10plus", "formats=hdr10plus hdr10plus-profile=b"}) {
    for (int scene = 0; scene < 4; ++scene) {
      SCOPED_TRACE(analysis + ", scene " + std::to_string(scene));
      EXPECT_EQ(flickering_pixels(analysis, "ANY", scene), 0);
      EXPECT_EQ(flickering_pixels(analysis, "video/x-raw,colorimetry=bt2020-10", scene), 0);
      // On the very edge of BT.709 a component is at black, where SDR is infinitely steep.
      EXPECT_LE(flickering_pixels(analysis, sdr_caps, scene), 7);
      // By the sites, a block can also start or stop counting as detail when the curve moves.
      for (const char* output : {"ANY", "video/x-raw,colorimetry=bt2020-10", sdr_caps}) {
        EXPECT_LE(flickering_pixels(analysis, output, scene, "auto"), 7);
      }
    }
    EXPECT_GT(flickering_pixels(analysis + " smoothing=0", sdr_caps, 1), 1000) << analysis;
  }
}

}  // namespace
}  // namespace hdrcast::test
