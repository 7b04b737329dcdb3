#include "containers/mp4/sample_index.h"

#include <utility>

namespace hdrcast::mp4 {

using std::to_string;

// Samples may share bytes or have none, so a small file could otherwise take hours to read.
constexpr std::uint64_t most_sharing = 4;

SampleIndex::SampleIndex(const ByteSource& header, const Movie& movie, const Track& track,
                         const ByteSource& media)
    : movie_(movie),
      track_(track),
      media_(media),
      entries_(read_sample_entries(header, track.stsd)),
      table_(header, track.stbl),
      next_box_(&header == &media ? movie.moov.end() : media.begin()) {}

std::optional<SamplePlace> SampleIndex::next() {
  for (;;) {
    std::optional<SamplePlace> place = table_.next();
    if (!place && movie_.fragmented) place = next_in_fragments();
    if (!place) return std::nullopt;
    place->decode_time = std::exchange(time_, time_ + place->duration);
    if (++count_ > max_samples) {
      throw Error("The sample at offset " + to_string(place->offset) + " is past the limit of " +
                  to_string(max_samples) + " samples");
    }
    bytes_ += place->size > 0 && media_.holds(place->offset, place->size) ? place->size : 1;
    if (bytes_ > most_sharing * (media_.end() - media_.begin())) {
      throw Error("The samples overlap or are empty: up to offset " + to_string(place->offset) +
                  " they add up to more than the limit of " + to_string(most_sharing) +
                  " times the file's size");
    }
    if (place->description == 0 || place->description > entries_.size()) {
      track_.stsd.fail("lacks entry " + to_string(place->description) +
                       ", which the sample at offset " + to_string(place->offset) + " names");
    }
    if (place->size > 0) return place;
  }
}

std::optional<SamplePlace> SampleIndex::next_in_fragments() {
  while (!fragments_.empty() || read_next_fragment()) {
    TrackFragment& fragment = fragments_.front();
    if (fragment.track_id != track_.id || run_ == fragment.runs.size()) {
      fragments_.pop_front();
      run_ = 0;
      continue;
    }
    const Run& run = fragment.runs[run_];
    if (sample_ == run.count) {
      ++run_;
      sample_ = 0;
      continue;
    }
    time_ = std::exchange(fragment.decode_time, std::nullopt).value_or(time_);
    const SamplePlace place{
        .offset = sample_ == 0 ? run.data : offset_,
        .size = run.value(Run::has_sizes, sample_, fragment.defaults.size),
        .description = fragment.defaults.description,
        .composition_offset =
            static_cast<std::int32_t>(run.value(Run::has_composition_offsets, sample_, 0)),
        .duration = run.value(Run::has_durations, sample_, fragment.defaults.duration)};
    offset_ = place.end();
    ++sample_;
    return place;
  }
  return std::nullopt;
}

bool SampleIndex::read_next_fragment() {
  while (const auto box = box_at(media_, next_box_, end_)) {
    next_box_ = box->end();
    if (box->type == "moov"_cc) require_same_entries(*box);
    if (box->type != "moof"_cc) continue;
    for (TrackFragment& fragment : read_fragment(media_, *box, movie_)) {
      fragments_.push_back(std::move(fragment));
    }
    if (!fragments_.empty()) return true;
  }
  return false;
}

// Captures of broadcasts repeat the initialisation segment.
void SampleIndex::require_same_entries(const Box& moov) const {
  const Movie repeated = read_movie(media_, moov);
  const Track* track = repeated.track_with(track_.id);
  if (!track || track->timescale != track_.timescale ||
      read_sample_entries(media_, track->stsd) != entries_) {
    moov.fail("starts another movie: split the file there");
  }
}

}  // namespace hdrcast::mp4
