#include "containers/mp4/sample_entry.h"

#include <algorithm>

#include "codecs/limits.h"

namespace hdrcast::mp4 {
namespace {

int u16(Fields& fields) { return static_cast<int>(fields.number(2)); }

metadata::CodedChromaticity read_chromaticity(Fields& fields) { return {u16(fields), u16(fields)}; }

metadata::MasteringDisplay read_mastering(Fields fields) {
  return {{read_chromaticity(fields), read_chromaticity(fields), read_chromaticity(fields)},
          read_chromaticity(fields),
          fields.u32(),
          fields.u32()};
}

// The VP9 binding has the same fields, but red first and in binary fractions.
metadata::MasteringDisplay from_vp9_units(metadata::MasteringDisplay display) {
  const auto scaled = [](std::uint64_t value, std::uint64_t units, int bits) {
    return std::min<std::uint64_t>((value * units + (1U << (bits - 1))) >> bits, UINT32_MAX);
  };
  const auto convert = [&](metadata::CodedChromaticity point) -> metadata::CodedChromaticity {
    return {static_cast<int>(scaled(point.x, 50000, 16)),
            static_cast<int>(scaled(point.y, 50000, 16))};
  };
  const auto [red, green, blue] = display.display_primaries;
  return {{convert(green), convert(blue), convert(red)},
          convert(display.white_point),
          static_cast<std::uint32_t>(scaled(display.max_display_mastering_luminance, 10000, 8)),
          static_cast<std::uint32_t>(scaled(display.min_display_mastering_luminance, 10000, 14))};
}

metadata::ContentLightLevel read_light_level(Fields fields) { return {u16(fields), u16(fields)}; }

metadata::ColourCodes read_vp9_colour(Fields fields) {
  fields.skip(2);
  const bool full_range = (fields.number(1) & 1) != 0;
  const auto code = [&] { return static_cast<int>(fields.number(1)); };
  return {code(), code(), code(), full_range};
}

void read_protection(const ByteSource& source, const Box& sinf, SampleEntry& entry) {
  const Children boxes(source, sinf);
  entry.format = Fields(source, boxes.require("frma"_cc)).code();
  const auto scheme = boxes.find("schm"_cc);
  if (scheme) entry.encryption = Fields::of_full_box(source, *scheme).code();
}

void read_configuration(const ByteSource& source, const Box& box, SampleEntry& entry) {
  if (entry.configuration_type != FourCc{}) return;
  box.require_at_most(box.body_size(), codecs::max_configuration_size);
  entry.configuration_type = box.type;
  entry.configuration = body_of(source, box);
  if (box.type != "vvcC"_cc && box.type != "vpcC"_cc) return;
  const Fields fields = Fields::of_full_box(source, box);
  entry.configuration.erase(entry.configuration.begin(), entry.configuration.begin() + 4);
  if (box.type == "vpcC"_cc && fields.version == 1 && !entry.colour) {
    entry.colour = read_vp9_colour(fields);
  }
}

// Gives whether the box is one of SampleEntry::hdr_boxes.
bool read_extension(const ByteSource& source, const Box& box, SampleEntry& entry) {
  auto& [mastering, light_level] = entry.statics;
  switch (box.type) {
    case "avcC"_cc:
    case "hvcC"_cc:
    case "vvcC"_cc:
    case "av1C"_cc:
    case "vpcC"_cc:
      read_configuration(source, box, entry);
      return false;
    case "pasp"_cc:
      if (Fields fields(source, box); fields.left() >= 8) {
        entry.pixel_width = fields.u32();
        entry.pixel_height = fields.u32();
      }
      return false;
    case "sinf"_cc:
      read_protection(source, box, entry);
      return false;
    case "colr"_cc:
      if (const auto colour = read_colour(source, box)) entry.colour = colour;
      return true;
    case "mdcv"_cc:
      mastering = read_mastering({source, box});
      return true;
    case "clli"_cc:
      light_level = read_light_level({source, box});
      return true;
    case "SmDm"_cc:
      if (!mastering) mastering = from_vp9_units(read_mastering(Fields::of_full_box(source, box)));
      return true;
    case "CoLL"_cc:
      if (!light_level) light_level = read_light_level(Fields::of_full_box(source, box));
      return true;
    case "cuvv"_cc:
      entry.vivid_versions = static_cast<std::uint16_t>(Fields(source, box).number(2));
      return true;
    default:
      if (!dolby_vision::Configuration::is_box_type(name_of(box.type))) return false;
      box.require_at_most(box.body_size(), codecs::max_configuration_size);
      entry.dolby_vision = dolby_vision::Configuration::read(body_of(source, box));
      return true;
  }
}

SampleEntry read_entry(const ByteSource& source, const Box& box) {
  SampleEntry entry{.format = box.type};
  if (box.type == "encv"_cc) entry.encryption = box.type;
  Fields fields(source, box);
  fields.skip(24);
  entry.width = u16(fields);
  entry.height = u16(fields);
  for (const Box& extension : Children(source, box, visual_entry_fields)) {
    if (read_extension(source, extension, entry)) entry.hdr_boxes.push_back(extension.type);
  }
  return entry;
}

}  // namespace

std::vector<SampleEntry> read_sample_entries(const ByteSource& source, const Box& stsd) {
  std::vector<SampleEntry> entries;
  for (const Box& box : Children(source, stsd, description_fields)) {
    entries.push_back(read_entry(source, box));
  }
  if (entries.empty()) stsd.fail("has no sample entry");
  return entries;
}

std::optional<metadata::ColourCodes> read_colour(const ByteSource& source, const Box& colr) {
  Fields fields(source, colr);
  const FourCc kind = fields.code();
  if (kind != "nclx"_cc && kind != "nclc"_cc) return std::nullopt;
  metadata::ColourCodes codes{u16(fields), u16(fields), u16(fields)};
  // Some phones leave the last byte out.
  if (kind == "nclx"_cc && fields.left() > 0) codes.full_range = (fields.number(1) & 0x80) != 0;
  return codes;
}

}  // namespace hdrcast::mp4
