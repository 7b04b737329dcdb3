#include "core/link/display.h"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "core/link/edid.h"
#include "core/link/hex_dump.h"

namespace hdrcast::link {
namespace {

constexpr std::uint8_t vivid_dccd_tag = 0x1C;

DisplayReading unusable(std::string fault) { return {.faults = {std::move(fault)}}; }

// Table 16: a tag, a version, a length, and the fields.
DisplayReading read_dccd(ByteView block) {
  constexpr std::size_t header_size = 3;
  const std::size_t size = header_size + (block.size() < header_size ? 0 : block[2]);
  if (block.size() < size) {
    return unusable("the DCCD block is cut: it has " + std::to_string(block.size()) + " of " +
                    std::to_string(size) + " bytes");
  }
  const auto vivid = read_vivid_block(block.first(size).subspan(header_size));
  if (!vivid) return unusable("the DCCD block's length is too small for its fields");
  return {.display = {.interface = Interface::gpmi, .vivid = vivid}, .usable = true};
}

DisplayReading read_description_bytes(ByteView bytes) {
  if (bytes.empty()) return unusable("the EDID is empty, as when no display is connected");
  return bytes[0] == vivid_dccd_tag ? read_dccd(bytes) : read_edid(bytes);
}

}  // namespace

metadata::FormatSet Display::received_formats() const {
  metadata::FormatSet set;
  for (const DynamicEntry& entry : dynamic_hdr) set |= entry.formats;
  for (const auto& [format, block] : vendors) set |= only(format);
  if (vivid && vivid->receiver_mode) set.set(index_of(metadata::Format::hdr_vivid));
  return set;
}

DisplayReading read_display(ByteView description) {
  if (description.size() > max_description_size) {
    return unusable("this is no EDID: it is larger than the limit of 1 MiB");
  }
  const auto text = as_text(description);
  if (!text) return read_description_bytes(description);

  const HexDump dump = read_hex_dump(*text);
  if (dump.bytes.empty()) return unusable("this is text with no hex dump of an EDID in it");
  DisplayReading reading = read_description_bytes(dump.bytes);
  if (dump.passed_over && !reading.usable &&
      reading.faults.front().starts_with("this is no EDID")) {
    reading.faults.front() +=
        ". Line " + std::to_string(*dump.passed_over) + " is not hex, and was passed over";
  }
  const auto cut = std::ranges::find_if(reading.faults, [](const std::string& fault) {
    return fault.find(" is cut") != std::string::npos;
  });
  if (cut != reading.faults.end() && dump.stopped_at) {
    *cut += ", because line " + std::to_string(*dump.stopped_at) + " is not hex";
  }
  return reading;
}

DisplayReading load_display(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  Bytes bytes(max_description_size + 1);
  if (file) file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
  if (!file && !file.eof()) {
    return unusable("the EDID cannot be read: " + std::generic_category().message(errno));
  }
  return read_display(ByteView(bytes).first(file.gcount()));
}

}  // namespace hdrcast::link
