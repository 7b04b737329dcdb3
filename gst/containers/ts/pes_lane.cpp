#include "containers/ts/pes_lane.h"

#include <utility>

namespace hdrcast::ts {
namespace {

// Later data might miss its decoding time.
constexpr std::chrono::milliseconds longest_delay{100};

}  // namespace

void PesLane::begin(Pes pes) {
  if (!queue_.empty() && queue_.back().pes.pid != pes.pid) flush();
  places_left_ = pes.places;
  places_lost_ = 0;
  at_first_place_ = true;
  untouched_ = !pes.changed && queue_.empty();
  if (!untouched_ && !pes.bytes.empty()) queue_.push_back({std::move(pes)});
}

void PesLane::fill(const PlacedPacket& place, bool duplicate) {
  if (!duplicate || untouched_) follow_counter(place.packet);
  --places_left_;
  if (untouched_) {
    send(place, place.packet);
    return;
  }
  last_ = place;
  repack(place, std::exchange(at_first_place_, false));
  if (places_left_ == 0 && !queue_.empty() && !queue_.back().due) queue_.back().due = place.time;
  insert_overdue();
}

void PesLane::repack(const PlacedPacket& place, bool is_first) {
  // What belongs to the old time base must go out before the new one starts.
  while (place.packet.is_discontinuous() && !queue_.empty() && queue_.front().due) insert();

  Adaptation adaptation = Adaptation::of_place(place.packet);
  Adaptation own = Adaptation::of_payload(place.packet);
  if (is_first && !queue_.empty() && !queue_.back().due)
    queue_.back().lead = std::exchange(own, {});
  adaptation.add(own);

  const Pid pid = place.packet.pid();
  if (queue_.empty()) {
    if (!adaptation.empty()) {
      send(place, make_packet(pid, false, adaptation, {}));
    } else if (constant_rate_) {
      send(place, Packet::blank(null_pid));
    }
    return;
  }
  const Adaptation& lead = queue_.front().lead;
  const bool has_room = (own.empty() || lead.empty()) &&
                        2 + adaptation.fields.size() + lead.fields.size() < Packet::max_payload;
  if (queue_.front().due || !has_room) ++places_lost_;
  Packet packet = has_room ? take(std::move(adaptation)) : make_packet(pid, false, adaptation, {});
  constexpr std::uint8_t error_and_priority = 0xA0;
  packet.bytes[1] |= place.packet.bytes[1] & error_and_priority;
  send(place, packet);
}

void PesLane::pass(const PlacedPacket& slot) {
  const Pid pid = slot.packet.pid();
  if (counters_.contains(pid)) {
    const bool overtakes = slot.packet.has_payload() || slot.packet.is_discontinuous();
    while (overtakes && !queue_.empty() && queue_.front().due) insert();
    follow_counter(slot.packet);
    send(slot, slot.packet);
  } else if (pid == null_pid && !queue_.empty() && (queue_.front().due || places_lost_ > 0)) {
    if (!queue_.front().due) --places_lost_;
    send(slot, take({}));
  } else {
    emit_(slot);
  }
  if (queue_.empty()) return;
  last_ = slot;
  insert_overdue();
}

void PesLane::flush() {
  while (!queue_.empty()) insert();
}

Packet PesLane::take(Adaptation adaptation) {
  Waiting& head = queue_.front();
  adaptation.add(std::exchange(head.lead, {}));
  ByteView payload = ByteView(head.pes.bytes).subspan(head.sent);
  payload = payload.first(std::min(payload.size(), Packet::max_payload - adaptation.size()));
  const Packet packet =
      make_packet(head.pes.pid, head.pes.has_header && head.sent == 0, adaptation, payload);
  head.sent += payload.size();
  if (head.sent == head.pes.bytes.size()) queue_.pop_front();
  return packet;
}

void PesLane::insert_overdue() {
  while (!queue_.empty()) {
    const std::optional<Time> due = queue_.front().due;
    if (!due || (constant_rate_ && last_.time - *due <= longest_delay)) return;
    insert();
  }
}

void PesLane::insert() {
  if (constant_rate_) ++overflow_;
  send(last_, take({}));
}

// A gap in the input's counter stays, so that the output hides no loss.
void PesLane::follow_counter(const Packet& packet) {
  const int step = packet.has_payload() ? 1 : 0;
  const int before = packet.counter() - step;
  Counters& counters = counters_.try_emplace(packet.pid(), Counters{before, before}).first->second;
  counters.output = (counters.output + before - counters.input) & 15;
  counters.input = packet.counter();
}

void PesLane::send(const PlacedPacket& place, const Packet& packet) {
  PlacedPacket slot = place;
  slot.packet = packet;
  if (const auto found = counters_.find(packet.pid()); found != counters_.end()) {
    int& counter = found->second.output;
    counter = (counter + (packet.has_payload() ? 1 : 0)) & 15;
    slot.packet.set_counter(counter);
  }
  emit_(slot);
}

}  // namespace hdrcast::ts
