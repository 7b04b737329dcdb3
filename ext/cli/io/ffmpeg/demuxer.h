// libavformat's reader of a file that we have open, and whose container we know.
#pragma once

#include "cli/io/ffmpeg/library.h"
#include "cli/io/reader.h"

namespace hdrcast::io::ffmpeg {

class Demuxer {
 public:
  struct Settings {
    // The part of a transport stream to read.
    std::uint64_t begin = 0;
    std::uint64_t end = UINT64_MAX;
    bool follows_edits = true;
  };

  // Reads the headers. No stream is wanted yet. Throws InputError.
  Demuxer(const Input& input, const Settings& settings);
  Demuxer(const Demuxer&) = delete;
  Demuxer& operator=(const Demuxer&) = delete;
  ~Demuxer() = default;

  [[nodiscard]] const AVFormatContext& file() const { return *context_; }
  [[nodiscard]] std::span<AVStream*> streams() const {
    return {context_->streams, context_->nb_streams};
  }
  // Before any packet is taken. Null if there is none.
  AVStream* stream_on(int pid);

  static void want(AVStream& stream, bool wanted = true) {
    stream.discard = wanted ? AVDISCARD_NONE : AVDISCARD_ALL;
  }
  // Decodes the start of the wanted streams, for the parameters that the headers leave out.
  void probe();
  // Of a wanted stream, with `pos` counted from the start of the file. Null at the end.
  Ptr<AVPacket> next();

 private:
  struct Close {
    void operator()(AVFormatContext* context) const { AV(avformat_close_input)(&context); }
  };

  void read_titles();
  int read(std::span<std::uint8_t> into);
  std::int64_t seek(std::int64_t offset, int whence);

  std::string name_;
  files::InputFile file_;
  std::int64_t begin_;
  std::int64_t size_;
  std::int64_t at_ = 0;
  std::exception_ptr failure_;
  Ptr<AVIOContext> io_;
  std::unique_ptr<AVFormatContext, Close> context_;
};

// A cover or a font, which has no place in time.
bool is_attachment(const AVStream& stream);

}  // namespace hdrcast::io::ffmpeg
