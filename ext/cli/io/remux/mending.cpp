#include "cli/io/remux/mending.h"

#include <algorithm>
#include <cmath>

#include "cli/errors.h"
#include "cli/io/mp4/file_source.h"
#include "cli/io/streams/ts_samples.h"
#include "containers/mp4/movie.h"
#include "containers/mp4/sample_entry.h"

namespace hdrcast::io::remux {
namespace {

namespace boxes = mp4;
using boxes::operator""_cc;

Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

void rename_entry(const boxes::ByteSource& source, const boxes::Track& track,
                  const std::string& name, files::OutputFile& file) {
  constexpr std::size_t type_at = 4;
  const boxes::Box entry = *boxes::Children(source, track.stsd, boxes::description_fields).begin();
  file.write_at(entry.offset + type_at, bytes_of(name));
  const boxes::Children parts(source, entry, boxes::visual_entry_fields);
  if (const auto record = parts.find("glbl"_cc)) {
    file.write_at(record->offset + type_at, bytes_of("vvcC"));
  }
}

// It has a pause only where the muxer has made room for one, by a first sample after 0.
void set_edits(const boxes::ByteSource& source, const boxes::Movie& movie,
               const boxes::Track& track, Mp4Mend mend, files::OutputFile& file) {
  const boxes::Box edts = boxes::Children(source, track.trak).require("edts"_cc);
  const boxes::Box elst = boxes::Children(source, edts).require("elst"_cc);
  auto fields = boxes::Fields::of_full_box(source, elst);
  const std::size_t width = fields.version == 0 ? 4 : 8;
  if (fields.u32() == 1) {
    mend.media_start -= mend.pause;
    mend.length += std::exchange(mend.pause, {});
  }
  const auto ticks = [](Duration time, std::uint32_t timescale) {
    return std::llround(std::chrono::duration<long double>(time).count() * timescale);
  };
  const std::int64_t pause = ticks(mend.pause, movie.timescale);
  Bytes body;
  append_number(body, std::uint64_t{width / 8} << 24, 4);
  append_number(body, pause > 0 ? 2 : 1, 4);
  const auto add = [&](std::int64_t length, std::int64_t start) {
    append_number(body, length, width);
    append_number(body, start, width);
    append_number(body, 1 << 16, 4);  // At its own speed.
  };
  if (pause > 0) add(pause, -1);
  add(ticks(mend.length, movie.timescale), ticks(mend.media_start, track.timescale));
  Bytes bytes = boxes::make_box("elst"_cc, body);
  if (const std::size_t spare = elst.size - bytes.size(); spare > 0) {
    append_bytes(bytes, boxes::make_box("free"_cc, Bytes(spare - boxes::Box::short_header)));
  }
  file.write_at(elst.offset, bytes);
}

// A PMT of a few streams lies whole in one packet.
void mend_pmt(const ts::PlacedPacket& slot, const std::map<std::size_t, std::uint8_t>& types,
              files::OutputFile& file) {
  const ByteView payload = slot.packet.payload();
  const bool is_pmt = slot.packet.starts_unit() && payload.size() > 4 && payload[0] == 0 &&
                      static_cast<ts::TableId>(payload[1]) == ts::TableId::pmt;
  if (!is_pmt) return;
  const std::size_t size = 3 + (ts::read16(payload, 2) & 0xFFF);
  if (size >= payload.size()) throw cli::UsageError("There are too many tracks beside this video");
  ts::Section pmt = ts::Section::read(payload.subspan(1, size));
  for (const auto& [place, type] : types) pmt.entries.at(place).fields[0] = type;
  file.write_at(slot.offset + slot.size() - payload.size() + 1, pmt.write());
}

}  // namespace

void mend_mp4(std::size_t track, const Mp4Mend& mend, files::OutputFile& file) {
  const mp4_file::FileSource source(files::InputFile(file.working_path()));
  const boxes::Movie movie = boxes::read_movie(source);
  const boxes::Track& video = *movie.video_tracks().at(track);
  if (!mend.entry.empty()) rename_entry(source, video, mend.entry, file);
  set_edits(source, movie, video, mend, file);
}

void mend_matroska(files::OutputFile& file) {
  const Bytes start = files::InputFile(file.working_path()).start();
  const auto found = std::ranges::search(start, bytes_of("V_MPEG4/ISO/ASP"));
  if (found.empty()) throw cli::SetupError("The Matroska muxer has written no video track");
  file.write_at(found.begin() - start.begin(), bytes_of(names_of(codecs::Id::h266).matroska_id));
}

void mend_transport_stream(const std::map<std::size_t, std::uint8_t>& types,
                           files::OutputFile& file) {
  if (types.empty()) return;
  PacketReader packets(files::InputFile(file.working_path()));
  while (const auto slot = packets.next()) mend_pmt(*slot, types, file);
}

}  // namespace hdrcast::io::remux
