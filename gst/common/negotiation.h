// How the pixel elements agree on caps and memory with their neighbours.
#pragma once

#include <gst/base/gstbasetransform.h>

#include <vector>

#include "media/video_caps.h"

namespace hdrcast::common {

// The strings in a field that holds one or a list of them.
std::vector<std::string> strings_in(const GValue* value);

enum class FrameRate : bool { kept, free };

// The caps, and then the same with subtitles in a meta.
Ptr<GstCaps> with_overlays(Ptr<GstCaps> caps);

// Caps for `pad` from those of the other: the same pictures in any of its formats and in any
// colour. Colour is left open here, because one colorimetry has several spellings, and caps only
// compare text.
Ptr<GstCaps> caps_across(GstPad* pad, const GstCaps* caps, GstCaps* filter, FrameRate rate);

// GstBaseTransform would put the peer's own caps first, and a videoconvert upstream would then
// relabel its pictures with our output's colorimetry.
void answer_caps_query(GstBaseTransform* element, GstPadDirection direction, GstQuery* query,
                       FrameRate rate);

// The offers, with the colorimetry that downstream prefers wherever they state none. A videoconvert
// would only relabel our output, and names its own output's colorimetry in a format we may lack.
Ptr<GstCaps> with_preferred_colorimetry(const GstCaps* offers, const GstCaps* downstream);

// If the first offer names no colorimetry and has only 8 bits, those with more go before it. Not so
// one that has the first's format too: that is a converter's, which leads to the first.
Ptr<GstCaps> with_deep_offers_first(Ptr<GstCaps> offers);

// What goes to a downstream that names no colorimetry.
enum class Unnamed : std::uint8_t {
  best,          // The first of the element's transfers.
  best_if_deep,  // That with 10 bits or more, and otherwise SDR in BT.709.
  sdr,           // SDR in BT.709.
};

// What an element can give.
struct Outputs {
  std::vector<colour::Transfer> transfers;   // Best first.
  std::vector<colour::Primaries> primaries;  // Those allowed for SDR; any, if empty.
  bool hdr_in_any_primaries = false;         // Or else only in BT.2020's.
  metadata::FormatSet formats;               // The dynamic metadata that it attaches.
  Unnamed unnamed = Unnamed::best;
};

// Fixed caps from the first of downstream's offers that allows one of the outputs. Null if none
// does.
Ptr<GstCaps> choose_output(const GstCaps* input, const GstCaps* offers, const Outputs& outputs,
                           const metadata::StaticMetadata& for_pq);

// Fixed caps from the first offer that allows the model's format, colorimetry and chroma site. Null
// if none does.
Ptr<GstCaps> with_signal_of(const GstCaps* model, GstCaps* offers);

// Leaves the fields that the offer has.
void add_static_metadata(GstStructure* offer, const metadata::StaticMetadata& statics);

// Fixed caps with new static metadata, if they are PQ's.
Ptr<GstCaps> with_static_metadata(const GstCaps* caps, const metadata::StaticMetadata& for_pq);

// Fixed caps with the input's frame rate, if it states one.
Ptr<GstCaps> with_frame_rate_of(const GstCaps* input, const GstCaps* caps);

// Whether pictures with the input caps are shown right under the output caps, once converted.
bool has_same_shape(const GstCaps* input, const GstCaps* output);

// Offers upstream a pool, and to take strides, crops and our meta.
bool answer_allocation_query(GstQuery* query);

}  // namespace hdrcast::common
