// Decides how each of the input's other tracks gets into the output, and describes it to the muxer.
#pragma once

#include "cli/io/ffmpeg/muxer.h"
#include "cli/io/remux/recoder.h"
#include "cli/io/remux/target.h"

namespace hdrcast::io::remux {

struct Route {
  const SourceTrack* track = nullptr;
  std::unique_ptr<Recoder> recoder;  // Null for a copy.
};

// QuickTime proper, if its name allows and it holds a track that MP4 does not, such as PCM.
Target fitted_to(const Source& source, const Target& named);

// Empty if it has to be left out. Sound is encoded anew if it varies, or with `may_encode` if its
// codec does not fit. Throws UsageError rather than leave out sound or video.
std::optional<Route> route_of(const SourceTrack& track, const Target& target, bool may_encode,
                              const std::string& input);
[[noreturn]] void refuse(const SourceTrack& track, const Target& target, const std::string& input);

AVStream& add_stream(ffmpeg::Muxer& muxer, const Route& route);
// Its tags and flags.
void label_like(const AVStream& model, AVStream& stream);

}  // namespace hdrcast::io::remux
