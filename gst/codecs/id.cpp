#include "codecs/id.h"

namespace hdrcast::codecs {

std::string why_not_carried(Id id, metadata::Format format) {
  return std::string(name_of(id)) + " cannot carry " + name_of(format) +
         (definition_of(format).own_unit
              ? ": it is written to H.265 and AV1"
              : ": only hdr-vivid can be written to its HDR metadata extension");
}

std::optional<Id> id_of_media_type(std::string_view media_type) {
  const auto* found = std::ranges::find(all_names, media_type, &Names::media_type);
  return found == all_names.end() ? std::nullopt : std::optional(found->id);
}

}  // namespace hdrcast::codecs
