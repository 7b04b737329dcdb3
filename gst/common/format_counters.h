// A field of `stats` for each format, under the format's name.
#pragma once

#include <deque>

#include "common/element.h"
#include "core/metadata/format.h"

namespace hdrcast::common {

class FormatCounters {
 public:
  explicit FormatCounters(Element& owner) {
    for (const metadata::Format format : metadata::all_formats) {
      counters_.emplace_back(owner, name_of(format));
    }
  }

  void count(metadata::Format format) { ++counters_[index_of(format)]; }

 private:
  std::deque<Element::Counter> counters_;  // The owner keeps their addresses.
};

}  // namespace hdrcast::common
