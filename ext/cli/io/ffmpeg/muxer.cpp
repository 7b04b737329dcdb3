#include "cli/io/ffmpeg/muxer.h"

#include <fmt/core.h>

#include "cli/errors.h"

namespace hdrcast::io::ffmpeg {
namespace {

constexpr int piece_size = 1 << 18;

}  // namespace

Muxer::Muxer(const char* format, std::string options, files::OutputFile* file)
    : options_(std::move(options)),
      file_(file),
      io_(AV(avio_alloc_context)(
          static_cast<std::uint8_t*>(AV(av_malloc)(piece_size)), piece_size, 1, this, nullptr,
          [](void* self, auto* bytes, int size) {
            return static_cast<Muxer*>(self)->put({bytes, static_cast<std::size_t>(size)});
          },
          [](void* self, std::int64_t offset, int whence) -> std::int64_t {
            return whence == SEEK_SET ? static_cast<Muxer*>(self)->at_ = offset : AVERROR(EINVAL);
          })) {
  AVFormatContext* context = nullptr;
  AV(avformat_alloc_output_context2)(&context, nullptr, format, nullptr);
  if (!context) throw cli::SetupError(std::string("libavformat here cannot write ") + format);
  context_.reset(context);
  context->pb = io_.get();
  context->flags |= AVFMT_FLAG_BITEXACT;
  context->flush_packets = 0;
  context->avoid_negative_ts = AVFMT_AVOID_NEG_TS_DISABLED;
  // Packets come nearly in order, and none should wait long for the next subtitle.
  context->max_interleave_delta = AV_TIME_BASE;
  // FFmpeg 5.1 counts Dolby Vision's box, FLAC and TrueHD in MP4 as that.
  context->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
}

AVStream& Muxer::add_stream(AVRational time_base) {
  AVStream* stream = AV(avformat_new_stream)(context_.get(), nullptr);
  if (!stream) throw cli::UsageError("There are too many tracks for another container");
  stream->time_base = time_base;
  tallies_.emplace_back();
  return *stream;
}

bool Muxer::start() {
  AVDictionary* options = nullptr;  // NOLINT(misc-const-correctness): it is written to.
  AV(av_dict_parse_string)(&options, options_.c_str(), "=", ":", 0);
  const int status = AV(avformat_write_header)(context_.get(), &options);
  AV(av_dict_free)(&options);
  if (failure_) std::rethrow_exception(failure_);
  return status >= 0;
}

void Muxer::write(const AVStream& stream, Ptr<AVPacket> packet) {
  const Duration time(packet->pts);
  AV(av_packet_rescale_ts)(packet.get(), nanosecond, stream.time_base);
  Tally& tally = tallies_[stream.index];
  const int step = (context_->oformat->flags & AVFMT_TS_NONSTRICT) != 0 ? 0 : 1;
  if (tally.packets > 0) packet->dts = std::max(packet->dts, tally.last_dts + step);
  if (tally.packets++ == 0) tally.first_dts = packet->dts;
  tally.last_dts = packet->dts;
  tally.bytes += packet->size;
  packet->pts = std::max(packet->pts, packet->dts);
  packet->stream_index = stream.index;
  packet->pos = -1;
  if (const int status = AV(av_interleaved_write_frame)(context_.get(), packet.get()); status < 0) {
    require(status,
            fmt::format("a packet near {:.1f} s", 1e-9 * static_cast<double>(time.count())));
  }
}

void Muxer::finish() { require(AV(av_write_trailer)(context_.get()), "the last packets"); }

int Muxer::put(ByteView bytes) {
  try {
    if (file_) file_->write_at(at_, bytes);
    at_ += std::ssize(bytes);
    return static_cast<int>(bytes.size());
  } catch (...) {
    failure_ = std::current_exception();
    return AVERROR(EIO);
  }
}

void Muxer::require(int status, const std::string& what) const {
  if (failure_) std::rethrow_exception(failure_);
  if (status >= 0) return;
  throw cli::InputError(fmt::format("libavformat's {} muxer does not take {}: {}",
                                    context_->oformat->name, what, text_of(status)));
}

}  // namespace hdrcast::io::ffmpeg
