// Gets a new coded sequence, which alone can end most formats or change what holds for a sequence.
//
// The encoder is asked for a key frame, which comes after its look-ahead. x264enc then gives an IDR
// picture. So does x265enc with closed GOPs, but with open ones it gives a CRA picture, which
// starts no sequence. That has no leading pictures, so it loses nothing by becoming a BLA picture,
// which does.
#pragma once

#include <gst/gst.h>

#include "codecs/id.h"
#include "codecs/sei_editor.h"

namespace hdrcast::elements::sei_insert {

class SequenceStarter {
 public:
  // Longer than any look-ahead.
  static constexpr int patience = 300;

  // Takes the access units in decoding order. If one is to start the sequence that was asked for,
  // `unit` then says so, and the splices make it so.
  std::vector<codecs::Splice> follow(codecs::Id codec, ByteView bytes, codecs::AccessUnit& unit,
                                     bool relayed);

  // Sends the request up through this sink pad. False if one is under way.
  bool ask(GstPad* sink);
  // Whether the request has gone unanswered for `patience` pictures.
  [[nodiscard]] bool is_overdue() const { return waited_ >= patience; }

 private:
  std::optional<int> waited_;
  std::int64_t highest_order_ = 0;
};

}  // namespace hdrcast::elements::sei_insert
