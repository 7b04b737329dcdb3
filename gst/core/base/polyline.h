// The piecewise linear functions of TS 103 433-1 clause 7.3.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace hdrcast {

struct Polyline {
  struct Point {
    double x = 0;
    double y = 0;
  };

  std::vector<Point> points;

  // Adds the inferred points at x = 0 and x = 1, where the list stops short of them.
  void extend(double first_y, double last_y) {
    if (points.empty() || points.front().x > 0) points.insert(points.begin(), {0, first_y});
    if (points.back().x < 1) points.push_back({1, last_y});
  }

  // Eq. 34, on the first segment that ends at or after x. Constant beyond the ends.
  [[nodiscard]] double operator()(double x) const {
    const auto high = std::ranges::find_if(points, [&](const Point& p) { return p.x >= x; });
    if (high == points.end()) return points.back().y;
    if (high == points.begin()) return high->y;
    const auto low = high - 1;
    return std::lerp(low->y, high->y, (x - low->x) / (high->x - low->x));
  }
};

}  // namespace hdrcast
