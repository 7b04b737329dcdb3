// Keeps version numbers honest. A table's version is that of the input, plus one for each time that
// our edit of it has changed while the input's version stood still.
#pragma once

#include <map>

#include "containers/ts/section.h"

namespace hdrcast::ts {

class TableVersions {
 public:
  // Call it for every section that goes out, edited or not.
  void stamp(Section& section, bool edited);

  // Whether this table may need a new number even with nothing else to change.
  [[nodiscard]] bool is_ahead(TableId table, std::uint16_t id) const;

 private:
  struct Table {
    int input_version = 0;
    int lead = 0;
    bool edited = false;
    std::uint8_t last_number = 0;
    std::map<std::uint8_t, std::uint32_t> sent;  // The CRC of each section of this version.
  };

  std::map<std::pair<TableId, std::uint16_t>, Table> tables_;
};

}  // namespace hdrcast::ts
