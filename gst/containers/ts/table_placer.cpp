#include "containers/ts/table_placer.h"

#include <algorithm>

namespace hdrcast::ts {
namespace {

// With more packets than this waiting in a lane, there are too few null packets to rely on.
constexpr std::size_t longest_backlog = 128;

}  // namespace

void TablePlacer::follow_multiplex() {
  const auto& programmes = editor_->multiplex().programmes;
  std::set<Pid> pids{pat_pid, sdt_pid, eit_pid};
  pmt_pids_.reset();
  for (const auto& [number, programme] : programmes) {
    pids.insert(programme.pmt_pid);
    pmt_pids_.set(programme.pmt_pid);
  }
  // A PCR must keep its place, and outside DVB a stream may use the PID of the SDT or the EIT.
  for (const auto& [number, programme] : programmes) {
    for (const Pid pid : programme.stream_pids) pids.erase(pid);
    if (programme.stream_pids.contains(programme.pmt_pid)) {
      observer_->warn("A PMT shares its PID with a PCR or a stream, so it is left unchanged.");
    }
  }

  open_.reset();
  for (const Pid pid : pids) {
    open_.set(pid);
    lanes_.try_emplace(pid, pid);
  }
  for (auto& [pid, lane] : lanes_) {
    if (!open_.test(pid)) lane.release();
  }
  std::erase_if(lanes_, [&](const auto& lane) {
    return !open_.test(lane.first) && lane.second.backlog() == 0;
  });
}

void TablePlacer::add(const PlacedPacket& slot, const Conditions& conditions) {
  const bool is_table = open_.test(slot.packet.pid());
  if (!is_table && !busy_) {
    observer_->emit(slot);
    return;
  }
  if (is_table) lanes_.at(slot.packet.pid()).read(slot, *editor_);
  conditions_ = conditions;
  queue_.push_back({slot, is_table ? Place::vacated : Place::taken});
  drain(slot.time);
}

void TablePlacer::add_sections(Pid pid, std::vector<Bytes> sections, const PlacedPacket& next) {
  lanes_.at(pid).add(std::move(sections), next.offset);
  queue_.push_back({next, Place::gap});
  queue_.back().slot.packet = Packet::blank(pid);
  busy_ = true;
}

void TablePlacer::abandon_if_silent_since(Pid pid, Time time) {
  if (!open_.test(pid)) return;
  lanes_.at(pid).abandon_if_silent_since(time);
  busy_ = busy_ || lanes_.at(pid).backlog() > 0;
}

void TablePlacer::hurry() {
  for (auto& [pid, lane] : lanes_) lane.stop_waiting();
  drain({});
}

// What still waits for a null packet repeats an earlier table, as a rule, and the size matters
// more.
void TablePlacer::finish() {
  for (auto& [pid, lane] : lanes_) lane.release();
  drain({});
  for (auto& [pid, lane] : lanes_) {
    if (conditions_.expects_nulls && lane.has_delivered()) continue;
    while (lane.backlog() > 0) insert(lane);
  }
}

std::optional<std::uint64_t> TablePlacer::held_offset() const {
  return queue_.empty() ? std::nullopt : std::optional(queue_.front().slot.offset);
}

void TablePlacer::drain(Time now) {
  for (; !queue_.empty() && !must_wait(queue_.front().slot, now); queue_.pop_front()) {
    last_ = queue_.front().slot;
    const Place place = queue_.front().place;
    if (place == Place::gap) {
      const auto own = lanes_.find(last_.packet.pid());
      if (own != lanes_.end()) insert_overdue(own->second);
      continue;
    }
    fill(last_, place == Place::vacated);
    observer_->emit(last_);
    for (auto& [pid, lane] : lanes_) insert_overdue(lane);
  }
  busy_ = !queue_.empty() ||
          std::ranges::any_of(lanes_, [](const auto& lane) { return lane.second.backlog() > 0; });
}

bool TablePlacer::must_wait(const PlacedPacket& slot, Time now) {
  const bool may_wait =
      now - slot.time < conditions_.longest_hold && queue_.size() < most_held_slots;
  for (auto& [pid, lane] : lanes_) {
    if (!lane.holds(slot.offset)) continue;
    if (may_wait) return true;
    lane.stop_waiting();
  }
  return false;
}

void TablePlacer::fill(PlacedPacket& slot, bool vacated) {
  if (vacated) {
    const auto own = lanes_.find(slot.packet.pid());
    const bool due = own != lanes_.end() && own->second.has_due(slot.offset);
    slot.packet = due ? own->second.take() : Packet::blank(null_pid);
  }
  if (slot.packet.pid() != null_pid) return;
  for (auto& [pid, lane] : lanes_) {
    if (!lane.has_due(slot.offset)) continue;
    slot.packet = lane.take();
    if (!vacated) observer_->count(Event::null_replaced);
    return;
  }
}

void TablePlacer::insert_overdue(Lane& lane) {
  while (lane.has_due(last_.offset) &&
         (!conditions_.expects_nulls || lane.backlog() > longest_backlog)) {
    insert(lane);
  }
}

void TablePlacer::insert(Lane& lane) {
  observer_->count(Event::packet_inserted);
  last_.packet = lane.take();
  observer_->emit(last_);
}

}  // namespace hdrcast::ts
