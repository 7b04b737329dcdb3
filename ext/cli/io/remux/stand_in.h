// The muxers of GStreamer 1.22 know neither H.266 nor AVS. They never look into H.265, so these go
// through as that, and then get their own names back, which are no longer. The first time of an
// MP4 track may be a stand-in too.
#pragma once

#include "cli/io/reader.h"
#include "files/output_file.h"

namespace hdrcast::io::remux {

constexpr bool needs_stand_in(codecs::Id codec) {
  return codec == codecs::Id::h266 || codec == codecs::Id::avs2 || codec == codecs::Id::avs3;
}

// The file's first track is the one. In MP4 and Matroska it can only be H.266.
void restore_name(Container container, codecs::Id codec, files::OutputFile& file);

// Shows the first sample of an MP4 file's video track so much later.
void restore_first_time(std::size_t track, Duration advance, files::OutputFile& file);

}  // namespace hdrcast::io::remux
