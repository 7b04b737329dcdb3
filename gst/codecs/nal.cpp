#include "codecs/nal.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "codecs/limits.h"
#include "core/base/big_endian.h"

namespace hdrcast::codecs {
namespace {

constexpr std::size_t start_code_size = 3;

// Takes bytes from the front of some data. After the first overrun it gives only zeros.
class Cursor {
 public:
  explicit Cursor(ByteView data) : rest_(data) {}

  ByteView take(std::size_t size) {
    if (size > rest_.size()) {
      nals_.damaged = true;
      rest_ = {};
      return {};
    }
    const ByteView taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  std::size_t number(std::size_t size) { return number_in(take(size)); }

  void take_nal(std::size_t length_size) {
    if (const ByteView unit = take(number(length_size)); !unit.empty()) nals_.units.push_back(unit);
  }

  void take_parameter_sets(std::size_t count) {
    for (; count > 0 && !nals_.damaged; --count) take_nal(2);
  }

  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] const NalUnits& nals() const { return nals_; }

 private:
  ByteView rest_;
  NalUnits nals_;
};

}  // namespace

// Coded slices are nearly random, so memchr for the 01 skips 256 bytes at a time on average.
std::size_t find_start_code(ByteView data, std::size_t from) {
  for (std::size_t at = from + 2; at < data.size(); at += start_code_size) {
    const void* one = std::memchr(&data[at], 1, data.size() - at);
    if (!one) break;
    at = static_cast<const std::uint8_t*>(one) - data.data();
    if (data[at - 1] == 0 && data[at - 2] == 0) return at - 2;
  }
  return data.size();
}

NalUnits split_byte_stream(ByteView data) {
  return split_byte_stream(data, [](ByteView) { return false; }, 0);
}

NalUnits split_byte_stream(ByteView data, const std::function<bool(ByteView)>& is_last,
                           std::size_t reach) {
  NalUnits nals;
  for (std::size_t code = find_start_code(data, 0); code + start_code_size < data.size();) {
    const std::size_t begin = code + start_code_size;
    const bool last = is_last(data.subspan(begin));
    const ByteView searched = last ? data.first(std::min(data.size(), begin + reach)) : data;
    code = find_start_code(searched, begin);
    if (code == searched.size()) code = data.size();
    std::size_t end = code;
    while (end > begin && data[end - 1] == 0) --end;
    if (end == begin) continue;
    nals.units.push_back(data.subspan(begin, end - begin));
    nals.damaged = nals.units.size() > max_nal_units;
    if (last || nals.damaged) break;
  }
  return nals;
}

NalUnits split_length_prefixed(ByteView data, std::size_t length_size) {
  Cursor cursor(data);
  while (!cursor.at_end() && cursor.nals().units.size() <= max_nal_units)
    cursor.take_nal(length_size);
  NalUnits nals = cursor.nals();
  nals.damaged |= nals.units.size() > max_nal_units;
  return nals;
}

DecoderConfiguration read_avc_configuration(ByteView record) {
  Cursor cursor(record);
  cursor.take(4);
  const std::size_t length_size = (cursor.number(1) & 3) + 1;
  cursor.take_parameter_sets(cursor.number(1) & 31);
  cursor.take_parameter_sets(cursor.number(1));
  return {length_size, cursor.nals()};
}

DecoderConfiguration read_hevc_configuration(ByteView record) {
  Cursor cursor(record);
  cursor.take(21);
  const std::size_t length_size = (cursor.number(1) & 3) + 1;
  for (std::size_t arrays = cursor.number(1); arrays > 0; --arrays) {
    cursor.take(1);
    cursor.take_parameter_sets(cursor.number(2));
  }
  return {length_size, cursor.nals()};
}

DecoderConfiguration read_vvc_configuration(ByteView record) {
  Cursor cursor(record);
  // The record itself starts with five reserved ones.
  if (!record.empty() && record.front() == 0) cursor.take(4);
  const std::size_t flags = cursor.number(1);
  if (flags & 1) {  // ptl_present_flag
    const std::size_t sublayers = cursor.number(2) >> 4 & 7;
    cursor.take(1);
    cursor.take(2 + (cursor.number(1) & 63));  // Profile, level and constraints.
    if (sublayers > 1) cursor.take(std::popcount(cursor.number(1) >> (9 - sublayers)));
    cursor.take(4 * cursor.number(1));  // Sub-profiles.
    cursor.take(6);                     // Size and frame rate.
  }
  for (std::size_t arrays = cursor.number(1); arrays > 0; --arrays) {
    constexpr std::size_t opi = 12;
    constexpr std::size_t dci = 13;
    const std::size_t type = cursor.number(1) & 31;
    cursor.take_parameter_sets(type == opi || type == dci ? 1 : cursor.number(2));
  }
  return {(flags >> 1 & 3) + 1, cursor.nals()};
}

}  // namespace hdrcast::codecs
