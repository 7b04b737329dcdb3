// Makes sample entries and brands say what a track holds. A second run changes nothing.
#pragma once

#include <map>

#include "codecs/track_content.h"
#include "containers/mp4/sample_entry.h"

namespace hdrcast::mp4 {

struct Signals {
  // Those of all tracks.
  [[nodiscard]] metadata::FormatSet formats() const;

  std::map<std::uint32_t, codecs::TrackContent> tracks;  // By ID. Other tracks stay as they are.
  bool keep_brands = false;                              // They may stand for another track.
  bool keeps_room = false;  // A free box holds the place of a cuvv box that is not needed yet.
};

// The new body of an stsd box. Throws Error if the track is encrypted.
Bytes signalled_entries(const ByteSource& source, const Box& stsd,
                        const codecs::TrackContent& signals, bool keeps_room);

// The cuvv box of a sample entry, or a free box of its size.
Bytes vivid_box(const codecs::TrackContent& signals);

// The new body of an ftyp box, or of an styp box, which only loses brands.
Bytes signalled_brands(const ByteSource& source, const Box& box, const Signals& signals);

// The compatibility brands of the formats that have one.
std::vector<std::pair<metadata::Format, FourCc>> format_brands();

}  // namespace hdrcast::mp4
