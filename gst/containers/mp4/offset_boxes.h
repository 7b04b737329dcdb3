// The boxes that hold offsets or sizes, each made again for a relocated file.
#pragma once

#include "containers/mp4/fragment.h"
#include "containers/mp4/relocation.h"

namespace hdrcast::mp4 {

struct NewBox {
  FourCc type;
  Bytes body;
};

// Where 32 bits no longer hold an offset, a box takes its 64-bit form. If it has none, these throw.
class OffsetBoxes {
 public:
  OffsetBoxes(const ByteSource& source, const Relocation& relocation)
      : source_(source), relocation_(relocation) {}

  // Empty if no size changes.
  [[nodiscard]] std::optional<NewBox> sample_sizes(const Box& stbl) const;
  // stco or co64.
  [[nodiscard]] NewBox chunk_offsets(const Box& box) const;
  [[nodiscard]] NewBox auxiliary_offsets(const Box& saio, std::uint64_t base) const;
  [[nodiscard]] NewBox item_locations(const Box& iloc) const;

  [[nodiscard]] NewBox fragment_header(const Box& tfhd, const TrackFragment& fragment) const;
  [[nodiscard]] NewBox run(const Run& run, const TrackFragment& fragment, bool is_edited) const;
  [[nodiscard]] NewBox segment_index(const Box& sidx) const;
  [[nodiscard]] NewBox subsegment_index(const Box& ssix, const Box& sidx) const;
  [[nodiscard]] NewBox random_access(const Box& tfra) const;
  [[nodiscard]] NewBox random_access_size(const Box& mfro, const Box& mfra) const;

 private:
  // A box that an earlier round of planning has widened stays wide, so that the rounds end.
  [[nodiscard]] bool must_widen(const Box& box, std::uint64_t largest) const;
  // A count, then so many offsets from `base`. Gives whether they now have 64 bits.
  bool append_offsets(Bytes& body, Fields fields, bool is_wide, std::uint64_t base) const;
  static void require_fit(const Box& box, std::uint64_t value, std::size_t bits);

  const ByteSource& source_;
  const Relocation& relocation_;
};

}  // namespace hdrcast::mp4
