#include "cli/io/remux/packets.h"

namespace hdrcast::io::remux {
namespace {

using ffmpeg::time_of;

// Enough to see each track start, unless it starts much later than the others.
constexpr int first_packets = 256;
constexpr std::int64_t first_bytes = 8 << 20;

bool is_hidden(const AVPacket& packet) { return (packet.flags & AV_PKT_FLAG_DISCARD) != 0; }

}  // namespace

Packets::Packets(Source& source, const Splices& splices, Span kept, Hidden hidden)
    : splices_(&splices), kept_(kept), hidden_(hidden) {
  for (ffmpeg::Demuxer& demuxer : source.demuxers) {
    if (std::ranges::count(demuxer.streams(), AVDISCARD_NONE, &AVStream::discard) == 0) continue;
    Inlet& inlet = inlets_.emplace_back(&demuxer);
    std::int64_t bytes = 0;
    for (int count = 0; count < first_packets && bytes < first_bytes && read(inlet); ++count) {
      const auto& [stream, packet] = inlet.waiting.back();
      const Duration time(packet->pts);
      bytes += packet->size;
      earliest_ = std::min(earliest_, time);
      // Edit lists and a codec's delay put what is not to be played before 0.
      const bool may_be_trimmed = demuxer.file().iformat->name != std::string_view("mpegts");
      start_ = std::min(start_, may_be_trimmed ? std::max(time, Duration()) : time);
    }
  }
}

std::optional<Packets::Item> Packets::take_by(Duration time) {
  Inlet* first = nullptr;
  for (Inlet& inlet : inlets_) {
    if (inlet.waiting.empty() && !read(inlet)) continue;
    const Duration due(inlet.waiting.front().packet->dts);
    if (due > time || (first && due == time)) continue;
    time = due;
    first = &inlet;
  }
  if (!first) return std::nullopt;
  Item item = std::move(first->waiting.front());
  first->waiting.pop_front();
  return item;
}

bool Packets::read(Inlet& inlet) {
  while (auto packet = inlet.demuxer ? inlet.demuxer->next() : nullptr) {
    const AVStream& stream = *inlet.demuxer->streams()[packet->stream_index];
    retime(stream, *packet);
    if (!keeps(stream, *packet)) continue;
    inlet.waiting.push_back({&stream, std::move(packet)});
    return true;
  }
  inlet.demuxer = nullptr;
  return false;
}

void Packets::retime(const AVStream& stream, AVPacket& packet) {
  Progress& progress = progress_[&stream];
  if (packet.pos >= 0) progress.offset = packet.pos;
  const std::int64_t pts = packet.pts == AV_NOPTS_VALUE ? packet.dts : packet.pts;
  const Duration lead =
      packet.dts == AV_NOPTS_VALUE ? Duration() : time_of(pts - packet.dts, stream.time_base);
  Duration time = pts == AV_NOPTS_VALUE
                      ? progress.next.value_or(splices_->start())
                      : splices_->of_other_track(progress.offset, time_of(pts, stream.time_base));
  Duration duration = time_of(packet.duration, stream.time_base);

  // One damaged timestamp would hold up all that follows it.
  if (stream.codecpar->codec_type == AVMEDIA_TYPE_AUDIO && progress.next &&
      abs(time - *progress.next) > std::chrono::seconds(1) &&
      splices_->is_astray(progress.offset, time)) {
    time = *progress.next;
  }
  // Matroska rounds to milliseconds, but sound runs on without gaps.
  AVCodecParameters& codec = *stream.codecpar;
  if (codec.codec_type == AVMEDIA_TYPE_AUDIO && codec.sample_rate > stream.time_base.den) {
    const Duration tick = time_of(1, stream.time_base);
    const Duration exact =
        time_of(AV(av_get_audio_frame_duration2)(&codec, packet.size), {1, codec.sample_rate});
    if (abs(exact - duration) <= tick) duration = exact;
    if (progress.next && abs(time - *progress.next) <= tick) time = *progress.next;
  }
  progress.next = time + duration;
  packet.pts = time.count();
  packet.dts = (time - lead).count();
  packet.duration = duration.count();
}

bool Packets::keeps(const AVStream& stream, AVPacket& packet) {
  const Duration time(packet.pts);
  const Duration end = time + Duration(packet.duration);
  bool& has_played = progress_[&stream].has_played;
  const bool is_subtitle = stream.codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE;
  const Duration needed_from = is_subtitle ? hidden_.from : hidden_.from - hidden_.pre_roll;
  if (is_hidden(packet) && (has_played || end <= needed_from)) return false;
  has_played = !is_hidden(packet);
  if ((time < kept_.begin && end <= kept_.begin) || time >= kept_.end) return false;
  if (is_subtitle) {
    // One that began long before a trim would make the whole output start then.
    const Duration begin = is_hidden(packet) ? std::max(hidden_.from, kept_.begin) : kept_.begin;
    packet.pts = packet.dts = std::max(time, begin).count();
    packet.duration = std::min(end, kept_.end).count() - packet.pts;
  }
  return true;
}

}  // namespace hdrcast::io::remux
