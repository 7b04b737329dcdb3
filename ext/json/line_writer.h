// Records and messages as JSON text.
#pragma once

#include "json/record.h"

namespace hdrcast::json {

// One object: the coded integers under the standard's names, in the order of the syntax. A field
// inside loops is an array for each loop, with null where a turn does not send it. It is "{}" for a
// message that is only carried.
std::string fields_text(const metadata::Message& message);

class LineWriter {
 public:
  // With its line feed. The text lasts until the next call.
  std::string_view line(const Record& record);

 private:
  // Most pictures repeat the message before them.
  struct Cached {
    metadata::MessagePtr message;
    std::string text;
  };

  const std::string& text_of(const metadata::MessagePtr& message);

  std::string line_;
  std::array<Cached, metadata::all_formats.size()> cache_;
};

}  // namespace hdrcast::json
