// Prints the JSON Schema of a line, with the fields that the walkers know. A test compares it with
// the published one:
//
//   build/ext/json/print-schema > docs/schema/json-lines-1.schema.json
#include <iostream>

#include "json/record.h"
#include "json/walks.h"

namespace hdrcast::json {
namespace {

using metadata::Format;

constexpr std::string_view head = R"({
  "$schema": "https://json-schema.org/draft/2020-12/schema",
  "title": "hdrcast JSON Lines",
  "description": "One line: the dynamic HDR metadata of one picture. Field ranges are those of the coding; the standards have further rules.",
  "type": "object",
  "required": ["messages"],
  "additionalProperties": false,
  "properties": {
    "version": {"description": "Of this form.", "const": )";

constexpr std::string_view middle = R"(},
    "frame": {"description": "In display order, from 0.", "type": "integer", "minimum": 0, "maximum": 2147483647},
    "pts": {"description": "In nanoseconds. It is never used to find a picture.", "type": ["integer", "null"]},
    "comment": {},
    "messages": {"type": "array", "items": {"$ref": "#/$defs/message"}}
  },
  "$defs": {
    "message": {
      "type": "object",
      "anyOf": [{"required": ["payload"]}, {"required": ["format", "fields"]}],
      "additionalProperties": false,
      "properties": {
        "own": {"description": "False if the message persists from an earlier picture.", "type": "boolean", "default": true},
        "payload": {"description": "The whole ITU-T T.35 message.", "type": "string", "pattern": "^( *[0-9a-fA-F]{2})+ *$"},
        "fields": {"description": "Coded integers. They win over a payload that differs.", "type": "object"},
        "comment": {},
        "format": {"enum": [")";

void print_field(const KnownField& field) {
  std::cout << "        \"" << field.name << "\": ";
  for (std::size_t level = 0; level < field.depth; ++level) {
    std::cout << R"({"type": ["array", "null"], "items": )";
  }
  std::cout << R"({"type": ["integer", "null"], "minimum": )" << field.capacity.min
            << R"(, "maximum": )" << field.capacity.max << std::string(field.depth + 1, '}');
}

void print_fields(Format format) {
  std::cout << ",\n    \"" << syntax_of(format).name
            << "\": {\n      \"additionalProperties\": false,\n      \"properties\": {";
  const char* separator = "\n";
  for (const KnownField& field : known_fields(format)) {
    std::cout << std::exchange(separator, ",\n");
    print_field(field);
  }
  std::cout << "\n      }\n    }";
}

void print_schema() {
  std::cout << head << format_version << middle
            << metadata::names_of(metadata::FormatSet().set(), "\", \"")
            << "\"]}\n      },\n      \"allOf\": [";
  const char* separator = "\n";
  for (const Format format : metadata::all_formats) {
    std::cout << std::exchange(separator, ",\n")
              << R"(        {"if": {"required": ["format"], "properties": {"format": {"const": ")"
              << name_of(format) << R"("}}}, "then": {"properties": {"fields": {"$ref": "#/$defs/)"
              << syntax_of(format).name << R"("}}}})";
  }
  std::cout << "\n      ]\n    }";
  for (const Format format : metadata::one_of_each_syntax()) print_fields(format);
  std::cout << "\n  }\n}\n";
}

}  // namespace
}  // namespace hdrcast::json

int main() { hdrcast::json::print_schema(); }
