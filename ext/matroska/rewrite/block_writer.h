// Edits the video track's blocks, and writes them anew.
#pragma once

#include <set>

#include "matroska/rewrite/rewriter.h"
#include "matroska/rewrite/sink.h"

namespace hdrcast::matroska {

// What the written blocks hold, which the TrackEntry and the Cues must agree with.
struct BlockFacts {
  std::set<std::uint64_t> t35_ids;
  std::uint64_t largest_addition_id = 0;
  bool split_laces = false;
};

// For one pass over the blocks, in order.
class BlockWriter {
 public:
  BlockWriter(Document& document, FrameEdit edit) : document_(&document), edit_(std::move(edit)) {}

  // `stored` is the SimpleBlock or BlockGroup that `block` was read from.
  void write(const Header& stored, Block block, Sink& sink);

  [[nodiscard]] const BlockFacts& facts() const { return facts_; }

 private:
  [[nodiscard]] Element element_for(const Block& block, const Frame& frame,
                                    const std::vector<Bytes>& old_additions);
  void replace_additions(Master& group, const std::vector<Bytes>& messages);
  void note_additions(const Master& group);

  Document* document_;
  FrameEdit edit_;
  BlockFacts facts_;
  std::optional<std::int64_t> last_ticks_;  // Of the frame before.
};

}  // namespace hdrcast::matroska
