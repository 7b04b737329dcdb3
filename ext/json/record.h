// What one line of a JSON Lines file says about one picture.
#pragma once

#include "core/metadata/picture_metadata.h"

namespace hdrcast::json {

// Of the form as a whole. It rises when an older reader would misread a line.
inline constexpr int format_version = 1;

struct Entry {
  metadata::MessagePtr message;
  bool own = true;  // False if it persists from an earlier picture.
};

using Entries = std::vector<Entry>;

struct Record {
  std::uint64_t frame = 0;  // In display order, from 0.
  std::optional<Duration> pts;
  Entries messages;
};

// The picture's own messages, then those that persist. Its place in display order must be settled.
Entries entries_of(const metadata::PictureMetadata& picture);

metadata::FormatSet formats_of(const Entries& entries);
// Those of these formats.
Entries only(Entries entries, metadata::FormatSet formats);

}  // namespace hdrcast::json
