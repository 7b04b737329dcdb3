// Cuts an elementary stream into access units, or in AV1 temporal units. Every byte belongs to one
// unit, and the result does not depend on how the bytes are delivered.
#pragma once

#include "codecs/framer_roles.h"

namespace hdrcast::codecs {

class Framer {
 public:
  static constexpr std::size_t max_unit_size = std::size_t{32} << 20;

  struct Unit {
    ByteView data;                // Good until the next add().
    std::uint64_t offset = 0;     // Among all the bytes that were added.
    const char* fault = nullptr;  // Why this is a mere run of bytes, or a unit that is cut.
  };

  // Any codec but VP9, which has no byte stream.
  explicit Framer(Id codec) : codec_(codec) {}

  // Take all units with next() before adding more.
  void add(ByteView bytes);
  // What has been added ends with a unit. More may be added once next() has given them all.
  void flush() { flushing_ = true; }
  // Empty if more bytes are needed.
  std::optional<Unit> next();

  // No later unit starts before this offset.
  [[nodiscard]] std::uint64_t offset() const { return erased_ + start_; }
  // The bytes from there on.
  [[nodiscard]] ByteView held() const { return ByteView(bytes_).subspan(start_); }

 private:
  std::optional<std::size_t> find_end_by_start_codes();
  std::optional<std::size_t> find_end_by_obus();
  [[nodiscard]] bool starts_unit(Role role, int layer) const;
  Unit take(std::size_t size);

  Id codec_;
  Bytes bytes_;
  std::uint64_t erased_ = 0;
  std::size_t start_ = 0;  // Of the unit in hand. The offsets below count from here.
  std::size_t scanned_ = 0;
  std::optional<std::size_t> opener_;  // The first thing after the last slice that may open a unit.
  std::optional<int> layer_;           // Of the unit's last picture, if it has one.
  const char* fault_ = nullptr;
  bool flushing_ = false;
};

// The codec of an elementary stream that starts with these bytes, of which 64 KiB are plenty.
std::optional<Id> recognise_stream(ByteView start);

}  // namespace hdrcast::codecs
