#include "core/metadata/message.h"

#include <algorithm>

#include "core/metadata/syntax.h"

namespace hdrcast::metadata {
namespace {

class Checker final : public syntax::CheckingWalker {
 public:
  Checker() : CheckingWalker(syntax::Strictness::strict) {}

 private:
  void visit(const syntax::Field& field, std::int64_t& value) override { check(field, value); }
};

// Puts the format's name before an error.
auto naming(Format format, const auto& step) {
  try {
    return step();
  } catch (const syntax::Error& error) {
    throw syntax::Error(std::string(name_of(format)) + ": " + error.what());
  }
}

Kind kind_of(const MessagePtr& message) { return message->kind; }

}  // namespace

void Syntax::require_legal(const Message& message, const Mastering& mastering) const {
  Checker checker;
  std::any fields = message.fields;
  walk(checker, fields, mastering);
}

std::string why_essential(FormatSet formats) {
  return "Without its " + names_of(formats) +
         " metadata this picture has the wrong colours. "
         "hdrcast convert --to pq or hdr-convert makes one that needs none";
}

Effect Message::effect() const { return syntax_of(kind.format).effect(*this); }

std::optional<int> Message::repetition_period() const {
  return syntax_of(kind.format).repetition_period(*this);
}

MessagePtr read_message(ByteView payload, const std::optional<MasteringDisplay>& mastering) {
  const auto kind = recognise(payload);
  if (!kind) return nullptr;
  return naming(kind->format, [&, kind = *kind] {
    if (payload.size() > max_payload_size) {
      throw syntax::Error("the payload has " + std::to_string(payload.size()) +
                          " bytes; the limit is " + std::to_string(max_payload_size));
    }
    auto fields = kind.version > 1 ? std::any() : syntax_of(kind.format).read(payload, mastering);
    return std::make_shared<const Message>(
        Message{kind, Bytes(payload.begin(), payload.end()), std::move(fields)});
  });
}

MessagePtr in_form(const MessagePtr& message, Form form) {
  return syntax_of(message->kind.format).in_form(message, form);
}

MessagePtr scaled(const MessagePtr& message, const Scaling& scaling) {
  const Syntax& syntax = syntax_of(message->kind.format);
  std::any fields = syntax.scaled(*message, scaling);
  if (!fields.has_value()) return message;
  Bytes payload = syntax.write(fields, {});
  return std::make_shared<const Message>(
      Message{message->kind, std::move(payload), std::move(fields)});
}

void require_legal(const Message& message, const std::optional<MasteringDisplay>& mastering) {
  const Format format = message.kind.format;
  naming(format, [&] { syntax_of(format).require_legal(message, mastering); });
}

void Messages::add(MessagePtr message) {
  const auto same = std::ranges::find(list_, message->kind, kind_of);
  (same == list_.end() ? list_.emplace_back() : *same) = std::move(message);
}

void Messages::remove(FormatSet formats) {
  std::erase_if(list_, [&](const MessagePtr& m) { return formats.test(index_of(m->kind.format)); });
}

MessagePtr Messages::find(Format format) const {
  const auto found = std::ranges::find(list_, Kind{format}, kind_of);
  return found == list_.end() ? nullptr : *found;
}

}  // namespace hdrcast::metadata
