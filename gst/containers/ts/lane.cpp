#include "containers/ts/lane.h"

#include <algorithm>
#include <utility>

namespace hdrcast::ts {
namespace {

// The longest section takes 23 full packets.
constexpr std::size_t most_held_packets = 256;

}  // namespace

void Lane::read(const PlacedPacket& slot, TableEditor& editor) {
  const Placed placed{slot.packet, slot.offset};
  last_read_ = slot.time;
  SectionReader::Result result = reader_.read(slot.packet);
  if (result.damage) editor.report_damage(pid_, result.damage);
  const bool broken = !result.adds_nothing && result.finished.empty() && !reader_.inside_section();
  if (result.damage || broken || held_.size() >= most_held_packets) release();

  const bool was_holding = !held_.empty();
  if (result.adds_nothing && !was_holding) {
    // A duplicate of a packet that has been replaced would no longer be one.
    if (!repacked_) pass(placed);
    return;
  }
  held_.push_back(placed);
  if (was_holding && result.finished.empty()) return;

  SectionRun run = was_holding ? std::move(before_) : SectionRun{.tail = result.run.tail};
  bool changed = false;
  const auto edit = [&](const Bytes& section) {
    const std::vector<Bytes> edited = editor.edit(pid_, section);
    changed = changed || edited.front() != section;
    run.sections.insert(run.sections.end(), edited.begin(), edited.end());
  };
  if (was_holding) edit(result.finished);
  std::ranges::for_each(result.run.sections, edit);

  // A packet can end one section and start the next. Then it is held again, or that part of it.
  const bool holds_again = editor.wants(pid_, result.run.head);
  Placed again = placed;
  if (changed) {
    if (!holds_again) run.head = result.run.head;
    repack(run);
    before_ = {};
    if (holds_again) again.packet = packetise(pid_, {.head = result.run.head}).front();
    again.packet.set_counter(placed.packet.counter());
  } else {
    if (holds_again) held_.pop_back();
    release();
    before_ = {std::move(result.run.tail), std::move(result.run.sections)};
  }
  if (holds_again) held_.push_back(again);
}

void Lane::add(std::vector<Bytes> sections, std::uint64_t offset) {
  for (const Packet& packet : packetise(pid_, {.sections = std::move(sections)})) {
    queue_new(packet, offset);
  }
}

void Lane::release() {
  for (const Placed& placed : std::exchange(held_, {})) pass(placed);
  late_ = false;
}

void Lane::abandon_if_silent_since(Time time) {
  if (!reader_.inside_section() || last_read_ >= time) return;
  release();
  reader_ = {};
}

// Gaps in the input's counter stay, so that a loss upstream still shows downstream.
void Lane::pass(const Placed& placed) {
  Packet packet = placed.packet;
  const int step = packet.has_payload() ? 1 : 0;
  if (!shift_) shift_ = last_counter_.value_or(0) + step - packet.counter();
  packet.set_counter(packet.counter() + *shift_);
  last_counter_ = packet.counter();
  ready_.push_back({packet, placed.offset});
  repacked_ = false;
}

void Lane::repack(const SectionRun& run) {
  if (!last_counter_) last_counter_ = held_.front().packet.counter() - 1;
  std::size_t index = 0;
  for (const Packet& packet : packetise(pid_, run)) {
    queue_new(packet, held_[std::min(index++, held_.size() - 1)].offset);
  }
  held_.clear();
  late_ = false;
  repacked_ = true;
}

void Lane::queue_new(Packet packet, std::uint64_t offset) {
  packet.set_counter(last_counter_.value_or(-1) + 1);
  last_counter_ = packet.counter();
  shift_.reset();
  ready_.push_back({packet, offset});
}

bool Lane::holds(std::uint64_t offset) const {
  return !held_.empty() && !late_ && held_.front().offset <= offset;
}

bool Lane::has_due(std::uint64_t offset) const {
  return !ready_.empty() && ready_.front().offset <= offset;
}

Packet Lane::take() {
  const Packet packet = ready_.front().packet;
  ready_.pop_front();
  has_delivered_ = has_delivered_ || ready_.empty();
  return packet;
}

}  // namespace hdrcast::ts
