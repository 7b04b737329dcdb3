// Table look-ups by plain loads. They keep up with the gather instructions, which some processors
// run at half their speed, and every processor has them.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace hdrcast::pixel {

static_assert(std::endian::native == std::endian::little);

// Calls use(place, index) for an even number of indices, taken as unsigned. Loads are what is
// scarce, so each brings in two.
template <class Index>
[[gnu::always_inline]] inline void for_each_index(const Index* indices, std::size_t size,
                                                  const auto& use) {
  using Pair = std::conditional_t<sizeof(Index) == 2, std::uint32_t, std::uint64_t>;
  constexpr int bits = 8 * sizeof(Index);
#pragma GCC unroll 16
  for (std::size_t i = 0; i < size; i += 2) {
    Pair pair = 0;
    std::memcpy(&pair, indices + i, sizeof pair);
    use(i, pair & ((Pair{1} << bits) - 1));
    use(i + 1, pair >> bits);
  }
}

}  // namespace hdrcast::pixel
