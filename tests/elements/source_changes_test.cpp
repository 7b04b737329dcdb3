// slhdr-pre and hdr-analyze, while the source changes and the service does not.
#include <gmock/gmock.h>

#include <cmath>

#include "elements/grey_pictures.h"
#include "hdrmeta/content.h"
#include "support/round_trip.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using pixel::Layout;
using testing::AllOf;
using testing::DoubleNear;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::Pointwise;
using Codes = std::array<int, 3>;
using Rgb = std::array<double, 3>;

constexpr int side = 64;
constexpr const char* display_4000 =
    ",mastering-display-info=(string)34000:16000:13250:34500:7500:3000:15635:16450:40000000:50";

std::string caps_of(const std::string& colorimetry, const std::string& format = "I420_10LE") {
  return raw_caps(colorimetry, format, side, side);
}

Image flat(Codes codes, Layout layout = Layout::i420_10) {
  Image image(layout, side, side);
  image.fill(codes);
  return image;
}

Image grey(int luma) { return flat({luma, 512, 512}); }

Codes centre_of(const Image& image) {
  return {image.code(0, 32, 32), image.code(1, 16, 16), image.code(2, 16, 16)};
}

// A headend's element, perhaps with a receiver behind it.
class Service : public Harness {
 public:
  Service(const std::string& line, const std::string& first_caps,
          const std::string& output_caps = "ANY")
      : Harness(line, first_caps, output_caps) {
    const auto count = [](GstPad*, GstPadProbeInfo* info, gpointer service) {
      if (gst_video_event_is_force_key_unit(GST_PAD_PROBE_INFO_EVENT(info))) {
        auto* self = static_cast<Service*>(service);
        self->key_frames.push_back(self->pictures_);
      }
      return GST_PAD_PROBE_OK;
    };
    gst_pad_add_probe(get()->sinkpad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, count, this, nullptr);
  }

  void switch_to(const std::string& caps) { gst_harness_set_src_caps_str(get(), caps.c_str()); }

  Image next(Ptr<GstBuffer> buffer) {
    last = process(std::move(buffer));
    if (!last) throw std::runtime_error("no picture came out");
    ++pictures_;
    return image_of(last.get(), caps_history().back());
  }
  Image next(const Image& image) { return next(buffer_of(image)); }

  [[nodiscard]] const metadata::PictureMetadata& metadata() const {
    return meta::content_of(last.get());
  }
  [[nodiscard]] int signalled_peak() const {
    return slhdr::read(payload_of(last.get(), Format::sl_hdr1))
        .src_mdcv.value()
        .max_mastering_luminance;
  }

  Ptr<GstBuffer> last;
  std::vector<int> key_frames;  // The pictures for which one was asked.

 private:
  int pictures_ = 0;
};

struct Source {
  std::string caps;
  Image white;  // Reference white, by BT.2408.
};

std::vector<Source> every_source() {
  return {{caps_of("bt709", "I420"), flat({235, 128, 128}, Layout::i420)},
          {caps_of("bt2100-pq"), grey(pq_203)},
          {caps_of("bt2020-10") + ",chroma-site=cosited", grey(940)},
          {caps_of("bt2100-hlg"), grey(721)},
          {caps_of("bt709"), grey(940)},
          {caps_of("bt2100-hlg", "I420"), flat({180, 128, 128}, Layout::i420)},
          {caps_of("bt2020", "NV12"), flat({235, 128, 128}, Layout::nv12)},
          {caps_of("", "I420"), flat({235, 128, 128}, Layout::i420)}};
}

// Starts with each source in turn, and plays them all.
void play_schedules(const std::string& line, const std::string& output_caps, const auto& visit) {
  const std::vector<Source> sources = every_source();
  for (std::size_t first = 0; first < sources.size(); ++first) {
    Service service(line, sources[first].caps, output_caps);
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const Source& source = sources[(first + i) % sources.size()];
      SCOPED_TRACE(sources[first].caps + " first, now " + source.caps);
      service.switch_to(source.caps);
      visit(service, service.next(source.white));
    }
    EXPECT_THAT(service.log().errors, IsEmpty());
  }
}

// The caps, without what may follow the programme.
std::set<std::string> signals_of(Service& service) {
  std::set<std::string> signals;
  for (const std::string& text : service.caps_history()) {
    const auto caps = own(gst_caps_from_string(text.c_str()));
    const GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
    signals.insert(field(fields, "format") + " " + field(fields, "colorimetry") + " " +
                   field(fields, "chroma-site"));
  }
  return signals;
}

TEST(SourceChanges, SlHdrPreSendsOneSignalAndAMessageForEachPicture) {
  play_schedules("slhdr-pre", "ANY", [](Service& service, const Image&) {
    EXPECT_THAT(service.caps_history(),
                ElementsAre(AllOf(HasSubstr("_10LE"), HasSubstr("bt2020-10"))));
    EXPECT_THAT(payload_of(service.last.get(), Format::sl_hdr1), Not(IsEmpty()));
  });
  play_schedules("slhdr-pre ! slhdr-post", "video/x-raw,format=I420_10LE",
                 [](Service&, const Image& shown) {
                   EXPECT_THAT(centre_of(shown), Pointwise(DoubleNear(2), Codes{pq_203, 512, 512}));
                 });
}

TEST(SourceChanges, HdrAnalyzeSendsOneSignalAndAMessageForEachPicture) {
  for (const auto& output : {std::pair{"bt2100-pq", pq_203}, {"bt2100-hlg", 721}}) {
    play_schedules(
        "hdr-analyze", std::string("video/x-raw,format=I420_10LE,colorimetry=") + output.first,
        [&](Service& service, const Image& sent) {
          EXPECT_EQ(signals_of(service).size(), 1U);
          EXPECT_THAT(centre_of(sent), Pointwise(DoubleNear(1), Codes{output.second, 512, 512}));
          // 203 cd/m² is 2378 at 12 bits. No filter remembers the programme before.
          EXPECT_NEAR(
              vivid::read(payload_of(service.last.get(), Format::hdr_vivid)).maximum_maxrgb_pq,
              2378, 5);
        });
  }
  play_schedules("hdr-analyze", "ANY", [](Service& service, const Image&) {
    EXPECT_THAT(signals_of(service), ElementsAre(AllOf(HasSubstr("_10LE"), HasSubstr("bt2100"))));
  });
}

TEST(SourceChanges, TheSignalOutlastsANewSizeAndRate) {
  for (const char* element : {"slhdr-pre", "hdr-analyze"}) {
    Service service(element, caps_of("bt2100-hlg"));
    service.next(grey(721));
    service.switch_to(
        "video/x-raw,format=I420,width=32,height=16,framerate=50/1,colorimetry=bt709");
    service.next(Image(Layout::i420, 32, 16));
    EXPECT_EQ(signals_of(service).size(), 1U) << element;
    EXPECT_THAT(service.caps_history().back(), AllOf(HasSubstr("(int)32"), HasSubstr("50/1")));
  }
}

TEST(SourceChanges, HdrAnalyzeKeepsHlgOnlyForAFormatThatGoesWithIt) {
  for (const auto& [formats, first, output] :
       {std::tuple{"hdr-vivid+st2094-10", "bt2100-hlg", "bt2100-hlg"},
        {"hdr10plus+st2094-10", "bt2100-hlg", "bt2100-pq"},
        {"hdr-vivid", "bt709", "bt2100-pq"}}) {
    Service service(std::string("hdr-analyze formats=") + formats, caps_of(first));
    service.next(grey(721));
    EXPECT_THAT(service.caps_history(), ElementsAre(HasSubstr(output))) << formats;
  }
}

TEST(SourceChanges, HdrAnalyzeCopiesNothingWhenTheSourceIsBack) {
  Service service("hdr-analyze", caps_of("bt709"));
  service.next(grey(500));
  service.switch_to(caps_of("bt2100-pq"));
  const auto input = buffer_of(grey(500));
  service.next(own(gst_buffer_ref(input.get())));
  EXPECT_EQ(gst_buffer_peek_memory(service.last.get(), 0), gst_buffer_peek_memory(input.get(), 0));
  EXPECT_EQ(stat(service.element(), "converted"), 1U);
}

TEST(SourceChanges, SdrKeepsItsCodesThroughSlHdrPre) {
  Random random(1);
  for (const std::string colorimetry : {"bt709", "bt2020-10"}) {
    for (const auto& [format, layout] :
         {std::pair{"I420", Layout::i420}, {"I420_10LE", Layout::i420_10}}) {
      Image noise(layout, side, side);
      noise.randomise(random);
      Service service("slhdr-pre", caps_of(colorimetry, format),
                      "video/x-raw,colorimetry=" + colorimetry);
      const Image sent = service.next(noise);
      const int scale = layout == Layout::i420 ? 4 : 1;
      noise.for_each_sample([&](int c, int x, int y) {
        ASSERT_EQ(sent.code(c, x, y), scale * noise.code(c, x, y)) << colorimetry << " " << format;
      });
    }
  }
}

// BT.709 item 3, at 10 bits.
Codes bt709_codes(const Rgb& signal) {
  const auto [r, g, b] = signal;
  const double y = 0.2126 * r + 0.7152 * g + 0.0722 * b;
  const auto code = [](double value) { return static_cast<int>(std::lround(value)); };
  return {code(64 + 876 * y), code(512 + 896 * (b - y) / 1.8556),
          code(512 + 896 * (r - y) / 1.5748)};
}

// BT.2408's direct mapping, with the matrix of BT.2087.
Rgb direct_mapping(Rgb signal, double white) {
  for (double& component : signal) component = white * std::pow(component, 2.4);
  const auto [r, g, b] = signal;
  return {0.6274 * r + 0.3293 * g + 0.0433 * b, 0.0691 * r + 0.9195 * g + 0.0114 * b,
          0.0164 * r + 0.0880 * g + 0.8956 * b};
}

void expect_direct_mapping(const std::string& line, double white) {
  Service service(line, caps_of("bt709"), "video/x-raw,colorimetry=bt2100-pq");
  for (const Rgb& signal : {Rgb{1, 1, 1},
                            {0.5, 0.5, 0.5},
                            {0.1, 0.1, 0.1},
                            {0, 0, 0},
                            {1, 0, 0},
                            {0, 1, 0},
                            {0, 0, 1},
                            {1, 1, 0},
                            {0, 0.75, 0.75},
                            {0.75, 0, 0.75},
                            {0.76, 0.58, 0.5},
                            {0.1, 0.15, 0.3}}) {
    EXPECT_THAT(centre_of(service.next(flat(bt709_codes(signal)))),
                Pointwise(DoubleNear(2), pq_codes(direct_mapping(signal, white))))
        << line << ": " << testing::PrintToString(signal);
  }
}

TEST(SourceChanges, EveryDisplayShowsSdrAtReferenceWhiteInItsOwnColours) {
  for (const std::string colorimetry : {"bt2020-10", "bt709"}) {
    for (const char* receiver :
         {"slhdr-post", "slhdr-post display-peak=250", "slhdr-post display-peak=600",
          "slhdr-post display-peak=4000", "hdr-auto display-peak=203", "hdr-auto display-peak=400",
          "hdr-auto display-peak=1000"}) {
      // The message can state its peak only in steps of 50 cd/m².
      expect_direct_mapping(
          "slhdr-pre mastering-peak=1000 ! capsfilter caps=video/x-raw,colorimetry=" + colorimetry +
              " ! " + receiver,
          200);
    }
  }
  expect_direct_mapping("hdr-analyze", 203);
}

TEST(SourceChanges, AnSlHdr1SourceKeepsItsMessage) {
  Service first("slhdr-pre", caps_of("bt2100-pq") + display_4000);
  first.next(grey(pq_1000));
  const auto through = [&](const std::string& colorimetry) {
    auto second = std::make_unique<Service>("slhdr-pre", first.caps_history().back(),
                                            "video/x-raw,colorimetry=" + colorimetry);
    second->next(own(gst_buffer_ref(first.last.get())));
    return second;
  };
  EXPECT_EQ(payload_of(through("bt2020-10")->last.get(), Format::sl_hdr1),
            payload_of(first.last.get(), Format::sl_hdr1));
  const auto converted = through("bt709");
  EXPECT_EQ(converted->signalled_peak(), 200);
  EXPECT_THAT(converted->log().warnings, ElementsAre(HasSubstr("sent as plain SDR")));
}

TEST(SourceChanges, WithNoMasteringDisplayNothingBrightIsClipped) {
  const std::string pq = caps_of("bt2100-pq");
  Service box("slhdr-pre ! slhdr-post", pq);
  Image night = grey(200);
  box.next(night);
  paint(night, {0, 0, 2, 2}, pq_4000);
  EXPECT_NEAR(box.next(night).code(0, 0, 0), pq_4000, 2);
  EXPECT_NEAR(box.next(grey(940)).code(0, 0, 0), 940, 1);

  Service service("slhdr-pre", pq + ",content-light-level=(string)1420:300");
  std::vector<int> peaks;
  const auto play = [&](int luma, std::uint32_t programme) {
    auto buffer = buffer_of(grey(luma));
    meta::edit(buffer.get()).programme = programme;
    service.next(std::move(buffer));
    peaks.push_back(service.signalled_peak());
  };
  for (const int luma : {pq_100, pq_1000, pq_4000, pq_100}) play(luma, 0);
  play(pq_100, 1);
  play(pq_4000, 1);
  service.switch_to(pq);
  play(pq_1000, 1);
  EXPECT_THAT(peaks, ElementsAre(1450, 1450, 4000, 4000, 1450, 4000, 1000));
  EXPECT_THAT(service.key_frames, ElementsAre(2, 4, 5, 6));
}

TEST(SourceChanges, ANewProgrammeEndsTheFilters) {
  Image lit = landscape(side, side, 1);
  const Image plain = lit;
  paint(lit, {8, 8, 6, 6}, pq_1000);
  for (const auto& [element, format] : {std::pair{"hdr-analyze", Format::hdr_vivid},
                                        {"slhdr-pre white-stretch=0.8", Format::sl_hdr1}}) {
    const std::string caps = caps_of("bt2100-pq") + display_4000;
    Service alone(element, caps);
    alone.next(plain);
    for (const std::uint32_t programme : {0, 1}) {
      Service service(element, caps);
      service.next(lit);
      auto buffer = buffer_of(plain);
      meta::edit(buffer.get()).programme = programme;
      service.next(std::move(buffer));
      EXPECT_EQ(payload_of(service.last.get(), format) == payload_of(alone.last.get(), format),
                programme == 1)
          << element;
      EXPECT_EQ(service.metadata().programme, programme);
    }
  }
}

TEST(SourceChanges, StaticMetadataIsOfThePicturesThatGoOut) {
  const std::string stated = std::string(display_4000) + ",content-light-level=(string)3000:400";
  Service service("hdr-analyze", caps_of("bt2100-pq") + stated);
  std::vector<std::pair<double, int>> found;
  // The converted ones come with values that an earlier programme has left in the caps.
  for (const std::string& caps : {caps_of("bt2100-pq") + stated, caps_of("bt709") + stated,
                                  caps_of("bt2100-hlg") + stated, caps_of("bt2100-pq")}) {
    service.switch_to(caps);
    service.next(grey(500));
    service.next(grey(500));
    const metadata::PictureMetadata& sent = service.metadata();
    found.emplace_back(sent.mastering ? sent.mastering->peak_nits() : -1,
                       sent.light_level ? sent.light_level->max_content_light_level : -1);
  }
  using testing::Pair;
  EXPECT_THAT(found, ElementsAre(Pair(4000, 3000), Pair(203, 0), Pair(1000, 0), Pair(-1, -1)));
  EXPECT_THAT(service.caps_history(),
              ElementsAre(HasSubstr(":40000000:"), HasSubstr(":2030000:"), HasSubstr(":10000000:"),
                          Not(HasSubstr("mastering"))));
  EXPECT_THAT(service.key_frames, ElementsAre(2, 4, 6));
}

TEST(SourceChanges, PqIsRolledOffIntoAnHlgService) {
  Service service("hdr-analyze", caps_of("bt2100-pq") + display_4000,
                  "video/x-raw,colorimetry=bt2100-hlg");
  EXPECT_NEAR(centre_of(service.next(grey(pq_203)))[0], 721, 1);
  EXPECT_LT(centre_of(service.next(grey(pq_1000)))[0], 930);
  EXPECT_NEAR(centre_of(service.next(grey(pq_4000)))[0], 940, 1);
  EXPECT_FALSE(service.metadata().mastering);
  EXPECT_THAT(service.caps_history(), Each(Not(HasSubstr("mastering"))));
}

TEST(SourceChanges, ConversionDropsOnlyWhatItMakesUntrue) {
  const auto convert = [](const std::string& input, const std::string& output) {
    auto service = std::make_unique<Service>("hdr-analyze", input, "video/x-raw," + output);
    auto buffer = buffer_of(grey(500));
    attach(buffer.get(), hdr10plus_payload(7));
    const std::array<guint8, 3> caption{0xFC, 0x80, 0x80};
    gst_buffer_add_video_caption_meta(buffer.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW,
                                      caption.data(), caption.size());
    service->next(std::move(buffer));
    EXPECT_EQ(gst_buffer_get_n_meta(service->last.get(), GST_VIDEO_CAPTION_META_API_TYPE), 1U);
    return service;
  };
  const std::string input = caps_of("bt2100-pq") + ",dynamic-hdr=(string)<hdr10plus>";
  const auto repacked = convert(input, "format=P010_10LE");
  EXPECT_EQ(payload_of(repacked->last.get(), Format::hdr10plus), hdr10plus_payload(7));
  const auto hlg = convert(input, "colorimetry=bt2100-hlg");
  EXPECT_THAT(payload_of(hlg->last.get(), Format::hdr10plus), IsEmpty());
  EXPECT_THAT(hlg->caps_history(), ElementsAre(HasSubstr("< hdr-vivid >")));
}

TEST(SourceChanges, SdrThatMayHideHlgIsNotTakenInSilence) {
  for (const char* element : {"slhdr-pre", "hdr-analyze"}) {
    for (const bool parsed : {false, true}) {
      Service service(element, caps_of("bt2020-10"));
      auto buffer = buffer_of(grey(500));
      if (parsed) meta::edit(buffer.get()).source = 1;
      service.next(std::move(buffer));
      EXPECT_EQ(service.log().warnings.size(), parsed ? 0U : 1U) << element;
      EXPECT_THAT(service.log().warnings, Each(HasSubstr("sei-parse")));
    }
  }
}

TEST(SourceChanges, AShortBufferThatCannotBeConvertedIsDropped) {
  Service service("hdr-analyze", caps_of("bt709"));
  EXPECT_FALSE(service.process(buffer_of(Bytes(9, 1))));
  EXPECT_THAT(service.log().warnings, ElementsAre(HasSubstr("is dropped")));
  EXPECT_NEAR(centre_of(service.next(grey(940)))[0], pq_203, 1);
}

}  // namespace
}  // namespace hdrcast::test
