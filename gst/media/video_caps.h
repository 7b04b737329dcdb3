// Between GStreamer's description of video and the core's.
#pragma once

#include <gst/video/video.h>

#include <chrono>
#include <span>

#include "common/gst_ptr.h"
#include "core/colour/signal.h"
#include "core/metadata/picture_metadata.h"

namespace hdrcast::media {

inline constexpr const char* dynamic_hdr_field = "dynamic-hdr";
inline constexpr const char* light_level_field = "content-light-level";
inline constexpr const char* mastering_field = "mastering-display-info";

// Parts that the caps do not state are unknown, where GstVideoInfo would guess them.
GstVideoColorimetry colorimetry_of(const GstStructure* caps);
std::string to_string(const GstVideoColorimetry& colorimetry);

// Empty if it is unknown or logarithmic.
std::optional<colour::Transfer> transfer_of(GstVideoTransferFunction transfer);
// Unknown primaries and matrices are taken from each other, else from the transfer.
colour::Signal signal_of(const GstVideoColorimetry& colorimetry, colour::Transfer transfer,
                         GstVideoFormat format);

struct InputColour {
  std::optional<colour::Signal> signal;  // Empty if its transfer is not among those taken.
  // Without a signal, what the input is. With one, a warning of what had to be assumed, if
  // anything.
  std::string remark;
};
// Of fixed raw caps. If they state no transfer, the first is assumed, but SDR for 8 bits.
InputColour input_colour(const GstStructure* caps, std::span<const colour::Transfer> transfers);

inline constexpr int ictcp_matrix = 14;  // H.273 table 4
// Caps have no name for ICtCp, and call constant luminance BT.2020, so a picture's matrix is its
// meta's. `signal` is that of the caps. Without a signal, the remark is the whole reason,
// with no full stop.
InputColour with_matrix_of(GstBuffer* buffer, const GstStructure* caps, colour::Signal signal);

// Whether metadata made for one colorimetry holds for a picture. Unknown parts agree with anything.
bool describes(const GstVideoColorimetry& meta, const GstVideoColorimetry& picture);

std::optional<metadata::MasteringDisplay> mastering_of(const GstStructure* caps);
std::string to_string(const metadata::MasteringDisplay& display);
std::optional<metadata::ContentLightLevel> light_level_of(const GstStructure* caps);
std::string to_string(const metadata::ContentLightLevel& level);

// Sets the fields of what is known. A colour counts as known if its transfer is.
void describe_light(GstStructure* caps, const metadata::ColourCodes& colour,
                    const metadata::StaticMetadata& statics);

// BT.2100 PQ if the transfer is unspecified and these formats go with nothing else. Otherwise the
// colour as it is.
metadata::ColourCodes with_implied_pq(metadata::ColourCodes colour, metadata::FormatSet formats);
inline constexpr const char* implied_pq_notice =
    "The video states no transfer function. Its metadata is for PQ, so BT.2100 PQ is assumed.";

// Sets a field to an array of the formats' names.
void set_formats(GstStructure* structure, const char* field, metadata::FormatSet set);
// Sets dynamic_hdr_field, or with no formats removes it.
void announce_formats(GstStructure* caps, metadata::FormatSet set);

// The buffer's own duration, else one frame at the caps' rate, else at 25 Hz.
std::chrono::nanoseconds duration_of(const GstBuffer* buffer, const GstStructure* caps);
std::optional<std::chrono::nanoseconds> timestamp_of(const GstBuffer* buffer);

}  // namespace hdrcast::media
