// What each format supplies so that its messages are read, listed and written.
#pragma once

#include <algorithm>

#include "core/base/coders.h"
#include "core/metadata/picture_metadata.h"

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
  // The bytes that walk() describes, where they lie in a wrapper.
  [[nodiscard]] virtual Bytes walked_part(ByteView payload) const {
    return {payload.begin(), payload.end()};
  }
  // Fields with the branches and widths that low values do not reach, for listing all there are.
  [[nodiscard]] virtual std::vector<std::any> specimens() const { return {}; }
  // Checks every field as a strict writer would.
  virtual void require_legal(const Message& message, const Mastering& mastering) const;

  [[nodiscard]] virtual Effect effect(const Message&) const { return Effect::persists; }
  [[nodiscard]] virtual std::optional<int> repetition_period(const Message&) const { return {}; }
  [[nodiscard]] virtual MessagePtr in_form(const MessagePtr& message, Form) const {
    return message;
  }
  // The fields for the scaled picture. Empty if the message names no places in it.
  [[nodiscard]] virtual std::any scaled(const Message&, const Scaling&) const { return {}; }
  // Takes a stream's messages in decoding order, and fills in what one leaves to earlier ones.
  [[nodiscard]] virtual MessagePtr completed(const MessagePtr& message,
                                             std::any& /*memory*/) const {
    return message;
  }
  // Whether its picture has the wrong colours without it.
  [[nodiscard]] virtual bool is_essential(const Message&) const { return false; }
  // Why it cannot go with pictures of this signal, or null. A depth of 0 is unknown.
  [[nodiscard]] virtual const char* objection(const Message&, const ColourCodes&,
                                              int /*depth*/) const {
    return nullptr;
  }
  // Whether it goes with a further layer of video.
  [[nodiscard]] virtual bool needs_layer(const Message&) const { return false; }
  // For the same picture without that layer. The message itself, if it has no such form.
  [[nodiscard]] virtual MessagePtr single_layer(const MessagePtr& message) const { return message; }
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

// What to tell someone who would remove an essential message, with no full stop.
std::string why_essential(FormatSet formats);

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
