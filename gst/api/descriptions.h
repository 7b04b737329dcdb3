// From the C structs that describe pictures and displays to the core's. A value that cannot work
// throws a Failure, whose text starts with `name`.
#pragma once

#include "api/boundary.h"
#include "core/adapt/adapter.h"

namespace hdrcast::api {

inline constexpr int longest_side = 32768;

colour::Signal signal_from(const HdrcastSignal& signal, const std::string& name);
// The luminances alone.
adapt::Settings levels_from(const HdrcastDisplay& display, const std::string& name);
metadata::StaticMetadata statics_from(const HdrcastStaticMetadata& stated);
HdrcastStaticMetadata statics_for_c(const metadata::StaticMetadata& statics);
adapt::PictureSize size_from(const HdrcastPicture& picture);
metadata::PictureMetadata metadata_from(const HdrcastPicture& picture);
Duration elapsed_from(const HdrcastPicture& picture);

}  // namespace hdrcast::api
