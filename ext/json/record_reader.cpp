#include "json/record_reader.h"

#include <algorithm>

#include "json/entry_parser.h"
#include "json/hdr10plus_tool.h"

namespace hdrcast::json {
namespace {

// Over a year at 60 Hz.
constexpr std::int64_t last_frame = std::numeric_limits<std::int32_t>::max();

// First of all, since a later version may differ in anything else.
void require_known_version(const Value& line) {
  const Value* given = line.find("version");
  const auto version = given ? given->integer("version", 1, last_frame) : format_version;
  if (version > format_version) {
    throw syntax::Error("the file has format version " + std::to_string(version) +
                        ", but this hdrcast reads only up to version " +
                        std::to_string(format_version));
  }
}

// `record.frame` comes as the lowest that is due, and is set early so that errors can name it.
void parse_line(const Value& line, Record& record, const Warn& warn) {
  require_known_version(line);
  if (const Value* frame = line.find("frame")) {
    const auto due = std::exchange(record.frame, frame->integer("frame", 0, last_frame));
    if (record.frame < due) {
      throw syntax::Error("frame must rise from line to line, but the one before is " +
                          std::to_string(due - 1));
    }
  }
  line.allow_only("a line", {"version", "frame", "pts", "messages"});
  if (const Value* pts = line.find("pts")) {
    record.pts = Duration(pts->as(Value::Type::integer, "pts").number);
  }
  record.messages = parse_messages(line.member("messages"), warn);
}

}  // namespace

RecordReader::RecordReader(const files::InputFile& file, Warn warn, const std::string& name)
    : scanner_(file, name.empty() ? file.path() : name, scene_info), warn_(std::move(warn)) {
  if (DoviToolReader::recognises(file)) rpus_.emplace(file);
}

std::optional<Record> RecordReader::next_rpu(DoviToolReader& rpus) {
  try {
    const metadata::MessagePtr message = rpus.next();
    if (!message) return std::nullopt;
    return Record{.frame = next_frame_++, .messages = {{message}}};
  } catch (const syntax::Error& error) {
    throw files::InputError(scanner_.name() + ", frame " + std::to_string(next_frame_) + ": " +
                            error.what());
  }
}

std::optional<Record> RecordReader::next() {
  if (rpus_) return next_rpu(*rpus_);
  const auto text = scanner_.next();
  if (!text) return std::nullopt;
  Record record{.frame = next_frame_};
  const auto placed = [&](std::uint64_t line, std::string_view complaint) {
    return (scanner_.name() + ", line " + std::to_string(line) + ", frame " +
            std::to_string(record.frame) + ": ")
        .append(complaint);
  };
  const Warn warn = [&](const std::string& complaint) {
    if (!warn_ || std::ranges::count(warned_, complaint) > 0) return;
    warn_(placed(scanner_.line(), warned_.emplace_back(complaint)));
  };
  try {
    const Value value = parse(*text);
    if (scanner_.is_wrapped() || value.find("LuminanceParameters")) {
      record.messages.push_back({parse_scene_item(value, warn)});
    } else {
      parse_line(value, record, warn);
    }
  } catch (const ParseError& error) {
    const auto further = std::ranges::count(text->substr(0, error.offset()), '\n');
    throw files::InputError(placed(scanner_.line() + further, error.what()));
  } catch (const syntax::Error& error) {
    throw files::InputError(placed(scanner_.line(), error.what()));
  }
  next_frame_ = record.frame + 1;
  return record;
}

}  // namespace hdrcast::json
