// The passes over a stream that fill a report, in their order.
#pragma once

#include "cli/report/content.h"

namespace hdrcast::report {

// The summary, the findings that need no pixels, and the scenes of the metadata.
void survey_stream(const io::Input& input, Content& content);

// These two throw InputError or SetupError, and leave what they have found by then. The first also
// judges the pictures and finds their cuts. The second takes `frames`, which are in order.
void measure_all(const io::Input& input, Content& content);
void measure_some(const io::Input& input, std::span<const std::uint64_t> frames, Content& content);
// One frame from each of so many equal parts.
std::vector<std::uint64_t> sample_frames(const io::Input& input, std::uint64_t parts,
                                         std::uint64_t pictures);

// The stated levels, and the stills with their curves.
void chart_stream(const io::Input& input, const Options& options, Content& content);

// Their thumbnails and levels. It throws as measure_all() does. `is_counted` tells whether a frame
// is among the measurements already.
void decode_stills(const io::Input& input, const std::function<bool(std::uint64_t)>& is_counted,
                   Content& content);

}  // namespace hdrcast::report
