// The whole headend, to a transport stream and back.
#include <gmock/gmock.h>

#include <fstream>
#include <set>

#include "support/sei.h"
#include "support/shared.h"
#include "support/transport.h"
#include "support/tuning_in.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr int pictures = 30;

std::string hdr_source(const std::string& pattern) {
  return "videotestsrc num-buffers=" + std::to_string(pictures) + " " + pattern + " ! " +
         raw_caps("bt2100-pq", "I420_10LE", 128, 96);
}

std::vector<Bytes> payloads_from(const std::string& line, Format format) {
  std::vector<Bytes> payloads;
  Pipeline pipeline(line + " ! appsink name=out sync=false");
  EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
    payloads.push_back(payload_of(buffer, format));
  }));
  return payloads;
}

// With a random access point every ten pictures.
std::string encoder(Codec codec) {
  const std::string settings = " speed-preset=ultrafast key-int-max=10 option-string=scenecut=0";
  return codec == Codec::h265 ? "x265enc log-level=error" + settings + " ! h265parse"
                              : "x264enc" + settings + " ! h264parse";
}

void put_on_air(const std::string& source, const std::string& path, Codec codec = Codec::h265) {
  EXPECT_TRUE(Pipeline(source + " ! " + encoder(codec) +
                       " ! sei-insert ! mpegtsmux ! hdr-tsmux-desc ! filesink location=" + path)
                  .run());
}

// Plays a source with each of these caps in turn into one encoder, to an appsink.
std::string joined(const std::vector<std::string>& caps, Codec codec) {
  std::string line = "concat name=join ! hdr-analyze ! " + encoder(codec) +
                     " ! sei-insert ! video/x-" + name_of(codec) +
                     ",stream-format=byte-stream ! appsink name=out sync=false";
  for (std::size_t i = 0; i < caps.size(); ++i) {
    line += " videotestsrc num-buffers=20 ! " + caps[i] + " ! join.sink_" + std::to_string(i);
  }
  return line;
}

TEST(Headend, EachPictureArrivesWithTheMessageMadeForIt) {
  const std::string analyze = "hdr-analyze formats=hdr-vivid+st2094-10+hdr10plus smoothing=0";
  for (const auto& [maker, format] : {std::pair<std::string, Format>{"slhdr-pre", Format::sl_hdr1},
                                      {analyze, Format::hdr_vivid},
                                      {analyze, Format::st2094_10},
                                      {analyze, Format::hdr10plus}}) {
    const TemporaryFolder folder;
    const std::string source = hdr_source("pattern=blink") + " ! " + maker;
    const std::vector<Bytes> made = payloads_from(source, format);
    ASSERT_EQ(made.size(), pictures);
    EXPECT_NE(made[0], made[1]) << name_of(format);
    put_on_air(source, folder / "air.ts");
    EXPECT_EQ(payloads_from("filesrc location=" + folder / "air.ts" +
                                " ! tsdemux ! h265parse ! sei-parse ! avdec_h265",
                            format),
              made)
        << name_of(format);
  }
}

TEST(Headend, OutsideToolsReadTheService) {
  const TemporaryFolder folder;
  const std::string path = folder / "air.ts";
  // White is the top of PQ: 4095 for HDR Vivid, and 100 000 for HDR10+.
  put_on_air(hdr_source("pattern=white") + " ! hdr-analyze formats=hdr-vivid+hdr10plus", path);
  EXPECT_THAT(
      output_of("ffprobe -v quiet -show_streams -show_frames " + path),
      testing::AllOf(HasSubstr("codec_tag_string=cuvv"), HasSubstr("maximum_maxrgb=4095/4095"),
                     HasSubstr("maxscl=100000/100000")));

  put_on_air(hdr_source("pattern=smpte") + " ! slhdr-pre mastering-peak=4000", path);
  EXPECT_THAT(output_of("mediainfo " + path),
              testing::AllOf(HasSubstr("SL-HDR1, Version 1.1"), HasSubstr("max: 4000 cd/m2")));
}

TEST(Headend, AReceiverThatJoinsLateDecodesFromTheNextRandomAccessPoint) {
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    const TemporaryFolder folder;
    const std::string source = hdr_source("pattern=ball") + " ! hdr-analyze smoothing=0";
    put_on_air(source, folder / "air.ts", codec);
    const std::vector<Bytes> packets = packets_of(read_file(folder / "air.ts"));
    std::vector<Bytes> late;
    int begun = 0;
    for (const Bytes& packet : packets) {
      // mpegtsmux gives its first stream this PID. Bit 6 of the second byte starts a picture.
      begun += pid_of(packet) == 0x41 && (packet[1] & 0x40) != 0;
      if (begun > 2) late.push_back(packet);
    }
    {
      std::ofstream file(folder / "late.ts", std::ios::binary);
      std::ranges::copy(join(late), std::ostreambuf_iterator(file));
    }
    const std::vector<Bytes> made = payloads_from(source, Format::hdr_vivid);
    EXPECT_EQ(
        payloads_from("filesrc location=" + folder / "late.ts" + " ! tsdemux ! " + name_of(codec) +
                          "parse ! sei-parse ! avdec_" + name_of(codec) + tuning_in_options,
                      Format::hdr_vivid),
        std::vector(made.begin() + 10, made.end()))
        << name_of(codec);
  }
}

TEST(Headend, AConvertedSourceKeepsItsTenBits) {
  Pipeline pipeline("videotestsrc num-buffers=1 ! " + raw_caps("bt2100-pq", "I422_10LE", 128, 96) +
                    " ! videoconvert ! hdr-analyze ! " + encoder(Codec::h265) +
                    " ! appsink name=out sync=false");
  std::string depth;
  EXPECT_TRUE(pipeline.run(
      [&](GstBuffer*, const GstStructure* caps) { depth = field(caps, "bit-depth-luma"); }));
  EXPECT_EQ(depth, "10");
}

TEST(Headend, StaticValuesFollowTheRawCaps) {
  const auto caps = [](const std::string& peak, const std::string& levels) {
    return raw_caps("bt2100-pq", "I420_10LE", 128, 96) +
           ",mastering-display-info=(string)35400:14600:8500:39850:6550:2300:15635:16450:" + peak +
           "0000:1,content-light-level=(string)" + levels;
  };
  // The peak, the black, MaxCLL and MaxFALL, by H.265 D.2.28 and D.2.35.
  const std::string first = "009896800000000103e80190";
  const std::string second = "02625a000000000107d000c8";
  for (const Codec codec : {Codec::h264, Codec::h265}) {
    Pipeline pipeline(joined({caps("1000", "1000:400"), caps("4000", "2000:200"),
                              raw_caps("bt2100-pq", "I420_10LE", 128, 96)},
                             codec));
    std::vector<std::string> found;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
      if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT)) return;
      std::string& values = found.emplace_back();
      const Bytes unit = bytes_of(buffer);
      for (const int type : {137, 144}) {
        for (const std::string& hex : payloads_of_type(type, unit, codec)) {
          values += hex.substr(type == 137 ? 32 : 0);
        }
      }
    }));
    // x265enc would go on writing its first values, which the third source does not have.
    found.erase(std::ranges::unique(found).begin(), found.end());
    EXPECT_THAT(found, ElementsAre(first, second, "")) << name_of(codec);
  }
}

}  // namespace
}  // namespace hdrcast::test
