// slhdr-pre, a lossless encode, then slhdr-post, with the metadata in the stream.
#include <gmock/gmock.h>

#include "core/colour/transfer.h"
#include "support/photographs.h"
#include "support/pipeline.h"
#include "support/round_trip.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

struct Trip {
  Image sdr;
  Image rebuilt;
};

Trip round_trip(const Image& hdr, const std::string& properties,
                const char* sdr_colorimetry = "bt2020-10") {
  const TemporaryFolder folder;
  const int width = hdr.source().width;
  const int height = hdr.source().height;
  const auto caps = [&](const char* colorimetry) {
    return raw_caps(colorimetry, "I420_10LE", width, height);
  };
  Pipeline sender("appsrc name=in format=time caps=\"" + caps("bt2100-pq") + "\" ! slhdr-pre " +
                  properties + " ! video/x-raw,colorimetry=" + sdr_colorimetry +
                  " ! x265enc speed-preset=ultrafast option-string=lossless=1 ! h265parse"
                  " ! sei-insert ! filesink location=" +
                  folder / "sdr.h265");
  GstFlowReturn flow = GST_FLOW_OK;
  const auto buffer = buffer_of(hdr);
  GST_BUFFER_PTS(buffer.get()) = 0;
  g_signal_emit_by_name(sender.element("in").get(), "push-buffer", buffer.get(), &flow);
  g_signal_emit_by_name(sender.element("in").get(), "end-of-stream", &flow);
  EXPECT_TRUE(sender.run());

  const auto receive = [&](const std::string& filter, const char* colorimetry) {
    std::optional<Image> picture;
    Pipeline("filesrc location=" + folder / "sdr.h265" +
             " ! h265parse ! sei-parse ! avdec_h265 ! " + filter + " ! appsink name=out sync=false")
        .run([&](GstBuffer* out, const GstStructure*) {
          picture = image_of(out, caps(colorimetry));
        });
    return picture.value();
  };
  return {receive("identity", sdr_colorimetry), receive("slhdr-post", "bt2100-pq")};
}

// Of every hue, from grey to fully saturated, and evenly spread in PQ from black to the peak.
std::array<int, 3> random_colour(Random& random, double peak) {
  const double brightest =
      colour::nits_from_pq(colour::pq_from_nits(peak) * pick(random, 0, 1000) / 1000);
  std::array<double, 3> nits{};
  for (double& c : nits) c = brightest * std::pow(pick(random, 0, 1000) / 1000.0, 2.4);
  nits.at(pick(random, 0, 2)) = brightest;
  return pq_codes(nits);
}

constexpr int patches = 40;

// Of the patches that eq. C.10 does not clip, which must be most.
Errors patch_errors(int peak, const std::string& more_properties, const char* sdr_colorimetry) {
  constexpr int side = 16;
  Random random(peak);
  std::vector<std::array<int, 3>> colours(patches * patches);
  std::ranges::generate(colours, [&] { return random_colour(random, peak); });
  Image hdr(pixel::Layout::i420_10, side * patches, side * patches, 0);
  const auto size_in = [](int c) { return c == 0 ? side : side / 2; };
  hdr.for_each_sample([&](int c, int x, int y) {
    hdr.set(c, x, y, colours[y / size_in(c) * patches + x / size_in(c)].at(c));
  });

  const std::string properties = "mastering-peak=" + std::to_string(peak) + " " + more_properties;
  const Trip trip = round_trip(hdr, properties, sdr_colorimetry);
  Errors errors;
  for (int patch = 0; patch < patches * patches; ++patch) {
    const auto code = [&](const Image& image, int c) {
      return image.code(c, patch % patches * size_in(c) + size_in(c) / 2,
                        patch / patches * size_in(c) + size_in(c) / 2);
    };
    const auto clipped = [&](int c) { return std::abs(code(trip.sdr, c) - 512) >= 448; };
    if (clipped(1) || clipped(2)) continue;
    for (int c = 0; c < 3; ++c) errors.add(code(trip.rebuilt, c) - code(hdr, c));
  }
  std::cout << properties << ": " << errors << "\n";
  EXPECT_GT(errors.count(), 0.85 * 3 * patches * patches) << properties;
  return errors;
}

TEST(SlHdrRoundTrip, FlatPatches) {
  for (const auto& [peak, mode] : {std::pair{1000, "parameters"},
                                   {1000, "tables"},
                                   {400, "parameters"},
                                   {4000, "parameters"},
                                   {10000, "parameters"}}) {
    const Errors errors = patch_errors(peak, std::string("payload-mode=") + mode, "bt2020-10");
    EXPECT_LE(errors.mean(), 0.6) << peak << mode;
    EXPECT_LE(errors.percentile(99), 5) << peak << mode;
    EXPECT_LE(errors.percentile(100), peak <= 1000 ? 6 : 12) << peak << mode;
  }
}

// The patches fill BT.2020. In PQ, a component near 0 magnifies the SDR picture's rounding.
TEST(SlHdrRoundTrip, AnnexDBringsWideColoursThroughBt709) {
  EXPECT_GE(patch_errors(1000, "gamut-mapping=matrix", "bt709").mean(), 8);
  for (const char* properties :
       {"gamut-mapping=preset-2", "gamut-mapping=preset-2 payload-mode=tables",
        "gamut-mapping=explicit gamut-parameters=\"sat_mapping_mode=1 sat_global_1seg_ratio=4 "
        "sat_global_2seg_ratio_wcg=3 sat_global_2seg_ratio_scg=4 hue_adjustment_mode=1\""}) {
    const Errors errors = patch_errors(1000, properties, "bt709");
    EXPECT_LE(errors.mean(), 0.6) << properties;
    EXPECT_LE(errors.percentile(99), 5) << properties;
    EXPECT_LE(errors.percentile(100), 140) << properties;
  }
}

using SlHdrPhotographs = SharedTest;

// Chroma is resampled four times on the way, which flat patches do not show.
TEST_F(SlHdrPhotographs, ComeBack) {
  for (const std::string& name : photograph_names()) {
    const Image hdr = photograph(name);
    Errors errors;
    errors.add(hdr, round_trip(hdr, "mastering-peak=10000").rebuilt);
    std::cout << name << ": " << errors << "\n";
    EXPECT_LE(errors.mean(), 1.5) << name;
    EXPECT_LE(errors.percentile(100), 75) << name;
  }
}

TEST_F(SlHdrPhotographs, ComeBackThroughBt709) {
  for (const std::string& name : photograph_names()) {
    const Image hdr = photograph(name);
    const auto errors_by = [&](const std::string& method) {
      Errors errors;
      errors.add(hdr,
                 round_trip(hdr, "mastering-peak=10000 gamut-mapping=" + method, "bt709").rebuilt);
      std::cout << name << ", " << method << ": " << errors << "\n";
      return errors;
    };
    const Errors automatic = errors_by("auto");
    EXPECT_LE(automatic.mean(), std::min(1.5, errors_by("matrix").mean() + 0.02)) << name;
    EXPECT_LE(automatic.percentile(100), 120) << name;
  }
}

}  // namespace
}  // namespace hdrcast::test
