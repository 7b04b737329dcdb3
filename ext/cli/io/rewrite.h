// Copies a file while one video track's samples change. All else stays.
#pragma once

#include <functional>

#include "cli/io/splices.h"
#include "codecs/track_content.h"

namespace hdrcast::io {

// Sees exactly the samples that the input's Reader gives, in that order, each with the track as it
// then stands. It may change `data` and `additions`.
using SampleEdit = std::function<void(const Track&, Sample&)>;

// The file that the input has been rendered from. All but the pictures comes from there.
struct Companion {
  Input input;
  Splices splices;
  std::vector<Duration> times;  // When each frame is shown, and then when the last ends.
  bool is_excerpt = false;      // The other tracks are cut to these times.
};

struct Rewrite {
  // Called for each pass over the samples, and every pass gives the same bytes. Null if only the
  // signalling is to change.
  std::function<SampleEdit()> start_pass;
  codecs::TrackContent content;          // After the edit.
  std::function<void(double)> progress;  // From 0 to 1. Never null.
  bool video_only = false;               // Every other track is left out.
  std::optional<Companion> companion;
  std::optional<Turn> turn;    // For Matroska, in place of the track's own.
  bool others_follow = false;  // Each other video track will add its own to the file's signalling.
};

// The extension of `output` picks the container. With no known one, and in place, the input's
// is kept. The file is written whole or not at all.
void rewrite(const Input& input, const Rewrite& rewrite, const std::string& output);

// Prepares the rewrite of one track, and hands it to `write`, or else leaves that track alone.
using TrackJob = std::function<void(const Input& track, const std::function<void(Rewrite)>& write)>;

// Likewise for several tracks of one input, each on the result of the one before.
void rewrite_each(std::span<const Input> tracks, const TrackJob& job, const std::string& output);

}  // namespace hdrcast::io
