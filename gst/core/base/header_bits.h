// Reads a codec's headers, which are never written and so need no Walker.
#pragma once

#include "core/base/bits.h"
#include "core/base/walker.h"

namespace hdrcast::syntax {

// Throws Error where the bytes end, or a named field is out of range.
class HeaderBits {
 public:
  explicit HeaderBits(ByteView bytes) : bits_(bytes) {}

  // Up to 31 bits.
  int u(int bits) { return static_cast<int>(got(bits_.read(bits))); }
  std::uint32_t u32() { return got(bits_.read(32)); }
  bool flag() { return u(1) != 0; }
  // Also passes over an se(v).
  std::uint32_t ue() { return got(bits_.read_exp_golomb()); }

  int u(std::string_view name, int bits, int min, int max) {
    return checked(name, u(bits), min, max);
  }
  int ue(std::string_view name, int max) { return checked(name, ue(), 0, max); }
  void marker() { u("marker_bit", 1, 1, 1); }

  void skip(std::size_t bits) {
    for (; bits >= 32; bits -= 32) u32();
    u(static_cast<int>(bits));
  }
  void skip_ue(int count) {
    for (; count > 0; --count) ue();
  }
  void align() { skip(-bits_.position() % 8); }

 private:
  static std::uint32_t got(std::optional<std::uint32_t> value) {
    if (!value) throw Error("it is cut short");
    return *value;
  }

  static int checked(std::string_view name, std::int64_t value, int min, int max) {
    if (value >= min && value <= max) return static_cast<int>(value);
    throw Error(std::string(name) + " is " + std::to_string(value) + " but must be " +
                std::to_string(min) + (min == max ? "" : " to " + std::to_string(max)));
  }

  BitReader bits_;
};

}  // namespace hdrcast::syntax
