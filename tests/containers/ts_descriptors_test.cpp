// Against tables that TSDuck compiled. The values are those in its own listing of them.
#include <algorithm>

#include "containers/ts/descriptors.h"
#include "support/messages.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

class TsDescriptors : public SharedTest {
 protected:
  static bool has(const std::string& name, const Bytes& descriptor) {
    const Bytes stream = read_file(shared_path("streams/ts/" + name + ".pack.ts"));
    Bytes payloads;
    for (ByteView rest = stream; !rest.empty(); rest = rest.subspan(188)) {
      const bool has_pointer = (rest[1] & 0x40) != 0;
      ts::append(payloads, rest.first(188).subspan(has_pointer ? 5 : 4));
    }
    return descriptor.size() == descriptor.at(1) + 2U &&
           !std::ranges::search(payloads, descriptor).empty();
  }
};

TEST_F(TsDescriptors, HdrVividEqualsTsduck) {
  EXPECT_TRUE(has("test-115", ts::cuvv_registration()));
  // Versions 1 and 3, but with the oriented code of version 4.
  EXPECT_TRUE(has("test-115", ts::cuvv_video_descriptor(0b101, 8)));
  EXPECT_FALSE(has("test-115", ts::cuvv_video_descriptor(0b101, 7)));
}

TEST_F(TsDescriptors, HevcVideoEqualsTsduck) {
  // Profile space 1, high tier, profile 31; progressive and not packed; level 171.
  const ts::HevcProfile profile{0x7F, 0x87, 0x65, 0x43, 0x21, 0xA0, 0, 0, 0, 0, 0, 171};
  EXPECT_TRUE(
      has("test-015", ts::hevc_video_descriptor({profile, true, ts::HdrWcg::no_indication})));
  EXPECT_FALSE(has("test-015", ts::hevc_video_descriptor({profile, true, ts::HdrWcg::sdr})));

  // One with temporal layers, which we only ever amend.
  Bytes layered = from_hex("380f84123456785abcdef1234556ad3f9f");
  EXPECT_FALSE(has("test-015", layered));
  ts::set_hdr_wcg(layered, ts::HdrWcg::hdr_and_wide_gamut);
  EXPECT_TRUE(has("test-015", layered));
}

TEST_F(TsDescriptors, VvcVideoEqualsTsduck) {
  ts::VvcVideo plain{
      .profile = {.idc = 1, .progressive = true, .non_packed = true, .level_idc = 80},
      .day_long_present = true,
      .hdr_wcg = ts::HdrWcg::hdr_and_wide_gamut,
      .properties = 4};
  EXPECT_TRUE(has("test-115", ts::vvc_video_descriptor(plain)));
  plain.properties = 1;
  EXPECT_FALSE(has("test-115", ts::vvc_video_descriptor(plain)));

  const ts::VvcVideo layered{.profile = {.idc = 1,
                                         .sub_profiles = {0x12369874, 0x01236985, 0x41558723},
                                         .interlaced = true,
                                         .frame_only = true,
                                         .level_idc = 102},
                             .still_present = true,
                             .hdr_wcg = ts::HdrWcg::sdr,
                             .temporal_ids = std::pair(3, 5)};
  Bytes descriptor = ts::vvc_video_descriptor(layered);
  EXPECT_TRUE(has("test-115", descriptor));
  ts::set_hdr_wcg(descriptor, ts::HdrWcg::wide_gamut, 1);
  EXPECT_EQ(descriptor.at(19), 0x71);
  EXPECT_EQ(ts::hdr_wcg_in(descriptor), ts::HdrWcg::wide_gamut);
}

// The muxer of this stream leaves the reserved bits at 0, where TSDuck and we set them.
TEST_F(TsDescriptors, VvcVideoEqualsARealStreams) {
  Bytes ours = ts::vvc_video_descriptor({.profile = {.idc = 1,
                                                     .progressive = true,
                                                     .interlaced = true,
                                                     .non_packed = true,
                                                     .frame_only = true,
                                                     .level_idc = 51}});
  ours.at(6) &= 0xE0;
  ours.at(7) &= 0xCF;
  const Bytes stream = read_file(shared_path("streams/ts/test-148.ts"));
  EXPECT_EQ(to_hex(ours), to_hex(ByteView(stream).subspan(0xD2, 8)));
}

TEST_F(TsDescriptors, Avs3VideoEqualsTsduck) {
  EXPECT_TRUE(has("test-115", ts::avs3_video_descriptor({.profile = 0x32,
                                                         .level = 0x55,
                                                         .frame_rate_code = 8,
                                                         .sample_precision = 2,
                                                         .chroma_format = 1,
                                                         .td_mode = true,
                                                         .library_pictures = true,
                                                         .primaries = 9,
                                                         .transfer = 14,
                                                         .matrix = 8})));
}

TEST_F(TsDescriptors, ComponentsEqualTsduck) {
  EXPECT_TRUE(has("test-015", ts::component_descriptor({0xF1, 0x02}, 0, "fre")));
  EXPECT_TRUE(has("test-015", ts::component_descriptor({0xEB, 0x05}, 0, "swe")));
  EXPECT_TRUE(has("test-015", ts::stream_identifier(2)));
}

}  // namespace
}  // namespace hdrcast::test
