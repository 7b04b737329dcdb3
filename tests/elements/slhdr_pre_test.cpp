#include <gmock/gmock.h>

#include "elements/grey_pictures.h"
#include "support/round_trip.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using slhdr::Info;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr int width = 128;
constexpr int height = 96;

// A P3 display, in GStreamer's order of red, green, blue.
std::string hdr_caps(const std::string& colorimetry = "bt2100-pq", int peak = 1000) {
  return raw_caps(colorimetry, "I420_10LE", width, height) +
         ",mastering-display-info=(string)34000:16000:13250:34500:7500:3000:15635:16450:" +
         std::to_string(peak) + "0000:50";
}

// slhdr-pre, and perhaps more elements after it.
class Chain : public Harness {
 public:
  explicit Chain(const std::string& line, const std::string& input_caps = hdr_caps(),
                 const std::string& output_caps = "ANY")
      : Harness(line, input_caps, output_caps) {}

  Image next(const Image& image) {
    const auto out = process(buffer_of(image));
    if (!out) throw std::runtime_error("no picture came out");
    payload = payload_of(out.get(), Format::sl_hdr1);
    return image_of(out.get(), caps_history().back());
  }

  Info message_for(const Image& image) {
    next(image);
    return slhdr::read(payload);
  }

  Bytes payload;
};

Image flat(std::array<int, 3> codes) {
  Image image(pixel::Layout::i420_10, width, height);
  image.fill(codes);
  return image;
}

std::array<int, 3> centre_of(const Image& image) {
  return {image.code(0, 64, 48), image.code(1, 32, 24), image.code(2, 32, 24)};
}

TEST(SlHdrPre, WritesTheFormThatReceiversAccept) {
  Chain pre("slhdr-pre", hdr_caps("bt2100-pq", 1020));
  const Info info = pre.message_for(landscape(width, height, 0));
  EXPECT_FALSE(info.sl_hdr_persistence_flag);
  EXPECT_EQ(info.sl_hdr_payload_mode, 0);
  EXPECT_EQ(info.target_picture.value().primaries, 9);
  EXPECT_EQ(info.src_mdcv.value().primaries, metadata::p3_primaries);
  EXPECT_EQ(info.src_mdcv.value().max_mastering_luminance, 1000);
  EXPECT_EQ(info.src_mdcv.value().min_mastering_luminance, 50);
  EXPECT_THAT(info.matrix_coefficient_value, ElementsAre(889, 470, 366, 994));  // Table F.1
  EXPECT_THAT(info.chroma_to_luma_injection, ElementsAre(0, 1638));
  EXPECT_THAT(pre.caps_history(),
              ElementsAre(AllOf(HasSubstr("bt2020-10"), HasSubstr("I420_10LE"),
                                HasSubstr("sl-hdr1"), Not(HasSubstr("mastering")))));
  EXPECT_THAT(pre.log().warnings, IsEmpty());
}

TEST(SlHdrPre, ThePlainMatrixAsksForNoGamutMapping) {
  Chain pre("slhdr-pre gamut-mapping=matrix", hdr_caps(), "video/x-raw,colorimetry=bt709");
  const Info info = pre.message_for(landscape(width, height, 0));
  EXPECT_EQ(info.target_picture.value().primaries, 1);
  EXPECT_THAT(info.matrix_coefficient_value, ElementsAre(915, 464, 392, 987));  // Table F.1
  EXPECT_FALSE(gamut_mapping_enabled(info, {}));

  Chain from_bt709("slhdr-pre", hdr_caps("2:3:14:1"));
  EXPECT_FALSE(gamut_mapping_enabled(from_bt709.message_for(landscape(width, height, 0)), {}));
  EXPECT_THAT(from_bt709.caps_history(), ElementsAre(HasSubstr("bt709")));
}

Chain to_bt709(const std::string& properties, const std::string& input_caps = hdr_caps()) {
  return Chain("slhdr-pre " + properties, input_caps, "video/x-raw,colorimetry=bt709");
}

TEST(SlHdrPre, SignalsItsGamutMappingAndTheGamutThatItMaps) {
  using slhdr::ColourSpace;
  const auto signalled = [](const std::string& properties, const std::string& caps) {
    const Info info = to_bt709(properties, caps).message_for(flat({500, 512, 512}));
    return std::pair(info.gamut_mapping_mode,
                     slhdr::colour_space_of(info.src_mdcv.value().primaries));
  };
  const std::string unmastered = raw_caps("bt2100-pq", "I420_10LE", width, height);
  EXPECT_EQ(signalled("", hdr_caps()), std::pair(1, ColourSpace::p3));
  EXPECT_EQ(signalled("", unmastered), std::pair(3, ColourSpace::bt2020));
  EXPECT_EQ(signalled("gamut-mapping=preset-1", unmastered), std::pair(2, ColourSpace::p3));
  EXPECT_EQ(signalled("gamut-mapping=preset-2", hdr_caps()), std::pair(3, ColourSpace::bt2020));
  EXPECT_EQ(signalled("gamut-mapping=explicit", unmastered), std::pair(1, ColourSpace::bt2020));
}

TEST(SlHdrPre, SendsExplicitGamutParameters) {
  Chain pre = to_bt709("gamut-mapping=explicit gamut-parameters=sat_1seg_ratio=0,1,2,3,4,5");
  EXPECT_EQ(pre.message_for(flat({500, 512, 512})).gamut_mapping_params.sat[4].first_segment, 4);
  EXPECT_THAT(pre.log().warnings, IsEmpty());
}

TEST(SlHdrPre, SaysOnceWhatIsWrongWithGamutParameters) {
  for (const auto& [properties, complaint] :
       {std::pair{"gamut-parameters=sat_1seg_ratio=1", "without gamut-mapping=explicit"},
        {"gamut-mapping=explicit gamut-parameters=sat_1seg_ratio=8", "sat_1seg_ratio must be"},
        {"gamut-mapping=explicit gamut-parameters=hue_preservation_ratio=0,7,0,7,0,7",
         "turned less"}}) {
    Chain pre = to_bt709(properties);
    pre.next(flat({500, 512, 512}));
    EXPECT_EQ(pre.message_for(flat({500, 512, 512})).gamut_mapping_params.sat[0].first_segment, 7);
    EXPECT_THAT(pre.log().warnings, ElementsAre(HasSubstr(complaint)));
  }
}

TEST(SlHdrPre, AP3GreenComesBackThroughBt709) {
  const std::array green = pq_codes({22, 94, 3});  // P3's (2, 99, 1)
  const auto after = [&](const std::string& method) {
    return centre_of(Chain("slhdr-pre gamut-mapping=" + method +
                           " ! capsfilter caps=video/x-raw,colorimetry=bt709 ! slhdr-post")
                         .next(flat(green)));
  };
  const auto is_green = testing::Pointwise(testing::DoubleNear(2), green);
  for (const char* method : {"auto", "preset-1", "preset-2"}) EXPECT_THAT(after(method), is_green);
  EXPECT_THAT(after("matrix"), Not(is_green));
}

TEST(SlHdrPre, TablesHave65PivotsAndGiveTheSamePicture) {
  const Image picture = landscape(width, height, 1);
  Chain tables("slhdr-pre payload-mode=tables");
  const Info info = tables.message_for(picture);
  EXPECT_EQ(info.luminance_mapping.pivots.size(), 65U);
  EXPECT_EQ(info.colour_correction.pivots.size(), 65U);
  Errors errors;
  errors.add(tables.next(picture), Chain("slhdr-pre").next(picture));
  EXPECT_LE(errors.percentile(100), 2);
}

// With these values eq. C.20 is SGC × x, and SGC is 1 / nomGain, so the SDR display shows the same
// cd/m². Then Y' is (light / 100)^(1 / 2.4), and chroma is that of the same signals.
TEST(SlHdrPre, GivesBt1886CodesWhereTheCurveChangesNothing) {
  Chain pre(
      "slhdr-pre black-level-offset=0 white-level-offset=0 shadow-gain=2 mid-tone-width=0 "
      "saturation=1 cr-injection=0");
  const auto near = [](int code) { return AllOf(testing::Ge(code - 2), testing::Le(code + 2)); };
  EXPECT_THAT(centre_of(pre.next(flat(pq_codes({18, 18, 18})))), ElementsAre(near(493), 512, 512));
  // R'G'B' is 0.6055, 0.3831 and 0.1959.
  EXPECT_THAT(centre_of(pre.next(flat(pq_codes({30, 10, 2})))),
              ElementsAre(near(441), near(400), near(618)));
}

TEST(SlHdrPre, ShowsReferenceWhiteAtSdrWhiteAndGreysComeBack) {
  for (const int peak : {400, 1000, 4000, 10000}) {
    for (const double white : {0.6, 0.83, 0.95}) {
      for (const std::string mode : {"parameters", "tables"}) {
        const std::string line =
            "slhdr-pre sdr-white=" + std::to_string(white) + " payload-mode=" + mode;
        SCOPED_TRACE(line + " from " + std::to_string(peak));
        const std::string caps = hdr_caps("bt2100-pq", peak);
        EXPECT_NEAR(centre_of(Chain(line, caps).next(flat({pq_203, 512, 512})))[0],
                    64 + 876 * white, white < 0.9 ? 6 : 11);

        Image greys = flat({64, 512, 512});
        const int top = pq_codes({1.0 * peak, 1.0 * peak, 1.0 * peak})[0];
        for (int i = 0; i < width * height; ++i) {
          greys.set(0, i % width, i / width, 150 + i % (top - 150));
        }
        Errors errors;
        errors.add(greys, Chain(line + " ! slhdr-post", caps).next(greys));
        EXPECT_LE(errors.percentile(100), white < 0.9 ? 3 : 9);
      }
    }
  }
}

// The largest R'G'B' signal of BT.2020 codes.
double largest_signal(const std::array<int, 3>& codes) {
  const double y = (codes[0] - 64) / 876.0;
  const double r = y + 1.4746 * (codes[2] - 512) / 896;
  const double b = y + 1.8814 * (codes[1] - 512) / 896;
  return std::max({r, b, (y - 0.2627 * r - 0.0593 * b) / 0.678});
}

TEST(SlHdrPre, ABrightColourGivesUpSaturationForAsLongAsItMust) {
  const std::array sky = pq_codes({200, 350, 900});
  Chain pre("slhdr-pre");
  EXPECT_NEAR(largest_signal(centre_of(pre.next(flat(sky)))), 1.04, 0.01);
  EXPECT_THAT(centre_of(Chain("slhdr-pre ! slhdr-post").next(flat(sky))),
              testing::Pointwise(testing::DoubleNear(2), sky));

  // A grey scene with a patch of that sky, which comes and goes.
  const Image grey = flat({400, 512, 512});
  Image patched = grey;
  patched.for_each_sample([&](int c, int x, int y) {
    if (y < (c == 0 ? 12 : 6)) patched.set(c, x, y, sky.at(c));
  });
  const auto gain_after = [&](const Image& image, int frames) {
    while (--frames > 0) pre.next(image);
    return pre.message_for(image).parameters.saturation_gain.back().y;
  };
  EXPECT_EQ(gain_after(grey, 1), 128);
  const int limited = gain_after(patched, 1);
  EXPECT_LT(limited, 64);
  EXPECT_EQ(gain_after(grey, 50), limited);
  EXPECT_EQ(gain_after(grey, 300), 128);
}

TEST(SlHdrPre, OverridesActOnTheNextPicture) {
  const Image picture = landscape(width, height, 1);
  Chain pre("slhdr-pre sdr-white=0");
  const auto automatic = pre.message_for(picture).parameters;

  g_object_set(pre.element(), "shadow-gain", 2.0, nullptr);
  const auto brighter = pre.message_for(picture).parameters;
  EXPECT_EQ(brighter.shadow_gain_control, 255);
  EXPECT_LT(brighter.highlight_gain_control, automatic.highlight_gain_control);

  g_object_set(pre.element(), "black-level-offset", 0.2, "white-level-offset", 0.4,
               "highlight-gain", 1.2, "mid-tone-width", 0.4, "saturation", 1.2, "cb-injection", 0.5,
               "mastering-peak", 4000.0, nullptr);
  const Info info = pre.message_for(picture);
  EXPECT_EQ(info.parameters.tone_mapping_input_signal_black_level_offset, 51);
  EXPECT_EQ(info.parameters.tone_mapping_input_signal_white_level_offset, 102);
  EXPECT_EQ(info.parameters.highlight_gain_control, 153);
  EXPECT_EQ(info.parameters.mid_tone_width_adjustment_factor, 51);
  EXPECT_EQ(info.parameters.saturation_gain.at(0).y, 153);
  EXPECT_EQ(info.chroma_to_luma_injection[0], 8191);
  EXPECT_EQ(info.src_mdcv.value().max_mastering_luminance, 4000);
}

TEST(SlHdrPre, ASceneCutResetsTheFilter) {
  Chain pre("slhdr-pre sdr-white=0");
  for (int frame = 0; frame < 5; ++frame) pre.next(landscape(width, height, 3));
  EXPECT_EQ(stat(pre.element(), "plans"), 1U);
  pre.next(landscape(width, height, 2));
  Chain fresh("slhdr-pre sdr-white=0");
  fresh.next(landscape(width, height, 2));
  EXPECT_EQ(pre.payload, fresh.payload);
  EXPECT_EQ(stat(pre.element(), "scenes"), 2U);
}

TEST(SlHdrPre, HlgWhiteComesBackAtTheMasteringPeak) {
  const std::string hlg = raw_caps("bt2100-hlg", "I420_10LE", width, height);
  EXPECT_EQ(centre_of(Chain("slhdr-pre ! slhdr-post", hlg).next(flat({940, 512, 512})))[0],
            pq_1000);
  // BT.2408: 75 % is 203 cd/m².
  EXPECT_NEAR(centre_of(Chain("slhdr-pre ! slhdr-post", hlg).next(flat({721, 512, 512})))[0],
              pq_203, 1);
  for (const int luma : {64, 940}) {
    Chain dim("slhdr-pre mastering-peak=200 ! slhdr-post", hlg);
    EXPECT_EQ(centre_of(dim.next(flat({luma, 512, 512})))[0], luma == 64 ? 64 : 571);
  }
}

// Calls `visit` with each two pictures in a row, while a light blinks in a still scene's corner.
void blink(const std::string& line, const auto& visit) {
  for (int scene = 0; scene < 4; ++scene) {
    for (const int period : {1, 7}) {
      SCOPED_TRACE(testing::Message() << line << ", scene " << scene << ", period " << period);
      Chain chain(line);
      const Image still = landscape(width, height, scene, 0, 0.85);
      Image lit = still;
      paint(lit, {0, 0, 12, 12}, pq_1000);
      Image last = chain.next(still);
      for (int frame = 1; frame < 30; ++frame) {
        Image now = chain.next(frame / period % 2 == 1 ? lit : still);
        visit(last, now);
        last = std::move(now);
      }
    }
  }
}

constexpr std::array receivers{" ! slhdr-post", " ! slhdr-post display-peak=100",
                               " ! slhdr-post display-peak=300", " ! slhdr-post display-peak=600"};

TEST(SlHdrPre, ABlinkingHighlightLeavesEveryOtherSampleSteady) {
  const auto expect_steady = [](const Image& last, const Image& now) {
    Errors moves;
    now.for_each_sample([&](int c, int x, int y) {
      if (x >= 16) moves.add(now.code(c, x, y) - last.code(c, x, y));
    });
    EXPECT_LE(moves.percentile(100), 2);
  };
  blink("slhdr-pre", expect_steady);
  for (const std::string receiver : receivers) blink("slhdr-pre" + receiver, expect_steady);

  Chain chain("slhdr-pre ! slhdr-post");
  Image night = flat({150, 512, 512});
  chain.next(night);
  paint(night, {0, 0, 4, 4}, pq_1000);
  EXPECT_NEAR(chain.next(night).code(0, 1, 1), pq_1000, 1);
}

// Single samples can move further, when a new curve rounds them the other way.
TEST(SlHdrPre, WithWhiteStretchEveryOtherAreaStaysSteady) {
  constexpr int side = 8;
  for (const std::string receiver : receivers) {
    blink("slhdr-pre white-stretch=0.8" + receiver, [](const Image& last, const Image& now) {
      std::map<std::pair<int, int>, int> sums;
      now.for_each_sample([&](int c, int x, int y) {
        if (c == 0 && x >= 16) sums[{x / side, y / side}] += now.code(c, x, y) - last.code(c, x, y);
      });
      for (const auto& [area, sum] : sums) ASSERT_LE(std::abs(sum), 2 * side * side);
    });
  }
}

TEST(SlHdrPre, SaysWhatItAssumesAndWhatCannotWork) {
  Chain unmastered("slhdr-pre", raw_caps("bt2100-pq", "I420_10LE", width, height));
  unmastered.next(flat({500, 512, 512}));
  EXPECT_EQ(unmastered.message_for(flat({500, 512, 512})).src_mdcv.value().max_mastering_luminance,
            1000);
  EXPECT_THAT(unmastered.log().warnings, ElementsAre(HasSubstr("mastering-peak")));

  GreyPictures linear("slhdr-pre", raw_caps("2:6:1:7"), 500);
  EXPECT_EQ(linear.next(), -1);
  EXPECT_THAT(linear.log().errors, testing::Contains(HasSubstr("takes PQ, HLG or SDR")));
  for (const std::string colorimetry : {"bt2100-pq", "bt601"}) {
    GreyPictures pre("slhdr-pre", raw_caps("bt2100-pq"), 500,
                     "video/x-raw,colorimetry=" + colorimetry);
    EXPECT_EQ(pre.next(), -1);
    EXPECT_THAT(pre.log().errors, testing::Contains(HasSubstr("bt2020-10 or bt709")));
  }
}

TEST(SlHdrPre, AnyMasteringDisplayInTheCapsGivesALegalMessage) {
  for (const char* display :
       {"0:0:0:0:0:0:0:0:0:0", "65535:65535:1:1:1:1:1:1:4294967295:4294967295",
        "34000:16000:13250:34500:7500:3000:15635:16450:1000:1"}) {
    Chain pre("slhdr-pre", raw_caps("bt2100-pq", "I420_10LE", width, height) +
                               ",mastering-display-info=(string)" + display);
    EXPECT_GE(pre.message_for(flat({500, 512, 512})).src_mdcv.value().max_mastering_luminance,
              1000);
  }
}

}  // namespace
}  // namespace hdrcast::test
