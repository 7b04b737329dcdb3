// Keeps a byte stream's parameter sets, so that they can be repeated where receivers tune in.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <ranges>

#include "codecs/splices.h"

namespace hdrcast::codecs {

class ParameterSets {
 public:
  // Takes the access units in decoding order.
  void follow(ByteView access_unit, const NalLayout& layout) {
    for (const ParameterSet& set : layout.parameter_sets) {
      if (!set.id) {
        // It may have replaced any of its kind, and a stale one must never be sent.
        std::erase_if(held_, [&](const auto& held) { return held.first.first == set.kind; });
        continue;
      }
      const ByteView nal = access_unit.subspan(set.nal.offset, set.nal.size);
      Held& held = held_[{set.kind, *set.id}];
      const bool changes = !std::ranges::equal(held.nal, nal);
      held = {{nal.begin(), nal.end()}, set.sequence_id};
      if (changes && set.kind == Kind::sequence) {
        // Decoders drop the picture parameter sets that were read by the old one.
        std::erase_if(held_, [&](const auto& other) { return other.second.sequence_id == set.id; });
      }
    }
  }

  // Adds those that the access unit lacks to its other edits. They go behind the delimiter and
  // behind any set that they may refer to, and so ahead of the SEI that needs them. `edit` may be
  // null.
  void repeat(const NalLayout& layout, std::vector<Splice>& splices,
              const std::function<Bytes(ByteView)>& edit = {}) const {
    // From the last, since each goes ahead of whatever else has its place.
    for (const auto& [key, held] : std::views::reverse(held_)) {
      std::size_t place = layout.delimiter_end;
      bool carried = false;
      for (const ParameterSet& set : layout.parameter_sets) {
        carried = carried || (set.kind == key.first && set.id == key.second);
        if (set.kind < key.first) place = std::max(place, set.nal.end());
      }
      if (carried) continue;
      Splice splice{{place, 0}, {0, 0, 0, 1}};
      std::ranges::copy(edit ? edit(held.nal) : held.nal, std::back_inserter(splice.bytes));
      add_splice_ahead(splices, std::move(splice));
    }
  }

 private:
  using Kind = ParameterSet::Kind;

  struct Held {
    Bytes nal;
    std::optional<int> sequence_id;
  };

  std::map<std::pair<Kind, int>, Held> held_;  // By kind and id.
};

}  // namespace hdrcast::codecs
