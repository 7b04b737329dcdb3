// hdr-analyze in launch lines, and against the metadata that real streams came with.
#include <gmock/gmock.h>

#include "support/pipeline.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using AnalysisOfRealStreams = SharedTest;

constexpr const char* decoded_and_measured =
    "avdec_h265 ! hdr-analyze formats=hdr-vivid+st2094-10+hdr10plus exact=true";

std::vector<Bytes> payloads_from(const std::string& line, Format format) {
  Pipeline pipeline(line + " ! appsink name=out sync=false");
  std::vector<Bytes> payloads;
  EXPECT_TRUE(pipeline.run([&](GstBuffer* buffer, const GstStructure*) {
    payloads.push_back(payload_of(buffer, format));
  }));
  return payloads;
}

Bytes first_payload(const std::string& stream, const std::string& elements, Format format) {
  return payloads_from("filesrc location=" + shared_path("streams/" + stream).string() +
                           (stream.ends_with(".mp4") ? " ! qtdemux" : "") + " ! h265parse ! " +
                           elements,
                       format)
      .at(0);
}

TEST(Analysis, EveryPictureKeepsItsMessageThroughAnEncoder) {
  const std::string analyzed = "videotestsrc num-buffers=6 pattern=blink ! " +
                               raw_caps("bt2100-pq", "I420_10LE", 128, 72) +
                               " ! hdr-analyze formats=st2094-10";
  const std::vector<Bytes> raw = payloads_from(analyzed, Format::st2094_10);
  ASSERT_EQ(raw.size(), 6U);
  EXPECT_NE(raw[0], raw[1]);
  EXPECT_EQ(payloads_from(analyzed + " ! x265enc speed-preset=ultrafast tune=zerolatency",
                          Format::st2094_10),
            raw);
}

TEST_F(AnalysisOfRealStreams, ABlackPictureGetsTheSameHdr10PlusStatistics) {
  const auto window = [](const char* elements) {
    const char* stream = "hdr10plus/invalid-null-byte-seq.hevc";
    auto metadata = hdr10plus::read(first_payload(stream, elements, Format::hdr10plus));
    metadata.windows.at(0).tone_mapping.reset();
    return hdr10plus::write({.windows = metadata.windows});
  };
  EXPECT_EQ(window(decoded_and_measured), window("sei-parse"));
}

// The stream's values are for a whole scene, before compression. We have one picture of it.
TEST_F(AnalysisOfRealStreams, AFilmPictureIsNearItsScenesHdr10Plus) {
  const auto window = [](const char* elements) {
    const Bytes payload = first_payload("hdr10plus/multimsg-sei.hevc", elements, Format::hdr10plus);
    return hdr10plus::read(payload).windows.at(0);
  };
  const auto ours = window(decoded_and_measured);
  const auto theirs = window("sei-parse");
  const auto expect_near = [](int a, int b) { EXPECT_NEAR(a, b, 0.2 * b); };
  for (std::size_t c = 0; c < ours.maxscl.size(); ++c)
    expect_near(ours.maxscl[c], theirs.maxscl[c]);
  expect_near(ours.average_maxrgb, theirs.average_maxrgb);
  // The three entries with meanings of their own, and the 95th percentile.
  for (const std::size_t i : {1, 2, 7, 8}) {
    EXPECT_EQ(ours.distribution_maxrgb[i].percentage, theirs.distribution_maxrgb[i].percentage);
    expect_near(ours.distribution_maxrgb[i].value, theirs.distribution_maxrgb[i].value);
  }
}

TEST_F(AnalysisOfRealStreams, HlgFootageHasItsOwnVividLevels) {
  const char* stream = "vivid/audiovivid_hdrvivid_1s_fmp4.mp4";
  const auto theirs = vivid::read(first_payload(stream, "sei-parse", Format::hdr_vivid));
  const auto data = st2094_10::read(first_payload(stream, decoded_and_measured, Format::st2094_10));
  const auto ours = std::get<st2094_10::ContentRange>(data.blocks.at(0));
  EXPECT_NEAR(ours.max_pq, theirs.maximum_maxrgb_pq, 10);
  // This camera's average is one of PQ signals, as in ST 2094-10, not one of light.
  EXPECT_NEAR(ours.avg_pq, theirs.average_maxrgb_pq, 40);
}

}  // namespace
}  // namespace hdrcast::test
