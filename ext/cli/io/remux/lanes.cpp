#include "cli/io/remux/lanes.h"

#include <fmt/core.h>

#include "cli/console.h"
#include "cli/errors.h"
#include "cli/io/remux/mending.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;
using Kind = SourceTrack::Kind;

// The encoder's stream counts its frames, and the companion knows when each is shown.
Frames::Retiming retiming_by(const Companion& companion, codecs::FrameRate rate) {
  return [&times = companion.times, period = rate.period()](Duration counted) {
    const auto frame =
        std::clamp<std::int64_t>((counted + period / 4) / period, 0, std::ssize(times) - 1);
    return times[frame] + std::min(counted, Duration());
  };
}

// How far the splices before its first sample move a video track that joins late.
Duration shift_at_start(const Input& video, const Splices& splices) {
  Sample first;
  if (splices.count() == 0 || !open(video)->next(first) || !first.pts) return {};
  return splices.of_other_track(first.offset, *first.pts) - *first.pts;
}

}  // namespace

Lanes::Lanes(const Input& input, const Rewrite& rewrite, const Target& named)
    : companion(rewrite.companion ? &*rewrite.companion : nullptr),
      has_no_rpus(rewrite.content.has_rpus == false && !rewrite.content.dolby_vision),
      name(companion ? companion->input.location : input.location),
      source(companion ? companion->input : input, rewrite.video_only),
      target(fitted_to(source, named)) {
  if (source.has_other_services && !companion &&
      (input.programmes.empty() || rewrite.others_follow)) {
    throw cli::UsageError(
        fmt::format("{} has more than one programme, which cannot be put into {}. Choose one with "
                    "--program, or leave out all but the video with --video-only",
                    name, target.name));
  }
  if (companion && companion->is_excerpt)
    kept = {companion->times.front(), companion->times.back()};
  std::int64_t videos = 0;
  for (const SourceTrack& track : source.tracks) {
    const std::size_t before = all.size();
    if (track.own) {
      add_video(track, input, rewrite);
    } else {
      add_other(track);
    }
    if (all.size() > before &&
        (track.own || track.kind == Kind::video || track.kind == Kind::cover)) {
      all.back().video_track = videos++;
    }
  }
}

void Lanes::add_video(const SourceTrack& track, const Input& input, const Rewrite& rewrite) {
  const bool is_chosen = &track == &source.tracks[source.chosen];
  if (!is_chosen && companion) return;  // The user has chosen one.
  if (!is_chosen && !target.muxer) refuse(track, target, name);
  const Input& from = is_chosen ? input : track.own.value();
  Outline outline = outline_of(from, rewrite.progress);
  const Id codec = outline.track.codec;
  require_codec(target, codec);
  if (target.muxer && needs_stand_in(codec) && codec != Id::h266 &&
      target.container != Container::transport_stream) {
    throw cli::UsageError(
        fmt::format("hdrcast cannot put {} video into {}. Name the output .ts or .{}",
                    name_of(codec), target.name, names_of(codec).key));
  }
  Frames::Retiming retiming;
  if (companion) {
    retiming = retiming_by(*companion, outline.rate);
    outline.start = outline.earliest = companion->times.front();
  } else if (chosen) {
    const Duration shift = shift_at_start(from, video().outline().splices);
    retiming = [shift](Duration time) { return time + shift; };
    outline.start += shift;
    outline.earliest += shift;
  }
  Lane& lane = all.emplace_back(Route{&track});
  lane.frames.emplace(from, std::move(outline),
                      is_chosen && rewrite.start_pass ? rewrite.start_pass() : nullptr, target,
                      std::move(retiming));
  if (is_chosen) chosen = &lane;
}

void Lanes::add_other(const SourceTrack& track) {
  if (auto route = route_of(track, target, companion != nullptr, name)) {
    if (route->recoder && track.kind == Kind::sound) {
      cli::warn(fmt::format("{} has {}, {} {}. That sound is encoded anew, as AAC", name,
                            track.name,
                            track.varies ? "whose codec or channels change, as they cannot in"
                                         : "which cannot be put into",
                            target.name));
    }
    all.emplace_back(std::move(*route));
    return;
  }
  left_out.push_back(track.name);
  for (AVStream* part : track.parts) ffmpeg::Demuxer::want(*part, false);
}

}  // namespace hdrcast::io::remux
