// Behind any other programme, a receiving element gives what it gives of a programme alone.
#include <gmock/gmock.h>

#include <fstream>

#include "hdrmeta/content.h"
#include "hdrmeta/link_content.h"
#include "support/messages.h"
#include "support/pipeline.h"
#include "support/scenes.h"

namespace hdrcast::test {
namespace {

struct Programme {
  std::string colorimetry;
  Bytes payload;  // Only on its first picture, so that the next programme could inherit it.
  int mastering_peak = 0;
  int width = 160;
  int rate = 25;
};

std::vector<Programme> programmes() {
  return {{"bt2020-10", slhdr::write(slhdr_info(115, 4000))},
          {"bt2020-10", slhdr_persistent(90)},
          {"bt2020-10", {}},
          {"bt709", {}, 0, 128},
          {"bt2100-pq", vivid::write(vivid_with_curve()), 4000},
          {"bt2100-pq", hdr10plus_payload(1), 1000},
          {"bt2100-pq", st2094_10_payload(1), 1000, 128, 50},
          {"bt2100-pq", {}},
          {"bt2100-hlg", vivid::write(vivid_statistics())},
          {"bt2100-hlg", {}}};
}

// The bytes of a picture, its caps and its packets.
using Shown = std::tuple<Bytes, std::string, link::Packets>;

std::vector<Shown> play(Harness& harness, const Programme& programme, std::uint32_t number) {
  constexpr int height = 90;
  const std::string caps = raw_caps(programme.colorimetry, "I420_10LE", programme.width, height);
  gst_harness_set_src_caps_str(
      harness.get(), (caps + ",framerate=" + std::to_string(programme.rate) + "/1").c_str());
  static const std::map<int, Image> scenes{{128, landscape(128, height, 3)},
                                           {160, landscape(160, height, 3)}};
  std::vector<Shown> shown;
  while (shown.size() < 3) {
    auto buffer = buffer_of(scenes.at(programme.width));
    metadata::PictureMetadata& content = meta::edit(buffer.get());
    content.programme = number;
    if (programme.mastering_peak > 0)
      content.mastering = metadata::MasteringDisplay::bt2020(programme.mastering_peak, 0);
    if (shown.empty() && !programme.payload.empty()) attach(buffer.get(), programme.payload);
    const auto out = harness.process(std::move(buffer));
    if (!out) throw std::runtime_error("no picture came out");
    const meta::LinkContent* sent = meta::find_link(out.get());
    const std::string& out_caps = harness.caps_history().back();
    shown.emplace_back(image_of(out.get(), out_caps).bytes(), out_caps,
                       sent ? sent->packets : link::Packets{});
  }
  return shown;
}

// A display for PQ and HLG in BT.2020, of 800 cd/m², by CTA-861.
Bytes edid() {
  Bytes bytes = from_hex("00ffffffffffff00");
  bytes.resize(256);
  std::ranges::copy(from_hex("0103"), &bytes[18]);
  std::ranges::copy(from_hex("010002030d00e305c000e4060d0180"), &bytes[126]);
  for (const std::size_t last : {127U, 255U}) {
    for (std::size_t i = last - 127; i < last; ++i) bytes[last] -= bytes[i];
  }
  return bytes;
}

TEST(ProgrammeChanges, LeaveNothingBehindAndStopNothing) {
  const TemporaryFolder folder;
  std::ofstream(folder / "edid") << to_hex(edid());
  const std::string badge = " badge=hdr-vivid+sl-hdr1+hdr10plus badge-duration=60000000";
  const std::vector<Programme> all = programmes();
  for (const std::string& element : std::vector<std::string>{
           "hdr-auto display-peak=600" + badge, "hdr-link edid=" + folder / "edid" + badge,
           "vivid-adapt display-peak=600" + badge, "st2094-adapt display-peak=600", "slhdr-post",
           "slhdr-post on-loss=recover", "hdr-convert display-peak=600",
           "hdr-scope show-waveform=false"}) {
    std::vector<std::vector<Shown>> alone;
    for (const Programme& programme : all) {
      Harness fresh(element, raw_caps("bt709"));
      alone.push_back(play(fresh, programme, 0));
    }
    // These strides reach a programme from itself, from both neighbours, and from afar.
    Harness box(element, raw_caps("bt709"));
    std::uint32_t number = 0;
    for (const std::size_t stride : {1U, 3U, 9U}) {
      for (std::size_t step = 0; step < all.size(); ++step) {
        const std::size_t index = step * stride % all.size();
        for (int times = stride == 1 ? 2 : 1; times > 0; --times) {
          ASSERT_TRUE(play(box, all[index], number++) == alone[index])
              << element << ", programme " << index << ", stride " << stride;
        }
      }
    }
    EXPECT_THAT(box.log().errors, testing::IsEmpty()) << element;
  }
}

TEST(ProgrammeChanges, IctcpInputGoesOnThroughAnSdrAdvert) {
  const Programme advert{"bt709", {}};
  Harness convert("hdr-convert ictcp-input=true", raw_caps("bt709"));
  Harness plain("hdr-convert", raw_caps("bt709"));
  play(convert, {"bt2100-pq", {}}, 0);
  EXPECT_TRUE(play(convert, advert, 1) == play(plain, advert, 0));
  EXPECT_THAT(convert.log().warnings, testing::ElementsAre(testing::HasSubstr("ictcp-input")));
}

}  // namespace
}  // namespace hdrcast::test
