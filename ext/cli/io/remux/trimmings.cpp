#include "cli/io/remux/trimmings.h"

#include <algorithm>

#include "cli/io/mp4/description.h"
#include "cli/io/mp4/file_source.h"
#include "containers/mp4/sample_entry.h"
#include "matroska/document.h"
#include "matroska/schema.h"

namespace hdrcast::io::remux {
namespace {

namespace boxes = mp4;
using boxes::operator""_cc;

// The matrix of its tkhd box (ISO/IEC 14496-12 8.3.2), to the nearest quarter turn.
Turn turn_of(const boxes::ByteSource& source, const boxes::Movie& movie,
             const boxes::Track& track) {
  const boxes::Children parts(source, movie.moov);
  const auto trak = std::ranges::find_if(
      parts, [&](const boxes::Box& box) { return box.end() > track.stbl.offset; });
  auto fields =
      boxes::Fields::of_full_box(source, boxes::Children(source, *trak).require("tkhd"_cc));
  fields.skip(fields.version == 0 ? 36 : 48);
  std::array<std::int64_t, 5> matrix{};
  for (std::int64_t& value : matrix) value = static_cast<std::int32_t>(fields.u32());
  if (std::abs(matrix[1]) > std::abs(matrix[0])) return {true, matrix[3] < 0, matrix[1] < 0};
  return {false, matrix[0] < 0, matrix[4] < 0};
}

Trimmings mp4_trimmings(const boxes::ByteSource& source, std::int64_t number) {
  const boxes::Movie movie = boxes::read_movie(source);
  const boxes::Track& track = mp4_file::video_track(movie, number);
  Trimmings found{.turn = turn_of(source, movie, track)};
  if (found.turn != Turn{}) found.left_behind.emplace_back("rotation");
  const boxes::Children entries(source, track.stsd, boxes::description_fields);
  if (entries.begin() == entries.end()) return found;
  const boxes::Children parts(source, *entries.begin(), boxes::visual_entry_fields);
  if (parts.find("dvcC"_cc) || parts.find("dvvC"_cc) || parts.find("dvwC"_cc)) {
    found.left_behind.emplace_back("Dolby Vision configuration");
  }
  if (const auto pasp = parts.find("pasp"_cc)) {
    boxes::Fields fields(source, *pasp);
    const std::uint32_t width = fields.u32();
    found.pixel_shape = codecs::PixelShape::of(width, fields.u32());
  }
  return found;
}

Trimmings matroska_trimmings(const Input& input) {
  using matroska::id;
  matroska::Document document(input.file(), input.track);
  const matroska::VideoTrack& track = document.track;
  Trimmings found{codecs::PixelShape::of(std::int64_t{track.display_width} * track.height,
                                         std::int64_t{track.display_height} * track.width)};
  matroska::Children parts = document.parts();
  while (const auto part = parts.next()) {
    if (part->id == id<libmatroska::KaxChapters>()) found.left_behind.emplace_back("chapters");
    if (part->id == id<libmatroska::KaxAttachments>()) {
      found.left_behind.emplace_back("attachments");
    }
  }
  return found;
}

}  // namespace

Trimmings trimmings_of(const Input& input) {
  const Container container = container_of(input);
  if (container == Container::matroska) return matroska_trimmings(input);
  if (container != Container::mp4) return {};
  const mp4_file::FileSource source(input.file());
  return source.naming_errors([&] { return mp4_trimmings(source, input.track); });
}

}  // namespace hdrcast::io::remux
