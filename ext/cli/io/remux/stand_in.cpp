#include "cli/io/remux/stand_in.h"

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

void rename_in_mp4(files::OutputFile& file) {
  constexpr std::size_t type_at = 4;
  const mp4_file::FileSource source(files::InputFile(file.working_path()));
  const boxes::Movie movie = boxes::read_movie(source);
  for (const boxes::Box& entry :
       boxes::Children(source, movie.video_tracks().at(0)->stsd, boxes::description_fields)) {
    const boxes::Box record =
        boxes::Children(source, entry, boxes::visual_entry_fields).require("hvcC"_cc);
    file.write_at(entry.offset + type_at, bytes_of(entry.type == "hvc1"_cc ? "vvc1" : "vvi1"));
    file.write_at(record.offset + type_at, bytes_of("vvcC"));
  }
}

// An EBML string may end in zeros.
void rename_in_matroska(files::OutputFile& file) {
  const Bytes old_name = bytes_of(names_of(codecs::Id::h265).matroska_id);
  Bytes name = bytes_of(names_of(codecs::Id::h266).matroska_id);
  name.resize(old_name.size());
  const Bytes start = files::InputFile(file.working_path()).start();
  const auto found = std::ranges::search(start, old_name);
  if (found.empty()) throw cli::SetupError("The Matroska muxer has written no video track");
  file.write_at(found.begin() - start.begin(), name);
}

// A PMT of a few streams lies whole in one packet.
void rename_in_pmt(const ts::PlacedPacket& slot, ts::StreamType type, files::OutputFile& file) {
  const ByteView payload = slot.packet.payload();
  const bool is_pmt = slot.packet.starts_unit() && payload.size() > 4 && payload[0] == 0 &&
                      static_cast<ts::TableId>(payload[1]) == ts::TableId::pmt;
  if (!is_pmt) return;
  const std::size_t size = 3 + (ts::read16(payload, 2) & 0xFFF);
  if (size >= payload.size()) throw cli::UsageError("There are too many tracks beside this video");
  ts::Section pmt = ts::Section::read(payload.subspan(1, size));
  for (ts::Entry& stream : pmt.entries) {
    if (static_cast<ts::StreamType>(stream.fields[0]) == ts::StreamType::hevc) {
      stream.fields[0] = static_cast<std::uint8_t>(type);
    }
  }
  file.write_at(slot.offset + slot.size() - payload.size() + 1, pmt.write());
}

void rename_in_transport_stream(ts::StreamType type, files::OutputFile& file) {
  PacketReader packets(files::InputFile(file.working_path()));
  while (const auto slot = packets.next()) rename_in_pmt(*slot, type, file);
}

}  // namespace

void restore_name(Container container, codecs::Id codec, files::OutputFile& file) {
  if (container == Container::mp4) rename_in_mp4(file);
  if (container == Container::matroska) rename_in_matroska(file);
  const auto type = ts::stream_type_of(codec);
  if (container == Container::transport_stream && type) rename_in_transport_stream(*type, file);
}

void restore_first_time(std::size_t track, Duration advance, files::OutputFile& file) {
  const mp4_file::FileSource source(files::InputFile(file.working_path()));
  const boxes::Movie movie = boxes::read_movie(source);
  const boxes::Track& video = *movie.video_tracks().at(track);
  const boxes::Box ctts = boxes::Children(source, video.stbl).require("ctts"_cc);
  auto fields = boxes::Fields::of_full_box(source, ctts);
  fields.skip(4);  // entry_count
  if (fields.u32() != 1) throw cli::SetupError("The MP4 muxer has changed the first timestamps");
  const std::uint64_t offset_at = ctts.body() + fields.position();
  const double ticks = std::chrono::duration<double>(advance).count() * video.timescale;
  std::array<std::uint8_t, 4> offset{};
  put_number(offset, fields.u32() + std::llround(ticks));
  file.write_at(offset_at, offset);
}

}  // namespace hdrcast::io::remux
