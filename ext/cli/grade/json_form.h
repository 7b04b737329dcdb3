// Grades as JSON, the same in the grade file and between the page and the server.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <stdexcept>

#include "cli/grade/document.h"

namespace hdrcast::grade {

using Json = nlohmann::ordered_json;

// The text names the line or the field.
class FormError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A value, with the way to it for messages. All that read it throw FormError.
class Field {
 public:
  explicit Field(const Json& value, std::string path = "")
      : value_(&value), path_(std::move(path)) {}

  [[nodiscard]] Field operator[](std::string_view key) const;
  // Empty if the member is absent or null.
  [[nodiscard]] std::optional<Field> find(std::string_view key) const;
  // So that a misspelt member is not passed over.
  void allow_only(const std::vector<std::string_view>& keys) const;

  void require_list() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double number(double lowest, double highest) const;
  [[nodiscard]] std::uint64_t whole(std::uint64_t lowest, std::uint64_t highest) const;
  // The place of its text among these.
  [[nodiscard]] std::size_t choice(const std::vector<std::string_view>& names) const;

  [[noreturn]] void refuse(const std::string& complaint) const;

 private:
  const Json* value_;
  std::string path_;
};

// Its lists come empty, and so does what lies deeper than any form goes. A tree takes many times
// the room of its text.
Json parse(std::string_view text);
// Of a text that parse() has taken: each item of the list that is this member of the top object.
void for_each_item(std::string_view text, const std::string& list,
                   const std::function<void(const Field&)>& take);
// Bytes that are not UTF-8, as a file name may have, are replaced.
std::string text_of(const Json& value, int indent = -1);

// Controls at 0 are left out.
Json to_json(const Grade& grade);
Grade read_grade(const Field& field);

// A list, with "scope", "frame" and "grade" in each item.
Json to_json(const Grades& grades);
Json to_json(Place place);
// For a scene, "frame" may be any of its frames.
Place read_place(const Field& field, const Analysis& analysis);

}  // namespace hdrcast::grade
