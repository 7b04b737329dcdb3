#include "core/metadata/format.h"

#include <algorithm>

namespace hdrcast::metadata {
namespace {

bool starts_with(ByteView payload, std::initializer_list<std::uint8_t> prefix) {
  return payload.size() >= prefix.size() &&
         std::ranges::equal(payload.first(prefix.size()), prefix);
}

// A missing or reserved part number counts as part 1, whose reader then names the fault.
Format slhdr_part(ByteView payload) {
  const int mode = payload.size() > 4 ? payload[4] >> 4 : 0;
  if (mode == 1) return Format::sl_hdr2;
  return mode == 2 ? Format::sl_hdr3 : Format::sl_hdr1;
}

}  // namespace

const char* name_of(Format format) {
  constexpr std::array names{"sl-hdr1",   "sl-hdr2",   "sl-hdr3",
                             "hdr-vivid", "st2094-10", "hdr10plus"};
  static_assert(names.size() == all_formats.size());
  return names[index_of(format)];
}

std::optional<Format> format_named(std::string_view name) {
  for (const Format format : all_formats) {
    if (name == name_of(format)) return format;
  }
  return std::nullopt;
}

std::string names_of(FormatSet formats, std::string_view separator) {
  std::string names;
  for (const Format format : all_formats) {
    if (!formats.test(index_of(format))) continue;
    if (!names.empty()) names += separator;
    names += name_of(format);
  }
  return names;
}

std::optional<Kind> recognise(ByteView payload) {
  if (starts_with(payload, {0xB5, 0x00, 0x3A, 0x00}) ||
      starts_with(payload, {0xB5, 0x00, 0x3A, 0x01})) {
    return Kind{slhdr_part(payload)};
  }
  for (std::uint8_t code = 5; code <= 8; ++code) {
    if (starts_with(payload, {0x26, 0x00, 0x04, 0x00, code})) {
      return Kind{Format::hdr_vivid, code - 4};
    }
  }
  if (starts_with(payload, {0xB5, 0x00, 0x31, 'G', 'A', '9', '4', 0x09}) ||
      starts_with(payload, {0xB5, 0x00, 0x3B, 0x00, 0x00, 0x00, 0x00, 0x09})) {
    return Kind{Format::st2094_10};
  }
  if (starts_with(payload, {0xB5, 0x00, 0x3C, 0x00, 0x01, 0x04})) return Kind{Format::hdr10plus};
  return std::nullopt;
}

}  // namespace hdrcast::metadata
