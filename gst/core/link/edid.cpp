#include "core/link/edid.h"

#include <algorithm>
#include <cmath>

#include "core/link/bytes.h"
#include "core/link/packets.h"

namespace hdrcast::link {
namespace {

using metadata::Format;

constexpr std::size_t edid_block_size = 128;
constexpr std::array<std::uint8_t, 8> edid_header{0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0};

constexpr int cta_extension = 0x02;
constexpr int display_id_extension = 0x70;
constexpr int display_id_cta_block = 0x81;

// The extended tags of CTA-861's data blocks.
constexpr int uses_extended_tag = 7;
constexpr int vendor_video_tag = 0x01;
constexpr int colorimetry_tag = 0x05;
constexpr int static_hdr_tag = 0x06;
constexpr int dynamic_hdr_tag = 0x07;
constexpr int extension_override_tag = 0x78;

bool has_bit(std::uint8_t byte, int bit) { return (byte >> bit & 1) != 0; }

// From the display descriptor 0xFC.
std::string product_name(ByteView base) {
  constexpr std::array<std::uint8_t, 5> start{0, 0, 0, 0xFC, 0};
  constexpr std::size_t descriptor_size = 18;
  std::string name;
  for (std::size_t at = 54; at < 126 && name.empty(); at += descriptor_size) {
    const ByteView descriptor = base.subspan(at, descriptor_size);
    if (!std::ranges::equal(descriptor.first(start.size()), start)) continue;
    for (const std::uint8_t c : descriptor.subspan(start.size())) {
      if (c == '\n' || c == 0) break;
      name.push_back(c >= ' ' && c <= '~' ? static_cast<char>(c) : '?');
    }
  }
  return name.erase(name.find_last_not_of(' ') + 1);
}

StaticBlock read_static_block(ByteView data) {
  // A code of 0 states nothing.
  const auto luminance = [&](std::size_t at) -> std::optional<double> {
    if (at >= data.size() || data[at] == 0) return std::nullopt;
    return 50 * std::exp2(data[at] / 32.0);
  };
  StaticBlock block{.sdr_gamma = has_bit(data[0], 0),
                    .hdr_gamma = has_bit(data[0], 1),
                    .pq = has_bit(data[0], 2),
                    .hlg = has_bit(data[0], 3),
                    .type_1 = has_bit(data[1], 0),
                    .peak = luminance(2),
                    .frame_average = luminance(3)};
  if (block.peak && data.size() > 4) block.black = *block.peak * std::pow(data[4] / 255.0, 2) / 100;
  return block;
}

DynamicEntry read_dynamic_entry(ByteView data) {
  const std::uint8_t flags = data.size() > 2 ? data[2] : 0;
  DynamicEntry entry{static_cast<int>(little_endian(data.first(2))), flags & 0x0F};
  for (const Format format : metadata::all_formats) {
    const metadata::Definition& definition = definition_of(format);
    if (entry.type == 0 || entry.type != definition.hdmi_type) continue;
    const auto bit = definition.hdmi_flag;  // TS 103 433-1 table G.1
    entry.formats[index_of(format)] = !bit || (entry.version >= 1 && has_bit(flags, *bit));
  }
  return entry;
}

class EdidReader {
 public:
  explicit EdidReader(ByteView edid) : edid_(edid) {}

  DisplayReading read() && {
    const std::size_t start = std::min(edid_.size(), edid_header.size());
    if (!std::ranges::equal(edid_.first(start), std::span(edid_header).first(start))) {
      return {.faults = {"this is no EDID: it starts neither with the header 00 ff ff ff ff ff ff "
                         "00, nor with the 1c of a DCCD block"}};
    }
    for (; block_ < blocks_; ++block_) {
      if (edid_.size() < (block_ + 1) * edid_block_size) {
        reading_.faults.push_back("the EDID is cut: it has " + std::to_string(edid_.size()) +
                                  " of " + std::to_string(blocks_ * edid_block_size) + " bytes");
        break;
      }
      read_block(edid_.subspan(block_ * edid_block_size, edid_block_size));
    }
    return std::move(reading_);
  }

 private:
  void complain(const std::string& text) {
    reading_.faults.push_back("block " + std::to_string(block_) + " of the EDID " + text);
  }

  void read_block(ByteView block) {
    if (byte_sum(block) != 0) {
      complain(checksum_complaint(block, block.back()));
    } else if (block_ == 0) {
      reading_.usable = true;
      reading_.display.name = product_name(block);
      blocks_ += block[126];
    } else if (block[0] == cta_extension && block[1] >= 3 && block[2] != 0) {
      // Byte 2 is where the timings start.
      if (block[2] < 4 || block[2] >= edid_block_size) {
        complain("ends its data blocks at an impossible place");
      } else {
        read_data_blocks(block.first(block[2]).subspan(4));
      }
    } else if (block[0] == display_id_extension) {
      constexpr std::size_t room = 121;
      read_display_id(block.subspan(5, std::min<std::size_t>(block[2], room)));
    }
  }

  // Each has a tag, a revision and a length. One kind holds CTA-861's data blocks.
  void read_display_id(ByteView rest) {
    while (rest.size() >= 3 && rest.size() - 3 >= rest[2]) {
      if (rest[0] == display_id_cta_block) read_data_blocks(rest.subspan(3, rest[2]));
      rest = rest.subspan(3 + rest[2]);
    }
  }

  void read_data_blocks(ByteView rest) {
    while (!rest.empty()) {
      const std::size_t length = rest[0] & 0x1F;
      if (length >= rest.size()) {
        complain("has a data block that runs past their end");
        return;
      }
      if (rest[0] >> 5 == uses_extended_tag && length > 0 &&
          !read_extended(rest[1], rest.subspan(2, length - 1))) {
        complain("has a data block with extended tag " + std::to_string(rest[1]) +
                 " that is too short for its fields");
      }
      rest = rest.subspan(1 + length);
    }
  }

  // These are false if the data is too short.
  bool read_extended(int tag, ByteView data) {
    Display& display = reading_.display;
    switch (tag) {
      case vendor_video_tag:
        return data.size() >= oui_size &&
               read_vendor(little_endian(data.first(oui_size)), data.subspan(oui_size));
      case colorimetry_tag:
        if (data.empty()) return false;
        display.colorimetry = {has_bit(data[0], 5), has_bit(data[0], 6), has_bit(data[0], 7)};
        return true;
      case static_hdr_tag:
        if (data.size() < 2) return false;
        display.static_hdr = read_static_block(data);
        return true;
      case dynamic_hdr_tag:
        for (; !data.empty(); data = data.subspan(1 + data[0])) {
          if (data[0] < 2 || data[0] >= data.size()) return false;
          display.dynamic_hdr.push_back(read_dynamic_entry(data.subspan(1, data[0])));
        }
        return true;
      case extension_override_tag:
        // HDMI 2.1 states the true count here, and 1 in the base block for older sources.
        if (data.empty()) return false;
        if (block_ == 1) blocks_ = std::max<std::size_t>(blocks_, 1 + data[0]);
        return true;
      default:
        return true;
    }
  }

  bool read_vendor(std::uint32_t oui, ByteView data) {
    if (oui == vivid_oui) return (reading_.display.vivid = read_vivid_block(data)).has_value();
    bool is_cut = false;
    for (const Format format : metadata::all_formats) {
      const VendorLink* vendor = vendor_link_of(format);
      if (!vendor || vendor->oui != oui) continue;
      is_cut = data.empty();
      if (!is_cut) reading_.display.vendors[format] = vendor->read_block(data[0]);
    }
    return !is_cut;
  }

  ByteView edid_;
  std::size_t block_ = 0;
  std::size_t blocks_ = 1;
  DisplayReading reading_;
};

}  // namespace

DisplayReading read_edid(ByteView edid) { return EdidReader(edid).read(); }

std::optional<VividBlock> read_vivid_block(ByteView fields) {
  constexpr double units_per_nit = 10000;
  if (fields.size() < 9) return std::nullopt;
  return VividBlock{.system_start_code = fields[0],
                    .version_code = fields[1] >> 4,
                    .peak = little_endian(fields.subspan(2, 4)) / units_per_nit,
                    .black = little_endian(fields.subspan(6, 2)) / units_per_nit,
                    .monitor_mode = has_bit(fields[8], 7),
                    .receiver_mode = has_bit(fields[8], 6)};
}

}  // namespace hdrcast::link
