#include "cli/io/remux/target.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/io/containers.h"
#include "cli/parameters.h"
#include "matroska/document.h"

namespace hdrcast::io::remux {
namespace {

using codecs::Id;

const std::vector<Target>& targets() {
  using enum Id;
  using enum Container;
  const std::vector in_ts{h264, h265, h266, avs2, avs3};
  const std::vector in_files{h264, h265, h266, av1, avs2, avs3, vp9};
  // The first of each container stands for it.
  static const std::vector<Target> all{
      {"MP4", {".mp4", ".m4v", ".mov"}, mp4, in_files, "mp4mux movie-timescale=90000"},
      {"Matroska", {".mkv"}, matroska, in_files, "matroskamux writing-app=hdrcast"},
      {"WebM", {".webm"}, matroska, {av1, vp9}, "webmmux writing-app=hdrcast", false, true},
      {"a transport stream", {".ts", ".m2t", ".trp"}, transport_stream, in_ts, "mpegtsmux"},
      {"a transport stream",
       {".m2ts", ".mts"},
       transport_stream,
       in_ts,
       "mpegtsmux m2ts-mode=true"},
      {"an H.264 elementary stream", {".h264", ".264", ".avc"}, elementary, {h264}},
      {"an H.265 elementary stream", {".hevc", ".h265", ".265"}, elementary, {h265}},
      {"an H.266 elementary stream", {".vvc", ".h266", ".266"}, elementary, {h266}},
      {"an AV1 elementary stream", {".obu", ".av1"}, elementary, {av1}},
      {"an AVS2 elementary stream", {".avs2"}, elementary, {avs2}},
      {"an AVS3 elementary stream", {".avs3"}, elementary, {avs3}},
      {"IVF", {".ivf"}, elementary, {av1, vp9}, nullptr, true}};
  return all;
}

bool holds(const Target& target, Id codec) { return std::ranges::count(target.codecs, codec) > 0; }

}  // namespace

const Target* target_named_by(const std::string& path) {
  const std::string extension = cli::extension_of(path);
  const auto found = std::ranges::find_if(targets(), [&](const Target& target) {
    return std::ranges::count(target.extensions, extension) > 0;
  });
  return found == targets().end() ? nullptr : &*found;
}

const Target& target_like(const Input& input) {
  const Container container = container_of(input);
  if (container == Container::elementary) {
    if (&input.kind() == &ivf_kind) return *std::ranges::find_if(targets(), &Target::is_ivf);
    const Id codec = open(input)->track().codec;
    return *std::ranges::find(targets(), std::vector{codec}, &Target::codecs);
  }
  if (container == Container::matroska &&
      matroska::Document(input.file(), input.track).doc_type == "webm") {
    return *std::ranges::find_if(targets(), &Target::is_webm);
  }
  return *std::ranges::find(targets(), container, &Target::container);
}

// WebM is Matroska, but not the other way round.
bool fits(const Target& own, const Target& target) {
  return own.container == target.container && own.is_ivf == target.is_ivf &&
         (own.is_webm || !target.is_webm);
}

void require_codec(const Target& target, Id codec) {
  if (holds(target, codec)) return;
  std::string others;
  for (const Target& other : targets()) {
    const bool is_avs = codec == Id::avs2 || codec == Id::avs3;
    if (!holds(other, codec) || (is_avs && holds(other, Id::vp9))) continue;
    others.append(others.empty() ? "" : ", ").append(other.extensions.front());
  }
  throw cli::UsageError(fmt::format("{} video cannot be put into {}. These extensions would do: {}",
                                    codecs::name_of(codec), target.name, others));
}

}  // namespace hdrcast::io::remux
