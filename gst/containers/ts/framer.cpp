#include "containers/ts/framer.h"

#include <algorithm>

namespace hdrcast::ts {
namespace {

constexpr std::size_t prefixed_size = Packet::size + PlacedPacket::prefix_size;
constexpr std::array strides{Packet::size, prefixed_size, Framer::size_with_parity};
constexpr std::size_t packets_to_lock = 5;
constexpr std::size_t most_bad_sync_bytes = 3;

constexpr std::size_t prefix_in(std::size_t stride) {
  return stride == prefixed_size ? PlacedPacket::prefix_size : 0;
}

}  // namespace

void Framer::add(ByteView bytes) {
  // The last packet stays: if it proves to be cut, the next one starts inside it.
  const std::size_t spent = at_ - std::min(at_, stride_);
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<std::ptrdiff_t>(spent));
  erased_ += spent;
  at_ -= spent;
  append(bytes_, bytes);
}

std::optional<PlacedPacket> Framer::next() {
  while (stride_ != 0 || lock()) {
    if (bytes_.size() - at_ < stride_) {
      if (ended_ && at_ < bytes_.size()) {
        observer_->warn("The input ends inside a transport packet, which is dropped.");
      }
      break;
    }
    const Answer in_step = keeps_step();
    if (in_step == Answer::yes) return take();
    if (in_step == Answer::not_yet) break;
    at_ -= stride_ - 1;
    stride_ = 0;
    report_loss();
  }
  return std::nullopt;
}

Framer::Answer Framer::has_sync(std::size_t stride, std::size_t packets_ahead) const {
  const std::size_t at = at_ + packets_ahead * stride + prefix_in(stride);
  if (at >= bytes_.size()) return Answer::not_yet;
  return bytes_[at] == sync_byte ? Answer::yes : Answer::no;
}

Framer::Answer Framer::starts_run(std::size_t stride) const {
  for (std::size_t ahead = 0; ahead < packets_to_lock; ++ahead) {
    const Answer answer = has_sync(stride, ahead);
    if (answer == Answer::not_yet && ended_) {
      const bool fills_the_rest = bytes_.size() - at_ == ahead * stride;
      return ahead > 2 || fills_the_rest ? Answer::yes : Answer::no;
    }
    if (answer != Answer::yes) return answer;
  }
  return Answer::yes;
}

// A few packets with bad sync bytes keep their places, if two good ones follow in step.
Framer::Answer Framer::keeps_step() const {
  if (has_sync(stride_, 0) == Answer::yes) return Answer::yes;
  for (std::size_t ahead = 1; ahead <= most_bad_sync_bytes; ++ahead) {
    Answer answer = has_sync(stride_, ahead);
    if (answer == Answer::yes) answer = has_sync(stride_, ahead + 1);
    if (answer == Answer::not_yet && ended_) return Answer::no;
    if (answer != Answer::no) return answer;
  }
  return Answer::no;
}

bool Framer::lock() {
  for (; at_ < bytes_.size(); ++at_) {
    for (const std::size_t stride : strides) {
      const Answer answer = starts_run(stride);
      if (answer == Answer::not_yet) return false;
      if (answer == Answer::yes) {
        stride_ = stride;
        lost_ = false;
        return true;
      }
    }
    if (!lost_) report_loss();
  }
  return false;
}

void Framer::report_loss() {
  lost_ = true;
  observer_->count(Event::sync_lost);
  observer_->warn(
      "Lost sync: the input has bytes that belong to no transport packet of 188, 192 or 204 bytes. "
      "They are dropped.");
}

PlacedPacket Framer::take() {
  const ByteView bytes = ByteView(bytes_).subspan(at_, stride_);
  PlacedPacket slot{.offset = offset()};
  std::ranges::copy(bytes.subspan(prefix_in(stride_), Packet::size), slot.packet.bytes.begin());
  if (stride_ == prefixed_size) {
    std::ranges::copy(bytes.first(PlacedPacket::prefix_size), slot.prefix.emplace().begin());
  }
  at_ += stride_;
  return slot;
}

}  // namespace hdrcast::ts
