#include "cli/io/mp4/description.h"

#include <algorithm>
#include <numeric>

#include "codecs/pacer.h"
#include "containers/mp4/entry_codecs.h"
#include "containers/mp4/signalling.h"

namespace hdrcast::io::mp4_file {
namespace {

Signalling signalling_of(const boxes::Movie& movie, const boxes::SampleEntry& entry,
                         codecs::Id codec) {
  constexpr std::size_t vivid = index_of(metadata::Format::hdr_vivid);
  Signalling signalling{.colour = entry.colour,
                        .statics = entry.statics,
                        .vivid_versions = entry.vivid_versions.value_or(0)};
  signalling.expressible.set(vivid);
  signalling.formats.set(vivid, entry.vivid_versions.has_value());
  for (const boxes::FourCc box : entry.hdr_boxes) {
    signalling.details.push_back(boxes::name_of(box) + " box");
  }
  signalling.add_dolby_vision(codec, entry.dolby_vision);
  for (const auto& [format, code] : boxes::format_brands()) {
    const bool is_listed = std::ranges::count(movie.brands, code) > 0;
    // A brand speaks for the file, and may mean another track.
    const bool is_shared = is_listed && movie.video_tracks().size() > 1;
    signalling.expressible.set(index_of(format), !is_shared);
    if (!is_listed) continue;
    signalling.formats.set(index_of(format), !is_shared);
    signalling.details.push_back("brand " + boxes::name_of(code));
  }
  if (entry.encryption) {
    signalling.details.push_back("encrypted (" + boxes::name_of(*entry.encryption) + ")");
  }
  return signalling;
}

// The matrix of its tkhd box (ISO/IEC 14496-12 8.3.2).
Turn turn_of(const boxes::ByteSource& source, const boxes::Track& track) {
  using boxes::operator""_cc;
  auto fields =
      boxes::Fields::of_full_box(source, boxes::Children(source, track.trak).require("tkhd"_cc));
  std::array<long, 5> matrix{};
  const std::size_t before = fields.version == 0 ? 36 : 48;
  if (fields.left() < before + 4 * matrix.size()) return {};
  fields.skip(before);
  for (long& value : matrix) value = static_cast<std::int32_t>(fields.u32());
  return Turn::of({matrix[0], matrix[1], matrix[3], matrix[4]});
}

}  // namespace

const boxes::Track& video_track(const boxes::Movie& movie, std::int64_t number) {
  const auto tracks = movie.video_tracks();
  if (tracks.empty()) movie.moov.fail("has no video track");
  if (number < 0 || number >= std::ssize(tracks)) {
    movie.moov.fail("has no video track " + std::to_string(number) + ": the last is " +
                    std::to_string(tracks.size() - 1));
  }
  const boxes::Track& track = *tracks[number];
  if (track.outside_data) track.outside_data->fail("refers to video in another file");
  return track;
}

Track describe(const boxes::ByteSource& source, const boxes::Movie& movie,
               const boxes::Track& track, const boxes::SampleEntry& entry) {
  const auto codec = mp4::id_of(entry);
  if (!codec) {
    track.stsd.fail("describes " + boxes::name_of(entry.format) +
                    " video, whose codec is not supported or lacks its configuration");
  }
  return {.container = Container::mp4,
          .codec = *codec,
          .configuration = entry.configuration,
          .sample_entry = boxes::name_of(entry.format),
          .width = entry.width,
          .height = entry.height,
          .signalling = signalling_of(movie, entry, *codec),
          .video_tracks = std::ssize(movie.video_tracks()),
          .pixel_shape = codecs::PixelShape::of(entry.pixel_width, entry.pixel_height),
          .turn = turn_of(source, track)};
}

std::optional<codecs::FrameRate> frame_rate_of(boxes::SampleIndex samples,
                                               std::uint32_t timescale) {
  constexpr std::size_t enough = 120;
  std::vector<std::uint64_t> durations;
  try {
    for (auto place = samples.next(); place && durations.size() < enough; place = samples.next()) {
      if (place->duration > 0) durations.push_back(place->duration);
    }
  } catch (const boxes::Error&) {  // NOLINT(bugprone-empty-catch): the reader will come to it.
  }
  if (durations.empty()) return std::nullopt;

  // Gaps are left out, but not the tick that rounding adds or takes.
  std::ranges::sort(durations);
  const std::uint64_t median = durations[durations.size() / 2];
  std::erase_if(durations, [&](auto ticks) { return ticks + 1 < median || ticks > median + 1; });
  const std::uint64_t total = std::reduce(durations.begin(), durations.end());
  const double mean = static_cast<double>(total) / static_cast<double>(durations.size());
  // A timescale of 1000 or 10^6 cannot state 1001/60000 s, so muxers round.
  const auto usual = codecs::to_fraction(timescale / mean);
  if (usual && (usual->denominator == 1 || usual->denominator == 1001)) return usual;
  const std::uint64_t common = std::gcd(median, timescale);
  if (std::max<std::uint64_t>(median, timescale) / common > INT32_MAX) return std::nullopt;
  return {{static_cast<int>(timescale / common), static_cast<int>(median / common)}};
}

}  // namespace hdrcast::io::mp4_file
