// Copies a header field by field, so that a few can change on the way.
#pragma once

#include "core/base/bits.h"
#include "core/base/walker.h"

namespace hdrcast::codecs {

// Throws syntax::Error where the bytes end, or a count is past its limit.
class BitCopy {
 public:
  explicit BitCopy(ByteView plain) : plain_(plain), in_(plain) {}

  // These read and copy.
  std::uint32_t u(int bits) { return put(take(bits), bits); }
  bool flag() { return u(1) != 0; }
  // Also for an se(v), whose code it gives.
  std::uint32_t ue(std::uint32_t max = UINT32_MAX) {
    const auto value = in_.read_exp_golomb();
    if (!value || *value > max) throw syntax::Error("a number is out of range");
    out_.write_exp_golomb(*value);
    return *value;
  }
  void pass(std::size_t bits) {
    for (; bits > 0; --bits) u(1);
  }
  void pass_ue(std::size_t count) {
    for (; count > 0; --count) ue();
  }

  std::uint32_t take(int bits) {
    const auto value = is_inventing ? std::optional(0U) : in_.read(bits);
    if (!value) throw syntax::Error("it is cut short");
    return *value;
  }
  std::uint32_t put(std::uint32_t value, int bits) {
    out_.write(value, bits);
    return value;
  }
  void put_ue(std::uint32_t value) { out_.write_exp_golomb(value); }

  // With all the rest, up to its stop bit.
  Bytes finish() {
    std::size_t end = 8 * plain_.size();
    while (end > 0 && (plain_[(end - 1) / 8] >> (7 - (end - 1) % 8) & 1) == 0) --end;
    if (end <= in_.position()) throw syntax::Error("it is cut short");
    pass(end - in_.position());
    return out_.bytes();
  }
  // Without the rest, but with the alignment of an SEI payload.
  Bytes close_payload() {
    if (out_.position() % 8 != 0) put(1, 1);
    return out_.bytes();
  }

  bool is_inventing = false;  // Zeros stand in for a part that the input lacks.

 private:
  ByteView plain_;
  syntax::BitReader in_;
  syntax::BitWriter out_;
};

}  // namespace hdrcast::codecs
