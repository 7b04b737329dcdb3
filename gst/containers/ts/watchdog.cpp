#include "containers/ts/watchdog.h"

#include "containers/ts/clock.h"
#include "containers/ts/pes.h"

namespace hdrcast::ts {
namespace {

using namespace std::chrono_literals;
using Kind = Lapse::Kind;

constexpr Time longest_pcr_step = 101ms;  // H.222.0 2.7.2, and rounding.
constexpr Time longest_step = 500ms;  // A larger one is a splice or an outage, and takes no time.
constexpr Time round_interval = 100ms;
constexpr Time retelling = 1s;
constexpr int steady_repeats = 3;

// For tables, twice what TR 101 290 allows. A decoder's buffer spreads sound and video by a second.
Time patience_for(Kind kind) {
  if (kind == Kind::names) return 4s;
  return kind == Kind::sound || kind == Kind::video ? 2s : 1s;
}

std::string milliseconds(Time time) {
  return std::to_string(std::chrono::round<std::chrono::milliseconds>(time).count()) + " ms";
}

std::string at_offset(std::uint64_t offset) { return ", at offset " + std::to_string(offset); }

}  // namespace

Watchdog::Watchdog(bool live, std::function<void(const Lapse&)> tell)
    : live_(live), tell_(std::move(tell)) {
  follow({});
}

void Watchdog::follow(const std::vector<ProgrammeListing>& programmes) {
  auto before = std::exchange(expected_, {});
  const auto expect = [&](const Key& key, std::string name) {
    expected_.insert(before.extract(key));
    expected_.try_emplace(key, Expected{.last = now_}).first->second.name = std::move(name);
  };
  expect({Kind::table, {}, pat_pid}, "PAT");
  expect({Kind::names, {}, sdt_pid}, "SDT");
  listed_.reset();
  for (const auto& [number, pmt_pid, name, streams, has_pmt] : programmes) {
    if (!has_pmt) {
      expect({Kind::unlisted, number, pmt_pid}, "PMT of service " + std::to_string(number));
      continue;
    }
    expect({Kind::table, number, pmt_pid}, "PMT on PID " + std::to_string(pmt_pid));
    for (const Listing& stream : streams) {
      listed_.set(stream.pid);
      const bool is_video = carries_pictures(stream);
      if (!is_video && !carries_main_sound(stream)) continue;
      expect({is_video ? Kind::video : Kind::sound, number, stream.pid}, describe(stream));
      if (stream.pcr_pid == null_pid) continue;
      expect({Kind::pcr, number, stream.pcr_pid}, "PCR on PID " + std::to_string(stream.pcr_pid));
    }
  }
}

void Watchdog::note_table(TableId table, std::uint16_t id) {
  const Kind kind = table == TableId::sdt ? Kind::names : Kind::table;
  const auto programme = table == TableId::pmt ? std::optional(id) : std::nullopt;
  const auto found = expected_.lower_bound({kind, programme, 0});
  if (found == expected_.end() || found->first > Key{kind, programme, no_pid}) return;
  Expected& expected = found->second;
  const Time interval = now_ - std::exchange(expected.last, now_);
  if (expected.repeats == steady_repeats || interval == 0s) return;
  expected.repeats = interval < patience_for(kind) * 2 / 3 ? expected.repeats + 1 : 0;
}

void Watchdog::read(const PlacedPacket& slot) {
  const Packet& packet = slot.packet;
  if (packet.has_error()) return;
  const Pid pid = packet.pid();
  if (packet.has_payload() && pid != null_pid) {
    const int before = std::exchange(counters_[pid], static_cast<std::uint8_t>(packet.counter()));
    losses_ += seen_[pid] && !packet.follows(before) && packet.counter() != before;
  }
  const auto pcr = pcr_of(packet);
  if (pcr) read_pcr(slot, *pcr);
  if (packet.starts_unit()) {
    if (const auto stamps = PesReader().read(packet).stamps) read_stamp(pid, stamps->dts);
  }
  if (pcr) last_pcr_[pid] = now_;
  if (packet.has_payload()) {
    seen_[pid] = true;
    last_packet_[pid] = now_;
  }
  if (now_ - last_round_ >= round_interval) look_round(slot.offset);
}

void Watchdog::read_pcr(const PlacedPacket& slot, Time pcr) {
  const Pid pid = slot.packet.pid();
  ++pcrs_;
  Hand& hand = pcr_hands_.try_emplace(pid, Hand{pcr, now_}).first->second;
  const Time step = pcr - std::exchange(hand.reading, pcr);
  const bool runs_on = step >= 0s && !slot.packet.is_discontinuous();
  // A step that the rest of the stream has not lived through is a jump, and no gap. Packets that
  // were lost on the way are no fault of the multiplexer's.
  const bool is_whole = std::exchange(hand.events, losses_) == losses_;
  if (runs_on && is_whole && step > longest_pcr_step && now_ - last_pcr_[pid] >= step / 2) {
    for (const auto& [key, expected] : expected_) {
      const auto& [kind, programme, its_pid] = key;
      if (kind != Kind::pcr || its_pid != pid) continue;
      tell_({step > 2 * longest_pcr_step ? kind : Kind::late_pcr, programme, pid,
             "no " + expected.name + " for " + milliseconds(step) + at_offset(slot.offset)});
    }
  }
  const bool keeps_up = runs_on && step <= longest_step && now_ - hand.at <= longest_step;
  hand.at = keeps_up ? hand.at + step : now_;
  now_ = std::max(now_, hand.at);
}

// Timestamps keep the time only while no PCR does, since they run unevenly ahead of it.
void Watchdog::read_stamp(Pid pid, Time stamp) {
  if (!listed_[pid]) last_stray_ = now_;
  Hand& hand = stamp_hands_.try_emplace(pid, Hand{stamp, now_}).first->second;
  const Time step = stamp - hand.reading;
  if (step < 0s && step > -longest_step) return;  // Reordering, in a stream with no DTS.
  if (hand.events == pcrs_ && step > 0s && step <= longest_step) {
    now_ = std::max(now_, hand.at + step);
  }
  hand = {stamp, now_, pcrs_};
}

void Watchdog::look_round(std::uint64_t offset) {
  last_round_ = now_;
  for (auto& [key, expected] : expected_) judge(key, expected, offset);
}

void Watchdog::judge(const Key& key, Expected& expected, std::uint64_t offset) {
  auto [kind, programme, pid] = key;
  bool is_due = true;
  if (kind == Kind::table || kind == Kind::names) {
    is_due = expected.repeats == steady_repeats || (live_ && kind == Kind::table);
  } else if (kind == Kind::pcr) {
    expected.last = std::max(expected.last, last_pcr_[pid]);
    // Of a programme that a capture leaves out, the PCR is missing as all else is.
    is_due = live_ || pcr_hands_.contains(pid) || stamp_hands_.contains(pid);
  } else if (kind != Kind::unlisted) {
    expected.last = std::max(expected.last, last_packet_[pid]);
    is_due = live_ || seen_[pid];
  }
  const Time absence = now_ - expected.last;
  if (!is_due || absence <= patience_for(kind) || now_ - expected.told < retelling) return;
  expected.told = now_;
  if (kind == Kind::unlisted) {
    programme.reset();
    // Streams that belong to nobody may be its own.
    if (last_stray_ && now_ - *last_stray_ < retelling) kind = Kind::table;
  }
  tell_({kind, programme, pid,
         "no " + expected.name + " for " + milliseconds(absence) + at_offset(offset)});
}

}  // namespace hdrcast::ts
