// Small pieces of a page.
#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace hdrcast::report {

// Any bytes become text that is valid UTF-8, and harmless in an element or a quoted attribute.
std::string escaped(std::string_view text);

// "1:02:03.45", with the hours only if there are any.
std::string clock_text(std::chrono::nanoseconds time, int decimals = 2);
// "12 345", with narrow spaces.
std::string count_text(std::uint64_t count);
// "1 scene", "2 scenes".
std::string count_text(std::uint64_t count, std::string_view noun);
// "3 scenes", or "The first 2 of 3 scenes" if a list takes no more.
std::string listed_text(std::uint64_t most, std::uint64_t count, std::string_view noun);
// The attribute of a <details> that holds so many rows.
const char* open_if_short(std::uint64_t rows);
// A dash if there is none.
std::string level_text(std::optional<double> nits);

// For a Content-Security-Policy that allows this inline text alone.
std::string hash_source(std::string_view text);

}  // namespace hdrcast::report
