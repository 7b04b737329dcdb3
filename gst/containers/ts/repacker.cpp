#include "containers/ts/repacker.h"

#include <algorithm>
#include <ranges>

namespace hdrcast::ts {
namespace {

// A PES packet with no stated length may hold a whole stream.
constexpr std::size_t most_places = 8192;
// Enough to show whether the rate is constant.
constexpr std::chrono::milliseconds rate_probe{500};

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

}  // namespace

void Repacker::add(const PlacedPacket& slot, const PesPiece* piece) {
  Held& held = held_.emplace_back(Held{slot, piece ? file(slot.packet, *piece) : Place::other});
  clock_.read(slot.packet);
  held.slot.time = clock_.now();
  traffic_.read(held.slot);
  knows_rate_ = knows_rate_ || held.slot.time > rate_probe || held_.size() > most_places;
  drain();
}

Repacker::Place Repacker::file(const Packet& packet, const PesPiece& piece) {
  const bool duplicate = piece.kind == PesPiece::Kind::duplicate;
  if (duplicate ? !open_ : piece.kind != PesPiece::Kind::inside) return Place::other;
  const bool is_first =
      !duplicate && (piece.starts || !open_ || parts_.back().pes.places >= most_places);
  if (is_first) {
    parts_.push_back({.pes = {.pid = packet.pid(), .has_header = piece.starts}, .begin = added_});
    open_ = true;
  }
  Part& part = parts_.back();
  ++part.pes.places;
  append(part.pes.bytes, piece.header);
  part.header_size += piece.header.size();
  part.end = added_ += piece.data.size();
  if (duplicate) return Place::duplicate;
  return is_first ? Place::first : Place::later;
}

void Repacker::replace(ByteView before, ByteView after) {
  const bool changed = !std::ranges::equal(before, after);
  std::optional<Edit> edit;  // Most units fill one PES packet, and need none.
  std::size_t given = 0;
  auto part = std::ranges::upper_bound(parts_, replaced_, {}, &Part::end);
  for (; part != parts_.end() && part->begin < replaced_ + before.size(); ++part) {
    std::size_t cut = std::min(part->end - replaced_, std::uint64_t{before.size()});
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
  replaced_ += before.size();
}

void Repacker::pause() {
  open_ = false;
  drain();
}

void Repacker::finish() {
  traffic_.end();
  knows_rate_ = true;
  pause();
  lane_.flush();
}

void Repacker::drain() {
  for (; knows_rate_ && !held_.empty(); held_.pop_front()) {
    const Held& next = held_.front();
    if (next.place == Place::first) {
      Part& part = parts_.front();
      if (part.end > replaced_ || (open_ && parts_.size() == 1)) return;
      const std::size_t old_size = part.header_size + (part.end - part.begin);
      if (part.pes.has_header) {
        grow_pes(std::span(part.pes.bytes).first(part.header_size),
                 std::ssize(part.pes.bytes) - static_cast<std::ptrdiff_t>(old_size));
      }
      lane_.set_constant_rate(clock_.rate_is_constant() ||
                              traffic_.expects_nulls(/*rate_varies=*/true));
      lane_.begin(std::move(part.pes));
      parts_.pop_front();
    }
    if (next.place == Place::other) {
      lane_.pass(next.slot);
    } else {
      lane_.fill(next.slot, next.place == Place::duplicate);
    }
  }
}

}  // namespace hdrcast::ts
