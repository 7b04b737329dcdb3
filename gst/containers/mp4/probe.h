// Keeps the start of a file that is passing by, and finds in it what the video tracks hold.
#pragma once

#include <functional>

#include "containers/mp4/movie.h"
#include "containers/mp4/signalling.h"

namespace hdrcast::mp4 {

using SampleReader = std::function<metadata::PictureMetadata(ByteView)>;
// Gives null for a codec that is not known.
using MakeSampleReader = std::function<SampleReader(const SampleEntry&)>;

class Probe {
 public:
  struct Sampled {
    Signals signals;
    std::uint64_t samples = 0;
    bool has_silent_track = false;  // None of its samples was in reach.
  };

  // `given` stands in for the formats that are found, unless it is empty.
  Probe(MakeSampleReader make_reader, metadata::FormatSet given, std::size_t size)
      : make_reader_(std::move(make_reader)), given_(given), size_(size) {}

  // Gives whether waiting longer is of no use: the moov box and enough samples are there, or the
  // media comes before the moov box. Until then it keeps every byte.
  bool add(ByteView bytes);
  void note_end() { has_all_ = true; }

  // `header` holds the moov box, which may have come long after the bytes that are kept.
  [[nodiscard]] Sampled examine(const ByteSource& header, const Movie& movie) const;

  [[nodiscard]] ByteView bytes() const { return bytes_; }
  // Empty unless it comes before the media.
  [[nodiscard]] const std::optional<Box>& moov() const { return moov_; }
  [[nodiscard]] bool media_comes_first() const { return media_comes_first_; }

 private:
  bool scan();
  [[nodiscard]] bool has_every_track(const Box& moov) const;
  void examine(const ByteSource& header, const Movie& movie, const Track& track,
               Sampled& findings) const;

  MakeSampleReader make_reader_;
  metadata::FormatSet given_;
  std::size_t size_;
  Bytes bytes_;
  std::uint64_t next_box_ = 0;
  std::uint64_t media_boxes_ = 0;
  std::optional<Box> moov_;
  bool media_comes_first_ = false;
  bool has_all_ = false;
};

}  // namespace hdrcast::mp4
