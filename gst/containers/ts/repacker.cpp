#include "containers/ts/repacker.h"

#include <algorithm>
#include <ranges>
#include <utility>

namespace hdrcast::ts {
namespace {

using std::chrono::milliseconds;

// A PES packet with no stated length may hold a whole stream.
constexpr std::size_t most_places = 8192;
// Data is to be in this long before its decoding time, to pass the buffers of the T-STD.
constexpr milliseconds transit{5};
// Room is reckoned in whole packets, which can be out by one.
constexpr milliseconds reckoning_margin{5};
// For data whose decoding time is unknown, and for new data in a stream with no null packets.
constexpr milliseconds longest_blind_wait{100};
// With each picture, a tight spot in the past counts for so much less.
constexpr milliseconds slack_recovery{1};

// The bytes that an edit leaves as they were at each end.
class Edit {
 public:
  Edit(ByteView before, ByteView after)
      : old_size_(before.size()),
        new_size_(after.size()),
        head_(std::ranges::mismatch(before, after).in1 - before.begin()) {
    const auto old_rest = std::views::reverse(before.subspan(head_));
    const auto new_rest = std::views::reverse(after.subspan(head_));
    tail_ = std::ranges::mismatch(old_rest, new_rest).in1 - old_rest.begin();
  }

  // Where a cut in the old bytes lies in the new: it keeps its distance from the end that is the
  // same.
  [[nodiscard]] std::size_t moved(std::size_t cut) const {
    if (cut <= head_) return cut;
    const std::size_t to_end = old_size_ - cut;
    return to_end <= tail_ ? new_size_ - to_end : std::min(cut, new_size_ - tail_);
  }

 private:
  std::size_t old_size_;
  std::size_t new_size_;
  std::size_t head_;
  std::size_t tail_ = 0;
};

// A stream's packets as they would go out, each later by the places that the stream is owed.
struct Slip {
  [[nodiscard]] bool is_late(Time now) const {
    return !deadlines.empty() && deadlines.front() < now + reckoning_margin;
  }

  void take_own(Time now, Time deadline) {
    least_slack = std::min(least_slack, deadline - now);
    deadlines.push_back(deadline);
    take_place();
  }

  // True once nothing is owed.
  bool take_null() {
    if (owed_to_others > 0) {
      --owed_to_others;
      return false;
    }
    --owed;
    take_place();
    return owed == 0;
  }

  void take_place() {
    ++places;
    if (deadlines.size() > owed) deadlines.pop_front();
  }

  std::size_t owed = 0;
  std::size_t owed_to_others = 0;
  Time least_slack{};
  std::int64_t places = 0;
  std::deque<Time> deadlines;  // Of the packets that wait.
};

std::size_t packets_beyond(std::size_t room, std::ptrdiff_t size) {
  return std::cmp_greater(size, room) ? packets_for(size - room) : 0;
}

}  // namespace

void Repacker::follow(Pid pid, Pid pcr_pid) {
  streams_.try_emplace(pid, Stream{.lane = {pid, emit_, insertions_}}).first->second.pcr_pid =
      pcr_pid;
}

void Repacker::add(const PlacedPacket& slot, const PesPiece* piece) {
  const Place place =
      piece ? file(streams_.at(slot.packet.pid()), slot.packet, *piece) : Place::other;
  Held& held = held_.emplace_back(Held{slot, place});
  clock_.read(slot.packet);
  held.slot.time = last_.time;
  ++untimed_;
  if (clock_.now() > last_.time) spread_time();
  last_ = held.slot;
  traffic_.read(last_);
}

// Packets come evenly between two PCRs (H.222.0 2.4.2.3).
void Repacker::spread_time() {
  const auto count = static_cast<std::int64_t>(std::exchange(untimed_, 0));
  const Time step = clock_.now() - last_.time;
  auto held = held_.rbegin();
  for (std::int64_t back = 0; back < count && held != held_.rend(); ++back, ++held) {
    held->slot.time = clock_.now() - step * back / count;
  }
}

Repacker::Place Repacker::file(Stream& stream, const Packet& packet, const PesPiece& piece) {
  const bool duplicate = piece.kind == PesPiece::Kind::duplicate;
  if (duplicate ? !stream.open : piece.kind != PesPiece::Kind::inside) return Place::other;
  const bool is_first =
      !duplicate && (piece.starts || !stream.open || stream.parts.back().pes.places >= most_places);
  if (is_first) {
    stream.parts.push_back({.pes = {.has_header = piece.starts}, .begin = stream.added});
    stream.open = true;
  }
  Part& part = stream.parts.back();
  ++part.pes.places;
  part.room += Packet::max_payload;
  if (packet.has_adaptation()) {
    Adaptation kept = Adaptation::of_place(packet);
    kept.add(Adaptation::of_payload(packet));
    part.room -= kept.size();
  }
  append(part.pes.bytes, piece.header);
  part.header_size += piece.header.size();
  part.end = stream.added += piece.data.size();
  if (piece.stamps) stream.dts = piece.stamps->dts;
  part.dts = stream.dts;
  if (duplicate) return Place::duplicate;
  return is_first ? Place::first : Place::later;
}

void Repacker::close(Pid pid) { streams_.at(pid).open = false; }

void Repacker::interrupt(Pid pid) {
  close(pid);
  held_.push_back({last_, Place::interruption});
  held_.back().slot.packet = Packet::blank(pid);
  held_.back().slot.offset = gap();
  ++untimed_;
}

void Repacker::replace(Pid pid, ByteView before, ByteView after) {
  Stream& stream = streams_.at(pid);
  const bool changed = !std::ranges::equal(before, after);
  std::optional<Edit> edit;  // Most units fill one PES packet, and need none.
  std::size_t given = 0;
  auto part = std::ranges::upper_bound(stream.parts, stream.replaced, {}, &Part::end);
  for (; part != stream.parts.end() && part->begin < stream.replaced + before.size(); ++part) {
    std::size_t cut = std::min(part->end - stream.replaced, std::uint64_t{before.size()});
    if (cut == before.size()) {
      cut = after.size();
    } else if (changed) {
      if (!edit) edit.emplace(before, after);
      cut = edit->moved(cut);
    }
    append(part->pes.bytes, after.subspan(given, cut - given));
    part->pes.changed = part->pes.changed || changed;
    given = cut;
  }
  stream.replaced += before.size();
}

void Repacker::discard(Pid pid, std::size_t size) {
  Stream& stream = streams_.at(pid);
  auto part = std::ranges::upper_bound(stream.parts, stream.replaced, {}, &Part::end);
  stream.replaced += size;
  for (; part != stream.parts.end() && part->begin < stream.replaced; ++part) {
    part->discarded = true;
  }
}

void Repacker::send(Pid pid, Bytes pes, Time dts, bool random_access) {
  const Time start = next() ? next()->time : now();
  // It may be of a time base that has just ended, or is about to start.
  Time deadline = start + lead_of(pid, dts).value_or(std::chrono::seconds(1)) - transit;
  if (!uses_nulls()) deadline = std::min(deadline, start + longest_blind_wait);
  streams_.at(pid).lane.add({.bytes = std::move(pes), .has_header = true, .deadline = deadline},
                            random_access);
}

const PlacedPacket* Repacker::next() const { return held_.empty() ? nullptr : &held_.front().slot; }

bool Repacker::awaits_data() const {
  if (held_.empty() || held_.front().place != Place::first) return false;
  const Stream& stream = streams_.at(next()->packet.pid());
  return stream.parts.front().end > stream.replaced || (stream.open && stream.parts.size() == 1);
}

bool Repacker::has_room(std::ptrdiff_t growth) const {
  const Pid pid = next()->packet.pid();
  const Stream& stream = streams_.at(pid);
  const Part& part = stream.parts.front();
  const auto to_come = static_cast<std::ptrdiff_t>(part.end - std::min(part.end, stream.replaced));
  const std::size_t packets =
      packets_beyond(part.room, std::ssize(part.pes.bytes) + to_come + growth);
  return packets == 0 || can_slip(pid, packets);
}

std::optional<Time> Repacker::lead_of(Pid pid, Time dts) const {
  if (held_.empty()) return std::nullopt;
  const Pid pcr_pid = streams_.at(pid).pcr_pid;
  std::optional<Time> pcr = next()->packet.pid() == pcr_pid ? pcr_of(next()->packet) : std::nullopt;
  if (const auto last = references_.find(pcr_pid); !pcr && last != references_.end()) {
    pcr = last->second.pcr + (next()->time - last->second.time);
  }
  if (!pcr) return std::nullopt;
  const Time lead = between(*pcr, dts);
  return abs(lead) <= longest_lead ? std::optional(lead) : std::nullopt;
}

Time Repacker::deadline_of(Pid pid, std::optional<Time> dts, Time start) const {
  const auto lead = dts ? lead_of(pid, *dts) : std::nullopt;
  return lead ? next()->time + *lead - transit : start + longest_blind_wait;
}

bool Repacker::uses_nulls() const {
  return clock_.rate_is_constant() || clock_.rate_is_steady() ||
         traffic_.expects_nulls(/*rate_varies=*/true);
}

// Plays the line through, with every packet of the stream later by as many places as it is owed.
bool Repacker::can_slip(Pid pid, std::size_t growth) const {
  const Stream& stream = streams_.at(pid);
  Slip slip{.owed = stream.lane.backlog() + growth, .least_slack = stream.least_slack};
  for (const auto& [other, each] : streams_)
    slip.owed_to_others += other == pid ? 0 : each.lane.backlog();
  const bool expects_nulls = traffic_.expects_nulls(/*rate_varies=*/true);

  Time deadline{};
  std::size_t in_hand = 0;  // Packets of the latest PES packet.
  auto part = stream.parts.begin();
  for (const auto& [slot, place] : held_) {
    if (slip.is_late(slot.time)) return false;
    if (slot.packet.pid() == null_pid && slip.take_null()) return true;
    if (slot.packet.pid() != pid) continue;
    if (place == Place::interruption) {
      return slot.offset == gap() && slip.owed <= usual_overflow && expects_nulls;
    }
    if (place == Place::first) {
      deadline = deadline_of(pid, part++->dts, slot.time);
      in_hand = 0;
    }
    // Only the PES packet in hand may reach over the start of a time base.
    const std::size_t may_wait = place == Place::later ? in_hand : 0;
    if (slot.packet.is_discontinuous() && slip.deadlines.size() > may_wait) return false;
    if (place == Place::other) continue;
    slip.take_own(slot.time, deadline);
    ++in_hand;
  }
  // The null packets are out of sight. They are trusted to come if the slip is far less than any
  // picture has had to spare.
  const Time place_time = (now() - next()->time) / slip.places;
  return expects_nulls && 8 * place_time * static_cast<std::int64_t>(slip.owed) < slip.least_slack;
}

void Repacker::advance() {
  const Held& held = held_.front();
  const Pid pid = held.slot.packet.pid();
  if (const auto pcr = pcr_of(held.slot.packet)) references_[pid] = {*pcr, held.slot.time};
  if (held.place == Place::first) begin_part(pid);
  if (const auto stream = streams_.find(pid); stream != streams_.end()) {
    place(held, stream->second);
  } else if (pid == null_pid) {
    offer_null(held.slot);
  } else {
    emit_(held.slot);
  }
  for (auto& [each, stream] : streams_) stream.lane.follow(held.slot);
  held_.pop_front();
}

void Repacker::begin_part(Pid pid) {
  Stream& stream = streams_.at(pid);
  Part& part = stream.parts.front();
  stream.lane.set_constant_rate(uses_nulls());
  if (part.end > part.begin) stream.vacant = part.discarded;
  if (!stream.vacant) {
    const std::size_t old_size = part.header_size + (part.end - part.begin);
    if (part.pes.has_header) {
      grow_pes(std::span(part.pes.bytes).first(part.header_size),
               std::ssize(part.pes.bytes) - static_cast<std::ptrdiff_t>(old_size));
    }
    stream.deadline = deadline_of(pid, part.dts, next()->time);
    stream.least_slack += slack_recovery;
    part.pes.growth = packets_beyond(part.room, std::ssize(part.pes.bytes));
    // It is better to insert a packet now than many when a deadline has come.
    if (uses_nulls() && (part.pes.growth == 0 || can_slip(pid, part.pes.growth))) {
      part.pes.deadline = stream.deadline;
    }
    stream.lane.begin(std::move(part.pes));
  }
  stream.parts.pop_front();
}

void Repacker::place(const Held& held, Stream& stream) {
  if (held.place == Place::interruption) {
    stream.lane.flush();
    stream.vacant = false;
  } else if (stream.vacant) {
    stream.lane.vacate(held.slot);
  } else if (held.place == Place::other) {
    stream.lane.pass(held.slot);
  } else {
    stream.least_slack = std::min(stream.least_slack, stream.deadline - held.slot.time);
    stream.lane.fill(held.slot, held.place == Place::duplicate);
  }
}

// To the stream that needs it soonest.
void Repacker::offer_null(const PlacedPacket& slot) {
  PesLane* taker = nullptr;
  for (auto& [pid, stream] : streams_) {
    if (stream.lane.wants_null() && (!taker || stream.lane.deadline() < taker->deadline())) {
      taker = &stream.lane;
    }
  }
  if (taker) {
    taker->replace_null(slot);
  } else {
    emit_(slot);
  }
}

void Repacker::finish() {
  end();
  for (auto& [pid, stream] : streams_) stream.open = false;
  while (next()) advance();
  for (auto& [pid, stream] : streams_) stream.lane.flush();
}

}  // namespace hdrcast::ts
