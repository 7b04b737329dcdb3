#include "json/scanner.h"

#include <algorithm>

#include "core/base/utf16.h"

namespace hdrcast::json {
namespace {

constexpr std::size_t block_size = 1 << 16;

// With the bytes of UTF-8's byte order mark, which joined files have in their middle too.
bool is_space(int c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == 0xEF || c == 0xBB || c == 0xBF;
}

// Follows the inside of one value, character by character.
struct Nesting {
  void follow(char c) {
    if (escaped) {
      escaped = false;
    } else if (in_string) {
      escaped = c == '\\';
      in_string = c != '"';
    } else if (c == '"') {
      in_string = true;
    } else if (c == '{' || c == '[') {
      ++depth;
    } else if (c == '}' || c == ']') {
      --depth;
    }
  }

  int depth = 0;
  bool in_string = false;
  bool escaped = false;
};

}  // namespace

Scanner::Scanner(files::InputFile file, std::string name, const Wrapping& wrapping)
    : file_(std::move(file)), name_(std::move(name)), utf16_(marked_utf16(file_.start(2))) {
  skip_space();
  constexpr std::size_t telling = 24;
  std::string start;
  for (std::size_t i = at_; i < buffer_.size() && start.size() < telling; ++i) {
    if (!is_space(buffer_[i])) start += static_cast<char>(buffer_[i]);
  }
  const auto starts = [&](const char* text) { return start.starts_with(text); };
  starts_as_json_ = std::ranges::any_of(std::array{"{\"", "{}", "[{", "[]"}, starts);
  for (const std::string member : wrapping.first_members) {
    if (start.starts_with("{\"" + member)) wrapping_ = &wrapping;
  }
}

bool Scanner::fill() {
  buffer_.resize(block_size);
  buffer_.resize(file_.read_some(offset_, buffer_));
  offset_ += buffer_.size();
  at_ = 0;
  if (utf16_ && !buffer_.empty()) {
    ByteView rest = buffer_;
    buffer_ = take_utf16(rest, utf16_);
    offset_ -= rest.size();
  }
  return !buffer_.empty();
}

int Scanner::skip_space() {
  for (; is_space(peek()); ++at_) line_ += buffer_[at_] == '\n';
  return peek();
}

int Scanner::skip_separator() {
  if (skip_space() == ',') ++at_;
  return skip_space();
}

// An object, an array or a string.
void Scanner::read_value(bool keep) {
  entry_.clear();
  entry_line_ = line_;
  Nesting nesting;
  bool closed = false;
  while (!closed) {
    if (peek() == end_of_file) fail(entry_line_, "what starts here is never closed");
    const std::size_t from = at_;
    while (!closed && at_ < buffer_.size()) {
      const auto c = static_cast<char>(buffer_[at_++]);
      if (c == '\n' && nesting.in_string) fail(line_, "a string is not closed");
      line_ += c == '\n';
      nesting.follow(c);
      if (nesting.depth > max_nesting) {
        fail(line_, "the nesting is deeper than the limit of " + std::to_string(max_nesting));
      }
      closed = nesting.depth == 0 && !nesting.in_string;
    }
    if (keep) entry_.append(reinterpret_cast<const char*>(buffer_.data()) + from, at_ - from);
    if (entry_.size() > max_entry_size) {
      fail(entry_line_, "the entry is not closed within the limit of 1 MiB");
    }
  }
}

// Passes over members of the outer object. False if it ends before the list.
bool Scanner::find_list() {
  while (skip_separator() != '}') {
    if (peek() != '"') fail_at(peek(), "a name in quotes");
    read_value(true);
    const bool wanted = entry_ == '"' + std::string(wrapping_->list) + '"';
    if (skip_space() != ':') fail_at(peek(), "a colon");
    ++at_;
    const int first = skip_space();
    if (wanted) return true;
    if (first == '{' || first == '[' || first == '"') {
      read_value(false);
    } else {
      while (peek() != end_of_file && peek() != ',' && peek() != '}' && !is_space(peek())) ++at_;
    }
  }
  ++at_;
  return false;
}

void Scanner::enter() {
  if (wrapping_) {
    ++at_;
    if (!find_list()) fail(line_, std::string(wrapping_->title) + " has no " + wrapping_->list);
    if (peek() != '[') fail_at(peek(), std::string("the array of ") + wrapping_->list);
  }
  place_ = peek() == '[' ? Place::array : Place::lines;
  if (place_ == Place::array) ++at_;
}

void Scanner::leave_array() {
  ++at_;
  place_ = Place::end;
  if (wrapping_ && find_list()) fail(line_, std::string(wrapping_->list) + " is given twice");
  if (skip_space() != end_of_file) fail_at(peek(), "the end of the file");
}

std::optional<std::string_view> Scanner::next() {
  if (place_ == Place::start) enter();
  if (place_ == Place::end) return std::nullopt;
  const int first = skip_separator();
  if (place_ == Place::lines && first == end_of_file) return std::nullopt;
  if (place_ == Place::array && first == ']') {
    leave_array();
    return std::nullopt;
  }
  if (first != '{') fail_at(first, "a picture's entry, which starts with {,");
  read_value(true);
  return entry_;
}

void Scanner::fail(std::uint64_t line, const std::string& complaint) const {
  throw files::InputError(name_ + ", line " + std::to_string(line) + ": " + complaint);
}

void Scanner::fail_at(int found, const std::string& wanted) const {
  std::string what = "the file ends";
  if (found >= ' ' && found <= '~') {
    what = std::string("there is '") + static_cast<char>(found) + "'";
  } else if (found != end_of_file) {
    what = "there is the byte " + std::to_string(found);
  }
  fail(line_, what + " where " + wanted + " is due");
}

}  // namespace hdrcast::json
