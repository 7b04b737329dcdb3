#include "cli/manifest/codec_string.h"

#include <fmt/format.h>
#include <strings.h>

#include <algorithm>

namespace hdrcast::manifest {
namespace {

using codecs::Id;

ByteView without_last_zeros(ByteView bytes) {
  while (!bytes.empty() && bytes.back() == 0) bytes = bytes.first(bytes.size() - 1);
  return bytes;
}

// ISO/IEC 14496-15 E.3, from the general part of profile_tier_level().
std::string hevc_part(ByteView ptl) {
  syntax::BitReader flags(ptl.subspan(1));
  std::uint32_t compatibility = 0;
  for (int bit = 0; bit < 32; ++bit) compatibility |= flags.read(1).value_or(0) << bit;
  std::string text = fmt::format(".{}{}.{:X}.{}{}", std::array{"", "A", "B", "C"}[ptl[0] >> 6],
                                 ptl[0] & 0x1F, compatibility, ptl[0] & 0x20 ? 'H' : 'L', ptl[11]);
  for (const std::uint8_t byte : without_last_zeros(ptl.subspan(5, 6))) {
    text += fmt::format(".{:X}", byte);
  }
  return text;
}

// E.6, from the first bytes of profile_tier_level(). The optional parts are left out.
std::string vvc_part(ByteView ptl) {
  return fmt::format(".{}.{}{}", ptl[0] >> 1, ptl[0] & 1 ? 'H' : 'L', ptl[1]);
}

std::string colour_part(const metadata::ColourCodes& colour, const char* range_format) {
  return fmt::format(".{:02}.{:02}.{:02}", colour.primaries, colour.transfer, colour.matrix) +
         range_format + (colour.full_range.value_or(false) ? '1' : '0');
}

// AV1 in ISOBMFF, clause 5, from the av1C.
std::string av1_part(ByteView record, const metadata::ColourCodes& colour) {
  const auto bit = [&](int place) { return record[2] >> place & 1; };
  const int depth = 8 + 2 * bit(6) + 2 * bit(5);
  return fmt::format(".{}.{:02}{}.{:02}.{}.{}{}{}", record[1] >> 5, record[1] & 0x1F,
                     bit(7) ? 'H' : 'M', depth, bit(4), bit(3), bit(2),
                     bit(3) && bit(2) ? record[2] & 3 : 0) +
         colour_part(colour, ".");
}

// VP Codec ISO Media File Format Binding, from the vpcC.
std::string vp9_part(ByteView record, const metadata::ColourCodes& colour) {
  return fmt::format(".{:02}.{:02}.{:02}.{:02}", record[0], record[1], record[2] >> 4,
                     record[2] >> 1 & 7) +
         colour_part(colour, ".0");
}

bool is_video(const std::string& codec) {
  constexpr std::array entries{"avc1", "avc3", "hvc1", "hev1", "vvc1", "vvi1",
                               "av01", "vp09", "avst", "avs3", "cuvv", "vp9"};
  return std::ranges::count(entries, codec.substr(0, codec.find('.'))) > 0;
}

}  // namespace

std::string codec_string(const io::Track& track, ByteView sequence_header,
                         const metadata::ColourCodes& colour) {
  const ByteView record = track.configuration;
  const Bytes header = unescape(sequence_header);
  // Where the same bytes lie in the record and in the header.
  const auto bytes = [&](std::size_t in_record, std::size_t in_header, std::size_t count) {
    if (record.size() >= in_record + count) return record.subspan(in_record, count);
    return header.size() >= in_header + count ? ByteView(header).subspan(in_header, count)
                                              : ByteView{};
  };
  const auto named = [&](const char* usual, ByteView known, const auto& part) -> std::string {
    if (known.empty()) return {};
    return (is_video(track.sample_entry) ? track.sample_entry : usual) + part(known);
  };
  const auto avs_part = [](ByteView start) {
    return fmt::format(".{:02x}", fmt::join(start, "."));
  };
  switch (track.codec) {
    case Id::h264:
      return named("avc1", bytes(1, 1, 3), [](ByteView start) { return '.' + to_hex(start); });
    case Id::h265:
      return named("hvc1", bytes(1, 3, 12), hevc_part);
    case Id::h266:
      if (!record.empty() && !(record[0] & 1)) return {};  // ptl_present_flag
      return named("vvc1", bytes(5, 4, 2), vvc_part);
    case Id::av1:
      return named("av01", bytes(0, 0, 3), [&](ByteView c) { return av1_part(c, colour); });
    case Id::vp9:
      return named("vp09", bytes(0, 0, 3), [&](ByteView c) { return vp9_part(c, colour); });
    case Id::avs2:
    case Id::avs3:
      return named(track.codec == Id::avs2 ? "avst" : "avs3",
                   sequence_header.first(sequence_header.size() < 2 ? 0 : 2), avs_part);
  }
  return {};
}

std::string cuvv_string(std::uint16_t versions) { return fmt::format("cuvv.{:b}", versions); }

std::string dolby_vision_string(const dolby_vision::Configuration& record, std::string_view entry) {
  return fmt::format("{}.{:02}.{:02}", record.own_entry(entry), record.profile, record.level);
}

std::string supplemental_string(const dolby_vision::Configuration& record, std::string_view entry,
                                bool alternative_transfer) {
  const std::array brands{"", "db1p", "db2g", "", alternative_transfer ? "db4g" : "db4h"};
  const std::string brand =
      record.compatibility < std::ssize(brands) ? brands[record.compatibility] : "";
  return brand.empty() ? brand : dolby_vision_string(record, entry) + '/' + brand;
}

CodecList split_codecs(std::string_view text) {
  CodecList codecs;
  for (std::size_t start = 0; (start = text.find_first_not_of(", ", start)) != std::string::npos;) {
    const std::size_t end = text.find_first_of(", ", start);
    codecs.emplace_back(text.substr(start, end - start));
    start = end;
  }
  return codecs;
}

std::string join_codecs(const CodecList& codecs) {
  return fmt::format("{}", fmt::join(codecs, ","));
}

void add_once(CodecList& codecs, const std::string& codec) {
  if (!codec.empty() && std::ranges::count(codecs, codec) == 0) codecs.push_back(codec);
}

bool has_dolby_vision(const CodecList& codecs) {
  constexpr std::array entries{"dvh1", "dvhe", "dva1", "dvav", "dav1"};
  return std::ranges::any_of(codecs, [&](const std::string& codec) {
    return std::ranges::count(entries, codec.substr(0, codec.find('.'))) > 0;
  });
}

bool has_cuvv(const CodecList& codecs) {
  return std::ranges::any_of(codecs, [](const auto& codec) { return codec.starts_with("cuvv"); });
}

CodecList with_brand(const CodecList& supplemental, std::string_view brand,
                     const CodecList& video) {
  const std::string mark = '/' + std::string(brand);
  CodecList lacking = video;
  CodecList result;
  for (std::string entry : supplemental) {
    const std::string codec = entry.substr(0, entry.find('/'));
    const bool is_wanted = std::erase_if(lacking, [&](const std::string& other) {
                             return strcasecmp(other.c_str(), codec.c_str()) == 0;
                           }) > 0;
    const std::size_t at = entry.find(mark);
    if (is_wanted && at == std::string::npos) entry += mark;
    if (!is_wanted && at != std::string::npos) {
      entry.erase(at, mark.size());
      if (entry == codec && is_video(codec)) continue;  // It would only repeat CODECS.
    }
    result.push_back(std::move(entry));
  }
  for (const std::string& codec : lacking) result.push_back(codec + mark);
  return result;
}

CodecList with_video(const CodecList& codecs, const CodecList& video) {
  if (video.empty()) return codecs;
  CodecList result = codecs;
  const auto first = std::ranges::find_if(result, is_video);
  auto place = first == result.end() ? 0 : first - result.begin();
  std::erase_if(result, is_video);
  for (const std::string& codec : video) {
    // Hexadecimal digits may have either case.
    const auto stated = std::ranges::find_if(
        codecs, [&](const auto& other) { return strcasecmp(other.c_str(), codec.c_str()) == 0; });
    result.insert(result.begin() + place++, stated == codecs.end() ? codec : *stated);
  }
  return result;
}

}  // namespace hdrcast::manifest
