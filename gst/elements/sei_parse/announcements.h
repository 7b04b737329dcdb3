// What sei-parse tells others: the fields it adds to caps, and its bus messages.
#pragma once

#include "codecs/stream_reader.h"
#include "common/gst_ptr.h"

namespace hdrcast::elements::sei_parse {

// What the bitstream adds to upstream's caps.
struct CapsAdditions {
  metadata::FormatSet formats;
  metadata::ColourCodes colour;
  bool alternative_transfer = false;
  codecs::Scan woven = codecs::Scan::progressive;
  metadata::StaticMetadata outdated;  // Is taken out of them.

  bool operator==(const CapsAdditions&) const = default;
};

// What a container states holds for its whole track, so this leaves out what the coded video had in
// its caps before any parser saw it.
metadata::StaticMetadata unless_declared(metadata::StaticMetadata outdated, GstPad* sink);

struct CorrectedCaps {
  common::Ptr<GstCaps> caps;
  std::optional<std::string> remark;  // Of a colorimetry that was overruled or assumed.
};

CorrectedCaps correct_caps(const GstCaps* upstream, const CapsAdditions& findings);

// `frame` counts in output order.
common::Ptr<GstStructure> formats_message(const metadata::OutputPicture& picture,
                                          std::uint64_t frame);
common::Ptr<GstStructure> picture_message(const metadata::OutputPicture& picture,
                                          std::uint64_t frame);

metadata::FormatSet formats_of(const metadata::OutputPicture& picture);

}  // namespace hdrcast::elements::sei_parse
