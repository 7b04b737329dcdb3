// The dry pass: reads the input, asks for each picture's messages, and finds what will change.
#pragma once

#include "cli/editing/edit.h"
#include "cli/editing/plan.h"
#include "cli/io/rewrite.h"

namespace hdrcast::editing {

struct Forecast {
  Outcome outcome;
  codecs::TrackContent content;
};

Forecast make_plan(const io::Input& input, const Edit& edit, Plan& plan,
                   const std::function<void(double)>& progress);

}  // namespace hdrcast::editing
