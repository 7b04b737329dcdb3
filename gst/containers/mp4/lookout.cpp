#include "containers/mp4/lookout.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace hdrcast::mp4 {
namespace {

// An excerpt reaches back to the start of the sample, over parameter sets and other messages, and
// on to the header of the first slice.
constexpr std::size_t bytes_before = 16 << 10;
constexpr std::size_t bytes_after = 4 << 10;
constexpr std::size_t piece_size = 128 << 10;
constexpr std::size_t largest_sample = 1 << 24;

// The first may be chance, or cancellations. Later ones must not fill the memory.
bool is_worth_keeping(std::uint64_t count) {
  constexpr std::uint64_t first_few = 16;
  return count <= first_few || std::has_single_bit(count);
}

bool has(const codecs::TrackContent& signals, metadata::Kind kind) {
  return kind.format == metadata::Format::hdr_vivid
             ? (signals.vivid_versions >> (kind.version - 1) & 1) != 0
             : signals.formats.test(index_of(kind.format));
}

// Until `visit` gives false.
void for_each_sample(const TrackFragment& fragment, const auto& visit) {
  for (const Run& run : fragment.runs) {
    SamplePlace place{.offset = run.data, .description = fragment.defaults.description};
    for (std::uint32_t sample = 0; sample < run.count; ++sample, place.offset += place.size) {
      place.size = run.value(Run::has_sizes, sample, fragment.defaults.size);
      if (!visit(place)) return;
    }
  }
}

}  // namespace

void Lookout::add(std::uint64_t offset, ByteView bytes) {
  if (offset != recent_offset_ + recent_.size()) {
    scan(recent_.size());
    recent_.clear();
    recent_offset_ = offset;
    scanned_ = 0;
  }
  budget_ += 4 * bytes.size();
  while (!bytes.empty()) {
    const ByteView piece = bytes.first(std::min(bytes.size(), piece_size));
    bytes = bytes.subspan(piece.size());
    append_bytes(recent_, piece);
    if (recent_.size() < piece_size) continue;
    scan(recent_.size() - bytes_after);
    const std::size_t spent = scanned_ - bytes_before;
    recent_.erase(recent_.begin(), recent_.begin() + static_cast<std::ptrdiff_t>(spent));
    recent_offset_ += spent;
    scanned_ -= spent;
  }
}

// Every format's T.35 payload starts with a country code and then a zero byte.
void Lookout::scan(std::size_t end) {
  const ByteView bytes = recent_;
  for (; scanned_ < end; ++scanned_) {
    const void* zero = std::memchr(&bytes[scanned_], 0, end - scanned_);
    if (!zero) break;
    scanned_ = static_cast<const std::uint8_t*>(zero) - bytes.data();
    if (scanned_ == 0 || bytes[scanned_ - 1] == 0) continue;
    const std::size_t at = scanned_ - 1;
    const auto kind = metadata::recognise(bytes.subspan(at));
    if (!kind || !is_worth_keeping(++counts_[{kind->format, kind->version}])) continue;
    const std::size_t begin = at - std::min(at, bytes_before);
    const ByteView excerpt = bytes.first(std::min(bytes.size(), at + bytes_after)).subspan(begin);
    sightings_.push_back(
        {*kind, recent_offset_ + at, recent_offset_ + begin, {excerpt.begin(), excerpt.end()}});
  }
  scanned_ = std::max(scanned_, end);
}

void Lookout::examine(const ByteSource& header, const Movie& movie,
                      const std::vector<TrackFragment>& fragments, Signals& signals) {
  scan(recent_.size());
  const auto visitor_of = [&](const Track& track) {
    const auto known = signals.tracks.find(track.id);
    return [&, known](const SamplePlace& place) {
      if (known == signals.tracks.end() || sightings_.empty() || place.size >= budget_)
        return false;
      budget_ -= place.size + std::uint64_t{1};
      read(header, track, place, known->second);
      return true;
    };
  };
  try {
    for (const TrackFragment& fragment : fragments) {
      const Track* track = movie.track_with(fragment.track_id);
      if (track && track->handler == "vide"_cc) for_each_sample(fragment, visitor_of(*track));
    }
    if (fragments.empty() && !sightings_.empty()) {
      for (const Track* track : movie.video_tracks()) {
        SampleTable table(header, track->stbl);
        const auto visit = visitor_of(*track);
        for (auto place = table.next(); place && visit(*place);) place = table.next();
      }
    }
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): as in the probe, the search just ends.
  }
  sightings_.clear();
  counts_.clear();
}

// The codec's reader has the last word. What the excerpt lacks of the sample is slice data.
void Lookout::read(const ByteSource& header, const Track& track, const SamplePlace& place,
                   codecs::TrackContent& signals) const {
  auto sighting = std::ranges::lower_bound(sightings_, place.offset, {}, &Sighting::offset);
  for (; sighting != sightings_.end() && sighting->offset < place.end(); ++sighting) {
    if (has(signals, sighting->kind) || place.offset < sighting->excerpt_offset) continue;
    const std::vector<SampleEntry> entries = read_sample_entries(header, track.stsd);
    if (place.description - 1 >= entries.size() || place.size > largest_sample) return;
    const SampleReader reader = make_reader_(entries[place.description - 1]);
    if (!reader) return;
    const ByteView start =
        ByteView(sighting->excerpt).subspan(place.offset - sighting->excerpt_offset);
    Bytes sample(start.begin(), start.end());
    sample.resize(place.size, 0xFF);
    codecs::TrackContent found;
    found.add(reader(sample));
    signals.formats |= found.formats;
    signals.vivid_versions |= found.vivid_versions;
  }
}

}  // namespace hdrcast::mp4
