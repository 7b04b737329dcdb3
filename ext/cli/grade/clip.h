// What is known of a clip without decoding it.
#pragma once

#include "cli/io/reader.h"

namespace hdrcast::grade {

// What ties a grade file to its clip.
struct ClipIdentity {
  std::string name;  // Only for people: a clip may be renamed.
  std::uint64_t frames = 0;
  std::string fingerprint;  // Of the coded pictures, whatever their container and metadata.
};

// Grade files of 0.1.0 count the pictures that an edit list hides too.
struct Untrimmed {
  std::string fingerprint;
  std::vector<std::uint64_t> hidden;  // Their numbers by that count, rising.
};

struct Clip {
  io::Input input;
  ClipIdentity identity;
  Untrimmed untrimmed;
  codecs::FrameRate frame_rate;
  io::Turn turn;
  bool is_hlg = false;  // Its first HDR picture is.
  bool has_vivid = false;
};

Clip read_clip(const io::Input& input);

}  // namespace hdrcast::grade
