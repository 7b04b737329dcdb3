#include "core/base/walker.h"

namespace hdrcast::syntax {

Limits Field::capacity() const {
  const std::int64_t values = std::int64_t{1} << bits;
  const bool is_signed = coding == Coding::signed_bits || coding == Coding::signed_exp_golomb;
  return is_signed ? usable(-values / 2, values / 2 - 1) : usable(0, values - 1);
}

std::string Walker::indexed(std::string_view name) const {
  std::string text(name);
  for (const int index : indices_) text.append("[").append(std::to_string(index)).append("]");
  return text;
}

}  // namespace hdrcast::syntax
