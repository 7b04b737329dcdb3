// The text of a .cube file, in Adobe's form or in DaVinci Resolve's.
#pragma once

#include <stdexcept>

#include "core/base/bits.h"
#include "core/plan/lut.h"

namespace hdrcast::plan {

inline constexpr int largest_lattice = 129;
inline constexpr int longest_curves = 65536;

// Its text starts with the number of the line.
struct CubeError : std::runtime_error {
  using runtime_error::runtime_error;
};

Cube read_cube(ByteView file);

}  // namespace hdrcast::plan
