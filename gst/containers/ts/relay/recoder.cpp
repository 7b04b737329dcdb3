#include "containers/ts/relay/recoder.h"

#include "containers/ts/relay/cues.h"

namespace hdrcast::ts::relay {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

// Of the delay, this much is left for the encoder.
constexpr seconds encoding_time{1};
constexpr seconds first_live_measure{1};
constexpr seconds first_measure{2};
constexpr seconds later_measure{3};
// A PES header, our messages, and half a packet of stuffing.
constexpr std::int64_t bytes_beside_a_picture = 256;
constexpr std::int64_t lowest_rate = 32'000;
constexpr std::int64_t highest_rate = 200'000'000;
// Steps of the PCR beyond these start another time base.
constexpr milliseconds longest_step_back{500};
constexpr seconds longest_step{1};
// No decoder and encoder together hold a picture back behind so many.
constexpr std::uint64_t deepest_reordering = 128;
constexpr std::size_t most_splices = 64;

}  // namespace

void Recoder::follow(const Listing& video, std::span<const Listing> streams) {
  Service::follow(video, streams);
  std::map<Pid, SectionReader> before = std::exchange(cue_readers_, {});
  for (const Listing& stream : streams) {
    if (stream.programme == video.programme && stream.type == cue_stream_type) {
      cue_readers_[stream.pid] = std::move(before[stream.pid]);
    }
  }
}

void Recoder::overhear(const PlacedPacket& slot) {
  const Packet& packet = slot.packet;
  if (packet.pid() == video().pid && packet.has_payload()) {
    if (!measured_since_) measured_since_ = site().line.now();
    ++packets_;
    const ByteView start = packet.starts_unit() ? packet.payload() : ByteView();
    if (start.size() > 3 && start[2] == 1 && start[3] >> 4 == 0xE) stream_id_ = start[3];
  }
  if (const auto reader = cue_readers_.find(packet.pid()); reader != cue_readers_.end()) {
    read_cues(reader->second, packet);
  }
  const auto pcr = packet.pid() == video().pcr_pid ? pcr_of(packet) : std::nullopt;
  if (!pcr) return;
  const Time step = between(std::exchange(pcr_, pcr).value_or(*pcr), *pcr);
  if (packet.is_discontinuous() || step < -longest_step_back || step > longest_step) {
    epochs_[slot.offset] = site().line.now();
  }
}

void Recoder::read_cues(SectionReader& reader, const Packet& packet) {
  SectionReader::Result result = reader.read(packet);
  result.run.sections.push_back(std::move(result.finished));
  for (const Bytes& section : result.run.sections) {
    for (const Time point : splice_points(section, latest_pts_)) {
      if (splices_.size() == most_splices) splices_.erase(splices_.begin());
      splices_.push_back(point);
    }
  }
}

void Recoder::take(Unit& unit) {
  if (unit.stamps) latest_pts_ = unit.stamps->pts;
  if (unit.coded.is_frame()) ++frames_;
  const bool enters = unit.coded.entry_point && unit.coded.picture && unit.passed == 0;
  // Unless it is named, a service that has only shown SDR is left alone.
  const bool is_wanted = unit.transfer != colour::Transfer::sdr || !site().plan.programmes.empty();
  if (enters && is_wanted && !active_ && !failed_ && can_decode(unit.codec)) start(unit);
  had_entry_point_ = had_entry_point_ || enters;
  if (bit_rate_ == 0 || enters) measure_rate(unit.rate.period(), /*at_once=*/false);
  if (!active_) return;

  unit.is_given = true;
  if (unit.lacks_start) drain();
  decoding_ = decoding_ || enters;
  if (unit.coded.is_frame()) owed_.insert(unit.number);
  if (!decoding_) return;
  Job& job =
      jobs_.emplace_back(job_for(unit, std::max(site().delay - encoding_time, site().delay / 2)));
  if (unit.stamps) job.source.pts = unit.stamps->pts;
  job.source.place = unit.place;
  job.source.epoch = epoch_of(unit.place);
  for (const Time point : std::exchange(splices_, {})) {
    job.splices.push_back(latest_pts_ + between(latest_pts_, point));
  }
  if (bit_rate_ > 0) give_jobs();
}

// What came before the first entry point is of no use to anyone, and may go with the old tables.
void Recoder::start(const Unit& unit) {
  active_ = true;
  epochs_[unit.place] = site().line.now();
  switches_[had_entry_point_ ? unit.place : 0] = true;
  if (had_entry_point_) return;
  for (Unit& earlier : units()) earlier.is_given = true;
}

// The packets of the old video are what is sure to be there for the new.
void Recoder::measure_rate(Time period, bool at_once) {
  const Time elapsed = site().line.now() - measured_since_.value_or(site().line.now());
  const Time first =
      site().plan.live ? std::min<Time>(first_live_measure, site().delay * 2 / 5) : first_measure;
  if (!at_once && elapsed < (bit_rate_ == 0 ? first : later_measure)) return;
  const std::chrono::duration<double> time = std::max({elapsed, frames_ * period / 2, period});
  const auto bytes =
      packets_ * std::int64_t{Packet::max_payload} - frames_ * bytes_beside_a_picture;
  const auto rate =
      std::clamp(static_cast<std::int64_t>(0.95 * 8 * static_cast<double>(bytes) / time.count()),
                 lowest_rate, highest_rate);
  // A change costs a new encoder. Too high a rate would not fit, where too low a one is only
  // poorer.
  if (rate < bit_rate_ * 9 / 10 || rate > bit_rate_ * 5 / 4) bit_rate_ = rate;
  measured_since_.reset();
  packets_ = frames_ = 0;
}

void Recoder::give_jobs() {
  if (jobs_.empty()) return;
  if (bit_rate_ == 0) measure_rate(jobs_.back().rate.period(), /*at_once=*/true);
  for (Job& job : std::exchange(jobs_, {})) {
    job.source.bit_rate = bit_rate_;
    worker().add(std::move(job));
  }
}

void Recoder::drain() {
  give_jobs();
  if (std::exchange(decoding_, false)) worker().drain();
}

void Recoder::break_off(bool unreadable) {
  drain();
  measured_since_.reset();
  packets_ = frames_ = 0;
  epochs_[site().line.gap()] = site().line.now();
  if (unreadable && std::exchange(active_, false)) switches_[site().line.gap()] = false;
}

std::uint64_t Recoder::epoch_of(std::uint64_t place) const {
  const auto later = epochs_.upper_bound(place);
  return later == epochs_.begin() ? epoch_ : std::prev(later)->first;
}

void Recoder::accept(Result result) {
  if (auto* picture = std::get_if<NewPicture>(&result)) ready_.push_back(std::move(*picture));
  const auto* trouble = std::get_if<Trouble>(&result);
  if (!trouble || trouble->kind != Trouble::Kind::failure) return;
  failed_ = true;
  active_ = decoding_ = false;
  for (Unit& unit : units()) unit.is_given = false;
  jobs_.clear();
  owed_.clear();
  switches_.clear();
  set_recoded(false);
}

void Recoder::prepare(const PlacedPacket& next) {
  if (!jobs_.empty() && jobs_.front().source.place <= next.offset) give_jobs();
  for (; !epochs_.empty() && epochs_.begin()->first <= next.offset;
       epochs_.erase(epochs_.begin())) {
    epoch_ = epochs_.begin()->first;
    send_while([&](const NewPicture& picture) { return picture.source.epoch < epoch_; });
  }
  for (; !switches_.empty() && switches_.begin()->first <= next.offset;
       switches_.erase(switches_.begin())) {
    set_recoded(switches_.begin()->second);
  }
  send_while([&](const NewPicture& picture) { return is_due(picture, next); });
  Service::prepare(next);
}

// No later than the old picture went, and sooner where the end of its time base is near.
bool Recoder::is_due(const NewPicture& picture, const PlacedPacket& next) const {
  if (picture.source.epoch >= next.offset) return false;
  if (picture.source.place <= next.offset) return true;
  if (!epochs_.empty() && epochs_.begin()->second - next.time <= lead) return true;
  return site().line.lead_of(video().pid, picture.stamps.dts).value_or(Time::max()) <= lead;
}

void Recoder::send_while(const std::function<bool(const NewPicture&)>& wanted) {
  while (!ready_.empty() || collect()) {
    if (ready_.empty()) continue;
    if (!wanted(ready_.front())) return;
    send(std::move(ready_.front()));
    ready_.pop_front();
  }
}

void Recoder::send(NewPicture picture) {
  Stamps& stamps = picture.stamps;
  // Where another encoder takes over, it may start its decoding times before the last one's end.
  const Time earliest = last_dts_.value_or(stamps.dts - seconds(1)) + milliseconds(1);
  if (stamps.dts < earliest && earliest <= stamps.pts) stamps.dts = earliest;

  const bool is_late =
      site().plan.live &&
      site().line.lead_of(video().pid, stamps.dts).value_or(Time::zero()) < Time::zero();
  if (is_late && (!std::exchange(awaits_entry_point_, true) || picture.entry_point)) {
    worker().ask_for_entry_point();
  }
  if (is_late || !recoded_ || (awaits_entry_point_ && !picture.entry_point)) return;
  awaits_entry_point_ = false;
  last_dts_ = stamps.dts;
  owed_.erase(picture.source.number);
  site().host->count(Tally::encoded);
  site().line.send(video().pid, make_pes(stream_id_, stamps, picture.data), stamps.dts,
                   picture.entry_point);
}

void Recoder::supply(const Unit& unit) {
  if (unit.number > deepest_reordering) write_off(unit.number - deepest_reordering);
  // A unit that is not whole yet has not been taken.
  if (unit.is_given || (recoded_ && active_)) {
    site().line.discard(video().pid, unit.data->size() - unit.passed);
    return;
  }
  if (unit.stamps) last_dts_ = unit.stamps->dts;
  put(unit, edited(unit, unit.stripping));
}

void Recoder::set_recoded(bool recoded) {
  recoded_ = recoded;
  site().tables.recoded.erase(video().pid);
  if (const auto type = site().plan.encoding; type && recoded) {
    site().tables.recoded[video().pid] = *type;
    signal();
  }
  site().tables_changed = true;
}

void Recoder::write_off(std::uint64_t before) {
  for (; !owed_.empty() && *owed_.begin() < before; owed_.erase(owed_.begin())) {
    site().host->count(Tally::dropped);
    warn(
        "some pictures could not be decoded, or were not encoded in time, and are left out. If the "
        "feed is good, choose a faster encoder, or raise the latency.");
  }
}

void Recoder::finish() { write_off(UINT64_MAX); }

}  // namespace hdrcast::ts::relay
