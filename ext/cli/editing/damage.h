// Tells of the damage in an input: the first few faults in full, and then the sum.
#pragma once

#include "cli/io/pictures.h"

namespace hdrcast::editing {

class DamageReport {
 public:
  // Takes the pictures in display order.
  void add(const io::Picture& picture);
  // Once the reader has ended.
  void finish(const io::PictureReader& reader);

  [[nodiscard]] std::uint64_t faults() const { return faults_; }

 private:
  void add(const std::string& place, const std::vector<std::string>& faults);

  std::uint64_t pictures_ = 0;
  std::uint64_t faults_ = 0;
};

}  // namespace hdrcast::editing
