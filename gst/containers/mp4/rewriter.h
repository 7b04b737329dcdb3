// Copies boxes while the signalling and the sizes of samples change, and corrects every size and
// offset that this touches. It works in two steps: plan(), then write() for each box in turn.
#pragma once

#include <functional>

#include "containers/mp4/offset_boxes.h"
#include "containers/mp4/signalling.h"

namespace hdrcast::mp4 {

using Sink = std::function<void(ByteView)>;

// In pieces, so that its size costs no memory.
void copy(const ByteSource& source, std::uint64_t begin, std::uint64_t end, const Sink& sink);

class Rewriter {
 public:
  Rewriter(Movie movie, Signals signals) : movie_(std::move(movie)), signals_(std::move(signals)) {}

  void set_signals(Signals signals) { signals_ = std::move(signals); }
  // Before planning: the new sizes of one track's samples.
  void resize_samples(std::uint32_t track_id, Shifts shifts);
  // A box that the caller writes has changed its size.
  void note_resized(std::uint64_t end, std::uint64_t old_size, std::uint64_t new_size) {
    relocation_.boxes.add(end, old_size, new_size);
  }

  // For all boxes in the source. Those before it must have been planned.
  void plan(const ByteSource& source);
  // Of an mdat box only the header is written, and false is given: its data is the caller's.
  bool write(const ByteSource& source, const Box& box, const Sink& sink);

  [[nodiscard]] const Relocation& relocation() const { return relocation_; }
  [[nodiscard]] const Signals& signals() const { return signals_; }

 private:
  // One walk over boxes, which either writes them or notes their new sizes.
  struct Walk {
    const ByteSource& source;
    const Sink* sink = nullptr;
    Shifts* shifts = nullptr;
    std::vector<Box> parents;
  };

  void visit(Walk& walk, const Box& box);
  void visit_children(Walk& walk, const Box& box, std::size_t fields);
  void visit_media(const Walk& walk, const Box& mdat) const;
  void enter(const ByteSource& source, const Box& box);
  [[nodiscard]] std::optional<NewBox> remade(const Walk& walk, const Box& box) const;
  [[nodiscard]] std::optional<NewBox> remade_in_table(const ByteSource& source, const Box& box,
                                                      const Track& track) const;
  [[nodiscard]] std::optional<NewBox> remade_in_fragment(const ByteSource& source, const Box& box,
                                                         const TrackFragment& fragment) const;

  Movie movie_;
  Signals signals_;
  Relocation relocation_;
  std::optional<std::uint32_t> edited_track_;
  std::vector<TrackFragment> fragments_;  // Of the last moof box.
  std::optional<Box> last_index_;
};

}  // namespace hdrcast::mp4
