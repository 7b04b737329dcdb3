// Expected codes are the arithmetic of BT.2100 and BT.2408.
#include <gmock/gmock.h>
#include <gst/controller/gstdirectcontrolbinding.h>
#include <gst/controller/gstinterpolationcontrolsource.h>

#include "core/colour/signal.h"
#include "elements/grey_pictures.h"
#include "support/round_trip.h"

namespace hdrcast::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using Codes = std::array<int, 3>;

std::string wanting(const std::string& colorimetry) {
  return "video/x-raw,colorimetry=" + colorimetry;
}

std::string pq_mastered_at(int peak) {
  return raw_caps("bt2100-pq") +
         ",mastering-display-info=(string)34000:16000:13250:34500:7500:3000:15635:16450:" +
         std::to_string(peak) + "0000:0";
}

Codes converted(const std::string& properties, const std::string& from, const std::string& to,
                Codes codes) {
  Harness convert("hdr-convert " + properties, from.starts_with("video") ? from : raw_caps(from),
                  wanting(to));
  Image image(pixel::Layout::i420_10, 16, 16);
  image.fill(codes);
  const auto out = convert.process(buffer_of(image));
  if (!out) throw std::runtime_error(convert.log().errors.at(0));
  const Image result = image_of(out.get(), convert.caps_history().back());
  return {result.code(0, 0, 0), result.code(1, 0, 0), result.code(2, 0, 0)};
}

int grey(const std::string& properties, const std::string& from, const std::string& to, int luma) {
  return converted(properties, from, to, {luma, 512, 512})[0];
}

int pq_code(double nits) { return pq_codes({nits, nits, nits})[0]; }

TEST(HdrConvert, SharesThePixelsWhenThereIsNothingToDo) {
  const std::string caps = raw_caps("bt2100-pq");
  const auto shares = [&](const std::string& wanted, Ptr<GstBuffer> input) {
    Harness convert("hdr-convert", caps, wanted);
    GST_BUFFER_PTS(input.get()) = GST_SECOND;
    const auto out = convert.process(own(gst_buffer_ref(input.get())));
    EXPECT_EQ(GST_BUFFER_PTS(out.get()), GST_SECOND);
    return gst_buffer_peek_memory(out.get(), 0) == gst_buffer_peek_memory(input.get(), 0);
  };
  constexpr gsize size = 16 * 16 * 3;
  const auto plain = [] { return buffer_of(Bytes(size)); };
  EXPECT_TRUE(shares(caps, plain()));
  EXPECT_FALSE(shares(caps + ",chroma-site=jpeg", plain()));
  EXPECT_FALSE(shares(raw_caps("bt2100-pq", "P010_10LE"), plain()));
  EXPECT_FALSE(shares(raw_caps("bt2100-hlg"), plain()));
  EXPECT_FALSE(shares(caps, buffer_of(Image(pixel::Layout::i420_10, 16, 16)))) << "padded rows";

  for (const guint most : {0, 2}) {
    const auto pool = own(gst_buffer_pool_new());
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, nullptr, size, 0, most);
    gst_buffer_pool_set_config(pool.get(), config);
    gst_buffer_pool_set_active(pool.get(), TRUE);
    GstBuffer* pooled = nullptr;
    ASSERT_EQ(gst_buffer_pool_acquire_buffer(pool.get(), &pooled, nullptr), GST_FLOW_OK);
    EXPECT_EQ(shares(caps, own(pooled)), most == 0) << "a pool of at most " << most;
    gst_buffer_pool_set_active(pool.get(), FALSE);
  }
}

TEST(HdrConvert, PqAndHlgMeetAt1000) {
  struct Row {
    double nits, pq_signal;
    int code;
    double hlg_signal;
  };
  for (const Row row : {Row{26, 0.38003, 397, 0.3786}, Row{100, 0.50808, 509, 0.6296},
                        Row{203, 0.58069, 573, 0.7499}, Row{1000, 0.75183, 723, 1.0000}}) {
    EXPECT_NEAR(colour::pq_from_nits(row.nits), row.pq_signal, 1e-5);
    EXPECT_NEAR(colour::hlg_from_scene(std::pow(row.nits / 1000, 1 / 1.2)), row.hlg_signal, 1e-4);
    const double hlg_code = 64 + 876 * row.hlg_signal;
    EXPECT_NEAR(grey("", "bt2100-pq", "bt2100-hlg", row.code), hlg_code, 1);
    EXPECT_EQ(grey("", "bt2100-hlg", "bt2100-pq", static_cast<int>(std::lround(hlg_code))),
              row.code);
  }
}

TEST(HdrConvert, TheEetfFollowsTheStaticMetadata) {
  const colour::PqRange source{colour::pq_from_nits(0), colour::pq_from_nits(4000)};
  const colour::PqRange display{source.black, colour::pq_from_nits(1000)};
  const auto eetf = [&](double nits) {
    return colour::nits_from_pq(colour::eetf(colour::pq_from_nits(nits), source, display));
  };
  EXPECT_NEAR(eetf(499.4), 499.4, 1e-6);
  EXPECT_LT(eetf(520), 519.99);
  EXPECT_NEAR(eetf(2000), 974.9, 0.05);

  const auto shown = [](const std::string& caps, double nits, const std::string& more = "") {
    return grey("display-peak=1000 " + more, caps, "bt2100-pq", pq_code(nits));
  };
  EXPECT_EQ(shown(pq_mastered_at(4000), 400), pq_400);
  EXPECT_NEAR(shown(pq_mastered_at(4000), 2000), pq_code(974.9), 1);
  EXPECT_NEAR(shown(pq_mastered_at(4000), 4000), pq_1000, 1);
  EXPECT_EQ(shown(pq_mastered_at(4000) + ",content-light-level=(string)900:100", 900),
            pq_code(900));
  EXPECT_NEAR(shown(raw_caps("bt2100-pq"), 2000), pq_code(974.9), 1);
  EXPECT_EQ(shown(raw_caps("bt2100-pq"), 900, "source-peak=1000"), pq_code(900));
  EXPECT_NEAR(shown(raw_caps("bt2100-pq"), 10000), pq_1000, 1);
  EXPECT_NEAR(grey("display-black=0.1", pq_mastered_at(1000), "bt2100-pq", 65), pq_code(0.1), 1);
}

TEST(HdrConvert, HlgSuitsAnyDisplay) {
  // 75 % is a scene light of 0.26496. The gammas are 1.033, 1.326 and, extended, 1.481.
  for (const auto& [peak, nits] : {std::pair{400, 101.5}, {2000, 343.5}, {4000, 559.4}}) {
    const std::string display = "display-peak=" + std::to_string(peak);
    EXPECT_EQ(grey(display, "bt2100-hlg", "bt2100-pq", 721), pq_code(nits));
    EXPECT_EQ(grey(display, "bt2100-hlg", "bt2100-pq", 940), pq_code(peak));
    EXPECT_NEAR(grey(display, "bt2100-pq", "bt2100-hlg", pq_code(nits)), 721, 1);
  }
  EXPECT_EQ(grey("display-black=0.1", "bt2100-hlg", "bt2100-pq", 64), pq_code(0.1));
  EXPECT_EQ(grey("display-black=0.1", "bt2100-hlg", "bt2100-pq", 940), pq_1000);
  EXPECT_EQ(grey("display-black=0.1", "bt2100-pq", "bt2100-hlg", pq_code(0.1)), 64);
  EXPECT_EQ(grey("", "bt2100-hlg", "bt2100-pq", 1019), pq_code(1811));  // Super-white.
}

TEST(HdrConvert, SdrWhiteSitsAtReferenceWhite) {
  EXPECT_EQ(grey("", "bt709", "bt2100-pq", 940), pq_203);
  EXPECT_EQ(grey("", "bt709", "bt2100-hlg", 940), 721);
  EXPECT_EQ(grey("reference-white=100", "bt709", "bt2100-pq", 940), pq_100);
  EXPECT_EQ(grey("", "bt709", "bt2100-pq", 502), pq_code(203 * std::pow(0.5, 2.4)));
  EXPECT_EQ(grey("", "2:3:7:1", "bt2100-pq", 502), pq_code(203 * 0.21404));  // sRGB
  EXPECT_EQ(grey("linear-peak=406", "bt709", "2:3:1:1", 940), 502);

  for (const int luma : {64, 200, 500, 940}) {
    GreyPictures there_and_back("hdr-convert ! video/x-raw,colorimetry=bt2100-pq ! hdr-convert",
                                raw_caps("bt709"), luma, wanting("bt709"));
    EXPECT_NEAR(there_and_back.next(), luma, 2);
  }
}

TEST(HdrConvert, SdrKeepsMidTonesAndTheStepsOfHighlights) {
  const auto sdr = [](double nits) {
    return grey("", pq_mastered_at(1000), "bt709", pq_code(nits));
  };
  EXPECT_NEAR(sdr(26), 64 + 876 * std::pow(26.0 / 203, 1 / 2.4), 1);
  EXPECT_NEAR(sdr(203), 64 + 876 * 0.85, 1);
  EXPECT_GT(sdr(700) - sdr(500), 20);
  EXPECT_GT(sdr(1000) - sdr(700), 20);
  EXPECT_EQ(sdr(1000), 940);

  // BT.709's yellow and red stay pure, however bright they are.
  const colour::Matrix to_bt2020 = colour::gamut_matrix(colour::bt709, colour::bt2020);
  const auto from_bt709 = [&](const colour::Vector& nits) {
    return converted("", pq_mastered_at(1000), "bt709",
                     pq_codes(colour::transform(to_bt2020, nits)));
  };
  EXPECT_LT(from_bt709({900, 900, 0})[1], 130);
  EXPECT_GT(from_bt709({900, 0, 0})[2] - from_bt709({500, 0, 0})[2], 10);
}

TEST(HdrConvert, LightAboveTheStatedPeakKeepsItsHue) {
  const auto hlg = [](const colour::Vector& nits) {
    return converted("", pq_mastered_at(1000), "bt2100-hlg", pq_codes(nits));
  };
  // HLG's super-whites hold up to 1811 cd/m².
  for (int c = 0; c < 3; ++c)
    EXPECT_NEAR(hlg({4000, 1000, 100}).at(c), hlg({1811, 453, 45.3}).at(c), 2);
}

TEST(HdrConvert, AVideoconvertOnEitherSideDoesNotHideTheConversion) {
  const auto first_sample = [](const std::string& line, std::size_t at, std::size_t size) {
    int code = 0;
    EXPECT_TRUE(Pipeline("videotestsrc num-buffers=1 pattern=white ! " + line +
                         " ! appsink name=out sync=false")
                    .run([&](GstBuffer* buffer, const GstStructure*) {
                      gst_buffer_extract(buffer, at, &code, size);
                    }))
        << line;
    return code;
  };
  const std::string uyvy = "video/x-raw,format=UYVY,colorimetry=bt709";
  const std::string pq = "video/x-raw,format=I420_10LE,colorimetry=bt2100-pq";
  for (const std::string element : {"hdr-convert", "hdr-auto", "slhdr-post"}) {
    EXPECT_EQ(first_sample(uyvy + " ! videoconvert ! " + element + " ! " + pq, 0, 2), pq_203)
        << element;
    EXPECT_EQ(first_sample("video/x-raw,format=I420,colorimetry=bt709 ! " + element +
                               " ! videoconvert ! " + uyvy,
                           1, 1),
              235)
        << element;
  }
  EXPECT_GE(first_sample(pq + " ! hdr-convert ! video/x-raw,colorimetry=bt709 ! videoconvert ! "
                              "video/x-raw,format=RGB",
                         0, 1),
            254);
  EXPECT_NEAR(
      first_sample("video/x-raw,format=I420_10LE,colorimetry=bt2100-hlg ! hdr-convert ! slhdr-pre"
                   " ! video/x-raw,format=I420,colorimetry=bt709",
                   0, 1),
      235, 1);
}

TEST(HdrConvert, Ictcp) {
  // BT.2020 red at 100 cd/m² has L, M and S of 41.21, 16.67 and 2.417 cd/m².
  const double l = colour::pq_from_nits(41.21);
  const double m = colour::pq_from_nits(16.67);
  const double s = colour::pq_from_nits(2.417);
  const Codes red = converted("ictcp-output=true", "bt2100-pq", "bt2100-pq", pq_codes({100, 0, 0}));
  EXPECT_NEAR(red[0], 64 + 876 * (l + m) / 2, 1);
  EXPECT_NEAR(red[1], 512 + 896 * (6610 * l - 13613 * m + 7003 * s) / 4096, 1);
  EXPECT_NEAR(red[2], 512 + 896 * (17933 * l - 17390 * m - 543 * s) / 4096, 1);

  for (const std::string hdr : {"bt2100-pq", "bt2100-hlg"}) {
    const Codes skin{500, 480, 540};
    const Codes ictcp = converted("ictcp-output=true", hdr, hdr, skin);
    EXPECT_NE(ictcp, skin);
    const Codes back = converted("ictcp-input=true", hdr, hdr, ictcp);
    for (int c = 0; c < 3; ++c) EXPECT_NEAR(back.at(c), skin.at(c), 1) << hdr;
  }
  EXPECT_THAT([] { converted("ictcp-input=true", "bt709", "bt709", {}); },
              testing::ThrowsMessage<std::runtime_error>(HasSubstr("ictcp-input needs")));
}

// The direction from white in the plane of CIE 1931, and the luminance.
std::pair<double, double> hue_and_luminance(const colour::Vector& bt2020) {
  const double x = colour::dot({0.6370, 0.1446, 0.1689}, bt2020);
  const double y = colour::dot({0.2627, 0.6780, 0.0593}, bt2020);
  const double sum = x + y + colour::dot({0, 0.0281, 1.0610}, bt2020);
  return {std::atan2(y / sum - 0.3290, x / sum - 0.3127), y};
}

TEST(HdrConvert, GamutCompressionKeepsHueAndLuminanceWhereClippingDoesNot) {
  for (const colour::Vector nits :
       {colour::Vector{60, 0, 0}, {0, 40, 0}, {0, 30, 30}, {70, 20, 0}}) {
    const auto error = [&](const std::string& properties) {
      const Codes sdr =
          converted("source-peak=203 " + properties, "bt2100-pq", "bt709", pq_codes(nits));
      const colour::Vector signals = colour::transform(
          colour::inverse(colour::ycbcr_from_rgb(colour::bt709_weights)),
          {(sdr[0] - 64) / 876.0, (sdr[1] - 512) / 896.0, (sdr[2] - 512) / 896.0});
      colour::Vector light{};
      std::ranges::transform(signals, light.begin(),
                             [](double c) { return 203 * std::pow(std::max(c, 0.0), 2.4); });
      const auto [hue, luminance] = hue_and_luminance(
          colour::transform(colour::gamut_matrix(colour::bt709, colour::bt2020), light));
      const auto [true_hue, true_luminance] = hue_and_luminance(nits);
      return std::max(std::abs(hue - true_hue), std::abs(luminance / true_luminance - 1));
    };
    EXPECT_LT(error(""), 0.015);
    EXPECT_GT(error("compress-gamut=false"), 0.03);
  }
}

TEST(HdrConvert, ChromaSitingFollowsTheCaps) {
  Image ramp(pixel::Layout::i420_10, 16, 16);
  ramp.for_each_sample([&](int c, int x, int y) { ramp.set(c, x, y, 400 + 16 * x); });
  // The fourth sample lies at pixel 6, or at 6.5 when centred.
  for (const auto& [site, code] :
       {std::pair{"", 448}, {",chroma-site=mpeg2", 448}, {",chroma-site=jpeg", 444}}) {
    Harness convert("hdr-convert", raw_caps("bt2100-pq") + site, "video/x-raw,chroma-site=mpeg2");
    const auto out = convert.process(buffer_of(ramp));
    EXPECT_EQ(image_of(out.get(), convert.caps_history().back()).code(1, 3, 3), code) << site;
  }
}

TEST(HdrConvert, CapsSayWhatStillHolds) {
  const std::string source = pq_mastered_at(4000) + ",content-light-level=(string)2000:400";
  const auto caps_of = [&](const std::string& properties, const std::string& from,
                           const std::string& to) {
    GreyPictures convert("hdr-convert " + properties, from, 500, to);
    convert.next();
    return convert.caps_history().back();
  };
  EXPECT_THAT(caps_of("", source, "ANY"), AllOf(HasSubstr(":40000000:0"), HasSubstr("2000:400")));
  EXPECT_THAT(caps_of("display-peak=600", source, "ANY"),
              AllOf(HasSubstr(":6000000:0"), Not(HasSubstr("content-light"))));
  for (const char* other : {"bt709", "bt2100-hlg"}) {
    EXPECT_THAT(caps_of("", source, wanting(other)),
                Not(testing::ContainsRegex("mastering|content-light")));
  }
  EXPECT_THAT(caps_of("", raw_caps("bt2100-hlg"), "ANY"), HasSubstr(":10000000:0"));
}

TEST(HdrConvert, DynamicMetadataLastsOnlyWhileTheColoursDo) {
  const Bytes message = vivid::write(vivid_statistics(7));
  for (const auto& [to, expected] : {std::pair{"bt2100-pq", message}, {"bt2100-hlg", Bytes{}}}) {
    Harness convert("hdr-convert", raw_caps("bt2100-pq"), wanting(to) + ",format=P010_10LE");
    auto buffer = buffer_of(Image(pixel::Layout::i420_10, 16, 16));
    attach(buffer.get(), message);
    EXPECT_EQ(payload_of(convert.process(std::move(buffer)).get(), metadata::Format::hdr_vivid),
              expected);
  }
}

TEST(HdrConvert, UnknownColorimetryGetsOneDefaultAndOneWarning) {
  const std::string bare = "video/x-raw,format=I420_10LE,width=16,height=16,framerate=25/1";
  for (const std::string& caps :
       {bare, bare + ",colorimetry=(string)2:0:0:0", bare + ",colorimetry=nonsense"}) {
    GreyPictures convert("hdr-convert", caps, 940);
    EXPECT_EQ(convert.next(), pq_203);
    convert.next();
    EXPECT_THAT(convert.log().warnings, ElementsAre(HasSubstr("taking it as SDR in BT.709")));
  }
  GreyPictures no_primaries("hdr-convert", raw_caps("2:0:14:0"), pq_600);
  EXPECT_EQ(no_primaries.next(), pq_600);
  EXPECT_THAT(no_primaries.log().warnings, ElementsAre(HasSubstr("PQ in BT.2020")));
  GreyPictures logarithmic("hdr-convert", raw_caps("2:3:9:1"), 500);
  EXPECT_EQ(logarithmic.next(), -1);
  EXPECT_THAT(logarithmic.log().errors, Contains(HasSubstr("The input is logarithmic")));
}

TEST(LiveControl, AControllerMovesTheDisplayPeakOnTheExactPicture) {
  for (const std::string element : {"hdr-convert", "hdr-auto", "vivid-adapt", "st2094-adapt"}) {
    GreyPictures filter(element, pq_mastered_at(4000), pq_4000);
    const auto source = own(GST_OBJECT(gst_interpolation_control_source_new()));
    auto* values = GST_TIMED_VALUE_CONTROL_SOURCE(source.get());
    gst_timed_value_control_source_set(values, 0, 600);
    gst_timed_value_control_source_set(values, 2 * GST_SECOND / 25, 400);
    ASSERT_TRUE(gst_object_add_control_binding(
        GST_OBJECT(filter.element()),
        gst_direct_control_binding_new_absolute(GST_OBJECT(filter.element()), "display-peak",
                                                GST_CONTROL_SOURCE(values))));
    EXPECT_THAT((std::array{filter.next(), filter.next(), filter.next()}),
                ElementsAre(pq_600, pq_600, pq_400))
        << element;
    EXPECT_THAT(filter.caps_history(), ElementsAre(HasSubstr(":6000000:"), HasSubstr(":4000000:")));
    EXPECT_THAT(filter.log().warnings, IsEmpty());
  }
}

}  // namespace
}  // namespace hdrcast::test
