#include "containers/mp4/probe.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "containers/mp4/sample_index.h"

namespace hdrcast::mp4 {
namespace {

// Empty also where the bytes that are kept end.
std::optional<SamplePlace> next_in_reach(SampleIndex& index, const ByteSource& media) {
  try {
    const auto place = index.next();
    return place && media.holds(place->offset, place->size) ? place : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

// Each look reads all fragments so far. A track that is late must not make that quadratic.
bool is_worth_a_look(std::uint64_t fragments) {
  constexpr std::uint64_t usual_tracks = 16;
  return fragments <= usual_tracks || std::has_single_bit(fragments);
}

void require_within_header_limit(const Box& box) {
  if (box.size <= max_table_size && box.end() <= max_table_size) return;
  box.fail("ends past the limit of " + std::to_string(max_table_size) + " bytes of header");
}

}  // namespace

bool Probe::add(ByteView bytes) {
  if (media_comes_first_) {
    const std::size_t room = size_ - std::min(size_, bytes_.size());
    append_bytes(bytes_, bytes.first(std::min(room, bytes.size())));
    return true;
  }
  append_bytes(bytes_, bytes);
  return scan() || (moov_ && bytes_.size() - moov_->end() >= size_);
}

bool Probe::scan() {
  while (const auto box = read_header(ByteView(bytes_).subspan(next_box_), next_box_)) {
    if (next_box_ == 0 && !may_start_file(box->type)) {
      throw Error("The input is not MP4. Put a muxer such as mp4mux before this element");
    }
    if (box->type == "mdat"_cc && !moov_) {
      media_comes_first_ = true;
      return true;
    }
    if (box->type == "moof"_cc && !moov_) return true;
    if (box->open_ended) return !moov_;
    if (box->size < box->header_size) box->fail("is shorter than its header");
    if (!moov_) require_within_header_limit(*box);
    if (box->size > bytes_.size() - next_box_) return false;
    next_box_ = box->end();
    if (box->type == "moov"_cc && !moov_) moov_ = box;
    if (box->type == "mdat"_cc && moov_ && is_worth_a_look(++media_boxes_) &&
        has_every_track(*moov_)) {
      return true;
    }
  }
  return false;
}

// A live service must not wait for more than the first fragment of each video track.
bool Probe::has_every_track(const Box& moov) const {
  const MemorySource source(bytes_);
  const Movie movie = read_movie(source, moov);
  return movie.fragmented && std::ranges::all_of(movie.video_tracks(), [&](const Track* track) {
           SampleIndex index(source, movie, *track, source);
           return next_in_reach(index, source).has_value();
         });
}

Probe::Sampled Probe::examine(const ByteSource& header, const Movie& movie) const {
  Sampled findings;
  for (const Track* track : movie.video_tracks()) examine(header, movie, *track, findings);
  return findings;
}

void Probe::examine(const ByteSource& header, const Movie& movie, const Track& track,
                    Sampled& findings) const {
  const MemorySource media(bytes_);
  SampleIndex index(header, movie, track, media);
  const SampleEntry& entry = index.entries().front();
  SampleReader read = make_reader_(entry);
  if (!read) return;

  codecs::TrackContent signals;
  std::uint64_t samples = 0;
  std::uint64_t ticks = 0;
  std::uint32_t description = 1;
  while (const auto place = next_in_reach(index, media)) {
    if (std::exchange(description, place->description) != place->description) {
      read = make_reader_(index.entries()[description - 1]);
    }
    if (!read) break;
    signals.add(read(ByteView(bytes_).subspan(place->offset, place->size)));
    ++samples;
    ticks += place->duration;
  }
  signals.frame_rate = codecs::FrameRate::of(samples * track.timescale, ticks);
  findings.samples += samples;
  signals.colour = {};  // The muxer's colr box is from the caps, which may overrule the stream.

  const bool saw_all =
      samples > 0 &&
      (movie.fragmented ? has_all_ : samples == SampleTable(header, track.stbl).size());
  if (given_.any()) {
    signals.formats = given_;
  } else if (!saw_all) {
    // What the input announces may be true of the rest.
    findings.signals.keep_brands = true;
    findings.has_silent_track |= samples == 0;
    if (entry.vivid_versions) signals.formats.set(index_of(metadata::Format::hdr_vivid));
  }
  if (!saw_all) signals.vivid_versions |= entry.vivid_versions.value_or(0);
  findings.signals.tracks[track.id] = signals;
}

}  // namespace hdrcast::mp4
