#include "json/entry_parser.h"

#include <algorithm>
#include <charconv>

#include "json/walks.h"

namespace hdrcast::json {
namespace {

using metadata::Format;
using metadata::MessagePtr;
using syntax::Error;
using Type = Value::Type;

// NOLINTNEXTLINE(misc-no-recursion): the scanner limits the nesting.
std::size_t count_values(const Value& value) {
  if (value.type != Type::array) return value.type == Type::null ? 0 : 1;
  std::size_t count = 0;
  for (const Value& item : value.items) count += count_values(item);
  return count;
}

class FieldReader final : public syntax::CheckingWalker {
 public:
  explicit FieldReader(const Value& object)
      : CheckingWalker(syntax::Strictness::lenient), object_(&object), used_(object.items.size()) {}

  // A field with values that the walk has not asked for, or null.
  [[nodiscard]] const Value* left_over() const {
    for (std::size_t i = 0; i < used_.size(); ++i) {
      if (count_values(object_->items[i]) > used_[i]) return &object_->items[i];
    }
    return nullptr;
  }

 private:
  void visit(const syntax::Field& field, std::int64_t& value) override {
    const Value* member = object_->find(field.name);
    const Value* found = member;
    const Indices place(indexed(""));
    for (std::size_t level = 0; found && level < place.depth; ++level) {
      if (found->type != Type::array) fail(field.name, "must be an item of an array");
      const auto index = static_cast<std::size_t>(place.at[level]);
      const bool given = index < found->items.size() && found->items[index].type != Type::null;
      found = given ? &found->items[index] : nullptr;
    }
    if (!found) {
      const bool constant =
          field.limits.rule == syntax::Rule::usable && field.limits.min == field.limits.max;
      if (!constant) fail(field.name, "is missing");
      value = field.limits.min;
      return;
    }
    const bool flag = found->type == Type::boolean && field.bits == 1;
    if (found->type != Type::integer && !flag) fail(field.name, "must be an integer");
    value = found->number;
    check(field, value);
    ++used_[member - object_->items.data()];
  }

  const Value* object_;
  std::vector<std::size_t> used_;  // For each member.
};

// Throws an error that starts with the format's name, as those of the core do.
std::any parse_fields(Format format, const Value& object, const metadata::MasteringDisplay& display,
                      const Warn& warn) {
  const std::string prefix = std::string(name_of(format)) + ": ";
  for (const Value& member : object.items) {
    const auto& known = known_fields(format);
    if (std::ranges::find(known, member.key, &KnownField::name) == known.end()) {
      throw Error(prefix + "there is no field " + in_quotes(member.key));
    }
  }
  std::any fields;
  FieldReader reader(object);
  try {
    syntax_of(format).walk(reader, fields, display);
  } catch (const Error& error) {
    throw Error(prefix + error.what());
  }
  if (const Value* unused = reader.left_over()) {
    warn(prefix + unused->key + " has values that the flags and counts before it leave out");
  }
  return fields;
}

Bytes parse_hex(std::string_view text) {
  Bytes bytes;
  for (std::size_t at = 0; at < text.size(); at += 2) {
    at = text.find_first_not_of(' ', at);
    if (at == std::string_view::npos) break;
    const std::string_view digits = text.substr(at, 2);
    const char* end = std::to_address(digits.end());
    if (digits.size() < 2 ||
        std::from_chars(&digits.front(), end, bytes.emplace_back(), 16).ptr != end) {
      throw Error("payload must be pairs of hex digits, but has " + in_quotes(digits) +
                  " at character " + std::to_string(at + 1));
    }
  }
  return bytes;
}

MessagePtr read_payload(ByteView payload, const metadata::MasteringDisplay& display) {
  MessagePtr message;
  try {
    message = metadata::read_message(payload, display);
  } catch (const Error& error) {
    throw Error(std::string("payload: ") + error.what());
  }
  if (!message) throw Error("payload is not a T.35 message of dynamic HDR metadata");
  return message;
}

// With no fields to say so, SL-HDR has gamut fields if its bytes hold them.
MessagePtr read_lone_payload(ByteView payload) {
  try {
    return read_payload(payload, stand_in_display(true));
  } catch (const Error&) {
    return read_payload(payload, stand_in_display(false));
  }
}

// The fields decide. A payload that says the same is kept, for it may be padded or take liberties.
MessagePtr message_of(Format format, const Value& fields, const MessagePtr& given,
                      const Warn& warn) {
  const auto display = stand_in_display(fields.find("gamut_mapping_mode") != nullptr);
  const Bytes written =
      syntax_of(format).write(parse_fields(format, fields, display, warn), display);
  if (given && given->kind.version > 1) {
    throw Error(std::string(name_of(given->kind.format)) + ": a payload of version " +
                std::to_string(given->kind.version) + " has no fields");
  }
  if (given && given->payload != written) {
    try {
      MessagePtr same = metadata::read_message(given->payload, display);
      if (syntax_of(same->kind.format).write(same->fields, display) == written) return same;
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): gamut fields have been added.
    }
  }
  MessagePtr message = metadata::read_message(written, display);
  if (!given || given->payload != written) metadata::require_legal(*message, display);
  return message;
}

Format parse_format(const Value& name) {
  if (const auto format = metadata::format_named(name.as(Type::string, "format").text)) {
    return *format;
  }
  throw Error("format is " + in_quotes(name.text) + " but must be one of " +
              metadata::names_of(metadata::FormatSet().set()));
}

Entry parse_entry(const Value& object, const Warn& warn) {
  object.allow_only("a message", {"format", "own", "payload", "fields"});
  const Value* payload = object.find("payload");
  const Value* fields = object.find("fields");
  if (payload && payload->as(Type::string, "payload").text.empty()) payload = nullptr;
  if (fields && fields->as(Type::object, "fields").items.empty()) fields = nullptr;
  if (!payload && !fields) throw Error("a message needs its fields or its payload");

  Entry entry;
  if (const Value* own = object.find("own")) entry.own = own->as(Type::boolean, "own").number != 0;
  if (payload) entry.message = read_lone_payload(parse_hex(payload->text));
  const bool implied = payload && !object.find("format");
  const Format format =
      implied ? entry.message->kind.format : parse_format(object.member("format"));
  if (fields) entry.message = message_of(format, *fields, entry.message, warn);
  if (entry.message->kind.format != format) {
    throw Error(std::string("format is ") + name_of(format) + ", but the message is " +
                name_of(entry.message->kind.format));
  }
  return entry;
}

}  // namespace

Entries parse_messages(const Value& list, const Warn& warn) {
  Entries entries;
  for (const Value& object : list.as(Type::array, "messages").items) {
    Entry entry = parse_entry(object, warn);
    const auto says_nothing = [](const Entry& e) {
      return e.message->effect() == metadata::Effect::none;
    };
    for (const Entry& earlier : entries) {
      if (earlier.message->kind == entry.message->kind &&
          says_nothing(earlier) == says_nothing(entry)) {
        throw Error(std::string("messages has two of ") + name_of(entry.message->kind.format));
      }
    }
    entries.push_back(std::move(entry));
  }
  return entries;
}

}  // namespace hdrcast::json
