// The dynamic metadata formats, and what each is. formats/registry.h has a row for each.
#pragma once

#include <array>
#include <bitset>
#include <optional>
#include <string_view>

#include "core/base/bits.h"
#include "core/colour/transfer.h"

namespace hdrcast::metadata {

// A format's number is the bit of its public flag, HdrcastFormat, and means nothing else.
enum class Format : std::uint8_t {
  sl_hdr1 = 0,
  sl_hdr2 = 1,
  sl_hdr3 = 2,
  hdr_vivid = 3,
  st2094_10 = 4,
  hdr10plus = 5,
  dolby_vision = 6,
};

inline constexpr auto all_formats = [] {
  std::array<Format, 7> all{};
  for (std::size_t bit = 0; bit < all.size(); ++bit) all[bit] = static_cast<Format>(bit);
  return all;
}();

constexpr std::size_t index_of(Format format) { return static_cast<std::size_t>(format); }

// Indexed by index_of().
using FormatSet = std::bitset<all_formats.size()>;
constexpr FormatSet only(Format format) { return 1U << index_of(format); }

class Syntax;

// A format that H.265 carries in a NAL unit of its own, behind the slices. AV1 has its T.35 form,
// and so has the meta. No other codec carries it.
struct OwnUnit {
  int nal_type;
  int layer_nal_type;  // Of a further layer of video, which some messages go with.
  // From what follows the NAL unit header. Empty if that is another's data.
  std::optional<Bytes> (*payload_of)(ByteView body);
  Bytes (*body_of)(ByteView payload);
};

struct Definition {
  const char* name;   // In flags, caps and bus messages.
  const char* title;  // For people.
  const Syntax* syntax;
  std::span<const colour::Transfer> transfers;  // Of the pictures that it goes with, usual first.
  bool implies_pq = false;          // It is made for nothing else, so a picture with no tags is PQ.
  bool states_persistence = false;  // Each message says how long it holds, and one can cancel.
  bool thinned_by_x265 = false;     // See CodedPicture::thinned.

  bool stays_unless_named = false;  // A request for all formats does not remove it.

  // Besides T.35 messages, which every format has:
  const OwnUnit* own_unit = nullptr;
  bool in_avs = false;
  std::optional<std::uint8_t> sdi_frame_type;  // ST 2108-1 table 3
  std::array<std::uint8_t, 2> dvb_component;   // Content and type, by EN 300 468 table 26.
  std::string_view mp4_brand;
  int hdmi_type = 0;             // Of CTA-861's HDR Dynamic Metadata InfoFrame, or 0 for none.
  std::optional<int> hdmi_flag;  // Its bit in the EDID, where formats share a type.
  // Its `hdr-format` in caps, if GStreamer 1.30's parsers attach it as a meta of their own.
  const char* stock_name = nullptr;
};

const Definition& definition_of(Format format);
inline const char* name_of(Format format) { return definition_of(format).name; }
inline const char* title_of(Format format) { return definition_of(format).title; }

std::optional<Format> format_named(std::string_view name);
// The names, with `separator` between them.
std::string names_of(FormatSet formats, std::string_view separator = ", ");
// What "all" means where formats are removed.
FormatSet unnamed_formats();

// Parts of one standard share a syntax.
std::vector<Format> one_of_each_syntax();
// The titles of all syntaxes, as in "A, B or C".
std::string any_syntax_text();

// A picture carries at most one message of each kind.
struct Kind {
  Format format{};
  int version = 1;  // Later versions are carried, and not read.

  bool operator==(const Kind&) const = default;
};

// Looks at the prefix of an ITU-T T.35 payload. Empty for captions, AFD and all else.
std::optional<Kind> recognise(ByteView payload);

// The T.35 form of an H.265 NAL unit, given from its header on, if it is a format's own.
std::optional<Bytes> payload_of_unit(ByteView nal);

}  // namespace hdrcast::metadata
