#include "json/value.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/base/table.h"

namespace hdrcast::json {
namespace {

using Type = Value::Type;

std::string printable(std::string_view text, std::size_t most) {
  std::string result(text.substr(0, most));
  std::ranges::replace_if(result, [](char c) { return c < ' ' || c > '~'; }, '?');
  return text.size() > most ? result + "..." : result;
}

// The events of nlohmann's parser. Its own tree would drop a repeated name in silence.
class Builder {
 public:
  bool null() { return add(Type::null); }
  bool boolean(bool value) { return add(Type::boolean, value ? 1 : 0); }
  bool number_integer(std::int64_t value) { return add(Type::integer, value); }
  bool number_unsigned(std::uint64_t value) {
    return std::in_range<std::int64_t>(value) ? number_integer(static_cast<std::int64_t>(value))
                                              : add(Type::real);
  }
  // Scripts that compute a code often write it as 2048.0.
  bool number_float(double value, const std::string& /*text*/) {
    const bool whole = std::abs(value) < 0x1p63 && value == std::trunc(value);
    return whole ? number_integer(static_cast<std::int64_t>(value)) : add(Type::real);
  }
  bool string(std::string& text) {
    append(Type::string).text = std::move(text);
    return true;
  }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }

  bool start_array(std::size_t /*size*/) { return open(Type::array); }
  bool end_array() {
    open_.pop_back();
    return true;
  }
  bool start_object(std::size_t /*size*/) { return open(Type::object); }
  bool key(std::string& name) {
    key_ = name;
    return true;
  }
  bool end_object() {
    names_.clear();
    for (const Value& member : open_.back()->items) names_.emplace_back(member.key);
    std::ranges::sort(names_);
    if (const auto twice = std::ranges::adjacent_find(names_); twice != names_.end()) {
      throw syntax::Error(in_quotes(*twice) + " is given twice");
    }
    return end_array();
  }

  static bool parse_error(std::size_t offset, const std::string& /*token*/,
                          const nlohmann::json::exception& error) {
    // The library's place is one in the entry, not in the file.
    std::string_view text = error.what();
    const std::size_t place_end = text.find(" - ");
    text.remove_prefix(place_end == std::string_view::npos ? text.find(' ') + 1 : place_end + 3);
    throw ParseError("bad JSON: " + printable(text, 160), offset);
  }

  Value take() { return std::move(root_); }

 private:
  Value& append(Type type) {
    Value& value = open_.empty() ? root_ : open_.back()->items.emplace_back();
    value.key = std::exchange(key_, {});
    value.type = type;
    return value;
  }
  bool add(Type type, std::int64_t number = 0) {
    append(type).number = number;
    return true;
  }
  bool open(Type type) {
    open_.push_back(&append(type));
    return true;
  }

  Value root_;
  std::vector<Value*> open_;
  std::string key_;
  std::vector<std::string_view> names_;
};

}  // namespace

const Value* Value::find(std::string_view name) const {
  const auto found = std::ranges::find(items, name, &Value::key);
  return found == items.end() || found->type == Type::null ? nullptr : &*found;
}

const Value& Value::member(std::string_view name) const {
  if (const Value* found = find(name)) return *found;
  throw syntax::Error(std::string(name) + " is missing");
}

void Value::allow_only(std::string_view name, std::initializer_list<std::string_view> names) const {
  for (const Value& member : as(Type::object, name).items) {
    if (member.key == "comment" || std::ranges::count(names, member.key) > 0) continue;
    std::string text = in_quotes(member.key).append(" is unknown; ").append(name).append(" has ");
    for (const std::string_view known : names) text.append(known).append(", ");
    throw syntax::Error(text + "comment");
  }
}

const Value& Value::as(Type wanted, std::string_view name) const {
  if (type == wanted) return *this;
  throw syntax::Error(std::string(name) + " must be " +
                      value_for<const char*>(wanted, {{Type::null, "null"},
                                                      {Type::boolean, "true or false"},
                                                      {Type::integer, "an integer"},
                                                      {Type::real, "a number"},
                                                      {Type::string, "a string"},
                                                      {Type::array, "an array"},
                                                      {Type::object, "an object"}}));
}

std::int64_t Value::integer(std::string_view name, std::int64_t min, std::int64_t max) const {
  if (as(Type::integer, name).number >= min && number <= max) return number;
  throw syntax::Error(std::string(name) + " is " + std::to_string(number) + " but must be " +
                      std::to_string(min) + " to " + std::to_string(max));
}

Value parse(std::string_view text) {
  Builder builder;
  nlohmann::json::sax_parse(text.begin(), text.end(), &builder);
  return builder.take();
}

std::string in_quotes(std::string_view text) { return '"' + printable(text, 80) + '"'; }

}  // namespace hdrcast::json
