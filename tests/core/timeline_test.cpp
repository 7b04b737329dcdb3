// Which message is in force for each picture.
#include "core/metadata/timeline.h"

#include <gtest/gtest.h>

#include "support/messages.h"

namespace hdrcast::test {
namespace {

using namespace metadata;
using namespace std::chrono_literals;
using metadata::Format;
using Status = Standing::Status;

class TimelineTest : public testing::Test {
 protected:
  std::shared_ptr<const SharedStandings> add(const CodedPicture& picture,
                                             const Bytes& payload = {}) {
    metadata::Messages own;
    if (!payload.empty()) own.add(metadata::read_message(payload));
    return timeline_.add(picture, own, 40ms);
  }

  static Status status(const std::shared_ptr<const SharedStandings>& slot) {
    return slot->standing(Format::sl_hdr1).status;
  }

 private:
  Timeline timeline_;
};

TEST_F(TimelineTest, ANewSequenceEndsPersistenceAlsoForItsLeadingPictures) {
  add({.order = 0}, slhdr_persistent(1));
  EXPECT_EQ(status(add({.order = 1})), Status::persisting);
  add({.order = 5, .starts_sequence = true}, slhdr_persistent(2));
  const auto leading = add({.order = 4})->standing(Format::sl_hdr1);
  EXPECT_EQ(leading.status, Status::lapsed);
  EXPECT_EQ(leading.message->payload, slhdr_persistent(1));
  EXPECT_EQ(leading.age, 40ms);
}

TEST_F(TimelineTest, ACancelOutlivesItsSequenceAndTouchesOnlyItsOwnPart) {
  auto part_2 = slhdr_info();
  part_2.sl_hdr_mode_value_minus1 = 1;
  part_2.sl_hdr_persistence_flag = true;
  add({.order = 0}, slhdr::write(part_2));
  EXPECT_TRUE(add({.order = 1}, slhdr_cancel())->standing(Format::sl_hdr2).in_force());
  EXPECT_EQ(status(add({.order = 0, .starts_sequence = true})), Status::cancelled);
}

TEST_F(TimelineTest, AMessageLapsesWhenItsRepetitionIsOverdue) {
  auto info = slhdr_info();
  info.terminal_provider_oriented_code_message_idc = slhdr::avc_form;
  info.sl_hdr_repetition_period = 4;
  add({.order = 10}, slhdr::write(info));
  EXPECT_EQ(status(add({.order = 14})), Status::persisting);
  EXPECT_EQ(status(add({.order = 16})), Status::lapsed);
}

TEST_F(TimelineTest, NoMessageOutlivesASpliceWhoseIdrWasLost) {
  add({.order = 0}, slhdr_persistent(1));
  for (int order = 1; order < 100; ++order)
    ASSERT_EQ(status(add({.order = order})), Status::persisting);
  EXPECT_EQ(status(add({.order = 4})), Status::lapsed);
  add({.order = 5}, slhdr_persistent(2));
  add({.order = 6});
  EXPECT_EQ(status(add({.order = 6})), Status::lapsed);
}

TEST_F(TimelineTest, TwoFieldsShareOneSlot) {
  const auto first = add({.order = 0});
  EXPECT_EQ(add({.order = 1, .second_field = true}, slhdr::write(slhdr_info())), first);
  EXPECT_EQ(status(first), Status::own);
}

TEST_F(TimelineTest, LetsGoOfOldPictures) {
  const std::weak_ptr<const SharedStandings> first = add({.order = 0});
  for (int order = 1; order < 100; ++order) add({.order = order});
  EXPECT_TRUE(first.expired());
}

}  // namespace
}  // namespace hdrcast::test
