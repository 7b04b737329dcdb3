#include "containers/ts/rewriter.h"

#include <algorithm>

namespace hdrcast::ts {
namespace {

constexpr std::chrono::milliseconds sdt_interval{500};
// How long the stream waits for the rest of a section, so that the section can keep its places.
constexpr Time longest_hold = std::chrono::seconds(1);
constexpr Time longest_live_hold = std::chrono::milliseconds(100);

class Collector final : public Observer {
 public:
  void emit(const PlacedPacket& slot) override { slots.push_back(slot); }

  std::vector<PlacedPacket> slots;
};

}  // namespace

Rewriter::Rewriter(const ReaderFactory& make_reader, TableEditor& editor, Observer& observer)
    : editor_(&editor),
      observer_(&observer),
      framer_(observer),
      survey_(make_reader),
      scout_(make_reader),
      placer_(editor, observer) {
  editor_->configure(settings_);
}

void Rewriter::configure(const Settings& settings) {
  if (settings == settings_) return;
  settings_ = settings;
  editor_->configure(settings);
  survey_.set_recoded(settings.recoded);
  if (scout_) scout_->set_recoded(settings.recoded);
  if (!scout_) describe();
}

void Rewriter::push(ByteView bytes, std::optional<Time> timestamp) {
  if (timestamp) clock_.read_timestamp(*timestamp);
  // In pieces, so that the framer's copy of a huge buffer stays small.
  constexpr std::size_t piece = 65536;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    framer_.add(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    read_packets();
  }
}

void Rewriter::hurry() {
  end_probe(true);
  placer_.hurry();
}

void Rewriter::finish() {
  framer_.end();
  read_packets();
  traffic_.end();
  end_probe(true);
  placer_.finish();
}

std::uint64_t Rewriter::settled_offset() const {
  if (!probe_.empty()) return probe_.front().offset;
  return placer_.held_offset().value_or(framer_.offset());
}

void Rewriter::read_packets() {
  while (auto slot = framer_.next()) {
    clock_.read(slot->packet);
    slot->time = clock_.now();
    read(*slot);
  }
}

void Rewriter::add(const PlacedPacket& slot) {
  clock_.read(slot.packet);
  read(slot);
}

void Rewriter::read(const PlacedPacket& slot) {
  traffic_.read(slot);
  if (scout_) {
    // So that the survey will know the PIDs of packets that came before their tables.
    survey_.read_tables(slot.packet);
    probe_.push_back(slot);
    if (has_probed_enough(slot)) end_probe();
  } else {
    if (survey_.read(slot) != Change::none) describe();
    place(slot);
  }
}

bool Rewriter::has_probed_enough(const PlacedPacket& latest) {
  if (latest.time >= settings_.probe_time || probe_.size() >= most_held_slots) return true;
  if (!live_ || !scout_) return false;
  scout_->read(latest);
  return scout_->is_complete() && (!settings_.make_sdt || traffic_.knows_about_sdt());
}

// All that the probe shows applies from the first packet, unless it contradicts something earlier.
void Rewriter::end_probe(bool no_more_comes) {
  if (!scout_) return;
  scout_.reset();
  describe();
  std::size_t placed = 0;
  const auto follow = [&](Change change, std::size_t index) {
    while (change == Change::retraction && placed < index) place(probe_[placed++]);
    if (change != Change::none) describe();
  };
  for (std::size_t index = 0; index < probe_.size(); ++index) {
    follow(survey_.read(probe_[index]), index);
  }
  if (no_more_comes) follow(survey_.close_units(clock_.now()), probe_.size());
  while (placed < probe_.size()) place(probe_[placed++]);
  probe_ = {};
}

void Rewriter::describe() {
  if (const auto excess = survey_.excess())
    observer_->warn("The multiplex is too large: " + *excess + ".");
  editor_->describe(survey_.multiplex(settings_));
  observer_->note(editor_->multiplex());
  placer_.follow_multiplex();
}

void Rewriter::place(const PlacedPacket& slot) {
  const bool expects_nulls = traffic_.expects_nulls(clock_.rate_varies());
  if (!placer_.is_pmt(slot.packet.pid())) {
    offer_sdt(slot, expects_nulls);
  } else if (!next_sdt_) {
    next_sdt_ = slot.time;
  }
  placer_.add(slot, {live_ ? longest_live_hold : longest_hold, expects_nulls});
}

// The SDT is made only once it has a place. So a second pass meets it before making its own.
void Rewriter::offer_sdt(const PlacedPacket& next, bool expects_nulls) {
  if (!settings_.make_sdt || !next_sdt_ || next.time < *next_sdt_) return;
  if (expects_nulls && next.packet.pid() != null_pid) return;
  if (traffic_.expects_sdt()) return;
  placer_.abandon_if_silent_since(sdt_pid, next.time - longest_hold);
  if (!placer_.is_idle(sdt_pid)) return;
  placer_.add_sections(sdt_pid, editor_->make_sdt(traffic_.has_eit()), next);
  next_sdt_ = next.time + sdt_interval;
}

std::vector<PlacedPacket> rewrite_apart(ByteView packets, const TableEditor& editor) {
  Collector collector;
  TableEditor copy = editor.copy_for(collector);
  TablePlacer placer(copy, collector);
  placer.follow_multiplex();
  Framer framer(collector);
  framer.add(packets);
  framer.end();
  while (const auto slot = framer.next()) placer.add(*slot, {});
  placer.finish();
  return std::move(collector.slots);
}

}  // namespace hdrcast::ts
