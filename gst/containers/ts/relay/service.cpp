#include "containers/ts/relay/service.h"

#include "core/metadata/syntax.h"

namespace hdrcast::ts::relay {
namespace {

codecs::Id codec_in(const Listing& video) { return codec_of(static_cast<StreamType>(video.type)); }

}  // namespace

Service::Service(Site& site, const Listing& video)
    : site_(&site),
      video_(video),
      cutter_({.unit = std::bind_front(&Service::read, this),
               .packet = std::bind_front(&Service::file, this)}),
      feed_(site.plan.strip) {
  feed_.restart(codec_in(video));
}

bool Service::can_decode(codecs::Id codec) {
  return codec == codecs::Id::h264 || codec == codecs::Id::h265;
}

void Service::follow(const Listing& video, std::span<const Listing> /*streams*/) {
  const codecs::Id codec = codec_in(video);
  if (video.type != video_.type) {
    interrupt(!can_decode(codec));
    feed_.restart(codec);
  }
  video_ = video;
  cutter_.follow(video);
  chosen_ = true;
  site_->line.follow(video.pid, video.pcr_pid);
  if (!can_decode(codec) && (site_->plan.formats.any() || site_->plan.encoding)) {
    warn(std::string(name_of(codec)) +
         " gets no metadata, which the relay makes for H.264 and H.265.");
  }
}

void Service::leave() {
  if (std::exchange(chosen_, false)) interrupt(/*unreadable=*/true);
}

void Service::pause() {
  if (!paused_) interrupt(/*unreadable=*/false);
}

void Service::interrupt(bool unreadable) {
  paused_ = true;
  cutter_.flush();
  gauge_ = {};
  break_off(unreadable);
  site_->line.interrupt(video_.pid);
  last_gap_ = site_->line.gap();
}

void Service::file(const PlacedPacket& slot, const PesPiece* piece) {
  if (piece->kind == PesPiece::Kind::scrambled && !cutter_.is_scrambled()) {
    warn("the video is scrambled, and passes untouched.");
    interrupt(/*unreadable=*/true);
  }
  site_->line.add(slot, piece);
  if (piece->kind != PesPiece::Kind::inside) return;
  paused_ = false;
  last_heard_ = site_->line.now();
  last_arrival_ = site_->arrivals.of(slot.offset);
  gauge_.begin(last_arrival_);
}

void Service::read(const UnitCutter::Unit& cut) {
  Unit& unit = units_.emplace_back(feed_.read(cut));
  if (unit.stamps) gauge_.add(*unit.stamps, site_->arrivals.of(unit.place), last_arrival_);
  if (!unit.stripping.empty()) signal();
  if (unit.kept.any())
    warn(metadata::names_of(unit.kept) + " is not stripped. " + metadata::why_essential(unit.kept) +
         ".");
  take(unit);
  if (unit.passed == unit.data->size()) units_.pop_back();
}

void Service::prepare(const PlacedPacket& next) {
  if (next.packet.pid() != video_.pid) return;
  while (site_->line.awaits_data()) {
    if (units_.empty()) {
      site_->line.close(video_.pid);
      units_.push_back(feed_.read_unfinished(cutter_.unfinished()));
    }
    const Unit& unit = units_.front();
    if (unit.coded.is_frame() && unit.passed == 0) site_->host->count(Tally::picture);
    supply(unit);
    units_.pop_front();
  }
}

bool Service::is_ready_for(const PlacedPacket& next) {
  if (next.packet.pid() != video_.pid || !site_->line.awaits_data()) return true;
  while (collect()) {
  }
  return !units_.empty() && has_all_for(units_.front());
}

bool Service::is_done() const {
  const PlacedPacket* next = site_->line.next();
  return !chosen_ && (!next || next->offset > last_gap_) && (!worker_ || worker_->is_idle());
}

Worker& Service::worker() {
  if (!worker_) worker_ = site_->host->make_worker();
  return *worker_;
}

Job Service::job_for(const Unit& unit, Time life) const {
  Job job{.source = {.number = unit.number, .entry_point = unit.coded.entry_point},
          .codec = unit.codec,
          .data = unit.data,
          .rate = unit.rate,
          .formats = site_->plan.formats,
          .ends_damage = unit.ends_damage};
  if (site_->plan.live) job.source.expiry = site_->arrivals.of(unit.place) + life;
  return job;
}

bool Service::collect() {
  auto result = worker_ ? worker_->take(!site_->plan.live) : std::nullopt;
  if (!result) return false;
  if (const auto* trouble = std::get_if<Trouble>(&*result)) {
    if (trouble->kind != Trouble::Kind::remark) site_->host->count(Tally::fault);
    warn(trouble->text);
  }
  accept(std::move(*result));
  return true;
}

Bytes Service::edited(const Unit& unit, std::span<const codecs::Splice> splices) {
  const auto first = std::ranges::partition_point(
      splices, [&](const codecs::Splice& splice) { return splice.replaced.offset < unit.passed; });
  Bytes bytes = codecs::spliced(*unit.data, {first, splices.end()});
  bytes.erase(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(unit.passed));
  return bytes;
}

void Service::put(const Unit& unit, ByteView edited) {
  site_->line.replace(video_.pid, ByteView(*unit.data).subspan(unit.passed), edited);
}

void Service::signal() {
  if (site_->tables.only && site_->tables.only->insert(video_.pid).second) {
    site_->tables_changed = true;
  }
}

void Service::warn(const std::string& text) const {
  site_->host->warn("Programme " + std::to_string(video_.programme) + ": " + text);
}

}  // namespace hdrcast::ts::relay
