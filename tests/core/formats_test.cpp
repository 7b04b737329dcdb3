// The syntax of each format against bytes worked out by hand from its tables.
#include <gmock/gmock.h>

#include "support/fields.h"
#include "support/messages.h"

namespace hdrcast::test {
namespace {

using namespace metadata;
using testing::HasSubstr;
using testing::ThrowsMessage;

auto fails_with(const std::string& text) { return ThrowsMessage<syntax::Error>(HasSubstr(text)); }

Bytes joined(Bytes first, const Bytes& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

constexpr std::string_view ga94 = "b5 0031 47413934 09 ";

TEST(Recognise, TellsTheFormatsApart) {
  const std::map<std::string, Kind> kinds{
      {"b5003a0001", {Format::sl_hdr1}},         {"b5003a0111", {Format::sl_hdr2}},
      {"b5003a0021", {Format::sl_hdr3}},         {"2600040005", {Format::hdr_vivid, 1}},
      {"2600040008", {Format::hdr_vivid, 4}},    {"b500314741393409", {Format::st2094_10}},
      {"b5003b0000000009", {Format::st2094_10}}, {"b5003c000104", {Format::hdr10plus}}};
  for (const auto& [hex, kind] : kinds) EXPECT_EQ(recognise(from_hex(hex)), kind) << hex;
}

TEST(Recognise, LeavesNeighboursAlone) {
  for (const char* hex : {"b500314741393403", "b500314741393408", "b5003144544731", "b5003a02",
                          "b5003b00000800", "b50090", "2600040009", "b5", ""}) {
    EXPECT_EQ(read_message(from_hex(hex)), nullptr) << hex;
  }
}

TEST(Message, CarriesLaterVividVersionsAsBytes) {
  const Bytes payload = from_hex("2600040006 deadbeef");
  const MessagePtr message = read_message(payload);
  EXPECT_EQ(message->payload, payload);
  EXPECT_TRUE(!message->fields.has_value());

  Messages picture;
  picture.add(message);
  EXPECT_EQ(picture.find(Format::hdr_vivid), nullptr);
  picture.add(read_message(vivid::write(vivid_statistics())));
  EXPECT_EQ(std::ranges::distance(picture), 2);
}

TEST(Message, NamesTheFormatAndFieldOfAFault) {
  EXPECT_THAT([] { read_message(from_hex("260004000501000765")); },
              fails_with("hdr-vivid: variance_maxrgb_pq lies past the end"));
  EXPECT_THAT([] { read_message(from_hex("b5003a003102")); },
              fails_with("sl-hdr1: sl_hdr_mode_value_minus1 is 3 but must be 0 to 2"));
  Bytes oversized = hdr10plus_payload(0);
  oversized.resize(max_payload_size + 1);
  EXPECT_THAT([&] { read_message(oversized); }, fails_with("hdr10plus: the payload has 16385"));
}

TEST(Message, EveryCutIsRefused) {
  for (const Bytes& whole : {slhdr_persistent(1), vivid::write(vivid_with_curve()),
                             hdr10plus_payload(1), st2094_10_payload(1)}) {
    // The last byte can be an ending that readers do not need.
    for (std::size_t size = 8; size + 1 < whole.size(); ++size) {
      EXPECT_THROW(read_message(ByteView(whole).first(size)), syntax::Error) << to_hex(whole);
    }
  }
}

TEST(SlHdr, WriterRefusesWhatTheStandardForbids) {
  const auto writing = [](const auto& change) {
    return [=] {
      slhdr::Info info = slhdr_info();
      change(info);
      slhdr::write(info);
    };
  };
  EXPECT_THAT(writing([](auto& i) { i.k_coefficient_value[1] = 128; }),
              fails_with("k_coefficient_value[1] is 128 but must be 0 to 127"));
  EXPECT_THAT(writing([](auto& i) { i.parameters.shadow_gain_control = 256; }),
              fails_with("shadow_gain_control is 256 but must be 0 to 255"));
  EXPECT_THAT(writing([](auto& i) { i.parameters.saturation_gain = {{9, 1}, {9, 2}}; }),
              fails_with("saturation_gain_x must rise"));
  EXPECT_THAT(writing([](auto& i) { i.extension.emplace(); }),
              fails_with("sl_hdr_extension_present_flag"));
  EXPECT_THAT(writing([](auto& i) { i.src_mdcv.reset(); }),
              fails_with("src_mdcv_info_present_flag"));
}

// TS 103 433-1 A.2.2.4 sets these for "bitstreams conforming to the present document".
TEST(SlHdr, TheLimitsOfPart1BindNoOtherPart) {
  const std::vector<std::pair<const char*, void (*)(slhdr::Info&)>> changes{
      {"gamut_mapping_mode", [](slhdr::Info& i) { i.gamut_mapping_mode = 4; }},
      {"target_picture_max", [](slhdr::Info& i) { i.target_picture = {1, 600, 0}; }},
      {"target_picture_min", [](slhdr::Info& i) { i.target_picture = {1, 100, 50}; }},
      {"minor_version", [](slhdr::Info& i) { i.sl_hdr_spec_minor_version_idc = 0; }},
      {"original_picture", [](slhdr::Info& i) { i.original_picture.emplace(); }},
      {"extension", [](slhdr::Info& i) { i.extension.emplace(); }}};
  for (const auto& [field, change] : changes) {
    slhdr::Info info = slhdr_info();
    info.target_picture = {.primaries = slhdr::target_bt709};
    change(info);
    EXPECT_THAT([&] { slhdr::write(info); }, fails_with(field));
    for (const int part : {2, 3}) {
      info.sl_hdr_mode_value_minus1 = part - 1;
      const MessagePtr message = read_message(slhdr::write(info));
      EXPECT_EQ(fields_of(message->get<slhdr::Info>()), fields_of(info));
      EXPECT_NO_THROW(require_legal(*message, {}));
    }
    info.gamut_mapping_mode = 8;  // Reserved in all parts.
    EXPECT_THAT([&] { slhdr::write(info); }, fails_with("is reserved"));
  }
}

TEST(SlHdr, GamutFieldsDependOnTheMasteringDisplaySei) {
  slhdr::Info info = slhdr_info();
  info.src_mdcv.reset();
  info.target_picture = {.primaries = slhdr::target_bt709};
  info.gamut_mapping_mode = 3;
  MasteringDisplay display = MasteringDisplay::bt2020(1000, 0);
  const Bytes wide = slhdr::write(info, display);
  EXPECT_EQ(slhdr::read(wide, display).gamut_mapping_mode, 3);
  display.display_primaries = {bt709_primaries[2], bt709_primaries[0], bt709_primaries[1]};
  EXPECT_EQ(joined(slhdr::write(info, display), {3}), wide);
}

TEST(St2094_10, OneBlockInEitherWrapper) {
  const std::string body = "5a 30 08 00 60 3a 66 80";
  st2094_10::Data data{.blocks = {st2094_10::ContentRange{0, 3079, 1229}}};
  EXPECT_EQ(st2094_10::write(data), from_hex(std::string(ga94) + body + "ff"));
  EXPECT_EQ(fields_of(st2094_10::read(from_hex(std::string(ga94) + body))), fields_of(data));

  data.itu_t_t35_provider_code = st2094_10::dolby_wrapper;
  const Bytes dolby = from_hex("b5 003b 00000000 09" + body + "ff");
  EXPECT_EQ(st2094_10::write(data), dolby);
  EXPECT_EQ(fields_of(st2094_10::read(dolby)), fields_of(data));
}

TEST(St2094_10, AllLevelsAndAnUnknownOne) {
  using namespace st2094_10;
  const Bytes payload = joined(
      from_hex(ga94),
      joined(from_bits("010 1 1 00111 000000"
                       "00110 00000001 000000000001 000000000010 000000000011 0000"
                       "0001100 00000010 100000100001 000000000100 000000000101 000000000110"
                       "  000000000111 000000001000 1111111111111 000"
                       "00110 00000011 000000001001 000000001010 000000001011 0000"
                       "00100 00000100 000000001100 000000001101"
                       "011 11111110 10101011 11001101"
                       "0001000 00000101 0000000001110 0000000001111 0000000010000 0000000010001"
                       "  0000"),
             {0xFF}));
  const Data data{.blocks = {ContentRange{1, 2, 3}, TrimPass{2081, 4, 5, 6, 7, 8, -1},
                             ContentRangeOffsets{9, 10, 11}, FilteredLevel{12, 13},
                             UnknownBlock{254, {0xAB, 0xCD}}, ActiveArea{14, 15, 16, 17}}};
  EXPECT_EQ(to_hex(write(data)), to_hex(payload));
  EXPECT_EQ(fields_of(read(payload)), fields_of(data));
}

TEST(St2094_10, BlockLengths) {
  const auto two_level_4_blocks = [](const std::string& first) {
    return joined(from_hex(ga94),
                  from_bits("010 1 1 011" + first + "00100 00000100 000000000111 000000000001"));
  };
  const auto longer = two_level_4_blocks("00101 00000100 000000001100 000000001101 00000000");
  EXPECT_THAT(fields_of(st2094_10::read(longer))["TF_PQ_mean"], testing::ElementsAre(12, 7));
  EXPECT_THAT([&] { st2094_10::read(two_level_4_blocks("011 00000100 0000000011000000")); },
              fails_with("ext_block_length[0] is too short"));
}

TEST(St2094_10, WriterKeepsTheOrderRules) {
  using namespace st2094_10;
  EXPECT_THAT([] { write({.blocks = {ActiveArea{}}}); }, fails_with("5 must follow"));
  EXPECT_THAT([] { write({.blocks = {ContentRange{}, ActiveArea{}, TrimPass{}}}); },
              fails_with("must not follow"));
  EXPECT_THAT([] { write({.blocks = {TrimPass{}, TrimPass{}}}); },
              fails_with("target_max_PQ is repeated"));
}

TEST(Hdr10Plus, ProfilesHaveTheirKnownSizes) {
  hdr10plus::Metadata metadata{.windows = {{.distribution_maxrgb{9, hdr10plus::Percentile{}}}}};
  EXPECT_EQ(hdr10plus::write(metadata).size(), 49U);
  metadata.windows[0].tone_mapping = {0, 0, std::vector(9, 0)};
  EXPECT_EQ(hdr10plus::write(metadata).size(), 64U);
}

TEST(StaticMetadata, MatchesTheSeiLayout) {
  const Bytes payload = from_hex("33c286c4 1d4c0bb8 84d03e80 3d134042 00989680 00000032");
  const MasteringDisplay display{p3_primaries, d65_white, 10'000'000, 50};
  EXPECT_EQ(read_mastering_display(payload), display);
  EXPECT_EQ(write(display), payload);
  EXPECT_EQ(read_content_light_level(from_hex("03e80190")), (ContentLightLevel{1000, 400}));
  EXPECT_EQ(write(ContentLightLevel{1000, 400}), from_hex("03e80190"));
}

TEST(RandomMessages, SurviveWritingAndReading) {
  Random random(1);
  for (int i = 0; i < 300; ++i) {
    const auto info = random_slhdr(random);
    ASSERT_EQ(fields_of(slhdr::read(slhdr::write(info))), fields_of(info));
    const auto curve = random_vivid(random);
    ASSERT_EQ(fields_of(vivid::read(vivid::write(curve))), fields_of(curve));
    const auto windows = random_hdr10plus(random);
    ASSERT_EQ(fields_of(hdr10plus::read(hdr10plus::write(windows))), fields_of(windows));
  }
}

}  // namespace
}  // namespace hdrcast::test
