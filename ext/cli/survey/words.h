// Text for a terminal.
#pragma once

#include "core/review/words.h"

namespace hdrcast::survey {

using namespace review;
using review::describe;

inline double seconds_of(Duration time) { return std::chrono::duration<double>(time).count(); }
// "0:01:02.040".
std::string time_text(Duration time);

// Broken at spaces to fit a terminal. The first line goes on from `head`; the others are indented
// as far. It ends with a line break.
std::string wrapped(std::string_view head, std::string_view text);

}  // namespace hdrcast::survey
