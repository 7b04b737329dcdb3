// The tracks of the output, each with its way from the input, and what is left behind.
#pragma once

#include <list>

#include "cli/io/remux/frames.h"
#include "cli/io/remux/packets.h"
#include "cli/io/remux/route.h"

namespace hdrcast::io::remux {

struct Lane {
  Route route;
  std::optional<Frames> frames;  // For video that we read.
  std::int64_t video_track = 0;  // Its place among the output's video tracks.
  std::uint64_t packets_read = 0;
  ffmpeg::Muxer::Tally written;
};

struct Lanes {
  // Throws UsageError for sound or video that the target cannot hold.
  Lanes(const Input& input, const Rewrite& rewrite, const Target& named);
  Lanes(const Lanes&) = delete;
  Lanes& operator=(const Lanes&) = delete;
  ~Lanes() = default;

  [[nodiscard]] Frames& video() const { return chosen->frames.value(); }

  const Companion* companion;
  bool has_no_rpus;  // The chosen track, after the edit.
  std::string name;  // Of the file that the user gave.
  Source source;
  Target target;
  Packets::Span kept;
  std::list<Lane> all;  // In the output's order.
  Lane* chosen = nullptr;
  std::vector<std::string> left_out;  // Tracks.

 private:
  void add_video(const SourceTrack& track, const Input& input, const Rewrite& rewrite);
  void add_other(const SourceTrack& track);
};

}  // namespace hdrcast::io::remux
