// Finds the cuts of a recording. The analysis on air cannot look ahead, and heeds only changes of
// light; this also finds a cut between two views of one set.
#pragma once

#include <deque>

#include "core/scope/probe.h"

namespace hdrcast::report {

// A cut is a change that stands out from those on both sides of it, and that stays. So motion, a
// fade or a flash is none.
class CutFinder {
 public:
  // How many pictures on each side are looked at.
  static constexpr std::size_t reach = 4;

  // In display order.
  void add(const scope::Readings& readings);
  // Whether the next picture in turn follows a cut. Ask once `reach` more are added, or at the end.
  bool judge_next();

 private:
  // The mean PQ luminance of each part of a picture.
  using Layout = std::vector<float>;

  struct Seen {
    Layout layout;
    double change = 0;  // From the picture before.
  };

  [[nodiscard]] bool is_cut(std::size_t index) const;

  std::deque<Seen> seen_;
  std::size_t next_ = 0;
};

}  // namespace hdrcast::report
