#include "core/link/hex_dump.h"

#include <algorithm>
#include <charconv>

#include "core/base/utf16.h"

namespace hdrcast::link {
namespace {

constexpr std::size_t longest_dump = 1 << 16;

bool is_hex(std::string_view word) {
  return !word.empty() &&
         word.find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
}

bool is_hex_bytes(std::string_view word) { return is_hex(word) && word.size() % 2 == 0; }

std::size_t hex_value(std::string_view digits) {
  std::size_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  return value;
}

std::vector<std::string_view> hex_words_of(std::string_view line) {
  for (const std::string_view comment : {"#", "//", "/*", "|"}) {
    line = line.substr(0, line.find(comment));
  }
  // The last two bytes are a no-break space, as in a dump copied from a web page.
  constexpr std::string_view separators = " \t,;:{}[]\"\xC2\xA0";
  std::vector<std::string_view> words;
  for (std::size_t at = 0;
       (at = line.find_first_not_of(separators, at)) != std::string_view::npos;) {
    std::string_view word = line.substr(at, line.find_first_of(separators, at) - at);
    at += word.size();
    if (word.starts_with("0x") || word.starts_with("0X")) word.remove_prefix(2);
    words.push_back(word);
  }
  return words;
}

struct HexLine {
  std::optional<std::size_t> offset;
  Bytes bytes;
};

// Empty if the line is other text.
std::optional<HexLine> read_hex_line(std::span<const std::string_view> words, bool has_label,
                                     bool expects_offset) {
  HexLine line;
  const bool wider_first = words.size() > 1 && words[0].size() > words[1].size() + 2;
  if (has_label || wider_first || expects_offset) {
    if (!is_hex(words[0])) return std::nullopt;
    line.offset = hex_value(words[0]);
    words = words.subspan(1);
    // A column of characters may follow.
    const auto end = std::ranges::find_if(words, [&](std::string_view word) {
      return !is_hex_bytes(word) || word.size() > words[0].size();
    });
    words = {words.begin(), end};
  }
  if (!std::ranges::all_of(words, is_hex_bytes)) return std::nullopt;
  for (const std::string_view word : words) {
    for (std::size_t i = 0; i < word.size(); i += 2) {
      line.bytes.push_back(hex_value(word.substr(i, 2)));
    }
  }
  return line;
}

// Takes the first line off the text. CR alone also ends one.
std::string_view take_dump_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1));
  return line;
}

}  // namespace

std::optional<std::string> as_text(ByteView bytes) {
  std::string text(bytes.begin(), bytes.end());
  if (const char* encoding = marked_utf16(bytes)) {
    const Bytes utf8 = take_utf16(bytes, encoding);
    text.assign(utf8.begin(), utf8.end());
    std::erase_if(text, [](unsigned char c) { return c == 0 || c > 0x7F; });
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  // DOS ends a text file with this, and C a string.
  if (text.size() > 1 && (text.back() == '\x1A' || text.back() == '\0')) text.pop_back();
  const auto is_binary = [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); };
  if (text.empty() || std::ranges::any_of(text, is_binary)) return std::nullopt;
  return text;
}

HexDump read_hex_dump(std::string_view text) {
  HexDump dump;
  HexLine last;
  bool repeats = false;  // hexdump writes one "*" for a run of equal lines.
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view characters = take_dump_line(text);
    const auto words = hex_words_of(characters);
    if (words.empty()) continue;
    if (words[0] == "*" && last.offset) {
      repeats = true;
      continue;
    }
    const std::string_view after = characters.substr(words[0].end() - characters.begin());
    auto line = read_hex_line(words, after.starts_with(": ") || after.starts_with(":\t"),
                              last.offset.has_value());
    if (!line && dump.bytes.empty()) {
      dump.passed_over = number;
      continue;
    }
    if (!line) {
      dump.stopped_at = number;
      break;
    }
    while (repeats && dump.bytes.size() < std::min(line->offset.value_or(0), longest_dump)) {
      dump.bytes.insert(dump.bytes.end(), last.bytes.begin(), last.bytes.end());
    }
    repeats = false;
    dump.bytes.insert(dump.bytes.end(), line->bytes.begin(), line->bytes.end());
    if (!line->bytes.empty()) last = std::move(*line);
  }
  return dump;
}

}  // namespace hdrcast::link
