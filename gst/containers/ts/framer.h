// Finds packets of 188, 192 or 204 bytes in a run of bytes, and finds them again after damage
// (T/UWA 005.2-1 clause 10.3). The result does not depend on how the bytes are delivered.
#pragma once

#include "containers/ts/observer.h"

namespace hdrcast::ts {

class Framer {
 public:
  // With the Reed-Solomon bytes of DVB and ISDB behind it, which are dropped.
  static constexpr std::size_t size_with_parity = 204;

  explicit Framer(Observer& observer) : observer_(&observer) {}

  void add(ByteView bytes);
  // No more bytes will come, so fewer packets are enough to lock on to.
  void end() { ended_ = true; }
  // Empty if more bytes are needed. Bytes that belong to no whole packet are dropped.
  std::optional<PlacedPacket> next();

  // Of the next byte to read. After a cut packet, the next may start up to a packet earlier.
  [[nodiscard]] std::uint64_t offset() const { return erased_ + at_; }
  // At the end, the bytes of a packet that is cut.
  [[nodiscard]] std::size_t unread() const { return bytes_.size() - at_; }

 private:
  enum class Answer : std::uint8_t { no, yes, not_yet };

  [[nodiscard]] Answer has_sync(std::size_t stride, std::size_t packets_ahead) const;
  [[nodiscard]] Answer starts_run(std::size_t stride) const;
  [[nodiscard]] Answer keeps_step() const;
  bool lock();
  void report_loss();
  PlacedPacket take();

  Observer* observer_;
  Bytes bytes_;
  std::uint64_t erased_ = 0;
  std::size_t at_ = 0;
  std::size_t stride_ = 0;  // Zero while searching.
  bool lost_ = false;
  bool ended_ = false;
};

}  // namespace hdrcast::ts
