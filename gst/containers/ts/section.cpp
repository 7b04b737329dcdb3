#include "containers/ts/section.h"

#include "core/base/walker.h"

namespace hdrcast::ts {
namespace {

constexpr std::size_t header_size = 8;
constexpr std::size_t crc_size = 4;
constexpr std::size_t length_mask = 0xFFF;

Bytes take(ByteView& rest, std::size_t size, const char* field) {
  if (size > rest.size()) throw syntax::Error(std::string(field) + " does not fit its contents");
  const ByteView taken = rest.first(size);
  rest = rest.subspan(size);
  return {taken.begin(), taken.end()};
}

std::size_t size_of_fields(TableId table, ByteView body) {
  if (table == TableId::pat) return body.size();
  if (table == TableId::pmt) return 4 + (body.size() < 4 ? 0 : read16(body, 2) & length_mask);
  return table == TableId::sdt ? 3 : 6;
}

Entry take_entry(TableId table, ByteView& rest) {
  Entry entry{.fields = take(rest, table == TableId::eit ? 10 : 3, "section_length")};
  const Bytes length = take(rest, 2, "section_length");
  entry.flags = length[0] & 0xF0;
  const Bytes loop = take(rest, read16(length, 0) & length_mask, "a descriptor loop's length");
  for (ByteView left = loop; !left.empty();) {
    entry.descriptors.push_back(
        take(left, 2 + (left.size() > 1 ? left[1] : 0), "descriptor_length"));
  }
  return entry;
}

}  // namespace

std::string name_of(TableId table) {
  if (table == TableId::pat) return "PAT";
  if (table == TableId::pmt) return "PMT";
  return table == TableId::sdt ? "SDT" : "EIT";
}

std::size_t Entry::size() const {
  std::size_t total = fields.size() + 2;
  for (const Bytes& descriptor : descriptors) total += descriptor.size();
  return total;
}

std::size_t Section::size() const {
  std::size_t total = header_size + fields.size() + crc_size;
  for (const Entry& entry : entries) total += entry.size();
  return total;
}

Section Section::read(ByteView bytes) {
  if (bytes.size() < header_size + crc_size) throw syntax::Error("section_length is too small");
  if (crc32(bytes) != 0) throw syntax::Error("CRC_32 is wrong");
  Section section{.table = static_cast<TableId>(bytes[0]),
                  .flags = static_cast<std::uint8_t>(bytes[1] & 0xF0),
                  .id = read16(bytes, 3),
                  .version = bytes[5] >> 1 & 31,
                  .current = (bytes[5] & 1) != 0,
                  .number = bytes[6],
                  .last_number = bytes[7]};
  ByteView rest = bytes.subspan(header_size, bytes.size() - header_size - crc_size);
  section.fields = take(rest, size_of_fields(section.table, rest), "section_length");
  while (!rest.empty()) section.entries.push_back(take_entry(section.table, rest));
  return section;
}

Bytes Section::write() const {
  Bytes bytes{static_cast<std::uint8_t>(table)};
  append16(bytes, flags << 8 | (size() - 3));
  append16(bytes, id);
  bytes.push_back(0xC0 | (version & 31) << 1 | (current ? 1 : 0));
  bytes.push_back(number);
  bytes.push_back(last_number);
  append(bytes, fields);
  for (const Entry& entry : entries) {
    append(bytes, entry.fields);
    append16(bytes, entry.flags << 8 | (entry.size() - entry.fields.size() - 2));
    for (const Bytes& descriptor : entry.descriptors) append(bytes, descriptor);
  }
  const std::uint32_t crc = crc32(bytes);
  append16(bytes, crc >> 16);
  append16(bytes, crc);
  return bytes;
}

}  // namespace hdrcast::ts
