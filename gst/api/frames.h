#pragma once

#include "api/boundary.h"
#include "core/colour/signal.h"
#include "core/pixel/frame.h"

namespace hdrcast::api {

// All of a caller's frame but its planes. It must fit the signal.
pixel::SourceFrame shape_from(const HdrcastFrame& frame, const colour::Signal& signal,
                              const std::string& name);

}  // namespace hdrcast::api
