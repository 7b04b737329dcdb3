// Limits on coded video that several readers share. docs/limits.md compares them with real use.
#pragma once

#include <cstddef>

namespace hdrcast::codecs {

// For one picture. Splitting stops at the first unit past it, and counts that as damage.
inline constexpr std::size_t max_nal_units = 65536;

// An avcC, hvcC, vvcC or av1C. Each random access point costs time in proportion to its size.
inline constexpr std::size_t max_configuration_size = 128 << 10;

}  // namespace hdrcast::codecs
