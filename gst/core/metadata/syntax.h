// What each format supplies so that its messages are read, listed and written.
#pragma once

#include <algorithm>

#include "core/base/coders.h"
#include "core/metadata/message.h"

namespace hdrcast::metadata {

// `mastering` is always the stream's, on which a syntax may depend.
class Syntax {
 public:
  using Mastering = std::optional<MasteringDisplay>;

  constexpr Syntax(const char* schema_name, const char* title_for_people)
      : name(schema_name), title(title_for_people) {}

  [[nodiscard]] virtual std::optional<Kind> recognise(ByteView payload) const = 0;
  [[nodiscard]] virtual std::any read(ByteView payload, const Mastering& mastering) const = 0;
  // Lenient, as for a message that is passed on.
  [[nodiscard]] virtual Bytes write(const std::any& fields, const Mastering& mastering) const = 0;
  // Empty fields start from their defaults.
  virtual void walk(syntax::Walker& walker, std::any& fields, const Mastering& mastering) const = 0;
  // Checks every field as a strict writer would.
  virtual void require_legal(const Message& message, const Mastering& mastering) const;

  [[nodiscard]] virtual Effect effect(const Message&) const { return Effect::persists; }
  [[nodiscard]] virtual std::optional<int> repetition_period(const Message&) const { return {}; }
  [[nodiscard]] virtual MessagePtr in_form(const MessagePtr& message, Form) const {
    return message;
  }
  // The fields for the scaled picture. Empty if the message names no places in it.
  [[nodiscard]] virtual std::any scaled(const Message&, const Scaling&) const { return {}; }
  // Null unless the definition states persistence.
  [[nodiscard]] virtual MessagePtr cancellation(Format, Form) const { return nullptr; }

  const char* name;
  const char* title;

 protected:
  ~Syntax() = default;

  template <class Fields>
  static Fields& filled(std::any& fields) {
    return fields.has_value() ? std::any_cast<Fields&>(fields) : fields.emplace<Fields>();
  }
  static bool starts_with(ByteView payload, std::initializer_list<std::uint8_t> prefix) {
    return std::ranges::mismatch(prefix, payload).in1 == prefix.end();
  }
};

inline const Syntax& syntax_of(Format format) { return *definition_of(format).syntax; }

// A syntax that does not depend on the stream.
template <class Fields, Bytes (*write_whole)(Fields, syntax::Strictness)>
class PlainSyntax : public Syntax {
 public:
  using Syntax::Syntax;

  [[nodiscard]] std::any read(ByteView payload, const Mastering&) const final {
    return syntax::read_fields<Fields>(payload);
  }
  [[nodiscard]] Bytes write(const std::any& fields, const Mastering&) const final {
    return write_whole(std::any_cast<Fields>(fields), syntax::Strictness::lenient);
  }
  void walk(syntax::Walker& walker, std::any& fields, const Mastering&) const final {
    syntax::walk_fields(walker, filled<Fields>(fields));
  }
};

}  // namespace hdrcast::metadata
