// The kinds of file that the command writes.
#pragma once

#include "cli/io/reader.h"

namespace hdrcast::io::remux {

struct Target {
  const char* name;  // For people, to follow "cannot be put into".
  std::vector<std::string_view> extensions;
  Container container;
  std::vector<codecs::Id> codecs;
  const char* muxer = nullptr;  // libavformat's.
  const char* options = "";
  bool is_ivf = false;
  bool is_webm = false;
  bool has_long_packets = false;
  bool may_be_quicktime = false;
};

// Null if the extension names none.
const Target* target_named_by(const std::string& path);
// What the input is, by its content.
const Target& target_like(const Input& input);
// Whether a file of the first kind, rewritten in place, is one of the second.
bool fits(const Target& own, const Target& target);

// Throws UsageError, which names the extensions that would do.
void require_codec(const Target& target, codecs::Id codec);

}  // namespace hdrcast::io::remux
