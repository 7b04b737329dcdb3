// Dolby Vision's syntax and reshaping against outside bytes and values.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "codecs/codec.h"
#include "codecs/framer.h"
#include "core/adapt/adapter.h"
#include "core/formats/dolby_vision/configuration.h"
#include "core/formats/dolby_vision/profiles.h"
#include "core/formats/dolby_vision/wrappers.h"
#include "core/metadata/syntax.h"
#include "core/plan/reference.h"
#include "support/dolby_vision.h"
#include "support/fields.h"
#include "support/shared.h"

namespace hdrcast::test {
namespace {

using dolby_vision::Rpu;
using metadata::Format;
using metadata::MessagePtr;
using testing::HasSubstr;
using Numbers = std::vector<std::int64_t>;

class DolbyVectors : public SharedTest {
 protected:
  static Bytes file(const std::string& name) {
    return read_file(shared_path("vectors/dolby-vision/" + name));
  }

  // Two of the files are T.35 payloads without their first byte.
  static std::vector<Bytes> payloads_in(const std::string& name) {
    Bytes bytes = file(name);
    if (bytes[1] != 0) {
      bytes.insert(bytes.begin(), 0xB5);
      return {bytes};
    }
    std::vector<Bytes> payloads;
    for (const ByteView body : codecs::split_byte_stream(bytes).units) {
      payloads.push_back(dolby_vision::payload_of_body(body).value());
    }
    return payloads;
  }

  static std::vector<MessagePtr> messages_in_stream(const std::string& name) {
    codecs::Framer framer(codecs::Id::h265);
    const Bytes bytes = file(name);
    framer.add(bytes);
    framer.flush();
    const auto codec = codecs::make_h265();
    codecs::StreamReader reader;
    std::vector<MessagePtr> messages;
    while (const auto unit = framer.next()) {
      messages.push_back(
          reader.read(codec->read(unit->data), {}).metadata.own().find(Format::dolby_vision));
    }
    return messages;
  }
};

std::int64_t scaled(dolby_vision::Coefficient c) {
  return c.whole * (std::int64_t{1} << 23) + c.fraction;
}

void expect_mapping(const dolby_vision::Mapping& mapping, const nlohmann::json& wanted) {
  for (std::size_t c = 0; c < 3; ++c) {
    const auto& [steps, pieces] = mapping.curves[c];
    std::vector<int> pivots(steps.size());
    std::partial_sum(steps.begin(), steps.end(), pivots.begin());
    EXPECT_EQ(pivots, wanted["curves"][c]["pivots"].get<std::vector<int>>());
    nlohmann::json found = nlohmann::json::array();
    for (const dolby_vision::Piece& piece : pieces) {
      nlohmann::json& entry = found.emplace_back();
      if (!piece.is_mmr) {
        for (const auto value : piece.polynomial) entry["poly"].push_back(scaled(value));
        continue;
      }
      entry["mmr_constant"] = scaled(piece.mmr_constant);
      for (const auto& order : piece.mmr) {
        nlohmann::json& row = entry["mmr"].emplace_back();
        for (const auto value : order) row.push_back(scaled(value));
      }
    }
    EXPECT_EQ(found, wanted["curves"][c]["pieces"]);
  }
}

void expect_display_data(const Rpu& rpu, const nlohmann::json& wanted) {
  Fields fields = fields_of(rpu);
  EXPECT_EQ(fields["ycc_to_rgb_coef"], wanted["ycc_to_rgb"].get<Numbers>());
  EXPECT_EQ(fields["ycc_to_rgb_offset"], wanted["ycc_offset"].get<Numbers>());
  EXPECT_EQ(fields["rgb_to_lms_coef"], wanted["rgb_to_lms"].get<Numbers>());
  EXPECT_EQ(fields["source_max_PQ"], Numbers{wanted["source_max_pq"].get<std::int64_t>()});
  for (const auto& [ours, theirs] : std::initializer_list<std::pair<const char*, const char*>>{
           {"ext_block_level", "level"},
           {"ext_block_length", "length"},
           {"avg_PQ", "avg_pq"},
           {"trim_power", "trim_power"},
           {"ms_weight", "ms_weight"},
           {"TF_PQ_stdev", "anchor_power"},
           {"active_area_top_offset", "top_offset"},
           {"max_content_light_level", "max_cll"},
           {"target_display_index", "target_display_index"},
           {"target_max_PQ", "target_max_pq"},
           {"clip_trim", "clip_trim"},
           {"source_primary_index", "source_primary_index"},
           {"content_type", "content_type"},
           {"dm_version_index", "dm_version_index"}}) {
    Numbers values;
    for (const char* list : {"blocks_v29", "blocks_v40"}) {
      for (const auto& block : wanted.value(list, nlohmann::json::array())) {
        if (block.contains(theirs)) values.push_back(block[theirs]);
      }
    }
    EXPECT_EQ(fields[ours], values) << ours;
  }
}

TEST_F(DolbyVectors, EveryFileHasItsFieldsAndIsWrittenBackBitForBit) {
  int files = 0;
  const auto all = shared_json("vectors/dolby-vision/fields.json");
  for (const auto& [name, wanted] : all.items()) {
    if (!name.starts_with("rpu/")) continue;
    SCOPED_TRACE(name);
    ++files;
    const std::vector<Bytes> payloads = payloads_in(name);
    ASSERT_EQ(payloads.size(), wanted["count"]);
    for (const Bytes& payload : payloads) {
      EXPECT_EQ(to_hex(dolby_vision::write(dolby_vision::read(payload))), to_hex(payload));
    }
    const Rpu rpu = dolby_vision::read(payloads.front());
    EXPECT_TRUE(rpu.understood && rpu.unread_bytes.empty());
    EXPECT_EQ(profile_of(rpu), wanted["first"]["profile"]);
    expect_mapping(rpu.mapping, wanted["first"]["mapping"]);
    expect_display_data(rpu, wanted["first"]["dm"]);
  }
  EXPECT_EQ(files, 22);
}

TEST_F(DolbyVectors, TheAv1FormIsThatOfOtherTools) {
  for (const std::string name : {"rpu/av1-p5-01", "rpu/av1-p84-01"}) {
    EXPECT_EQ(payloads_in(name + "-ref.bin"), payloads_in(name + ".bin"));
  }
}

TEST_F(DolbyVectors, Profile7BecomesWhatDoviToolMakesOfIt) {
  for (const std::string name : {"rpu/mel", "rpu/fel"}) {
    const MessagePtr layered = metadata::read_message(payloads_in(name + "_orig.bin").front());
    EXPECT_EQ(to_hex(syntax_of(Format::dolby_vision).single_layer(layered)->payload),
              to_hex(payloads_in(name + "_to_81.bin").front()));
  }
}

TEST_F(DolbyVectors, CompressedRpusBecomeThoseThatThePhoneWrote) {
  const std::vector<MessagePtr> messages = messages_in_stream("compressed.hevc");
  const Bytes movie = file("dolbyVision-hdr.MOV");
  ASSERT_EQ(messages.size(), 5);
  for (const MessagePtr& message : std::span(messages).subspan(1)) {
    EXPECT_LT(message->abridged.size(), message->payload.size() / 2);
    EXPECT_TRUE(dolby_vision::read(message->abridged).is_abridged());
    EXPECT_FALSE(std::ranges::search(movie, dolby_vision::body_of(message->payload)).empty());
  }
}

TEST_F(DolbyVectors, ReshapingIsWithinTwoCodesOfTheVectorsAndOfLibplacebo) {
  const auto all = shared_json("vectors/dolby-vision/pixels.json");
  for (const auto& [name, wanted] : all.items()) {
    const bool full_range = name == "patches/profile5.hevc";
    const colour::Signal input{
        .transfer = name == "patches/profile84.hevc" ? colour::Transfer::hlg : colour::Transfer::pq,
        .full_range = full_range};
    metadata::PictureMetadata picture;
    picture.add(messages_in_stream(name).front());
    const adapt::Target target{input,
                               {.transfer = colour::Transfer::pq, .model = colour::Model::rgb}};
    const adapt::Choice choice = adapt::Adapter().follow(picture, {input.transfer}, {});
    ASSERT_EQ(choice.format(), Format::dolby_vision);
    const plan::Plan plan{.input = plan::as_reshaped(input),
                          .reshaping = reshaping_for(choice, target),
                          .output = target.output};
    EXPECT_EQ(plan.reshaping.has_value(), name != "patches/profile81.hevc");

    const auto [black, luma_span, chroma_span] = input.quantisation();
    std::array<double, 2> worst{};
    for (const auto& patch : wanted["patches"]) {
      const auto [y, cb, cr] = patch["base_layer"].get<colour::Vector>();
      const colour::Vector found = plan::ReferenceMapper(plan)(
          {(y - black) / luma_span, (cb - 512) / chroma_span, (cr - 512) / chroma_span}, {});
      for (std::size_t c = 0; c < 3; ++c) {
        worst[0] =
            std::max(worst[0], std::abs(1023 * found[c] - patch["pq_1023"][c].get<double>()));
        worst[1] = std::max(
            worst[1], std::abs(1023 * found[c] - patch["libplacebo_pq_1023"][c].get<double>()));
      }
    }
    std::cout << name << ": " << worst[0] << " and " << worst[1] << " codes\n";
    EXPECT_THAT(worst, testing::Each(testing::Le(2))) << name;
  }
}

TEST(DolbyVision, TheSizeOfTheContainerGrowsAtItsByteBoundary) {
  const std::map<std::size_t, const char*> sizes{{255, "001 11111111 0 0001"},
                                                 {256, "001 00000000 1 00000000 0 000"},
                                                 {257, "001 00000000 1 00000001 0 000"}};
  for (const auto& [size, bits] : sizes) {
    const Bytes data(size - 5, 0x11);
    const Bytes payload = dolby_vision::payload_of_data(data);
    const Bytes wanted = from_bits(bits);
    EXPECT_THAT(ByteView(payload).subspan(10, wanted.size()), testing::ElementsAreArray(wanted));
    EXPECT_EQ(dolby_vision::checked_data_of(payload), data);
  }
}

TEST(DolbyVision, EveryCutAndEveryFlippedBitOfTheDataIsRefused) {
  const Bytes whole = dolby_vision::write(dolby_profile_8());
  // The container's last two bytes hold nothing.
  for (std::size_t size = dolby_vision::t35_prefix.size(); size < whole.size() - 2; ++size) {
    EXPECT_THAT([&] { metadata::read_message(ByteView(whole).first(size)); },
                testing::ThrowsMessage<syntax::Error>(HasSubstr("dolby-vision: rpu_data_crc32")));
  }
  for (std::size_t bit = std::size_t{12} * 8; bit < 8 * (whole.size() - 3); ++bit) {
    Bytes flipped = whole;
    flipped[bit / 8] ^= 0x80 >> bit % 8;
    EXPECT_THROW(metadata::read_message(flipped), syntax::Error) << bit;
  }
}

TEST(DolbyVision, WhatCannotBeDecodedIsCarriedAndNotApplied) {
  std::vector<Rpu> strangers(5, dolby_profile_8());
  strangers[0].header.rpu_type = 3;
  strangers[1].header.vdr_seq_info_present_flag = false;
  strangers[2].header.dm_compression = 2;
  strangers[3].mapping.curves[1].pieces[0].linear_interp_flag = true;
  strangers[4].header.disable_residual_flag = false;
  strangers[4].mapping.nlq_method_idc = 1;
  for (Rpu& rpu : strangers) {
    rpu.unread_bits = {1, 0, 1};
    rpu.unread_bytes = from_hex("00 00 01 ff 42");
    const Bytes payload = dolby_vision::write(rpu);
    metadata::PictureMetadata picture;
    picture.add(metadata::read_message(payload));
    const Rpu& read = picture.own().find(Format::dolby_vision)->get<Rpu>();
    EXPECT_FALSE(read.understood);
    EXPECT_EQ(dolby_vision::write(read), payload);
    const adapt::Choice choice = adapt::Adapter().follow(picture, {colour::Transfer::pq}, {});
    EXPECT_EQ(choice.format(), std::nullopt);
    EXPECT_THAT(choice.fault, testing::Optional(HasSubstr("not applied")));
  }
}

TEST(DolbyVision, Profile5IsReshapedWhateverThePolicyAndOutlastsALostRpu) {
  metadata::PictureMetadata picture;
  picture.add(metadata::read_message(dolby_vision::write(dolby_profile_5())));
  for (const adapt::Policy& policy :
       {adapt::Policy{}, adapt::Policy{metadata::FormatSet{}},
        adapt::Policy{only(Format::hdr_vivid)}, adapt::Policy{only(Format::sl_hdr1)}}) {
    // Decoders label it as they please.
    for (const auto transfer : {colour::Transfer::pq, colour::Transfer::sdr}) {
      adapt::Adapter adapter;
      for (const metadata::PictureMetadata& next : {picture, metadata::PictureMetadata{}}) {
        const adapt::Choice& choice = adapter.follow(next, {transfer}, {}, policy);
        const adapt::Target target{{.transfer = transfer, .full_range = true}, {}, {}, {16, 16}};
        EXPECT_TRUE(make_plan(choice, target).plan.reshaping);
      }
    }
  }
}

TEST(DolbyVision, Profile81IsAdaptedAsTheSameBlocksOfSt2094Are) {
  const Rpu rpu = dolby_profile_8();
  const auto shown = [](const Bytes& payload, plan::Place place) {
    metadata::PictureMetadata picture;
    picture.mastering = metadata::MasteringDisplay::bt2020(colour::nits_from_pq(3696 / 4095.0), 0);
    picture.add(metadata::read_message(payload));
    const adapt::Choice choice = adapt::Adapter().follow(picture, {colour::Transfer::pq}, {});
    const plan::Plan plan = make_plan(choice, {{colour::Transfer::pq}, {}, {}, {64, 64}}).plan;
    return plan::ReferenceMapper(plan)({0.5, 0.05, -0.02}, place);
  };
  const Bytes payload = dolby_vision::write(rpu);
  const Bytes twin = st2094_10::write({.blocks = common_blocks(rpu)});
  EXPECT_EQ(shown(payload, {32, 32}), shown(twin, {32, 32}));
  EXPECT_EQ(shown(payload, {32, 0}), shown(twin, {32, 0}));
  EXPECT_NE(shown(payload, {32, 0}), shown(payload, {32, 32}));
}

TEST(DolbyVision, ScalingMovesTheBarsAndMendsTheCrc) {
  const MessagePtr half = scaled(metadata::read_message(dolby_vision::write(dolby_profile_8())),
                                 {{128, 64}, {128, 64}});
  EXPECT_EQ(fields_of(dolby_vision::read(half->payload))["active_area_top_offset"], Numbers{4});
}

TEST(DolbyVision, TheRecordIsThatOfAPhone) {
  const dolby_vision::Configuration phone =
      dolby_vision::for_video({.profile = 8, .compatibility = 4}, false, 1280, 720, 30);
  EXPECT_EQ(to_hex(phone.record()), "0100101540" + std::string(38, '0'));
  EXPECT_EQ(dolby_vision::Configuration::read(phone.record()), phone);
  EXPECT_EQ(phone.box_type(), "dvvC");
  EXPECT_EQ(for_video(phone, false, 1920, 1080, 23.976).level, 3);
  EXPECT_EQ(for_video(phone, false, 3840, 2160, 50).level, 9);
  EXPECT_EQ(for_video(phone, true, 3840, 2160, 30).text(), "profile 10.4, level 7");
}

}  // namespace
}  // namespace hdrcast::test
