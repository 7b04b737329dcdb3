// Cuts a JSON file into its pictures' entries, so that only one is in memory at a time. It follows
// brackets and strings, and leaves the rest of the grammar to the parser.
#pragma once

#include <array>
#include <optional>

#include "files/input_file.h"

namespace hdrcast::json {

inline constexpr std::size_t max_entry_size = 1 << 20;
inline constexpr int max_nesting = 16;

// A form of file that is one object, with the entries in an array among its members.
struct Wrapping {
  const char* title;
  const char* list;                          // The name of that member.
  std::array<const char*, 3> first_members;  // One of them tells the form.
};

class Scanner {
 public:
  // Errors call the file by `name`.
  Scanner(files::InputFile file, std::string name, const Wrapping& wrapping);

  // Whether the file starts with an object, or with an array of objects.
  [[nodiscard]] bool starts_as_json() const { return starts_as_json_; }
  [[nodiscard]] bool is_wrapped() const { return wrapping_ != nullptr; }

  // The text of the next entry, which lasts until the next call. Throws files::InputError.
  std::optional<std::string_view> next();
  // Where that entry starts, from 1.
  [[nodiscard]] std::uint64_t line() const { return entry_line_; }

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] double progress() const { return file_.share(offset_); }

 private:
  enum class Place : std::uint8_t { start, lines, array, end };

  static constexpr int end_of_file = -1;

  bool fill();
  int peek() { return at_ < buffer_.size() || fill() ? buffer_[at_] : end_of_file; }
  // These two give the character that comes next.
  int skip_space();
  int skip_separator();

  void read_value(bool keep);
  void enter();
  bool find_list();
  void leave_array();
  [[noreturn]] void fail(std::uint64_t line, const std::string& complaint) const;
  [[noreturn]] void fail_at(int found, const std::string& wanted) const;

  files::InputFile file_;
  std::string name_;
  const char* utf16_;  // Null for UTF-8.
  std::uint64_t offset_ = 0;
  Bytes buffer_;
  std::size_t at_ = 0;
  std::uint64_t line_ = 1;
  bool starts_as_json_ = false;
  const Wrapping* wrapping_ = nullptr;
  Place place_ = Place::start;
  std::string entry_;
  std::uint64_t entry_line_ = 1;
};

}  // namespace hdrcast::json
