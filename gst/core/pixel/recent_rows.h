// Keeps the last few rows of a field, for work that needs each of them more than once.
#pragma once

#include <array>
#include <optional>
#include <utility>

#include "core/pixel/chroma_axis.h"

namespace hdrcast::pixel {

template <class Row, std::size_t size>
class RecentRows {
 public:
  // The place of a row, which the caller now fills.
  Row& claim(const ChromaAxis& axis, int number) {
    numbers_[place_of(axis, number)] = number;
    return rows_[place_of(axis, number)];
  }

  // Calls make(row) unless the row is there already.
  const Row& get(const ChromaAxis& axis, int number, const auto& make) {
    const std::size_t place = place_of(axis, number);
    if (numbers_[place] != number) make(claim(axis, number));
    return rows_[place];
  }

  // To give them their memory.
  std::array<Row, size>& rows() { return rows_; }

 private:
  static std::size_t place_of(const ChromaAxis& axis, int number) {
    return axis.in_field(number) % size;
  }

  std::array<Row, size> rows_{};
  std::array<std::optional<int>, size> numbers_{};
};

}  // namespace hdrcast::pixel
