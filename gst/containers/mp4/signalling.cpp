#include "containers/mp4/signalling.h"

#include <algorithm>
#include <bit>

#include "containers/mp4/configuration.h"
#include "containers/mp4/entry_codecs.h"
#include "containers/mp4/movie.h"

namespace hdrcast::mp4 {
namespace {

// T/UWA 005.2-1 table 6. In table 5, version 1 has the code 5.
Bytes cuvv_body(std::uint16_t versions) {
  constexpr std::uint16_t terminal_provide_code = 4;
  constexpr std::size_t reserved = 16;
  const std::uint16_t map = std::max<std::uint16_t>(versions, 1);
  Bytes body;
  append_number(body, map, 2);
  append_number(body, terminal_provide_code, 2);
  append_number(body, 4 + std::bit_width(map), 2);
  body.resize(body.size() + reserved);
  return body;
}

FourCc code_of(std::string_view name) { return operator""_cc(name.data(), name.size()); }

// Values out of range are passed on: the box is to say what the stream says.
Bytes mdcv_body(const metadata::MasteringDisplay& display) {
  const auto [green, blue, red] = display.display_primaries;
  Bytes body;
  for (const auto [x, y] : {green, blue, red, display.white_point}) {
    append_number(body, x, 2);
    append_number(body, y, 2);
  }
  append_number(body, display.max_display_mastering_luminance, 4);
  append_number(body, display.min_display_mastering_luminance, 4);
  return body;
}

Bytes colr_body(const metadata::ColourCodes& colour) {
  Bytes body;
  append_number(body, "nclx"_cc, 4);
  for (const int code : {colour.primaries, colour.transfer, colour.matrix}) {
    append_number(body, code, 2);
  }
  body.push_back(colour.full_range.value_or(false) ? 0x80 : 0);
  return body;
}

// Empty if the entry is right, or if it is silent about SDR.
std::optional<metadata::ColourCodes> corrected_colour(
    const std::optional<metadata::ColourCodes>& stated, const metadata::ColourCodes& real) {
  if (!stated) {
    const bool is_hdr =
        real.transfer == metadata::ColourCodes::pq || real.transfer == metadata::ColourCodes::hlg;
    return is_hdr ? std::optional(real) : std::nullopt;
  }
  const auto is_bt709_curve = [](int code) { return code == 1 || code == 14; };
  const auto known = [](int code, int otherwise) {
    return code == metadata::ColourCodes::unspecified ? otherwise : code;
  };
  // HLG may pass as SDR for older receivers (TS 103 433-1 table H.1).
  const bool transfer_will_do =
      is_bt709_curve(stated->transfer) &&
      (is_bt709_curve(real.transfer) || real.transfer == metadata::ColourCodes::hlg);
  const metadata::ColourCodes colour{
      known(real.primaries, stated->primaries),
      transfer_will_do ? stated->transfer : known(real.transfer, stated->transfer),
      known(real.matrix, stated->matrix),
      stated->full_range && real.full_range ? real.full_range : stated->full_range};
  return colour == *stated ? std::nullopt : std::optional(colour);
}

// The bodies of the boxes that are wrong or missing, by type. An empty one is to go.
using Corrections = std::map<FourCc, Bytes>;

// Entries that differ have values of their own, which the track's first ones must not replace.
Corrections corrections(const SampleEntry& entry, const codecs::TrackContent& signals,
                        bool all_alike) {
  const auto needs = [&](const auto& stated, const auto& real) {
    return real && (all_alike ? stated != real : !stated);
  };
  Corrections bodies;
  const auto& [mastering, light_level] = signals.statics;
  if (mastering && needs(entry.statics.mastering, mastering)) {
    bodies["mdcv"_cc] = mdcv_body(*mastering);
  }
  if (light_level && needs(entry.statics.light_level, light_level)) {
    bodies["clli"_cc] = metadata::write(*light_level);
  }
  const auto colour = corrected_colour(entry.colour, signals.colour);
  if (colour && all_alike) bodies["colr"_cc] = colr_body(*colour);
  return bodies;
}

// Gives the type that the entry is to have.
FourCc correct_dolby_vision(const SampleEntry& entry, const codecs::TrackContent& signals,
                            Corrections& bodies) {
  const auto codec = id_of(entry);
  if (!codec) return entry.format;
  const auto& stated = entry.dolby_vision;
  const auto record = signals.dolby_record(stated, *codec, entry.width, entry.height);
  if (record != stated) {
    for (const FourCc type : entry.hdr_boxes) {
      if (dolby_vision::Configuration::is_box_type(name_of(type))) bodies[type] = {};
    }
    if (record) bodies[code_of(record->box_type())] = record->record();
    if (!record || !record->has_enhancement_layer) {
      bodies[code_of(dolby_vision::layer_box_type)] = {};
    }
  }
  if (record && record->needs_own_entry()) return code_of(record->own_entry(name_of(entry.format)));
  if (record == stated) return entry.format;
  if (entry.format == "dvh1"_cc) return "hvc1"_cc;
  if (entry.format == "dvhe"_cc) return "hev1"_cc;
  return entry.format == "dav1"_cc ? "av01"_cc : entry.format;
}

// Clause 7 lets a muxer name the format in compressorname too.
void clear_vivid_name(Bytes& fields) {
  const auto name = std::span(fields).subspan(42, 32);
  const std::string text(name.begin(), name.end());
  for (const char* vivid : {"HDR Vivid video", "CUVA HDR Video"}) {
    if (text.find(vivid) != std::string::npos) std::ranges::fill(name, 0);
  }
}

void append_box(Bytes& bytes, const Box& like, ByteView body) {
  append_bytes(bytes, make_header(like.type, like.header_size + body.size(), like.header_size));
  append_bytes(bytes, body);
}

Bytes signalled_entry(const ByteSource& source, const Box& entry, Corrections corrected,
                      const codecs::TrackContent& signals, bool keeps_room) {
  const bool has_vivid = signals.formats[index_of(metadata::Format::hdr_vivid)];
  Bytes body;
  source.read(entry.body(), visual_entry_fields, body);
  if (!has_vivid) clear_vivid_name(body);

  const Bytes last = vivid_box(signals);
  const bool has_last = has_vivid || keeps_room;
  Corrections missing = corrected;
  std::erase_if(missing, [](const auto& box) { return box.second.empty(); });
  std::uint64_t done = entry.body() + visual_entry_fields;
  for (const Box& box : Children(source, entry, visual_entry_fields)) {
    if (box.open_ended && box.type == 0) break;  // QuickTime's terminator.
    done = box.end();
    const bool is_room = box.type == "free"_cc && box.size == last.size();
    if (box.type == "cuvv"_cc || (is_room && has_last)) continue;
    const bool is_profile = box.type == "colr"_cc && !read_colour(source, box);
    if (is_profile || !corrected.contains(box.type)) {
      const auto codec = id_of(box.type);
      const Bytes old = body_of(source, box);
      append_box(body, box, codec ? without_formats(*codec, old, ~signals.formats) : old);
    } else if (missing.erase(box.type) > 0) {
      append_box(body, box, corrected[box.type]);
    }
  }
  for (const auto& [type, fields] : missing) append_bytes(body, make_box(type, fields));
  // It goes behind all other boxes.
  if (has_last) append_bytes(body, last);

  Bytes terminator;
  source.read(done, entry.end() - done, terminator);
  append_bytes(body, terminator);
  return body;
}

}  // namespace

Bytes vivid_box(const codecs::TrackContent& signals) {
  const Bytes body = cuvv_body(signals.vivid_versions);
  return signals.formats[index_of(metadata::Format::hdr_vivid)]
             ? make_box("cuvv"_cc, body)
             : make_box("free"_cc, Bytes(body.size()));
}

metadata::FormatSet Signals::formats() const {
  metadata::FormatSet all;
  for (const auto& [id, track] : tracks) all |= track.formats;
  return all;
}

Bytes signalled_entries(const ByteSource& source, const Box& stsd,
                        const codecs::TrackContent& signals, bool keeps_room) {
  const std::vector<SampleEntry> entries = read_sample_entries(source, stsd);
  Bytes body = body_of(source, stsd);
  body.resize(description_fields);
  const bool all_alike = std::ranges::all_of(entries, [&](const SampleEntry& any) {
    return any.statics == entries.front().statics && any.colour == entries.front().colour;
  });
  auto entry = entries.begin();
  for (Box box : Children(source, stsd, description_fields)) {
    if (entry->encryption) {
      box.fail("describes an encrypted track (" + name_of(*entry->encryption) +
               "), which cannot be rewritten");
    }
    Corrections corrected = corrections(*entry, signals, all_alike);
    box.type = correct_dolby_vision(*entry++, signals, corrected);
    append_box(body, box, signalled_entry(source, box, corrected, signals, keeps_room));
  }
  return body;
}

std::vector<std::pair<metadata::Format, FourCc>> format_brands() {
  std::vector<std::pair<metadata::Format, FourCc>> brands;
  for (const metadata::Format format : metadata::all_formats) {
    const std::string_view brand = definition_of(format).mp4_brand;
    if (!brand.empty()) brands.emplace_back(format, code_of(brand));
  }
  return brands;
}

Bytes signalled_brands(const ByteSource& source, const Box& box, const Signals& signals) {
  constexpr std::size_t major_brand_and_version = 8;
  std::vector<FourCc> brands = read_brands(source, box);
  for (const auto& [format, code] : format_brands()) {
    if (!signals.formats()[index_of(format)]) {
      if (!signals.keep_brands) std::erase(brands, code);
    } else if (box.type == "ftyp"_cc && std::ranges::count(brands, code) == 0) {
      brands.push_back(code);
    }
  }
  Bytes body;
  source.read(box.body(), major_brand_and_version, body);
  for (const FourCc brand : brands) append_number(body, brand, 4);
  return body;
}

}  // namespace hdrcast::mp4
