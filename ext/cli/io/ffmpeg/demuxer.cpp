#include "cli/io/ffmpeg/demuxer.h"

#include <fmt/core.h>

#include "cli/errors.h"
#include "cli/io/mp4/file_source.h"
#include "containers/mp4/movie.h"

namespace hdrcast::io::ffmpeg {
namespace {

constexpr int buffer_size = 1 << 16;

const char* demuxer_for(Container container) {
  if (container == Container::transport_stream) return "mpegts";
  return container == Container::mp4 ? "mov" : "matroska";
}

}  // namespace

Demuxer::Demuxer(const Input& input, const Settings& settings)
    : name_(input.location),
      file_(input.file()),
      begin_(static_cast<std::int64_t>(settings.begin)),
      size_(static_cast<std::int64_t>(std::min(settings.end, file_.size())) - begin_),
      io_(AV(avio_alloc_context)(
          static_cast<std::uint8_t*>(AV(av_malloc)(buffer_size)), buffer_size, 0, this,
          [](void* self, std::uint8_t* into, int size) {
            return static_cast<Demuxer*>(self)->read({into, static_cast<std::size_t>(size)});
          },
          nullptr,
          [](void* self, std::int64_t offset, int whence) {
            return static_cast<Demuxer*>(self)->seek(offset, whence);
          })) {
  AVDictionary* options = nullptr;
  const auto set = [&](const char* name, int value) {
    AV(av_dict_set_int)(&options, name, value, 0);
  };
  set("max_streams", 2048);
  set("scan_all_pmts", 1);
  set("skip_estimate_duration_from_pts", 1);
  set("ignore_editlist", settings.follows_edits ? 0 : 1);
  AVFormatContext* context = AV(avformat_alloc_context)();
  context->pb = io_.get();
  const int status = AV(avformat_open_input)(
      &context, "", AV(av_find_input_format)(demuxer_for(container_of(input))), &options);
  AV(av_dict_free)(&options);
  context_.reset(context);
  if (failure_) std::rethrow_exception(failure_);
  if (status < 0) {
    throw cli::InputError(fmt::format("libavformat cannot read {}: {}", name_, text_of(status)));
  }
  for (AVStream* stream : streams()) want(*stream, false);
  if (container_of(input) == Container::mp4) read_titles();
}

// FFmpeg 5.1 writes a track's title as QuickTime does, but does not read it.
void Demuxer::read_titles() {
  using mp4::operator""_cc;
  const mp4_file::FileSource source(file_);
  const mp4::Movie movie = source.naming_errors([&] { return mp4::read_movie(source); });
  for (AVStream* stream : streams()) {
    const mp4::Track* track = movie.track_with(stream->id);
    try {
      const auto data = track ? mp4::Children(source, track->trak).find("udta"_cc) : std::nullopt;
      const auto name = data ? mp4::Children(source, *data).find("name"_cc) : std::nullopt;
      if (!name) continue;
      const Bytes title = body_of(source, *name);
      AV(av_dict_set)(&stream->metadata, "title", std::string(title.begin(), title.end()).c_str(),
                      0);
    } catch (const mp4::Error&) {  // NOLINT(bugprone-empty-catch): makers put anything in there.
    }
  }
}

// Its headers end with the first PMT, which may be another service's.
AVStream* Demuxer::stream_on(int pid) {
  constexpr std::int64_t reach = 32 << 20;
  const auto find = [&] { return std::ranges::find(streams(), pid, &AVStream::id); };
  if (find() != streams().end()) return *find();
  const auto packet = make_packet();
  while (find() == streams().end() && at_ < reach &&
         AV(av_read_frame)(context_.get(), packet.get()) >= 0) {
    AV(av_packet_unref)(packet.get());
  }
  for (AVStream* stream : streams()) want(*stream, stream->discard == AVDISCARD_NONE);
  AV(av_seek_frame)(context_.get(), -1, 0, AVSEEK_FLAG_BYTE);
  return find() == streams().end() ? nullptr : *find();
}

// A stream that it can make nothing of stays without its parameters.
void Demuxer::probe() { AV(avformat_find_stream_info)(context_.get(), nullptr); }

Ptr<AVPacket> Demuxer::next() {
  while (true) {
    auto packet = make_packet();
    const int status = AV(av_read_frame)(context_.get(), packet.get());
    if (failure_) std::rethrow_exception(failure_);
    // A recording may stop in the middle of a packet.
    if (status == AVERROR_EOF || (status < 0 && at_ >= size_)) return nullptr;
    if (status < 0) {
      throw cli::InputError(fmt::format("libavformat cannot read {} past offset {}: {}", name_,
                                        begin_ + at_, text_of(status)));
    }
    AVStream& stream = *streams()[packet->stream_index];
    if (stream.discard == AVDISCARD_NONE) {
      if (packet->pos >= 0) packet->pos += begin_;
      return packet;
    }
    want(stream, false);  // A transport stream has gained it.
  }
}

int Demuxer::read(std::span<std::uint8_t> into) {
  const auto room = std::clamp<std::int64_t>(size_ - at_, 0, std::ssize(into));
  try {
    const auto count = static_cast<int>(file_.read_some(begin_ + at_, into.first(room)));
    at_ += count;
    return count > 0 ? count : AVERROR_EOF;
  } catch (...) {
    failure_ = std::current_exception();
    return AVERROR(EIO);
  }
}

std::int64_t Demuxer::seek(std::int64_t offset, int whence) {
  if (whence == AVSEEK_SIZE) return size_;
  return (whence & ~AVSEEK_FORCE) == SEEK_SET ? at_ = offset : AVERROR(EINVAL);
}

bool is_attachment(const AVStream& stream) {
  return stream.codecpar->codec_type == AVMEDIA_TYPE_ATTACHMENT ||
         (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
}

}  // namespace hdrcast::io::ffmpeg
