#include "containers/ts/pes_lane.h"

#include <algorithm>
#include <utility>

namespace hdrcast::ts {

void PesLane::begin(Pes pes) {
  places_left_ = pes.places;
  places_owed_ = pes.growth;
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
  Adaptation own = Adaptation::of_payload(place.packet);
  if (std::exchange(at_first_place_, false) && !queue_.empty() && !queue_.back().due) {
    queue_.back().lead = std::exchange(own, {});
  }
  repack(place, own);
  if (places_left_ == 0 && !queue_.empty()) queue_.back().due = true;
}

void PesLane::add(Pes pes, bool random_access) {
  constexpr std::uint8_t random_access_flag = 0x40;
  queue_.push_back({.pes = std::move(pes), .due = true});
  if (random_access) queue_.back().lead.flags = random_access_flag;
}

void PesLane::vacate(const PlacedPacket& place) {
  follow_counter(place.packet, /*keeps_gaps=*/false);
  PlacedPacket bare = place;
  bare.packet =
      make_packet(pid_, false,
                  place.packet.has_error() ? Adaptation{} : Adaptation::of_place(place.packet), {});
  repack(bare, {});
}

void PesLane::repack(const PlacedPacket& place, const Adaptation& own) {
  // What belongs to the old time base must go out before the new one starts.
  if (place.packet.is_discontinuous()) insert_due();

  Adaptation adaptation = Adaptation::of_place(place.packet);
  adaptation.add(own);
  if (queue_.empty()) {
    if (!adaptation.empty()) {
      send(place, make_packet(pid_, false, adaptation, {}));
    } else if (constant_rate_) {
      send(place, Packet::blank(null_pid));
    }
    return;
  }
  const Adaptation& lead = queue_.front().lead;
  const bool has_room = (own.empty() || lead.empty()) &&
                        2 + adaptation.fields.size() + lead.fields.size() < Packet::max_payload;
  if (queue_.front().due || !has_room) ++places_owed_;
  Packet packet = has_room ? take(std::move(adaptation)) : make_packet(pid_, false, adaptation, {});
  constexpr std::uint8_t error_and_priority = 0xA0;
  packet.bytes[1] |= place.packet.bytes[1] & error_and_priority;
  send(place, packet);
}

void PesLane::pass(const PlacedPacket& slot) {
  if (slot.packet.has_payload() || slot.packet.is_discontinuous()) insert_due();
  follow_counter(slot.packet);
  send(slot, slot.packet);
}

bool PesLane::wants_null() const {
  return !queue_.empty() && (queue_.front().due || places_owed_ > 0);
}

void PesLane::replace_null(const PlacedPacket& place) {
  if (!queue_.front().due) --places_owed_;
  send(place, take({}));
}

void PesLane::follow(const PlacedPacket& slot) {
  last_.prefix = slot.prefix;
  last_.offset = slot.offset;
  last_.time = slot.time;
  const auto is_overdue = [&](const Waiting& each) {
    return each.due && each.pes.deadline <= slot.time;
  };
  while (std::ranges::any_of(queue_, is_overdue)) insert();
}

void PesLane::flush() {
  while (!queue_.empty()) insert();
}

std::size_t PesLane::backlog() const {
  std::size_t packets = 0;
  for (const Waiting& each : queue_) {
    if (each.due) packets += packets_for(each.pes.bytes.size() - each.sent + each.lead.size());
  }
  return packets;
}

Packet PesLane::take(Adaptation adaptation) {
  Waiting& head = queue_.front();
  adaptation.add(std::exchange(head.lead, {}));
  ByteView payload = ByteView(head.pes.bytes).subspan(head.sent);
  payload = payload.first(std::min(payload.size(), Packet::max_payload - adaptation.size()));
  const Packet packet =
      make_packet(pid_, head.pes.has_header && head.sent == 0, adaptation, payload);
  head.sent += payload.size();
  if (head.sent == head.pes.bytes.size()) queue_.pop_front();
  return packet;
}

void PesLane::insert_due() {
  while (!queue_.empty() && queue_.front().due) insert();
}

void PesLane::insert() {
  ++insertions_->packets;
  if (constant_rate_) ++insertions_->overflow;
  send(last_, take({}));
}

// A gap in the input's counter stays, so that the output hides no loss.
void PesLane::follow_counter(const Packet& packet, bool keeps_gaps) {
  const int before = packet.counter() - (packet.has_payload() ? 1 : 0);
  if (!counters_) counters_ = {before, before};
  if (keeps_gaps) counters_->output = (counters_->output + before - counters_->input) & 15;
  counters_->input = packet.counter();
}

void PesLane::send(const PlacedPacket& place, const Packet& packet) {
  PlacedPacket slot = place;
  slot.packet = packet;
  if (packet.pid() == pid_) {
    if (!counters_) counters_ = Counters{0, 0};
    counters_->output = (counters_->output + (packet.has_payload() ? 1 : 0)) & 15;
    slot.packet.set_counter(counters_->output);
  }
  emit_(slot);
}

}  // namespace hdrcast::ts
