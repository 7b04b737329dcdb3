#include "codecs/framer.h"

#include <algorithm>
#include <utility>

#include "codecs/av1/obu.h"
#include "codecs/nal.h"
#include "core/base/walker.h"

namespace hdrcast::codecs {
namespace {

constexpr std::size_t start_code_size = 3;
constexpr std::array<std::uint8_t, 2> temporal_delimiter{0x12, 0x00};

// Empty if the header is cut, or has a fault.
std::optional<std::size_t> size_of_obu(ByteView data, const char*& fault) {
  try {
    const auto header = av1::read_obu_header(data);
    if (!header) return std::nullopt;
    if (header->payload_size) return header->header_size + *header->payload_size;
    fault = "an OBU has no size field";
  } catch (const syntax::Error&) {
    fault = "an OBU has a broken header";
  }
  return std::nullopt;
}

}  // namespace

void Framer::add(ByteView bytes) {
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<std::ptrdiff_t>(start_));
  erased_ += std::exchange(start_, 0);
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

std::optional<Framer::Unit> Framer::next() {
  auto size = codec_ == Id::av1 ? find_end_by_obus() : find_end_by_start_codes();
  if (size.value_or(held().size()) > max_unit_size) {
    fault_ = "no access unit ends within the limit of 32 MiB";
    size = max_unit_size;
  }
  if (!size && flushing_ && !held().empty()) size = opener_.value_or(held().size());
  if (size) return take(*size);
  flushing_ = false;
  return std::nullopt;
}

// A picture in a higher layer than the one before it shares that one's unit.
bool Framer::starts_unit(Role role, int layer) const {
  return layer_ && (role == Role::delimiter || (role == Role::picture && layer <= *layer_));
}

std::optional<std::size_t> Framer::find_end_by_start_codes() {
  const ByteView data = held();
  const bool has_zero_byte = codec_ != Id::avs2 && codec_ != Id::avs3;
  while (true) {
    const std::size_t code = find_start_code(data, scanned_);
    if (code == data.size()) {
      scanned_ = std::max(scanned_, data.size() - std::min(data.size(), start_code_size - 1));
      return std::nullopt;
    }
    scanned_ = code;
    const ByteView rest = data.subspan(code + start_code_size);
    if (rest.size() < Header::size && (!flushing_ || rest.empty())) return std::nullopt;
    const Header header = read_header(codec_, rest);

    const std::size_t begin = code - (has_zero_byte && code > 0 && data[code - 1] == 0 ? 1 : 0);
    if (starts_unit(header.role, header.layer)) return opener_.value_or(begin);
    if (header.role == Role::opener && layer_ && !opener_) opener_ = begin;
    if (header.role == Role::picture || header.role == Role::slice) {
      layer_ = header.layer;
      opener_.reset();
    }
    scanned_ += start_code_size;
  }
}

// The low-overhead format of AV1 5.2, in which a temporal delimiter opens each unit.
std::optional<std::size_t> Framer::find_end_by_obus() {
  const ByteView data = held();
  while (!fault_ && scanned_ < data.size()) {
    const ByteView rest = data.subspan(scanned_);
    const auto size = size_of_obu(rest, fault_);
    if (size && rest[0] >> 3 == temporal_delimiter[0] >> 3 && scanned_ > 0) return scanned_;
    if (!size || *size > rest.size()) {
      if (fault_) break;
      if (flushing_) fault_ = "the stream ends inside an OBU";
      return std::nullopt;
    }
    scanned_ += *size;
  }
  if (!fault_ || data.empty()) return std::nullopt;
  // Sizes can no longer be trusted, so the unit ends at the next thing that looks like a delimiter.
  const auto next = std::ranges::search(data.subspan(scanned_), temporal_delimiter);
  if (!next.empty()) return next.begin() - data.begin();
  scanned_ = data.size() - 1;
  return std::nullopt;
}

Framer::Unit Framer::take(std::size_t size) {
  const Unit unit{held().first(size), offset(), std::exchange(fault_, nullptr)};
  start_ += size;
  scanned_ = 0;
  opener_.reset();
  layer_.reset();
  return unit;
}

}  // namespace hdrcast::codecs
