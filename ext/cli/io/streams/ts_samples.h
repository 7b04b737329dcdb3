// What reading and rewriting transport streams share.
#pragma once

#include "cli/io/rewrite.h"
#include "containers/ts/framer.h"
#include "containers/ts/video.h"
#include "files/output_file.h"

namespace hdrcast::io {

class PacketReader {
 public:
  explicit PacketReader(files::InputFile file) : chunks_(std::move(file)) {}

  std::optional<ts::PlacedPacket> next();

 private:
  files::Chunks chunks_;
  ts::Observer nobody_;
  ts::Framer framer_{nobody_};
  bool ended_ = false;
};

// What the tables say of the video.
Track track_of(const ts::Listing& video, std::size_t video_tracks);

void fill_sample(ts::TsVideo::Unit& unit, Sample& sample);

// For an input that has given no sample.
[[noreturn]] void refuse_without_video(const Input& input, const ts::TsVideo& video);

void rewrite_transport_stream(const Input& input, const Rewrite& rewrite,
                              files::OutputFile& output);

}  // namespace hdrcast::io
