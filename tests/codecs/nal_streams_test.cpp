#include <gmock/gmock.h>

#include "codecs/nal.h"
#include "codecs/picture_order.h"
#include "codecs/stream_reader.h"
#include "support/messages.h"

namespace hdrcast::test {
namespace {

using namespace codecs;
using namespace metadata;
using testing::ElementsAre;
using Structure = AvcOrderFields::Structure;

std::vector<std::string> hex_of(const NalUnits& nals) {
  std::vector<std::string> units;
  std::ranges::transform(nals.units, std::back_inserter(units), to_hex);
  return units;
}

TEST(Nal, SplitsAtStartCodesOfBothLengths) {
  EXPECT_THAT(hex_of(split_byte_stream(
                  from_hex("ff 00000001 400101 000001 000001 4201 0000 000001 26 00"))),
              ElementsAre("400101", "4201", "26"));
}

TEST(Nal, KeepsTheUnitsBeforeABadLength) {
  const Bytes data = from_hex("0002 4001 0000 0001 42 0009 26");
  const NalUnits nals = split_length_prefixed(data, 2);
  EXPECT_THAT(hex_of(nals), ElementsAre("4001", "42"));
  EXPECT_TRUE(nals.damaged);
}

TEST(Nal, RemovesEmulationPrevention) {
  EXPECT_EQ(unescape(from_hex("000003 000003 01 0003 00000303")),
            from_hex("0000 0000 01 0003 000003"));
}

TEST(Sei, ReadsLongTypesAndSizes) {
  const auto messages = read_sei(from_hex("ff01 01 aa 04 ff00" + std::string(510, '8') + "80"));
  ASSERT_EQ(messages.size(), 2U);
  EXPECT_EQ(static_cast<int>(messages[0].type), 256);
  EXPECT_EQ(messages[1].payload, Bytes(255, 0x88));
}

TEST(Sei, AcceptsStaticMetadataThatEndsInZerosWithoutAStopBit) {
  const std::string display = "33c286c4 1d4c0bb8 84d03e80 3d134042 00989680";
  const Bytes stream = from_hex("000001 4e01 8918" + display + "0000 000001 2601");
  const auto messages = read_sei(split_byte_stream(stream).units.at(0).subspan(2));
  ASSERT_EQ(messages.size(), 1U);
  EXPECT_EQ(messages[0].payload, from_hex(display + "00000000"));
  EXPECT_EQ(messages[0].missing, 0U);
}

TEST(Sei, StopsAtTheLimit) {
  Bytes body;
  for (int i = 0; i < 5000; ++i) body.insert(body.end(), {6, 1, 9});
  EXPECT_EQ(read_sei(body).size(), max_sei_messages + 1);
}

TEST(PictureOrder, FollowsTheLowBitsAcrossAWrap) {
  WrappingCount count;
  count.anchor_at(14);
  EXPECT_EQ(count.nearest(2, 4), 18);
  EXPECT_EQ(count.nearest(6, 4), 22);
  EXPECT_EQ(count.nearest(7, 4), 7);
  count.anchor_at(1);
  EXPECT_EQ(count.nearest(15, 4), -1);
}

// Each picture is its frame_num, and whether it is a reference. The first is an IDR.
std::vector<std::int64_t> avc_orders(AvcOrderFields fields,
                                     const std::vector<std::pair<int, bool>>& pictures) {
  AvcOrder order;
  std::vector<std::int64_t> orders;
  for (const auto& [frame_num, reference] : pictures) {
    fields.idr = orders.empty();
    fields.frame_num = frame_num;
    fields.reference = reference;
    orders.push_back(order.next(fields));
  }
  return orders;
}

TEST(PictureOrder, AvcType1) {
  const AvcOrderFields fields{
      .pic_order_cnt_type = 1, .offset_for_non_ref_pic = -2, .offset_for_ref_frame = {4, 6}};
  EXPECT_THAT(
      avc_orders(fields, {{0, true}, {1, true}, {2, false}, {2, true}, {3, false}, {3, true}}),
      ElementsAre(0, 4, 2, 10, 8, 14));
}

TEST(PictureOrder, AvcType2AcrossAFrameNumWrap) {
  EXPECT_THAT(avc_orders({.pic_order_cnt_type = 2}, {{0, true}, {15, true}, {0, false}, {0, true}}),
              ElementsAre(0, 30, 31, 32));
}

TEST(PictureOrder, AvcGoesOnRisingAfterAMemoryReset) {
  AvcOrder order;
  order.next({.idr = true, .reference = true});
  const auto before = order.next({.reference = true, .frame_num = 1, .pic_order_cnt_lsb = 4});
  const auto reset = order.next(
      {.reference = true, .resets_memory = true, .frame_num = 2, .pic_order_cnt_lsb = 8});
  EXPECT_GT(reset, before);
  EXPECT_EQ(order.next({.reference = true,
                        .structure = Structure::top_field,
                        .frame_num = 1,
                        .pic_order_cnt_lsb = 2}),
            reset + 2);
}

TEST(StreamReader, KeepsTheMasteringDisplayUntilTheColourChanges) {
  const auto display = metadata::MasteringDisplay::bt2020(1000, 0.005);
  StreamReader reader;
  AccessUnit unit{.sei = {{SeiType::mastering_display, write(display)}},
                  .picture = CodedPicture{.starts_sequence = true},
                  .colour = {9, 16, 9},
                  .idr = true};
  reader.read(unit, {});
  unit = {.picture = CodedPicture{.order = 1}, .colour = unit.colour};
  EXPECT_EQ(reader.read(unit, {}).metadata.mastering, display);
  unit.picture = CodedPicture{.order = 2};
  unit.colour = {1, 1, 1};
  EXPECT_EQ(reader.read(unit, {}).metadata.mastering, std::nullopt);
}

}  // namespace
}  // namespace hdrcast::test
