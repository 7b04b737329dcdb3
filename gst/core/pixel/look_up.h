// Table look-ups by plain loads. They keep up with the gather instructions, which some processors
// run at half their speed, and every processor has them.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace hdrcast::pixel {

static_assert(std::endian::native == std::endian::little);

// Calls use(place, index) for an even number of indices, taken as unsigned. Loads are what is
// scarce, so each brings in two.
[[gnu::always_inline]] inline void for_each_index(const std::int16_t* indices, std::size_t size,
                                                  const auto& use) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < size; i += 2) {
    std::uint32_t pair = 0;
    std::memcpy(&pair, indices + i, sizeof pair);
    use(i, pair & 0xFFFF);
    use(i + 1, pair >> 16);
  }
}

[[gnu::always_inline]] inline void for_each_index(const std::int32_t* indices, std::size_t size,
                                                  const auto& use) {
#pragma GCC unroll 16
  for (std::size_t i = 0; i < size; i += 2) {
    std::uint64_t pair = 0;
    std::memcpy(&pair, indices + i, sizeof pair);
    use(i, pair & 0xFFFFFFFF);
    use(i + 1, pair >> 32);
  }
}

}  // namespace hdrcast::pixel
