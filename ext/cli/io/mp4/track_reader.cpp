#include "cli/io/mp4/track_reader.h"

#include <algorithm>

#include "cli/io/mp4/mp4.h"
#include "core/base/time.h"

namespace hdrcast::io::mp4_file {
namespace {

using std::to_string;

constexpr std::uint32_t max_sample_size = 1 << 28;

std::int64_t composition_time_of(const boxes::SamplePlace& place) {
  return static_cast<std::int64_t>(place.decode_time + place.composition_offset);
}

// Receivers leave zeros where packets were lost. No NAL unit can hold even three in a row.
void find_holes(const Sample& sample, std::vector<std::string>& faults) {
  constexpr std::size_t shortest = 256;
  const ByteView data = sample.data;
  std::size_t lost = 0;
  std::size_t first = 0;
  for (std::size_t at = 0; at < data.size(); at += shortest) {
    if (data[at] != 0) continue;
    std::size_t begin = at;
    while (begin > 0 && data[begin - 1] == 0) --begin;
    while (at < data.size() && data[at] == 0) ++at;
    if (at - begin < std::min(shortest, data.size())) continue;
    if (lost == 0) first = begin;
    lost += at - begin;
  }
  if (lost == 0) return;
  faults.push_back(to_string(lost) + " of the sample's " + to_string(data.size()) +
                   " bytes are zero-filled from offset " + to_string(sample.offset + first) +
                   ": data was lost");
}

bool recognises(ByteView start) {
  const auto box = boxes::read_header(start, 0);
  return box && boxes::may_start_file(box->type);
}

// Each track with its edits, then the video's samples and their length.
std::vector<std::uint64_t> census_of(const Input& input) {
  const FileSource source(input.file());
  return source.naming_errors([&] {
    const boxes::Movie movie = boxes::read_movie(source);
    std::vector<std::uint64_t> census;
    for (const boxes::Track& track : movie.tracks) {
      census.insert(census.end(), {track.id, track.handler, track.edits.size()});
    }
    boxes::SampleIndex index(source, movie, video_track(movie, input.track), source);
    index.end_at(boxes::extent_of(source, movie).end);
    std::uint64_t samples = 0;
    std::uint64_t ticks = 0;
    while (const auto place = index.next()) {
      if (source.holds(place->offset, place->size)) ++samples;
      ticks += place->duration;
    }
    census.insert(census.end(), {samples, ticks});
    return census;
  });
}

std::unique_ptr<Reader> open_file(const Input& input) {
  auto reader = std::make_unique<TrackReader>(input);
  reader->take_as_file();
  return reader;
}

}  // namespace

TrackReader::TrackReader(const Input& header, const std::optional<files::InputFile>& media)
    : input_(header),
      header_(header.file()),
      segment_(media ? std::make_unique<FileSource>(*media) : nullptr),
      movie_(header_.naming_errors([&] { return boxes::read_movie(header_); })),
      video_(*header_.naming_errors([&] { return &video_track(movie_, header.track); })),
      edits_(movie_, video_),
      extent_(media ? boxes::Extent{media->size()} : boxes::extent_of(header_, movie_)),
      index_(header_.naming_errors(
          [&] { return boxes::SampleIndex(header_, movie_, video_, this->media()); })) {
  index_.end_at(extent_.end);
  track_.frame_rate = frame_rate_of(index_, video_.timescale);
  first_ = this->media().naming_errors([&] { return index_.next(); });
  use_entry(first_ ? first_->description : 1);
}

bool TrackReader::next(Sample& sample) {
  return media().naming_errors([&] {
    const auto place = next_place();
    if (place) read(*place, sample);
    reached_ = place ? place->end() : media().end();
    return place.has_value();
  });
}

std::optional<boxes::SamplePlace> TrackReader::next_place() {
  const auto place = first_ ? std::exchange(first_, std::nullopt) : index_.next();
  const bool is_cut =
      place ? extent_.may_be_cut && !media().holds(place->offset, place->size) : extent_.is_cut;
  if (!is_cut) return place;
  const std::string how = "It is cut at offset " + to_string(media().end());
  if (!is_file_) throw boxes::Error(how);
  note_early_end(input_, how);
  return std::nullopt;
}

double TrackReader::progress() const {
  return static_cast<double>(reached_) / std::max(1.0, static_cast<double>(media().end()));
}

bool TrackReader::hides_samples() const {
  if (movie_.fragmented) return false;
  return media().naming_errors([&] {
    boxes::SampleIndex index = index_;
    for (auto place = first_; place; place = index.next()) {
      if (edits_.place(composition_time_of(*place)).hidden) return true;
    }
    return false;
  });
}

void TrackReader::use_entry(std::uint32_t description) {
  const auto frame_rate = track_.frame_rate;
  track_ = header_.naming_errors(
      [&] { return describe(header_, movie_, video_, index_.entries()[description - 1]); });
  track_.frame_rate = frame_rate;
  track_.has_cuts = edits_.has_cuts();
  description_ = description;
}

void TrackReader::read(const boxes::SamplePlace& place, Sample& sample) {
  const auto& encryption = index_.entries()[place.description - 1].encryption;
  if (encryption && is_file_) {
    video_.stsd.fail("describes an encrypted track (" + boxes::name_of(*encryption) +
                     "), whose samples cannot be read or rewritten");
  }
  if (place.size > max_sample_size) {
    throw boxes::Error("The sample at offset " + to_string(place.offset) +
                       " is larger than the limit of " + to_string(max_sample_size) + " bytes");
  }
  media().read(place.offset, place.size, sample.data);
  sample.offset = place.offset;
  sample.discontinuity = place.description != description_;
  if (sample.discontinuity) use_entry(place.description);

  const auto [pts, hidden] = edits_.place(composition_time_of(place));
  sample.pts = pts;
  sample.dts = pts - duration_of(place.composition_offset, video_.timescale);
  sample.hidden = hidden;
  sample.duration = duration_of(place.duration, video_.timescale);
  sample.additions.clear();
  sample.faults.clear();
  if (codecs::has_nal_units(track_.codec)) find_holes(sample, sample.faults);
}

std::unique_ptr<Reader> open_segment(const Input& header,
                                     const std::optional<files::InputFile>& media) {
  return std::make_unique<TrackReader>(header, media);
}

bool has_video(const Input& header) {
  const FileSource source(header.file());
  return source.naming_errors([&] { return !boxes::read_movie(source).video_tracks().empty(); });
}

}  // namespace hdrcast::io::mp4_file

const hdrcast::io::ContainerKind hdrcast::io::mp4_kind{Container::mp4,
                                                       "MP4",
                                                       "mp4",
                                                       mp4_file::recognises,
                                                       mp4_file::open_file,
                                                       mp4_file::rewrite_file,
                                                       mp4_file::census_of};
