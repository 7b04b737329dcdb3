// Runs a Walker over a message of any format, with no stream around it.
#pragma once

#include "core/metadata/syntax.h"

namespace hdrcast::json {

// Of the loops around a field, outermost first.
struct Indices {
  // From the text of Walker::indexed("").
  explicit Indices(std::string_view text = {});

  std::array<int, 4> at{};
  std::size_t depth = 0;
};

// Whether SL-HDR without src_mdcv has gamut fields depends on the stream's mastering display
// (TS 103 433-1 A.2.2.5). A line has no stream, so a display that gives the same answer stands in.
metadata::MasteringDisplay stand_in_display(bool has_gamut_fields);
bool has_gamut_fields(const metadata::Message& message);

// A field that some message of a format has.
struct KnownField {
  std::string_view name;
  std::size_t depth = 0;  // How many loops lie around it.
  syntax::Limits capacity;
};

// In the order of their discovery by walking the syntax, so no list can fall out of date.
const std::vector<KnownField>& known_fields(metadata::Format format);

}  // namespace hdrcast::json
