#include "cli/io/remux/source.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/remux/stints.h"
#include "cli/io/tracks.h"

namespace hdrcast::io::remux {
namespace {

using ffmpeg::Demuxer;
using ffmpeg::tag_in;
using Kind = SourceTrack::Kind;

Kind kind_of(const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  if (codec.codec_type == AVMEDIA_TYPE_AUDIO) return Kind::sound;
  if (codec.codec_type == AVMEDIA_TYPE_SUBTITLE) return Kind::subtitles;
  if (codec.codec_type != AVMEDIA_TYPE_VIDEO) return Kind::data;
  const bool is_still = codec.codec_id == AV_CODEC_ID_MJPEG || codec.codec_id == AV_CODEC_ID_PNG;
  return is_still ? Kind::cover : Kind::video;
}

std::string name_of(const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  std::array<char, AV_FOURCC_MAX_STRING_SIZE> code{};
  const char* name = codec.codec_id == AV_CODEC_ID_NONE && codec.codec_tag != 0
                         ? AV(av_fourcc_make_string)(code.data(), codec.codec_tag)
                         : AV(avcodec_get_name)(codec.codec_id);
  constexpr std::array kinds{"video", "audio", "subtitle", "picture", "data"};
  return fmt::format("the {} track {} ({})", kinds[static_cast<int>(kind_of(stream))], stream.index,
                     name);
}

// QuickTime keeps chapters and the first time code in tracks, which libavformat reads for us.
bool is_read_already(const AVFormatContext& file, const AVStream& stream) {
  if (kind_of(stream) != Kind::data) return false;
  return (file.nb_chapters > 0 && stream.codecpar->codec_tag == MKTAG('t', 'e', 'x', 't')) ||
         !tag_in(stream.metadata, "timecode").empty();
}

bool can_be_read(const Input& track) {
  try {
    open(track);
    return true;
  } catch (const cli::InputError&) {
    return false;
  }
}

void list_file(const Input& input, bool video_only, Source& source) {
  Demuxer& demuxer = source.demuxers.emplace_back(input, Demuxer::Settings{});
  bool needs_probe = false;
  std::int64_t videos = 0;
  for (AVStream* stream : demuxer.streams()) {
    const bool counts = stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
                        (!ffmpeg::is_attachment(*stream) ||
                         (stream->disposition & AV_DISPOSITION_TIMED_THUMBNAILS) != 0);
    const Input video = with_track(input, counts ? videos++ : -1);
    SourceTrack track{.kind = kind_of(*stream), .name = name_of(*stream), .parts = {stream}};
    if (video.track == input.track) {
      source.chosen = source.tracks.size();
      track.own = input;
    } else if (video_only || is_read_already(demuxer.file(), *stream)) {
      continue;
    } else if (ffmpeg::is_attachment(*stream)) {
      source.attachments.push_back(stream);
      needs_probe = needs_probe || track.kind == Kind::cover;
      continue;
    } else if (counts && can_be_read(video)) {
      track.own = video;
    } else {
      Demuxer::want(*stream);
      needs_probe = needs_probe || (track.kind != Kind::subtitles && track.kind != Kind::data);
    }
    source.tracks.push_back(std::move(track));
  }
  if (videos <= input.track) {
    throw cli::InputError("libavformat does not find the video of " + input.location);
  }
  if (needs_probe) demuxer.probe();
  for (SourceTrack& track : source.tracks) {
    track.most_channels = track.stream()->codecpar->ch_layout.nb_channels;
  }
}

class ServiceLister {
 public:
  ServiceLister(const Input& input, Source& source) : input_(input), source_(source) {}

  void list(bool video_only) {
    const ServiceHistory history = history_of(input_);
    source_.has_other_services = history.has_others && !video_only;
    Demuxer& whole = demuxer_for({0, UINT64_MAX});
    for (const auto& [video, pid] : history.videos) {
      const bool is_chosen = video.track == input_.track && video.programmes == input_.programmes;
      if (video_only && !is_chosen) continue;
      if (is_chosen) source_.chosen = source_.tracks.size();
      source_.tracks.push_back(
          {.kind = Kind::video, .name = fmt::format("the video on PID {}", pid), .own = video});
      if (AVStream* stream = whole.stream_on(pid)) source_.tracks.back().parts = {stream};
    }
    std::vector<const Stint*> others;
    for (const Stint& stint : history.stints) {
      if (!video_only && !stint.stream.is_video()) others.push_back(&stint);
    }
    std::set<Demuxer*> used;
    std::vector<AVStream*> streams;
    for (const Stint* stint : others) {
      Demuxer& demuxer = demuxer_for(range_of(*stint));
      streams.push_back(stint->is_scrambled ? nullptr : demuxer.stream_on(stint->stream.pid));
      if (streams.back()) Demuxer::want(*streams.back());
      if (streams.back()) used.insert(&demuxer);
    }
    for (Demuxer* demuxer : used) demuxer->probe();
    for (std::size_t index = 0; index < others.size(); ++index) add(*others[index], streams[index]);
  }

 private:
  using Range = std::pair<std::uint64_t, std::uint64_t>;

  // A probe does not reach sound that starts long after its tables.
  static Range range_of(const Stint& stint) {
    constexpr std::uint64_t reach = 2 << 20;
    const std::uint64_t data = stint.first_data.value_or(0);
    return {is_sound(stint) && data > stint.begin + reach ? data : stint.begin, stint.end};
  }

  static bool is_sound(const Stint& stint) {
    return describe(stint.stream).find(" audio") != std::string::npos;
  }

  Demuxer& demuxer_for(Range range) {
    const auto [entry, is_new] = demuxers_.try_emplace(range);
    if (is_new) {
      entry->second =
          &source_.demuxers.emplace_back(input_, Demuxer::Settings{range.first, range.second});
    }
    return *entry->second;
  }

  void add(const Stint& stint, AVStream* stream) {
    SourceTrack track{.kind = stream ? kind_of(*stream) : Kind::data,
                      .name = (stint.is_scrambled ? "scrambled " : "") + describe(stint.stream)};
    if (stream && track.kind == Kind::sound && stream->codecpar->sample_rate == 0) {
      track.kind = Kind::data;
      track.name += ", in which no whole frame is found";
    } else if (stream && track.kind != Kind::data) {
      track.parts = {stream};
      track.most_channels = stream->codecpar->ch_layout.nb_channels;
      if (stream->codecpar->codec_id == AV_CODEC_ID_AAC) survey_adts(stint, track);
      // Some broadcasts have it under the stream type of ADTS.
      if (stream->codecpar->codec_id == AV_CODEC_ID_AAC_LATM) {
        track.name = fmt::format("AAC audio in LATM on PID {}", stint.stream.pid);
      }
    } else if (is_sound(stint) || carries_pictures(stint.stream)) {
      track.kind = is_sound(stint) ? Kind::sound : Kind::video;
    } else if (stream) {
      track.parts = {stream};
    }
    if (stream) Demuxer::want(*stream, track.stream() != nullptr);
    track.pes_packets = stint.pes_packets;
    const auto earlier = track_to_go_on(stint, track);
    last_stints_[earlier.value_or(source_.tracks.size())] = &stint;
    if (earlier) {
      join(source_.tracks[*earlier], track);
    } else {
      source_.tracks.push_back(std::move(track));
    }
  }

  // Each ADTS header states the profile, the rate and the channels (ISO/IEC 14496-3 1.A.2.2).
  void survey_adts(const Stint& stint, SourceTrack& track) const {
    const auto [begin, end] = range_of(stint);
    Demuxer demuxer(input_, {begin, end});
    if (AVStream* stream = demuxer.stream_on(stint.stream.pid)) Demuxer::want(*stream);
    // Damage may look like a header, but not for long.
    constexpr int convincing = 3;
    std::set<int> set_ups;
    int last = 0;
    int run = 0;
    while (const auto packet = demuxer.next()) {
      if (packet->size < 4 || ts::read16({packet->data, 2}, 0) >> 4 != 0xFFF) continue;
      const int set_up = ts::read16({packet->data, 4}, 2) & 0xFDC0;
      run = std::exchange(last, set_up) == set_up ? run + 1 : 1;
      if (run != convincing) continue;
      set_ups.insert(set_up);
      track.most_channels = std::max(track.most_channels, set_up >> 6 & 7);
    }
    track.varies = set_ups.size() > 1;
  }

  // The likeliest of those that have ended.
  [[nodiscard]] std::optional<std::size_t> track_to_go_on(const Stint& stint,
                                                          const SourceTrack& next) const {
    std::optional<std::size_t> best;
    int best_score = 0;
    for (const auto& [index, last] : last_stints_) {
      const SourceTrack& track = source_.tracks[index];
      if (last->end > stint.begin || track.kind != next.kind || !track.stream() || !next.stream()) {
        continue;
      }
      const AVStream& before = *track.parts.back();
      const AVStream& after = *next.stream();
      const bool same_codec = before.codecpar->codec_id == after.codecpar->codec_id;
      if (!same_codec && next.kind != Kind::sound) continue;
      const bool same_language =
          tag_in(before.metadata, "language") == tag_in(after.metadata, "language");
      if (!same_language && last->end != stint.begin) continue;
      const int score = 1 + same_codec + 2 * same_language + 4 * (before.id == after.id);
      if (score <= best_score) continue;
      best_score = score;
      best = index;
    }
    return best;
  }

  static void join(SourceTrack& track, const SourceTrack& next) {
    const auto set_up_of = [](const SourceTrack& one) {
      const AVCodecParameters& codec = *one.stream()->codecpar;
      // AC-3 and MPEG audio state their channels in each frame, in any container.
      const int channels = codec.codec_id == AV_CODEC_ID_AAC ? codec.ch_layout.nb_channels : 0;
      return std::tuple(codec.codec_id, codec.sample_rate, channels, codec.profile);
    };
    track.varies = track.kind == Kind::sound &&
                   (track.varies || next.varies || set_up_of(track) != set_up_of(next));
    track.most_channels = std::max(track.most_channels, next.most_channels);
    track.pes_packets += next.pes_packets;
    track.parts.push_back(next.parts.front());
  }

  const Input& input_;
  Source& source_;
  std::map<Range, Demuxer*> demuxers_;
  std::map<std::size_t, const Stint*> last_stints_;  // By track.
};

}  // namespace

Source::Source(const Input& input, bool video_only) {
  const Container container = container_of(input);
  try {
    if (container == Container::transport_stream) {
      ServiceLister(input, *this).list(video_only);
    } else if (container != Container::elementary) {
      list_file(input, video_only, *this);
    }
  } catch (const cli::InputError& error) {
    if (!video_only) throw cli::InputError(std::string(error.what()) + ". Try --video-only");
    cli::warn(std::string(error.what()) + ". Any chapters and tags are left out");
    tracks.clear();
    demuxers.clear();
  }
  if (tracks.empty()) tracks.push_back({.kind = Kind::video, .name = "the video", .own = input});
}

}  // namespace hdrcast::io::remux
