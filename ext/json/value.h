// One entry's parsed JSON. Its accessors throw syntax::Error with the name that they are given.
#pragma once

#include <initializer_list>

#include "core/base/walker.h"

namespace hdrcast::json {

struct Value {
  enum class Type : std::uint8_t { null, boolean, integer, real, string, array, object };

  // Null if the object lacks the member, or has null for it.
  [[nodiscard]] const Value* find(std::string_view name) const;
  [[nodiscard]] const Value& member(std::string_view name) const;
  // Requires an object with no members but these, and "comment".
  void allow_only(std::string_view name, std::initializer_list<std::string_view> names) const;

  [[nodiscard]] const Value& as(Type wanted, std::string_view name) const;
  [[nodiscard]] std::int64_t integer(std::string_view name, std::int64_t min,
                                     std::int64_t max) const;

  std::string key;  // In the object around it.
  Type type = Type::null;
  std::int64_t number = 0;  // Also of a boolean.
  std::string text;
  std::vector<Value> items;  // Also the members of an object.
};

class ParseError : public syntax::Error {
 public:
  ParseError(const std::string& text, std::size_t offset) : Error(text), offset_(offset) {}

  [[nodiscard]] std::size_t offset() const { return offset_; }

 private:
  std::size_t offset_;
};

// Throws ParseError for bad JSON, and syntax::Error for a name that an object has twice.
Value parse(std::string_view text);

// Text from the file, fit for a message: in quotes, short, and all printable ASCII.
std::string in_quotes(std::string_view text);

}  // namespace hdrcast::json
