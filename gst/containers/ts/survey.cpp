#include "containers/ts/survey.h"

#include <algorithm>

#include "containers/ts/signalling.h"
#include "core/base/walker.h"

namespace hdrcast::ts {
namespace {

// Each may hold 64 KiB of a PES packet and a codec's parameter sets.
constexpr std::size_t most_watches = 256;
// Each change of a PMT costs time in proportion to their number.
constexpr std::size_t most_programmes = 256;

void apply(const Subject& subject, Video& video) {
  if (!subject.pids.contains(video.pid)) {
    video.findings = {};
    return;
  }
  video.findings.formats = subject.formats;
  video.findings.vivid_versions = subject.vivid_versions;
  video.findings.stated = true;
}

}  // namespace

Change Survey::read_tables(const Packet& packet) {
  const auto reader = readers_.find(packet.pid());
  if (reader == readers_.end()) return Change::none;
  const SectionReader::Result result = reader->second.read(packet);
  Change change = read_section(packet.pid(), result.finished);
  for (const Bytes& section : result.run.sections) {
    change = std::max(change, read_section(packet.pid(), section));
  }
  return change;
}

Change Survey::read(const PlacedPacket& slot) {
  const auto watch = watches_.find(slot.packet.pid());
  if (watch == watches_.end()) return read_tables(slot.packet);
  return watch->second.read(slot.packet, slot.time);
}

bool Survey::is_complete() const {
  const auto has_pmt = [](const auto& entry) { return !entry.second.stream_pids.empty(); };
  const auto is_informed = [](const auto& entry) { return entry.second.is_informed(); };
  return !multiplex_.programmes.empty() && std::ranges::all_of(multiplex_.programmes, has_pmt) &&
         std::ranges::all_of(watches_, is_informed);
}

Change Survey::close_units(Time now) {
  Change change = Change::none;
  for (auto& [pid, watch] : watches_) change = std::max(change, watch.close_unit(now));
  return change;
}

Multiplex Survey::multiplex(const Settings& settings) const {
  Multiplex result = multiplex_;
  for (auto& [number, programme] : result.programmes) {
    for (Video& video : programme.videos) {
      const auto watch = watches_.find(video.pid);
      if (watch != watches_.end()) video.findings = watch->second.findings();
      if (settings.formats.any()) {
        video.findings.formats =
            settings.formats | (video.findings.formats & ~metadata::unnamed_formats());
      }
      if (settings.subject) apply(*settings.subject, video);
      if (settings.only && !settings.only->contains(video.pid)) video.findings = {};
    }
  }
  return result;
}

std::optional<std::string> Survey::excess() const {
  if (has_more_programmes_) {
    return "the PAT lists more than the limit of " + std::to_string(most_programmes) +
           " programmes, and the rest are not read";
  }
  if (!has_more_videos_) return std::nullopt;
  return "the PMTs list more than the limit of " + std::to_string(most_watches) +
         " video streams, and the rest get no signalling";
}

Change Survey::read_section(Pid pid, ByteView bytes) {
  const TableId expected = pid == pat_pid ? TableId::pat : TableId::pmt;
  if (bytes.empty() || static_cast<TableId>(bytes[0]) != expected) return Change::none;
  try {
    Section section = Section::read(bytes);
    if (!section.current) return Change::none;
    if (on_table) on_table(section.table, section.id);
    if (pid != pat_pid) signal_recoded(section, recoded_);
    const Change change = pid == pat_pid ? read_pat(section) : read_pmt(pid, section);
    if (change != Change::none) follow_programmes();
    return change;
  } catch (const syntax::Error&) {
    return Change::none;
  }
}

Change Survey::read_pat(const Section& pat) {
  constexpr std::size_t entry_size = 4;
  const bool shrank = std::erase_if(pat_, [&](const auto& s) { return s.first > pat.last_number; });
  const bool renamed = std::exchange(multiplex_.transport_stream_id, pat.id) != pat.id;
  if (std::exchange(pat_[pat.number], pat.fields) == pat.fields && !shrank && !renamed) {
    return Change::none;
  }

  auto before = std::exchange(multiplex_.programmes, {});
  has_more_programmes_ = false;
  for (const auto& [section_number, list] : pat_) {
    for (std::size_t at = 0; at + entry_size <= list.size() && !has_more_programmes_;
         at += entry_size) {
      const std::uint16_t number = read16(list, at);
      const Pid pid = read_pid(list, at + 2);
      // Programme 0 is the NIT.
      if (number == 0 || pid < nit_pid || pid == null_pid) continue;
      has_more_programmes_ = multiplex_.programmes.size() == most_programmes &&
                             !multiplex_.programmes.contains(number);
      if (has_more_programmes_) break;
      if (auto known = before.extract(number)) multiplex_.programmes.insert(std::move(known));
      multiplex_.programmes[number].pmt_pid = pid;
    }
  }
  for (const auto& [number, programme] : before) revision_ += pmts_.erase(number);
  return before.empty() ? Change::addition : Change::retraction;
}

Change Survey::read_pmt(Pid pid, const Section& pmt) {
  const auto known = multiplex_.programmes.find(pmt.id);
  if (known == multiplex_.programmes.end() || known->second.pmt_pid != pid) return Change::none;
  if (std::exchange(pmts_[pmt.id], pmt) != pmt) ++revision_;
  Programme programme{pid, videos_of(pmt), {read_pid(pmt.fields, 0)}};
  for (const Entry& stream : pmt.entries) programme.stream_pids.insert(read_pid(stream.fields, 1));
  const Programme before = std::exchange(known->second, programme);
  if (before == programme) return Change::none;
  return before.videos.empty() ? Change::addition : Change::retraction;
}

void Survey::follow_programmes() {
  std::set<Pid> table_pids{pat_pid};
  std::map<Pid, StreamType> types;
  for (const auto& [number, programme] : multiplex_.programmes) {
    table_pids.insert(programme.pmt_pid);
    for (const Video& video : programme.videos) types[video.pid] = video.type;
  }
  for (const Pid pid : table_pids) types.erase(pid);
  has_more_videos_ = types.size() > most_watches;
  std::erase_if(readers_, [&](const auto& reader) { return !table_pids.contains(reader.first); });
  for (const Pid pid : table_pids) readers_.try_emplace(pid);

  std::erase_if(watches_, [&](const auto& watch) {
    return !types.contains(watch.first) || types.at(watch.first) != watch.second.type();
  });
  for (const auto& [pid, type] : types) {
    if (watches_.size() < most_watches && !watches_.contains(pid)) {
      watches_.try_emplace(pid, type, make_reader_(type));
    }
  }
}

}  // namespace hdrcast::ts
