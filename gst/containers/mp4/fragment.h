// What a moof box says of its samples (ISO/IEC 14496-12 8.8).
#pragma once

#include "containers/mp4/movie.h"

namespace hdrcast::mp4 {

// A trun box.
struct Run {
  enum Flag : std::uint16_t {
    has_data_offset = 0x001,
    has_first_flags = 0x004,
    has_durations = 0x100,
    has_sizes = 0x200,
    has_flags = 0x400,
    has_composition_offsets = 0x800,
  };

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
  // Of one sample, or `otherwise` if the run lacks that column.
  [[nodiscard]] std::uint32_t value(Flag column, std::uint32_t sample,
                                    std::uint32_t otherwise) const;

  Box box;
  std::uint32_t flags = 0;
  std::uint32_t count = 0;
  std::uint64_t data = 0;  // The offset of its first sample.
  std::vector<std::uint32_t> table;
};

// A traf box.
struct TrackFragment {
  Box box;
  std::uint32_t track_id = 0;
  std::uint64_t base = 0;  // What the offsets in trun and saio count from.
  bool states_base = false;
  SampleDefaults defaults;
  std::optional<std::uint64_t> decode_time;
  std::vector<Run> runs;
};

std::vector<TrackFragment> read_fragment(const ByteSource& source, const Box& moof,
                                         const Movie& movie);

}  // namespace hdrcast::mp4
