// Writes a stream again with other dynamic metadata. Nothing is encoded anew.
#pragma once

#include <functional>

#include "cli/io/pictures.h"
#include "json/record.h"

namespace hdrcast::editing {

struct Edit {
  // The formats that change. All others stay as they are.
  metadata::FormatSet formats;
  // What is to apply to a picture in those formats, or nothing to leave it as it is. It is asked
  // once for each picture, hidden ones too, in display order, before any output is made. An entry
  // that is not `own` is written only where it would not persist. Null removes the formats from the
  // whole stream.
  std::function<std::optional<json::Entries>(const io::Picture&)> messages;
  // Told how many pictures are shown, before any output is made. It may throw, or be null.
  std::function<void(std::uint64_t pictures)> after_last;
  bool every_picture = false;     // Write each entry, even where it would persist.
  bool video_only = false;        // Leave out every other track.
  std::string label = "Writing";  // Of the progress bar.
};

using Counts = std::array<std::uint64_t, metadata::all_formats.size()>;  // By index_of(Format).

struct Outcome {
  std::size_t tracks = 0;  // The other counts are their sums.
  std::uint64_t pictures = 0;
  Counts written{};          // Messages that were put in.
  Counts removed{};          // Messages of the input that were taken out or replaced.
  metadata::FormatSet held;  // What the output has.
  std::uint64_t faults = 0;  // Damage in the input, which has been reported as warnings.
};

// The output is written whole or not at all, and its signalling agrees with what it then holds.
// Throws UsageError if the codec or the container cannot carry a message.
Outcome write_edited(const io::Input& input, const Edit& edit, const std::string& output);
// The same edit on each of several tracks of one input.
Outcome write_edited(std::span<const io::Input> tracks, const Edit& edit,
                     const std::string& output);

}  // namespace hdrcast::editing
