// libavformat's writer, into a file that has no name yet.
#pragma once

#include "cli/io/ffmpeg/library.h"
#include "files/output_file.h"

namespace hdrcast::io::ffmpeg {

class Muxer {
 public:
  // `options` are as in "a=1:b=2". With a null file, nothing is kept.
  Muxer(const char* format, std::string options, files::OutputFile* file);
  Muxer(const Muxer&) = delete;
  Muxer& operator=(const Muxer&) = delete;
  ~Muxer() = default;

  [[nodiscard]] AVFormatContext& file() const { return *context_; }
  // The muxer may choose another time base.
  AVStream& add_stream(AVRational time_base);

  // False if it does not take these streams.
  [[nodiscard]] bool start();
  // The packet is timed in nanoseconds. What the container would refuse as too early comes a tick
  // after the packet before.
  void write(const AVStream& stream, Ptr<AVPacket> packet);
  void finish();

  struct Tally {
    std::uint64_t packets = 0;
    std::uint64_t bytes = 0;
    std::int64_t first_dts = 0;  // These two are in the stream's time base.
    std::int64_t last_dts = 0;
  };
  [[nodiscard]] const Tally& written_to(const AVStream& stream) const {
    return tallies_[stream.index];
  }

 private:
  struct Free {
    void operator()(AVFormatContext* context) const { AV(avformat_free_context)(context); }
  };

  int put(ByteView bytes);
  void require(int status, const std::string& what) const;

  std::string options_;
  files::OutputFile* file_;
  std::int64_t at_ = 0;
  std::exception_ptr failure_;
  Ptr<AVIOContext> io_;
  std::unique_ptr<AVFormatContext, Free> context_;
  std::vector<Tally> tallies_;
};

}  // namespace hdrcast::io::ffmpeg
