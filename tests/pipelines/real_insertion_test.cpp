// Real broadcasts and clips through sei-insert: relayed, stripped, added to and encoded anew.
#include <gmock/gmock.h>

#include "support/sei.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using RealInsertion = SharedTest;

std::string demuxed(const std::string& name) {
  const char* demuxer = name.ends_with(".mp4") ? " ! qtdemux" : "";
  return "filesrc location=" + shared_path("streams/" + name).string() + demuxer;
}

Bytes output_bytes(const std::string& line) {
  Pipeline pipeline(line + " ! appsink name=out sync=false");
  Bytes all;
  EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
    std::ranges::copy(bytes_of(buffer), std::back_inserter(all));
  }));
  EXPECT_THAT(all, Not(IsEmpty()));
  return all;
}

// Through a decoder, a scaler and an encoder with open GOPs of 11 pictures.
std::string transcoded(const std::string& source, Codec codec) {
  return source + " ! sei-parse ! avdec_h265 ! videoscale method=nearest-neighbour" +
         " ! video/x-raw,width=128,height=72 ! " +
         (codec == Codec::h265 ? "x265enc log-level=-1" : "x264enc") +
         " speed-preset=ultrafast key-int-max=11 option-string=bframes=2:open-gop=1 ! " +
         to_byte_stream(codec) + " ! sei-insert";
}

// In hex and in display order. `line` ends in a parser.
std::vector<std::string> payloads_in(const std::string& line, Format format) {
  Pipeline pipeline(line + " ! sei-parse post-messages=true ! fakesink");
  EXPECT_TRUE(pipeline.run());
  std::vector<std::string> payloads;
  for (const GstStructure* picture : pipeline.log.named("hdrcast-picture")) {
    payloads.push_back(field(picture, name_of(format)));
  }
  return payloads;
}

TEST_F(RealInsertion, AStreamThatLacksNothingPassesUnchanged) {
  for (const char* name :
       {"slhdr/atsc3_slhdr1_160.mp4", "slhdr/atsc3_slhdr1_159_lossy.mp4", "vivid/pq_vivid.h265",
        "vivid/audiovivid_hdrvivid_1s_fmp4.mp4", "hdr10plus/regular.hevc",
        "hdr10plus/dhdr10-opt.hevc", "hdr10plus/multimsg-sei.hevc",
        "hdr10plus/invalid-null-byte-seq.hevc", "hdr10plus/ToS-s01.h265", "dovi/regular.hevc",
        "dovi/sei-suffix-muxed-rpu.hevc", "static/fragmented_captions_h265.mp4"}) {
    const std::string parsed = demuxed(name) + " ! h265parse ! video/x-h265,alignment=au";
    EXPECT_TRUE(output_bytes(parsed + " ! sei-parse ! sei-insert") == output_bytes(parsed)) << name;
  }
}

TEST_F(RealInsertion, EachPictureKeepsItsPayloadOnceThroughATranscode) {
  struct Row {
    const char* name;
    Format format;
    std::size_t distinct;  // As counted in the streams' README.
    Codec codec = Codec::h265;
  };
  const TemporaryFolder folder;
  for (const Row& row :
       {Row{"slhdr/atsc3_slhdr1_161-165.mp4", Format::sl_hdr1, 49},
        Row{"vivid/audiovivid_hdrvivid_1s_fmp4.mp4", Format::hdr_vivid, 26},
        Row{"vivid/audiovivid_hdrvivid_1s_fmp4.mp4", Format::hdr_vivid, 26, Codec::h264},
        Row{"hdr10plus/regular.hevc", Format::hdr10plus, 3},
        Row{"hdr10plus/dhdr10-opt.hevc", Format::hdr10plus, 6}}) {
    SCOPED_TRACE(row.name);
    const std::string source = demuxed(row.name) + " ! h265parse";
    const Bytes stream = output_bytes(transcoded(source, row.codec));
    const std::string path = folder / "out";
    g_file_set_contents(path.c_str(), reinterpret_cast<const char*>(stream.data()),
                        std::ssize(stream), nullptr);

    auto expected = payloads_in(source, row.format);
    const auto found =
        payloads_in("filesrc location=" + path + " ! " + to_byte_stream(row.codec), row.format);
    EXPECT_EQ(std::set(expected.begin(), expected.end()).size(), row.distinct);
    // The off-air capture's last pictures lie past its segment, and the decoder drops them.
    if (row.format == Format::sl_hdr1 && found.size() >= 594) expected.resize(found.size());
    EXPECT_EQ(found, expected);
    EXPECT_THAT(payloads_of_type(4, stream, row.codec),
                testing::UnorderedElementsAreArray(expected));
  }
}

TEST_F(RealInsertion, OffAirSlHdrTakesTheAvcFormInH264) {
  const std::string source = demuxed("slhdr/atsc3_slhdr1_160.mp4") + " ! h265parse";
  const std::string hevc = payloads_in(source, Format::sl_hdr1).at(0);
  const Bytes stream = output_bytes(transcoded(source + " ! identity eos-after=9", Codec::h264));
  // Annex B: message idc 1, and 16 more bits ahead of the persistence flag.
  const std::string avc = "b5003a01" + hevc.substr(8, 4) + "0000" + hevc.substr(12);
  EXPECT_EQ(payloads_of_type(4, stream, Codec::h264), std::vector(8, avc));
}

TEST_F(RealInsertion, StripKeepsTheNeighboursInANalUnit) {
  const std::string source =
      demuxed("hdr10plus/multimsg-sei.hevc") + " ! " + to_byte_stream(Codec::h265);
  const Bytes before = output_bytes(source);
  const Bytes after = output_bytes(source + " ! sei-insert strip=hdr10plus");
  auto neighbours = sei_in(before);
  EXPECT_EQ(std::erase_if(neighbours, [](const auto& m) { return m.kind().has_value(); }), 1U);
  EXPECT_EQ(sei_in(after), neighbours);
  EXPECT_EQ(nals_in(after).size(), nals_in(before).size());
}

// Its escapes were written by another program, and must come back the same.
TEST_F(RealInsertion, EmulationPreventionIsPutBack) {
  const Bytes original = read_file(shared_path("streams/hdr10plus/sei-double-3byte-case.hevc"));
  // P3 from 0.005 to 4000 cd/m², with an escape between the two luminances.
  EXPECT_THAT(payloads_of_type(137, original),
              ElementsAre("33c286c41d4c0bb884d03e803d13404202625a0000000032"));
  // A message for strip to take out of each SEI NAL unit, which must then be written anew.
  std::string unit;
  for (std::string nal : nals_in(original)) {
    if (nal.starts_with("4e01")) nal.insert(4, "040d26000400050100076c9c4e1020");
    unit += "000001" + nal;
  }
  Harness inserter("sei-insert strip=hdr-vivid",
                   "video/x-h265,stream-format=byte-stream,alignment=au");
  EXPECT_EQ(nals_in(bytes_of(inserter.process(buffer_of(from_hex(unit))).get())),
            nals_in(original));
  EXPECT_GT(stat(inserter.element(), "removed"), 0U);
}

TEST_F(RealInsertion, Hdr10PlusComesAndGoesBesideDolbyVisionAndSuffixSei) {
  for (const char* name : {"dovi/regular.hevc", "dovi/sei-suffix-muxed-rpu.hevc"}) {
    const std::string caps = "video/x-h265,stream-format=byte-stream,alignment=au";
    Harness adder("sei-insert", caps);
    Harness stripper("sei-insert strip=hdr10plus", caps);
    Pipeline pipeline(demuxed(name) + " ! " + to_byte_stream(Codec::h265) +
                      " ! appsink name=out sync=false");
    int count = 0;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
      const Bytes original = bytes_of(buffer);
      auto tagged = buffer_of(original);
      attach(tagged.get(), hdr10plus_payload(++count));
      auto both = adder.process(std::move(tagged));
      EXPECT_THAT(payloads_of_type(4, bytes_of(both.get())),
                  ElementsAre(to_hex(hdr10plus_payload(count))));
      EXPECT_THAT(nals_in(bytes_of(both.get())).back(), testing::StartsWith("7c01"));
      EXPECT_TRUE(bytes_of(stripper.process(std::move(both)).get()) == original)
          << name << " " << count;
    }));
    EXPECT_GE(count, 3);
  }
}

// videoconvert keeps both the meta and the mastering fields of the caps.
TEST_F(RealInsertion, NothingOfHdrIsWrittenAfterAStockConversionToSdr) {
  const Bytes stream = output_bytes(
      demuxed("hdr10plus/dhdr10-opt.hevc") +
      " ! h265parse ! sei-parse ! avdec_h265 ! videoconvert" +
      " ! video/x-raw,format=I420,colorimetry=bt709 ! x264enc speed-preset=ultrafast ! " +
      to_byte_stream(Codec::h264) + " ! sei-insert");
  for (const int type : {4, 137, 144}) {
    EXPECT_THAT(payloads_of_type(type, stream, Codec::h264), IsEmpty()) << type;
  }
}

TEST_F(RealInsertion, NothingOfHdrRemainsInSdrOutput) {
  for (const char* encoder : {"x265enc log-level=-1 ! h265parse", "x264enc ! h264parse"}) {
    const Codec codec = encoder[3] == '5' ? Codec::h265 : Codec::h264;
    Pipeline pipeline(demuxed("vivid/pq_vivid.h265") +
                      " ! h265parse ! sei-parse ! identity eos-after=4 ! avdec_h265"
                      " ! videoscale method=nearest-neighbour ! video/x-raw,width=128,height=72"
                      " ! vivid-adapt ! video/x-raw,colorimetry=bt709 ! " +
                      encoder + " ! sei-insert ! video/x-" + name_of(codec) +
                      ",stream-format=byte-stream ! appsink name=out sync=false");
    int pictures = 0;
    EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure* caps) {
      ++pictures;
      for (const int type : {4, 137, 144, 147}) {
        EXPECT_THAT(payloads_of_type(type, bytes_of(buffer), codec), IsEmpty());
      }
      EXPECT_THAT(payload_of(buffer, Format::hdr_vivid), IsEmpty());
      EXPECT_THAT(common::take_string(gst_structure_to_string(caps)),
                  Not(testing::AnyOf(HasSubstr("dynamic-hdr"), HasSubstr("mastering"),
                                     HasSubstr("light-level"))));
    }));
    EXPECT_EQ(pictures, 3);
  }
}

}  // namespace
}  // namespace hdrcast::test
