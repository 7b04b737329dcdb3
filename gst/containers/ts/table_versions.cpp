#include "containers/ts/table_versions.h"

#include <utility>

namespace hdrcast::ts {
namespace {

constexpr int version_count = 32;
// Far more than a real multiplex has. Past it, memory matters more than history.
constexpr std::size_t most_tables = 4096;

std::uint32_t fingerprint(const Section& section) {
  const Bytes bytes = section.write();
  return std::uint32_t{read16(bytes, bytes.size() - 4)} << 16 | read16(bytes, bytes.size() - 2);
}

}  // namespace

void TableVersions::stamp(Section& section, bool edited) {
  if (tables_.size() > most_tables) tables_.clear();
  Table& table = tables_[{section.table, section.id}];
  if (section.current) {
    if (std::exchange(table.input_version, section.version) != section.version) {
      table.sent.clear();
      table.edited = false;
    }
    table.edited = table.edited || edited;
    const std::uint32_t content = fingerprint(section);
    const auto before = table.sent.find(section.number);
    const bool differs = (before != table.sent.end() && before->second != content) ||
                         (!table.sent.empty() && table.last_number != section.last_number);
    if (differs && table.edited) {
      table.lead = (table.lead + 1) % version_count;
      table.sent.clear();
    }
    table.sent[section.number] = content;
    table.last_number = section.last_number;
  }
  section.version = (section.version + table.lead) % version_count;
}

bool TableVersions::is_ahead(TableId table, std::uint16_t id) const {
  const auto found = tables_.find({table, id});
  return found != tables_.end() && (found->second.lead != 0 || found->second.edited);
}

}  // namespace hdrcast::ts
