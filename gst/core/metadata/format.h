// The dynamic metadata formats: their public names, and how to tell their payloads apart.
#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string_view>

#include "core/base/bits.h"

namespace hdrcast::metadata {

// The order gives the bits of HdrcastFormat in the C API: add at the end.
enum class Format : std::uint8_t { sl_hdr1, sl_hdr2, sl_hdr3, hdr_vivid, st2094_10, hdr10plus };

inline constexpr std::array all_formats{Format::sl_hdr1,   Format::sl_hdr2,   Format::sl_hdr3,
                                        Format::hdr_vivid, Format::st2094_10, Format::hdr10plus};

constexpr std::size_t index_of(Format format) { return static_cast<std::size_t>(format); }

// Indexed by index_of().
using FormatSet = std::bitset<all_formats.size()>;

// As it stands in flags, caps and bus messages. The text is a literal, so it ends in a zero.
const char* name_of(Format format);

// The inverse.
std::optional<Format> format_named(std::string_view name);
// The names, with `separator` between them.
std::string names_of(FormatSet formats, std::string_view separator = ", ");

// A picture carries at most one message of each kind.
struct Kind {
  Format format = Format::sl_hdr1;
  int version = 1;  // Above 1 only for HDR Vivid (T/UWA 005.2-1 table 5).

  bool operator==(const Kind&) const = default;
};

// Looks at the prefix of an ITU-T T.35 payload. Empty for captions, AFD and all else.
std::optional<Kind> recognise(ByteView payload);

}  // namespace hdrcast::metadata
