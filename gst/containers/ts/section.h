// Sections of the PAT, PMT, SDT and EIT (H.222.0 2.4.4; EN 300 468 5.2). After its own header, each
// but the PAT is a list of entries with descriptors.
#pragma once

#include "containers/ts/packet.h"

namespace hdrcast::ts {

// The SDT and the EIT present/following are those of the actual stream.
enum class TableId : std::uint8_t { pat = 0x00, pmt = 0x02, sdt = 0x42, eit = 0x4E };

std::string name_of(TableId table);

// Each from its tag on.
using Descriptors = std::vector<Bytes>;

// An elementary stream, a service or an event.
struct Entry {
  [[nodiscard]] std::size_t size() const;
  bool operator==(const Entry&) const = default;

  Bytes fields;               // Those before the loop length.
  std::uint8_t flags = 0xF0;  // The four bits that share its first byte.
  Descriptors descriptors;
};

struct Section {
  // Throws syntax::Error, naming the field, if the CRC or a length is wrong.
  static Section read(ByteView bytes);
  // With the lengths and the CRC worked out.
  [[nodiscard]] Bytes write() const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t max_size() const { return table == TableId::eit ? 4096 : 1024; }
  bool operator==(const Section&) const = default;

  TableId table{};
  std::uint8_t flags = 0xF0;  // The four bits before section_length.
  std::uint16_t id = 0;       // Of the transport stream, programme or service.
  int version = 0;
  bool current = true;
  std::uint8_t number = 0;
  std::uint8_t last_number = 0;
  Bytes fields;  // All between last_section_number and the entries.
  std::vector<Entry> entries;
};

}  // namespace hdrcast::ts
