#include "cli/io/remux/target.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/io/containers.h"
#include "cli/io/streams/ts_samples.h"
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
  constexpr const char* mp4_options = "movie_timescale=90000:use_editlist=1";
  constexpr const char* matroska_options = "default_mode=passthrough:write_crc32=0";
  // The first of each container stands for it.
  static const std::vector<Target> all{
      {"MP4", {".mp4", ".m4v"}, mp4, in_files, "mp4", mp4_options},
      {.name = "MP4",
       .extensions = {".mov"},
       .container = mp4,
       .codecs = in_files,
       .muxer = "mp4",
       .options = mp4_options,
       .may_be_quicktime = true},
      {"Matroska", {".mkv"}, matroska, in_files, "matroska", matroska_options},
      {.name = "WebM",
       .extensions = {".webm"},
       .container = matroska,
       .codecs = {av1, vp9},
       .muxer = "webm",
       .options = matroska_options,
       .is_webm = true},
      {"a transport stream",
       {".ts", ".m2t", ".trp"},
       transport_stream,
       in_ts,
       "mpegts",
       "mpegts_copyts=1:max_delay=500000:pcr_period=20:pes_payload_size=0"},
      {.name = "a transport stream",
       .extensions = {".m2ts", ".mts"},
       .container = transport_stream,
       .codecs = in_ts,
       .muxer = "mpegts",
       .options =
           "mpegts_copyts=1:max_delay=500000:pcr_period=20:pes_payload_size=0:mpegts_m2ts_mode=1",
       .has_long_packets = true},
      {"an H.264 elementary stream", {".h264", ".264", ".avc"}, elementary, {h264}},
      {"an H.265 elementary stream", {".hevc", ".h265", ".265"}, elementary, {h265}},
      {"an H.266 elementary stream", {".vvc", ".h266", ".266"}, elementary, {h266}},
      {"an AV1 elementary stream", {".obu", ".av1"}, elementary, {av1}},
      {"an AVS2 elementary stream", {".avs2"}, elementary, {avs2}},
      {"an AVS3 elementary stream", {".avs3"}, elementary, {avs3}},
      {"IVF", {".ivf"}, elementary, {av1, vp9}, nullptr, "", true}};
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
  if (container == Container::transport_stream) {
    const auto first = PacketReader(input.file()).next();
    if (first && first->prefix) return *std::ranges::find_if(targets(), &Target::has_long_packets);
  }
  if (container == Container::mp4)
    return *std::ranges::find_if(targets(), &Target::may_be_quicktime);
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
    if (!holds(other, codec) || other.may_be_quicktime || (is_avs && holds(other, Id::vp9)))
      continue;
    others.append(others.empty() ? "" : ", ").append(other.extensions.front());
  }
  throw cli::UsageError(fmt::format("{} video cannot be put into {}. These extensions would do: {}",
                                    codecs::name_of(codec), target.name, others));
}

}  // namespace hdrcast::io::remux
