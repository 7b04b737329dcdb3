#include "json/line_writer.h"

#include <algorithm>

#include "json/walks.h"

namespace hdrcast::json {
namespace {

// A field's values come in the order of their indices, so its text only grows at the end.
class Column {
 public:
  explicit Column(std::string_view name) : name_(name) {}

  [[nodiscard]] std::string_view name() const { return name_; }

  void add(const Indices& place, std::int64_t value) {
    std::size_t level = 0;
    if (!text_.empty()) {
      while (level + 1 < place.depth && place.at[level] == last_.at[level]) ++level;
      text_.append(place.depth - level - 1, ']').append(",");
      skip(place.at[level] - last_.at[level] - 1);
      ++level;
    }
    for (; level < place.depth; ++level) {
      text_ += '[';
      skip(place.at[level]);
    }
    text_ += std::to_string(value);
    last_ = place;
  }

  void append_to(std::string& out) const {
    out.append("\"").append(name_).append("\":").append(text_).append(last_.depth, ']');
  }

 private:
  void skip(int count) {
    for (; count > 0; --count) text_ += "null,";
  }

  std::string_view name_;
  std::string text_;
  Indices last_;
};

class FieldWriter final : public syntax::Walker {
 public:
  [[nodiscard]] std::string text() const {
    std::string text = "{";
    for (const Column& column : columns_) {
      if (text.size() > 1) text += ',';
      column.append_to(text);
    }
    text += '}';
    return text;
  }

 private:
  void visit(const syntax::Field& field, std::int64_t& value) override {
    const Indices place(indexed(""));
    const auto column =
        place.depth == 0 ? columns_.end() : std::ranges::find(columns_, field.name, &Column::name);
    (column == columns_.end() ? columns_.emplace_back(field.name) : *column).add(place, value);
  }

  std::vector<Column> columns_;
};

}  // namespace

std::string fields_text(const metadata::Message& message) {
  FieldWriter writer;
  std::any fields = message.fields;
  syntax_of(message.kind.format).walk(writer, fields, stand_in_display(has_gamut_fields(message)));
  return writer.text();
}

const std::string& LineWriter::text_of(const metadata::MessagePtr& message) {
  Cached& cached = cache_[index_of(message->kind.format)];
  if (cached.message && cached.message->payload == message->payload) return cached.text;
  cached.message = message;
  cached.text.assign(R"("payload":")").append(to_hex(message->payload)).append("\"");
  if (message->fields.has_value()) {
    cached.text.append(R"(,"fields":)").append(fields_text(*message));
  }
  return cached.text;
}

std::string_view LineWriter::line(const Record& record) {
  line_.assign(R"({"version":)").append(std::to_string(format_version));
  line_.append(R"(,"frame":)").append(std::to_string(record.frame));
  line_.append(R"(,"pts":)").append(record.pts ? std::to_string(record.pts->count()) : "null");
  line_.append(R"(,"messages":[)");
  for (const Entry& entry : record.messages) {
    if (line_.back() != '[') line_ += ',';
    line_.append(R"({"format":")").append(name_of(entry.message->kind.format));
    line_.append(entry.own ? R"(","own":true,)" : R"(","own":false,)");
    line_.append(text_of(entry.message)).append("}");
  }
  return line_.append("]}\n");
}

}  // namespace hdrcast::json
