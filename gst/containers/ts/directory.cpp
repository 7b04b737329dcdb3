#include "containers/ts/directory.h"

#include <algorithm>

#include "containers/ts/signalling.h"
#include "core/base/walker.h"

namespace hdrcast::ts {
namespace {

using Name = std::pair<std::uint8_t, const char*>;

constexpr std::array<Name, 20> type_names{
    {{0x01, "MPEG-1 video"},     {0x02, "MPEG-2 video"},
     {0x03, "MPEG audio"},       {0x04, "MPEG audio"},
     {0x05, "private sections"}, {0x0F, "AAC audio"},
     {0x10, "MPEG-4 video"},     {0x11, "AAC audio in LATM"},
     {0x15, "metadata"},         {0x1B, "H.264 video"},
     {0x1C, "MPEG-4 audio"},     {0x24, "H.265 video"},
     {0x2D, "MPEG-H audio"},     {0x33, "H.266 video"},
     {0x81, "AC-3 audio"},       {0x86, "SCTE 35 cues"},
     {0x87, "E-AC-3 audio"},     {0xD2, "AVS2 video"},
     {0xD4, "AVS3 video"},       {0xDB, "H.264 video encrypted with SAMPLE-AES"}}};

// EN 300 468 tells these by a descriptor's tag.
constexpr std::uint8_t private_data_type = 0x06;
constexpr std::array<Name, 6> private_names{{{0x56, "teletext"},
                                             {0x59, "DVB subtitles"},
                                             {0x6A, "AC-3 audio"},
                                             {0x7A, "E-AC-3 audio"},
                                             {0x7B, "DTS audio"},
                                             {0x7C, "AAC audio"}}};

std::string kind_of(const Listing& stream) {
  for (const auto& [type, name] : type_names) {
    if (type == stream.type) return name;
  }
  for (const auto& [tag, name] : private_names) {
    const bool tagged = std::ranges::count(stream.descriptors, static_cast<Tag>(tag), tag_of) > 0;
    if (stream.type == private_data_type && tagged) return name;
  }
  return "a stream of type 0x" + to_hex(std::array{stream.type});
}

}  // namespace

std::string describe(const Listing& stream) {
  return kind_of(stream) + " on PID " + std::to_string(stream.pid);
}

bool carries_pictures(const Listing& stream) {
  return kind_of(stream).find(" video") != std::string::npos;
}

bool carries_main_sound(const Listing& stream) {
  // The audio_type of an ISO_639_language_descriptor (H.222.0 2.6.18).
  const auto is_for_some = [](const Bytes& descriptor) {
    return descriptor.size() > 5 && descriptor[0] == 0x0A && descriptor[5] != 0;
  };
  return kind_of(stream).find(" audio") != std::string::npos &&
         std::ranges::none_of(stream.descriptors, is_for_some);
}

bool Directory::read(const Packet& packet) {
  const std::uint64_t revision = survey_.revision();
  bool changed = survey_.read_tables(packet) != Change::none || survey_.revision() != revision;
  if (packet.pid() != sdt_pid) return changed;
  const SectionReader::Result result = sdt_reader_.read(packet);
  changed |= read_sdt(result.finished);
  for (const Bytes& section : result.run.sections) changed |= read_sdt(section);
  return changed;
}

bool Directory::read_sdt(ByteView bytes) {
  constexpr std::size_t most_services = 1024;
  if (bytes.empty() || static_cast<TableId>(bytes[0]) != TableId::sdt) return false;
  try {
    const Section sdt = Section::read(bytes);
    if (!sdt.current) return false;
    if (survey_.on_table) survey_.on_table(sdt.table, sdt.id);
    if (services_.size() > most_services) services_.clear();
    bool changed = false;
    for (const Entry& service : sdt.entries) {
      const auto [known, is_new] = services_.try_emplace(read16(service.fields, 0));
      changed |= std::exchange(known->second, service.descriptors) != service.descriptors || is_new;
    }
    return changed;
  } catch (const syntax::Error&) {
    return false;
  }
}

std::vector<Listing> Directory::streams(std::optional<std::uint16_t> programme) const {
  std::vector<Listing> streams;
  std::set<Pid> listed;
  for (const auto& [number, pmt] : survey_.pmts()) {
    if (programme && programme != number) continue;
    const std::vector<Video> videos = videos_of(pmt);
    for (const Entry& entry : pmt.entries) {
      Listing stream{number, read_pid(entry.fields, 1), entry.fields[0], entry.descriptors,
                     read_pid(pmt.fields, 0)};
      if (stream.pid == null_pid || !listed.insert(stream.pid).second) continue;
      const auto video = std::ranges::find(videos, stream.pid, &Video::pid);
      if (video != videos.end() && static_cast<std::uint8_t>(video->type) == stream.type) {
        stream.component_tag = video->component_tag;
        if (services_.contains(number)) stream.service = services_.at(number);
      }
      streams.push_back(std::move(stream));
    }
  }
  return streams;
}

std::vector<ProgrammeListing> Directory::programmes() const {
  std::vector<ProgrammeListing> all;
  for (const auto& [number, programme] : survey_.programmes()) {
    all.push_back(
        {number, programme.pmt_pid, {}, streams(number), survey_.pmts().contains(number)});
    if (!services_.contains(number)) continue;
    for (const Bytes& descriptor : services_.at(number)) {
      if (tag_of(descriptor) != Tag::service) continue;
      all.back().name = service_of(descriptor).value_or(Service{}).name;
    }
  }
  return all;
}

}  // namespace hdrcast::ts
