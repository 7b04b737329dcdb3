// When a programme starts, and what ends there.
#include "core/metadata/programme.h"

#include <gmock/gmock.h>

#include "codecs/stream_reader.h"
#include "support/messages.h"

namespace hdrcast::test {
namespace {

using metadata::Format;
using metadata::SeiType;

// Plays a script with a letter for each picture: I for an IDR picture, C for a CRA picture, and P
// for any other. A capital has the message, and a small letter lacks it.
class Script {
 public:
  Script(SeiType type, Bytes payload) : message_{type, std::move(payload)} {}

  std::vector<metadata::PictureMetadata> play(std::string_view letters) {
    std::vector<metadata::PictureMetadata> pictures;
    for (const char letter : letters) {
      const bool idr = std::tolower(letter) == 'i';
      const bool access = std::tolower(letter) != 'p';
      order_ = idr ? 0 : order_ + 1;
      codecs::AccessUnit unit{
          .picture = {{.order = order_, .starts_sequence = idr, .random_access = access}},
          .idr = idr,
          .entry_point = access};
      if (std::isupper(letter)) unit.sei.push_back(message_);
      unit.sei.insert(unit.sei.end(), always.begin(), always.end());
      pictures.push_back(reader_.read(unit, {}).metadata);
    }
    return pictures;
  }

  // A # for each picture that the message applies to, and a dot for the others.
  std::string covered(std::string_view letters) {
    std::string marks;
    for (const auto& picture : play(letters)) {
      marks += picture.formats().any() || picture.light_level ? '#' : '.';
    }
    return marks;
  }

  std::vector<metadata::SeiMessage> always;

 private:
  metadata::SeiMessage message_;
  codecs::StreamReader reader_;
  std::int64_t order_ = 0;
};

Script dynamic() { return {SeiType::registered_user_data, hdr10plus_payload(1)}; }
Script light_level() { return {SeiType::content_light_level, from_hex("00c80032")}; }

TEST(Programme, AFormatOnEveryPictureEndsAtTheFirstAccessPointWithoutIt) {
  EXPECT_EQ(dynamic().covered("IPPPPPPPPcppcp"), "#########.....");
  EXPECT_EQ(dynamic().covered("IPPPPPPPPppcpp"), "###########...");
}

TEST(Programme, AFormatOnEveryPictureOutlastsALossButNotALongSilence) {
  const std::string run = "IPPPPPPPP";
  EXPECT_EQ(dynamic().covered(run + std::string(31, 'p') + "P"), std::string(41, '#'));
  EXPECT_EQ(dynamic().covered(run + std::string(40, 'p')),
            std::string(40, '#') + std::string(9, '.'));
}

TEST(Programme, AFormatAtEveryAccessPointEndsAtTheFirstWithoutIt) {
  EXPECT_EQ(dynamic().covered("IppCppcppCp"), "######...##");
}

TEST(Programme, ASparseFormatLastsToTheEndOfItsSequence) {
  EXPECT_EQ(dynamic().covered("Ippcppcppip"), "#########..");
  // Scenes that happen to start at access points, and a fade, make no habit.
  EXPECT_EQ(dynamic().covered("IpcpCpCpcpPPPPPPPPPPcp"), std::string(22, '#'));
}

TEST(Programme, WhatX265ThinsOutHasNoHabit) {
  const std::string_view options = "0123456789abcdefx265 (build 199) - options: dhdr10-opt";
  Script script = dynamic();
  script.always = {{SeiType::unregistered_user_data, Bytes(options.begin(), options.end())}};
  EXPECT_EQ(script.covered("IPPPPPPPPcppcp"), std::string(14, '#'));
  script.always.clear();
  EXPECT_EQ(script.covered("cp"), "..");
}

TEST(Programme, AnUnreadableMessageStillShowsThatTheFormatGoesOn) {
  Script script = dynamic();
  script.play("IPPPPPPPP");
  Bytes cut = hdr10plus_payload(2);
  cut.resize(9);
  script.always = {{SeiType::registered_user_data, cut}};
  EXPECT_EQ(script.covered("c"), "#");
}

TEST(Programme, MaxCllEndsWithItsSequenceUnderTheSameMasteringDisplay) {
  Script script = light_level();
  const auto display = metadata::MasteringDisplay::bt2020(1000, 0.005);
  script.always = {{SeiType::mastering_display, write(display)}};
  EXPECT_EQ(script.covered("IppcppippIp"), "######...##");
  EXPECT_EQ(script.play("i").back().mastering, display);
}

TEST(Programme, StaticMetadataAtEveryAccessPointEndsAtTheFirstWithoutIt) {
  EXPECT_EQ(light_level().covered("IppCppcpp"), "######...");
}

TEST(Programme, ItsNumberChangesOnlyWhereOneStarts) {
  std::string numbers;
  for (const auto& picture : dynamic().play("pIPCPIPipcpCPCP")) {
    numbers += std::to_string(picture.programme);
  }
  EXPECT_EQ(numbers, "000000011112222");
}

}  // namespace
}  // namespace hdrcast::test
