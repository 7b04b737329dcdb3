#include "cli/survey/words.h"

#include <fmt/core.h>

#include <algorithm>

namespace hdrcast::survey {
namespace {

constexpr std::size_t line_width = 100;

std::size_t columns_of(std::string_view utf8) {
  return std::ranges::count_if(utf8, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string time_text(Duration time) {
  const auto ms = std::chrono::round<std::chrono::milliseconds>(std::chrono::abs(time)).count();
  return fmt::format("{}{}:{:02}:{:02}.{:03}", time.count() < 0 ? "-" : "", ms / 3600000,
                     ms / 60000 % 60, ms / 1000 % 60, ms % 1000);
}

std::string wrapped(std::string_view head, std::string_view text) {
  const std::size_t indent = columns_of(head);
  std::string lines(head);
  std::size_t column = indent;
  while (!text.empty()) {
    std::size_t end = text.find(' ');
    // A unit stays with its number.
    if (end != std::string_view::npos && text.substr(end).starts_with(" cd/m")) {
      end = text.find(' ', end + 1);
    }
    const std::string_view word = text.substr(0, end);
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (column > indent) {
      const bool fits = column + 1 + columns_of(word) <= line_width;
      lines += fits ? " " : '\n' + std::string(indent, ' ');
      column = fits ? column + 1 : indent;
    }
    lines += word;
    column += columns_of(word);
  }
  return lines + '\n';
}

}  // namespace hdrcast::survey
