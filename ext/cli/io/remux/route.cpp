#include "cli/io/remux/route.h"

#include <fmt/core.h>

#include "cli/errors.h"

namespace hdrcast::io::remux {
namespace {

using Kind = SourceTrack::Kind;

constexpr unsigned gopro_tag = MKTAG('g', 'p', 'm', 'd');

AVStream& add_copy(ffmpeg::Muxer& muxer, const AVStream& model) {
  const AVCodecParameters& codec = *model.codecpar;
  const bool is_sound = codec.codec_type == AVMEDIA_TYPE_AUDIO && codec.sample_rate > 0;
  AVStream& stream =
      muxer.add_stream(is_sound ? AVRational{1, codec.sample_rate} : model.time_base);
  AV(avcodec_parameters_copy)(stream.codecpar, &codec);
  if (codec.codec_tag != gopro_tag) stream.codecpar->codec_tag = 0;
  stream.avg_frame_rate = model.avg_frame_rate;
  stream.sample_aspect_ratio = codec.sample_aspect_ratio;
  return stream;
}

// The muxer would take any other too, as private data that nobody can read.
bool has_stream_type(AVCodecID codec) {
  constexpr std::array known{
      AV_CODEC_ID_AAC,       AV_CODEC_ID_AAC_LATM,     AV_CODEC_ID_MP2,
      AV_CODEC_ID_MP3,       AV_CODEC_ID_AC3,          AV_CODEC_ID_EAC3,
      AV_CODEC_ID_DTS,       AV_CODEC_ID_TRUEHD,       AV_CODEC_ID_OPUS,
      AV_CODEC_ID_S302M,     AV_CODEC_ID_DVB_SUBTITLE, AV_CODEC_ID_DVB_TELETEXT,
      AV_CODEC_ID_SMPTE_KLV, AV_CODEC_ID_TIMED_ID3,    AV_CODEC_ID_MPEG2VIDEO};
  return std::ranges::count(known, codec) > 0;
}

std::unique_ptr<Recoder> subtitles_for(const SourceTrack& track, const Target& target) {
  if (target.container == Container::mp4) return make_subtitle_recoder(track, AV_CODEC_ID_MOV_TEXT);
  if (target.container != Container::matroska) return nullptr;
  return make_subtitle_recoder(track, target.is_webm ? AV_CODEC_ID_WEBVTT : AV_CODEC_ID_SUBRIP);
}

bool holds(const Target& target, const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  if (!target.muxer || codec.codec_id == AV_CODEC_ID_NONE) return false;
  if (target.container == Container::transport_stream) return has_stream_type(codec.codec_id);
  if (codec.codec_type == AVMEDIA_TYPE_DATA && codec.codec_tag != gopro_tag) return false;
  // Matroska would wrap these as in AVI, and QuickTime as private data.
  if (codec.codec_id == AV_CODEC_ID_AAC_LATM || codec.codec_id == AV_CODEC_ID_PCM_BLURAY) {
    return false;
  }
  // Newer versions would put it into MP4, in a form that older ones and most players do not read.
  const bool is_pcm =
      codec.codec_id >= AV_CODEC_ID_FIRST_AUDIO && codec.codec_id < AV_CODEC_ID_ADPCM_IMA_QT;
  if (is_pcm && target.muxer == std::string_view("mp4")) return false;
  if (codec.codec_type == AVMEDIA_TYPE_SUBTITLE && target.container == Container::mp4) {
    return codec.codec_id == AV_CODEC_ID_MOV_TEXT;
  }
  ffmpeg::Muxer trial(target.muxer, target.options, nullptr);
  add_copy(trial, stream);
  return trial.start();
}

}  // namespace

Target fitted_to(const Source& source, const Target& named) {
  if (!named.may_be_quicktime) return named;
  Target quicktime = named;
  quicktime.muxer = "mov";
  const auto needs_it = [&](const SourceTrack& track) {
    return !track.own && track.stream() && !holds(named, *track.stream()) &&
           holds(quicktime, *track.stream());
  };
  return std::ranges::any_of(source.tracks, needs_it) ? quicktime : named;
}

std::optional<Route> route_of(const SourceTrack& track, const Target& target, bool may_encode,
                              const std::string& input) {
  const bool fits = track.stream() && holds(target, *track.stream());
  const bool follows_changes =
      target.container == Container::transport_stream && track.parts.size() == 1;
  if (fits && (!track.varies || follows_changes)) return Route{&track};

  if (track.kind == Kind::subtitles) {
    if (auto recoder = subtitles_for(track, target)) return Route{&track, std::move(recoder)};
  }
  if (track.kind != Kind::sound && track.kind != Kind::video) return std::nullopt;
  if (track.kind == Kind::sound && (track.varies || may_encode) && target.muxer &&
      !target.is_webm) {
    if (auto recoder = make_sound_recoder(track)) return Route{&track, std::move(recoder)};
  }
  refuse(track, target, input);
}

void refuse(const SourceTrack& track, const Target& target, const std::string& input) {
  throw cli::UsageError(
      fmt::format("{} has {}, which cannot be put into {}. Choose another extension for the "
                  "output, or leave out all but the video with --video-only",
                  input, track.name, target.name));
}

AVStream& add_stream(ffmpeg::Muxer& muxer, const Route& route) {
  const AVStream& model = *route.track->stream();
  AVStream& stream =
      route.recoder ? muxer.add_stream(route.recoder->encoder().time_base) : add_copy(muxer, model);
  if (route.recoder)
    AV(avcodec_parameters_from_context)(stream.codecpar, &route.recoder->encoder());
  label_like(model, stream);
  return stream;
}

void label_like(const AVStream& model, AVStream& stream) {
  AV(av_dict_copy)(&stream.metadata, model.metadata, 0);
  stream.disposition = model.disposition;
  // mkvmerge's statistics, and what else tells of the old file.
  for (const std::string& key : ffmpeg::keys_of(model.metadata)) {
    constexpr std::array stale{"BPS", "DURATION", "NUMBER_OF_", "_STATISTICS_", "vendor_id"};
    if (std::ranges::any_of(stale, [&](const char* start) { return key.starts_with(start); })) {
      AV(av_dict_set)(&stream.metadata, key.c_str(), nullptr, 0);
    }
  }
}

}  // namespace hdrcast::io::remux
