#include "core/plan/cube_file.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "core/base/utf16.h"

namespace hdrcast::plan {
namespace {

using std::string;
using std::string_view;
using std::to_string;

// These keep every position and every difference of two nodes within what a float resolves.
constexpr double largest_number = 1e6;
constexpr double narrowest_domain = 1e-3;

// Cuts a word off the front. It is empty at the end.
string_view take_word(string_view& line) {
  constexpr string_view blanks = " \t\x1A";  // Old DOS tools end a file with Ctrl-Z.
  line.remove_prefix(std::min(line.find_first_not_of(blanks), line.size()));
  const string_view word = line.substr(0, line.find_first_of(blanks));
  line.remove_prefix(word.size());
  return word;
}

// Some exporters write the decimal comma of their locale.
std::optional<double> number_in(string_view word) {
  string text(word.substr(word.starts_with('+') ? 1 : 0));
  if (!text.ends_with(',')) std::ranges::replace(text, ',', '.');
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size()) return std::nullopt;
  return number;
}

string shown(string_view word) {
  string text(word.substr(0, 24));
  std::ranges::replace_if(text, [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + text + '"';
}

class Reader {
 public:
  Cube read(string_view text) && {
    if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
    do {
      ++line_;
      const string_view line = text.substr(0, text.find_first_of("\r\n"));
      text.remove_prefix(line.size());
      text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1));
      read_line(line.substr(0, line.find('#')));
    } while (!text.empty());

    if (rows_due() == 0) fail("the file ends with no LUT_3D_SIZE, so it is no .cube table");
    if (rows_ < rows_due()) {
      fail("the file ends after " + to_string(rows_) + " of its " + to_string(rows_due()) +
           " rows");
    }
    const Cube::Table& last = cube_.lattice.size > 0 ? cube_.lattice : cube_.curves;
    for (const auto& node : last.nodes)
      cube_.highest = std::max(cube_.highest, std::ranges::max(node));
    return std::move(cube_);
  }

 private:
  [[noreturn]] void fail(const string& cause) const {
    throw CubeError("line " + to_string(line_) + ": " + cause);
  }

  [[nodiscard]] int rows_due() const {
    return cube_.curves.size + cube_.lattice.size * cube_.lattice.size * cube_.lattice.size;
  }

  template <std::size_t count>
  [[nodiscard]] std::array<double, count> numbers(string_view rest) const {
    std::array<double, count> found{};
    std::size_t taken = 0;
    for (string_view word; !(word = take_word(rest)).empty(); ++taken) {
      const std::optional<double> number = number_in(word);
      if (!number || std::isnan(*number)) fail(shown(word) + " is not a number");
      if (std::abs(*number) > largest_number) fail(shown(word) + " is beyond a million");
      if (taken < count) found[taken] = *number;
    }
    if (taken != count) {
      fail("expected " + to_string(count) + (count == 1 ? " number" : " numbers") + ", but found " +
           to_string(taken));
    }
    return found;
  }

  void read_line(string_view line) {
    string_view rest = line;
    const string_view first = take_word(rest);
    if (first.empty()) return;
    if (std::isalpha(static_cast<unsigned char>(first.front())) == 0 || number_in(first)) {
      read_row(line);
      return;
    }
    if (rows_ > 0) fail(shown(first) + " stands among the rows, where only numbers can");
    string keyword(first);
    for (char& c : keyword) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    read_keyword(keyword, rest);
  }

  void read_keyword(const string& keyword, string_view rest) {
    if (keyword == "LUT_3D_SIZE") {
      read_size(cube_.lattice, keyword, largest_lattice, rest);
    } else if (keyword == "LUT_1D_SIZE") {
      read_size(cube_.curves, keyword, longest_curves, rest);
    } else if (keyword == "LUT_3D_INPUT_RANGE" || keyword == "LUT_1D_INPUT_RANGE") {
      Cube::Table& table = keyword.starts_with("LUT_3D") ? cube_.lattice : cube_.curves;
      const auto [low, high] = numbers<2>(rest);
      table.low.fill(low);
      table.high.fill(high);
      domain_line_ = line_;
    } else if (keyword == "DOMAIN_MIN" || keyword == "DOMAIN_MAX") {
      (keyword == "DOMAIN_MIN" ? low_ : high_) = numbers<3>(rest);
      domain_line_ = line_;
    } else if (keyword == "LUT_IN_VIDEO_RANGE") {
      cube_.video_input = true;
    } else if (keyword == "LUT_OUT_VIDEO_RANGE") {
      cube_.video_output = true;
    } else if (keyword.starts_with("LUT") || keyword.starts_with("DOMAIN")) {
      // Any other is a title or a maker's note. One like these would change the picture.
      fail(shown(keyword) + " is not a known keyword");
    }
  }

  void read_size(Cube::Table& table, const string& keyword, int most, string_view rest) const {
    const auto [size] = numbers<1>(rest);
    if (table.size > 0) fail(keyword + " is given twice");
    if (size < 2 || size > most || size != std::floor(size)) {
      fail(keyword + " must be a whole number from 2 to the limit of " + to_string(most));
    }
    table.size = static_cast<int>(size);
  }

  // Adobe's domain is that of the table which the input meets first.
  void settle_domains() {
    Cube::Table& first = cube_.curves.size > 0 ? cube_.curves : cube_.lattice;
    first.low = low_.value_or(first.low);
    first.high = high_.value_or(first.high);
    for (const Cube::Table* table : {&cube_.curves, &cube_.lattice}) {
      for (const int c : {0, 1, 2}) {
        if (table->high[c] - table->low[c] >= narrowest_domain) continue;
        line_ = domain_line_;
        fail("the domain must end at least 0.001 above its start");
      }
    }
  }

  void read_row(string_view line) {
    if (rows_due() == 0) fail("no LUT_3D_SIZE comes before this, so it is no .cube table");
    if (rows_ == 0) settle_domains();
    const auto [red, green, blue] = numbers<3>(line);
    if (rows_ == rows_due())
      fail("there are more than the " + to_string(rows_) + " rows of its size");
    Cube::Table& table = rows_++ < cube_.curves.size ? cube_.curves : cube_.lattice;
    constexpr double lowest_top_code = 255;
    if (&table == &cube_.lattice && std::max({red, green, blue}) >= lowest_top_code)
      fail("these look like integer codes, but in a .cube table white is 1");
    table.nodes.push_back(
        {static_cast<float>(red), static_cast<float>(green), static_cast<float>(blue)});
  }

  Cube cube_;
  std::optional<colour::Vector> low_;
  std::optional<colour::Vector> high_;
  int rows_ = 0;
  int line_ = 0;
  int domain_line_ = 0;
};

}  // namespace

Cube read_cube(ByteView file) {
  Bytes utf8;
  if (const char* encoding = marked_utf16(file)) {
    utf8 = take_utf16(file, encoding);
    file = utf8;
  }
  return Reader().read({reinterpret_cast<const char*>(file.data()), file.size()});
}

}  // namespace hdrcast::plan
