#include "cli/io/remux/extras.h"

extern "C" {
#include <libavutil/opt.h>
}

namespace hdrcast::io::remux {
namespace {

using ffmpeg::tag_in;
using ffmpeg::time_of;

void set_if_absent(AVDictionary*& tags, const char* key, const std::string& value) {
  if (!value.empty()) AV(av_dict_set)(&tags, key, value.c_str(), AV_DICT_DONT_OVERWRITE);
}

void add_tags(const AVFormatContext& from, AVFormatContext& to) {
  AV(av_dict_copy)(&to.metadata, from.metadata, 0);
  for (const char* key : {"major_brand", "minor_version", "compatible_brands", "encoder"}) {
    AV(av_dict_set)(&to.metadata, key, nullptr, 0);
  }
  // A phone's own tags, such as the place, need QuickTime's open list of keys.
  const auto is_makers = [](const std::string& key) { return key.starts_with("com."); };
  if (std::ranges::any_of(ffmpeg::keys_of(to.metadata), is_makers)) {
    AV(av_opt_set)(to.priv_data, "movflags", "+use_metadata_tags", 0);
  }
}

void name_service(const Source& source, AVFormatContext& to) {
  const AVFormatContext* from = source.file();
  const AVStream* video = source.tracks[source.chosen].stream();
  for (const AVProgram* service :
       from ? std::span(from->programs, from->nb_programs) : std::span<AVProgram*>()) {
    const std::span streams(service->stream_index, service->nb_stream_indexes);
    if (!video || std::ranges::count(streams, video->index) == 0) continue;
    AV(av_dict_copy)(&to.metadata, service->metadata, 0);
  }
  set_if_absent(to.metadata, "service_name", tag_in(to.metadata, "title"));
  set_if_absent(to.metadata, "service_name", "Service 1");
  set_if_absent(to.metadata, "service_provider", "hdrcast");
}

void add_chapters(const AVFormatContext& from, AVFormatContext& to, Packets::Span kept,
                  Duration shift) {
  constexpr AVRational millisecond{1, 1000};
  for (const AVChapter* model : chapters_within(from, kept)) {
    const auto moved = [&](std::int64_t ticks) {
      const Duration time = std::clamp(time_of(ticks, model->time_base), kept.begin, kept.end);
      return ffmpeg::ticks_of(std::max(time + shift, Duration()), millisecond);
    };
    // The muxer's context frees it.
    auto* chapter = static_cast<AVChapter*>(AV(av_mallocz)(sizeof(AVChapter)));
    chapter->id = to.nb_chapters + 1;
    chapter->time_base = millisecond;
    chapter->start = moved(model->start);
    chapter->end = moved(std::max(model->start, model->end));
    AV(av_dict_copy)(&chapter->metadata, model->metadata, 0);
    AV(av_dynarray_add)(static_cast<void*>(&to.chapters), reinterpret_cast<int*>(&to.nb_chapters),
                        chapter);
  }
  // A chapter without an end lasts until the next. MP4 knows only their lengths.
  for (unsigned index = 1; index < to.nb_chapters; ++index) {
    AVChapter& before = *to.chapters[index - 1];
    if (before.end == before.start) before.end = std::max(before.end, to.chapters[index]->start);
  }
}

// A cover is an attachment like any other there.
void attach_to_matroska(const AVStream& model, ffmpeg::Muxer& muxer) {
  const AVCodecParameters& codec = *model.codecpar;
  AVStream& stream = muxer.add_stream(model.time_base);
  AVCodecParameters& file = *stream.codecpar;
  file.codec_type = AVMEDIA_TYPE_ATTACHMENT;
  file.codec_id = codec.codec_id;
  ffmpeg::set_extradata(file.extradata, file.extradata_size,
                        codec.codec_type == AVMEDIA_TYPE_ATTACHMENT
                            ? ByteView(codec.extradata, codec.extradata_size)
                            : ByteView(model.attached_pic.data, model.attached_pic.size));
  AV(av_dict_copy)(&stream.metadata, model.metadata, 0);
  const bool is_png = codec.codec_id == AV_CODEC_ID_PNG;
  set_if_absent(stream.metadata, "filename", is_png ? "cover.png" : "cover.jpg");
  set_if_absent(stream.metadata, "mimetype", is_png ? "image/png" : "image/jpeg");
}

Packets::Item attach_to_mp4(const AVStream& model, ffmpeg::Muxer& muxer) {
  AVStream& stream = muxer.add_stream({1, 90000});
  AV(avcodec_parameters_copy)(stream.codecpar, model.codecpar);
  stream.codecpar->codec_tag = 0;
  stream.disposition = AV_DISPOSITION_ATTACHED_PIC;
  auto packet = ffmpeg::make_packet(ByteView(model.attached_pic.data, model.attached_pic.size));
  packet->pts = packet->dts = 0;
  return {&stream, std::move(packet)};
}

}  // namespace

std::vector<const AVChapter*> chapters_within(const AVFormatContext& file, Packets::Span kept) {
  std::vector<const AVChapter*> found;
  for (const AVChapter* chapter : std::span(file.chapters, file.nb_chapters)) {
    const Duration start = time_of(chapter->start, chapter->time_base);
    if (start <= kept.begin) found.clear();  // Only the last of those is under way then.
    if (start < kept.end) found.push_back(chapter);
  }
  return found;
}

std::vector<Packets::Item> add_extras(ffmpeg::Muxer& muxer, const Source& source,
                                      const Target& target, Packets::Span kept, Duration shift) {
  if (const AVFormatContext* from = source.file()) {
    add_tags(*from, muxer.file());
    add_chapters(*from, muxer.file(), kept, shift);
  }
  if (target.container == Container::transport_stream) name_service(source, muxer.file());
  std::vector<Packets::Item> covers;
  for (const AVStream* model : source.attachments) {
    const AVCodecParameters& codec = *model->codecpar;
    const bool is_cover = codec.width > 0 && (codec.codec_id == AV_CODEC_ID_MJPEG ||
                                              codec.codec_id == AV_CODEC_ID_PNG);
    if (target.container == Container::matroska && !target.is_webm) {
      attach_to_matroska(*model, muxer);
    } else if (target.container == Container::mp4 && is_cover) {
      covers.push_back(attach_to_mp4(*model, muxer));
    }
  }
  return covers;
}

}  // namespace hdrcast::io::remux
