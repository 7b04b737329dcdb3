// The tracks that a moov box declares.
#pragma once

#include "containers/mp4/box.h"

namespace hdrcast::mp4 {

// For the samples of a fragment that do not say.
struct SampleDefaults {
  std::uint32_t description = 1;
  std::uint32_t duration = 0;
  std::uint32_t size = 0;
};

struct Edit {
  std::uint64_t length = 0;       // In the movie's timescale.
  std::int64_t media_start = -1;  // In the track's. Negative for a pause.
};

struct Track {
  std::uint32_t id = 0;
  FourCc handler = 0;
  std::uint32_t timescale = 1;
  std::vector<Edit> edits;
  Box trak;
  Box stbl;
  Box stsd;
  SampleDefaults defaults;
  std::optional<Box> outside_data;  // A reference to media in another file.
};

struct Movie {
  std::vector<FourCc> brands;
  Box moov;
  std::uint32_t timescale = 1;
  bool fragmented = false;
  std::vector<Track> tracks;

  [[nodiscard]] const Track* track_with(std::uint32_t id) const;
  [[nodiscard]] std::vector<const Track*> video_tracks() const;
};

bool may_start_file(FourCc type);

// Of the first moov box in the source.
Movie read_movie(const ByteSource& source);
Movie read_movie(const ByteSource& source, const Box& moov);

// The compatible brands of an ftyp or styp box.
std::vector<FourCc> read_brands(const ByteSource& source, const Box& box);

}  // namespace hdrcast::mp4
