// Names and numbers as operators read them, whatever the locale.
#pragma once

#include <string>

#include "core/colour/signal.h"
#include "core/metadata/format.h"

namespace hdrcast::drawing {

using metadata::title_of;
// "PQ", "HLG", "SDR" or "Linear".
const char* title_of(colour::Transfer transfer);

std::string fixed_text(double value, int decimals);
// About three digits, with no unit and no zeros at the end of a fraction.
std::string nits_text(double nits);
// To three digits, which is as fine as a reading is.
double as_read(double nits);

// The marks of a luminance axis, which is even in PQ.
struct Tick {
  double nits;
  const char* label;
};
inline constexpr auto luminance_ticks = std::to_array<Tick>(
    {{0, "0"}, {1, "1"}, {10, "10"}, {100, "100"}, {1000, "1k"}, {10000, "10k"}});

}  // namespace hdrcast::drawing
