#include "cli/survey/faults.h"

#include <algorithm>

#include "core/metadata/format.h"

namespace hdrcast::survey {

Harm harm_of(std::string_view fault) {
  constexpr std::array<std::string_view, 4> static_messages{
      "mastering display", "content light level", "SEI type 137", "SEI type 144"};
  const std::string_view name = subject_of(fault);
  if (metadata::format_named(name) || std::ranges::count(static_messages, name) > 0) {
    return Harm::hdr_message;
  }
  if (name.starts_with("SEI type") || name == "T.35 message") return Harm::other_message;
  const bool is_cut = fault.starts_with("TS: the input ends inside a transport packet");
  return is_cut ? Harm::last_picture : Harm::pictures;
}

bool does_harm(std::span<const std::string> faults, Harm harm) {
  return std::ranges::count(faults, harm, harm_of) > 0;
}

}  // namespace hdrcast::survey
