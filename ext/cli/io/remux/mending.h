// What libavformat 5.1 cannot be told, and is put right in the file that it has made.
#pragma once

#include <map>

#include "cli/io/reader.h"
#include "files/output_file.h"

namespace hdrcast::io::remux {

// It knows neither H.266 nor AVS. They go through as a codec that it does not look into, Dirac in
// MP4 and else MPEG-4 Visual, and then get their own names back, which are no longer.
constexpr bool needs_stand_in(codecs::Id codec) {
  return codec == codecs::Id::h266 || codec == codecs::Id::avs2 || codec == codecs::Id::avs3;
}

struct Mp4Mend {
  std::string entry;  // The name for its sample entry, or empty.
  // The edit list: after a pause, so much of the media from this time on. The muxer's own would
  // start at the first sample and end with the last, whichever of the pictures are shown.
  Duration pause{};
  Duration media_start{};
  Duration length{};
};

// `track` counts among the video tracks.
void mend_mp4(std::size_t track, const Mp4Mend& mend, files::OutputFile& file);
// Its first stand-in becomes H.266.
void mend_matroska(files::OutputFile& file);
// Gives new stream types, by the place of each stream in the PMT.
void mend_transport_stream(const std::map<std::size_t, std::uint8_t>& types,
                           files::OutputFile& file);

}  // namespace hdrcast::io::remux
