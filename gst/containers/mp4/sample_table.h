// Walks the tables of an stbl box side by side, so that their length costs no memory.
#pragma once

#include "containers/mp4/box.h"

namespace hdrcast::mp4 {

// Where a sample is, and when it is due in its track's timescale.
struct SamplePlace {
  std::uint64_t offset = 0;
  std::uint32_t size = 0;
  std::uint32_t description = 1;  // Counts the sample entries from 1.
  std::uint64_t decode_time = 0;
  std::int32_t composition_offset = 0;
  std::uint32_t duration = 0;

  [[nodiscard]] std::uint64_t end() const { return offset + size; }
};

class SampleTable {
 public:
  SampleTable(const ByteSource& source, const Box& stbl)
      : SampleTable(source, Children(source, stbl)) {}

  // All but the decode time, which is the sum of the durations.
  std::optional<SamplePlace> next();
  [[nodiscard]] std::uint32_t size() const { return sample_count_; }

 private:
  // Pairs of a count and a value, as in stts and ctts.
  class RunLengths {
   public:
    RunLengths(const ByteSource& source, const std::optional<Box>& box);
    // Players hold the last value where the table ends early.
    std::uint32_t next();

   private:
    std::optional<Fields> fields_;
    std::uint32_t entries_ = 0;
    std::uint32_t repeats_ = 0;
    std::uint32_t value_ = 0;
  };

  SampleTable(const ByteSource& source, const Children& tables);
  std::uint32_t next_size();
  void start_chunk();
  void read_next_change();

  Fields sizes_;
  Fields chunk_offsets_;
  Fields chunk_layout_;
  RunLengths durations_;
  RunLengths composition_offsets_;

  std::uint32_t sample_count_ = 0;
  std::uint32_t samples_read_ = 0;
  std::uint32_t constant_size_ = 0;
  std::size_t size_bits_ = 32;
  std::uint32_t size_pair_ = 0;  // Of 4-bit sizes.

  std::size_t offset_size_ = 4;
  std::uint32_t chunk_count_ = 0;
  std::uint32_t chunk_ = 0;
  std::uint32_t changes_left_ = 0;
  std::optional<std::uint32_t> next_change_;  // The chunk at which stsc's next entry starts.
  std::uint32_t samples_per_chunk_ = 0;
  std::uint32_t left_in_chunk_ = 0;
  std::uint32_t description_ = 1;
  std::uint64_t offset_ = 0;
};

}  // namespace hdrcast::mp4
