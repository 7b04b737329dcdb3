#include "core/pixel/chroma_axis.h"

#include <cstdlib>

namespace hdrcast::pixel {

// Edges repeat, within the field.
ChromaAxis::Up ChromaAxis::up(int pixel) const {
  const int at = start + pixel;
  if (!halved) return {at, at, 0};
  const int field = field_of(at);
  const int first = in_field(start + fields - 1 - field) / 2;
  const int last = in_field(start + size - 1 - field) / 2;
  const int stored = (start + size + 1) / 2;
  const auto sample = [&](int index) {
    const int wanted = std::clamp(index, first, last) * fields + field;
    return wanted < stored ? wanted : std::max(wanted - fields, 0);
  };
  const int distance = held ? 0 : 4 * (in_field(at) % 2) - (phase + midway * field);
  const int near = in_field(at) / 2;
  if (distance == 0) return {sample(near), sample(near), 0};
  return {sample(near), sample(distance < 0 ? near - 1 : near + 1), std::abs(distance)};
}

ChromaAxis::Down ChromaAxis::down(int sample) const {
  if (!halved) return {{sample, sample, sample}, {tap_unit, 0, 0}};
  const int field = field_of(sample);
  const int last = in_field(size - 1 - field);
  const auto pixel = [&](int offset) {
    return std::clamp(in_field(sample) * 2 + offset, 0, last) * fields + field;
  };
  const int p = held ? midway : phase + midway * field;
  if (p == midway) return {{pixel(0), pixel(1), pixel(1)}, {4, 4, 0}};
  if (p < midway) return {{pixel(-1), pixel(0), pixel(1)}, {2 - p, 4, 2 + p}};
  return {{pixel(0), pixel(1), pixel(2)}, {6 - p, 4, p - 2}};
}

int ChromaAxis::first_pixel(int sample) const {
  if (!halved) return sample;
  const int field = field_of(sample);
  return std::max(std::min(in_field(sample) * 2, in_field(size - 1 - field)) * fields + field, 0);
}

int ChromaAxis::neighbour(int sample, int steps) const {
  const int other = sample + steps * fields;
  return halved && other >= 0 && other < (size + 1) / 2 ? other : sample;
}

bool ChromaAxis::has_grid_of(const ChromaAxis& other) const {
  if (!halved || !other.halved) return halved == other.halved;
  return phase == other.phase && (start - other.start) % (2 * fields) == 0;
}

}  // namespace hdrcast::pixel
