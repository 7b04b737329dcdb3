// Every format, with what its folder supplies. Other code finds formats only through this table.
#pragma once

#include <algorithm>

#include "core/metadata/format.h"

namespace hdrcast {

// clang-format off
namespace adapt { struct Reception; }
namespace analysis { struct Maker; }
namespace link { struct VendorLink; }
namespace review { struct Examiner; }
namespace translation { struct Interpreter; }

namespace slhdr {
extern const metadata::Definition part_1, part_2, part_3;
extern const adapt::Reception reception;
extern const review::Examiner examiner;
}
#define HDRCAST_HOOKS_OF(folder)                     \
  namespace folder {                                 \
  extern const metadata::Definition definition;      \
  extern const adapt::Reception reception;           \
  extern const review::Examiner examiner;            \
  extern const analysis::Maker maker;                \
  extern const translation::Interpreter interpreter; \
  extern const link::VendorLink vendor_link;         \
  }
HDRCAST_HOOKS_OF(vivid)
HDRCAST_HOOKS_OF(st2094_10)
HDRCAST_HOOKS_OF(hdr10plus)
HDRCAST_HOOKS_OF(dolby_vision)
#undef HDRCAST_HOOKS_OF
// clang-format on

namespace formats {

using metadata::Format;

struct Row {
  Format format;
  const metadata::Definition* definition;
  const review::Examiner* examiner;
  const adapt::Reception* reception = nullptr;
  const analysis::Maker* maker = nullptr;
  const translation::Interpreter* interpreter = nullptr;
  const link::VendorLink* vendor_link = nullptr;
};

inline constexpr std::array<Row, metadata::all_formats.size()> registry{{
    {Format::sl_hdr1, &slhdr::part_1, &slhdr::examiner, &slhdr::reception},
    {Format::sl_hdr2, &slhdr::part_2, &slhdr::examiner},
    {Format::sl_hdr3, &slhdr::part_3, &slhdr::examiner},
    {Format::hdr_vivid, &vivid::definition, &vivid::examiner, &vivid::reception, &vivid::maker,
     &vivid::interpreter},
    {Format::st2094_10, &st2094_10::definition, &st2094_10::examiner, &st2094_10::reception,
     &st2094_10::maker, &st2094_10::interpreter},
    {Format::hdr10plus, &hdr10plus::definition, &hdr10plus::examiner, &hdr10plus::reception,
     &hdr10plus::maker, &hdr10plus::interpreter, &hdr10plus::vendor_link},
    {Format::dolby_vision, &dolby_vision::definition, &dolby_vision::examiner,
     &dolby_vision::reception, &dolby_vision::maker, &dolby_vision::interpreter},
}};
static_assert(std::ranges::all_of(metadata::all_formats, [](Format format) {
  return std::ranges::count(registry, format, &Row::format) == 1;
}));

// One member of a format's row. The compiler cuts the column out, so that a program links only the
// hooks that it uses: a box has no maker and no examiner.
template <auto member>
auto hook(Format format) {
  static constexpr auto column = [] {
    std::array<std::remove_cvref_t<decltype(Row{}.*member)>, registry.size()> hooks{};
    for (const Row& row : registry) hooks.at(index_of(row.format)) = row.*member;
    return hooks;
  }();
  return column[index_of(format)];
}

}  // namespace formats
}  // namespace hdrcast
