// Finds the formats that start anywhere in media that only passes by. Where its samples lie may be
// told much later, so it keeps excerpts around what looks like a message, and reads them then.
#pragma once

#include "containers/mp4/fragment.h"
#include "containers/mp4/probe.h"
#include "containers/mp4/sample_table.h"

namespace hdrcast::mp4 {

class Lookout {
 public:
  explicit Lookout(MakeSampleReader make_reader) : make_reader_(std::move(make_reader)) {}

  // Bytes of the file, from this offset.
  void add(std::uint64_t offset, ByteView bytes);
  // Adds to the signals of their tracks what the bytes since the last call hold. Their samples are
  // those of the fragments, or with none, those of the moov box, which `header` holds.
  void examine(const ByteSource& header, const Movie& movie,
               const std::vector<TrackFragment>& fragments, Signals& signals);

 private:
  struct Sighting {
    metadata::Kind kind;
    std::uint64_t offset = 0;
    std::uint64_t excerpt_offset = 0;
    Bytes excerpt;
  };

  void scan(std::size_t end);
  void read(const ByteSource& header, const Track& track, const SamplePlace& place,
            codecs::TrackContent& signals) const;

  MakeSampleReader make_reader_;
  Bytes recent_;
  std::uint64_t recent_offset_ = 0;
  std::size_t scanned_ = 0;  // Of the recent bytes.
  // Bytes of samples that may yet be visited. Tables can claim any number that overlap or are
  // empty.
  std::uint64_t budget_ = 0;
  // These two are since the last examination.
  std::map<std::pair<metadata::Format, int>, std::uint64_t> counts_;  // By format and version.
  std::vector<Sighting> sightings_;
};

}  // namespace hdrcast::mp4
