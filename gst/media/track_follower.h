// Gives each picture of a container's track its metadata, from the bitstream and the container.
#pragma once

#include "codecs/id.h"
#include "codecs/stream_reader.h"

namespace hdrcast::media {

class TrackFollower {
 public:
  // What the container says. It counts where the bitstream says nothing.
  struct Stated {
    codecs::Id codec{};
    std::optional<metadata::ColourCodes> colour;
    metadata::StaticMetadata statics;
  };

  struct Result : codecs::StreamReader::Result {
    metadata::ColourCodes shown_as;  // The metadata's colour, or the PQ that its formats imply.
  };

  // In decoding order. `additions`, the T.35 messages beside the picture, join the unit's SEI.
  Result read(const Stated& track, codecs::AccessUnit& unit, std::span<const Bytes> additions,
              Duration duration);

  metadata::Timeline& timeline() { return stream_.timeline(); }

 private:
  codecs::StreamReader stream_;
  metadata::FormatSet seen_;
};

}  // namespace hdrcast::media
