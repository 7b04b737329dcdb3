// Every sample of a video track in decoding order: those in the moov box, then those of fragments.
// Edit lists hide none of them.
#pragma once

#include <deque>

#include "containers/mp4/fragment.h"
#include "containers/mp4/sample_entry.h"
#include "containers/mp4/sample_table.h"

namespace hdrcast::mp4 {

class SampleIndex {
 public:
  // `header` holds the movie, and `media` the fragments. All must outlive this.
  SampleIndex(const ByteSource& header, const Movie& movie, const Track& track,
              const ByteSource& media);

  // No fragment is looked for from there on.
  void end_at(std::uint64_t offset) { end_ = offset; }

  // Empty samples are left out.
  std::optional<SamplePlace> next();

  [[nodiscard]] const std::vector<SampleEntry>& entries() const { return entries_; }

 private:
  std::optional<SamplePlace> next_in_fragments();
  bool read_next_fragment();
  void require_same_entries(const Box& moov) const;

  const Movie& movie_;
  const Track& track_;
  const ByteSource& media_;
  std::vector<SampleEntry> entries_;
  SampleTable table_;
  std::uint64_t count_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t time_ = 0;

  std::uint64_t next_box_;
  std::uint64_t end_ = media_.end();
  std::deque<TrackFragment> fragments_;
  std::size_t run_ = 0;
  std::uint32_t sample_ = 0;
  std::uint64_t offset_ = 0;
};

}  // namespace hdrcast::mp4
