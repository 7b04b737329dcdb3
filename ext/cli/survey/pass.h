// One pass over a stream, which gets as far as the damage lets it.
#pragma once

#include <functional>

#include "cli/io/pictures.h"

namespace hdrcast::survey {

// Gives each picture to `take`, in display order, until that returns false. Returns the faults that
// no picture has, of which the last may be why the container could not be followed to its end.
// `lost` counts the coded pictures that a fault keeps from being shown.
std::vector<std::string> read_pictures(io::Reader& reader,
                                       const std::function<bool(const io::Picture&)>& take,
                                       std::uint64_t* lost = nullptr);

// For Input::listen_for.
inline std::optional<Duration> duration_from(std::optional<double> seconds) {
  if (!seconds) return std::nullopt;
  return std::chrono::round<Duration>(std::chrono::duration<double>(*seconds));
}

}  // namespace hdrcast::survey
