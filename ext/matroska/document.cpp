#include "matroska/document.h"

#include "matroska/schema.h"

namespace hdrcast::matroska {

bool is_matroska(ByteView start) {
  constexpr std::array<std::uint8_t, 4> signature{0x1A, 0x45, 0xDF, 0xA3};
  return start.size() >= signature.size() &&
         std::ranges::equal(start.first(signature.size()), signature);
}

Document::Document(files::InputFile file, std::int64_t track_index) : source(std::move(file)) {
  read_head();
  bool has_info = false;
  bool has_tracks = false;
  Children walk = parts();
  while (const auto part = walk.next()) {
    if (part->id == id<KaxCluster>() && has_info && has_tracks) break;
    if (part->id == id<KaxInfo>() && !std::exchange(has_info, true)) {
      read_info(Master(source.load(*part)));
    } else if (part->id == id<KaxTracks>() && !std::exchange(has_tracks, true)) {
      read_tracks(Master(source.load(*part)), track_index);
    } else if (part->id == id<KaxSeekHead>()) {
      read_seek_head(*part);
    } else if (part->id == id<KaxCues>()) {
      cues_offset = part->offset;
    }
  }
  if (video_tracks == 0) throw files::InputError(source.path() + " has no video track");
  if (track.number == 0) {
    throw files::InputError(source.path() + " has no video track " + std::to_string(track_index) +
                            ": it has " + std::to_string(video_tracks) + ", counted from 0");
  }
}

void Document::require_no_sequel(std::uint64_t segment_end) {
  if (source.size() - segment_end < 4) return;
  if (segment.unknown_size || is_matroska(source.view(segment_end, 4))) {
    throw files::InputError(source.path() + " has a second Segment from offset " +
                            std::to_string(segment_end) + ". Split the file there");
  }
}

void Document::read_head() {
  if (!is_matroska(source.view(0, std::min<std::uint64_t>(source.size(), 4)))) {
    throw files::InputError(source.path() + " is not a Matroska or WebM file");
  }
  ebml_header = source.header_at(0);
  const Master head(source.load(ebml_header));
  const Element* type = head.find(id<EDocType>());
  doc_type = type ? type->text() : "matroska";
  if (doc_type != "matroska" && doc_type != "webm") {
    fail(ebml_header, "has the DocType \"" + doc_type + "\", not matroska or webm");
  }
  segment = ebml_header;
  while (segment.id != id<KaxSegment>()) segment = source.header_at(segment.end());
}

void Document::read_info(const Master& info) {
  if (const auto scale = info.number(id<KaxTimecodeScale>())) {
    if (*scale == 0 || *scale > UINT32_MAX) {
      fail(info.header(), "has a TimestampScale of " + std::to_string(*scale));
    }
    tick = Duration(*scale);
  }
  if (const Element* ticks = info.find(id<KaxDuration>())) {
    const double length = ticks->real() * static_cast<double>(tick.count());
    if (length > 0 && length < 0x1p62) duration = Duration(static_cast<std::int64_t>(length));
  }
}

void Document::read_tracks(const Master& tracks, std::int64_t track_index) {
  for (const Element& child : tracks.children) {
    if (child.header.id != id<KaxTrackEntry>()) continue;
    const Master entry(child);
    if (is_video(entry) && video_tracks++ == track_index) track = read_video_track(entry);
  }
}

void Document::read_seek_head(const Header& seek_head) {
  Children entries(source, seek_head);
  while (const auto entry = entries.next()) {
    if (entry->id != id<KaxSeek>()) continue;
    const Master seek(source.load(*entry));
    const auto position = seek.number(id<KaxSeekPosition>());
    if (seek.number(id<KaxSeekID>()) == static_cast<std::uint64_t>(id<KaxCues>()) && position &&
        *position < source.size()) {
      cues_offset = segment.data_offset + *position;
    }
  }
}

}  // namespace hdrcast::matroska
