#include "containers/ts/relay/relay.h"

#include "containers/ts/relay/annotator.h"
#include "containers/ts/relay/recoder.h"
#include "containers/ts/video.h"

namespace hdrcast::ts::relay {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

constexpr std::size_t most_services = 64;
// The delay may grow for so long after the feed has come, which is more than a GOP.
constexpr seconds settling_time{3};
constexpr seconds longest_chosen_delay{2};
// Unless live, the delay costs only memory.
constexpr seconds foresight{2};
constexpr seconds foresight_for_encoding{4};
// After these, a live feed is away, and a video has stopped.
constexpr milliseconds longest_silence{500};
constexpr milliseconds longest_video_silence{1500};
// The line runs this far ahead to get the rest of a section that spans packets.
constexpr milliseconds longest_section{100};

Time first_delay(const Plan& plan) {
  if (plan.live)
    return plan.delay.value_or(plan.encoding ? Recoder::usual_delay : DelayGauge::least);
  return std::max<Time>(plan.delay.value_or(Time{}),
                        plan.encoding ? foresight_for_encoding : foresight);
}

}  // namespace

Relay::Relay(Plan plan, Host& host)
    : site_{std::move(plan), &host,
            Repacker([this](const PlacedPacket& slot) { tables_.add(slot); })},
      tables_(make_unit_reader, editor_, *this) {
  site_.delay = first_delay(site_.plan);
  site_.tables.only.emplace();
  if (site_.plan.live) site_.tables.probe_time = {};
  site_.tables_changed = true;
  tables_.set_live(site_.plan.live);
}

void Relay::push(ByteView bytes, Time arrival) {
  // In pieces, so that the framer's copy of a huge buffer stays small.
  constexpr std::size_t piece = 65536;
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    framer_.add(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    read_packets(arrival);
  }
  if (site_.plan.live) settle_delay(arrival);
}

void Relay::end() {
  framer_.end();
  read_packets(last_arrival_);
  pause();
  site_.line.end();
  ended_ = true;
  if (site_.plan.live) return;
  while (site_.line.next()) advance();
  finish();
}

void Relay::read_packets(Time arrival) {
  while (const auto slot = framer_.next()) {
    if (site_.plan.live) site_.arrivals.add(slot->offset + slot->size(), arrival);
    read(*slot);
    while (!site_.plan.live && site_.line.next() &&
           (site_.line.now() - site_.line.next()->time > site_.delay || is_full())) {
      advance();
    }
  }
}

void Relay::read(const PlacedPacket& slot) {
  if (directory_.read(slot.packet)) choose();
  for (const auto& [pid, service] : services_) service->overhear(slot);
  const auto own = services_.find(slot.packet.pid());
  if (own != services_.end() && own->second->is_chosen()) {
    own->second->add(slot);
  } else {
    site_.line.add(slot, nullptr);
  }
  if (std::exchange(tidied_, site_.line.now()) != site_.line.now()) tidy();
}

void Relay::choose() {
  const std::vector<Listing> streams = directory_.streams();
  const Plan& plan = site_.plan;
  std::set<Pid> chosen;
  std::set<std::uint16_t> lacking = plan.programmes;
  listed_.clear();
  for (const Listing& stream : streams) {
    listed_.insert(stream.pid);
    if (!stream.is_video() ||
        !(plan.programmes.empty() || plan.programmes.contains(stream.programme))) {
      continue;
    }
    lacking.erase(stream.programme);
    if (!services_.contains(stream.pid)) {
      if (services_.size() == most_services) {
        warn("The multiplex has more than the limit of " + std::to_string(most_services) +
             " videos to relay. The rest pass untouched.");
        continue;
      }
      if (plan.encoding) {
        services_[stream.pid] = std::make_unique<Recoder>(site_, stream);
      } else {
        services_[stream.pid] = std::make_unique<Annotator>(site_, stream);
      }
    }
    services_.at(stream.pid)->follow(stream, streams);
    chosen.insert(stream.pid);
  }
  for (const auto& [pid, service] : services_) {
    if (!chosen.contains(pid)) service->leave();
  }
  if (!directory_.is_complete()) return;
  for (const std::uint16_t number : lacking) {
    warn("The multiplex has no programme " + std::to_string(number) +
         " with H.264 or H.265 video.");
  }
}

void Relay::tidy() {
  for (auto at = services_.begin(); at != services_.end();) {
    const auto& [pid, service] = *at;
    if (site_.line.now() - service->last_heard() > longest_video_silence) service->pause();
    // While its PID is in use, the line must go on with its continuity counter.
    if (listed_.contains(pid) || !service->is_done()) {
      ++at;
      continue;
    }
    service->finish();
    site_.line.forget(pid);
    at = services_.erase(at);
  }
}

void Relay::settle_delay(Time arrival) {
  last_arrival_ = arrival;
  if (!feed_since_) feed_since_ = arrival;
  if (site_.plan.delay || site_.plan.encoding || arrival - *feed_since_ > settling_time) return;
  for (const auto& [pid, service] : services_) {
    site_.delay =
        std::clamp<Time>(service->needed_delay(arrival), site_.delay, longest_chosen_delay);
  }
}

void Relay::pause() {
  feed_since_.reset();
  for (const auto& [pid, service] : services_) service->pause();
}

Time Relay::due(std::uint64_t offset) const { return site_.arrivals.of(offset) + site_.delay; }

bool Relay::may_leave(const PlacedPacket& next, Time now) {
  const Time time = due(next.offset);
  if (time <= now || is_full()) return true;
  return tables_.holds_packets() && time <= now + longest_section &&
         std::ranges::all_of(services_,
                             [&](const auto& each) { return each.second->is_ready_for(next); });
}

std::optional<Time> Relay::release(Time now) {
  if (feed_since_ && now - last_arrival_ >= longest_silence) pause();
  const bool was_full = is_full();
  while (site_.line.next() && may_leave(*site_.line.next(), now)) advance();
  if (tables_.holds_packets() && due(tables_.settled_offset()) <= now) tables_.hurry();
  if (ended_ && !site_.line.next()) finish();
  for (; !outbox_.empty() && (was_full || due(outbox_.front().offset) <= now);
       outbox_.pop_front()) {
    outbox_.front().time = std::min(due(outbox_.front().offset), now);
    site_.host->emit(outbox_.front());
  }

  std::uint64_t oldest = site_.line.next() ? site_.line.next()->offset : UINT64_MAX;
  if (tables_.holds_packets()) oldest = tables_.settled_offset();
  if (!outbox_.empty()) oldest = outbox_.front().offset;
  site_.arrivals.forget_before(oldest);
  std::optional<Time> next;
  if (oldest != UINT64_MAX) next = due(oldest);
  if (feed_since_) next = std::min(next.value_or(Time::max()), last_arrival_ + longest_silence);
  return next;
}

void Relay::advance() {
  for (const auto& [pid, service] : services_) service->prepare(*site_.line.next());
  if (std::exchange(site_.tables_changed, false)) {
    // Only an SDT can announce most formats, but a stream with none of ours needs no new table.
    site_.tables.make_sdt = site_.plan.formats.any() && site_.tables.only != std::set<Pid>();
    tables_.configure(site_.tables);
  }
  const bool is_last = site_.line.next()->offset == site_.line.gap();
  site_.line.advance();

  const Insertions& now = site_.line.insertions();
  for (; told_.packets < now.packets; ++told_.packets) site_.host->count(Tally::inserted);
  const std::uint64_t overflow = now.overflow - std::exchange(told_.overflow, now.overflow);
  if (overflow > (is_last ? Repacker::usual_overflow : 0)) {
    warn(
        "The multiplex has too few null packets to bring every picture in time. Packets are "
        "inserted, which raises its rate.");
  }
}

void Relay::finish() {
  if (std::exchange(finished_, true)) return;
  site_.line.finish();
  for (const auto& [pid, service] : services_) service->finish();
  tables_.finish();
}

void Relay::emit(const PlacedPacket& slot) {
  if (site_.plan.live) {
    outbox_.push_back(slot);
  } else {
    site_.host->emit(slot);
  }
}

void Relay::count(Event event) {
  if (event == Event::packet_inserted) site_.host->count(Tally::inserted);
}

}  // namespace hdrcast::ts::relay
