// Takes the packets of one PID apart into PES headers and stream bytes (H.222.0 2.4.3.6).
#pragma once

#include "containers/ts/packet.h"

namespace hdrcast::ts {

using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 90'000>>;

// H.222.0 2.4.2.7 lets no picture wait longer for its decoding time.
inline constexpr std::chrono::seconds longest_lead{10};

// The shortest way from one time to another on a clock of 33 bits.
Time between(Time from, Time to);

struct Stamps {
  Time pts{};
  Time dts{};  // The PTS, where that stands alone.
  // How long before its decoding time the packet was sent, where the reader knows the PCR.
  std::optional<Time> lead;
};

// What one transport packet holds.
struct PesPiece {
  enum class Kind : std::uint8_t {
    outside,    // No payload, or that of a PES packet whose start was missed.
    inside,     // The only kind with a header or data.
    duplicate,  // Of a packet that was inside.
    scrambled,
  };

  Kind kind = Kind::outside;
  bool starts = false;  // A PES packet.
  ByteView header;
  ByteView data;
  std::optional<Stamps> stamps;  // Where a header that has them ends.
  const char* loss = nullptr;    // Why data is missing before this packet.
  const char* damage = nullptr;  // What is wrong with this one.
};

class PesReader {
 public:
  // Times run on across the wrap of their 33 bits, and start as near to `near` as they can.
  explicit PesReader(std::optional<Time> near = {});

  // The result points into the packet.
  PesPiece read(const Packet& packet);

 private:
  enum class State : std::uint8_t { outside, header, data };

  void read_header(PesPiece& piece);
  Time read_stamp(std::size_t at);

  State state_ = State::outside;
  std::optional<Packet> previous_;
  Bytes header_;
  std::optional<std::int64_t> ticks_;  // The latest time, at 90 kHz.
};

// One access unit of video, with no stated length.
Bytes make_pes(std::uint8_t stream_id, const Stamps& stamps, ByteView data);

// Makes a PES header true of data that has grown by so many bytes.
void grow_pes(std::span<std::uint8_t> header, std::ptrdiff_t growth);

}  // namespace hdrcast::ts
