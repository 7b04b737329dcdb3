#include "core/formats/registry.h"
#include "core/metadata/syntax.h"

namespace hdrcast::metadata {

const Definition& definition_of(Format format) {
  return *formats::hook<&formats::Row::definition>(format);
}

std::optional<Format> format_named(std::string_view name) {
  for (const Format format : all_formats) {
    if (name == name_of(format)) return format;
  }
  return std::nullopt;
}

std::string names_of(FormatSet formats, std::string_view separator) {
  std::string names;
  for (const Format format : all_formats) {
    if (!formats.test(index_of(format))) continue;
    if (!names.empty()) names += separator;
    names += name_of(format);
  }
  return names;
}

FormatSet unnamed_formats() {
  FormatSet formats;
  for (const Format format : all_formats)
    formats[index_of(format)] = !definition_of(format).stays_unless_named;
  return formats;
}

std::optional<Bytes> payload_of_unit(ByteView nal) {
  if (nal.size() < 2 || nal[1] >> 3 != 0) return std::nullopt;
  for (const Format format : all_formats) {
    const OwnUnit* unit = definition_of(format).own_unit;
    if (unit && nal[0] == unit->nal_type << 1) return unit->payload_of(nal.subspan(2));
  }
  return std::nullopt;
}

std::vector<Format> one_of_each_syntax() {
  std::vector<Format> found;
  for (const Format format : all_formats) {
    const auto shares = [&](Format other) { return &syntax_of(other) == &syntax_of(format); };
    if (std::ranges::none_of(found, shares)) found.push_back(format);
  }
  return found;
}

std::string any_syntax_text() {
  std::string text;
  for (const Format format : one_of_each_syntax()) {
    text.append(text.empty() ? "" : ", ").append(syntax_of(format).title);
  }
  return text.replace(text.rfind(','), 1, " or");
}

std::optional<Kind> recognise(ByteView payload) {
  for (const Format format : all_formats) {
    if (const auto kind = syntax_of(format).recognise(payload)) return kind;
  }
  return std::nullopt;
}

}  // namespace hdrcast::metadata
