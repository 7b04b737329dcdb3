#include "containers/ts/pes.h"

#include <algorithm>

namespace hdrcast::ts {
namespace {

constexpr std::size_t length_at = 4;
constexpr std::size_t fixed_size = 9;  // Up to PES_header_data_length.
constexpr std::size_t stamp_size = 5;
constexpr std::int64_t wrap = std::int64_t{1} << 33;

// Less whole wraps, of which nine are a whole number of nanoseconds.
std::int64_t ticks_of(Time time) {
  return std::chrono::round<Ticks>(time % Time(wrap * 100'000)).count();
}

void append_stamp(Bytes& bytes, int prefix, std::int64_t ticks) {
  bytes.push_back(static_cast<std::uint8_t>(prefix << 4 | (ticks >> 29 & 0x0E) | 1));
  append16(bytes, (ticks >> 14 & 0xFFFE) | 1);
  append16(bytes, (ticks << 1 & 0xFFFE) | 1);
}

}  // namespace

Time between(Time from, Time to) {
  const std::int64_t ticks = ticks_of(to - from);
  return std::chrono::round<Time>(Ticks(((ticks + wrap / 2) & (wrap - 1)) - wrap / 2));
}

PesReader::PesReader(std::optional<Time> near) {
  if (near) ticks_ = std::chrono::duration_cast<Ticks>(*near).count();
}

PesPiece PesReader::read(const Packet& packet) {
  PesPiece piece;
  if (!packet.has_payload()) {
    if (packet.is_discontinuous()) previous_.reset();
    return piece;
  }
  if (previous_ && !packet.follows(previous_->counter())) {
    // With the error flag, even the PID may be wrong.
    if (packet.has_error()) return piece;
    if (packet.counter() == previous_->counter() &&
        std::ranges::equal(packet.payload(), previous_->payload())) {
      if (state_ != State::outside) piece.kind = PesPiece::Kind::duplicate;
      return piece;
    }
    if (!packet.is_discontinuous()) piece.loss = "the continuity counter shows lost packets";
    if (state_ == State::header) state_ = State::outside;
  }
  previous_ = packet;
  if (packet.has_error()) piece.damage = "a packet has the transport error flag";

  if (packet.scrambled() && !packet.has_error()) {
    piece.kind = PesPiece::Kind::scrambled;
    state_ = State::outside;
  } else if (packet.starts_unit()) {
    piece.starts = true;
    state_ = State::header;
    header_.clear();
  }
  if (state_ == State::outside) return piece;
  piece.kind = PesPiece::Kind::inside;
  piece.data = packet.payload();
  if (state_ == State::header) read_header(piece);
  return piece;
}

// A header may span packets.
void PesReader::read_header(PesPiece& piece) {
  const ByteView payload = piece.data;
  const std::size_t before = header_.size();
  append(header_, payload);
  piece.header = payload;
  piece.data = {};
  if (header_.size() < fixed_size) return;

  const bool is_pes = read16(header_, 0) == 0 && header_[2] == 1 && header_[6] >> 6 == 2;
  if (!is_pes || (header_[6] & 0x30) != 0) {
    piece = {.kind = is_pes ? PesPiece::Kind::scrambled : PesPiece::Kind::outside,
             .loss = is_pes ? piece.loss : "a PES packet has a broken header"};
    state_ = State::outside;
    return;
  }
  const std::size_t size = fixed_size + header_[fixed_size - 1];
  if (header_.size() < size) return;
  piece.header = payload.first(size - before);
  piece.data = payload.subspan(size - before);
  state_ = State::data;

  const int flags = header_[7] >> 6;
  if (flags < 2 || size < fixed_size + (flags - 1) * stamp_size) return;
  const Time dts = read_stamp(fixed_size + (flags - 2) * stamp_size);
  piece.stamps = {read_stamp(fixed_size), dts};
}

Time PesReader::read_stamp(std::size_t at) {
  std::int64_t ticks = std::int64_t{header_[at] >> 1 & 7} << 30 |
                       (read16(header_, at + 1) >> 1) << 15 | read16(header_, at + 3) >> 1;
  if (ticks_) {
    // Years of wraps must not overflow, even where random times walk one way.
    const std::int64_t near = *ticks_ % (wrap << 13);
    ticks = near + ((ticks - near + wrap / 2) & (wrap - 1)) - wrap / 2;
  }
  ticks_ = ticks;
  return Time((ticks * 100'000 + 4) / 9);
}

Bytes make_pes(std::uint8_t stream_id, const Stamps& stamps, ByteView data) {
  constexpr std::uint8_t aligned = 0x84;
  const std::int64_t pts = ticks_of(stamps.pts);
  const std::int64_t dts = ticks_of(stamps.dts);
  const int flags = pts == dts ? 2 : 3;
  Bytes pes{0, 0, 1, stream_id, 0, 0, aligned};
  pes.push_back(static_cast<std::uint8_t>(flags << 6));
  pes.push_back(static_cast<std::uint8_t>((flags - 1) * stamp_size));
  append_stamp(pes, flags, pts);
  if (pts != dts) append_stamp(pes, 1, dts);
  append(pes, data);
  return pes;
}

// A length of 0 is no limit, which video may have (2.4.3.7).
void grow_pes(std::span<std::uint8_t> header, std::ptrdiff_t growth) {
  if (header.size() < fixed_size || read16(header, length_at) == 0) return;
  std::ptrdiff_t length = read16(header, length_at) + growth;
  if (length < 0 || length > 0xFFFF) length = 0;
  header[length_at] = static_cast<std::uint8_t>(length >> 8);
  header[length_at + 1] = static_cast<std::uint8_t>(length);
}

}  // namespace hdrcast::ts
