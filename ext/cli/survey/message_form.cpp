#include <fmt/core.h>

#include "cli/survey/view.h"
#include "cli/survey/words.h"

namespace hdrcast::survey {
namespace {

std::string form(std::monostate) { return "a later version, which is carried but not read"; }

std::string form(const slhdr::Info& info) {
  if (info.sl_hdr_cancel_flag) return "a cancellation";
  std::string text =
      fmt::format("version {}.{}, {} mode", info.sl_hdr_spec_major_version_idc,
                  info.sl_hdr_spec_minor_version_idc,
                  info.sl_hdr_payload_mode == slhdr::table_mode ? "table" : "parameter");
  if (info.sl_hdr_persistence_flag || info.sl_hdr_repetition_period > 0) append(text, "persistent");
  if (info.gamut_mapping_mode != 0) {
    append(text, fmt::format("gamut mapping mode {}", info.gamut_mapping_mode));
  }
  if (const auto display = slhdr::mastering_display(info, {})) {
    append(text, "mastered for " + describe(*display), "; ");
  }
  return text;
}

std::string form(const vivid::Metadata& metadata) {
  std::string targets;
  for (const vivid::ParameterSet& set : metadata.sets) {
    const int target = set.targeted_system_display_maximum_luminance_pq;
    append(targets, target == vivid::sdr_target ? "2080 (SDR)" : code_text(target), " and ");
  }
  return targets.empty() ? "statistics mode" : "curve mode, for " + targets;
}

std::string form(const st2094_10::Data& data) {
  namespace coded = st2094_10;
  if (!data.metadata_refresh_flag) return "no refresh";
  std::string levels;
  std::string targets;
  for (const coded::Block& block : data.blocks) {
    const auto* unknown = std::get_if<coded::UnknownBlock>(&block);
    append(levels, std::to_string(unknown ? unknown->level : static_cast<int>(block.index())));
    if (const auto* trim = std::get_if<coded::TrimPass>(&block)) {
      append(targets, code_text(trim->target_max_pq));
    }
  }
  if (levels.empty()) return "no blocks";
  return "blocks of level " + levels + (targets.empty() ? "" : "; trims for " + targets);
}

std::string form(const hdr10plus::Metadata& metadata) {
  std::string text = fmt::format("version {}", metadata.application_version);
  if (metadata.windows.size() > 1) append(text, counted(metadata.windows.size(), "window"));
  append(text, metadata.windows.front().tone_mapping
                   ? "profile B, with a curve for " +
                         nits_text(metadata.targeted_system_display_maximum_luminance)
                   : "profile A, with statistics alone");
  return text;
}

}  // namespace

std::string form_of(const metadata::Message& message) {
  return std::visit([](const auto& fields) { return form(fields); }, message.fields);
}

}  // namespace hdrcast::survey
