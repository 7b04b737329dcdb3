// All that an input has: its video tracks, which we read, and the rest, which libavformat does.
#pragma once

#include <deque>

#include "cli/io/ffmpeg/demuxer.h"

namespace hdrcast::io::remux {

struct SourceTrack {
  enum class Kind : std::uint8_t { video, sound, subtitles, cover, data };

  // Null if libavformat does not know the track.
  [[nodiscard]] const AVStream* stream() const { return parts.empty() ? nullptr : parts.front(); }

  Kind kind = Kind::data;
  std::string name;          // For people.
  std::optional<Input> own;  // If it is video that we read.
  // In a transport stream, a track may go on in another stream.
  std::vector<AVStream*> parts;
  // Of sound: its codec or its set-up changes, as no other container's may.
  bool varies = false;
  int most_channels = 0;
  std::uint64_t pes_packets = 0;  // By our own count, in a transport stream.
};

struct Source {
  // With `video_only`, the tracks are only the input's chosen one. Throws InputError.
  Source(const Input& input, bool video_only);

  // For the chapters and the tags. Null if it can have none.
  [[nodiscard]] const AVFormatContext* file() const {
    return demuxers.empty() ? nullptr : &demuxers.front().file();
  }

  std::deque<ffmpeg::Demuxer> demuxers;
  std::vector<SourceTrack> tracks;  // In the input's order.
  std::size_t chosen = 0;           // Among these.
  std::vector<const AVStream*> attachments;
  bool has_other_services = false;
};

}  // namespace hdrcast::io::remux
